/* The Oslo algorithms (Spline Methods, 4.2): a coefficient on finer knots is a blossom at them.
 *
 * Both see the old knots as if the first and the last were repeated for ever, with coefficients of
 * 0. Then unclamped and short splines need no care, and every combination is convex. */
#include <stdlib.h>
#include <string.h>

#include "core/array.h"
#include "core/basis.h"
#include "core/blossom.h"
#include "core/memory.h"
#include "core/spline.h"
#include "edit/insert.h"

/* One interval of the old knots, with what acts on it. */
struct window {
    double knots[2 * SPL_MAX_ORDER]; /* the interval starts at knots[degree] */
    size_t skipped;                  /* how many of its B-splines come before the first real one */
    size_t first, count;             /* the real ones */
};

/* The last nonempty interval of all the knots that starts at or before x, from `interval` on. */
static size_t advance(const spl_basis *basis, size_t interval, double x)
{
    const double *t = basis->knots;
    double last = t[spl_knot_count(basis) - 1];
    while (t[interval + 1] < last && (t[interval + 1] <= x || t[interval + 1] == t[0]))
        interval++;
    return interval;
}

static size_t find_interval(const spl_basis *basis, double x)
{
    size_t below = spl_count_below(basis->knots, spl_knot_count(basis) - 1, x);
    return advance(basis, below > 0 ? below - 1 : 0, x);
}

static void open_window(const spl_basis *basis, size_t interval, struct window *window)
{
    size_t d = basis->degree, last = spl_knot_count(basis) - 1;
    for (size_t j = 0; j < 2 * d + 2; j++)
        window->knots[j] = basis->knots[spl_min(spl_max(interval + j, d) - d, last)];
    window->skipped = d - spl_min(interval, d);
    window->first = interval + window->skipped - d;
    window->count = spl_min(interval + 1, basis->count) - window->first;
}

size_t spl_insertion_row(const spl_basis *basis, const spl_basis *finer, size_t row, size_t *first,
                         double *values)
{
    struct window window;
    open_window(basis, find_interval(basis, finer->knots[row]), &window);
    const spl_basis local = {basis->degree, basis->degree + 1, window.knots, false};
    spl_basis_blossoms(&local, local.degree, finer->knots + row + 1, values);
    memmove(values, values + window.skipped, window.count * sizeof *values);
    *first = window.first;
    return window.count;
}

static spl_status refine_curve(const spl_spline *curve, const void *context, spl_spline *out,
                               spl_error *error)
{
    const spl_basis *basis = &curve->axes[0], *finer = context;
    size_t d = basis->degree, dim = curve->dim, point = dim * sizeof(double);
    spl_status status = spl_spline_alloc(1, finer, dim, out, error);
    if (status != SPL_OK)
        return status;
    double *points = spl_alloc(d + 1, point, error);
    if (!points)
        return SPL_NO_MEMORY;

    size_t interval = find_interval(basis, finer->knots[0]);
    for (size_t i = 0; i < spl_basis_freedom(finer); i++) {
        struct window window;
        interval = advance(basis, interval, finer->knots[i]);
        open_window(basis, interval, &window);
        if (window.count <= d)
            memset(points, 0, (d + 1) * point);
        memcpy(points + window.skipped * dim, curve->coefs + window.first * dim,
               window.count * point);
        spl_blossom_in_place(window.knots + 1, d, finer->knots + i + 1, points, dim);
        memcpy(out->coefs + i * dim, points, point);
    }
    spl_curve_close(out);
    free(points);
    return SPL_OK;
}

spl_status spl_refine(const spl_spline *spline, size_t axis, const spl_basis *finer,
                      spl_spline *out, spl_error *error)
{
    return spl_along_axis(spline, axis, refine_curve, finer, out, error);
}
