/* Least-squares curves on few knots, placed so that the fit meets a target. */
#ifndef SPL_FIT_FREEKNOT_FREEKNOT_H
#define SPL_FIT_FREEKNOT_FREEKNOT_H

#include "fit/smooth/fit.h"

/* The points are sorted, have positive weights and lie in the space's range. With SPL_MISSED, `fit`
 * is the closest one. */
spl_status spl_lsq_place_knots(const spl_points *points, const spl_space *space,
                               const spl_lsq_spec *spec, spl_fit *fit, spl_error *error);

/* SPL_MISSED, with its message, unless the report meets the target. */
spl_status spl_lsq_check_target(const spl_report *report, bool by_rms, double target,
                                bool repeats_disagree, spl_error *error);

#endif
