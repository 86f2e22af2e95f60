/* Changes of the parameter and maps of the values. All of these serve rational splines. */
#ifndef SPL_EDIT_TRANSFORM_H
#define SPL_EDIT_TRANSFORM_H

#include "splineutils.h"

/* Runs through one axis backwards, on the same domain. */
spl_status spl_reverse(const spl_spline *spline, size_t axis, spl_spline *out, spl_error *error);

/* Shifts and stretches the parameter of one axis to a rising range. */
spl_status spl_with_domain(const spl_spline *spline, size_t axis, spl_range domain, spl_spline *out,
                           spl_error *error);

/* Maps each value y to A y + b. `matrix` holds the `rows` rows of [A | b], of dim + 1 numbers. */
spl_status spl_affine(const spl_spline *spline, const double *matrix, size_t rows, spl_spline *out,
                      spl_error *error);

typedef enum { SPL_SCALE, SPL_TRANSLATE } spl_adjustment;

/* Multiplies by, or adds, one number for each component; or if `count` is 1 the same for all. */
spl_status spl_adjust(const spl_spline *spline, spl_adjustment kind, const double *numbers,
                      size_t count, spl_spline *out, spl_error *error);

/* Puts the parameters in front of the values. The result is not periodic. Degree 0 becomes 1, and
 * each degree of a rational spline rises by 1. */
spl_status spl_graph(const spl_spline *spline, spl_spline *out, spl_error *error);

#endif
