/* The tridiagonal system of a cubic spline, by the Thomas algorithm.
 *
 * A long system is solved a window at a time, while its numbers are in the cache. A cubic spline
 * that is 0 at its knots at least doubles its second derivative from one to the next, so what lies
 * MARGIN rows past a coefficient counts for less than 2^-MARGIN of its size there. The same holds
 * for what lies before it, so stretches of windows can go to all cores. */
#include "fit/interp/cubic.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/threads.h"
#include "bspline/basis.h"

enum { MARGIN = 1200, STEP = SPL_CUBIC_WINDOW - MARGIN };

/* Turns the sides of `count` rows into coefficients, given those just after them. */
static void substitute(const double *above, double *sides, size_t count, size_t dim)
{
    size_t i = count;
    /* A function takes two rows in a step, each straight from the coefficient after both. */
    for (double next = sides[i * dim]; dim == 1 && i >= 2; i -= 2) {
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

/* Solves the first STEP rows of an eliminated window, and leaves the margin as it is. */
static void solve_front(const spl_cubic_rows *window)
{
    size_t dim = window->dim;
    for (size_t k = 0; k < dim; k++) {
        double next = 0;
        for (size_t i = SPL_CUBIC_WINDOW; i-- > STEP - 1;)
            next = window->sides[i * dim + k] - window->above[i] * next;
        window->sides[(STEP - 1) * dim + k] = next;
    }
    substitute(window->above, window->sides, STEP - 1, dim);
}

static void drop_rows(spl_cubic_rows *rows, size_t count)
{
    rows->count -= count;
    rows->knots += count;
    rows->y += count * rows->dim;
    rows->sides += count * rows->dim;
}

struct job {
    spl_cubic_rows rows;
    size_t steps;
};

/* Gives a window the state before row `first`: the true one, or that of MARGIN rows from zeros. */
static void start_window(const spl_cubic_rows *rows, size_t first, const spl_cubic_rows *window)
{
    size_t dim = rows->dim, size = dim * sizeof(double);
    const double *above = rows->above - 1, *side = rows->sides - dim;
    if (first > 0) {
        spl_cubic_rows before = *window;
        before.count = MARGIN;
        before.knots -= MARGIN;
        before.y -= MARGIN * dim;
        window->above[-1] = 0;
        memset(window->sides - dim, 0, size);
        spl_cubic_sweep(&before, 0);
        above = window->above + MARGIN - 1;
        side = window->sides + (MARGIN - 1) * dim;
    }
    window->above[-1] = *above;
    memcpy(window->sides - dim, side, size);
}

/* Solves `count` steps of rows in a window of its own. The last of all leaves its margin behind. */
static spl_status solve_steps(void *context, size_t worker, size_t first, size_t count,
                              spl_error *error)
{
    (void)worker;
    const struct job *job = context;
    spl_cubic_rows rows = job->rows;
    size_t dim = rows.dim, size = dim * sizeof(double);
    double *room = spl_alloc(1 + SPL_CUBIC_WINDOW, sizeof(double) + size, error);
    if (!room)
        return SPL_NO_MEMORY;
    drop_rows(&rows, first * STEP);
    spl_cubic_rows window = {SPL_CUBIC_WINDOW, dim,      rows.knots,
                             rows.y,           room + 1, room + 1 + SPL_CUBIC_WINDOW + dim};
    start_window(&job->rows, first * STEP, &window);
    for (size_t step = 0; step < count; step++) {
        spl_cubic_sweep(&window, step > 0 ? MARGIN : 0);
        solve_front(&window);
        memcpy(rows.sides, window.sides, STEP * size);
        memcpy(window.above, window.above + STEP, MARGIN * sizeof(double));
        memcpy(window.sides, window.sides + STEP * dim, MARGIN * size);
        drop_rows(&rows, STEP);
        window.knots = rows.knots;
        window.y = rows.y;
    }
    if (first + count == job->steps) {
        memcpy(rows.above, window.above, MARGIN * sizeof(double));
        memcpy(rows.sides, window.sides, MARGIN * size);
    }
    free(room);
    return SPL_OK;
}

spl_status spl_cubic_eliminate(spl_cubic_rows *rows, spl_error *error)
{
    enum { GRAIN = 8 };
    size_t steps = rows->count > SPL_CUBIC_WINDOW ? (rows->count - MARGIN - 1) / STEP : 0;
    spl_status status = spl_parallel(steps, GRAIN, solve_steps, &(struct job){*rows, steps}, error);
    if (status != SPL_OK)
        return status;
    drop_rows(rows, steps * STEP);
    spl_cubic_sweep(rows, steps > 0 ? MARGIN : 0);
    return SPL_OK;
}

void spl_cubic_substitute(const spl_cubic_rows *rows)
{
    substitute(rows->above, rows->sides, rows->count, rows->dim);
}

/* The same decay makes the cyclic system an open one. Sweeping the last MARGIN rows from zeros
 * gives the state before the first row; and the first window is solved before the last row needs
 * its first coefficient. */
spl_status spl_cubic_solve_period(const double *y, spl_spline *curve, spl_error *error)
{
    double *above = spl_alloc(1 + SPL_CUBIC_WINDOW, sizeof *above, error), *coefs = curve->coefs;
    if (!above)
        return SPL_NO_MEMORY;
    size_t count = spl_basis_freedom(&curve->axes[0]), dim = curve->dim, size = dim * sizeof *coefs;
    spl_cubic_rows rows = {count, dim, curve->axes[0].knots + 1, y, above + 1, coefs + dim};
    spl_cubic_rows last = rows;
    drop_rows(&last, count - MARGIN);
    above[0] = 0;
    memset(last.sides - dim, 0, size);
    spl_cubic_sweep(&last, 0);
    above[0] = above[MARGIN];
    memcpy(coefs, coefs + count * dim, size);

    spl_status status = spl_cubic_eliminate(&rows, error);
    if (status == SPL_OK) {
        memcpy(coefs + (count + 1) * dim, coefs + dim, 2 * size);
        spl_cubic_substitute(&rows);
        memcpy(coefs, coefs + count * dim, size);
    }
    free(above);
    return status;
}
