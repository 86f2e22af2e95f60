#include "eval/power.h"

#include <math.h>
#include <stdlib.h>

#include "core/basis.h"
#include "core/memory.h"

enum { MAX_ORDER = SPL_PIECES_MAX_DEGREE + 1 };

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
    return basis->degree <= SPL_PIECES_MAX_DEGREE && order <= basis->degree;
}

/* Replaces the d + 1 coefficients of a span by the derivatives 0 to d at the point where
 * `values[k]` are the B-splines of degree k. */
static void differentiate(const double *t, size_t d, double values[][MAX_ORDER], double *coefs)
{
    double derivatives[MAX_ORDER];
    for (size_t r = 0; r <= d; r++) {
        size_t k = d - r;
        double middle = coefs[k / 2], sum = 0;
        for (size_t j = 0; j <= k; j++)
            sum += values[k][j] * (coefs[j] - middle);
        derivatives[r] = middle + sum;
        for (size_t j = 0; j < k; j++)
            coefs[j] = (double)k * (coefs[j + 1] - coefs[j]) / (t[j + 1] - *(t + j + 1 - k));
    }
    for (size_t r = 0; r <= d; r++)
        coefs[r] = derivatives[r];
}

/* `coefs` are the degree + 1 that act on the span. */
static void fill_record(spl_basis basis, size_t span, size_t order, const double *coefs, size_t dim,
                        double *record)
{
    static const double factorials[MAX_ORDER] = {1, 1, 2, 6, 24, 120};
    size_t d = basis.degree;
    const double *t = basis.knots + span;
    /* A broken line starts from its corners, so that it passes through them exactly. */
    double origin = *record++ = d <= 1 ? t[0] : t[0] + (t[1] - t[0]) / 2;

    double values[MAX_ORDER][MAX_ORDER] = {0};
    for (basis.degree = 0; basis.degree <= d; basis.degree++)
        spl_basis_values(&basis, span, origin, 0, values[basis.degree]);
    for (size_t k = 0; k < dim; k++) {
        double local[MAX_ORDER] = {0};
        for (size_t j = 0; j <= d; j++)
            local[j] = coefs[j * dim + k];
        differentiate(t, d, values, local);
        for (size_t r = order; r <= d; r++)
            record[(d - r) * dim + k] = local[r] / factorials[r - order];
    }
}

/* From one span to the next, the coefficients move on by `step`. */
static spl_status tabulate(spl_pieces *pieces, const spl_basis *basis, size_t order,
                           const double *coefs, size_t dim, size_t step, spl_error *error)
{
    size_t d = basis->degree, length = 1 + (d - order + 1) * dim;
    double *records = spl_alloc(basis->count - d, length * sizeof *records, error);
    if (!records)
        return SPL_NO_MEMORY;
    for (size_t i = 0, piece = 0; d + i < basis->count; i++)
        if (basis->knots[d + i] < basis->knots[d + i + 1])
            fill_record(*basis, d + i, order, coefs + i * step, dim, records + piece++ * length);
    *pieces = (spl_pieces){records, d - order};
    return SPL_OK;
}

spl_status spl_pieces_init(spl_pieces *pieces, const spl_spline *curve, size_t order,
                           spl_error *error)
{
    const spl_basis *basis = &curve->axes[0];
    *pieces = (spl_pieces){0};
    for (size_t i = 0; i < basis->count * curve->dim; i++)
        if (!is_moderate(fabs(curve->coefs[i]), 1e120))
            return SPL_OK;
    if (!suits_power_form(basis, order))
        return SPL_OK;
    return tabulate(pieces, basis, order, curve->coefs, curve->dim, curve->dim, error);
}

spl_status spl_pieces_of_basis(spl_pieces *pieces, const spl_basis *basis, size_t order,
                               size_t width, spl_error *error)
{
    *pieces = (spl_pieces){0};
    if (!suits_power_form(basis, order))
        return SPL_OK;
    double identity[MAX_ORDER * SPL_PIECES_MAX_WIDTH] = {0};
    for (size_t j = 0; j <= basis->degree; j++)
        identity[j * width + j] = 1;
    return tabulate(pieces, basis, order, identity, width, 0, error);
}
