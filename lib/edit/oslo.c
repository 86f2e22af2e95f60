/* The Oslo algorithms (Spline Methods, 4.2): a coefficient on finer knots is a blossom at them.
 * Through windows, unclamped and short splines need no care, and every combination is convex. */
#include <stdlib.h>
#include <string.h>

#include "core/blossom.h"
#include "core/memory.h"
#include "core/spline.h"
#include "core/window.h"
#include "edit/insert.h"

size_t spl_insertion_row(const spl_basis *basis, const spl_basis *finer, size_t row, size_t *first,
                         double *values)
{
    spl_window window;
    size_t interval = spl_window_find(basis, finer->knots[row], SPL_FROM_RIGHT);
    const spl_basis local = spl_window_open(basis, interval, &window);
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

    const spl_basis steps = {0, spl_knot_count(basis) - 1, basis->knots, false};
    for (size_t i = 0, interval = 0; i < spl_basis_freedom(finer); i++) {
        spl_window window;
        interval = spl_basis_span_after(&steps, interval, finer->knots[i]);
        spl_window_open(basis, interval, &window);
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
