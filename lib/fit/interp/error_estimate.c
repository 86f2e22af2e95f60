#include "fit/interp/error_estimate.h"

#include <math.h>
#include <stdlib.h>

#include "base/array.h"
#include "base/memory.h"
#include "bspline/basis.h"
#include "fit/interp/method.h"

double spl_interp_growth(const spl_points *points, const spl_spline *spline)
{
    const spl_basis *basis = &spline->axes[0];
    const spl_range domain = spl_basis_domain(basis);
    double piece = (domain.high - domain.low) /
                   (double)(spl_max(basis->count, basis->degree + 1) - basis->degree);
    double data = 0, reach = 1;
    for (size_t i = 0; i < points->count; i++) {
        /* A derivative counts as its term of the Taylor series over one piece. */
        size_t order = spl_order_of_row(points->x, i);
        reach = order > 0 ? reach * piece / (double)order : 1;
        data = fmax(data, reach * spl_distance(points->y + i * points->dim, NULL, points->dim));
    }
    spl_range coefs = spl_extent(spline->coefs, spl_spline_size(spline) * spline->dim, 1);
    return fmax(-coefs.low, coefs.high) / data;
}

bool spl_interp_is_uneven(const spl_points *points)
{
    static const double RATIO = 1e8;
    const double *x = points->x;
    for (size_t i = 2; i < points->count; i++) {
        double before = x[i - 1] - x[i - 2], after = x[i] - x[i - 1];
        double narrow = spl_lesser(before, after);
        if (spl_greater(before, after) > RATIO * narrow && narrow > 0)
            return true;
    }
    return false;
}

/* The largest value at the knot averages, which are as dense as the spline can wiggle. */
static spl_status largest_value(const spl_spline *curve, double *largest, spl_error *error)
{
    const spl_eval_options options = {.extrapolation = SPL_EXTRAPOLATE_CONSTANT};
    size_t count = curve->axes[0].count;
    double *x = spl_alloc(count, (curve->dim + 1) * sizeof *x, error);
    if (!x)
        return SPL_NO_MEMORY;
    for (size_t i = 0; i < count; i++)
        x[i] = spl_knot_average(&curve->axes[0], i);
    spl_status status = spl_eval(curve, &options, x, count, x + count, error);
    if (status == SPL_OK) {
        spl_range extent = spl_extent(x + count, count * curve->dim, 1);
        *largest = fmax(-extent.low, extent.high);
    }
    free(x);
    return status;
}

spl_status spl_relative_change(const spl_spline *curve, spl_spline *perturbed, double *change,
                               spl_error *error)
{
    for (size_t i = 0; i < curve->axes[0].count * curve->dim; i++)
        perturbed->coefs[i] -= curve->coefs[i];
    double size = 0, moved = 0;
    spl_status status = largest_value(perturbed, &moved, error);
    if (status == SPL_OK)
        status = largest_value(curve, &size, error);
    *change = moved > 0 ? moved / size : 0;
    return status;
}
