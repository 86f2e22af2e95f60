#include "query/roots/poly.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "linalg/scalar_roots.h"

void spl_binomials(size_t degree, double *binomials)
{
    binomials[0] = 1;
    for (size_t n = 1; n <= degree; n++) {
        binomials[n] = 1;
        for (size_t k = n - 1; k > 0; k--)
            binomials[k] += binomials[k - 1];
    }
}

void spl_poly_add_product(spl_poly *sum, double factor, const spl_poly *a, const spl_poly *b)
{
    if (a->count == 0 || b->count == 0)
        return;
    if (sum->count == 0) {
        sum->count = a->count + b->count - 1;
        memset(sum->coefs, 0, sum->count * sizeof(double));
        memset(sum->errors, 0, sum->count * sizeof(double));
    }
    double of_a[SPL_POLY_ROOM], of_b[SPL_POLY_ROOM], of_sum[SPL_POLY_ROOM];
    spl_binomials(a->count - 1, of_a);
    spl_binomials(b->count - 1, of_b);
    spl_binomials(a->count + b->count - 2, of_sum);
    for (size_t i = 0; i < a->count; i++) {
        for (size_t j = 0; j < b->count; j++) {
            double share = factor * of_a[i] * of_b[j] / of_sum[i + j];
            double x = a->coefs[i], y = b->coefs[j];
            sum->coefs[i + j] += share * x * y;
            sum->errors[i + j] +=
                fabs(share) * (fabs(x) * b->errors[j] + a->errors[i] * (fabs(y) + b->errors[j]));
        }
    }
}

void spl_poly_add_wronskian(spl_poly *sum, const spl_poly *a, const spl_poly *a_slope,
                            const spl_poly *b, const spl_poly *b_slope)
{
    spl_poly_add_product(sum, 1, a, b_slope);
    spl_poly_add_product(sum, -1, a_slope, b);
}

void spl_poly_differentiate(const spl_poly *poly, spl_poly *slope)
{
    size_t degree = poly->count > 0 ? poly->count - 1 : 0;
    for (size_t i = 0; i < degree; i++) {
        slope->coefs[i] = (double)degree * (poly->coefs[i + 1] - poly->coefs[i]);
        slope->errors[i] = (double)degree * (poly->errors[i + 1] + poly->errors[i]);
    }
    slope->count = degree;
}

static double value_of(const double *coefs, size_t count, double u)
{
    if (count > 0 && (u == 0 || u == 1))
        return coefs[u == 0 ? 0 : count - 1];
    return spl_bernstein_value(coefs, count, u, NULL);
}

double spl_poly_value(const spl_poly *poly, double u)
{
    return value_of(poly->coefs, poly->count, u);
}

int spl_poly_sign(const spl_poly *poly, double u)
{
    double value = spl_poly_value(poly, u), bound = value_of(poly->errors, poly->count, u);
    return (value > bound) - (value < -bound);
}

bool spl_poly_is_null(const spl_poly *poly)
{
    for (size_t i = 0; i < poly->count; i++)
        if (fabs(poly->coefs[i]) > poly->errors[i])
            return false;
    return true;
}

size_t spl_sign_changes(const double *values, size_t count, size_t stride)
{
    size_t changes = 0;
    int last = 0;
    for (size_t i = 0; i < count; i++) {
        int sign = (values[i * stride] > 0) - (values[i * stride] < 0);
        changes += sign * last < 0;
        last = sign != 0 ? sign : last;
    }
    return changes;
}

static double value_and_slope(const void *context, double u, double *slope)
{
    const spl_poly *poly = context;
    return spl_bernstein_value(poly->coefs, poly->count, u, slope);
}

double spl_poly_crossing(const spl_poly *poly, spl_range bracket)
{
    double at_low = spl_poly_value(poly, bracket.low), at_high = spl_poly_value(poly, bracket.high);
    double u = bracket.low + (bracket.high - bracket.low) * (at_low / (at_low - at_high));
    return spl_newton_root(value_and_slope, poly, bracket, at_low < 0, u, 4 * DBL_EPSILON);
}
