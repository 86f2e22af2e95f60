/* Polynomials on [0, 1] in Bernstein form, with running error bounds (Higham, Accuracy and
 * Stability of Numerical Algorithms, section 3.3). */
#ifndef SPL_QUERY_ROOTS_POLY_H
#define SPL_QUERY_ROOTS_POLY_H

#include "splineutils.h"

/* Room for a product of three pieces. */
enum { SPL_POLY_ROOM = 3 * SPL_MAX_DEGREE + 1 };

/* `count` is the degree + 1, or 0 for the polynomial that vanishes. Each coefficient may be
 * off by its entry in `errors`. */
typedef struct {
    size_t count;
    double coefs[SPL_POLY_ROOM];
    double errors[SPL_POLY_ROOM];
} spl_poly;

/* De Casteljau's algorithm on bare coefficients. `slope` may be NULL. */
static inline double spl_bernstein_value(const double *coefs, size_t count, double u, double *slope)
{
    if (count < 2) {
        if (slope)
            *slope = 0;
        return count > 0 ? coefs[0] : 0;
    }
    double row[SPL_POLY_ROOM], v = 1 - u;
    for (size_t left = count - 1; left > 1; left--) {
        for (size_t i = 0; i < left; i++)
            row[i] = v * coefs[i] + u * coefs[i + 1];
        coefs = row;
    }
    if (slope)
        *slope = (double)(count - 1) * (coefs[1] - coefs[0]);
    return v * coefs[0] + u * coefs[1];
}

/* Writes the degree + 1 binomial coefficients. */
void spl_binomials(size_t degree, double *binomials);

/* Adds factor * a * b to `sum`, which vanishes or has the degree of that product. */
void spl_poly_add_product(spl_poly *sum, double factor, const spl_poly *a, const spl_poly *b);

/* Adds a b' - a' b, given the two derivatives. */
void spl_poly_add_wronskian(spl_poly *sum, const spl_poly *a, const spl_poly *a_slope,
                            const spl_poly *b, const spl_poly *b_slope);

/* `slope` may be `poly`. */
void spl_poly_differentiate(const spl_poly *poly, spl_poly *slope);

double spl_poly_value(const spl_poly *poly, double u);

/* 1 or -1; or 0 if the value at u is within its error bound. */
int spl_poly_sign(const spl_poly *poly, double u);

/* Whether every coefficient is within its error bound. */
bool spl_poly_is_null(const spl_poly *poly);

/* The sign changes among `count` numbers that lie `stride` apart, zeros left out. */
size_t spl_sign_changes(const double *values, size_t count, size_t stride);

/* The one root in a bracket at whose ends the values have opposite signs. */
double spl_poly_crossing(const spl_poly *poly, spl_range bracket);

#endif
