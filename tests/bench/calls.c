/* What the benchmark cannot reach through ctypes alone: loops of calls, in C. */
#include <gsl/gsl_spline.h>

#include "splineutils.h"

gsl_spline *gsl_build(const double *x, const double *y, size_t count, int degree, int periodic)
{
    const gsl_interp_type *cubic = periodic ? gsl_interp_cspline_periodic : gsl_interp_cspline;
    gsl_spline *spline = gsl_spline_alloc(degree == 1 ? gsl_interp_linear : cubic, count);
    gsl_spline_init(spline, x, y, count);
    return spline;
}

void gsl_run(const gsl_spline *spline, int derivative, const double *x, size_t count,
             double *values)
{
    gsl_interp_accel *accelerator = gsl_interp_accel_alloc();
    if (derivative)
        for (size_t i = 0; i < count; i++)
            values[i] = gsl_spline_eval_deriv(spline, x[i], accelerator);
    else
        for (size_t i = 0; i < count; i++)
            values[i] = gsl_spline_eval(spline, x[i], accelerator);
    gsl_interp_accel_free(accelerator);
}

spl_status one_by_one(const spl_evaluator *evaluator, const double *x, size_t count, double *values,
                      spl_error *error)
{
    size_t hint = 0;
    spl_status status = SPL_OK;
    for (size_t i = 0; i < count && status == SPL_OK; i++)
        status = spl_evaluator_at(evaluator, x + i, &hint, values + i, error);
    return status;
}
