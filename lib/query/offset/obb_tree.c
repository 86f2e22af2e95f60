#include "query/offset/obb_tree.h"

#include <stdlib.h>

#include "base/array.h"
#include "base/memory.h"
#include "bspline/units.h"

/* Below this depth the leaves are shared out by count, which bounds the height of the tree. */
enum { SPATIAL_DEPTH = 48 };

/* Rings are tried once a box is no wider than so many of its leaves, and they cover it so often. */
static const double CROWDED_WIDTH = 32, CROWDED_LAYERS = 1;

/* The direction in which the ends of the leaves have the greatest variance. */
static spl_xy principal_axis(spl_obb_tree tree)
{
    spl_xy origin = tree.leaves->capsule.ends[0], sum = {0, 0}, squares = {0, 0};
    double mixed = 0, share = 0.5 / (double)tree.count;
    for (size_t i = 0; i < tree.count; i++) {
        spl_xy a = spl_xy_minus(tree.leaves[i].capsule.ends[0], origin);
        spl_xy b = spl_xy_minus(tree.leaves[i].capsule.ends[1], origin);
        sum = (spl_xy){sum.x + (a.x + b.x), sum.y + (a.y + b.y)};
        squares =
            (spl_xy){squares.x + (a.x * a.x + b.x * b.x), squares.y + (a.y * a.y + b.y * b.y)};
        mixed += a.x * a.y + b.x * b.y;
    }
    spl_xy doubled = {squares.x - squares.y - share * (sum.x * sum.x - sum.y * sum.y),
                      2 * (mixed - share * sum.x * sum.y)}; /* has twice the axis's angle */
    double longer = spl_xy_length(doubled) + fabs(doubled.x);
    return longer < 1e-100 ? (spl_xy){1, 0}
                           : spl_xy_unit(doubled.x > 0 ? (spl_xy){longer, doubled.y}
                                                       : (spl_xy){doubled.y, longer});
}

static spl_range extent_along(spl_xy way, const spl_capsule *capsule)
{
    double a = spl_xy_dot(way, capsule->ends[0]), b = spl_xy_dot(way, capsule->ends[1]);
    return (spl_range){spl_lesser(a, b) - capsule->radius, spl_greater(a, b) + capsule->radius};
}

static spl_range hull_of(spl_range a, spl_range b)
{
    return (spl_range){spl_lesser(a.low, b.low), spl_greater(a.high, b.high)};
}

/* What the leaves cover in one coordinate. */
struct spread {
    spl_range all, centres;
    double sizes; /* their sum */
};

static struct spread spread_of(const spl_range *extents, size_t count)
{
    struct spread spread = {spl_empty_range(), spl_empty_range(), 0};
    for (size_t i = 0; i < count; i++) {
        double centre = (extents[i].low + extents[i].high) / 2;
        spread.all = hull_of(spread.all, extents[i]);
        spread.centres = hull_of(spread.centres, (spl_range){centre, centre});
        spread.sizes += extents[i].high - extents[i].low;
    }
    return spread;
}

/* Halves overlap by about the size of a leaf. So a bundle of long leaves is cut between them. */
static double gain_of_cut(const struct spread *spread, size_t count)
{
    return spread->centres.high - spread->centres.low - spread->sizes / (double)count;
}

enum direction { ALONG, ACROSS, DIRECTIONS };

struct builder {
    double distance;
    spl_range *extents[DIRECTIONS]; /* of the leaves of the node at hand */
    struct spread spreads[DIRECTIONS];
    spl_error *error;
};

static void fit_box(struct builder *builder, spl_obb_tree tree)
{
    spl_xy way = principal_axis(tree);
    for (size_t i = 0; i < tree.count; i++) {
        builder->extents[ALONG][i] = extent_along(way, &tree.leaves[i].capsule);
        builder->extents[ACROSS][i] = extent_along(spl_xy_left(way), &tree.leaves[i].capsule);
    }
    for (enum direction k = ALONG; k < DIRECTIONS; k++)
        builder->spreads[k] = spread_of(builder->extents[k], tree.count);
    spl_range along = builder->spreads[ALONG].all, across = builder->spreads[ACROSS].all;
    spl_xy centre = {spl_middle(along), spl_middle(across)};
    *tree.nodes =
        (spl_obb_node){way, centre, .half = {along.high - centre.x, across.high - centre.y}};
}

/* Whether the leaves lie on top of each other because they are thick: beside their box, and beside
 * the distance. */
static bool is_crowded(const struct builder *builder, spl_obb_tree tree)
{
    double radii = 0, count = (double)tree.count;
    for (size_t i = 0; i < tree.count; i++)
        radii += tree.leaves[i].capsule.radius;
    double radius = radii / count, length = builder->spreads[ALONG].sizes / count;
    spl_xy half = tree.nodes->half;
    return radius > builder->distance && half.y < CROWDED_WIDTH * radius &&
           radii * length > 2 * CROWDED_LAYERS * half.x * half.y;
}

/* Measures across the node from the circle along one of its leaves, if that makes it narrower. */
static spl_status try_rings(struct builder *builder, spl_obb_tree tree)
{
    spl_curve_part part;
    const spl_section *section = tree.leaves[tree.count / 2].section;
    spl_curve_part_read(section->piece, section->part, &part);
    spl_rings rings = {spl_circle_along(&part.arc), {spl_empty_range(), spl_empty_range()}};
    spl_range *extents = builder->extents[ACROSS];
    for (size_t i = 0; i < tree.count; i++) {
        spl_curve_part_read(tree.leaves[i].section->piece, tree.leaves[i].section->part, &part);
        extents[i] = spl_ring_around(&rings.circle, &part.arc);
    }
    struct spread spread = spread_of(extents, tree.count);
    if (!(spread.all.high - spread.all.low < 2 * tree.nodes->half.y)) {
        fit_box(builder, tree);
        return SPL_OK;
    }
    builder->spreads[ACROSS] = spread;
    tree.nodes->rings = spl_duplicate(&rings, 1, sizeof rings, builder->error);
    return tree.nodes->rings ? SPL_OK : SPL_NO_MEMORY;
}

/* Puts first the leaves that lie low in the better direction, and returns how many those are. */
static size_t share_out(const struct builder *builder, spl_obb_tree tree)
{
    const struct spread *spreads = builder->spreads;
    enum direction k =
        gain_of_cut(&spreads[ALONG], tree.count) >= gain_of_cut(&spreads[ACROSS], tree.count)
            ? ALONG
            : ACROSS;
    double twice_middle = spreads[k].centres.low + spreads[k].centres.high;
    spl_range *across = builder->extents[ACROSS];
    size_t first = 0;
    for (size_t i = 0; i < tree.count; i++) {
        if (builder->extents[k][i].low + builder->extents[k][i].high < twice_middle) {
            spl_obb_leaf leaf = tree.leaves[i];
            spl_range extent = across[i];
            tree.leaves[i] = tree.leaves[first];
            across[i] = across[first];
            tree.leaves[first] = leaf;
            across[first++] = extent;
        }
    }
    return first > 0 && first < tree.count ? first : tree.count / 2;
}

static spl_status build(struct builder *builder, spl_obb_tree tree, size_t depth, bool crowded)
{
    if (tree.count < 2)
        return SPL_OK;
    spl_obb_node *node = tree.nodes;
    fit_box(builder, tree);
    spl_status status = crowded || is_crowded(builder, tree) ? try_rings(builder, tree) : SPL_OK;
    node->cut = depth < SPATIAL_DEPTH && tree.count > 2 ? share_out(builder, tree) : tree.count / 2;
    for (size_t i = 0; node->rings && i < tree.count; i++) {
        spl_range *ring = &node->rings->children[i >= node->cut];
        *ring = hull_of(*ring, builder->extents[ACROSS][i]);
    }
    const spl_obb_tree children[] = {spl_obb_child(tree, false), spl_obb_child(tree, true)};
    for (size_t i = 0; i < 2 && status == SPL_OK; i++)
        status = build(builder, children[i], depth + 1, node->rings);
    node->turning = hull_of(spl_obb_turning(children[0]), spl_obb_turning(children[1]));
    return status;
}

spl_status spl_obb_tree_new(const spl_raw_offset *raw, spl_obb_tree *tree, spl_error *error)
{
    *tree = (spl_obb_tree){.leaves = spl_alloc(raw->count, sizeof *tree->leaves, error)};
    if (!tree->leaves)
        return SPL_NO_MEMORY;
    for (const spl_section *s = raw->sections; s < raw->sections + raw->count; s++)
        if (s->piece->degree > 0)
            tree->leaves[tree->count++] =
                (spl_obb_leaf){spl_strip_capsule(spl_offset_strip(s->piece, s->part, 0)), s};
    tree->nodes = spl_alloc_zero(tree->count, sizeof *tree->nodes, error);
    spl_range *extents = spl_alloc(tree->count, DIRECTIONS * sizeof *extents, error);
    spl_status status = tree->nodes && extents ? SPL_OK : SPL_NO_MEMORY;
    if (status == SPL_OK) {
        struct builder builder = {
            fabs(raw->units.distance), {extents, extents + tree->count}, .error = error};
        status = build(&builder, *tree, 0, false);
    }
    free(extents);
    return status;
}

void spl_obb_tree_free(spl_obb_tree *tree)
{
    for (size_t i = 0; tree->nodes && i < tree->count; i++)
        free(tree->nodes[i].rings);
    free(tree->nodes);
    free(tree->leaves);
    *tree = (spl_obb_tree){0};
}
