/* Sample windows: a dozen small boxes of the knots, around points picked by a hash of their
 * position. Fine detail is local, so direct fits in these tell what a fit to all the points would.
 */
#ifndef SPL_FIT_SCATTERED_WINDOWS_H
#define SPL_FIT_SCATTERED_WINDOWS_H

#include "fit/scattered/knots.h"
#include "fit/scattered/smoothing.h"

enum { SPL_WINDOWS = 12, SPL_WINDOW_CELLS = 16 };

/* For points in two parameters. */
typedef struct {
    const spl_scatter *points;
    const spl_survey *survey; /* of the points, or NULL */
    const double *aspect;     /* or NULL */
    size_t count;
    double centres[SPL_WINDOWS][2];
} spl_windows;

spl_windows spl_windows_pick(const spl_scatter *points, const spl_survey *survey,
                             const double *aspect);

/* The points in the windows of some bases, SPL_WINDOW_CELLS along each axis. */
typedef struct spl_window_set spl_window_set;

spl_status spl_window_set_new(const spl_windows *windows, const spl_basis axes[2],
                              spl_window_set **set, spl_error *error);
void spl_window_set_free(spl_window_set *set);

/* Whether REML finds the windows clearly worse with only that share of their cells. */
spl_status spl_window_set_resolves(spl_window_set *set, double share, bool *more, spl_error *error);

/* One lambda for them all, by the rule, and with its logarithm at least `least`. The fit receives
 * the criterion and follows_noise. SPL_UNDETERMINED if no window can be fitted. */
spl_status spl_window_set_choose(spl_window_set *set, spl_fit_mode rule, double least,
                                 double *log_lambda, spl_fit *fit, spl_error *error);

#endif
