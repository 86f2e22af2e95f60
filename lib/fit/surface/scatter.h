/* Points in several parameters, and the grid that they may form. */
#ifndef SPL_FIT_SURFACE_SCATTER_H
#define SPL_FIT_SURFACE_SCATTER_H

#include "fit/grid.h"
#include "fit/space.h"

/* As spl_points, with `vars` parameters in each row of x. */
typedef struct {
    size_t count, vars, dim;
    const double *x, *y, *w;
} spl_scatter;

static inline spl_scatter spl_scatter_slice(const spl_scatter *points, size_t first, size_t count)
{
    spl_scatter slice = *points;
    slice.count = count;
    slice.x += first * points->vars;
    slice.y += first * points->dim;
    slice.w = points->w ? points->w + first : NULL;
    return slice;
}

typedef enum {
    SPL_LATTICE_NONE,    /* the points fill at most half of the grid through them */
    SPL_LATTICE_REPEATS, /* two are at one crossing */
    SPL_LATTICE_HOLES,
    SPL_LATTICE_FULL
} spl_lattice_kind;

/* The grid through some points. Its counts and lines are set unless the kind is NONE, and its
 * values if it is FULL. */
typedef struct {
    spl_lattice_kind kind;
    spl_grid grid;
    size_t repeat[2];          /* REPEATS: two such rows, the earlier first */
    size_t holes;              /* HOLES: how many, */
    double hole[SPL_MAX_VARS]; /* and where the first is */
    bool separable;            /* FULL: the weights, if any, are products, and the grid has them */
} spl_lattice;

/* Takes count >= 1 points in any order. */
spl_status spl_lattice_find(const spl_scatter *points, spl_lattice *lattice, spl_error *error);

/* Needed after a failure too. */
void spl_lattice_free(spl_lattice *lattice);

/* A basis for each axis of points that lie in the spaces' ranges. Knots are open on all axes or on
 * none; open ones are chosen for smoothing: more than the points can use, but few enough for a
 * quick fit. The caller frees the bases, which are zeroed at first, even after a failure. */
spl_status spl_scatter_bases(const spl_scatter *points, const spl_space *spaces, spl_basis *bases,
                             spl_error *error);

#endif
