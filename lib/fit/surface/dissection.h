/* The order in which a problem on cells is solved: nested dissection.
 *
 * The box of all cells is halved again and again. A coefficient is eliminated in the smallest box
 * that holds its whole support, so that a box hands on a triangle only for those on its border.
 * This is banded QR with bands no wider than each box, and periodic axes need nothing special. */
#ifndef SPL_FIT_SURFACE_DISSECTION_H
#define SPL_FIT_SURFACE_DISSECTION_H

#include <stdint.h>

#include "fit/surface/cells.h"

/* A box's columns are the coefficients that it eliminates, then those that it hands on, which keep
 * the order that they have in the box around it. */
typedef struct spl_box {
    size_t own, size;
    uint32_t *coefs;           /* for each column, its index among the free coefficients */
    uint32_t *places;          /* for each column from `own` on, its column in the box around */
    struct spl_box *halves[2]; /* NULL in a leaf */
    size_t cell_count;
    bool at_corner;    /* whether it has a coefficient that is first or last on every axis */
    uint32_t *cells;   /* in a leaf: their numbers, */
    uint32_t *columns; /* and for each of them the columns of its B-splines */
    double *rows;      /* the `own` rows of the latest factorisation; owned */
} spl_box;

/* The number of free coefficients: a periodic axis counts its repeated ones once. */
size_t spl_free_count(const spl_spline *shape);

/* The index among them of the coefficient that has these indices along the axes. */
size_t spl_free_index(const spl_spline *shape, const size_t *indices);

/* The way back. */
void spl_free_indices(const spl_spline *shape, size_t index, size_t *indices);

/* Free the boxes after a failure too. */
spl_status spl_dissect(const spl_cells *cells, spl_box **root, spl_error *error);
void spl_box_free(spl_box *box);

#endif
