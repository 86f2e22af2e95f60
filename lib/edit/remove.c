#include "edit/remove.h"

#include <math.h>
#include <stdlib.h>

#include "core/array.h"
#include "core/error.h"
#include "core/memory.h"
#include "core/spline.h"
#include "edit/bound.h"
#include "edit/reducer.h"

/* How often the axes' tolerances are tightened before the spline is left as it is. */
enum { MOST_TRIALS = 12 };

struct request {
    spl_allowance allowance;
    const uint32_t *nodes; /* the ones to remove, rising; or NULL for all that can go */
    size_t count;
};

/* Tries the nodes together, or else each half of them. */
static spl_status remove_nodes(spl_reducer *reducer, const uint32_t *nodes, size_t count,
                               spl_error *error)
{
    const spl_basis *basis = &reducer->curve->axes[0];
    size_t margin = reducer->allowance.tolerance > 0 ? 2 * basis->degree + 2 : 0;
    for (size_t i = 0; i < count; i++)
        reducer->nodes[nodes[i]].marked = true;
    bool done;
    spl_status status =
        spl_reducer_attempt(reducer, nodes[0], nodes[count - 1], margin, &done, error);
    if (status != SPL_OK || done)
        return status;
    if (count == 1)
        return spl_fail(error, SPL_UNDETERMINED,
                        "without the knot %s the spline would change by more than %s",
                        spl_show(basis->knots[nodes[0]]).text,
                        margin > 0 ? spl_show(reducer->allowance.tolerance).text : "rounding");
    status = remove_nodes(reducer, nodes, count / 2, error);
    return status == SPL_OK ? remove_nodes(reducer, nodes + count / 2, count - count / 2, error)
                            : status;
}

/* Nodes that are far apart are tried apart, so that what lies between them stays as it is. */
static spl_status remove_listed(spl_reducer *reducer, const struct request *request,
                                spl_error *error)
{
    size_t far = 8 * (reducer->curve->axes[0].degree + 1);
    spl_status status = SPL_OK;
    for (size_t first = 0, end = 1; first < request->count && status == SPL_OK; first = end++) {
        while (end < request->count && request->nodes[end] - request->nodes[end - 1] < far)
            end++;
        status = remove_nodes(reducer, request->nodes + first, end - first, error);
    }
    return status;
}

static spl_status reduce_curve(const spl_spline *curve, const void *context, spl_spline *out,
                               spl_error *error)
{
    const struct request *request = context;
    spl_reducer reducer;
    spl_status status = spl_reducer_open(curve, request->allowance, &reducer, error);
    if (status == SPL_OK)
        status = request->nodes ? remove_listed(&reducer, request, error)
                                : spl_reducer_run(&reducer, error);
    if (status == SPL_OK)
        status = spl_reducer_result(&reducer, out, error);
    spl_reducer_close(&reducer);
    return status;
}

static spl_allowance allowance_for(const spl_spline *spline, double tolerance)
{
    bool rational = spline->weights != NULL;
    return (spl_allowance){tolerance, spline->dim + (rational ? 1 : 0), .rational = rational};
}

/* An axis that loses no knot is not touched, not even by a trip to homogeneous coordinates. */
static spl_status reduce_axes(const spl_spline *spline, size_t axis, double tolerance,
                              spl_spline *out, spl_error *error)
{
    const struct request request = {.allowance = allowance_for(spline, tolerance)};
    spl_status status = spl_spline_copy(spline, out, error);
    for (size_t a = 0; a < spline->vars && status == SPL_OK; a++) {
        spl_spline reduced = {0};
        if (a == axis || axis == SPL_EVERY_AXIS)
            status = spl_along_axis(out, a, reduce_curve, &request, &reduced, error);
        if (reduced.vars > 0 && reduced.axes[a].count < out->axes[a].count) {
            spl_spline_free(out);
            *out = reduced;
        } else {
            spl_spline_free(&reduced);
        }
    }
    return spl_spline_finish(out, status, error);
}

/* The axes' errors seldom peak at one place, so each starts with the whole tolerance, and the bound
 * on the result says by how much that must be tightened. */
spl_status spl_reduce(const spl_spline *spline, size_t axis, double tolerance, spl_spline *out,
                      spl_error *error)
{
    *out = (spl_spline){0};
    spl_status status = axis == SPL_EVERY_AXIS ? SPL_OK : spl_check_axis(spline, axis, error);
    double share = tolerance, bound = 0;
    for (size_t trial = 0; trial < MOST_TRIALS && status == SPL_OK; trial++) {
        status = reduce_axes(spline, axis, share, out, error);
        if (status == SPL_OK && tolerance > 0)
            status = spl_distance_bound(spline, out, &bound, error);
        if (status == SPL_OK && bound <= tolerance)
            return SPL_OK;
        spl_spline_free(out);
        share *= fmax(0.95 * tolerance / bound, 0.25);
    }
    return status == SPL_OK ? spl_spline_copy(spline, out, error) : status;
}

static spl_status refuse_knot(const spl_basis *basis, double knot, size_t copies, spl_error *error)
{
    spl_range domain = spl_basis_domain(basis);
    if (knot <= domain.low || knot >= domain.high)
        return spl_fail(error, SPL_BAD_DATA, "the knot %s cannot go: the domain is [%s, %s]",
                        spl_show(knot).text, spl_show(domain.low).text, spl_show(domain.high).text);
    if (copies > 0)
        return spl_fail(error, SPL_BAD_DATA, "the knot %s occurs only %zu time%s",
                        spl_show(knot).text, copies, spl_plural(copies));
    const double *above = basis->knots + spl_count_below(basis->knots, basis->count, knot);
    return spl_fail(error, SPL_BAD_DATA, "%s is not a knot; the nearest are %s and %s",
                    spl_show(knot).text, spl_show(above[-1]).text, spl_show(above[0]).text);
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

static spl_status locate(const spl_basis *basis, const double *knots, size_t count, uint32_t *nodes,
                         spl_error *error)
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

spl_status spl_remove_knots(const spl_spline *spline, size_t axis, const double *knots,
                            size_t count, double tolerance, spl_spline *out, spl_error *error)
{
    *out = (spl_spline){0};
    spl_status status = spl_check_axis(spline, axis, error);
    if (status != SPL_OK)
        return status;
    uint32_t *nodes = spl_alloc(count, sizeof *nodes, error);
    status = nodes ? locate(&spline->axes[axis], knots, count, nodes, error) : SPL_NO_MEMORY;
    const struct request request = {allowance_for(spline, tolerance), nodes, count};
    if (status == SPL_OK)
        status = spl_along_axis(spline, axis, reduce_curve, &request, out, error);
    free(nodes);

    double bound = 0;
    if (status == SPL_OK && tolerance > 0)
        status = spl_distance_bound(spline, out, &bound, error);
    if (status == SPL_OK && bound > tolerance)
        status = spl_fail(error, SPL_UNDETERMINED,
                          "without these knots the spline might change by %.3g, more than %s",
                          bound, spl_show(tolerance).text);
    return spl_spline_finish(out, status, error);
}
