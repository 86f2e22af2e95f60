/* Noise whose size varies along x. The logarithm of its variance is a smoothing spline in the rank
 * of x, fitted to the squared residuals as a gamma model (Aitkin 1987), with each residual's
 * leverage allowed for (Ruppert, Wand, Holst and Hoessjer 1997). */
#ifndef SPL_FIT_NOISE_VARYING_H
#define SPL_FIT_NOISE_VARYING_H

#include "fit/smooth/fit.h"

/* The points are sorted, and have the weights that the fit was made with. `precisions` holds the
 * factors in those weights that are due to the noise, and receives new ones, with a geometric
 * mean of 1. The fit has its covariance, and `gain` is how much likelier the change makes its
 * residuals. */
spl_status spl_estimate_precisions(const spl_points *points, const spl_fit *fit, double *precisions,
                                   double *gain, spl_error *error);

#endif
