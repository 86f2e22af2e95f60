#include "fit/surface/cells.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/basis.h"
#include "core/error.h"
#include "core/memory.h"
#include "eval/locate.h"
#include "fit/surface/front.h"

enum { BLOCK = SPL_FRONT_BLOCK };

/* A cell's queue has a column of BLOCK numbers for the weight, each parameter and each value. */
struct spl_cell_queues {
    double *columns;
    unsigned char *lengths;
    spl_front front;
    spl_locator locators[SPL_MAX_VARS];
};

static size_t queue_size(const spl_cells *cells)
{
    return (1 + cells->shape.vars + cells->shape.dim) * BLOCK;
}

static spl_status measure(size_t vars, const spl_basis *axes, size_t dim, spl_cells *cells,
                          spl_error *error)
{
    *cells = (spl_cells){.shape = {.vars = vars, .dim = dim}, .count = 1, .width = 1};
    size_t coefs = 1;
    for (size_t a = 0; a < vars; a++) {
        if (spl_basis_is_short(&axes[a]))
            return spl_fail(error, SPL_BAD_DATA,
                            "axis %zu: unless the points are a full grid, degree %zu needs at "
                            "least %zu knots, not %zu",
                            a + 1, axes[a].degree, 2 * axes[a].degree + 2,
                            spl_knot_count(&axes[a]));
        cells->count = spl_product(cells->count, spl_cells_along(&axes[a]));
        cells->width *= axes[a].degree + 1;
        coefs = spl_product(coefs, axes[a].count);
    }
    if (coefs > SPL_MAX_COEFS)
        return spl_fail(error, SPL_LIMIT, "the knots give more than the limit of %d coefficients",
                        SPL_MAX_COEFS);
    if (cells->width > SPL_MAX_CELL_WIDTH)
        return spl_fail(error, SPL_LIMIT,
                        "%zu B-splines overlap at each point, past the limit of %d for points "
                        "that are not a full grid; lower the degree",
                        cells->width, SPL_MAX_CELL_WIDTH);
    cells->size = cells->width * (cells->width + 1) / 2 + cells->width * dim;
    return SPL_OK;
}

size_t spl_cells_cost(size_t vars, const spl_basis *axes, size_t dim)
{
    spl_cells cells;
    return measure(vars, axes, dim, &cells, NULL) == SPL_OK ? spl_product(cells.count, cells.size)
                                                            : SIZE_MAX;
}

static spl_status open_queues(spl_cells *cells, spl_error *error)
{
    struct spl_cell_queues *queues = cells->queues = spl_alloc_zero(1, sizeof *queues, error);
    if (!queues)
        return SPL_NO_MEMORY;
    queues->columns = spl_alloc_zero(cells->count, queue_size(cells) * sizeof(double), error);
    queues->lengths = spl_alloc_zero(cells->count, 1, error);
    if (!queues->columns || !queues->lengths)
        return SPL_NO_MEMORY;
    spl_status status =
        spl_front_new(cells->width, cells->shape.dim, spl_simd_level(), &queues->front, error);
    queues->front.measured = cells->shape.dim;
    for (size_t a = 0; a < cells->shape.vars && status == SPL_OK; a++)
        status = spl_locator_init(&queues->locators[a], &cells->shape.axes[a], SIZE_MAX, error);
    return status;
}

spl_status spl_cells_new(size_t vars, const spl_basis *axes, size_t dim, spl_cells *cells,
                         spl_error *error)
{
    spl_status status = measure(vars, axes, dim, cells, error);
    for (size_t a = 0; a < vars && status == SPL_OK; a++)
        status = spl_basis_copy(&axes[a], &cells->shape.axes[a], error);
    if (status != SPL_OK)
        return status;
    cells->factors = spl_alloc_zero(cells->count, cells->size * sizeof(double), error);
    return cells->factors ? open_queues(cells, error) : SPL_NO_MEMORY;
}

void spl_cells_free(spl_cells *cells)
{
    struct spl_cell_queues *queues = cells->queues;
    if (queues) {
        for (size_t a = 0; a < cells->shape.vars; a++)
            spl_locator_free(&queues->locators[a]);
        spl_front_free(&queues->front);
        free(queues->columns);
        free(queues->lengths);
        free(queues);
    }
    free(cells->factors);
    spl_spline_free(&cells->shape);
    *cells = (spl_cells){0};
}

void spl_cell_spans(const spl_cells *cells, size_t cell, size_t *spans)
{
    for (size_t a = cells->shape.vars; a-- > 0;) {
        const spl_basis *basis = &cells->shape.axes[a];
        spans[a] = basis->degree + cell % spl_cells_along(basis);
        cell /= spl_cells_along(basis);
    }
}

enum direction { TO_FRONT, TO_CELL };

static void copy_factor(spl_cells *cells, size_t cell, enum direction direction)
{
    const spl_front *front = &cells->queues->front;
    for (size_t r = 0; r < cells->width; r++) {
        double *packed = spl_cell_row(cells, cell, r), *row = front->rows + r * front->stride + r;
        memcpy(direction == TO_CELL ? packed : row, direction == TO_CELL ? row : packed,
               (cells->width + cells->shape.dim - r) * sizeof *row);
    }
}

static void absorb_block(spl_cells *cells)
{
    cells->misfit = hypot(cells->misfit, spl_front_absorb(&cells->queues->front, 0));
}

void spl_cells_add_rows(spl_cells *cells, size_t cell, size_t count, spl_row_source *source,
                        const void *context)
{
    const spl_front *front = &cells->queues->front;
    copy_factor(cells, cell, TO_FRONT);
    for (size_t i = 0; i < count; i++) {
        source(context, i, front->block + i % BLOCK * front->stride);
        if ((i + 1) % BLOCK == 0 || i + 1 == count)
            absorb_block(cells);
    }
    copy_factor(cells, cell, TO_CELL);
}

/* spl_basis_values for a block of positions in one span. */
static void block_values(const spl_basis *basis, size_t span, const double *restrict x,
                         double (*restrict values)[BLOCK])
{
    for (size_t i = 0; i < BLOCK; i++)
        values[0][i] = 1;
    for (size_t k = 1; k <= basis->degree; k++) {
        const double *t = basis->knots + span + 1 - k;
        memset(values[k], 0, sizeof values[k]);
        for (size_t j = k; j-- > 0;) {
            double low = t[j], high = t[j + k], inverse = 1 / (high - low);
            for (size_t i = 0; i < BLOCK; i++) {
                values[j + 1][i] += (x[i] - low) * inverse * values[j][i];
                values[j][i] *= (high - x[i]) * inverse;
            }
        }
    }
}

static void empty_queue(spl_cells *cells, size_t cell)
{
    struct spl_cell_queues *queues = cells->queues;
    const double *queue = queues->columns + cell * queue_size(cells);
    size_t count = queues->lengths[cell], stride = queues->front.stride, vars = cells->shape.vars;
    double *block = queues->front.block, values[SPL_MAX_ORDER][BLOCK];
    for (size_t i = 0; i < count; i++) {
        double *row = block + i * stride;
        row[0] = sqrt(queue[i]);
        for (size_t k = 0; k < cells->shape.dim; k++)
            row[cells->width + k] = row[0] * queue[(1 + vars + k) * BLOCK + i];
    }
    size_t spans[SPL_MAX_VARS], length = 1;
    spl_cell_spans(cells, cell, spans);
    for (size_t a = 0; a < vars; a++) {
        const spl_basis *basis = &cells->shape.axes[a];
        block_values(basis, spans[a], queue + (1 + a) * BLOCK, values);
        for (size_t i = 0; i < count; i++)
            spl_row_expand(block + i * stride, length, &values[0][i], basis->degree + 1, BLOCK);
        length *= basis->degree + 1;
    }
    copy_factor(cells, cell, TO_FRONT);
    absorb_block(cells);
    copy_factor(cells, cell, TO_CELL);
    queues->lengths[cell] = 0;
}

static void add_point(spl_cells *cells, const double *x, const double *y, double weight)
{
    struct spl_cell_queues *queues = cells->queues;
    size_t vars = cells->shape.vars, cell = 0;
    for (size_t a = 0; a < vars; a++) {
        const spl_basis *basis = &cells->shape.axes[a];
        size_t span = spl_locate(&queues->locators[a], x[a]);
        cell = cell * spl_cells_along(basis) + span - basis->degree;
    }
    double *slot = queues->columns + cell * queue_size(cells) + queues->lengths[cell];
    slot[0] = weight;
    for (size_t a = 0; a < vars; a++)
        slot[(1 + a) * BLOCK] = x[a];
    for (size_t k = 0; k < cells->shape.dim; k++)
        slot[(1 + vars + k) * BLOCK] = y[k];
    cells->points++;
    cells->weight += weight;
    if (++queues->lengths[cell] == BLOCK)
        empty_queue(cells, cell);
}

void spl_cells_add(spl_cells *cells, const spl_scatter *points)
{
    for (size_t i = 0; i < points->count; i++)
        if (!points->w || points->w[i] > 0)
            add_point(cells, points->x + i * points->vars, points->y + i * points->dim,
                      points->w ? points->w[i] : 1);
}

void spl_cells_settle(spl_cells *cells)
{
    for (size_t cell = 0; cell < cells->count; cell++)
        if (cells->queues->lengths[cell] > 0)
            empty_queue(cells, cell);
}

spl_status spl_cells_to_digest(const spl_cells *cells, spl_digest *digest, spl_error *error)
{
    size_t width = cells->width, dim = cells->shape.dim;
    spl_status status = spl_digest_alloc(cells->shape.vars, cells->shape.axes, dim, digest, error);
    if (status != SPL_OK)
        return status;
    for (size_t i = 0; i < cells->count * width; i++) {
        const double *from = spl_cell_row(cells, i / width, i % width);
        size_t length = width - i % width;
        double *to = memcpy(spl_qr_row(&digest->factor, i), from, length * sizeof *to);
        memcpy(to + width, from + length, dim * sizeof *to);
    }
    digest->points = cells->points;
    digest->weight = cells->weight;
    digest->factor.rss = (long double)cells->misfit * cells->misfit;
    return SPL_OK;
}

spl_status spl_cells_from_digest(const spl_digest *digest, spl_cells *cells, spl_error *error)
{
    size_t width = digest->factor.width, dim = digest->factor.dim;
    spl_status status = spl_cells_new(digest->vars, digest->axes, dim, cells, error);
    if (status != SPL_OK)
        return status;
    for (size_t i = 0; i < digest->factor.size; i++) {
        const double *from = spl_qr_row(&digest->factor, i);
        size_t length = width - i % width;
        double *to = memcpy(spl_cell_row(cells, i / width, i % width), from, length * sizeof *to);
        memcpy(to + length, from + width, dim * sizeof *to);
    }
    cells->points = digest->points;
    cells->weight = digest->weight;
    cells->misfit = (double)sqrtl(digest->factor.rss);
    return SPL_OK;
}
