/* Thinning out knots: spread fewer of them evenly, or drop those that are missed least and move the
 * others; then add knots again where the target is missed. If that leaves no fewer, aim lower. */
#include <stdlib.h>
#include <string.h>

#include "core/array.h"
#include "core/memory.h"
#include "fit/lsq/local.h"
#include "fit/lsq/place.h"

/* The work is bounded by a count of rows visited, so that the result is the same everywhere. */
enum { BASE_EFFORT = 30000000, EFFORT_PER_ROW = 150, MAX_SWEEPS = 4, LAST_TRIES = 3 };

struct thinning {
    spl_placement *placement;
    spl_lsq_local local;
    size_t budget;
};

static bool is_spent(const struct thinning *thinning)
{
    return thinning->placement->effort + thinning->local.effort > thinning->budget;
}

static size_t candidate_at(const spl_placement *placement, double x)
{
    return spl_count_below(placement->candidates, placement->count, x);
}

/* Moves a knot by `step` candidates at a time, while that pays and it stays in [low, high). */
static spl_status slide(struct thinning *thinning, size_t index, ptrdiff_t step, size_t low,
                        size_t high, long double *cost, spl_error *error)
{
    spl_placement *placement = thinning->placement;
    spl_spline *spline = &placement->fit.spline;
    for (size_t at = candidate_at(placement, spline->axes[0].knots[index]);;) {
        ptrdiff_t next = (ptrdiff_t)at + step;
        if (next < (ptrdiff_t)low || next >= (ptrdiff_t)high)
            return SPL_OK;
        long double tried;
        spl_status status = spl_lsq_local_try(&thinning->local, spline, index,
                                              placement->candidates[next], &tried, error);
        if (status != SPL_OK || !(tried < *cost * (1 - 1e-6)))
            return status;
        spl_lsq_local_apply(&thinning->local, spline);
        placement->chosen[at] = false;
        placement->chosen[at = (size_t)next] = true;
        *cost = tried;
    }
}

/* Steps get finer for as long as the coarser ones gain enough. */
static spl_status move_knot(struct thinning *thinning, size_t index, spl_error *error)
{
    const spl_placement *placement = thinning->placement;
    const spl_spline *spline = &placement->fit.spline;
    const double *t = spline->axes[0].knots + index;
    size_t low = spl_count_up_to(placement->candidates, placement->count, t[-1]);
    size_t high = candidate_at(placement, t[1]), step = high - low;
    long double cost = 0;
    spl_status status =
        step > 1 ? spl_lsq_local_try(&thinning->local, spline, index, *t, &cost, error) : SPL_OK;
    for (int idle = 0; step > 1 && idle < 2 && status == SPL_OK;) {
        step = (step + 3) / 4;
        long double before = cost;
        status = slide(thinning, index, (ptrdiff_t)step, low, high, &cost, error);
        if (status == SPL_OK && cost == before)
            status = slide(thinning, index, -(ptrdiff_t)step, low, high, &cost, error);
        idle = cost < 0.98 * before ? 0 : idle + 1;
    }
    return status;
}

static spl_status move_knots(struct thinning *thinning, spl_error *error)
{
    const spl_basis *basis = &thinning->placement->fit.spline.axes[0];
    spl_status status = SPL_OK;
    for (size_t i = basis->degree + 1; i < basis->count && status == SPL_OK; i++)
        status = move_knot(thinning, i, error);
    return status == SPL_OK ? spl_placement_refit(thinning->placement, error) : status;
}

/* Orders the interior knots by what dropping each would cost. */
static spl_status rank_knots(struct thinning *thinning, size_t **order, spl_error *error)
{
    spl_placement *placement = thinning->placement;
    const spl_spline *spline = &placement->fit.spline;
    size_t count = spl_placement_size(placement), first = spline->axes[0].degree + 1;
    spl_status status = SPL_OK;
    for (size_t i = 0; i < count && status == SPL_OK; i++) {
        long double with, without = 0;
        status = spl_lsq_local_try(&thinning->local, spline, first + i,
                                   spline->axes[0].knots[first + i], &with, error);
        if (status == SPL_OK)
            status = spl_lsq_local_try(&thinning->local, spline, first + i, NAN, &without, error);
        placement->knots[i] = without > with ? (double)sqrtl(without - with) : 0;
    }
    return status == SPL_OK ? spl_sort_order(placement->knots, count, 1, order, error) : status;
}

/* Drops up to `wanted` knots, after the `skipped` cheapest. No two are near each other, since each
 * may be cheap only because of the other. */
static spl_status drop_knots(struct thinning *thinning, size_t skipped, size_t wanted,
                             spl_error *error)
{
    spl_placement *placement = thinning->placement;
    const spl_basis *basis = &placement->fit.spline.axes[0];
    size_t count = spl_placement_size(placement), *order = NULL;
    bool *blocked = spl_alloc_zero(count + 4, sizeof *blocked, error);
    spl_status status = blocked ? rank_knots(thinning, &order, error) : SPL_NO_MEMORY;
    for (size_t i = skipped; i < count && wanted > 0 && status == SPL_OK; i++)
        if (!blocked[order[i] + 2]) {
            double knot = basis->knots[basis->degree + 1 + order[i]];
            placement->chosen[candidate_at(placement, knot)] = false;
            memset(blocked + order[i], true, 5);
            wanted--;
        }
    free(blocked);
    free(order);
    return status == SPL_OK ? spl_placement_refit(placement, error) : status;
}

/* Tries to meet the target again with at most `most` knots. */
static spl_status recover(struct thinning *thinning, size_t most, spl_error *error)
{
    spl_placement *placement = thinning->placement;
    spl_status status = SPL_OK;
    for (int sweep = 0; sweep < MAX_SWEEPS && status == SPL_OK; sweep++) {
        if (spl_placement_is_met(placement) || is_spent(thinning))
            break;
        status = move_knots(thinning, error);
    }
    return status == SPL_OK ? spl_placement_grow(placement, most, error) : status;
}

/* Each tries to meet the target with fewer knots, about `wanted` fewer. `failures` counts the
 * attempts at a single one that have failed in a row. */
typedef spl_status attempt(struct thinning *thinning, size_t wanted, size_t failures,
                           spl_error *error);

static spl_status try_spreading(struct thinning *thinning, size_t wanted, size_t failures,
                                spl_error *error)
{
    spl_placement *placement = thinning->placement;
    size_t size = spl_placement_size(placement);
    spl_status status = spl_placement_spread(placement, size - wanted, error);
    for (size_t i = 0; i < 2 + failures && status == SPL_OK && !spl_placement_is_met(placement);
         i++)
        status = spl_placement_spread(placement, size - wanted, error);
    return status == SPL_OK ? spl_placement_grow(placement, size - 1, error) : status;
}

static spl_status try_dropping(struct thinning *thinning, size_t wanted, size_t failures,
                               spl_error *error)
{
    size_t size = spl_placement_size(thinning->placement);
    spl_status status = drop_knots(thinning, failures, wanted, error);
    return status == SPL_OK ? recover(thinning, size - 1, error) : status;
}

/* Leaves the best choice, and its fit. */
static spl_status thin(struct thinning *thinning, attempt *try, bool *best, spl_error *error)
{
    spl_placement *placement = thinning->placement;
    size_t size = spl_placement_size(placement), wanted = size / 8 + 1, failures = 0;
    memcpy(best, placement->chosen, placement->count);
    while (failures < spl_min(size, LAST_TRIES) && !is_spent(thinning)) {
        spl_status status = try(thinning, spl_min(wanted, size), failures, error);
        if (status == SPL_OK && spl_placement_is_met(placement) &&
            spl_placement_size(placement) < size) {
            size = spl_placement_size(placement);
            failures = 0;
            memcpy(best, placement->chosen, placement->count);
            continue;
        }
        failures += wanted == 1;
        wanted = (wanted + 1) / 2;
        memcpy(placement->chosen, best, placement->count);
        if (status != SPL_NO_MEMORY)
            status = spl_placement_refit(placement, error);
        if (status != SPL_OK)
            return status;
    }
    return SPL_OK;
}

spl_status spl_placement_thin(spl_placement *placement, spl_error *error)
{
    struct thinning thinning = {.placement = placement};
    thinning.budget = placement->effort + BASE_EFFORT + EFFORT_PER_ROW * placement->points->count;
    double tolerance = placement->spec.mode == SPL_LSQ_MAX_ERROR ? placement->limit : 0;
    bool *best = spl_alloc(placement->count, sizeof *best, error);
    spl_status status = best ? spl_lsq_local_alloc(&placement->aims, placement->space.degree,
                                                   tolerance, &thinning.local, error)
                             : SPL_NO_MEMORY;
    if (status == SPL_OK)
        status = thin(&thinning, try_spreading, best, error);
    if (status == SPL_OK)
        status = thin(&thinning, try_dropping, best, error);
    spl_lsq_local_free(&thinning.local);
    free(best);
    return status;
}
