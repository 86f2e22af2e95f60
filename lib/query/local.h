/* One piece of a curve, and its derivatives, as polynomials in a parameter that runs from 0 to 1.
 *
 * Each result is the quantity named times some positive function, which clears the denominator of
 * a rational curve and keeps the numbers near 1 whatever the units. The slack is what an error of
 * evaluation in each coefficient of the spline would cause. */
#ifndef SPL_QUERY_LOCAL_H
#define SPL_QUERY_LOCAL_H

#include <float.h>

#include "core/basis.h"
#include "query/poly.h"

/* One component of a curve that is not short. */
typedef struct {
    const spl_spline *curve;
    size_t index;
    double floor; /* each piece has the slack of coefficients at least this large */
} spl_component;

/* The error of evaluation, relative to the largest coefficient that acts on a piece. */
static inline double spl_evaluation_error(size_t degree)
{
    return 8 * (double)(degree + 1) * DBL_EPSILON;
}

/* A power of two that brings a magnitude near 1. */
double spl_unit_scale(double magnitude);

/* The place a share u of the way through a span; the ends are exact. */
static inline double spl_span_point(const spl_basis *basis, size_t span, double u)
{
    const double *t = basis->knots + span;
    return u <= 0.5 ? t[0] + u * (t[1] - t[0]) : t[1] - (1 - u) * (t[1] - t[0]);
}

/* A periodic seam goes by the start of the domain. */
static inline double spl_unseamed(const spl_basis *basis, double x)
{
    return basis->periodic ? spl_wrap(spl_basis_domain(basis), x, SPL_FROM_RIGHT) : x;
}

/* The value less `level`. Returns whether the whole piece lies at the level. */
bool spl_local_excess(spl_component of, size_t span, double level, spl_poly *excess);

/* Derivative 1 or 2. */
void spl_local_derivative(spl_component of, size_t span, size_t order, spl_poly *derivative);

/* The signed curvature of a plane curve. */
void spl_local_curvature(const spl_spline *curve, size_t span, spl_poly *curvature);

/* A number in the spline's own units, in which a slope may be past the range of a double. */
typedef struct {
    long double least, most;
} spl_estimate;

/* Derivative 0 or 1 at the two ends of a piece. */
void spl_local_ends(spl_component of, size_t span, size_t order, spl_estimate ends[2]);

/* The sign of the jump in value from one piece to the next; 0 if it is within rounding. */
int spl_local_jump(spl_component of, size_t span, size_t next);

#endif
