/* STL in text form. It has no numbered vertices: a mesh is closed only if the triangles on both
 * sides of an edge spell its ends alike. So points that differ by rounding are made equal first. */
#include <float.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/error.h"
#include "base/memory.h"
#include "io/exchange/drawing.h"
#include "io/exchange/pen.h"
#include "io/exchange/unbroken.h"
#include "io/plot/sketch.h"
#include "io/text/output.h"
#include "splineutils.h"

enum { LONGEST_NAME = 64 };
enum { DEFAULT_SAMPLES = 101, STEPS_ON_A_CURVED_PART = 8 };

/* Moves to the first of the next knots inside the domain at which the surface may have an edge, or
 * else to the end of the domain. */
static size_t next_crease(const spl_basis *basis, size_t knot)
{
    const double *t = basis->knots;
    size_t copies = spl_max(basis->degree, 1);
    do
        knot++;
    while (knot < basis->count && (t[knot] == t[knot - 1] || t[knot] != t[knot + copies - 1]));
    return knot;
}

/* Nearly even positions, which include the creases if there are enough of them. */
static spl_status place_samples(const spl_basis *basis, size_t count, spl_samples *samples,
                                spl_error *error)
{
    size_t parts = 1;
    for (size_t knot = basis->degree; (knot = next_crease(basis, knot)) < basis->count;)
        parts++;
    if (count == 0)
        count =
            spl_max(DEFAULT_SAMPLES, parts * (basis->degree > 1 ? STEPS_ON_A_CURVED_PART : 1) + 1);
    spl_range domain = spl_basis_domain(basis);
    spl_status status = spl_samples_even(domain, count, samples, error);
    if (status != SPL_OK || parts >= count)
        return status;

    /* Each part gets its share of the steps, but no fewer than `least`. */
    size_t least = spl_min((count - 1) / parts, basis->degree > 1 ? STEPS_ON_A_CURVED_PART : 1);
    for (size_t knot = basis->degree, first = 0; parts-- > 0;) {
        size_t next = next_crease(basis, knot);
        spl_range part = {basis->knots[knot], basis->knots[next]};
        double share = (part.high - domain.low) / (domain.high - domain.low);
        size_t last = spl_max((size_t)(share * (double)(count - 1) + 0.5), first + least);
        last = spl_min(last, count - 1 - parts * least);
        for (size_t i = first; i <= last; i++)
            samples->at[i] = spl_range_point(part, i - first, last - first);
        knot = next;
        first = last;
    }
    return SPL_OK;
}

struct grid {
    spl_vertex *points;
    size_t counts[2];
    double rounding;
};

/* Makes `count` points, `stride` apart, equal to as many others if they all are but for rounding.
 */
static bool weld(const struct grid *grid, spl_vertex *points, size_t stride,
                 const spl_vertex *others, size_t other_stride, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (spl_distance(points[i * stride].at, others[i * other_stride].at, 3) > grid->rounding)
            return false;
    for (size_t i = 0; i < count; i++)
        points[i * stride] = others[i * other_stride];
    return true;
}

/* Welds the grid lines across one axis: each to a pole, or to the line before, and the last to the
 * first. Tells whether that leaves no open border at the axis's ends. */
static bool weld_lines(const struct grid *grid, size_t axis)
{
    size_t step = axis == 0 ? grid->counts[1] : 1, stride = axis == 0 ? 1 : grid->counts[1];
    size_t length = grid->counts[1 - axis], last = grid->counts[axis] - 1, poles = 0;
    for (size_t i = 0; i <= last; i++) {
        spl_vertex *line = grid->points + i * step;
        bool pole = weld(grid, line, stride, line, 0, length);
        poles += pole && (i == 0 || i == last);
        if (i > 0)
            weld(grid, line, stride, line - step, stride, length);
    }
    return weld(grid, grid->points + last * step, stride, grid->points, stride, length) ||
           poles == 2;
}

struct facet {
    spl_vertex corners[3], normal;
    double area; /* in units of the square of the rounding */
};

static size_t facet_count(const struct grid *grid)
{
    return 2 * (grid->counts[0] - 1) * (grid->counts[1] - 1);
}

/* A cell has two. They turn from the first axis to the second, unless `flip` is set. This returns
 * false for one that is no wider than the rounding. */
static bool make_facet(const struct grid *grid, size_t index, bool flip, struct facet *facet)
{
    size_t scan = grid->counts[1], cell = index / 2;
    const spl_vertex *corner = grid->points + cell / (scan - 1) * scan + cell % (scan - 1);
    facet->corners[0] = corner[0];
    facet->corners[flip ? 2 : 1] = corner[index % 2 == 0 ? scan : scan + 1];
    facet->corners[flip ? 1 : 2] = corner[index % 2 == 0 ? scan + 1 : 1];

    spl_vertex sides[2];
    for (size_t i = 0; i < 2; i++)
        for (size_t k = 0; k < 3; k++)
            sides[i].at[k] = (facet->corners[i + 1].at[k] - corner->at[k]) / grid->rounding;
    spl_cross(sides[0].at, sides[1].at, facet->normal.at);
    double twice = sqrt(spl_dot(facet->normal.at, facet->normal.at, 3));
    for (size_t k = 0; k < 3; k++)
        facet->normal.at[k] = facet->normal.at[k] / twice + 0.0;
    facet->area = twice / 2;
    return twice * twice >
           fmax(spl_dot(sides[0].at, sides[0].at, 3), spl_dot(sides[1].at, sides[1].at, 3));
}

/* Counts the facets, and finds the sign of the volume that they enclose if they are closed. */
static size_t count_nonempty_facets(const struct grid *grid, bool *inside_out)
{
    size_t count = 0;
    double volume = 0;
    for (size_t i = 0; i < facet_count(grid); i++) {
        struct facet facet;
        if (!make_facet(grid, i, false, &facet))
            continue;
        spl_vertex arm = spl_vertex_add(facet.corners[0], -1, grid->points[0]);
        volume += spl_dot(arm.at, facet.normal.at, 3) / grid->rounding * facet.area;
        count++;
    }
    *inside_out = volume < 0;
    return count;
}

/* Readers take a byte past ASCII for a sign of the binary form, and some look for the keywords
 * anywhere in the file. */
static void make_name(const char *text, char *name)
{
    static const char *const keywords[] = {"endsolid", "facet", "normal", "vertex"};
    const char *end = name + LONGEST_NAME - 1;
    for (; *text && name < end; text++) {
        *name++ = (char)(*text > ' ' && *text <= '~' ? *text : '_');
        for (size_t i = 0; i < sizeof keywords / sizeof *keywords; i++)
            if (strncasecmp(text, keywords[i], strlen(keywords[i])) == 0)
                *name++ = '_';
    }
    *name = '\0';
}

static void write_facet(FILE *stream, const struct facet *facet)
{
    fputs("facet normal ", stream);
    spl_print_numbers(stream, facet->normal.at, 3, ' ', '\n');
    fputs(" outer loop\n", stream);
    for (size_t i = 0; i < 3; i++) {
        fputs("  vertex ", stream);
        spl_print_numbers(stream, facet->corners[i].at, 3, ' ', '\n');
    }
    fputs(" endloop\nendfacet\n", stream);
}

static spl_status write_solid(FILE *stream, const struct grid *grid, const char *label,
                              spl_error *error)
{
    bool closed = weld_lines(grid, 0), inside_out;
    closed = weld_lines(grid, 1) && closed;
    if (count_nonempty_facets(grid, &inside_out) == 0)
        return spl_fail(error, SPL_BAD_DATA, "on %zu x %zu vertices this surface has no area",
                        grid->counts[0], grid->counts[1]);
    char name[LONGEST_NAME + 1];
    make_name(label, name);
    fprintf(stream, "solid %s\n", name);
    for (size_t i = 0; i < facet_count(grid) && !ferror(stream); i++) {
        struct facet facet;
        if (make_facet(grid, i, closed && inside_out, &facet))
            write_facet(stream, &facet);
    }
    fprintf(stream, "endsolid %s\n", name);
    return spl_output_status(stream, error);
}

/* The points of a graph begin with its parameters. */
static double rounding_of(const spl_spline *surface)
{
    double rounding = spl_rounding_distance(surface);
    for (size_t a = 0; a < 2 && surface->dim == 1; a++) {
        spl_range domain = spl_basis_domain(&surface->axes[a]);
        rounding = fmax(rounding, DBL_EPSILON * fmax(-domain.low, domain.high));
    }
    return rounding;
}

spl_status spl_write_stl(FILE *stream, const spl_spline *surface, const size_t *counts,
                         const char *name, spl_error *error)
{
    spl_samples samples[2] = {0};
    spl_polyline points = {0};
    size_t total = spl_product(spl_max(counts[0], 1), spl_max(counts[1], 1));
    spl_status status =
        spl_memory_allows(total, 3 * sizeof(spl_vertex), error) ? SPL_OK : SPL_NO_MEMORY;
    for (size_t a = 0; a < 2 && status == SPL_OK; a++)
        status = place_samples(&surface->axes[a], counts[a], &samples[a], error);
    if (status == SPL_OK)
        status = spl_sketch_grid(surface, samples, &points, error);
    if (status == SPL_OK)
        status = spl_polyline_status(&points, error);
    const struct grid grid = {
        points.vertices, {samples[0].count, samples[1].count}, rounding_of(surface)};
    if (status == SPL_OK)
        status = write_solid(stream, &grid, name, error);
    free(samples[0].at);
    free(samples[1].at);
    spl_polyline_free(&points);
    return status;
}
