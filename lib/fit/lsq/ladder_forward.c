/* The way forward along a ladder: for one fit, whose factor is kept, or for several in vector
 * lanes, which are only measured.
 *
 * Each row in hand is an orthogonal combination of the equations. To measure a fit we follow the
 * inner products of these combinations, taken over the data's equations alone. Those of the rows
 * that end up in the factor add up to df, and the rows that vanish make up the residuals. Nothing
 * is inverted and nothing is stored. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/memory.h"
#include "core/simd.h"
#include "fit/lsq/ladder.h"

enum { LANES = SPL_LADDER_LANES, MAX_SLOTS = 2 * (SPL_MAX_DEGREE + 1) };

/* A row has its entries, its sides and, in lanes, its inner products with the residuals so far.
 * slot[j] is the row whose first entry is in column j; slot[unknowns] takes the next equation. */
struct front {
    const spl_ladder *ladder;
    const double *scales, *sides;
    size_t unknowns, length, slot[MAX_SLOTS];
    double *rows, *products;
    double *factor;            /* for one fit */
    spl_ladder_trials *trials; /* for lanes */
};

SPL_INLINE double *row_at(const struct front *front, size_t slot, size_t lanes)
{
    return front->rows + slot * front->length * lanes;
}

SPL_INLINE double *product_of(const struct front *front, size_t p, size_t q)
{
    return front->products + (spl_max(p, q) * (front->unknowns + 1) + spl_min(p, q)) * LANES;
}

SPL_INLINE void turn(const double *restrict cosine, const double *restrict sine,
                     double *restrict kept, double *restrict other, size_t lanes)
{
#pragma GCC unroll 1
    for (size_t l = 0; l < lanes; l++) {
        double a = kept[l], b = other[l];
        kept[l] = cosine[l] * a + sine[l] * b;
        other[l] = cosine[l] * b - sine[l] * a;
    }
}

SPL_INLINE void turn_products(const struct front *front, const double *cosine, const double *sine,
                              size_t p, size_t q)
{
    for (size_t r = 0; r <= front->unknowns; r++)
        if (r != p && r != q)
            turn(cosine, sine, product_of(front, p, r), product_of(front, q, r), LANES);
    double mirror[LANES], *mixed = product_of(front, p, q);
    memcpy(mirror, mixed, sizeof mirror);
    turn(cosine, sine, product_of(front, p, p), mixed, LANES);
    turn(cosine, sine, mirror, product_of(front, q, q), LANES);
    turn(cosine, sine, product_of(front, p, p), mirror, LANES);
    turn(cosine, sine, mixed, product_of(front, q, q), LANES);
}

SPL_INLINE bool is_zero(const double *entry, size_t lanes)
{
    for (size_t l = 0; l < lanes; l++)
        if (entry[l] != 0)
            return false;
    return true;
}

/* Rotates the entry of row q in `column` into row p. Both rows are 0 before column `from`. */
SPL_INLINE void eliminate(const struct front *front, size_t p, size_t q, size_t column, size_t from,
                          size_t lanes)
{
    double *kept = row_at(front, p, lanes), *other = row_at(front, q, lanes);
    const double *a = kept + column * lanes;
    double *b = other + column * lanes, cosine[LANES], sine[LANES];
    if (is_zero(b, lanes))
        return;
    for (size_t l = 0; l < lanes; l++) {
        /* An entry too small to be squared gives way to a pivot of that size. */
        double pivot = a[l] + copysign(1e-150, a[l]);
        double inverse = 1 / sqrt(pivot * pivot + b[l] * b[l]);
        cosine[l] = pivot * inverse;
        sine[l] = b[l] * inverse;
    }
    for (size_t j = from; j < front->length; j++)
        turn(cosine, sine, kept + j * lanes, other + j * lanes, lanes);
    memset(b, 0, lanes * sizeof *b);
    if (lanes > 1)
        turn_products(front, cosine, sine, p, q);
}

SPL_INLINE void clear(const struct front *front, size_t slot, size_t lanes)
{
    double *row = row_at(front, slot, lanes);
    for (size_t j = 0; j < front->length; j++)
        memset(row + j * lanes, 0, lanes * sizeof *row);
    for (size_t r = 0; lanes > 1 && r <= front->unknowns; r++)
        memset(product_of(front, slot, r), 0, LANES * sizeof *row);
}

SPL_INLINE void add_multiple(double *restrict sum, const double *restrict a,
                             const double *restrict b)
{
#pragma GCC unroll 1
    for (size_t l = 0; l < LANES; l++)
        sum[l] += a[l] * b[l];
}

/* A row with no entries left adds its sides, times its combination, to the residuals. */
SPL_INLINE void add_residual(const struct front *front, size_t spent)
{
    size_t dim = front->ladder->dim;
    for (size_t k = 0; k < dim; k++) {
        size_t side = (front->unknowns + k) * LANES, overlap = side + dim * LANES;
        const double *row = row_at(front, spent, LANES);
        add_multiple(front->trials->rss, row + side, row + overlap);
        for (size_t r = 0; r <= front->unknowns; r++)
            add_multiple(row_at(front, r, LANES) + overlap, row + side,
                         product_of(front, spent, r));
        add_multiple(front->trials->rss, row + side, row + overlap);
    }
}

SPL_INLINE void take_equation(const struct front *front, size_t index, size_t lanes)
{
    const spl_ladder *ladder = front->ladder;
    size_t unknowns = front->unknowns, spare = front->slot[unknowns];
    spl_rung_role role = ladder->rungs[index].role;
    double *row = row_at(front, spare, lanes), scale[LANES];
    for (size_t l = 0; l < lanes; l++)
        scale[l] = (front->scales ? front->scales[index] : 1) *
                   (lanes > 1 ? front->trials->factors[role][l] : 1);
    for (size_t j = 0; j < unknowns + ladder->dim; j++) {
        double entry = j < unknowns ? ladder->entries[index * unknowns + j]
                                    : front->sides[index * ladder->dim + j - unknowns];
        for (size_t l = 0; l < lanes; l++)
            row[j * lanes + l] = scale[l] * entry;
    }
    for (size_t l = 0; lanes > 1 && role == SPL_RUNG_DATA && l < lanes; l++)
        product_of(front, spare, spare)[l] = 1;

    for (size_t j = 0; j < unknowns; j++)
        eliminate(front, front->slot[j], spare, j, j, lanes);
    if (lanes > 1)
        add_residual(front, spare);
    clear(front, spare, lanes);
}

/* The row becomes row `index` of the factor. */
SPL_INLINE void retire(const struct front *front, size_t slot, size_t index, size_t lanes)
{
    if (lanes == 1)
        memcpy(front->factor + index * front->length, row_at(front, slot, 1),
               front->length * sizeof(double));
    for (size_t l = 0; lanes > 1 && l < lanes; l++)
        front->trials->df[l] += product_of(front, slot, slot)[l];
    clear(front, slot, lanes);
}

/* Writes the rows in the unknowns of the next step, and retires one with the unknown left over. */
SPL_INLINE void advance(struct front *front, size_t step, size_t lanes)
{
    size_t depth = front->ladder->depth, width = front->ladder->width, leaving = front->slot[depth];
    for (size_t p = depth; p-- > 0;) {
        double *row = row_at(front, front->slot[p], lanes);
        for (size_t r = p; r < depth; r++) {
            double gap = spl_ladder_gap(front->ladder, r, step), *entry = row + r * lanes;
            for (size_t l = 0; l < lanes; l++)
                entry[lanes + l] -= gap * entry[l];
        }
        eliminate(front, leaving, front->slot[p], depth, p, lanes);
    }
    retire(front, leaving, step, lanes);

    for (size_t p = 0; p + 1 < width; p++) {
        front->slot[p] = front->slot[p + (p >= depth)];
        double *row = row_at(front, front->slot[p], lanes);
        for (size_t j = depth; j + 1 < width; j++)
            memcpy(row + j * lanes, row + (j + 1) * lanes, lanes * sizeof *row);
        memset(row + (width - 1) * lanes, 0, lanes * sizeof *row);
    }
    front->slot[width - 1] = leaving;
}

SPL_INLINE void sweep(struct front *front, size_t lanes)
{
    const spl_ladder *ladder = front->ladder;
    size_t last = spl_ladder_last_step(ladder), next = 0;
    for (size_t step = 0; step <= last; step++) {
        for (; next < ladder->count && ladder->rungs[next].step == step; next++)
            take_equation(front, next, lanes);
        if (step < last)
            advance(front, step, lanes);
    }
    for (size_t j = 0; j < front->unknowns; j++)
        retire(front, front->slot[j], last + j, lanes);
}

SPL_TARGET_AVX2 static void sweep_avx2(struct front *front)
{
    sweep(front, LANES);
}

SPL_TARGET_AVX512 static void sweep_avx512(struct front *front)
{
    sweep(front, LANES);
}

static spl_status front_alloc(struct front *front, size_t lanes, spl_error *error)
{
    const spl_ladder *ladder = front->ladder;
    size_t slots = ladder->width + ladder->border + 1, bytes = lanes * sizeof(double);
    front->unknowns = slots - 1;
    front->length = front->unknowns + (lanes > 1 ? 2 : 1) * ladder->dim;
    for (size_t j = 0; j < slots; j++)
        front->slot[j] = j;
    front->rows = spl_alloc_zero(slots * (front->length + slots), bytes, error);
    if (!front->rows)
        return SPL_NO_MEMORY;
    front->products = row_at(front, slots, lanes);
    return SPL_OK;
}

spl_status spl_ladder_reduce(const spl_ladder *ladder, const double *scales, const double *sides,
                             double *factor, spl_error *error)
{
    struct front front = {.ladder = ladder, .scales = scales, .sides = sides};
    front.factor = factor;
    if (front_alloc(&front, 1, error) != SPL_OK)
        return SPL_NO_MEMORY;
    sweep(&front, 1);
    free(front.rows);
    return SPL_OK;
}

spl_status spl_ladder_measure(const spl_ladder *ladder, const double *scales,
                              spl_ladder_trials *trials, spl_error *error)
{
    struct front front = {
        .ladder = ladder, .scales = scales, .sides = ladder->sides, .trials = trials};
    if (front_alloc(&front, LANES, error) != SPL_OK)
        return SPL_NO_MEMORY;
    memset(trials->rss, 0, sizeof trials->rss);
    memset(trials->df, 0, sizeof trials->df);
    spl_simd level = spl_simd_level();
    if (level == SPL_SIMD_AVX512)
        sweep_avx512(&front);
    else if (level == SPL_SIMD_AVX2)
        sweep_avx2(&front);
    else
        sweep(&front, LANES);
    free(front.rows);
    return SPL_OK;
}
