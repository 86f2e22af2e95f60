/* Spreading knots so that every interval has the same error. On smooth data an interval's error
 * goes as a known power of its length, which tells how many intervals it is worth. */
#include <string.h>

#include "core/array.h"
#include "core/memory.h"
#include "fit/lsq/place.h"

/* Returns the total. */
static double weigh_intervals(const spl_placement *placement, double *worth)
{
    const spl_points *points = placement->points;
    const spl_basis *basis = &placement->fit.spline.axes[0];
    size_t intervals = basis->count - basis->degree, row = 0;
    bool by_rms = placement->spec.mode == SPL_LSQ_RMS;
    double total = 0, power = 2 * (double)(basis->degree + 1) + by_rms;
    for (size_t i = 0; i < intervals; i++) {
        double sum = 0, end = i + 1 < intervals ? basis->knots[basis->degree + i + 1] : INFINITY;
        for (; row < points->count && points->x[row] < end; row++) {
            double share = placement->errors[row] / placement->fit.report.max_error;
            sum = by_rms ? sum + share * share * (points->w ? points->w[row] : 1)
                         : fmax(sum, share * share);
        }
        worth[i] = pow(sum, 1 / power);
        total += worth[i];
    }
    return total;
}

spl_status spl_placement_spread(spl_placement *placement, size_t count, spl_error *error)
{
    const spl_basis *basis = &placement->fit.spline.axes[0];
    const double *t = basis->knots + basis->degree;
    size_t last = spl_placement_size(placement), interval = 0, next = 0;
    double *worth = placement->knots, passed = 0, total = weigh_intervals(placement, worth);
    if (!(total > 0))
        return SPL_OK;

    memset(placement->chosen, false, placement->count);
    for (size_t i = 0; i < count; i++) {
        double goal = total * (double)(i + 1) / (double)(count + 1);
        for (; interval < last && passed + worth[interval] < goal; interval++)
            passed += worth[interval];
        double x = t[interval] +
                   (t[interval + 1] - t[interval]) * fmin((goal - passed) / worth[interval], 1);
        const double *candidates = placement->candidates;
        size_t nearest = spl_count_below(candidates, placement->count - 1, x);
        nearest -= nearest > 0 && x - candidates[nearest - 1] < candidates[nearest] - x;
        next = spl_min(spl_max(nearest, next), placement->count - (count - i));
        placement->chosen[next++] = true;
    }
    return spl_placement_refit(placement, error);
}
