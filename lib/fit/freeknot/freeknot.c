/* Least squares with free knots, as few as will meet a target: forward insertion and then backward
 * deletion, as in Stone, Hansen, Kooperberg and Truong, "Polynomial splines and their tensor
 * products in extended linear modeling" (Annals of Statistics 25, 1997). Here the target takes the
 * place of their information criterion, and the knots that are left are moved after each deletion.
 */
#include "fit/freeknot/freeknot.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/memory.h"
#include "fit/freeknot/knot_set.h"

/* The candidates are the distinct x, or the midpoints between them. As for not-a-knot ends, some at
 * both ends are left out; in a period, just the one whose place the seam takes. Returns whether an
 * x repeats. */
static bool list_candidates(spl_knot_set *set, bool at_points)
{
    const spl_points *points = &set->points;
    const spl_space *space = &set->space;
    double *sites = memcpy(set->candidates, points->x, points->count * sizeof *sites);
    size_t count = spl_unique(sites, points->count), row = 0;
    size_t skipped = space->periodic ? 0 : space->degree / 2;
    size_t spare = space->periodic ? 1 : space->degree + 1;
    for (size_t i = skipped; i + spare < count + skipped; i++) {
        double middle = sites[i] + (sites[i + 1] - sites[i]) / 2;
        double x = at_points || middle == sites[i] ? sites[i + 1] : middle;
        if (!(x < space->range.high))
            break;
        while (points->x[row] < x)
            row++;
        set->rows_before[set->candidate_count] = row;
        sites[set->candidate_count++] = x;
    }
    return count < points->count;
}

/* Least squares aims at the mean of the values at one x. Where that misses a tolerance, they are
 * shifted so that it aims at the middle of their range, which may not. */
static void aim_between_repeats(spl_knot_set *set, double *aims)
{
    const spl_points *points = &set->points;
    for (size_t first = 0, end = 0; first < points->count; first = end) {
        double pool[3] = {0};
        for (; end < points->count && points->x[end] == points->x[first]; end++)
            spl_pool_add(pool, spl_weight_of(points, end), points->y + end, 1, NULL);
        spl_range range = spl_extent(points->y + first, end - first, 1);
        bool misses = fmax(range.high - pool[2], pool[2] - range.low) > set->limit;
        double shift = misses ? range.low / 2 + range.high / 2 - pool[2] : 0;
        for (size_t i = first; i < end; i++)
            aims[i] = points->y[i] + shift;
    }
    set->aims.y = aims;
}

/* Whether the rows at one x disagree so much that even the spline through the means of their aims
 * may miss the target. */
static bool repeats_may_miss(spl_knot_set *set)
{
    const spl_points *aims = &set->aims;
    size_t dim = aims->dim;
    for (size_t first = 0, end = 0; first < aims->count; first = end) {
        while (end < aims->count && aims->x[end] == aims->x[first])
            end++;
        for (size_t k = 0; k < dim; k++) {
            double pool[3] = {0, spl_weight_of(aims, first), aims->y[first * dim + k]};
            for (size_t i = first + 1; i < end; i++)
                spl_pool_add(pool, spl_weight_of(aims, i), aims->y + i * dim + k, 1, NULL);
            for (size_t i = first; i < end; i++)
                set->fitted[i * dim + k] = pool[2];
        }
    }
    spl_knot_set_measure(set);
    return !(spl_knot_set_error(set) < 0.99 * set->limit);
}

static void set_units(spl_knot_set *set)
{
    const spl_points *points = &set->points;
    spl_range extent = spl_extent(points->y, points->count * points->dim, 1);
    double largest = fmax(-extent.low, extent.high);
    set->unit = ldexp(1, ilogb(fmax(largest, DBL_MIN)));
    set->limit = fmax(set->spec.amount, 8 * DBL_EPSILON * largest);
    for (size_t i = 0; i < points->count; i++)
        set->weight += spl_weight_of(points, i);
    set->needs_qr =
        set->space.periodic || set->spec.pinned || set->spec.shapes || set->limit < 1e-11 * largest;
}

/* Pruning: delete some knots, relocate the others, and insert knots again where the target is still
 * missed. If that leaves no fewer, go back and delete half as many. */

enum { MAX_ROUNDS = 40, MAX_FAILURES = 5, MAX_MOVES = 4 };

/* With many rows, a round must save one knot in so many. */
enum { WORTHWHILE = 64 };

/* An rms error falls steadily, so the last move tells whether a few more could meet the target. */
static spl_status move_knots(spl_knot_set *set, spl_error *error)
{
    if (set->space.degree == 0 || set->size == 0)
        return SPL_OK;
    double damping = 4;
    for (int move = 0; move < MAX_MOVES && !spl_knot_set_is_met(set); move++) {
        double before = set->fit.report.rms;
        spl_status status = spl_knot_set_relocate(set, damping, error);
        if (status != SPL_OK)
            return status;
        double after = set->fit.report.rms;
        if (spl_knot_set_is_by_rms(set) && after * pow(after / before, MAX_MOVES) > set->limit)
            break;
        damping *= after < before ? 0.5 : 4;
    }
    return SPL_OK;
}

static spl_status try_fewer(spl_knot_set *set, size_t skipped, size_t count, spl_error *error)
{
    size_t most = set->size - 1;
    spl_status status = spl_knot_set_delete(set, skipped, count, error);
    if (status == SPL_OK)
        status = move_knots(set, error);
    return status == SPL_OK ? spl_knot_set_insert(set, most, error) : status;
}

/* Whether to save `count` of `size` knots is not worth a round. */
static bool is_negligible(const spl_knot_set *set, size_t count, size_t size)
{
    return spl_knot_set_has_many_rows(set) && count < size / WORTHWHILE;
}

/* Replaces a fit that meets the target by one with fewer knots, if it finds any. Where deleting a
 * single knot has failed, the next cheapest is tried. */
static spl_status prune(spl_knot_set *set, spl_error *error)
{
    size_t size = set->size, count = size / 8 + 1, skipped = 0;
    size_t *best = spl_duplicate(set->indices, size, sizeof *best, error);
    spl_status status = best ? SPL_OK : SPL_NO_MEMORY;
    for (int round = 0, failures = 0;
         round < MAX_ROUNDS && failures < MAX_FAILURES && skipped < size &&
         !is_negligible(set, count, size) && status == SPL_OK;
         round++) {
        status = try_fewer(set, skipped, count, error);
        if (status == SPL_OK && spl_knot_set_is_met(set)) {
            if (is_negligible(set, size - set->size, size)) {
                failures++;
                count = (count + 1) / 2;
            }
            size = set->size;
            skipped = 0;
            memcpy(best, set->indices, size * sizeof *best);
        } else if (status != SPL_NO_MEMORY) {
            failures++;
            skipped += count == 1;
            count = (count + 1) / 2;
            spl_knot_set_assign(set, best, size);
            status = spl_knot_set_refit(set, error);
        }
    }
    free(best);
    return status;
}

/* The search */

static spl_status take_first(spl_knot_set *set, size_t count, spl_error *error)
{
    for (set->size = 0; set->size < count; set->size++)
        set->indices[set->size] = set->size;
    return spl_knot_set_refit(set, error);
}

/* `doubtful` is whether the target may be missed even with all the candidates, which are then tried
 * first. In a period, so many may leave the fit undetermined. */
static spl_status search(spl_knot_set *set, bool doubtful, spl_error *error)
{
    size_t all = set->candidate_count;
    spl_status status = doubtful ? take_first(set, all, error) : SPL_UNDETERMINED;
    if (status == SPL_OK ? !spl_knot_set_is_met(set) : status != SPL_UNDETERMINED)
        return status;
    status = take_first(set, 0, error);
    if (status != SPL_OK)
        return status;
    status = spl_knot_set_insert(set, all, error);
    if (status == SPL_UNDETERMINED)
        return spl_knot_set_refit(set, error);
    return status == SPL_OK && spl_knot_set_is_met(set) ? prune(set, error) : status;
}

/* The result is fitted by QR. That rounds differently, and so may need another knot for the target.
 */
static spl_status finish(spl_knot_set *set, spl_error *error)
{
    bool met = spl_knot_set_is_met(set);
    set->needs_qr = true;
    spl_status status = spl_knot_set_refit(set, error);
    return status == SPL_OK && met ? spl_knot_set_insert(set, set->candidate_count, error) : status;
}

spl_status spl_lsq_check_target(const spl_report *report, bool by_rms, double target,
                                bool repeats_disagree, spl_error *error)
{
    double reached = by_rms ? report->rms : report->max_error;
    if (reached <= target)
        return SPL_OK;
    return spl_fail(error, SPL_MISSED,
                    "the tolerance of %s is out of reach: the closest fit has %s residual of %s%s",
                    spl_show(target).text, by_rms ? "an rms" : "a largest", spl_show(reached).text,
                    repeats_disagree ? ", since rows with equal x disagree" : "");
}

static spl_status place(spl_knot_set *set, const spl_lsq_spec *spec, bool at_points, double *aims,
                        spl_error *error)
{
    set_units(set);
    set->spec.covariance = false;
    bool repeats = list_candidates(set, at_points);
    if (repeats && set->points.dim == 1 && spec->mode == SPL_LSQ_MAX_ERROR && !spec->pinned)
        aim_between_repeats(set, aims);

    spl_status status = search(set, spec->shapes || (repeats && repeats_may_miss(set)), error);
    set->spec.covariance = spec->covariance;
    if (status == SPL_OK)
        status = finish(set, error);
    if (status != SPL_OK)
        return status;
    return spl_lsq_check_target(&set->fit.report, spl_knot_set_is_by_rms(set), spec->amount,
                                repeats && !spl_knot_set_is_met(set) && !spec->shapes, error);
}

static spl_status place_among(const spl_points *points, const spl_space *space,
                              const spl_lsq_spec *spec, bool at_points, spl_fit *fit,
                              spl_error *error)
{
    size_t count = points->count;
    spl_knot_set set = {*points, *points, *space, *spec, .level = spl_simd_level()};
    double *storage = spl_alloc(count, (3 + points->dim) * sizeof *storage, error);
    set.indices = spl_alloc(count, 2 * sizeof *set.indices, error);
    set.misfits = spl_alloc(count, sizeof *set.misfits, error);
    spl_status status = SPL_NO_MEMORY;
    if (storage && set.indices && set.misfits) {
        set.rows_before = set.indices + count;
        set.candidates = storage + count;
        set.scores = storage + 2 * count;
        set.fitted = storage + 3 * count;
        status = place(&set, spec, at_points, storage, error);
    }
    if (status != SPL_OK && status != SPL_MISSED)
        spl_fit_free(&set.fit);
    *fit = set.fit;
    free(set.misfits);
    free(set.indices);
    free(storage);
    return status;
}

/* A degree that was left open is lowered to what the distinct x can determine. */
static size_t choose_degree(const spl_points *points, const spl_space *space)
{
    if (space->has_degree || space->periodic)
        return space->degree;
    size_t degree = 0;
    for (size_t i = 1; i < points->count && degree < space->degree; i++)
        degree += points->x[i] > points->x[i - 1];
    return degree > 0 ? degree : space->degree;
}

/* An even degree interpolates stably only with knots between the points, but may need fewer if they
 * are at the points. */
spl_status spl_lsq_place_knots(const spl_points *points, const spl_space *space,
                               const spl_lsq_spec *spec, spl_fit *fit, spl_error *error)
{
    spl_space chosen = *space;
    chosen.degree = choose_degree(points, space);
    space = &chosen;
    bool odd = space->degree % 2 == 1;
    spl_status status = place_among(points, space, spec, odd, fit, error);
    if (status != SPL_OK || odd || space->degree == 0 ||
        4 * fit->spline.axes[0].count > 3 * points->count)
        return status;

    spl_fit other;
    status = place_among(points, space, spec, true, &other, error);
    bool fewer = status == SPL_OK && other.spline.axes[0].count < fit->spline.axes[0].count;
    spl_fit_free(fewer ? fit : &other);
    if (fewer)
        *fit = other;
    if (status != SPL_NO_MEMORY)
        return SPL_OK;
    spl_fit_free(fit);
    return status;
}
