/* What medians tell of sorted points with positive weights, whatever a few outliers do. */
#ifndef SPL_FIT_LSQ_MEDIANS_H
#define SPL_FIT_LSQ_MEDIANS_H

#include <math.h>

#include "splineutils.h"

static inline double spl_root_weight(const spl_points *points, size_t row)
{
    return points->w ? sqrt(points->w[row]) : 1;
}

/* Of an even count, the upper of the middle two. Reorders the values. */
double spl_median(double *values, size_t count);

/* Writes `dim` running medians for each point. */
void spl_running_medians(const spl_points *points, double *medians);

/* Writes, for each point, how large a residual of weight 1 the bends of the data near it could
 * explain. `spare` has room for `dim` numbers. */
void spl_local_roughness(const spl_points *points, const double *medians, double *spare,
                         double *roughness);

#endif
