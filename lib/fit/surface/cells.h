/* A least-squares problem in a tensor-product space, reduced cell by cell.
 *
 * A cell is a product of knot intervals. All the rows that fall in one involve the same `width`
 * B-splines, so a triangle of that size can stand for any number of them. */
#ifndef SPL_FIT_SURFACE_CELLS_H
#define SPL_FIT_SURFACE_CELLS_H

#include "core/digest.h"
#include "fit/surface/scatter.h"

enum { SPL_MAX_CELL_WIDTH = 4096 };

/* Cells, those without volume included, and the B-splines of a cell are numbered with the last axis
 * running fastest. A row of a factor is all zeros if its diagonal entry is. */
typedef struct {
    spl_spline shape; /* without coefficients */
    size_t count, width;
    size_t size;     /* the numbers in a cell's factor */
    double *factors; /* for each cell `width` rows: R from the diagonal on, then `dim` values */
    size_t points;   /* of positive weight */
    double weight;   /* their sum */
    double misfit;   /* the norm of the residuals that no choice of coefficients can change */
    struct spl_cell_queues *queues;
} spl_cells;

static inline size_t spl_cells_along(const spl_basis *basis)
{
    return basis->count - basis->degree;
}

static inline double *spl_cell_row(const spl_cells *cells, size_t cell, size_t row)
{
    size_t before = row * (cells->width + cells->shape.dim) - row * (row - 1) / 2;
    return cells->factors + cell * cells->size + before;
}

/* Writes a cell's span along each axis. */
void spl_cell_spans(const spl_cells *cells, size_t cell, size_t *spans);

/* How many numbers the factors would take, or SIZE_MAX if there can be no cells for these bases. */
size_t spl_cells_cost(size_t vars, const spl_basis *axes, size_t dim);

/* Starts without rows, on copies of the bases. `dim` may be 0. Free the cells after a failure too.
 */
spl_status spl_cells_new(size_t vars, const spl_basis *axes, size_t dim, spl_cells *cells,
                         spl_error *error);
void spl_cells_free(spl_cells *cells);

/* Adds points that lie in the domain. They wait in their cells until a block is full, so the result
 * depends on their order, but not on how they are cut into calls. */
void spl_cells_add(spl_cells *cells, const spl_scatter *points);

/* Takes in the points that wait. The factors and the misfit are not complete before this. */
void spl_cells_settle(spl_cells *cells);

/* Adds to one cell the rows that `source` writes, each of width + dim numbers and zero beforehand.
 */
typedef void spl_row_source(const void *context, size_t index, double *row);
void spl_cells_add_rows(spl_cells *cells, size_t cell, size_t count, spl_row_source *source,
                        const void *context);

/* Settled cells of two or more parameters as a digest, which can be stored and merged; and back. */
spl_status spl_cells_to_digest(const spl_cells *cells, spl_digest *digest, spl_error *error);
spl_status spl_cells_from_digest(const spl_digest *digest, spl_cells *cells, spl_error *error);

/* Multiplies out a row of `length` entries, in place, with `count` more factors that lie `stride`
 * apart and run fastest. */
static inline void spl_row_expand(double *row, size_t length, const double *factors, size_t count,
                                  size_t stride)
{
    for (size_t i = length; i-- > 0;) {
        double entry = row[i];
        for (size_t j = 0; j < count; j++)
            row[i * count + j] = entry * factors[j * stride];
    }
}

#endif
