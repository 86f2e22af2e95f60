/* The tridiagonal rows of cubic interpolation at the knots, where most of its time goes. */
#ifndef SPL_FIT_INTERP_CUBIC_H
#define SPL_FIT_INTERP_CUBIC_H

#include "splineutils.h"

enum { SPL_CUBIC_WINDOW = 16000 };

/* Rows after one that has been eliminated. Row i is the value y[i] at the simple knot
 * knots[i + 2]. Eliminated, it says that its coefficient, plus above[i] times the next, is
 * sides[i]. Values and sides have `dim` numbers each; `above` has room for a window of rows. */
typedef struct {
    size_t count, dim;
    const double *knots, *y;
    double *above, *sides;
} spl_cubic_rows;

/* Fills in `above` and `sides` from row `first` on, given those of the row before. */
void spl_cubic_sweep(const spl_cubic_rows *rows, size_t first);

/* Eliminates the rows, given the entries of `above` and `sides` just before them. All but the last
 * window are solved on the way and dropped from `rows`. */
spl_status spl_cubic_eliminate(spl_cubic_rows *rows, spl_error *error);

/* Turns the sides into the coefficients, given the coefficient just after them. */
void spl_cubic_substitute(const spl_cubic_rows *rows);

/* Sets the coefficients of a periodic cubic with simple knots, more than a window of them, from its
 * values y at the knots of one period. */
spl_status spl_cubic_solve_period(const double *y, spl_spline *curve, spl_error *error);

#endif
