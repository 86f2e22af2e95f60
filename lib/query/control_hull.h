/* The convex hull of a plane control polygon. */
#ifndef SPL_QUERY_CONTROL_HULL_H
#define SPL_QUERY_CONTROL_HULL_H

#include "splineutils.h"

/* The curve has one parameter, and two components; or one, for which the knot averages are the
 * abscissas. Allocates the corners, as pairs of numbers, anticlockwise from the lowest of the
 * leftmost. */
spl_status spl_control_hull(const spl_spline *curve, double **corners, size_t *count,
                            spl_error *error);

#endif
