/* Sums and products of splines, which may be rational and have any degrees and knots.
 *
 * The two have the same parameters and the same domain. They have equally many components, or one
 * has a single one, which then goes with each of the other's. An axis of the result is periodic if
 * it is in both, and else clamped. */
#ifndef SPL_EDIT_ARITHMETIC_H
#define SPL_EDIT_ARITHMETIC_H

#include "splineutils.h"

/* a + factor * b, of the higher degree. With unlike weights the degrees add up. */
spl_status spl_add(const spl_spline *a, double factor, const spl_spline *b, spl_spline *out,
                   spl_error *error);

/* The product, component by component. The degrees add up. */
spl_status spl_multiply(const spl_spline *a, const spl_spline *b, spl_spline *out,
                        spl_error *error);

/* The kernel of that, for polynomial splines that are known to suit each other. */
spl_status spl_polynomial_product(const spl_spline *a, const spl_spline *b, spl_spline *out,
                                  spl_error *error);

#endif
