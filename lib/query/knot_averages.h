/* How a spline's coefficients relate to its values at the knot averages. Axes may be short. */
#ifndef SPL_QUERY_KNOT_AVERAGES_H
#define SPL_QUERY_KNOT_AVERAGES_H

#include "splineutils.h"

/* The largest distance between a control point and the value at its knot averages. Those outside
 * the domain are left out; if all are, the result is NaN. */
spl_status spl_polygon_distance(const spl_spline *spline, double *distance, spl_error *error);

/* The maximum norm of the inverse of the collocation matrix at the knot averages, in linear time.
 * A rational spline must have one parameter. */
spl_status spl_condition(const spl_spline *spline, double *condition, spl_error *error);

#endif
