#include "query/integral.h"

#include <stdlib.h>

#include "core/memory.h"
#include "core/spline.h"
#include "edit/calculus.h"
#include "edit/insert.h"
#include "query/gram.h"
#include "query/patch/cubature.h"

/* The sum over the axes from `axis` on of a clamped spline, whose B-splines have the integrals
 * support / (degree + 1). */
static long double integrate_from(const spl_spline *spline, size_t axis, const double *coefs)
{
    if (axis == spline->vars)
        return *coefs;
    const spl_basis *basis = &spline->axes[axis];
    size_t order = basis->degree + 1, stride = spl_spline_stride(spline, axis) * spline->dim;
    long double sum = 0;
    for (size_t i = 0; i < basis->count; i++)
        sum += ((long double)basis->knots[i + order] - basis->knots[i]) *
               integrate_from(spline, axis + 1, coefs + i * stride);
    return sum / (long double)order;
}

spl_status spl_integral(const spl_spline *spline, double *integrals, spl_error *error)
{
    if (spline->weights)
        return spl_cubature(spline, SPL_OF_VALUES, integrals, error);
    spl_spline clamped;
    spl_status status = spl_spline_copy(spline, &clamped, error);
    if (status == SPL_OK)
        status = spl_clamp_axes(&clamped, true, error);
    for (size_t k = 0; k < spline->dim && status == SPL_OK; k++)
        integrals[k] = (double)integrate_from(&clamped, 0, clamped.coefs + k);
    spl_spline_free(&clamped);
    return status;
}

/* An spl_curve_map that multiplies the coefficients by the Gram matrix. */
static spl_status apply_gram(const spl_spline *curve, const void *context, spl_spline *out,
                             spl_error *error)
{
    (void)context;
    const spl_basis *basis = &curve->axes[0];
    size_t d = basis->degree, dim = curve->dim;
    double *band;
    spl_status status = spl_gram(basis, 0, &band, error);
    if (status == SPL_OK)
        status = spl_spline_alloc(1, basis, dim, out, error);
    for (size_t i = 0; i < basis->count && status == SPL_OK; i++) {
        double *sums = out->coefs + i * dim;
        for (size_t k = 0; k < dim; k++)
            sums[k] = 0;
        for (size_t j = i > d ? i - d : 0; j < spl_min(i + d + 1, basis->count); j++)
            for (size_t k = 0; k < dim; k++)
                sums[k] += spl_gram_entry(band, d, i, j) * curve->coefs[j * dim + k];
    }
    free(band);
    return status;
}

static spl_status add_square_integral(const spl_spline *spline, double factor, long double *sum,
                                      spl_error *error)
{
    spl_spline weighted;
    spl_status status = spl_along_axes(spline, apply_gram, NULL, &weighted, error);
    size_t count = spl_spline_size(&weighted) * weighted.dim;
    for (size_t i = 0; i < count && status == SPL_OK; i++)
        *sum += (long double)factor * spline->coefs[i] * weighted.coefs[i];
    spl_spline_free(&weighted);
    return status;
}

/* Differentiating first avoids the cancellation in the Gram matrices of derivatives. */
spl_status spl_energy(const spl_spline *spline, double *energy, spl_error *error)
{
    if (spline->weights)
        return spl_cubature(spline, SPL_OF_BENDS, energy, error);
    long double sum = 0;
    spl_status status = SPL_OK;
    for (size_t a = 0; a < spline->vars && status == SPL_OK; a++) {
        spl_spline slope;
        status = spl_derivative(spline, a, 1, &slope, error);
        for (size_t b = 0; b <= a && status == SPL_OK; b++) {
            spl_spline bend;
            status = spl_derivative(&slope, b, 1, &bend, error);
            if (status == SPL_OK)
                status = add_square_integral(&bend, a == b ? 1 : 2, &sum, error);
            spl_spline_free(&bend);
        }
        spl_spline_free(&slope);
    }
    *energy = (double)sum;
    return status;
}
