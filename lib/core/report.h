/* What a fit says of itself: the `fit` member of spline-json(5). */
#ifndef SPL_CORE_REPORT_H
#define SPL_CORE_REPORT_H

#include <math.h>
#include <stddef.h>

/* There is no report if `points` is 0. A figure that does not apply is NaN. */
typedef struct {
    size_t points;
    double rss, rms, max_error, lambda, df, gcv;
    double *covariance; /* NULL, or `band` entries for each control point; owned */
    size_t band;
} spl_report;

static inline spl_report spl_report_new(size_t points)
{
    return (spl_report){points, NAN, NAN, NAN, NAN, NAN, NAN, NULL, 0};
}

#endif
