/* The B-splines themselves at a position, as a row of a table. Weights play no part. */
#ifndef SPL_EVAL_BASIS_ROWS_H
#define SPL_EVAL_BASIS_ROWS_H

#include "splineutils.h"

/* Dense: every product of B-splines, in the order of the coefficients. Sparse: the index, from 1,
 * of the first that acts on each axis, and then the products of degree + 1 from each axis. */
size_t spl_basis_row_width(const spl_spline *spline, bool sparse);

/* Writes a row for each position. */
spl_status spl_basis_rows(const spl_spline *spline, const spl_eval_options *options, bool sparse,
                          const double *x, size_t count, double *rows, spl_error *error);

#endif
