/* The stationary points of a surface: those of its patches, each once. */
#include "splineutils.h"

#include <stdlib.h>

#include "base/memory.h"
#include "bspline/pieces.h"
#include "bspline/units.h"
#include "query/prepare.h"
#include "query/terrain/gradient_zeros.h"
#include "query/terrain/heights.h"
#include "query/terrain/ring.h"

/* Points whose x differ by less than this share of a patch, and by no more than rounding explains,
 * get the same x, so that y decides their order. */
#define SAME_X 1e-11

typedef struct {
    spl_stationary_point point;
    double radius[2], tie; /* its error bound; and as much of that in x as may be rounded away */
} candidate;

typedef struct {
    const spl_spline *surface;
    spl_evaluator *evaluators[3]; /* as a ring takes them */
    candidate *found;
    size_t count, capacity;
} search;

/* The length of the shorter span beside a knot of the domain. */
static double shorter_span(const spl_basis *basis, double knot)
{
    spl_range domain = spl_basis_domain(basis);
    size_t before = spl_basis_span(basis, knot == domain.low ? domain.high : knot, SPL_FROM_LEFT);
    size_t after = spl_basis_span(basis, knot, SPL_FROM_RIGHT);
    const double *t = basis->knots;
    return fmin(t[before + 1] - t[before], t[after + 1] - t[after]);
}

/* Takes a zero from the patch's coordinates to the surface's, and onto a knot that it may lie on.
 * Returns false unless it is an isolated stationary point in the interior. */
static bool place_zero(const search *s, const spl_patch *patch, const spl_gradient_zero *zero,
                       candidate *c)
{
    spl_ring ring = {s->surface, s->evaluators, .heights = spl_height_range(s->surface, patch)};
    bool known = zero->simple;
    *c = (candidate){.point.kind = zero->kind};
    for (size_t a = 0; a < 2; a++) {
        const spl_basis *basis = &s->surface->axes[a];
        const double *knots = basis->knots + patch->spans[a];
        double u = zero->middle[a], width = knots[1] - knots[0], radius = zero->radius[a];
        bool on_knot = fmin(u, 1 - u) <= radius;
        double x =
            spl_unseamed(basis, spl_span_point(basis, patch->spans[a], on_knot ? round(u) : u));
        spl_range domain = spl_basis_domain(basis);
        if (!basis->periodic && (x == domain.low || x == domain.high))
            return false;
        if (on_knot)
            known &= spl_knot_multiplicity(basis, x) + 2 <= basis->degree;
        c->point.x[a] = ring.centre[a] = x;
        c->radius[a] = (on_knot ? 2 : 1) * radius * width + DBL_EPSILON * fabs(x);
        if (a == 0)
            c->tie = fmin(radius, SAME_X) * width + DBL_EPSILON * fabs(x);
        ring.units[a] = on_knot ? shorter_span(basis, x) : width;
        ring.error_bound = fmax(ring.error_bound, c->radius[a] / ring.units[a]);
    }
    return known || spl_ring_classify(&ring, &c->point.kind);
}

static spl_status keep(search *s, candidate *c, spl_error *error)
{
    candidate *found = spl_grow(s->found, &s->capacity, s->count + 1, sizeof *found, error);
    if (!found)
        return SPL_NO_MEMORY;
    s->found = found;
    spl_status status = spl_evaluator_run(s->evaluators[2], c->point.x, 1, &c->point.value, error);
    found[s->count++] = *c;
    return status;
}

static spl_status search_patches(search *s, spl_error *error)
{
    static const spl_eval_options orders[] = {
        {.derivative = {1, 0}}, {.derivative = {0, 1}}, {.derivative = {0, 0}}};
    spl_zero_finder *finder;
    spl_status status = spl_zero_finder_new(s->surface, &finder, error);
    for (size_t i = 0; i < 3 && status == SPL_OK; i++)
        status = spl_evaluator_new(s->surface, &orders[i], 1, &s->evaluators[i], error);
    spl_patch patch = spl_first_patch(s->surface);
    for (bool more = true; more && status == SPL_OK; more = spl_next_patch(s->surface, 1, &patch)) {
        const spl_gradient_zero *zeros;
        size_t count = spl_find_gradient_zeros(finder, &patch, &zeros);
        for (size_t i = 0; i < count && status == SPL_OK; i++) {
            candidate c;
            if (place_zero(s, &patch, &zeros[i], &c))
                status = keep(s, &c, error);
        }
    }
    for (size_t i = 0; i < 3; i++)
        spl_evaluator_free(s->evaluators[i]);
    spl_zero_finder_free(finder);
    return status;
}

static int compare_along(const candidate *one, const candidate *other, size_t axis)
{
    const double *p = one->point.x, *q = other->point.x;
    size_t a = p[axis] != q[axis] ? axis : !axis;
    return (p[a] > q[a]) - (p[a] < q[a]);
}

static int by_x(const void *one, const void *other)
{
    return compare_along(one, other, 0);
}

static int by_y(const void *one, const void *other)
{
    return compare_along(one, other, 1);
}

static bool overlap(const candidate *one, const candidate *other, size_t axis)
{
    return fabs(one->point.x[axis] - other->point.x[axis]) <=
           one->radius[axis] + other->radius[axis];
}

/* A point on the border of two boxes or patches has been found from both. */
static void drop_repeats(search *s)
{
    candidate *found = s->found;
    size_t kept = 0;
    qsort(found, s->count, sizeof *found, by_x);
    for (size_t first = 0, end = 1; first < s->count; first = end++) {
        while (end < s->count && overlap(&found[end - 1], &found[end], 0))
            end++;
        qsort(found + first, end - first, sizeof *found, by_y);
        for (size_t i = first; i < end; i++)
            if (i == first || !overlap(&found[kept - 1], &found[i], 0) ||
                !overlap(&found[kept - 1], &found[i], 1))
                found[kept++] = found[i];
    }
    s->count = kept;
}

static void put_in_order(search *s)
{
    candidate *found = s->found;
    qsort(found, s->count, sizeof *found, by_x);
    for (size_t i = 1; i < s->count; i++)
        if (found[i].point.x[0] - found[i - 1].point.x[0] <= found[i].tie + found[i - 1].tie)
            found[i].point.x[0] = found[i - 1].point.x[0];
    qsort(found, s->count, sizeof *found, by_x);
}

spl_status spl_find_stationary_points(const spl_spline *surface, size_t component,
                                      spl_stationary_point **points, size_t *count,
                                      spl_error *error)
{
    *points = NULL;
    *count = 0;
    spl_spline own = {0};
    spl_status status = spl_prepare_heights(&surface, component, &own, error);
    search s = {.surface = surface};
    if (status == SPL_OK && surface->axes[0].degree > 0 && surface->axes[1].degree > 0)
        status = search_patches(&s, error);
    if (status == SPL_OK && s.count > 0) {
        drop_repeats(&s);
        put_in_order(&s);
        *points = spl_alloc(s.count, sizeof **points, error);
        status = *points ? SPL_OK : SPL_NO_MEMORY;
    }
    for (; *points && *count < s.count; ++*count)
        (*points)[*count] = s.found[*count].point;
    free(s.found);
    spl_spline_free(&own);
    return status;
}
