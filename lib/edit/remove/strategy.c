/* The order in which knots are tried: first the runs of those that are idle, then runs with low
 * ranks are thinned out, and the rest go one by one, in classes of ranks that are a factor of 2
 * apart. Exact removal ends by merging clusters. */
#include <math.h>

#include "edit/remove/reducer.h"

/* The first class of ranks is 2 to this power. */
enum { LOWEST_CLASS = -4 };

/* Passes go on while they take one knot in so many. */
enum { WORTHWHILE = 32 };

/* The last pass may solve so many equations for each of the original's, and unit of degree + 1. */
enum { PATIENCE = 8 };

/* The rank holds for one copy of a knot, so only the last is a candidate. */
static bool is_candidate(spl_reducer *reducer, uint32_t node, double limit)
{
    const double *t = reducer->curve->axes[0].knots;
    const spl_node *entry = &reducer->nodes[node];
    return !entry->needed && (entry->after < node || t[entry->after] != t[node]) &&
           spl_reducer_rank(reducer, node) <= limit;
}

/* Tries at once all candidates that are near enough for their fits to touch. */
static spl_status clear_runs(spl_reducer *reducer, double limit, spl_error *error)
{
    size_t widest_gap = 2 * reducer->curve->axes[0].degree + 1;
    spl_status status = SPL_OK;
    uint32_t node = spl_reducer_first(reducer);
    while (spl_reducer_may_remove(reducer, node) && status == SPL_OK) {
        uint32_t first = 0, last = 0;
        for (size_t gap = 0; gap <= widest_gap && spl_reducer_may_remove(reducer, node);
             node = reducer->nodes[node].after) {
            gap++;
            if (is_candidate(reducer, node, limit)) {
                reducer->nodes[node].marked = true;
                first = first > 0 ? first : node;
                last = node;
                gap = 0;
            }
        }
        bool done;
        if (first > 0)
            status = spl_reducer_attempt(reducer, first, last, 0, &done, error);
    }
    return status;
}

/* Tries single knots. Until reducer->work reaches `budget`, it goes back after a removal to the
 * knots that have become worth another attempt; from then on it spares the next knot, which spreads
 * the removals and keeps a long interval from being refitted again and again. */
static spl_status sweep(spl_reducer *reducer, double limit, uint64_t budget, spl_error *error)
{
    spl_node *nodes = reducer->nodes;
    size_t d = reducer->curve->axes[0].degree;
    spl_status status = SPL_OK;
    for (uint32_t node = spl_reducer_first(reducer);
         spl_reducer_may_remove(reducer, node) && status == SPL_OK; node = nodes[node].after) {
        if (!is_candidate(reducer, node, limit))
            continue;
        bool done;
        nodes[node].marked = true;
        status = spl_reducer_attempt(reducer, node, node, 0, &done, error);
        nodes[node].needed = !done;
        if (done && reducer->work < budget) {
            for (size_t i = 0; i <= d + 1 && spl_reducer_may_remove(reducer, node); i++)
                node = nodes[node].before;
        } else if (done && spl_reducer_may_remove(reducer, nodes[node].after)) {
            node = nodes[node].after;
        }
    }
    return status;
}

/* Knots that were merely inserted have ranks within rounding. Clearing them first saves the others,
 * whose ranks are low among so many, from being thinned out with them. */
static spl_status remove_idle(spl_reducer *reducer, spl_error *error)
{
    const spl_allowance *allowance = &reducer->allowance;
    double limit = 1.0 / 32;
    if (allowance->tolerance > 0) {
        for (size_t k = 0; k < reducer->curve->dim; k++)
            reducer->change[k] = 0;
        limit = spl_allowance_used(allowance, 0, reducer->change, allowance->largest) * 2;
    }
    spl_status status = SPL_OK;
    for (size_t copies = 0, before = SIZE_MAX;
         copies <= reducer->curve->axes[0].degree && reducer->count < before && status == SPL_OK;
         copies++) {
        before = reducer->count;
        status = clear_runs(reducer, fmin(limit, 1), error);
    }
    return status;
}

static bool has_paid(const spl_reducer *reducer, size_t before)
{
    return before - reducer->count > before / WORTHWHILE;
}

/* Where the curve is smooth and the knots are even, a rank overstates the error by a factor of up
 * to about pi^(degree + 1). So the target goes on rising past 1 for as long as that pays, each time
 * by enough to widen the spacing by a fifth. */
static spl_status remove_thinning(spl_reducer *reducer, spl_error *error)
{
    double order = (double)reducer->curve->axes[0].degree + 1;
    double highest = reducer->allowance.tolerance > 0 ? pow(M_PI, order) : 1;
    double step = pow(1.2, fmax(order, 2)), target = ldexp(1, LOWEST_CLASS);
    spl_status status = SPL_OK;
    while (target <= highest && status == SPL_OK) {
        size_t before = reducer->count;
        status = spl_reducer_thin(reducer, target, error);
        if (target > 1 && before > WORTHWHILE && !has_paid(reducer, before))
            break;
        if (2 * reducer->count > before)
            target *= step;
    }
    return status;
}

static spl_status remove_singly(spl_reducer *reducer, spl_error *error)
{
    const spl_basis *basis = &reducer->curve->axes[0];
    /* A high degree magnifies the rounding errors in the coefficients, and so in the ranks. */
    double degree = (double)basis->degree;
    double highest =
        reducer->allowance.tolerance > 0 ? 2 * pow(1.5, degree) : exp2(fmax(degree - 5, 0));
    spl_status status = SPL_OK;
    for (int power = LOWEST_CLASS; ldexp(1, power) < highest && status == SPL_OK; power++)
        status = sweep(reducer, ldexp(1, power), 0, error);
    for (bool paid = true; paid && status == SPL_OK;) {
        size_t before = reducer->count;
        status = sweep(reducer, highest, 0, error);
        paid = has_paid(reducer, before);
    }
    uint64_t budget = reducer->work + (uint64_t)PATIENCE * (basis->degree + 1) *
                                          (reducer->high - reducer->low + basis->degree);
    return status == SPL_OK ? sweep(reducer, highest, budget, error) : status;
}

spl_status spl_reducer_skim(spl_reducer *reducer, spl_error *error)
{
    spl_status status = remove_idle(reducer, error);
    return status == SPL_OK ? spl_reducer_thin(reducer, ldexp(1, LOWEST_CLASS), error) : status;
}

spl_status spl_reducer_exhaust(spl_reducer *reducer, spl_error *error)
{
    spl_status status = remove_idle(reducer, error);
    if (status == SPL_OK)
        status = remove_thinning(reducer, error);
    if (status == SPL_OK)
        status = remove_singly(reducer, error);
    if (status == SPL_OK && reducer->allowance.tolerance == 0)
        status = spl_reducer_merge(reducer, error);
    return status;
}
