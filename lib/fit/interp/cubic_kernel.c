/* Elimination waits for a division in every row. So four parts of the rows are swept at once, all
 * but the first from a guess. Its error fades by half or more with each row, and the true sweep
 * then goes on into each part only until it finds there what it would have written. */
#include "fit/interp/cubic_kernel.h"

#include <stdbool.h>
#include <string.h>

#include "core/simd.h"

enum { PARTS = 4 };

typedef double quad __attribute__((vector_size(PARTS * sizeof(double))));

/* After a row in each part. Its side is gain * y - carry * (the side before). */
struct sweeps {
    quad knots[4], per_support;
    quad above, gain, carry;
};

/* The parts lie `gap` rows apart. */
SPL_INLINE void start(struct sweeps *at, const double *t, size_t gap)
{
    for (size_t j = 0; j < 4; j++)
        at->knots[j] = (quad){t[j], t[gap + j], t[2 * gap + j], t[3 * gap + j]};
    at->per_support = 1 / (at->knots[3] - at->knots[0]);
}

/* The row is taken times t3 - t1, which saves a division. */
SPL_INLINE void advance(struct sweeps *at, const double *t, size_t gap)
{
    quad t0 = at->knots[0], t1 = at->knots[1], x = at->knots[2], t3 = at->knots[3];
    quad t4 = {t[4], t[gap + 4], t[2 * gap + 4], t[3 * gap + 4]};
    quad per_support = 1 / (t4 - t1), left = x - t1, right = t3 - x;
    quad falling = right * at->per_support, rising = left * per_support, below = falling * right;
    quad scale = 1 / (falling * (x - t0) + rising * (t4 - x) - below * at->above);
    *at = (struct sweeps){
        {t1, x, t3, t4}, per_support, rising * left * scale, (t3 - t1) * scale, below * scale};
}

SPL_INLINE void sweep_parts(spl_cubic_rows rows, size_t first, size_t length, size_t dim)
{
    struct sweeps at = {.above = {(rows.above + first)[-1]}};
    for (size_t part = 1; part < PARTS; part++)
        memset(rows.sides + (first + part * length - 1) * dim, 0, dim * sizeof(double));
    start(&at, rows.knots + first, length);
    for (size_t i = first; i < first + length; i++) {
        advance(&at, rows.knots + i, length);
#pragma GCC unroll 4
        for (size_t part = 0; part < PARTS; part++) {
            size_t row = i + part * length;
            double *side = rows.sides + row * dim;
            rows.above[row] = at.above[part];
            for (size_t k = 0; k < dim; k++)
                side[k] = at.gain[part] * rows.y[row * dim + k] - at.carry[part] * (side - dim)[k];
        }
    }
}

/* Sweeps the rows `first` to end - 1. If they were `guessed`, it stops at one that was right. */
static void sweep_one(const spl_cubic_rows *rows, size_t first, size_t end, bool guessed)
{
    struct sweeps at = {.above = {(rows->above + first)[-1]}};
    size_t dim = rows->dim;
    start(&at, rows->knots + first, 0);
    bool same = false;
    for (size_t row = first; row < end && !same; row++) {
        advance(&at, rows->knots + row, 0);
        double *side = rows->sides + row * dim;
        same = guessed && rows->above[row] == at.above[0];
        rows->above[row] = at.above[0];
        for (size_t k = 0; k < dim; k++) {
            double value = at.gain[0] * rows->y[row * dim + k] - at.carry[0] * (side - dim)[k];
            same = same && side[k] == value;
            side[k] = value;
        }
    }
}

SPL_INLINE void sweep_parts_of_any(const spl_cubic_rows *rows, size_t first, size_t length)
{
    if (rows->dim == 1)
        sweep_parts(*rows, first, length, 1);
    else
        sweep_parts(*rows, first, length, rows->dim);
}

SPL_TARGET_AVX2 static void sweep_parts_avx2(const spl_cubic_rows *rows, size_t first,
                                             size_t length)
{
    sweep_parts_of_any(rows, first, length);
}

void spl_cubic_sweep(const spl_cubic_rows *rows, size_t first)
{
    enum { SHORTEST = 64 };
    size_t length = (rows->count - first) / PARTS;
    if (length >= SHORTEST) {
        if (spl_simd_level() >= SPL_SIMD_AVX2)
            sweep_parts_avx2(rows, first, length);
        else
            sweep_parts_of_any(rows, first, length);
        for (size_t part = 1; part < PARTS; part++)
            sweep_one(rows, first + part * length, first + (part + 1) * length, true);
        first += PARTS * length;
    }
    sweep_one(rows, first, rows->count, false);
}
