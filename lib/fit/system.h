/* The least-squares system of the data's cells and, if there is one, a multiple of the penalty.
 *
 * Rounding errors in a heavy penalty would push on the planes, which it should leave alone. So
 * under a heavy penalty the spline is written as a plane plus a rest that is 0 at the pins. The
 * planes get columns of their own, last in every box, in which the penalty is exactly 0. */
#ifndef SPL_FIT_SYSTEM_H
#define SPL_FIT_SYSTEM_H

#include "core/threads.h"
#include "fit/dissection.h"
#include "fit/front.h"
#include "fit/plate.h"

typedef struct {
    const spl_cells *data;
    const spl_plate *plate; /* or NULL */
    spl_box *root;
    size_t count; /* of free coefficients */
    spl_simd level;
    size_t threads;

    double strength; /* the factor of the penalty's rows: the root of lambda, in its unit */
    size_t planes;   /* how many have columns: none or all */
} spl_system;

typedef enum { SPL_PART_DATA, SPL_PART_PENALTY } spl_part;

static inline const spl_cells *spl_part_cells(const spl_system *system, spl_part part)
{
    return part == SPL_PART_DATA ? system->data : &system->plate->rows;
}

static inline size_t spl_box_pivots(const spl_system *system, const spl_box *box)
{
    return box->size + system->planes;
}

/* The rows that a box keeps; the planes' are the root's. */
static inline size_t spl_box_kept(const spl_system *system, const spl_box *box)
{
    return box == system->root ? spl_box_pivots(system, box) : box->own;
}

static inline size_t spl_box_stride(const spl_system *system, const spl_box *box)
{
    return spl_front_stride(spl_box_pivots(system, box) + system->data->shape.dim);
}

/* Where a column of `half`, from its `own` on, lies in the box around it. */
static inline size_t spl_box_place(const spl_box *half, const spl_box *box, size_t column)
{
    return column < half->size ? half->places[column] : box->size + column - half->size;
}

/* Adds row `index` of a leaf's cell number `cell` to `row`, which has the leaf's columns. */
void spl_leaf_row(const spl_system *system, const spl_box *leaf, size_t cell, spl_part part,
                  size_t index, double *row);

/* Runs `task` for the items 0 and 1, the halves of a box: on two threads if it is large, and if
 * enough are left for its share of the cells. */
spl_status spl_for_halves(const spl_system *system, const spl_box *box, spl_task *task,
                          void *context, spl_error *error);

/* Factors the system, and leaves the result in the boxes. */
spl_status spl_system_factor(const spl_system *system, spl_error *error);

/* After that, writes dim + 1 numbers for each free coefficient and then each plane with a column.
 * The last belongs to a right-hand side of random signs, and so tells how sensitive the others are.
 * Where a pivot is 0, it is infinite. */
void spl_system_solve(const spl_system *system, double *solution);

/* After that too: the trace of the matrix that takes the data's values to the fitted ones. */
spl_status spl_system_df(const spl_system *system, double *df, spl_error *error);

#endif
