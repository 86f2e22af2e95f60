/* Curves to and from power form, for other programs. That of a piece is, for each component, the
 * coefficients of rising powers of x - left. */
#ifndef SPL_EDIT_POWER_H
#define SPL_EDIT_POWER_H

#include "splineutils.h"

/* Writes the dim * (degree + 1) coefficients of a span of a polynomial curve that is not short.
 * Raises *growth, if need be, to the factor by which the terms exceed the values. Fails if a
 * coefficient is past the range of a double. */
spl_status spl_power_piece(const spl_spline *curve, size_t span, double *powers, double *growth,
                           spl_error *error);

/* `count` rows of such coefficients, and as many pairs of a left and a right end. */
typedef struct {
    size_t count, degree, dim;
    const double *ends;
    const double *powers;
} spl_power_form;

/* Whether each piece starts where the one before ends, to about half the digits of a double. */
bool spl_power_is_continuous(const spl_power_form *form);

/* The curve of these pieces, which must follow each other without a gap. Knots occur as seldom as
 * they can without a change beyond rounding. */
spl_status spl_from_power(const spl_power_form *form, spl_spline *out, spl_error *error);

#endif
