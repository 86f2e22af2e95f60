/* The test that each step of knot removal must pass. See bound.h for rational curves. */
#ifndef SPL_EDIT_REMOVE_ALLOWANCE_H
#define SPL_EDIT_REMOVE_ALLOWANCE_H

#include "splineutils.h"

/* What the curve may change by. Its components come in points of `point` numbers, which are
 * homogeneous if `rational`. */
typedef struct {
    double tolerance; /* 0 for rounding */
    size_t point;
    bool rational;
    /* The rest is set by spl_allowance_prepare. */
    const spl_spline *curve;
    double *largest; /* the greatest magnitude of each of a point's numbers */
    double *reaches; /* of each point, if `rational` with a tolerance */
} spl_allowance;

spl_status spl_allowance_prepare(spl_allowance *allowance, const spl_spline *curve,
                                 spl_error *error);
void spl_allowance_free(spl_allowance *allowance);

/* The share of the allowance that is used if the curve's coefficient `row` falls by `change`, where
 * a point's numbers have the magnitudes `scales`. It is infinite if that cannot be told. */
double spl_allowance_used(const spl_allowance *allowance, size_t row, const double *change,
                          const double *scales);

#endif
