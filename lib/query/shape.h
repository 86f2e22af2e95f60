/* What a spline does on its whole domain, up to rounding. A curve has one parameter and is not
 * short. */
#ifndef SPL_QUERY_SHAPE_H
#define SPL_QUERY_SHAPE_H

#include "splineutils.h"

/* The ways in which something moves. The third is the union of the first two. */
typedef enum { SPL_STEADY, SPL_RISES, SPL_FALLS, SPL_RISES_AND_FALLS } spl_trend;

/* Of the value of a component, jumps included. */
spl_trend spl_value_trend(const spl_spline *curve, size_t component);

/* Of its slope, corners included. A jump of the value makes the slope rise and fall. */
spl_trend spl_slope_trend(const spl_spline *curve, size_t component);

/* The sign changes of a component's coefficients; around the cycle, if it is periodic. */
size_t spl_coefficient_sign_changes(const spl_spline *curve, size_t component);

/* The degree less the highest multiplicity of a knot inside the domain or at a periodic seam; or
 * infinity if there is none. The basis may be short. */
double spl_continuity(const spl_basis *basis);

/* Fails with SPL_LIMIT if two weights of one piece, side by side, are so far apart that the spline
 * moves a long way between two doubles. Searches may then overlook a part of it. Any spline will
 * do. */
spl_status spl_check_weight_ratios(const spl_spline *spline, spl_error *error);

#endif
