#include "fit/scattered/equations.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/squares.h"
#include "base/threads.h"
#include "bspline/basis.h"
#include "bspline/recurrence.h"
#include "eval/locate.h"

enum { X, Y, ROOT, VALUES };

/* Rows of cells in a piece of work; more than any degree that is solved for iteratively. */
enum { PIECE = 8 };

enum { AHEAD = 16 };

static size_t cell_count(const spl_basis *axes)
{
    return spl_cells_along(&axes[0]) * spl_cells_along(&axes[1]);
}

/* A counting sort. `homes` has room for a cell for each point. */
static void sort_points(const spl_scatter *points, const spl_locator *locators, uint32_t *homes,
                        spl_equations *equations)
{
    const spl_basis *axes = equations->axes;
    size_t *starts = equations->starts, width = VALUES + points->dim;
    for (size_t i = 0; i < points->count; i++) {
        size_t row = spl_locate(&locators[0], points->x[2 * i]) - axes[0].degree;
        size_t column = spl_locate(&locators[1], points->x[2 * i + 1]) - axes[1].degree;
        homes[i] = (uint32_t)(row * spl_cells_along(&axes[1]) + column);
    }
    for (size_t i = 0; i < points->count; i++)
        starts[homes[i]] += !points->w || points->w[i] > 0;
    for (size_t cell = 0; cell < cell_count(axes); cell++)
        starts[cell + 1] += starts[cell];
    for (size_t i = points->count; i-- > 0;) {
        /* The rows go to random places, which are fetched early, in two steps. */
        __builtin_prefetch(starts + homes[i - spl_min(i, (size_t)2 * AHEAD)]);
        __builtin_prefetch(
            equations->rows + spl_max(starts[homes[i - spl_min(i, AHEAD)]], 1) * width - width, 1);
        double w = points->w ? points->w[i] : 1;
        if (w == 0)
            continue;
        double *row = memcpy(equations->rows + --starts[homes[i]] * width, points->x + 2 * i,
                             2 * sizeof *row);
        row[ROOT] = sqrt(w);
        for (size_t k = 0; k < points->dim; k++)
            row[VALUES + k] = points->y[i * points->dim + k];
        equations->weight += w;
        equations->points++;
    }
}

spl_status spl_equations_of_points(const spl_scatter *points, const spl_basis axes[2],
                                   spl_equations *equations, spl_error *error)
{
    *equations = (spl_equations){axes, .dim = points->dim};
    equations->rows = spl_alloc(points->count, (VALUES + points->dim) * sizeof(double), error);
    equations->starts = spl_alloc_zero(cell_count(axes) + 1, sizeof *equations->starts, error);
    uint32_t *homes = spl_alloc(points->count, sizeof *homes, error);
    spl_locator locators[2] = {0};
    spl_copies copies = {0};
    spl_status status = equations->rows && equations->starts && homes
                            ? spl_copies_alloc(cell_count(axes), &copies, error)
                            : SPL_NO_MEMORY;
    for (size_t a = 0; a < 2 && status == SPL_OK; a++)
        status = spl_locator_init(&locators[a], &axes[a], points->count, error);
    if (status == SPL_OK) {
        sort_points(points, locators, homes, equations);
        spl_copies_add_rows(
            &copies, &(spl_points){points->count, points->dim, points->x, points->y, points->w}, 2,
            points->dim);
        equations->distinct = spl_copies_independent(&copies, equations->points);
    }
    spl_locator_free(&locators[0]);
    spl_locator_free(&locators[1]);
    spl_copies_free(&copies);
    free(homes);
    return status;
}

spl_equations spl_equations_of_cells(const spl_cells *cells)
{
    return (spl_equations){cells->shape.axes,
                           cells->shape.dim,
                           cells->points,
                           cells->weight,
                           spl_copies_independent(&cells->copies, cells->points),
                           .cells = cells};
}

void spl_equations_free(spl_equations *equations)
{
    free(equations->rows);
    free(equations->starts);
    *equations = (spl_equations){0};
}

/* B-splines add up to 1, so the sum of an equation's entries is its side for the constant 1. */
void spl_equations_moments(const spl_equations *equations, size_t column, double *mean, double *rms)
{
    const spl_cells *cells = equations->cells;
    spl_squares squares = {0};
    double sum = 0;
    for (size_t i = 0; !cells && i < equations->points; i++) {
        const double *point = equations->rows + i * (VALUES + equations->dim);
        sum += point[ROOT] * point[ROOT] / equations->weight * point[VALUES + column];
        spl_squares_add(&squares, point[ROOT] * point[VALUES + column]);
    }
    for (size_t cell = 0; cells && cell < cells->count; cell++)
        for (size_t r = 0; r < cells->width; r++) {
            const double *row = spl_cell_row(cells, cell, r);
            size_t length = cells->width - r;
            double one = 0;
            for (size_t j = 0; j < length; j++)
                one += row[j];
            sum += one / equations->weight * row[length + column];
            spl_squares_add(&squares, row[length + column]);
        }
    *mean = sum;
    *rms = spl_squares_norm(squares) / sqrt(equations->weight);
}

struct visit {
    const spl_equations *equations;
    spl_block_visitor *visitor;
    void *context;
    size_t colour;
    double *inverses[2]; /* for each knot interval of each axis, as in bspline/recurrence.h */
};

static size_t inverse_count(const spl_basis *basis)
{
    return basis->degree * (basis->degree + 1) / 2;
}

/* Returns NULL if memory is short. */
static double *invert_lengths(const spl_basis *basis, spl_error *error)
{
    double *inverses =
        spl_alloc(spl_cells_along(basis), inverse_count(basis) * sizeof(double), error);
    for (size_t i = 0; inverses && i < spl_cells_along(basis); i++)
        spl_invert_lengths(basis->knots + basis->degree + i, basis->degree + 1,
                           inverses + i * inverse_count(basis));
    return inverses;
}

SPL_INLINE void find_values(const struct visit *visit, size_t axis, size_t interval, size_t order,
                            double x, double *values)
{
    double arguments[SPL_MAX_ORDER];
    for (size_t j = 0; j + 1 < order; j++)
        arguments[j] = x;
    spl_blossoms_by_inverses(visit->equations->axes[axis].knots + order - 1 + interval,
                             visit->inverses[axis] + interval * (order * (order - 1) / 2), order,
                             arguments, values);
}

/* Writes the block's equations, from point `first` on. */
SPL_INLINE void write_points(const struct visit *visit, const spl_cell_block *block, size_t first,
                             size_t rows, size_t columns, double *numbers)
{
    size_t dim = visit->equations->dim;
    const double *point = visit->equations->rows + first * (VALUES + dim);
    for (size_t n = 0; n < block->count; n++, point += VALUES + dim) {
        double down[SPL_MAX_ORDER], across[SPL_MAX_ORDER];
        find_values(visit, 0, block->row, rows, point[X], down);
        find_values(visit, 1, block->column, columns, point[Y], across);
#pragma GCC unroll 4
        for (size_t i = 0; i < rows; i++)
#pragma GCC unroll 4
            for (size_t j = 0; j < columns; j++)
                *numbers++ = down[i] * (point[ROOT] * across[j]);
        for (size_t k = 0; k < dim; k++)
            *numbers++ = point[ROOT] * point[VALUES + k];
    }
}

static void write_block(const struct visit *visit, const spl_cell_block *block, size_t cell,
                        size_t first, double *numbers)
{
    const spl_cells *cells = visit->equations->cells;
    size_t rows = visit->equations->axes[0].degree + 1,
           columns = visit->equations->axes[1].degree + 1;
    size_t length = rows * columns + visit->equations->dim;
    if (cells)
        for (size_t i = first; i < first + block->count; i++, numbers += length)
            memcpy((double *)memset(numbers, 0, i * sizeof *numbers) + i,
                   spl_cell_row(cells, cell, i), (length - i) * sizeof *numbers);
    else if (rows == 4 && columns == 4)
        write_points(visit, block, first, 4, 4, numbers);
    else
        write_points(visit, block, first, rows, columns, numbers);
}

static void visit_row(const struct visit *visit, size_t row, size_t width, double *numbers)
{
    const spl_equations *equations = visit->equations;
    const spl_cells *cells = equations->cells;
    size_t columns = spl_cells_along(&equations->axes[1]);
    spl_cell_block block = {row, .numbers = numbers};
    for (size_t cell = row * columns; block.column < columns; block.column++, cell++) {
        size_t end = cells ? width : equations->starts[cell + 1];
        for (size_t first = cells ? 0 : equations->starts[cell]; first < end;
             first += block.count) {
            block.count = spl_min(end - first, SPL_CELL_BLOCK);
            block.seed = cells ? cell * width + first : first;
            write_block(visit, &block, cell, first, numbers);
            visit->visitor(visit->context, &block,
                           numbers + SPL_CELL_BLOCK * (width + equations->dim));
        }
    }
}

static spl_status visit_piece(void *context, size_t worker, size_t index, size_t count,
                              spl_error *error)
{
    (void)worker, (void)count;
    const struct visit *visit = context;
    const spl_basis *axes = visit->equations->axes;
    size_t width = spl_summary_width(2, axes), first = (2 * index + visit->colour) * PIECE;
    double *numbers =
        spl_alloc(width + 2 * visit->equations->dim + 1, SPL_CELL_BLOCK * sizeof *numbers, error);
    if (!numbers)
        return SPL_NO_MEMORY;
    for (size_t row = first; row < spl_min(first + PIECE, spl_cells_along(&axes[0])); row++)
        visit_row(visit, row, width, numbers);
    free(numbers);
    return SPL_OK;
}

spl_status spl_equations_visit(const spl_equations *equations, spl_block_visitor *visitor,
                               void *context, spl_error *error)
{
    const spl_basis *axes = equations->axes;
    size_t pieces = (spl_cells_along(&axes[0]) + PIECE - 1) / PIECE;
    struct visit visit = {equations,
                          visitor,
                          context,
                          0,
                          {invert_lengths(&axes[0], error), invert_lengths(&axes[1], error)}};
    spl_status status = visit.inverses[0] && visit.inverses[1] ? SPL_OK : SPL_NO_MEMORY;
    for (; visit.colour < 2 && status == SPL_OK; visit.colour++)
        status = spl_parallel((pieces + 1 - visit.colour) / 2, 1, visit_piece, &visit, error);
    free(visit.inverses[0]);
    free(visit.inverses[1]);
    return status;
}
