/* What kind of stationary point a place is, where the Hessian cannot tell: it is singular, or
 * differs between the patches that meet there. */
#ifndef SPL_QUERY_TERRAIN_RING_H
#define SPL_QUERY_TERRAIN_RING_H

#include "splineutils.h"

typedef struct {
    const spl_spline *surface;
    spl_evaluator *const *evaluators; /* of the two partial derivatives, and the height */
    double centre[2];
    double units[2];    /* the size of the patches there */
    double error_bound; /* of the centre, in those units */
    spl_range heights;  /* of the coefficients there */
} spl_ring;

/* Returns false unless the place is stationary from every side, and isolated. */
bool spl_ring_classify(const spl_ring *ring, spl_stationary_kind *kind);

#endif
