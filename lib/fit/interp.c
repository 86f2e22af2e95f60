/* What all methods of interpolation share: the checks, and closing a period. */
#include "fit/interp.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/array.h"
#include "core/basis.h"
#include "core/error.h"
#include "core/memory.h"
#include "fit/interp_spline.h"

spl_status spl_interp_check(const spl_interp_spec *spec, spl_error *error)
{
    bool left = spec->ends[0].kind == SPL_END_PERIODIC;
    bool right = spec->ends[1].kind == SPL_END_PERIODIC;
    if (left != right)
        return spl_fail(error, SPL_BAD_REQUEST, "either both ends are periodic, or neither");
    if (spec->period > 0 && !left &&
        (spec->ends[0].kind != SPL_END_NOT_A_KNOT || spec->ends[1].kind != SPL_END_NOT_A_KNOT))
        return spl_fail(error, SPL_BAD_REQUEST, "a period leaves no ends to put conditions on");
    return spl_check_spline_ends(spec, error);
}

static spl_status check_points(const spl_points *points, size_t needed, spl_error *error)
{
    size_t m = points->count, dim = points->dim;
    if (m < needed || dim == 0)
        return spl_fail(error, SPL_BAD_DATA,
                        "interpolation needs at least 2 points with values, and there %s %zu",
                        m == 1 ? "is" : "are", m);
    size_t bad =
        spl_min(spl_find_nonfinite(points->x, m), spl_find_nonfinite(points->y, m * dim) / dim);
    if (bad < m)
        return spl_fail_row(error, SPL_BAD_DATA, bad, "point %zu is not finite", bad + 1);
    for (size_t i = 1; i < m; i++)
        if (points->x[i] <= points->x[i - 1])
            return spl_fail_row(error, SPL_BAD_DATA, i, "x must rise, but %s follows %s",
                                spl_show(points->x[i]).text, spl_show(points->x[i - 1]).text);
    return SPL_OK;
}

/* The last point must repeat the first, up to rounding on the scale of each component. */
static spl_status check_closed(const spl_points *points, spl_error *error)
{
    const double *first = points->y, *last = first + (points->count - 1) * points->dim;
    for (size_t k = 0; k < points->dim; k++) {
        if (first[k] == last[k])
            continue;
        spl_range extent = spl_extent(first + k, points->count, points->dim);
        if (fabs(first[k] - last[k]) > 1e-12 * fmax(fabs(extent.low), fabs(extent.high)))
            return spl_fail_row(error, SPL_BAD_DATA, points->count - 1,
                                "periodic data must end as they begin, but the last value is %s "
                                "and the first %s; if the closing row is left out, give --period",
                                spl_show(last[k]).text, spl_show(first[k]).text);
    }
    return SPL_OK;
}

static spl_status run_method(const spl_points *points, const spl_interp_spec *spec, spl_spline *out,
                             spl_error *error)
{
    if (spec->ends[0].kind == SPL_END_PERIODIC && check_closed(points, error) != SPL_OK)
        return SPL_BAD_DATA;
    return spl_interp_spline(points, spec, out, error);
}

/* Adds the first point again, a period later. */
static spl_status run_with_period(const spl_points *points, const spl_interp_spec *spec,
                                  spl_spline *out, spl_error *error)
{
    size_t m = points->count, dim = points->dim;
    double first = points->x[0], last = points->x[m - 1], end = first + spec->period;
    if (!(last < end) || !isfinite(end))
        return spl_fail_row(error, SPL_BAD_DATA, m - 1,
                            "the data run from %s to %s, and must stay short of a period of %s; "
                            "with the closing row, use --ends periodic instead",
                            spl_show(first).text, spl_show(last).text, spl_show(spec->period).text);
    double *x = spl_alloc(m + 1, (dim + 1) * sizeof *x, error);
    if (!x)
        return SPL_NO_MEMORY;
    double *y = x + m + 1;
    memcpy(x, points->x, m * sizeof *x);
    x[m] = end;
    memcpy(y, points->y, m * dim * sizeof *y);
    memcpy(y + m * dim, points->y, dim * sizeof *y);

    spl_interp_spec closed = *spec;
    closed.ends[0].kind = closed.ends[1].kind = SPL_END_PERIODIC;
    spl_status status = run_method(&(spl_points){m + 1, dim, x, y, NULL}, &closed, out, error);
    free(x);
    return status;
}

spl_status spl_interp(const spl_points *points, const spl_interp_spec *spec, spl_spline *out,
                      spl_error *error)
{
    *out = (spl_spline){0};
    spl_status status = spl_interp_check(spec, error);
    if (status == SPL_OK)
        status = check_points(points, spec->period > 0 ? 1 : 2, error);
    if (status != SPL_OK)
        return status;
    return (spec->period > 0 ? run_with_period : run_method)(points, spec, out, error);
}

static spl_interp_spec spec_of(const spl_points *points, size_t degree, const spl_end *ends)
{
    spl_interp_spec spec = {
        .space = {.degree = degree, .has_degree = true},
        .end_dims = {points->dim, points->dim},
    };
    if (ends)
        memcpy(spec.ends, ends, sizeof spec.ends);
    return spec;
}

spl_status spl_interpolate(const spl_points *points, size_t degree, const spl_end *ends,
                           spl_spline *out, spl_error *error)
{
    const spl_interp_spec spec = spec_of(points, degree, ends);
    return spl_interp(points, &spec, out, error);
}

spl_status spl_interpolate_in(const spl_points *points, const spl_basis *basis, const spl_end *ends,
                              spl_spline *out, spl_error *error)
{
    spl_interp_spec spec = spec_of(points, basis->degree, ends);
    spec.space.choice = SPL_KNOTS_VECTOR;
    spec.space.knots = basis->knots;
    spec.space.knot_count = spl_knot_count(basis);
    if (basis->periodic && !ends)
        spec.ends[0].kind = spec.ends[1].kind = SPL_END_PERIODIC;
    return spl_interp(points, &spec, out, error);
}
