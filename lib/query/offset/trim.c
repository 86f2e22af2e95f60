/* Trimming by distance, with branch and bound. The raw offset is never intersected with itself,
 * which could take quadratic time. Instead, the capsule of each forward section goes through the
 * tree of the curve. If nothing is within the distance it is kept, and if one part of the curve is
 * within the distance of all of it, it goes. Otherwise it is halved, or, once it is flat, clipped.
 *
 * The curve is at exactly the distance from its own offset, which no capsule could show. But while
 * it turns by at most pi it is a graph, and a graph that never bends upwards more sharply than a
 * circle stays below each such circle that touches it. So those neighbours need no look. */
#include "query/offset/trim.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/threads.h"
#include "bspline/units.h"
#include "query/offset/clip.h"
#include "query/offset/obb_tree.h"

enum { BLOCK_SECTIONS = 2048 };

/* With room for the rounding of long sums. */
static const double HALF_TURN = M_PI + 1e-8;

struct job {
    const spl_raw_offset *raw;
    spl_obb_tree tree;
    double slack;
    spl_stretches found[SPL_MAX_THREADS], *kept;
};

struct search {
    const struct job *job;
    double limit; /* whatever is nearer than this is too near */
    spl_stretch stretch;
    spl_strip strip;       /* around it */
    spl_capsule capsule;   /* likewise */
    spl_xy way;            /* a unit vector along those */
    spl_curve_part source; /* of which it is the offset; its count is 0 until it is needed */
    enum { CLEAR, DOUBTFUL, GONE } verdict;
    spl_capsule culprit;   /* the last part of the curve that removed a whole stretch */
    spl_stretches pending; /* the next one last */
    spl_status status;
    spl_error *error;
};

static spl_status push(spl_stretches *list, spl_stretch stretch, spl_error *error)
{
    spl_stretch *items =
        spl_grow(list->items, &list->capacity, list->count + 1, sizeof *items, error);
    if (!items)
        return SPL_NO_MEMORY;
    list->items = items;
    items[list->count++] = stretch;
    return SPL_OK;
}

static void postpone(struct search *search, spl_range part)
{
    if (search->status == SPL_OK)
        search->status =
            push(&search->pending, (spl_stretch){search->stretch.section, part}, search->error);
}

static void aim(struct search *search, spl_range part)
{
    search->stretch.part = part;
    search->source.arc.count = 0;
    search->strip =
        spl_offset_strip(search->stretch.section->piece, part, search->job->raw->units.distance);
    search->capsule = spl_strip_capsule(search->strip);
    spl_xy chord = spl_xy_minus(search->strip.ends[1], search->strip.ends[0]);
    search->way = spl_xy_dot(chord, chord) > 0 ? spl_xy_unit(chord) : (spl_xy){1, 0};
}

static bool is_neighbour(const struct search *search, spl_range turning)
{
    spl_range own = search->stretch.section->turning;
    double period = search->job->raw->period;
    return (turning.high - own.low <= HALF_TURN && own.high - turning.low <= HALF_TURN) ||
           turning.high + period - own.low <= HALF_TURN ||
           own.high + period - turning.low <= HALF_TURN;
}

static bool straddles(const spl_capsule *line, const spl_capsule *other)
{
    spl_xy axis = spl_xy_minus(line->ends[1], line->ends[0]);
    return (spl_xy_cross(axis, spl_xy_minus(other->ends[0], line->ends[0])) < 0) !=
           (spl_xy_cross(axis, spl_xy_minus(other->ends[1], line->ends[0])) < 0);
}

/* Whether the stretch is an arc round a corner, and all of a capsule lies behind that corner as
 * seen from there. This settles at once the parts that end in the corner. */
static bool is_behind_corner(const struct search *search, const spl_capsule *other)
{
    const spl_offset_piece *piece = search->stretch.section->piece;
    if (piece->degree > 0)
        return false;
    double room = (search->job->slack / 2 - other->radius) * search->limit;
    for (size_t i = 0; i < 2; i++)
        for (size_t j = 0; j < 2; j++)
            if (spl_xy_dot(spl_xy_minus(search->strip.ends[i], piece->base),
                           spl_xy_minus(other->ends[j], piece->base)) > room)
                return false;
    return true;
}

/* A lower bound on the distance of the stretch from a capsule. Once the stretch is in doubt, it
 * only matters whether all of it is too near, and so the bound is for its farther end. */
static double bound_of(const struct search *search, const spl_capsule *other)
{
    const spl_capsule *own = &search->capsule;
    if (is_behind_corner(search, other))
        return INFINITY;
    if (search->verdict == DOUBTFUL)
        return sqrt(spl_greater(spl_axis_square(other, search->strip.ends[0]),
                                spl_axis_square(other, search->strip.ends[1]))) -
               other->radius;
    double least = straddles(own, other) && straddles(other, own) ? 0 : INFINITY;
    for (size_t end = 0; end < 2; end++)
        least = spl_lesser(least, spl_lesser(spl_axis_square(own, other->ends[end]),
                                             spl_axis_square(other, own->ends[end])));
    return sqrt(least) - own->radius - other->radius;
}

/* How far a box reaches from its centre along a vector, which is given in the box's frame. */
static double reach_of(const spl_obb_node *box, spl_xy way)
{
    return box->half.x * fabs(way.x) + box->half.y * fabs(way.y);
}

/* The square of the distance of a point from an upright box about the origin. */
static double box_square(spl_xy point, spl_xy half)
{
    spl_xy gap = {spl_greater(fabs(point.x), half.x) - half.x,
                  spl_greater(fabs(point.y), half.y) - half.y};
    return spl_xy_dot(gap, gap);
}

static spl_xy seen_from(const spl_obb_node *box, spl_xy point)
{
    return spl_xy_minus(spl_xy_in_frame(box->way, point), box->centre);
}

static bool box_is_behind_corner(const struct search *search, const spl_obb_node *box)
{
    const spl_offset_piece *piece = search->stretch.section->piece;
    if (piece->degree > 0)
        return false;
    for (size_t i = 0; i < 2; i++) {
        spl_xy ray = spl_xy_in_frame(box->way, spl_xy_minus(search->strip.ends[i], piece->base));
        if (reach_of(box, ray) - spl_xy_dot(ray, seen_from(box, piece->base)) >
            search->job->slack / 2 * search->limit)
            return false;
    }
    return true;
}

static double bound_of_box(const struct search *search, const spl_obb_node *box)
{
    if (search->verdict == DOUBTFUL)
        return sqrt(spl_greater(box_square(seen_from(box, search->strip.ends[0]), box->half),
                                box_square(seen_from(box, search->strip.ends[1]), box->half)));
    spl_xy a = seen_from(box, search->capsule.ends[0]), b = seen_from(box, search->capsule.ends[1]);
    spl_xy middle = {(a.x + b.x) / 2, (a.y + b.y) / 2}, half = spl_xy_minus(b, middle);
    double square =
        box_square(middle, (spl_xy){box->half.x + fabs(half.x), box->half.y + fabs(half.y)});
    double far = search->limit + search->capsule.radius;
    if (square >= far * far || box_is_behind_corner(search, box))
        return INFINITY;
    spl_xy way = spl_xy_in_frame(box->way, search->way);
    square = spl_greater(square, box_square(spl_xy_in_frame(way, middle),
                                            (spl_xy){reach_of(box, way) + spl_xy_dot(way, half),
                                                     reach_of(box, spl_xy_left(way))}));
    return sqrt(square) - search->capsule.radius;
}

static double bound_of_tree(const struct search *search, spl_obb_tree tree)
{
    if (is_neighbour(search, spl_obb_turning(tree)))
        return INFINITY;
    return tree.count > 1 ? bound_of_box(search, tree.nodes)
                          : bound_of(search, &tree.leaves->capsule);
}

/* An offset bends towards its curve no more sharply than a circle whose radius is the distance. So
 * it cannot leave a smaller disc on the other side and come back, however long it is. */
static bool disc_holds_all(const struct search *search, spl_xy centre, double radius)
{
    const spl_strip *strip = &search->strip;
    double inward = search->job->raw->units.distance > 0 ? strip->bulge.low : strip->bulge.high;
    for (size_t i = 0; i < 4; i++) {
        spl_xy away = spl_xy_minus(spl_strip_point(strip, i % 2, i < 2 ? 0 : inward), centre);
        if (spl_xy_dot(away, away) >= radius * radius)
            return false;
    }
    return true;
}

static bool removes_all(const struct search *search, const spl_capsule *arc)
{
    double radius = search->limit - arc->radius;
    return radius > 0 && (spl_axis_reach(arc, &search->capsule) + search->capsule.radius < radius ||
                          disc_holds_all(search, arc->ends[0], radius) ||
                          disc_holds_all(search, arc->ends[1], radius));
}

static void clip(struct search *search, const spl_offset_piece *obstacle, spl_range part)
{
    spl_range own = search->stretch.part, cut;
    if (!spl_offset_clip(search->stretch, search->job->raw->units.distance, obstacle, part,
                         search->job->slack, &cut))
        return;
    spl_range before = {own.low, cut.low}, after = {cut.high, own.high};
    if (before.low < before.high && after.low < after.high)
        postpone(search, after);
    if (before.low < before.high || after.low < after.high)
        aim(search, before.low < before.high ? before : after);
    else
        search->verdict = GONE;
}

/* `arc` is the capsule of this part of the curve. */
static void meet_arc(struct search *search, const spl_offset_piece *piece, spl_range part,
                     const spl_capsule *arc)
{
    double fine = search->job->raw->units.fine / 2, middle = spl_middle(part);
    if (removes_all(search, arc)) {
        search->verdict = GONE;
        search->culprit = *arc;
    } else if (arc->radius > spl_greater(search->capsule.radius, fine) && part.low < middle &&
               middle < part.high) {
        const spl_range parts[] = {{part.low, middle}, {middle, part.high}};
        const spl_capsule arcs[] = {spl_strip_capsule(spl_offset_strip(piece, parts[0], 0)),
                                    spl_strip_capsule(spl_offset_strip(piece, parts[1], 0))};
        bool first = bound_of(search, &arcs[1]) < bound_of(search, &arcs[0]);
        for (size_t i = 0; i < 2 && search->verdict != GONE; i++)
            if (bound_of(search, &arcs[i ^ first]) < search->limit)
                meet_arc(search, piece, parts[i ^ first], &arcs[i ^ first]);
    } else if (search->capsule.radius > fine) {
        search->verdict = DOUBTFUL;
    } else {
        clip(search, piece, part);
    }
}

/* The stretch is at the distance from its source, and so at most that much nearer to a ring. */
static void raise_by_rings(struct search *search, const spl_rings *rings, double *bounds)
{
    if (search->source.arc.count == 0)
        spl_curve_part_read(search->stretch.section->piece, search->stretch.part, &search->source);
    spl_range own = spl_ring_around(&rings->circle, &search->source.arc);
    for (size_t i = 0; i < 2; i++) {
        double gap =
            spl_greater(own.low - rings->children[i].high, rings->children[i].low - own.high);
        bounds[i] = spl_greater(bounds[i], gap - fabs(search->job->raw->units.distance));
    }
}

static void meet_tree(struct search *search, spl_obb_tree tree)
{
    if (tree.count == 1) {
        const spl_section *section = tree.leaves->section;
        meet_arc(search, section->piece, section->part, &tree.leaves->capsule);
        return;
    }
    const spl_obb_tree children[] = {spl_obb_child(tree, false), spl_obb_child(tree, true)};
    double bounds[] = {bound_of_tree(search, children[0]), bound_of_tree(search, children[1])};
    if (tree.nodes->rings && spl_lesser(bounds[0], bounds[1]) < search->limit)
        raise_by_rings(search, tree.nodes->rings, bounds);
    bool first = bounds[1] < bounds[0];
    for (size_t i = 0; i < 2 && search->verdict != GONE; i++)
        if (bounds[i ^ first] < search->limit)
            meet_tree(search, children[i ^ first]);
}

static spl_status keep(spl_stretches *kept, spl_stretch stretch, spl_error *error)
{
    spl_stretch *last = kept->count > 0 ? &kept->items[kept->count - 1] : NULL;
    if (!last || last->section != stretch.section || last->part.high != stretch.part.low)
        return push(kept, stretch, error);
    last->part.high = stretch.part.high;
    return SPL_OK;
}

static void judge(struct search *search, spl_range part, spl_stretches *kept)
{
    aim(search, part);
    search->verdict = removes_all(search, &search->culprit) ? GONE : CLEAR;
    if (search->verdict == CLEAR && bound_of_tree(search, search->job->tree) < search->limit)
        meet_tree(search, search->job->tree);
    part = search->stretch.part;
    double middle = spl_middle(part);
    if (search->verdict == DOUBTFUL && part.low < middle && middle < part.high) {
        postpone(search, (spl_range){middle, part.high});
        postpone(search, (spl_range){part.low, middle});
    } else if (search->verdict == CLEAR && search->status == SPL_OK) {
        search->status = keep(kept, search->stretch, search->error);
    }
}

/* An spl_task, whose items are the sections. */
static spl_status trim_block(void *context, size_t worker, size_t first, size_t count,
                             spl_error *error)
{
    struct job *job = context;
    struct search search = {.job = job,
                            .limit = fabs(job->raw->units.distance) - job->slack,
                            .culprit.radius = INFINITY,
                            .error = error};
    job->found[worker].count = 0;
    for (size_t i = first; i < first + count && search.status == SPL_OK; i++) {
        const spl_section *section = search.stretch.section = &job->raw->sections[i];
        if (section->forward)
            judge(&search, section->part, &job->found[worker]);
        while (search.pending.count > 0 && search.status == SPL_OK)
            judge(&search, search.pending.items[--search.pending.count].part, &job->found[worker]);
    }
    free(search.pending.items);
    return search.status;
}

static spl_status collect_block(void *context, size_t worker, size_t first, size_t count,
                                spl_error *error)
{
    (void)first, (void)count;
    struct job *job = context;
    spl_status status = SPL_OK;
    for (size_t i = 0; i < job->found[worker].count && status == SPL_OK; i++)
        status = push(job->kept, job->found[worker].items[i], error);
    return status;
}

spl_status spl_offset_trim(const spl_raw_offset *raw, double slack, spl_stretches *kept,
                           spl_error *error)
{
    struct job job = {.raw = raw, .slack = slack, .kept = kept};
    spl_status status = spl_obb_tree_new(raw, &job.tree, error);
    if (status == SPL_OK)
        status = spl_parallel_in_order(raw->count, BLOCK_SECTIONS, trim_block, collect_block, &job,
                                       error);
    for (size_t i = 0; i < SPL_MAX_THREADS; i++)
        free(job.found[i].items);
    spl_obb_tree_free(&job.tree);
    return status;
}
