/* Replacing many dense knots at a time by fewer, after de Boor's NEWNOT (A Practical Guide to
 * Splines, chapter XII).
 *
 * A weight grows as the spacing to the power degree + 1, so it tells which share of an interval the
 * spacing may become. The new knots are spaced evenly by these shares, and taken from all of the
 * original's. That leaves far fewer than removal alone, which can only double a spacing. */
#include <math.h>

#include "base/memory.h"
#include "edit/remove/knot_list.h"

/* The most and the fewest knots in a batch; and the greatest factor by which a spacing may grow. */
enum { LONGEST = 512, SHORTEST = 8, MOST_GROWTH = 32 };

/* Nodes 1 to `count` are to be replaced. They lie between two that stay. */
struct batch {
    size_t count;
    uint32_t nodes[LONGEST + 2];
    double shares[LONGEST + 2]; /* of the intervals before each node, added up */
};

static void gather(spl_knot_list *list, uint32_t node, double target, size_t most,
                   struct batch *batch)
{
    double power = 1 / (double)(list->curve->axes[0].degree + 1), before = 0;
    size_t count = 0;
    batch->nodes[0] = list->nodes[node].before;
    batch->shares[0] = 0;
    for (; count < most && spl_knot_list_may_remove(list, node) && !list->nodes[node].needed &&
           spl_knot_weight(list, node) < target;
         node = list->nodes[node].after) {
        double share = fmax(pow(spl_knot_weight(list, node) / target, power), 1.0 / MOST_GROWTH);
        count++;
        batch->nodes[count] = node;
        batch->shares[count] =
            batch->shares[count - 1] + (count > 1 ? (before + share) / 2 : share);
        before = share;
    }
    batch->nodes[count + 1] = node;
    batch->shares[count + 1] = batch->shares[count] + before;
    batch->count = count;
}

/* The nearest node that the curve had before it was subdivided. */
static uint32_t nearest_own(const spl_knot_list *list, uint32_t node)
{
    for (uint32_t away = 0;; away++) {
        if (!list->nodes[node - away].auxiliary)
            return node - away;
        if (!list->nodes[node + away].auxiliary)
            return node + away;
    }
}

/* Tries the nodes that cut the batch into `intervals` equal shares. */
static spl_status space_evenly(spl_knot_list *list, const struct batch *batch, size_t intervals,
                               bool *done, spl_error *error)
{
    const uint32_t *nodes = batch->nodes;
    const double *shares = batch->shares;
    uint32_t chosen[LONGEST], last = nodes[0], end = nodes[batch->count + 1];
    uint32_t top = end > last ? end : list->high; /* the end of a ring is its start */
    size_t count = 0;
    for (size_t j = 1, i = 0; j < intervals; j++) {
        double wanted = shares[batch->count + 1] * (double)j / (double)intervals;
        while (shares[i + 1] < wanted)
            i++;
        uint32_t low = nodes[i], high = i < batch->count ? nodes[i + 1] : top;
        double part = (wanted - shares[i]) / (shares[i + 1] - shares[i]);
        uint32_t node = nearest_own(list, low + (uint32_t)lround(part * (high - low)));
        if (node > last && node < top)
            chosen[count++] = last = node;
    }
    return spl_knots_try_replace(list, nodes[0], end, chosen, count, 0, done, error);
}

/* The batches shrink where they fail, and grow again afterwards. */
spl_status spl_knots_newnot(spl_knot_list *list, double target, spl_error *error)
{
    struct batch batch;
    spl_status status = SPL_OK;
    size_t most = LONGEST;
    uint32_t node = spl_knot_list_first(list);
    while (spl_knot_list_may_remove(list, node) && status == SPL_OK) {
        gather(list, node, target, most, &batch);
        size_t intervals = (size_t)ceil(batch.shares[batch.count + 1]);
        bool done = true;
        if (batch.count > 1 && intervals <= batch.count)
            status = space_evenly(list, &batch, intervals, &done, error);
        if (!done && batch.count > SHORTEST) {
            most = spl_max(batch.count / 4, SHORTEST);
            continue;
        }
        most = done ? spl_min(most + most / 2, LONGEST) : most;
        node = batch.nodes[batch.count + 1];
        if (spl_knot_list_may_remove(list, node))
            node = list->nodes[node].after;
    }
    return status;
}
