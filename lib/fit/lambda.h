/* The choice of the smoothing parameter, for any penalised fit. */
#ifndef SPL_FIT_LAMBDA_H
#define SPL_FIT_LAMBDA_H

#include "splineutils.h"

enum { SPL_MAX_TRIALS = 8 };

/* The fit at one value of the natural logarithm of lambda. */
typedef struct {
    double log_lambda, rss, df;
} spl_trial;

/* Fills in `rss`, in any fixed unit, and `df` of up to SPL_MAX_TRIALS trials. */
typedef spl_status spl_trial_runner(void *context, spl_trial *trials, size_t count,
                                    spl_error *error);

/* The result follows a change of units if the bounds do. */
typedef struct {
    spl_trial_runner *run;
    void *context;
    size_t batch;     /* how many trials are best run at once: from 1 to SPL_MAX_TRIALS */
    spl_range bounds; /* of log lambda; a stretch over which the fit stays the same costs little */
    size_t points;    /* the rows of positive weight */
} spl_lambda_search;

/* points * rss / (points - df)^2, or infinity if next to no freedom is left. */
double spl_gcv(size_t points, double rss, double df);

/* The global minimum of that score. If the upper bound does as well, it is chosen. */
spl_status spl_search_gcv(const spl_lambda_search *search, spl_trial *best, spl_error *error);

/* The trial with these degrees of freedom. SPL_BAD_DATA gives the range that can be had. */
spl_status spl_search_df(const spl_lambda_search *search, double df, spl_trial *found,
                         spl_error *error);

#endif
