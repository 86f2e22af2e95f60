/* The weighted equations of a fit in two parameters, from points or from cells, visited one row of
 * cells at a time. */
#ifndef SPL_FIT_SCATTERED_EQUATIONS_H
#define SPL_FIT_SCATTERED_EQUATIONS_H

#include "fit/scattered/cells.h"

typedef struct {
    const spl_basis *axes;
    size_t dim, points;
    double weight, distinct; /* the sum of the weights; the points, with copies counted once */
    const spl_cells *cells;  /* or NULL, and then: */
    double *rows;            /* x, y, root of the weight and values of the points, by cell */
    size_t *starts;          /* of each cell's among them */
} spl_equations;

/* They refer to the bases or the cells. Free them after a failure too. */
spl_status spl_equations_of_points(const spl_scatter *points, const spl_basis axes[2],
                                   spl_equations *equations, spl_error *error);
spl_equations spl_equations_of_cells(const spl_cells *cells);
void spl_equations_free(spl_equations *equations);

enum { SPL_CELL_BLOCK = 64 };

/* Up to SPL_CELL_BLOCK equations in the B-splines of a cell, whose first is (row, column). Each is
 * an entry for each of those, and then its sides. */
typedef struct {
    size_t row, column, count;
    const double *numbers;
    uint64_t
        seed; /* of the first, and then rising; it depends on nothing but the equation's place */
} spl_cell_block;

/* `scratch` has room for the sides and one more double, for each equation. */
typedef void spl_block_visitor(void *context, const spl_cell_block *block, void *scratch);

/* Visits them all, on all cores. Rows of cells that are visited at once share no B-spline. */
spl_status spl_equations_visit(const spl_equations *equations, spl_block_visitor *visitor,
                               void *context, spl_error *error);

/* The weighted mean of a value column, and its root mean square. */
void spl_equations_moments(const spl_equations *equations, size_t column, double *mean,
                           double *rms);

#endif
