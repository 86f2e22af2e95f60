/* The blossom of a polynomial piece of a curve, straight from its coefficients. */
#ifndef SPL_CORE_BLOSSOM_H
#define SPL_CORE_BLOSSOM_H

#include "splineutils.h"

/* Writes the point that lies to a and b as x does to `low` and `high`. It is exactly a at low, b at
 * high, and a if a equals b. `out` may be a or b. */
void spl_blend(const double *a, const double *b, size_t dim, double low, double high, double x,
               double *out);

/* `knots` are the 2 * degree around a span, and `points` the degree + 1 coefficients of `dim`
 * numbers that act on it. Overwrites these, leaving the blossom at `degree` arguments in the first.
 * With equal arguments this is de Boor's algorithm, and with the knots of a finer basis the second
 * Oslo algorithm. */
void spl_blossom_in_place(const double *knots, size_t degree, const double *arguments,
                          double *points, size_t dim);

#endif
