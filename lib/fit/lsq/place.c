#include "fit/lsq/place.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "core/array.h"
#include "core/basis.h"
#include "core/memory.h"

static double weight_of(const spl_points *points, size_t row)
{
    return points->w ? points->w[row] : 1;
}

static spl_status measure(spl_placement *placement, spl_error *error)
{
    const spl_points *points = placement->points;
    double *errors = placement->errors, largest = 0;
    spl_status status =
        spl_eval(&placement->fit.spline, NULL, points->x, points->count, errors, error);
    long double rss = 0, weight = 0;
    for (size_t i = 0, dim = points->dim; i < points->count && status == SPL_OK; i++) {
        errors[i] = spl_distance(points->y + i * dim, errors + i * dim, dim);
        largest = errors[i] > largest ? errors[i] : largest;
        rss += (long double)errors[i] * errors[i] * weight_of(points, i);
        weight += weight_of(points, i);
    }
    spl_lsq_report_misfit(&placement->fit.report, rss, weight);
    placement->fit.report.max_error = largest;
    placement->effort += 2 * points->count + 20 * placement->fit.spline.axes[0].count;
    return status;
}

spl_status spl_placement_refit(spl_placement *placement, spl_error *error)
{
    spl_space space = placement->space;
    space.choice = SPL_KNOTS_INTERIOR;
    space.knots = placement->knots;
    space.knot_count = 0;
    for (size_t i = 0; i < placement->count; i++)
        if (placement->chosen[i])
            placement->knots[space.knot_count++] = placement->candidates[i];

    spl_basis basis;
    spl_lsq_fit fit;
    spl_status status = spl_space_basis(&space, NULL, 0, 1, &basis, error);
    if (status == SPL_OK)
        status = spl_lsq_in_basis(&placement->aims, &basis, &placement->spec, &fit, error);
    spl_basis_free(&basis);
    if (status != SPL_OK)
        return status;
    spl_lsq_fit_free(&placement->fit);
    placement->fit = fit;
    return measure(placement, error);
}

static double error_of(const spl_placement *placement)
{
    const spl_report *report = &placement->fit.report;
    return placement->spec.mode == SPL_LSQ_RMS ? report->rms : report->max_error;
}

bool spl_placement_is_met(const spl_placement *placement)
{
    return error_of(placement) <= placement->limit;
}

/* Minus each interval's share of the squared errors, so that sorting puts the worst first; but 0 if
 * the interval keeps a tolerance. Returns how many deserve a knot. */
static size_t score_intervals(const spl_placement *placement, double *scores)
{
    const spl_points *points = placement->points;
    const spl_basis *basis = &placement->fit.spline.axes[0];
    size_t intervals = basis->count - basis->degree, row = 0, deserving = 0;
    bool by_rms = placement->spec.mode == SPL_LSQ_RMS;
    for (size_t i = 0; i < intervals; i++) {
        double sum = 0, end = i + 1 < intervals ? basis->knots[basis->degree + i + 1] : INFINITY;
        bool misses = by_rms;
        for (; row < points->count && points->x[row] < end; row++) {
            double share = placement->errors[row] / placement->fit.report.max_error;
            sum += share * share * (by_rms ? weight_of(points, row) : 1);
            misses |= placement->errors[row] > placement->limit;
        }
        scores[i] = misses ? -sum : 0;
    }
    double worst = spl_extent(scores, intervals, 1).low;
    for (size_t i = 0; i < intervals; i++)
        deserving += scores[i] <= worst / 16;
    return deserving;
}

/* Chooses the free candidate that is nearest to the middle one of an interval. There must be one.
 */
static void split(spl_placement *placement, size_t interval)
{
    const spl_basis *basis = &placement->fit.spline.axes[0];
    const double *ends = basis->knots + basis->degree + interval;
    size_t count = placement->count;
    size_t middle = (spl_count_up_to(placement->candidates, count, ends[0]) +
                     spl_count_below(placement->candidates, count, ends[1])) /
                    2;
    for (size_t away = 0;; away++) {
        bool right = middle + away < count && !placement->chosen[middle + away];
        if (right || (away < middle && !placement->chosen[middle - away - 1])) {
            placement->chosen[right ? middle + away : middle - away - 1] = true;
            return;
        }
    }
}

/* Adds at least one knot and at most *wanted, and leaves their number there. */
static spl_status add_knots(spl_placement *placement, size_t *wanted, spl_error *error)
{
    size_t intervals = spl_placement_size(placement) + 1, *order = NULL;
    double *scores = placement->knots;
    size_t deserving = score_intervals(placement, scores);
    spl_status status = spl_sort_order(scores, intervals, 1, &order, error);
    *wanted = spl_min(*wanted, (deserving + 1) / 2);
    for (size_t i = 0; i < *wanted && status == SPL_OK; i++)
        split(placement, order[i]);
    free(order);
    return status == SPL_OK ? spl_placement_refit(placement, error) : status;
}

spl_status spl_placement_grow(spl_placement *placement, size_t most, spl_error *error)
{
    double needed = 1;
    while (!spl_placement_is_met(placement) && spl_placement_size(placement) < most) {
        size_t size = spl_placement_size(placement), wanted = spl_min(size / 2 + 1, most - size);
        if (placement->spec.mode == SPL_LSQ_RMS && needed < (double)wanted)
            wanted = (size_t)ceil(needed);
        double before = error_of(placement);
        spl_status status = add_knots(placement, &wanted, error);
        if (status != SPL_OK)
            return status;

        /* Half of what would reach the target at the latest rate, so as not to overshoot. */
        double after = error_of(placement), rate = log(before / after) / (double)wanted;
        needed = rate > 0 ? fmax(log(after / placement->limit) / rate / 2, 1) : INFINITY;
    }
    return SPL_OK;
}

/* The distinct x, or the midpoints between them; less some at both ends or, in
 * a period, less the one that its start stands in for. Returns whether an x repeats. */
static bool list_candidates(spl_placement *placement)
{
    const spl_points *points = placement->points;
    const spl_space *space = &placement->space;
    double *sites = memcpy(placement->candidates, points->x, points->count * sizeof *sites);
    size_t count = spl_unique(sites, points->count),
           skipped = space->periodic ? 0 : space->degree / 2;
    size_t spare = space->periodic ? 1 : space->degree + 1;
    for (size_t i = skipped; i + spare < count + skipped; i++) {
        double middle = sites[i] + (sites[i + 1] - sites[i]) / 2;
        double x = placement->at_points || middle == sites[i] ? sites[i + 1] : middle;
        if (x < space->range.high)
            sites[placement->count++] = x;
    }
    return count < points->count;
}

/* Where the mean of the values at one x misses a tolerance, the middle of their range may not. */
static void aim_between_repeats(spl_placement *placement, double *aims)
{
    const spl_points *points = placement->points;
    for (size_t first = 0, end = 0; first < points->count; first = end) {
        double pool[3] = {0};
        for (; end < points->count && points->x[end] == points->x[first]; end++)
            spl_pool_add(pool, weight_of(points, end), points->y + end, 1);
        spl_range range = spl_extent(points->y + first, end - first, 1);
        bool misses = fmax(range.high - pool[2], pool[2] - range.low) > placement->limit;
        double shift = misses ? range.low / 2 + range.high / 2 - pool[2] : 0;
        for (size_t i = first; i < end; i++)
            aims[i] = points->y[i] + shift;
    }
    placement->aims.y = aims;
}

static spl_status choose_all(spl_placement *placement, bool chosen, spl_error *error)
{
    memset(placement->chosen, chosen, placement->count);
    return spl_placement_refit(placement, error);
}

/* `doubtful` is whether even all the knots may miss. In a period they may also be one too many. */
static spl_status search(spl_placement *placement, bool doubtful, spl_error *error)
{
    spl_status status = doubtful ? choose_all(placement, true, error) : SPL_UNDETERMINED;
    if (status == SPL_OK ? !spl_placement_is_met(placement) : status != SPL_UNDETERMINED)
        return status;
    status = choose_all(placement, false, error);
    if (status != SPL_OK)
        return status;
    status = spl_placement_grow(placement, placement->count, error);
    if (status != SPL_OK || !spl_placement_is_met(placement))
        return status == SPL_UNDETERMINED ? SPL_OK : status;
    return spl_placement_thin(placement, error);
}

static spl_status place(spl_placement *placement, const spl_lsq_spec *spec, double *aims,
                        spl_error *error)
{
    const spl_points *points = placement->points;
    spl_range extent = spl_extent(points->y, points->count * points->dim, 1);
    placement->limit = fmax(spec->amount, 8 * DBL_EPSILON * fmax(-extent.low, extent.high));
    placement->spec.covariance = false;
    bool repeats = list_candidates(placement);
    if (repeats && points->dim == 1 && spec->mode == SPL_LSQ_MAX_ERROR && !spec->pinned)
        aim_between_repeats(placement, aims);

    spl_status status = search(placement, repeats || spec->shapes, error);
    placement->spec.covariance = spec->covariance;
    if (status == SPL_OK && spec->covariance)
        status = spl_placement_refit(placement, error);
    if (status != SPL_OK || error_of(placement) <= spec->amount)
        return status;
    return spl_fail(error, SPL_MISSED,
                    "the tolerance of %s is out of reach: the closest fit has %s of %s%s",
                    spl_show(spec->amount).text,
                    spec->mode == SPL_LSQ_RMS ? "an rms residual" : "a largest residual",
                    spl_show(error_of(placement)).text,
                    repeats && !spl_placement_is_met(placement) && !spec->shapes
                        ? ", since rows with equal x disagree"
                        : "");
}

static spl_status place_among(const spl_points *points, const spl_space *space,
                              const spl_lsq_spec *spec, bool at_points, spl_lsq_fit *fit,
                              spl_error *error)
{
    size_t count = points->count;
    spl_placement placement = {points, *points, *space, *spec, .at_points = at_points};
    double *storage = spl_alloc(count, (3 + points->dim) * sizeof *storage, error);
    placement.chosen = spl_alloc(count, sizeof *placement.chosen, error);
    spl_status status = SPL_NO_MEMORY;
    if (storage && placement.chosen) {
        placement.candidates = storage + count;
        placement.knots = storage + 2 * count;
        placement.errors = storage + 3 * count;
        status = place(&placement, spec, storage, error);
    }
    if (status != SPL_OK && status != SPL_MISSED)
        spl_lsq_fit_free(&placement.fit);
    *fit = placement.fit;
    free(placement.chosen);
    free(storage);
    return status;
}

/* An even degree interpolates stably only with knots between the points, but may need fewer if they
 * are at the points. */
spl_status spl_lsq_place_knots(const spl_points *points, const spl_space *space,
                               const spl_lsq_spec *spec, spl_lsq_fit *fit, spl_error *error)
{
    bool odd = space->degree % 2 == 1;
    spl_status status = place_among(points, space, spec, odd, fit, error);
    if (status != SPL_OK || odd || space->degree == 0 ||
        4 * fit->spline.axes[0].count > 3 * points->count)
        return status;

    spl_lsq_fit other;
    status = place_among(points, space, spec, true, &other, error);
    bool fewer = status == SPL_OK && other.spline.axes[0].count < fit->spline.axes[0].count;
    spl_lsq_fit_free(fewer ? fit : &other);
    if (fewer)
        *fit = other;
    if (status != SPL_NO_MEMORY)
        return SPL_OK;
    spl_lsq_fit_free(fit);
    return status;
}
