/* A lambda that varies along x. Its logarithm is piecewise linear, as in the spatially adaptive
 * penalty of Ruppert and Carroll (2000), but in the rank of x, and chosen by REML and not GCV. */
#ifndef SPL_FIT_NOISE_ADAPTIVE_H
#define SPL_FIT_NOISE_ADAPTIVE_H

#include "fit/smooth/fit.h"

enum { SPL_PROFILE_PIECES = 24 };

/* log lambda at even steps of the rank, up to a constant. */
typedef struct {
    size_t pieces;
    double nodes[SPL_PROFILE_PIECES + 1];
} spl_profile;

/* The likeliest profile for the summary of sorted points. `gain` is the fall in REML's score. */
spl_status spl_profile_estimate(const spl_points *points, const spl_summary *summary,
                                const spl_lsq_spec *spec, spl_profile *profile, double *gain,
                                spl_error *error);

/* Writes the log_stiffness of a spec, with a mean of 0, for any basis on the same points. */
spl_status spl_profile_stiffness(const spl_profile *profile, const spl_points *points,
                                 const spl_basis *basis, size_t order, double *log_stiffness,
                                 spl_error *error);

#endif
