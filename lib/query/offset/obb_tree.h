/* A binary tree of oriented bounding boxes around the sections of a curve (Gottschalk, Lin and
 * Manocha 1996). Such a box hugs a smooth arc, or a bundle of them, to second order. With upright
 * boxes, a point at the offset's distance would have to open every node within the square root of
 * that distance times the node's size. Where the boxes overlap much, as in a tight spiral, the
 * nodes have rings too. */
#ifndef SPL_QUERY_OFFSET_OBB_TREE_H
#define SPL_QUERY_OFFSET_OBB_TREE_H

#include "query/offset/raw.h"
#include "query/offset/ring.h"

typedef struct {
    spl_capsule capsule;
    const spl_section *section;
} spl_obb_leaf;

/* The signed distances from a circle that each of two children covers. */
typedef struct {
    spl_circle circle;
    spl_range children[2];
} spl_rings;

typedef struct {
    spl_xy way;          /* the unit vector that gives the box its frame */
    spl_xy centre, half; /* in that frame; half of its length and of its width */
    spl_range turning;   /* holds that of all its sections */
    size_t cut;          /* how many of its leaves the first child has */
    spl_rings *rings;    /* or NULL */
} spl_obb_node;

/* A tree, or a subtree. It has count - 1 nodes, of which the first is its root. */
typedef struct {
    spl_obb_node *nodes;
    spl_obb_leaf *leaves;
    size_t count;
} spl_obb_tree;

static inline spl_obb_tree spl_obb_child(spl_obb_tree tree, bool second)
{
    size_t cut = tree.nodes->cut;
    return second ? (spl_obb_tree){tree.nodes + cut, tree.leaves + cut, tree.count - cut}
                  : (spl_obb_tree){tree.nodes + 1, tree.leaves, cut};
}

static inline spl_range spl_obb_turning(spl_obb_tree tree)
{
    return tree.count > 1 ? tree.nodes->turning : tree.leaves->section->turning;
}

/* The arcs round corners are no part of the curve, and are left out. The tree must be freed after a
 * failure too. */
spl_status spl_obb_tree_new(const spl_raw_offset *raw, spl_obb_tree *tree, spl_error *error);
void spl_obb_tree_free(spl_obb_tree *tree);

#endif
