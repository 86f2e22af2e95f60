/* A stretch of a curve as it would be without its marked knots, and its fit to the original.
 *
 * Each row of the knot insertion matrix, from the stretch's knots to the original's, is an equation
 * between coefficients, and its residual is a coefficient of the difference. */
#ifndef SPL_EDIT_REMOVE_STRETCH_H
#define SPL_EDIT_REMOVE_STRETCH_H

#include "edit/remove/reducer.h"

/* Where an equation applies. */
typedef struct {
    uint32_t node;  /* of the original's B-spline */
    uint32_t first; /* the entry of the first of its degree + 1 shares */
} spl_equation;

/* Entry i is a knot and the B-spline that starts there. The B-splines from `degree` on, `count` of
 * them, are fitted; the `degree` before them and the 2 * degree + 1 after them stay as they are. In
 * a ring, which is the whole of a periodic curve, those are copies of the fitted ones instead. */
typedef struct {
    const spl_reducer *reducer;
    size_t degree, dim, count;
    bool ring;
    spl_place *places;
    double *knots, *coefs;
    size_t rows;
    spl_equation *equations;
    double *shares;  /* degree + 1 for each equation */
    double *scratch; /* spl_stretch_scratch numbers */
} spl_stretch;

static inline size_t spl_stretch_length(const spl_stretch *stretch)
{
    return stretch->count + 3 * stretch->degree + 1;
}

size_t spl_stretch_scratch(const spl_stretch *stretch);

/* Fills in the knots, coefficients and equations, given the places. */
void spl_stretch_load(const spl_stretch *stretch);

/* Fits the coefficients, starting from any finite guess, and tells whether the result is allowed.
 */
bool spl_stretch_fit(const spl_stretch *stretch);

#endif
