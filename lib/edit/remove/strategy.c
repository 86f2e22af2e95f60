/* The order in which knots are tried. First go the runs of redundant knots. Then runs with low
 * weights are replaced by fewer knots (newnot.c), and the rest go one by one, in classes of weights
 * that are a factor of 2 apart. Exact removal ends by merging clusters (merge.c). */
#include <math.h>

#include "base/memory.h"
#include "base/threads.h"
#include "edit/remove/knot_list.h"

/* The first class of weights is 2 to this power. */
enum { LOWEST_CLASS = -4 };

/* Passes go on while they remove at least one knot in so many. */
enum { WORTHWHILE = 32 };

/* The last pass may go back until it has solved this * (degree + 1) equations for each knot. */
enum { PATIENCE = 8 };

/* The weight holds for one copy of a knot, so only the last is a candidate. */
static bool is_candidate(spl_knot_list *list, uint32_t node, double limit)
{
    const double *t = list->curve->axes[0].knots;
    const spl_knot_node *entry = &list->nodes[node];
    return !entry->needed && (entry->after < node || t[entry->after] != t[node]) &&
           spl_knot_weight(list, node) <= limit;
}

/* Tries the candidates in runs: together, if they are near enough for their local fits to touch. */
static spl_status clear_runs(spl_knot_list *list, double limit, spl_error *error)
{
    size_t widest_gap = 2 * list->curve->axes[0].degree + 1;
    spl_status status = SPL_OK;
    uint32_t node = spl_knot_list_first(list);
    while (spl_knot_list_may_remove(list, node) && status == SPL_OK) {
        uint32_t first = 0, last = 0;
        for (size_t gap = 0; gap <= widest_gap && spl_knot_list_may_remove(list, node);
             node = list->nodes[node].after) {
            gap++;
            if (is_candidate(list, node, limit)) {
                list->nodes[node].marked = true;
                first = first > 0 ? first : node;
                last = node;
                gap = 0;
            }
        }
        bool done;
        if (first > 0)
            status = spl_knots_try_remove(list, first, last, 0, &done, error);
    }
    return status;
}

/* Tries single knots. Until list->work reaches `budget`, it goes back after a removal to the
 * knots that have become worth another attempt; from then on it spares the next knot, which spreads
 * the removals and keeps a long interval from being refitted again and again. */
static spl_status sweep(spl_knot_list *list, double limit, uint64_t budget, spl_error *error)
{
    spl_knot_node *nodes = list->nodes;
    size_t d = list->curve->axes[0].degree;
    spl_status status = SPL_OK;
    for (uint32_t node = spl_knot_list_first(list);
         spl_knot_list_may_remove(list, node) && status == SPL_OK; node = nodes[node].after) {
        if (!is_candidate(list, node, limit))
            continue;
        bool done;
        nodes[node].marked = true;
        status = spl_knots_try_remove(list, node, node, 0, &done, error);
        nodes[node].needed = !done;
        if (done && list->work < budget) {
            for (size_t i = 0; i <= d + 1 && spl_knot_list_may_remove(list, node); i++)
                node = nodes[node].before;
        } else if (done && spl_knot_list_may_remove(list, nodes[node].after)) {
            node = nodes[node].after;
        }
    }
    return status;
}

/* Knots that were merely inserted have weights within rounding. Clearing them first saves the
 * others, whose weights are low among so many, from being redistributed with them. */
static spl_status remove_redundant(spl_knot_list *list, spl_error *error)
{
    const spl_tolerance *tolerance = &list->tolerance;
    double limit = 1.0 / 32;
    if (tolerance->distance > 0) {
        for (size_t k = 0; k < list->curve->dim; k++)
            list->change[k] = 0;
        limit = spl_tolerance_used(tolerance, 0, list->change, tolerance->largest) * 2;
    }
    spl_status status = SPL_OK;
    for (size_t copies = 0, before = SIZE_MAX;
         copies <= list->curve->axes[0].degree && list->count < before && status == SPL_OK;
         copies++) {
        before = list->count;
        status = clear_runs(list, fmin(limit, 1), error);
    }
    return status;
}

static bool was_worthwhile(const spl_knot_list *list, size_t before)
{
    return before - list->count > before / WORTHWHILE;
}

/* Where the curve is smooth and the knots are even, a weight overstates the error by a factor of up
 * to about pi^(degree + 1). So the target goes on rising past 1 for as long as knots go, each time
 * by enough to widen the spacing by a fifth. */
static spl_status redistribute(spl_knot_list *list, spl_error *error)
{
    double order = (double)list->curve->axes[0].degree + 1;
    double highest = list->tolerance.distance > 0 ? pow(M_PI, order) : 1;
    double step = pow(1.2, fmax(order, 2)), target = ldexp(1, LOWEST_CLASS);
    spl_status status = SPL_OK;
    while (target <= highest && status == SPL_OK) {
        size_t before = list->count;
        status = spl_knots_newnot(list, target, error);
        if (target > 1 && before > WORTHWHILE && !was_worthwhile(list, before))
            break;
        if (2 * list->count > before)
            target *= step;
    }
    return status;
}

static spl_status remove_singly(spl_knot_list *list, spl_error *error)
{
    const spl_basis *basis = &list->curve->axes[0];
    /* A high degree magnifies the rounding errors in the coefficients, and so in the weights. */
    double degree = (double)basis->degree;
    double highest =
        list->tolerance.distance > 0 ? 2 * pow(1.5, degree) : exp2(fmax(degree - 5, 0));
    spl_status status = SPL_OK;
    for (int power = LOWEST_CLASS; ldexp(1, power) < highest && status == SPL_OK; power++)
        status = sweep(list, ldexp(1, power), 0, error);
    for (bool again = true; again && status == SPL_OK;) {
        size_t before = list->count;
        status = sweep(list, highest, 0, error);
        again = was_worthwhile(list, before);
    }
    uint64_t budget = list->work + (uint64_t)PATIENCE * (basis->degree + 1) *
                                       (list->high - list->low + basis->degree);
    return status == SPL_OK ? sweep(list, highest, budget, error) : status;
}

spl_status spl_knots_prepass(spl_knot_list *list, spl_error *error)
{
    spl_status status = remove_redundant(list, error);
    return status == SPL_OK ? spl_knots_newnot(list, ldexp(1, LOWEST_CLASS), error) : status;
}

spl_status spl_knots_remove_all(spl_knot_list *list, spl_error *error)
{
    spl_status status = remove_redundant(list, error);
    if (status == SPL_OK)
        status = redistribute(list, error);
    if (status == SPL_OK)
        status = remove_singly(list, error);
    if (status == SPL_OK && list->tolerance.distance == 0)
        status = spl_knots_merge_clusters(list, error);
    return status;
}

/* On all cores. A section is a list of its own on a part of the nodes. Between two sections lie
 * enough nodes that stay to keep their local fits apart; these are tried last. */

/* The nodes of a section; and, in units of degree + 1, those at each of its ends that stay. */
enum { SECTION = 1 << 15, GUARD = 3 };

struct job {
    const spl_knot_list *whole;
    spl_removal_strategy *strategy;
    size_t sections;
    size_t removed[SPL_MAX_THREADS];
};

static uint32_t border(const struct job *job, size_t index)
{
    const spl_knot_list *whole = job->whole;
    return whole->low + (uint32_t)((uint64_t)(whole->high - whole->low) * index / job->sections);
}

/* The node that is `steps` from a border, upwards or downwards, not counting auxiliary ones. */
static uint32_t past_guard(const spl_knot_node *nodes, uint32_t node, size_t steps, bool upwards)
{
    while (steps > 0) {
        node = upwards ? node + 1 : node - 1;
        steps -= !nodes[node].auxiliary;
    }
    return node;
}

static spl_status reduce_section(void *context, size_t worker, size_t index, size_t count,
                                 spl_error *error)
{
    (void)count;
    struct job *job = context;
    const spl_knot_list *whole = job->whole;
    uint32_t low = border(job, index), high = border(job, index + 1);
    size_t guard = GUARD * (whole->curve->axes[0].degree + 1), before = 0;
    for (uint32_t node = low; node < high; node++)
        before += !whole->nodes[node].auxiliary;
    spl_knot_list section = {whole->curve, whole->tolerance, whole->nodes, whole->coefs,
                             .count = before};
    section.low = past_guard(whole->nodes, low, guard, true);
    section.high = past_guard(whole->nodes, high, guard, false);
    section.change = spl_alloc(whole->curve->dim, sizeof(double), error);
    spl_status status = section.change ? job->strategy(&section, error) : SPL_NO_MEMORY;
    job->removed[worker] += before - section.count;
    spl_knot_list_free_scratch(&section);
    return status;
}

spl_status spl_knots_apply_strategy(spl_knot_list *list, spl_removal_strategy *strategy,
                                    spl_error *error)
{
    size_t auxiliary = spl_basis_freedom(&list->curve->axes[0]) - list->count;
    struct job job = {list, strategy, .sections = (list->high - list->low - auxiliary) / SECTION};
    spl_status status = SPL_OK;
    if (job.sections > 1)
        status = spl_parallel(job.sections, 1, reduce_section, &job, error);
    for (size_t i = 0; i < SPL_MAX_THREADS; i++)
        list->count -= job.removed[i];
    return status == SPL_OK ? strategy(list, error) : status;
}
