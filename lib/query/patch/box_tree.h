/* A binary tree of boxes around the patches of a spline. */
#ifndef SPL_QUERY_PATCH_BOX_TREE_H
#define SPL_QUERY_PATCH_BOX_TREE_H

#include "splineutils.h"

/* Node 0 is the root, and a node's first child follows it. */
typedef struct {
    size_t dim;
    struct spl_box_node {
        size_t second; /* the other child, or 0 for a leaf */
        size_t corner; /* a leaf's patch, as in spl_patch_at */
    } * nodes;
    spl_range *sides; /* `dim` for each node */
} spl_box_tree;

/* Takes n log n time for n patches. No axis is short. The tree must be freed after a failure too.
 */
spl_status spl_box_tree_new(const spl_spline *spline, spl_box_tree *tree, spl_error *error);
void spl_box_tree_free(spl_box_tree *tree);

static inline const spl_range *spl_box(const spl_box_tree *tree, size_t node)
{
    return tree->sides + node * tree->dim;
}

static inline double spl_middle(spl_range side)
{
    return side.low / 2 + side.high / 2;
}

#endif
