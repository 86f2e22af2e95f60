/* Derivatives and antiderivatives as splines. Both refuse a rational spline, unless `order` is 0.
 */
#ifndef SPL_EDIT_CALCULUS_H
#define SPL_EDIT_CALCULUS_H

#include "splineutils.h"

/* The derivative of each piece, on the same domain: a jump leaves no trace. The degree falls by
 * `order`, and past the degree the result is 0, of degree 0. A short axis is clamped first. */
spl_status spl_derivative(const spl_spline *spline, size_t axis, size_t order, spl_spline *out,
                          spl_error *error);

/* Integrates `order` times from the left end of the domain. A periodic axis stays so as long as
 * the integral over a period is 0 up to rounding; any other comes out clamped. */
spl_status spl_antiderivative(const spl_spline *spline, size_t axis, size_t order, spl_spline *out,
                              spl_error *error);

#endif
