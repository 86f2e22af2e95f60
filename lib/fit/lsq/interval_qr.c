#include "fit/lsq/interval_qr.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/memory.h"
#include "bspline/padding.h"

spl_status spl_interval_qr_alloc(const spl_basis *padded, spl_summary *summary,
                                 spl_interval_qr *intervals, spl_error *error)
{
    size_t count = padded->count - padded->degree, order = padded->degree + 1,
           dim = summary->factor.dim;
    *intervals =
        (spl_interval_qr){padded, summary, count, order, dim, .stride = SPL_ROW_VALUES + dim};
    size_t held_size = order * intervals->stride * sizeof(double);
    size_t triangle_size = order * (order + dim) * sizeof(double);
    if (!spl_memory_allows(count, held_size + triangle_size, error))
        return SPL_NO_MEMORY;
    intervals->states = spl_alloc_zero(count, sizeof *intervals->states, error);
    intervals->held = spl_alloc(count, held_size, error);
    intervals->triangles = spl_alloc(count, triangle_size, error);
    if (!intervals->states || !intervals->held || !intervals->triangles)
        return SPL_NO_MEMORY;
    return spl_mgs_alloc(padded->degree, dim, &intervals->block, error);
}

void spl_interval_qr_free(spl_interval_qr *intervals)
{
    spl_mgs_free(&intervals->block);
    free(intervals->states);
    free(intervals->held);
    free(intervals->triangles);
    *intervals = (spl_interval_qr){0};
}

static spl_qr triangle_of(const spl_interval_qr *intervals, size_t index)
{
    size_t order = intervals->order;
    double *rows = intervals->triangles + index * order * (order + intervals->dim);
    return (spl_qr){order, order, intervals->dim, rows, intervals->summary->factor.rests};
}

/* Returns false if `row`, or a lighter one that it has displaced, must go to the triangle. */
static bool hold(spl_interval_qr *intervals, size_t index, double *row)
{
    double *site = intervals->held + index * intervals->order * intervals->stride, *lightest = site;
    for (size_t i = 0; i < intervals->states[index].held; i++, site += intervals->stride) {
        if (site[SPL_ROW_X] == row[SPL_ROW_X]) {
            spl_pool_add(site, row[SPL_ROW_WEIGHT], row + SPL_ROW_VALUES, intervals->dim,
                         intervals->summary->factor.rests);
            return true;
        }
        if (site[SPL_ROW_WEIGHT] < lightest[SPL_ROW_WEIGHT])
            lightest = site;
    }
    if (intervals->states[index].held < intervals->order) {
        memcpy(site, row, intervals->stride * sizeof *row);
        intervals->states[index].held++;
        return true;
    }
    if (row[SPL_ROW_WEIGHT] > lightest[SPL_ROW_WEIGHT])
        spl_exchange(row, lightest, intervals->stride);
    return false;
}

/* Leaves at the front of `rows` those that the interval does not hold, and returns their number. */
static size_t merge_ties(spl_interval_qr *intervals, size_t index, double *rows, size_t count)
{
    size_t left = 0, stride = intervals->stride;
    for (size_t i = 0; i < count; i++) {
        if (hold(intervals, index, rows + i * stride))
            continue;
        if (left < i)
            memcpy(rows + left * stride, rows + i * stride, stride * sizeof *rows);
        left++;
    }
    return left;
}

void spl_interval_qr_add(spl_interval_qr *intervals, size_t index, double *rows, size_t count,
                         bool weighted)
{
    if (weighted || !intervals->states[index].overflowed)
        count = merge_ties(intervals, index, rows, count);
    if (count == 0)
        return;

    spl_qr triangle = triangle_of(intervals, index);
    if (!intervals->states[index].overflowed)
        memset(triangle.rows, 0, triangle.size * (triangle.width + triangle.dim) * sizeof(double));
    intervals->states[index].overflowed = true;
    spl_mgs_add(&intervals->block, intervals->basis, index + intervals->basis->degree, rows, count,
                &triangle, 0);
}

bool spl_interval_qr_add_unweighted(spl_interval_qr *intervals, size_t index, const double *rows,
                                    size_t count)
{
    spl_qr triangle = triangle_of(intervals, index);
    return intervals->states[index].overflowed &&
           spl_mgs_add_unweighted(&intervals->block, intervals->basis,
                                  index + intervals->basis->degree, rows, count, &triangle);
}

/* Adds the equations of one interval to `factor`, and its held x, rising, to the summary. */
static void close_interval(spl_interval_qr *intervals, size_t index, spl_qr *factor)
{
    size_t stride = intervals->stride, count = intervals->states[index].held;
    double *held = intervals->held + index * intervals->order * stride;
    for (size_t i = 1; i < count; i++)
        for (double *site = held + i * stride; site > held && *(site - stride) > *site;
             site -= stride)
            spl_exchange(site, site - stride, stride);
    for (size_t i = 0; i < count; i++)
        intervals->summary->sites[intervals->summary->site_count++] = held[i * stride + SPL_ROW_X];
    spl_mgs_add(&intervals->block, intervals->basis, index + intervals->basis->degree, held, count,
                factor, index);

    const spl_qr triangle = triangle_of(intervals, index);
    for (size_t j = 0; j < intervals->order && intervals->states[index].overflowed; j++) {
        double *row = spl_qr_row(&triangle, j);
        memmove(row + j, row, (intervals->order - j) * sizeof *row);
        spl_qr_add(factor, index, memset(row, 0, j * sizeof *row));
    }
}

spl_status spl_interval_qr_close(spl_interval_qr *intervals, size_t offset, spl_error *error)
{
    spl_summary *summary = intervals->summary;
    size_t size = intervals->basis->count,
           most = spl_min(summary->points, intervals->count * intervals->order);
    summary->sites = spl_alloc(most, sizeof(double), error);
    spl_qr wide = {0};
    bool padded = size > summary->factor.size;
    if (!summary->sites ||
        (padded && spl_qr_alloc(size, intervals->order, intervals->dim, &wide, error) != SPL_OK))
        return SPL_NO_MEMORY;
    for (size_t index = 0; index < intervals->count; index++)
        close_interval(intervals, index, padded ? &wide : &summary->factor);
    if (padded)
        spl_qr_unpad(&wide, offset, &summary->factor);
    spl_qr_free(&wide);
    return SPL_OK;
}
