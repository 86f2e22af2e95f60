/* Rows wait in a tray for their knot interval until there are enough for a block. Each interval
 * holds back its degree + 1 heaviest distinct x, and pools the rows that repeat them. That keeps
 * the rank of the factor exact: as equations of their own, repeats would leave rounding errors
 * which outweigh light rows or a light penalty. */
#include "fit/lsq/gather.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/basis.h"
#include "core/error.h"
#include "core/memory.h"
#include "eval/locate.h"
#include "fit/lsq/block.h"
#include "fit/lsq/padding.h"

enum { TRAY_BYTES = 8 << 20, BATCH = 64 };

struct place {
    double x, w;
    uint32_t cell, row;
};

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
    spl_block block;
    size_t order, dim, stride;
    bool weighted;

    size_t tray_count; /* a power of two; intervals share trays if there are more of them */
    struct tray *trays;
    double *waiting;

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

static void exchange(double *a, double *b, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        double kept = a[i];
        a[i] = b[i];
        b[i] = kept;
    }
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
        exchange(row, lightest, gather->stride);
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

static void empty_tray(spl_lsq_gather *gather, size_t index)
{
    size_t cell = gather->trays[index].cell, count = gather->trays[index].count;
    double *rows = gather->waiting + index * SPL_BLOCK_ROWS * gather->stride;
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

SPL_INLINE void add_row(spl_lsq_gather *gather, const struct place *place, const double *values,
                        size_t dim)
{
    double *ends = gather->digest.ends;
    if (place->x <= ends[0] || place->x >= ends[SPL_ROW_VALUES + dim])
        spl_ends_add(ends, place->x, place->w, values, dim);

    size_t index = place->cell & (gather->tray_count - 1);
    struct tray *tray = &gather->trays[index];
    if (tray->count == SPL_BLOCK_ROWS || (tray->cell != place->cell && tray->count > 0))
        empty_tray(gather, index);
    double *row = gather->waiting + (index * SPL_BLOCK_ROWS + tray->count) * (SPL_ROW_VALUES + dim);
    *tray = (struct tray){place->cell, tray->count + 1};
    /* The trays together outgrow the caches. By this one's next turn, its next line has come. */
    __builtin_prefetch(row + 8, 1);
    row[SPL_ROW_X] = place->x;
    row[SPL_ROW_WEIGHT] = place->w;
    memcpy(row + SPL_ROW_VALUES, values, dim * sizeof *values);
}

/* Finds the places of the rows that take part, and returns their number. Done apart from filling
 * the trays, these searches need not wait for each other. */
SPL_INLINE size_t find_places(const spl_lsq_gather *gather, const spl_points *batch, bool fold,
                              struct place *places, size_t *outside)
{
    const spl_locator locator = gather->locator;
    size_t count = 0;
    for (size_t i = 0; i < batch->count; i++) {
        double x = batch->x[i], w = batch->w ? batch->w[i] : 1;
        if (x < locator.low || x >= locator.high) {
            if (!fold && x != locator.high) {
                ++*outside;
                continue;
            }
            if (gather->padded.periodic)
                x = spl_wrap((spl_range){locator.low, locator.high}, x, SPL_FROM_RIGHT);
        }
        size_t cell = spl_locate(&locator, x) - gather->padded.degree;
        places[count] = (struct place){x, w, (uint32_t)cell, (uint32_t)i};
        count += w > 0;
    }
    return count;
}

SPL_INLINE size_t add_points(spl_lsq_gather *gather, const spl_points *points, size_t stride,
                             bool fold, size_t dim)
{
    size_t outside = 0;
    double weight = gather->digest.weight;
    for (size_t first = 0; first < points->count; first += BATCH) {
        const spl_points batch = {spl_min(BATCH, points->count - first), dim, points->x + first,
                                  points->y + first * stride, points->w ? points->w + first : NULL};
        struct place places[BATCH];
        size_t count = find_places(gather, &batch, fold, places, &outside);
        for (size_t i = 0; i < count; i++) {
            add_row(gather, &places[i], batch.y + places[i].row * stride, dim);
            weight += places[i].w;
        }
        gather->digest.points += count;
    }
    gather->digest.weight = weight;
    return outside;
}

size_t spl_lsq_gather_add(spl_lsq_gather *gather, const spl_points *points, size_t stride,
                          bool fold)
{
    gather->weighted = points->w != NULL;
    return gather->dim == 1 ? add_points(gather, points, stride, fold, 1)
                            : add_points(gather, points, stride, fold, gather->dim);
}

/* Adds the equations of one interval to `factor`, and its held x, rising, to the digest. */
static void close_cell(spl_lsq_gather *gather, size_t cell, spl_qr *factor)
{
    size_t stride = gather->stride, count = gather->cells[cell].held;
    double *held = gather->held + cell * gather->order * stride;
    for (size_t i = 1; i < count; i++)
        for (double *site = held + i * stride; site > held && *(site - stride) > *site;
             site -= stride)
            exchange(site, site - stride, stride);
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
