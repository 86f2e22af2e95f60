/* The rows of one knot interval, reduced to degree + 1 equations by modified Gram-Schmidt, which is
 * backward stable for least squares if the values are treated as further columns (Bjoerck 1967). */
#ifndef SPL_FIT_LSQ_MGS_H
#define SPL_FIT_LSQ_MGS_H

#include "base/vector.h"
#include "linalg/band_qr.h"

/* A row is x, its weight > 0 and `dim` values. */
enum { SPL_ROW_X, SPL_ROW_WEIGHT, SPL_ROW_VALUES };

/* The rows of a block, and the room in a column, which may hold those of a triangle too. */
enum { SPL_MGS_ROWS = 128, SPL_MGS_COLUMN = SPL_MGS_ROWS + 8 };

/* Working space. */
typedef struct {
    size_t order, dim;
    spl_simd level;
    double *storage, *columns; /* of the B-splines, the values, x and the roots of the weights */
    double *triangle, *inverses;
    spl_squares *rests;
} spl_mgs;

spl_status spl_mgs_alloc(size_t degree, size_t dim, spl_mgs *block, spl_error *error);
void spl_mgs_free(spl_mgs *block);

/* Adds `count` rows, whose x lie in `span`, to the degree + 1 columns of `factor` from `first`. */
void spl_mgs_add(spl_mgs *block, const spl_basis *basis, size_t span, const double *rows,
                 size_t count, spl_qr *factor, size_t first);

/* The same, and faster, for up to SPL_MGS_ROWS rows of weight 1, which are x and the values alone,
 * and a factor of just degree + 1 columns. Returns false, having added nothing, if it declines. */
bool spl_mgs_add_unweighted(spl_mgs *block, const spl_basis *basis, size_t span, const double *rows,
                            size_t count, spl_qr *triangle);

#endif
