#include "fit/lsq/local.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/array.h"
#include "core/basis.h"
#include "core/memory.h"
#include "core/spline.h"

/* The coefficients that are refitted on each side of those whose B-splines change. */
enum { MARGIN = 1 };

static size_t longest_piece(size_t degree)
{
    return 3 * degree + 2 + 2 * (size_t)MARGIN;
}

spl_status spl_lsq_local_alloc(const spl_points *points, size_t degree, double tolerance,
                               spl_lsq_local *local, spl_error *error)
{
    size_t dim = points->dim, size = longest_piece(degree), stride = SPL_ROW_VALUES + dim;
    *local = (spl_lsq_local){points, degree, tolerance, .piece = {.vars = 1, .dim = dim}};
    local->rows = spl_alloc(points->count, stride * sizeof(double), error);
    local->values = spl_alloc(points->count, dim * sizeof(double), error);
    local->equation = spl_alloc(degree + 1 + dim, sizeof(double), error);
    if (!local->rows || !local->values || !local->equation ||
        spl_basis_alloc(degree, size, &local->piece.axes[0], error) != SPL_OK ||
        spl_spline_alloc_coefs(&local->piece, error) != SPL_OK ||
        spl_qr_alloc(size, degree + 1, dim, &local->all, error) != SPL_OK ||
        spl_qr_alloc(size, degree + 1, dim, &local->reduced, error) != SPL_OK ||
        spl_block_alloc(degree, dim, &local->block, error) != SPL_OK) {
        spl_lsq_local_free(local);
        return SPL_NO_MEMORY;
    }
    for (size_t i = 0; i < points->count; i++) {
        double *row = local->rows + i * stride;
        row[SPL_ROW_X] = points->x[i];
        row[SPL_ROW_WEIGHT] = points->w ? points->w[i] : 1;
        memcpy(row + SPL_ROW_VALUES, points->y + i * dim, dim * sizeof *row);
    }
    return SPL_OK;
}

void spl_lsq_local_free(spl_lsq_local *local)
{
    free(local->rows);
    free(local->values);
    free(local->equation);
    spl_spline_free(&local->piece);
    spl_qr_free(&local->all);
    spl_qr_free(&local->reduced);
    spl_block_free(&local->block);
    *local = (spl_lsq_local){0};
}

static void cut_piece(spl_lsq_local *local, const spl_spline *spline, size_t index, double x)
{
    const spl_basis *whole = &spline->axes[0];
    size_t d = local->degree, dim = spline->dim;
    size_t low = index - spl_min(index, d + 1 + MARGIN);
    size_t high = spl_min(index + MARGIN + 1, whole->count);
    size_t first = low - spl_min(low, d), count = spl_min(high + d, whole->count) - first;
    double *knots = local->piece.axes[0].knots, *coefs = local->piece.coefs;
    memcpy(knots, whole->knots + first, (count + d + 1) * sizeof *knots);
    memcpy(coefs, spline->coefs + first * dim, count * dim * sizeof *coefs);

    size_t at = index - first;
    knots[at] = x;
    if (isnan(x)) {
        count--;
        high--;
        memmove(knots + at, knots + at + 1, (count + d + 1 - at) * sizeof *knots);
        memmove(coefs + at * dim, coefs + (at + 1) * dim, (count - at) * dim * sizeof *coefs);
    }
    local->piece.axes[0].count = count;
    local->first = first;
    local->free = low - first;
    local->stop = high - first;
}

/* Reduces the rows from `row` on that lie in the piece, and returns where they end. */
static size_t reduce_rows(spl_lsq_local *local, size_t row, double domain_end)
{
    const spl_basis *basis = &local->piece.axes[0];
    const spl_points *points = local->points;
    local->all.size = basis->count;
    spl_qr_clear(&local->all);
    for (size_t span = basis->degree; span < basis->count; span++) {
        double end = basis->knots[span + 1];
        size_t count = points->count - row;
        count = end < domain_end ? spl_count_below(points->x + row, count, end) : count;
        spl_block_add(&local->block, basis, span,
                      local->rows + row * (SPL_ROW_VALUES + points->dim), count, &local->all,
                      span - basis->degree);
        local->effort += count + basis->degree * (basis->degree + 1) * 2;
        row += count;
    }
    return row;
}

/* Moves the held coefficients to the right-hand sides, and solves for the others. */
static bool refit(spl_lsq_local *local)
{
    size_t width = local->all.width, dim = local->all.dim;
    local->reduced.size = local->stop - local->free;
    spl_qr_clear(&local->reduced);
    local->reduced.rss = local->all.rss;
    for (size_t i = 0; i < local->all.size; i++) {
        const double *row = spl_qr_row(&local->all, i);
        size_t first = spl_min(spl_max(i, local->free), local->stop);
        double *equation = memset(local->equation, 0, width * sizeof *row);
        memcpy(equation + width, row + width, dim * sizeof *row);
        for (size_t j = i; j < spl_min(i + width, local->all.size); j++)
            if (j >= local->free && j < local->stop)
                equation[j - first] = row[j - i];
            else
                for (size_t k = 0; k < dim; k++)
                    equation[width + k] -= row[j - i] * local->piece.coefs[j * dim + k];
        spl_qr_add(&local->reduced, first - local->free, equation);
    }
    double *solution = local->piece.coefs + local->free * dim;
    size_t count = local->reduced.size * dim;
    return spl_qr_solve(&local->reduced, solution) && spl_find_nonfinite(solution, count) == count;
}

/* Eighth powers stand in for the largest error, but still notice when the next largest falls. */
static spl_status sum_powers(spl_lsq_local *local, size_t row, size_t end, long double *cost,
                             spl_error *error)
{
    const spl_points *points = local->points;
    spl_status status =
        spl_eval(&local->piece, NULL, points->x + row, end - row, local->values, error);
    double sum = 0;
    for (size_t i = 0, dim = points->dim; i < end - row && status == SPL_OK; i++) {
        double square = 0;
        for (size_t k = 0; k < dim; k++) {
            double miss =
                (points->y[(row + i) * dim + k] - local->values[i * dim + k]) / local->tolerance;
            square += miss * miss;
        }
        sum += square * square * (square * square);
    }
    *cost = sum;
    return status;
}

spl_status spl_lsq_local_try(spl_lsq_local *local, const spl_spline *spline, size_t index, double x,
                             long double *cost, spl_error *error)
{
    cut_piece(local, spline, index, x);
    double start = local->piece.axes[0].knots[local->degree];
    size_t row = spl_count_below(local->points->x, local->points->count, start);
    size_t end = reduce_rows(local, row, spl_basis_domain(&spline->axes[0]).high);
    *cost = INFINITY;
    if (!refit(local))
        return SPL_OK;
    *cost = local->reduced.rss;
    return local->tolerance > 0 ? sum_powers(local, row, end, cost, error) : SPL_OK;
}

void spl_lsq_local_apply(const spl_lsq_local *local, spl_spline *spline)
{
    const spl_basis *basis = &local->piece.axes[0];
    memcpy(spline->axes[0].knots + local->first, basis->knots,
           spl_knot_count(basis) * sizeof(double));
    memcpy(spline->coefs + local->first * spline->dim, local->piece.coefs,
           basis->count * spline->dim * sizeof(double));
}
