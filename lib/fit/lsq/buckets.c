/* Rows wait in a bucket for their knot interval until there are enough for a block. */
#include "fit/lsq/buckets.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/error.h"
#include "base/memory.h"
#include "bspline/basis.h"
#include "bspline/padding.h"
#include "eval/kernels.h"
#include "fit/lsq/interval_qr.h"

enum { BUCKET_BYTES = 8 << 20, BATCH = SPL_KERNEL_BATCH };

/* Together the buckets outgrow the caches, so their rows are packed: x, the values, and a weight
 * only if there are weights. */
struct bucket {
    uint32_t cell, count;
};

struct spl_buckets {
    spl_summary summary;
    spl_basis padded;
    size_t offset;
    spl_locator locator;
    const spl_kernels *kernels;
    spl_interval_qr intervals;
    size_t dim;
    bool weighted;
    bool jumps_at_seam;   /* see spl_lsq_jumps_at_seam */
    spl_run_state latest; /* has values if the rows are tallied */

    size_t bucket_count; /* a power of two; intervals share buckets if there are more of them */
    struct bucket *buckets;
    double *waiting, *unpacked;
};

bool spl_lsq_jumps_at_seam(const spl_basis *basis)
{
    size_t count = spl_knot_count(basis);
    double seam = spl_basis_domain(basis).low;
    return basis->periodic &&
           spl_count_up_to(basis->knots, count, seam) - spl_count_below(basis->knots, count, seam) >
               basis->degree;
}

spl_status spl_lsq_check_size(size_t degree, size_t intervals, spl_error *error)
{
    size_t order = degree + 1, numbers = order * (SPL_ROW_VALUES + 1) + (order + 1) * (order + 2);
    if (intervals > SPL_MAX_COEFS - degree)
        return spl_fail(error, SPL_LIMIT, "%zu intervals are past the limit of %d coefficients",
                        intervals, SPL_MAX_COEFS);
    return spl_memory_allows(intervals, numbers * sizeof(double), error) ? SPL_OK : SPL_NO_MEMORY;
}

/* Rows that come in order need only one. */
static size_t useful_buckets(const spl_points *known)
{
    for (size_t i = 1; known && i < known->count; i++)
        if (known->x[i] < known->x[i - 1])
            return known->count / 8;
    return known ? 1 : SIZE_MAX;
}

static spl_status allocate_buckets(spl_buckets *stream, const spl_points *known, spl_error *error)
{
    size_t numbers = SPL_MGS_ROWS * (SPL_ROW_VALUES + stream->dim), buckets = 1;
    size_t useful = spl_min(stream->intervals.count, useful_buckets(known));
    while (buckets < useful && 2 * buckets * numbers * sizeof(double) <= BUCKET_BYTES)
        buckets *= 2;
    stream->bucket_count = buckets;
    stream->buckets = spl_alloc_zero(buckets, sizeof *stream->buckets, error);
    stream->waiting = spl_alloc(buckets + 1, numbers * sizeof(double), error);
    if (!stream->buckets || !stream->waiting)
        return SPL_NO_MEMORY;
    stream->unpacked = stream->waiting + buckets * numbers;
    return SPL_OK;
}

spl_status spl_buckets_new(const spl_basis *basis, size_t dim, const spl_points *known,
                           spl_buckets **stream, spl_error *error)
{
    spl_buckets *made = *stream = spl_alloc_zero(1, sizeof *made, error);
    if (!made)
        return SPL_NO_MEMORY;
    made->dim = dim;
    made->jumps_at_seam = spl_lsq_jumps_at_seam(basis);
    made->kernels = spl_kernels_best();
    spl_status status = spl_basis_pad(basis, &made->padded, &made->offset, error);
    if (status == SPL_OK)
        status = spl_summary_init(1, basis, dim, &made->summary, error);
    if (status == SPL_OK)
        status =
            spl_locator_init(&made->locator, &made->padded, known ? known->count : SIZE_MAX, error);
    if (status == SPL_OK)
        status = spl_interval_qr_alloc(&made->padded, &made->summary, &made->intervals, error);
    if (status == SPL_OK)
        status = allocate_buckets(made, known, error);
    if (status != SPL_OK) {
        spl_buckets_free(made);
        *stream = NULL;
    }
    return status;
}

void spl_buckets_free(spl_buckets *stream)
{
    if (!stream)
        return;
    spl_summary_clear(&stream->summary);
    spl_basis_free(&stream->padded);
    spl_locator_free(&stream->locator);
    spl_interval_qr_free(&stream->intervals);
    spl_run_state_free(&stream->latest);
    free(stream->buckets);
    free(stream->waiting);
    free(stream);
}

SPL_INLINE void unpack(const double *restrict packed, size_t count, size_t dim, bool weighted,
                       double *restrict rows)
{
    for (size_t i = 0; i < count; i++, packed += 1 + dim + weighted, rows += SPL_ROW_VALUES + dim) {
        rows[SPL_ROW_X] = packed[0];
        rows[SPL_ROW_WEIGHT] = weighted ? packed[1 + dim] : 1;
        memcpy(rows + SPL_ROW_VALUES, packed + 1, dim * sizeof *rows);
    }
}

static void empty_bucket(spl_buckets *stream, size_t index)
{
    size_t cell = stream->buckets[index].cell, count = stream->buckets[index].count;
    if (count == 0)
        return;
    const double *packed =
        stream->waiting + index * SPL_MGS_ROWS * (1 + stream->dim + stream->weighted);
    stream->buckets[index].count = 0;
    if (!stream->weighted &&
        spl_interval_qr_add_unweighted(&stream->intervals, cell, packed, count))
        return;
    double *rows = stream->unpacked;
    if (stream->dim == 1)
        unpack(packed, count, 1, stream->weighted, rows);
    else
        unpack(packed, count, stream->dim, stream->weighted, rows);
    spl_interval_qr_add(&stream->intervals, cell, rows, count, stream->weighted);
}

/* Up to BATCH rows, and the interval of each: OUTSIDE if it has none. */
struct batch {
    spl_points rows;
    size_t stride; /* of the values */
    uint32_t cells[BATCH];
    double moved[BATCH]; /* the x, if they had to be wrapped */
};

#define OUTSIDE UINT32_MAX

/* Returns how many rows are outside. */
static size_t find_cells(const spl_buckets *stream, bool fold, struct batch *batch)
{
    const spl_locator *locator = &stream->locator;
    size_t count = batch->rows.count, outside = 0;
    if (count == BATCH && stream->kernels->locate(locator, batch->rows.x, batch->cells)) {
        for (size_t i = 0; i < BATCH && locator->spans; i++)
            batch->cells[i] = locator->spans[batch->cells[i]] - (uint32_t)locator->degree;
        return 0;
    }
    for (size_t i = 0; i < count; i++) {
        double x = batch->rows.x[i];
        bool left_out = !fold && (x < locator->low || x > locator->high);
        if (!fold && x == locator->high && stream->jumps_at_seam)
            x = nextafter(x, locator->low);
        if (!left_out && stream->padded.periodic)
            x = spl_wrap((spl_range){locator->low, locator->high}, x, SPL_FROM_RIGHT);
        batch->moved[i] = x;
        batch->cells[i] = left_out ? OUTSIDE : (uint32_t)(spl_locate(locator, x) - locator->degree);
        outside += left_out;
    }
    batch->rows.x = batch->moved;
    return outside;
}

SPL_INLINE void fill_buckets(spl_buckets *stream, const struct batch *batch, size_t dim,
                             bool weighted)
{
    const spl_points rows = batch->rows;
    struct bucket *buckets = stream->buckets;
    double *waiting = stream->waiting, *ends = stream->summary.ends,
           weight = stream->summary.weight;
    size_t mask = stream->bucket_count - 1, width = 1 + dim + weighted, skipped = 0;
    const double *right_end = ends + SPL_ROW_VALUES + dim;
    spl_range extent = {ends[SPL_ROW_X], right_end[SPL_ROW_X]};
    for (size_t i = 0; i < rows.count; i++) {
        uint32_t cell = batch->cells[i];
        double x = rows.x[i], w = weighted ? rows.w[i] : 1;
        const double *values = rows.y + i * batch->stride;
        if (__builtin_expect(cell == OUTSIDE || w == 0, 0)) {
            skipped++;
            continue;
        }
        if (__builtin_expect(x <= extent.low || x >= extent.high, 0)) {
            spl_ends_add(ends, x, w, values, dim);
            extent = (spl_range){ends[SPL_ROW_X], right_end[SPL_ROW_X]};
        }

        size_t index = cell & mask;
        struct bucket *bucket = &buckets[index];
        if (__builtin_expect(bucket->count == SPL_MGS_ROWS || bucket->cell != cell, 0)) {
            empty_bucket(stream, index);
            bucket->cell = cell;
        }
        double *row = waiting + (index * SPL_MGS_ROWS + bucket->count++) * width;
        /* Rows go to the buckets at random, so the next cache line of this one is fetched early. */
        __builtin_prefetch(row + SPL_CACHE_LINE / sizeof *row, 1);
        row[0] = x;
        memcpy(row + 1, values, dim * sizeof *values);
        if (weighted) {
            row[1 + dim] = w;
            weight += w;
        }
    }
    stream->summary.weight = weighted ? weight : weight + (double)(rows.count - skipped);
    stream->summary.points += rows.count - skipped;
}

spl_status spl_buckets_tally(spl_buckets *stream, spl_error *error)
{
    return spl_summary_tally(&stream->summary, &stream->latest, &(spl_points){.dim = stream->dim},
                             0, error);
}

/* The tally has its memory by now, and so cannot fail. */
static void tally(spl_buckets *stream, const struct batch *batch, bool all_inside)
{
    spl_points rows = batch->rows;
    double weights[BATCH];
    for (size_t i = 0; i < rows.count && !all_inside; i++)
        weights[i] = batch->cells[i] == OUTSIDE ? 0 : rows.w ? rows.w[i] : 1;
    rows.w = all_inside ? rows.w : weights;
    spl_summary_tally(&stream->summary, &stream->latest, &rows, batch->stride, NULL);
}

size_t spl_buckets_add(spl_buckets *stream, const spl_points *points, size_t stride, bool fold)
{
    size_t outside = 0;
    stream->weighted = points->w != NULL;
    for (size_t first = 0; first < points->count; first += BATCH) {
        struct batch batch;
        batch.rows =
            (spl_points){spl_min(BATCH, points->count - first), stream->dim, points->x + first,
                         points->y + first * stride, points->w ? points->w + first : NULL};
        batch.stride = stride;
        size_t left_out = find_cells(stream, fold, &batch);
        outside += left_out;
        if (stream->latest.values)
            tally(stream, &batch, left_out == 0);
        if (stream->dim > 1)
            fill_buckets(stream, &batch, stream->dim, stream->weighted);
        else if (stream->weighted)
            fill_buckets(stream, &batch, 1, true);
        else
            fill_buckets(stream, &batch, 1, false);
    }
    return outside;
}

spl_status spl_buckets_finish(spl_buckets *stream, spl_summary *summary, spl_error *error)
{
    *summary = (spl_summary){0};
    for (size_t index = 0; index < stream->bucket_count; index++)
        empty_bucket(stream, index);
    spl_status status = spl_interval_qr_close(&stream->intervals, stream->offset, error);
    if (status == SPL_OK) {
        *summary = stream->summary;
        stream->summary = (spl_summary){0};
    }
    return status;
}

spl_status spl_lsq_summarise(const spl_points *points, size_t stride, const spl_basis *basis,
                             spl_summary *summary, spl_error *error)
{
    *summary = (spl_summary){0};
    spl_buckets *stream = NULL;
    spl_status status = spl_buckets_new(basis, points->dim, points, &stream, error);
    if (status == SPL_OK) {
        spl_buckets_add(stream, points, stride, basis->periodic);
        status = spl_buckets_finish(stream, summary, error);
    }
    spl_buckets_free(stream);
    return status;
}
