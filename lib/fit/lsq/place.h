/* What the parts of knot placement share. Knots are added until the target is met, and then
 * spread, moved and dropped while it stays met.
 *
 * Knots are chosen among those of the interpolating spline. Every fit is then determined, and with
 * all of them it is as close as a fit can be. */
#ifndef SPL_FIT_LSQ_PLACE_H
#define SPL_FIT_LSQ_PLACE_H

#include "fit/lsq/lsq.h"

typedef struct {
    const spl_points *points;
    spl_points aims; /* the points, or the same with other values for the fit to aim at */
    spl_space space;
    spl_lsq_spec spec;
    double limit; /* the target, or the rounding errors if those are larger */
    size_t effort;

    bool at_points; /* where the candidates are; else between the points */
    size_t count;
    double *candidates;
    bool *chosen;

    spl_lsq_fit fit;
    double *errors; /* its distance from each point */
    double *knots;  /* room for `count` */
} spl_placement;

/* Replaces the fit by that on the chosen knots. After a failure the old one stays. */
spl_status spl_placement_refit(spl_placement *placement, spl_error *error);

bool spl_placement_is_met(const spl_placement *placement);

/* Adds knots to the fit until it meets the target or has `most` of them. */
spl_status spl_placement_grow(spl_placement *placement, size_t most, spl_error *error);

/* Replaces the fit by one on `count` knots, no more than it has, that share its errors evenly. */
spl_status spl_placement_spread(spl_placement *placement, size_t count, spl_error *error);

/* Replaces a fit that meets the target by one with fewer knots, if it finds any. */
spl_status spl_placement_thin(spl_placement *placement, spl_error *error);

static inline size_t spl_placement_size(const spl_placement *placement)
{
    const spl_basis *basis = &placement->fit.spline.axes[0];
    return basis->count - basis->degree - 1;
}

#endif
