/* Parameters for points that come without any. The step from a point to the next is their distance
 * to the power `exponent`: 1 for chord length, 1/2 for centripetal, 0 for uniform. */
#ifndef SPL_FIT_PARAM_H
#define SPL_FIT_PARAM_H

#include "splineutils.h"

typedef struct {
    double exponent;
    bool closed;    /* end on the first point, which is added or replaces its rounded copy */
    bool normalize; /* end at 1 */
} spl_param_spec;

/* Points with strictly rising parameters from 0. */
typedef struct {
    size_t count;
    double *rows;         /* the parameter, then the coordinates; release with free() */
    size_t dropped;       /* the points left out because they would not raise the parameter */
    size_t first_dropped; /* the index of the first of them */
} spl_path;

/* Takes count >= 1 points of `dim` coordinates. */
spl_status spl_param_curve(const double *points, size_t count, size_t dim,
                           const spl_param_spec *spec, spl_path *path, spl_error *error);

/* For a net of sizes[0] x sizes[1] points, at least 2 x 2 and last index fastest, writes the
 * sizes[axis] parameters along one axis. They rise strictly from 0 to 1, and are the mean of those
 * of the net's lines in that direction, but for lines that collapse to a point. */
spl_status spl_param_net(const double *points, const size_t sizes[2], size_t dim, size_t axis,
                         double exponent, double *parameters, spl_error *error);

#endif
