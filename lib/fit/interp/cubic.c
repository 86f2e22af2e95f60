/* Elimination waits for a division in every row. So a function is swept in two halves at once, the
 * second from a guess. Its errors fade by about half with each row, and the true sweep then goes on
 * into that half only until it finds there what it would have written. */
#include "fit/interp/cubic.h"

#include "core/simd.h"

typedef double pair __attribute__((vector_size(2 * sizeof(double))));

/* Two sweeps, each after some row. */
struct sweeps {
    pair pivot, above, per_support;
    pair below, scale;
};

SPL_INLINE struct sweeps start(const spl_cubic_rows *rows, size_t second)
{
    const double *t = rows->knots, *u = t + second;
    return (struct sweeps){
        .pivot = {1, 1},
        .above = {rows->above[-1], second == 0 ? rows->above[-1] : 0},
        .per_support = 1 / (pair){t[3] - t[0], u[3] - u[0]},
    };
}

SPL_INLINE void advance(struct sweeps *at, const double *t, const double *u)
{
    pair t0 = {t[0], u[0]}, t1 = {t[1], u[1]}, x = {t[2], u[2]}, t3 = {t[3], u[3]},
         t4 = {t[4], u[4]};
    pair left = x - t1, right = t3 - x, per_pair = 1 / (t3 - t1);
    pair falling = right * per_pair * at->per_support;
    at->per_support = 1 / (t4 - t1);
    pair rising = left * per_pair * at->per_support;
    at->below = falling * right;
    at->pivot = falling * (x - t0) + rising * (t4 - x) - at->below * at->above / at->pivot;
    at->above = rising * left;
    at->scale = 1 / at->pivot;
}

static void eliminate_curve(const spl_cubic_rows *rows)
{
    struct sweeps at = start(rows, 0);
    size_t dim = rows->dim;
    for (size_t i = 0; i < rows->count; i++) {
        advance(&at, rows->knots + i, rows->knots + i);
        double below = at.below[0], scale = at.scale[0], *side = rows->sides + i * dim;
        const double *y = rows->y + i * dim, *before = side - dim;
        rows->above[i] = at.above[0] * scale;
        for (size_t k = 0; k < dim; k++)
            side[k] = (y[k] - below * before[k]) * scale;
    }
}

static void eliminate_function(const spl_cubic_rows *rows)
{
    const double *t = rows->knots, *y = rows->y;
    double *above = rows->above, *sides = rows->sides;
    size_t half = rows->count / 2, i = 0;
    struct sweeps at = start(rows, half);
    pair side = {sides[-1], 0};
    for (; i < half; i++) {
        advance(&at, t + i, t + half + i);
        side = ((pair){y[i], y[half + i]} - at.below * side) * at.scale;
        pair entry = at.above * at.scale;
        above[i] = entry[0];
        above[half + i] = entry[1];
        sides[i] = side[0];
        sides[half + i] = side[1];
    }
    for (; i < rows->count; i++) {
        advance(&at, t + i, t + i);
        side = (y[i] - at.below * side) * at.scale;
        double entry = at.above[0] * at.scale[0];
        if (above[i] == entry && sides[i] == side[0])
            return;
        above[i] = entry;
        sides[i] = side[0];
    }
}

void spl_cubic_eliminate(const spl_cubic_rows *rows)
{
    if (rows->dim == 1)
        eliminate_function(rows);
    else
        eliminate_curve(rows);
}

void spl_cubic_substitute(const spl_cubic_rows *rows)
{
    const double *above = rows->above;
    double *sides = rows->sides;
    size_t dim = rows->dim, i = rows->count;
    /* A function takes two rows in a step, each straight from the coefficient after both. */
    for (double next = sides[i * dim]; dim == 1 && i > 0; i -= 2) {
        double side = sides[i - 1];
        sides[i - 1] = side - above[i - 1] * next;
        sides[i - 2] = next =
            (sides[i - 2] - above[i - 2] * side) + above[i - 2] * above[i - 1] * next;
    }
    while (i-- > 0) {
        double *side = sides + i * dim, factor = above[i];
        for (size_t k = 0; k < dim; k++)
            side[k] -= factor * side[dim + k];
    }
}
