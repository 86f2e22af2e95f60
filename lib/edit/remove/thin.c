/* Thinning out dense knots, many at a time.
 *
 * A rank grows as the spacing to the power degree + 1, so it tells which share of an interval the
 * spacing may become. Knots that are placed evenly by these shares, as in de Boor's NEWNOT, need
 * not be among those that are left; they are taken from the original's. That leaves far fewer than
 * removal alone, which can only double a spacing. */
#include <math.h>

#include "core/memory.h"
#include "edit/remove/reducer.h"

/* The knots in a batch; and by what factor one step may thin them. */
enum { LONGEST = 512, SHORTEST = 8, BOLDEST = 32 };

/* Nodes 1 to `count` are to be replaced. They lie between two that stay. */
struct batch {
    size_t count, added;
    uint32_t nodes[LONGEST + 2];
    double shares[LONGEST + 2]; /* of the intervals before each node, added up */
    uint32_t linked[LONGEST];
};

static void gather(spl_reducer *reducer, uint32_t node, double target, size_t most,
                   struct batch *batch)
{
    double power = 1 / (double)(reducer->curve->axes[0].degree + 1), before = 0;
    size_t count = 0;
    batch->nodes[0] = reducer->nodes[node].before;
    batch->shares[0] = 0;
    for (; count < most && spl_reducer_may_remove(reducer, node) &&
           spl_reducer_rank(reducer, node) < target;
         node = reducer->nodes[node].after) {
        double share = fmax(pow(spl_reducer_rank(reducer, node) / target, power), 1.0 / BOLDEST);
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

static uint32_t nearest_own(const spl_reducer *reducer, uint32_t node)
{
    for (uint32_t away = 0;; away++) {
        if (!reducer->nodes[node - away].foreign)
            return node - away;
        if (!reducer->nodes[node + away].foreign)
            return node + away;
    }
}

/* Marks the batch's nodes, except where they are chosen anew, and links in the other chosen ones.
 */
static void choose(spl_reducer *reducer, struct batch *batch, size_t intervals)
{
    const uint32_t *nodes = batch->nodes;
    const double *shares = batch->shares;
    uint32_t last = nodes[0], ring_end = (uint32_t)reducer->curve->axes[0].count;
    for (size_t i = 1; i <= batch->count; i++)
        reducer->nodes[nodes[i]].marked = true;
    batch->added = 0;
    for (size_t j = 1, i = 0; j < intervals; j++) {
        double wanted = shares[batch->count + 1] * (double)j / (double)intervals;
        while (shares[i + 1] < wanted)
            i++;
        uint32_t low = nodes[i], high = nodes[i + 1] > low ? nodes[i + 1] : ring_end;
        double part = (wanted - shares[i]) / (shares[i + 1] - shares[i]);
        uint32_t node = nearest_own(reducer, low + (uint32_t)lround(part * (high - low)));
        if (node == low || node == high) {
            reducer->nodes[node == low ? low : nodes[i + 1]].marked = false;
        } else if (node > last) {
            spl_reducer_link(reducer, last > low ? last : low, node);
            last = batch->linked[batch->added++] = node;
        }
    }
}

static spl_status replace(spl_reducer *reducer, struct batch *batch, size_t intervals, bool *done,
                          spl_error *error)
{
    choose(reducer, batch, intervals);
    uint32_t first = reducer->nodes[batch->nodes[0]].after;
    uint32_t last = reducer->nodes[batch->nodes[batch->count + 1]].before;
    spl_status status = spl_reducer_attempt(reducer, first, last, 0, done, error);
    for (size_t i = 0; i < batch->added && !*done; i++)
        spl_reducer_unlink(reducer, batch->linked[i]);
    return status;
}

/* The batches shrink where they fail, and grow again afterwards. */
spl_status spl_reducer_thin(spl_reducer *reducer, double target, spl_error *error)
{
    struct batch batch;
    spl_status status = SPL_OK;
    size_t most = LONGEST;
    uint32_t node = spl_reducer_first(reducer);
    while (spl_reducer_may_remove(reducer, node) && status == SPL_OK) {
        gather(reducer, node, target, most, &batch);
        size_t intervals = (size_t)ceil(batch.shares[batch.count + 1]);
        bool done = true;
        if (batch.count > 1 && intervals <= batch.count)
            status = replace(reducer, &batch, intervals, &done, error);
        if (!done && batch.count > SHORTEST) {
            most = spl_max(batch.count / 4, SHORTEST);
            continue;
        }
        most = done ? spl_min(most + most / 2, LONGEST) : most;
        node = batch.nodes[batch.count + 1];
        if (spl_reducer_may_remove(reducer, node))
            node = reducer->nodes[node].after;
    }
    return status;
}
