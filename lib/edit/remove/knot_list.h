/* Knot removal on one axis: a linked list of the knots that are left, with their coefficients.
 *
 * Each step refits the coefficients near the removed knots to those of the original curve, and is
 * kept only if the difference from the original keeps the tolerance. So errors never add up. */
#ifndef SPL_EDIT_REMOVE_KNOT_LIST_H
#define SPL_EDIT_REMOVE_KNOT_LIST_H

#include <stdint.h>

#include "bspline/basis.h"
#include "edit/remove/tolerance.h"

/* A knot of the original, by its index. */
typedef struct {
    uint32_t before, after; /* the neighbours that are left; past an end, the node itself */
    float weight;           /* or NaN, if it is not known */
    bool marked;            /* for the next attempt */
    bool trial;             /* linked in just for that attempt */
    bool needed;            /* an attempt on it alone has failed */
    bool auxiliary;         /* it comes from subdividing the original, and must not return */
} spl_knot_node;

/* Memory that is reused from one attempt to the next. */
typedef struct {
    void *memory;
    size_t size;
} spl_workspace;

/* A periodic curve has nodes for one period, from `degree` on, which form a ring. */
typedef struct {
    const spl_spline *curve;
    spl_tolerance tolerance;
    spl_knot_node *nodes;
    double *coefs;      /* for each node, of the B-spline that starts there */
    uint32_t low, high; /* the nodes between these two may go */
    size_t count;       /* the free coefficients that are left */
    uint64_t work;      /* the equations of all attempts so far */
    double *change;     /* room for one of them */
    spl_workspace refs, equations, numbers;
} spl_knot_list;

/* A node, and how many periods away its knot is meant. */
typedef struct {
    uint32_t node;
    int32_t lap;
} spl_knot_ref;

spl_status spl_knot_list_open(const spl_spline *curve, spl_tolerance tolerance, spl_knot_list *list,
                              spl_error *error);
void spl_knot_list_close(spl_knot_list *list);

/* Frees the memory for attempts, which is all that a section owns. */
void spl_knot_list_free_scratch(spl_knot_list *list);

/* The curve on the knots that are left. */
spl_status spl_knot_list_result(const spl_knot_list *list, spl_spline *out, spl_error *error);

/* The nodes that may go follow one another, from this one on. */
static inline uint32_t spl_knot_list_first(const spl_knot_list *list)
{
    return list->nodes[list->low].after;
}

static inline bool spl_knot_list_may_remove(const spl_knot_list *list, uint32_t node)
{
    return node > list->low && node < list->high;
}

/* Puts a node back into the list. */
void spl_knot_list_link(spl_knot_list *list, uint32_t before, uint32_t node);

/* Takes a node out of the list, leaving its own links as they are. */
void spl_knot_list_unlink(spl_knot_list *list, uint32_t node);

static inline spl_knot_ref spl_ref_after(const spl_knot_list *list, spl_knot_ref ref)
{
    uint32_t node = list->nodes[ref.node].after;
    return (spl_knot_ref){node, ref.lap + (list->curve->axes[0].periodic && node <= ref.node)};
}

static inline spl_knot_ref spl_ref_before(const spl_knot_list *list, spl_knot_ref ref)
{
    uint32_t node = list->nodes[ref.node].before;
    return (spl_knot_ref){node, ref.lap - (list->curve->axes[0].periodic && node >= ref.node)};
}

/* The knot, rounded in the next period on either side as by spl_basis_extend. */
static inline double spl_ref_knot(const spl_basis *basis, spl_knot_ref ref)
{
    double knot = basis->knots[ref.node];
    double low = basis->knots[basis->degree], high = basis->knots[basis->count];
    for (int32_t lap = ref.lap; lap > 0; lap--)
        knot = high + (knot - low);
    for (int32_t lap = ref.lap; lap < 0; lap++)
        knot = low - (high - knot);
    return knot;
}

/* Writes 2 * degree + 2 nodes in a row, and their knots, starting `back` before `node`. */
static inline void spl_knot_list_window(const spl_knot_list *list, uint32_t node, size_t back,
                                        uint32_t *nodes, double *knots)
{
    const spl_basis *basis = &list->curve->axes[0];
    spl_knot_ref ref = {node, 0};
    for (size_t i = 0; i < back; i++)
        ref = spl_ref_before(list, ref);
    for (size_t i = 0; i <= 2 * basis->degree + 1; i++, ref = spl_ref_after(list, ref)) {
        nodes[i] = ref.node;
        knots[i] = spl_ref_knot(basis, ref);
    }
}

/* Tries to remove the marked nodes, and clears the marks. These, and any nodes that have been
 * linked in since the last fit, lie from `first` to `last`. On each side `margin` more coefficients
 * are refitted than must be. Unless *done, nothing else changes. */
spl_status spl_knots_try_remove(spl_knot_list *list, uint32_t first, uint32_t last, size_t margin,
                                bool *done, spl_error *error);

/* Tries to replace the nodes between `low` and `high` by `count` others, which rise, and may be any
 * of the original's there. */
spl_status spl_knots_try_replace(spl_knot_list *list, uint32_t low, uint32_t high,
                                 const uint32_t *chosen, size_t count, size_t margin, bool *done,
                                 spl_error *error);

/* A knot's weight: the least change of the coefficients, in the maximum norm, that would let a
 * removable knot go, as a share of the tolerance. Rounding is judged by the largest coefficients.
 */
double spl_knot_weight(spl_knot_list *list, uint32_t node);

/* Whether a curve has noise of about the size of a tolerance, judged by the weights of its knots.
 */
bool spl_curve_is_rough(const spl_spline *curve, double tolerance);

/* De Boor's NEWNOT: replaces each run of knots whose weights are below `target` by fewer of the
 * original's, spaced so that their weights come near it, wherever that is allowed. */
spl_status spl_knots_newnot(spl_knot_list *list, double target, spl_error *error);

/* Replaces each cluster of knots by one of the original's, wherever that is allowed. */
spl_status spl_knots_merge_clusters(spl_knot_list *list, spl_error *error);

/* Writes the rising indices of one copy of each knot, or fails as spl_remove_knots does. */
spl_status spl_locate_knots(const spl_basis *basis, const double *knots, size_t count,
                            uint32_t *nodes, spl_error *error);

/* Removes these knots, or fails as spl_remove_knots does. */
spl_status spl_knots_remove_listed(spl_knot_list *list, const double *knots, size_t count,
                                   spl_error *error);

/* As the first step, removes for good the knots by which the curve's were subdivided. */
spl_status spl_knot_list_keep_to(spl_knot_list *list, const spl_basis *coarser, spl_error *error);

/* Removes knots by some of the means above. */
typedef spl_status spl_removal_strategy(spl_knot_list *list, spl_error *error);

/* Removes all the knots that it can, the least important first. */
spl_removal_strategy spl_knots_remove_all;

/* A quick pass that removes only those that are far denser than need be. */
spl_removal_strategy spl_knots_prepass;

/* Applies a strategy to a list that has lost only its auxiliary nodes; to a long one first in
 * sections, on all cores. */
spl_status spl_knots_apply_strategy(spl_knot_list *list, spl_removal_strategy *strategy,
                                    spl_error *error);

#endif
