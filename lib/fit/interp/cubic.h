/* The tridiagonal rows of cubic interpolation at the knots, where most of its time goes. */
#ifndef SPL_FIT_INTERP_CUBIC_H
#define SPL_FIT_INTERP_CUBIC_H

#include <stddef.h>

/* An even `count` of rows, after one that has been eliminated. Row i is the value y[i] at the
 * simple knot knots[i + 2]. Eliminated, it says that its coefficient, plus above[i] times the next,
 * is sides[i]. Values and sides have `dim` numbers each. */
typedef struct {
    size_t count, dim;
    const double *knots, *y;
    double *above, *sides;
} spl_cubic_rows;

/* Fills in `above` and `sides`, given the entries just before them. */
void spl_cubic_eliminate(const spl_cubic_rows *rows);

/* Turns the sides into the coefficients, given the coefficient just after them. */
void spl_cubic_substitute(const spl_cubic_rows *rows);

#endif
