/* Trimming by distance, with branch and bound. The raw offset is never intersected with itself,
 * which could take quadratic time. Instead, each forward section goes through the tree of the
 * curve. If nothing is within the distance it is kept, and if one part of the curve is within the
 * distance of all of it, it goes. Otherwise it is halved, or, once it is flat, clipped. */
#include "query/offset/trim.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/threads.h"
#include "bspline/units.h"
#include "query/offset/clip.h"
#include "query/offset/envelope.h"

enum { BLOCK_SECTIONS = 2048 };

/* The ring of a stretch fits only what lies beside it. So it is tried on parts of the curve down to
 * this share of the stretch's radius, before the stretch is halved. */
static const double RING_THINNESS = 1.0 / 6;

struct job {
    const spl_raw_offset *raw;
    spl_obb_tree tree;
    double slack;
    spl_stretches found[SPL_MAX_THREADS], *kept;
};

struct search {
    spl_obb_tree tree;
    spl_envelope own;
    bool gone;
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
            push(&search->pending, (spl_stretch){search->own.stretch.section, part}, search->error);
}

static void clip(struct search *search, const spl_offset_piece *obstacle, spl_range part)
{
    spl_range own = search->own.stretch.part, cut;
    if (!spl_offset_clip(search->own.stretch, search->own.raw->units.distance, obstacle, part,
                         search->own.slack, &cut))
        return;
    spl_range before = {own.low, cut.low}, after = {cut.high, own.high};
    if (before.low < before.high && after.low < after.high)
        postpone(search, after);
    if (before.low < before.high || after.low < after.high)
        spl_envelope_fit(&search->own, before.low < before.high ? before : after);
    else
        search->gone = true;
}

/* `arc` is the capsule of this part of the curve. */
static void meet_arc(struct search *search, const spl_offset_piece *piece, spl_range part,
                     const spl_capsule *arc)
{
    bool by_ring = search->own.crowded && !search->own.in_doubt;
    if (by_ring && spl_envelope_is_off_ring(&search->own, piece, part))
        return;
    double flat = search->own.raw->units.fine / 2, middle = spl_middle(part);
    double thin = search->own.capsule.radius * (by_ring ? RING_THINNESS : 1);
    if (spl_envelope_is_too_near(&search->own, arc)) {
        search->gone = true;
        search->culprit = *arc;
    } else if (arc->radius > spl_greater(thin, flat) && part.low < middle && middle < part.high) {
        const spl_range parts[] = {{part.low, middle}, {middle, part.high}};
        const spl_capsule arcs[] = {spl_strip_capsule(spl_offset_strip(piece, parts[0], 0)),
                                    spl_strip_capsule(spl_offset_strip(piece, parts[1], 0))};
        bool first = spl_envelope_from_capsule(&search->own, &arcs[1]) <
                     spl_envelope_from_capsule(&search->own, &arcs[0]);
        for (size_t i = 0; i < 2 && !search->gone; i++)
            if (spl_envelope_from_capsule(&search->own, &arcs[i ^ first]) < search->own.limit)
                meet_arc(search, piece, parts[i ^ first], &arcs[i ^ first]);
    } else if (search->own.capsule.radius > flat) {
        search->own.in_doubt = true;
    } else {
        clip(search, piece, part);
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
    double bounds[] = {spl_envelope_from_tree(&search->own, children[0]),
                       spl_envelope_from_tree(&search->own, children[1])};
    if (tree.nodes->rings && spl_lesser(bounds[0], bounds[1]) < search->own.limit)
        spl_envelope_from_rings(&search->own, tree.nodes->rings, bounds);
    bool first = bounds[1] < bounds[0];
    for (size_t i = 0; i < 2 && !search->gone; i++)
        if (bounds[i ^ first] < search->own.limit)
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
    spl_envelope_fit(&search->own, part);
    search->own.in_doubt = false;
    search->gone = spl_envelope_is_too_near(&search->own, &search->culprit);
    if (!search->gone && spl_envelope_from_tree(&search->own, search->tree) < search->own.limit)
        meet_tree(search, search->tree);
    if (search->gone)
        return;
    part = search->own.stretch.part;
    double middle = spl_middle(part);
    if (search->own.in_doubt && part.low < middle && middle < part.high) {
        postpone(search, (spl_range){middle, part.high});
        postpone(search, (spl_range){part.low, middle});
    } else if (!search->own.in_doubt && search->status == SPL_OK) {
        search->status = keep(kept, search->own.stretch, search->error);
    }
}

/* An spl_task, whose items are the sections. */
static spl_status trim_block(void *context, size_t worker, size_t first, size_t count,
                             spl_error *error)
{
    struct job *job = context;
    struct search search = {
        .tree = job->tree,
        .own = {job->raw, job->slack, .limit = fabs(job->raw->units.distance) - job->slack},
        .culprit.radius = INFINITY,
        .error = error};
    job->found[worker].count = 0;
    for (size_t i = first; i < first + count && search.status == SPL_OK; i++) {
        const spl_section *section = search.own.stretch.section = &job->raw->sections[i];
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
