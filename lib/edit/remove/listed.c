/* Removing knots that are named in advance. */
#include <stdlib.h>

#include "base/array.h"
#include "base/error.h"
#include "base/memory.h"
#include "base/sort.h"
#include "edit/remove/knot_list.h"

/* The knots of a subdivision go so many at a time, which bounds the memory of a local fit. */
enum { LONGEST_BATCH = 1 << 16 };

static spl_status refuse_knot(const spl_basis *basis, double knot, size_t copies, spl_error *error)
{
    spl_range domain = spl_basis_domain(basis);
    if (knot <= domain.low || knot >= domain.high)
        return spl_fail(error, SPL_BAD_DATA, "the knot %s cannot go: the domain is [%s, %s]",
                        spl_show_position(knot).text, spl_show_position(domain.low).text,
                        spl_show_position(domain.high).text);
    if (copies > 0)
        return spl_fail(error, SPL_BAD_DATA, "the knot %s occurs only %zu time%s",
                        spl_show_position(knot).text, copies, spl_plural(copies));
    const double *above = basis->knots + spl_count_below(basis->knots, basis->count, knot);
    return spl_fail(error, SPL_BAD_DATA, "%s is not a knot; the nearest are %s and %s",
                    spl_show_position(knot).text, spl_show_position(above[-1]).text,
                    spl_show_position(above[0]).text);
}

/* The last copies of each of the rising knots. Those of a periodic seam lie at both ends. */
static spl_status find_nodes(const spl_basis *basis, const double *knots, size_t count,
                             uint32_t *nodes, spl_error *error)
{
    const double *inner = basis->knots + basis->degree + 1;
    size_t length = basis->count - basis->degree - 1, found = 0;
    size_t at_high = length - spl_count_below(inner, length, inner[length]), from_high = 0;
    for (size_t first = 0, times; first < count; first += times) {
        double knot = knots[first];
        times = spl_count_up_to(knots + first, count - first, knot);
        size_t end = spl_count_up_to(inner, length, knot);
        size_t copies = end - spl_count_below(inner, length, knot);
        if (basis->periodic && knot == inner[-1] && times > copies)
            from_high = spl_min(times - copies, at_high);
        size_t here = knot == inner[-1] ? times - from_high : times;
        if (here > copies || (!basis->periodic && (knot <= inner[-1] || knot >= inner[length])))
            return refuse_knot(basis, knot, copies, error);
        for (size_t i = end - here; i < end; i++)
            nodes[found++] = (uint32_t)(basis->degree + 1 + i);
    }
    for (size_t i = basis->count - from_high; i < basis->count; i++)
        nodes[found++] = (uint32_t)i;
    return SPL_OK;
}

spl_status spl_locate_knots(const spl_basis *basis, const double *knots, size_t count,
                            uint32_t *nodes, spl_error *error)
{
    double *sorted = spl_duplicate(knots, count, sizeof *sorted, error);
    if (!sorted)
        return SPL_NO_MEMORY;
    for (size_t i = 0; basis->periodic && i < count; i++)
        sorted[i] = spl_wrap(spl_basis_domain(basis), sorted[i], SPL_FROM_RIGHT);
    spl_status status = spl_sort(sorted, count, error);
    if (status == SPL_OK)
        status = find_nodes(basis, sorted, count, nodes, error);
    free(sorted);
    return status;
}

/* Tries the nodes together, or else each half of them. */
static spl_status remove_nodes(spl_knot_list *list, const uint32_t *nodes, size_t count,
                               spl_error *error)
{
    const spl_basis *basis = &list->curve->axes[0];
    size_t margin = list->tolerance.distance > 0 ? 2 * basis->degree + 2 : 0;
    for (size_t i = 0; i < count; i++)
        list->nodes[nodes[i]].marked = true;
    bool done;
    spl_status status =
        spl_knots_try_remove(list, nodes[0], nodes[count - 1], margin, &done, error);
    if (status != SPL_OK || done)
        return status;
    if (count == 1)
        return spl_fail(error, SPL_UNDETERMINED,
                        "without the knot %s the spline would change by more than %s",
                        spl_show_position(basis->knots[nodes[0]]).text,
                        margin > 0 ? spl_show(list->tolerance.distance).text : "rounding");
    status = remove_nodes(list, nodes, count / 2, error);
    return status == SPL_OK ? remove_nodes(list, nodes + count / 2, count - count / 2, error)
                            : status;
}

/* Nodes that are far apart are tried apart, so that what lies between them stays as it is. */
static spl_status remove_groups(spl_knot_list *list, const uint32_t *nodes, size_t count,
                                spl_error *error)
{
    size_t far = 8 * (list->curve->axes[0].degree + 1);
    spl_status status = SPL_OK;
    for (size_t first = 0, end = 1; first < count && status == SPL_OK; first = end++) {
        while (end < count && nodes[end] - nodes[end - 1] < far)
            end++;
        status = remove_nodes(list, nodes + first, end - first, error);
    }
    return status;
}

spl_status spl_knots_remove_listed(spl_knot_list *list, const double *knots, size_t count,
                                   spl_error *error)
{
    uint32_t *nodes = spl_alloc(count, sizeof *nodes, error);
    if (!nodes)
        return SPL_NO_MEMORY;
    spl_status status = spl_locate_knots(&list->curve->axes[0], knots, count, nodes, error);
    if (status == SPL_OK)
        status = remove_groups(list, nodes, count, error);
    free(nodes);
    return status;
}

spl_status spl_knot_list_keep_to(spl_knot_list *list, const spl_basis *coarser, spl_error *error)
{
    const spl_basis *basis = &list->curve->axes[0];
    uint32_t *nodes = spl_alloc(basis->count - coarser->count, sizeof *nodes, error);
    if (!nodes)
        return SPL_NO_MEMORY;
    size_t count = 0;
    for (size_t i = basis->degree; i < basis->count; i++) {
        list->nodes[i].auxiliary = basis->knots[i] != coarser->knots[i - count];
        if (list->nodes[i].auxiliary)
            nodes[count++] = (uint32_t)i;
    }
    spl_status status = SPL_OK;
    for (size_t first = 0; first < count && status == SPL_OK; first += LONGEST_BATCH)
        status = remove_groups(list, nodes + first, spl_min(LONGEST_BATCH, count - first), error);
    free(nodes);
    return status;
}
