/* Rows wait in a tray for their knot interval until there are enough for a block. Each interval
 * holds back its degree + 1 heaviest distinct x, and pools the rows that repeat them. That keeps
 * the rank of the factor exact: as equations of their own, repeats would leave rounding errors
 * which outweigh light rows or a light penalty. */
#include "fit/lsq/gather.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/array.h"
#include "core/basis.h"
#include "core/error.h"
#include "core/memory.h"
#include "eval/kernels.h"
#include "fit/lsq/block.h"
#include "fit/lsq/padding.h"

enum { TRAY_BYTES = 8 << 20, BATCH = SPL_KERNEL_BATCH };

/* Together the trays outgrow the caches, so their rows are packed: x, the values, and a weight only
 * if there are weights. */
struct tray {
    uint32_t cell, count;
};

struct cell {
    uint8_t held;
    bool overflowed;
};

struct spl_lsq_gather {
    spl_digest digest;
    spl_basis padded;
    size_t offset;
    spl_locator locator;
    const spl_kernels *kernels;
    spl_block block;
    size_t order, dim, stride;
    bool weighted;

    size_t tray_count; /* a power of two; intervals share trays if there are more of them */
    struct tray *trays;
    double *waiting, *unpacked;

    size_t cell_count;
    struct cell *cells;
    double *held, *triangles;
};

spl_status spl_lsq_check_size(size_t degree, size_t intervals, spl_error *error)
{
    size_t order = degree + 1, numbers = order * (SPL_ROW_VALUES + 1) + (order + 1) * (order + 2);
    if (intervals > SPL_MAX_COEFS - degree)
        return spl_fail(error, SPL_LIMIT, "%zu intervals are past the limit of %d coefficients",
                        intervals, SPL_MAX_COEFS);
    return spl_memory_allows(intervals, numbers * sizeof(double), error) ? SPL_OK : SPL_NO_MEMORY;
}

/* Rows that come in order need only one. */
static size_t useful_trays(const spl_points *known)
{
    for (size_t i = 1; known && i < known->count; i++)
        if (known->x[i] < known->x[i - 1])
            return known->count / 8;
    return known ? 1 : SIZE_MAX;
}

static spl_status allocate(spl_lsq_gather *gather, const spl_points *known, spl_error *error)
{
    size_t cells = gather->padded.count - gather->padded.degree, order = gather->order;
    size_t tray_size = SPL_BLOCK_ROWS * gather->stride * sizeof(double), trays = 1;
    size_t useful = spl_min(cells, useful_trays(known));
    while (trays < useful && 2 * trays * tray_size <= TRAY_BYTES)
        trays *= 2;
    gather->cell_count = cells;
    gather->tray_count = trays;

    size_t held_size = order * gather->stride * sizeof(double);
    size_t triangle_size = order * (order + gather->dim) * sizeof(double);
    if (!spl_memory_allows(cells, held_size + triangle_size, error))
        return SPL_NO_MEMORY;
    gather->trays = spl_alloc_zero(trays, sizeof *gather->trays, error);
    gather->waiting = spl_alloc(trays + 1, tray_size, error);
    gather->cells = spl_alloc_zero(cells, sizeof *gather->cells, error);
    gather->held = spl_alloc(cells, held_size, error);
    gather->triangles = spl_alloc(cells, triangle_size, error);
    gather->unpacked =
        gather->waiting ? gather->waiting + trays * SPL_BLOCK_ROWS * gather->stride : NULL;
    bool all = gather->trays && gather->waiting && gather->cells && gather->held;
    return all && gather->triangles ? SPL_OK : SPL_NO_MEMORY;
}

spl_status spl_lsq_gather_new(const spl_basis *basis, size_t dim, const spl_points *known,
                              spl_lsq_gather **gather, spl_error *error)
{
    spl_lsq_gather *made = *gather = spl_alloc_zero(1, sizeof *made, error);
    if (!made)
        return SPL_NO_MEMORY;
    made->order = basis->degree + 1;
    made->dim = dim;
    made->kernels = spl_kernels_best();
    made->stride = SPL_ROW_VALUES + dim;
    spl_status status = spl_basis_pad(basis, &made->padded, &made->offset, error);
    if (status == SPL_OK)
        status = allocate(made, known, error);
    if (status == SPL_OK)
        status = spl_digest_alloc(1, basis, dim, &made->digest, error);
    if (status == SPL_OK)
        status =
            spl_locator_init(&made->locator, &made->padded, known ? known->count : SIZE_MAX, error);
    if (status == SPL_OK)
        status = spl_block_alloc(basis->degree, dim, &made->block, error);
    if (status != SPL_OK) {
        spl_lsq_gather_free(made);
        *gather = NULL;
    }
    return status;
}

void spl_lsq_gather_free(spl_lsq_gather *gather)
{
    if (!gather)
        return;
    spl_digest_free(&gather->digest);
    spl_basis_free(&gather->padded);
    spl_locator_free(&gather->locator);
    spl_block_free(&gather->block);
    free(gather->trays);
    free(gather->waiting);
    free(gather->cells);
    free(gather->held);
    free(gather->triangles);
    free(gather);
}

static spl_qr triangle_of(const spl_lsq_gather *gather, size_t cell)
{
    size_t order = gather->order;
    double *rows = gather->triangles + cell * order * (order + gather->dim);
    return (spl_qr){order, order, gather->dim, rows, 0};
}

/* Returns false if `row`, or a lighter one that it has displaced, must go to the triangle. */
static bool hold(spl_lsq_gather *gather, size_t cell, double *row)
{
    double *site = gather->held + cell * gather->order * gather->stride, *lightest = site;
    for (size_t i = 0; i < gather->cells[cell].held; i++, site += gather->stride) {
        if (site[SPL_ROW_X] == row[SPL_ROW_X]) {
            gather->digest.factor.rss +=
                spl_pool_add(site, row[SPL_ROW_WEIGHT], row + SPL_ROW_VALUES, gather->dim);
            return true;
        }
        if (site[SPL_ROW_WEIGHT] < lightest[SPL_ROW_WEIGHT])
            lightest = site;
    }
    if (gather->cells[cell].held < gather->order) {
        memcpy(site, row, gather->stride * sizeof *row);
        gather->cells[cell].held++;
        return true;
    }
    if (row[SPL_ROW_WEIGHT] > lightest[SPL_ROW_WEIGHT])
        spl_exchange(row, lightest, gather->stride);
    return false;
}

/* Leaves at the front of `rows` those that the cell does not hold, and returns their number. */
static size_t sift(spl_lsq_gather *gather, size_t cell, double *rows, size_t count)
{
    size_t left = 0, stride = gather->stride;
    for (size_t i = 0; i < count; i++) {
        if (hold(gather, cell, rows + i * stride))
            continue;
        if (left < i)
            memcpy(rows + left * stride, rows + i * stride, stride * sizeof *rows);
        left++;
    }
    return left;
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

static void empty_tray(spl_lsq_gather *gather, size_t index)
{
    size_t cell = gather->trays[index].cell, count = gather->trays[index].count;
    const double *packed =
        gather->waiting + index * SPL_BLOCK_ROWS * (1 + gather->dim + gather->weighted);
    double *rows = gather->unpacked;
    if (gather->dim == 1)
        unpack(packed, count, 1, gather->weighted, rows);
    else
        unpack(packed, count, gather->dim, gather->weighted, rows);
    gather->trays[index].count = 0;
    if (gather->weighted || !gather->cells[cell].overflowed)
        count = sift(gather, cell, rows, count);
    if (count == 0)
        return;

    spl_qr triangle = triangle_of(gather, cell);
    if (!gather->cells[cell].overflowed)
        spl_qr_clear(&triangle);
    gather->cells[cell].overflowed = true;
    spl_block_add(&gather->block, &gather->padded, cell + gather->padded.degree, rows, count,
                  &triangle, 0);
    gather->digest.factor.rss += triangle.rss;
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
static size_t find_cells(const spl_lsq_gather *gather, bool fold, struct batch *batch)
{
    const spl_locator *locator = &gather->locator;
    size_t count = batch->rows.count, outside = 0;
    if (count == BATCH && gather->kernels->locate(locator, batch->rows.x, batch->cells)) {
        for (size_t i = 0; i < BATCH && locator->spans; i++)
            batch->cells[i] = locator->spans[batch->cells[i]] - (uint32_t)locator->degree;
        return 0;
    }
    for (size_t i = 0; i < count; i++) {
        double x = batch->rows.x[i];
        bool left_out = !fold && (x < locator->low || x > locator->high);
        if (!left_out && gather->padded.periodic)
            x = spl_wrap((spl_range){locator->low, locator->high}, x, SPL_FROM_RIGHT);
        batch->moved[i] = x;
        batch->cells[i] = left_out ? OUTSIDE : (uint32_t)(spl_locate(locator, x) - locator->degree);
        outside += left_out;
    }
    batch->rows.x = batch->moved;
    return outside;
}

SPL_INLINE void fill_trays(spl_lsq_gather *gather, const struct batch *batch, size_t dim,
                           bool weighted)
{
    const spl_points rows = batch->rows;
    struct tray *trays = gather->trays;
    double *waiting = gather->waiting, *ends = gather->digest.ends, weight = gather->digest.weight;
    size_t mask = gather->tray_count - 1, width = 1 + dim + weighted, taken = 0;
    for (size_t i = 0; i < rows.count; i++) {
        uint32_t cell = batch->cells[i];
        double x = rows.x[i], w = weighted ? rows.w[i] : 1;
        const double *values = rows.y + i * batch->stride;
        if (cell == OUTSIDE || w == 0)
            continue;
        if (x <= ends[SPL_ROW_X] || x >= ends[SPL_ROW_VALUES + dim + SPL_ROW_X])
            spl_ends_add(ends, x, w, values, dim);

        size_t index = cell & mask;
        struct tray *tray = &trays[index];
        if (tray->count == SPL_BLOCK_ROWS || (tray->cell != cell && tray->count > 0))
            empty_tray(gather, index);
        double *row = waiting + (index * SPL_BLOCK_ROWS + tray->count++) * width;
        tray->cell = cell;
        /* By this tray's next turn, its next line has come. */
        __builtin_prefetch(row + SPL_CACHE_LINE / sizeof *row, 1);
        row[0] = x;
        memcpy(row + 1, values, dim * sizeof *values);
        if (weighted)
            row[1 + dim] = w;
        weight += w;
        taken++;
    }
    gather->digest.weight = weight;
    gather->digest.points += taken;
}

size_t spl_lsq_gather_add(spl_lsq_gather *gather, const spl_points *points, size_t stride,
                          bool fold)
{
    size_t outside = 0;
    gather->weighted = points->w != NULL;
    for (size_t first = 0; first < points->count; first += BATCH) {
        struct batch batch;
        batch.rows =
            (spl_points){spl_min(BATCH, points->count - first), gather->dim, points->x + first,
                         points->y + first * stride, points->w ? points->w + first : NULL};
        batch.stride = stride;
        outside += find_cells(gather, fold, &batch);
        if (gather->dim > 1)
            fill_trays(gather, &batch, gather->dim, gather->weighted);
        else if (gather->weighted)
            fill_trays(gather, &batch, 1, true);
        else
            fill_trays(gather, &batch, 1, false);
    }
    return outside;
}

/* Adds the equations of one interval to `factor`, and its held x, rising, to the digest. */
static void close_cell(spl_lsq_gather *gather, size_t cell, spl_qr *factor)
{
    size_t stride = gather->stride, count = gather->cells[cell].held;
    double *held = gather->held + cell * gather->order * stride;
    for (size_t i = 1; i < count; i++)
        for (double *site = held + i * stride; site > held && *(site - stride) > *site;
             site -= stride)
            spl_exchange(site, site - stride, stride);
    for (size_t i = 0; i < count; i++)
        gather->digest.sites[gather->digest.site_count++] = held[i * stride + SPL_ROW_X];
    spl_block_add(&gather->block, &gather->padded, cell + gather->padded.degree, held, count,
                  factor, cell);

    const spl_qr triangle = triangle_of(gather, cell);
    for (size_t j = 0; j < gather->order && gather->cells[cell].overflowed; j++) {
        double *row = spl_qr_row(&triangle, j);
        memmove(row + j, row, (gather->order - j) * sizeof *row);
        spl_qr_add(factor, cell, memset(row, 0, j * sizeof *row));
    }
}

static spl_status close_cells(spl_lsq_gather *gather, spl_error *error)
{
    spl_qr wide = {0}, *factor = &gather->digest.factor;
    bool padded = gather->padded.count > factor->size;
    if (padded &&
        spl_qr_alloc(gather->padded.count, gather->order, gather->dim, &wide, error) != SPL_OK)
        return SPL_NO_MEMORY;
    for (size_t cell = 0; cell < gather->cell_count; cell++)
        close_cell(gather, cell, padded ? &wide : factor);
    if (padded)
        spl_qr_unpad(&wide, gather->offset, factor);
    spl_qr_free(&wide);
    return SPL_OK;
}

spl_status spl_lsq_gather_finish(spl_lsq_gather *gather, spl_digest *digest, spl_error *error)
{
    *digest = (spl_digest){0};
    for (size_t index = 0; index < gather->tray_count; index++)
        empty_tray(gather, index);
    size_t most = spl_min(gather->digest.points, gather->cell_count * gather->order);
    gather->digest.sites = spl_alloc(most, sizeof(double), error);
    if (!gather->digest.sites)
        return SPL_NO_MEMORY;

    spl_status status = close_cells(gather, error);
    if (status == SPL_OK) {
        *digest = gather->digest;
        gather->digest = (spl_digest){0};
    }
    return status;
}

spl_status spl_lsq_digest(const spl_points *points, size_t stride, const spl_basis *basis,
                          spl_digest *digest, spl_error *error)
{
    *digest = (spl_digest){0};
    spl_lsq_gather *gather = NULL;
    spl_status status = spl_lsq_gather_new(basis, points->dim, points, &gather, error);
    if (status == SPL_OK) {
        spl_lsq_gather_add(gather, points, stride, basis->periodic);
        status = spl_lsq_gather_finish(gather, digest, error);
    }
    spl_lsq_gather_free(gather);
    return status;
}
