#include "eval/horner.h"

#include <math.h>
#include <stdlib.h>

#include "core/basis.h"
#include "core/memory.h"
#include "core/simd.h"

enum { MAX_ORDER = SPL_HORNER_MAX_DEGREE + 1 };

/* Within these bounds a coefficient over the fifth power of a length is far from a double's. */
static bool is_moderate(double size, double bound)
{
    return size == 0 || (size > 1 / bound && size < bound);
}

static bool suits_power_form(const spl_basis *basis, size_t order)
{
    for (size_t i = 1; i < spl_knot_count(basis); i++)
        if (!is_moderate(basis->knots[i] - basis->knots[i - 1], 1e30))
            return false;
    return basis->degree <= SPL_HORNER_MAX_DEGREE && order <= basis->degree;
}

/* The B-splines of each degree k up to d, at x in the span that starts at t[0]. */
SPL_INLINE void fill_triangle(const double *t, size_t d, double x, double values[][MAX_ORDER])
{
    values[0][0] = 1;
    for (size_t k = 1; k <= d; k++) {
        double carry = 0;
        for (size_t j = 0; j < k; j++) {
            double low = (t + 1 - k)[j], high = t[j + 1], share = values[k - 1][j] / (high - low);
            values[k][j] = carry + (high - x) * share;
            carry = (x - low) * share;
        }
        values[k][k] = carry;
    }
}

/* `coefs` are the d + 1 that act on that span. Each derivative comes from their next differences.
 */
SPL_INLINE void fill_record(const double *t, size_t d, size_t order, const double *coefs,
                            size_t dim, double *record)
{
    static const double factorials[MAX_ORDER] = {1, 1, 2, 6, 24, 120};
    /* A broken line starts from its corners, so that it passes through them exactly. */
    double origin = *record++ = d <= 1 ? t[0] : t[0] + (t[1] - t[0]) / 2;
    double values[MAX_ORDER][MAX_ORDER], local[MAX_ORDER];
    fill_triangle(t, d, origin, values);
    for (size_t component = 0; component < dim; component++) {
        for (size_t j = 0; j <= d; j++)
            local[j] = coefs[j * dim + component];
#pragma GCC unroll 4
        for (size_t r = 0; r <= d; r++) {
            size_t k = d - r;
            double middle = local[k / 2], sum = 0;
            for (size_t j = 0; j <= k; j++)
                sum += values[k][j] * (local[j] - middle);
            if (r >= order)
                record[k * dim + component] = (middle + sum) / factorials[r - order];
            for (size_t j = 0; j < k; j++)
                local[j] = (double)k * (local[j + 1] - local[j]) / (t[j + 1] - (t + 1 - k)[j]);
        }
    }
}

/* From one span to the next, the coefficients move on by `step`. */
static spl_status tabulate(spl_horner *pieces, const spl_basis *basis, size_t order,
                           const double *coefs, size_t dim, size_t step, spl_error *error)
{
    size_t d = basis->degree, length = 1 + (d - order + 1) * dim;
    double *records = spl_alloc(basis->count - d, length * sizeof *records, error);
    if (!records)
        return SPL_NO_MEMORY;
    double *record = records;
    for (const double *t = basis->knots + d; t < basis->knots + basis->count; t++, coefs += step) {
        if (t[0] == t[1])
            continue;
        if (d == 3 && order == 0)
            fill_record(t, 3, 0, coefs, dim, record);
        else
            fill_record(t, d, order, coefs, dim, record);
        record += length;
    }
    *pieces = (spl_horner){records, d - order};
    return SPL_OK;
}

spl_status spl_horner_of_curve(spl_horner *pieces, const spl_spline *curve, size_t order,
                               spl_error *error)
{
    const spl_basis *basis = &curve->axes[0];
    *pieces = (spl_horner){0};
    for (size_t i = 0; i < basis->count * curve->dim; i++)
        if (!is_moderate(fabs(curve->coefs[i]), 1e120))
            return SPL_OK;
    if (!suits_power_form(basis, order))
        return SPL_OK;
    return tabulate(pieces, basis, order, curve->coefs, curve->dim, curve->dim, error);
}

spl_status spl_horner_of_basis(spl_horner *pieces, const spl_basis *basis, size_t order,
                               size_t width, spl_error *error)
{
    *pieces = (spl_horner){0};
    if (!suits_power_form(basis, order))
        return SPL_OK;
    double identity[MAX_ORDER * SPL_HORNER_MAX_WIDTH] = {0};
    for (size_t j = 0; j <= basis->degree; j++)
        identity[j * width + j] = 1;
    return tabulate(pieces, basis, order, identity, width, 0, error);
}

void spl_horner_values(const spl_horner *pieces, size_t piece, size_t dim, double x, double *values)
{
    const double *record = spl_record_of(pieces, piece, pieces->degree, dim);
    double at = x - *record++;
    for (size_t k = 0; k < dim; k++) {
        double sum = record[k];
        for (size_t p = 1; p <= pieces->degree; p++)
            sum = sum * at + record[p * dim + k];
        values[k] = sum;
    }
}
