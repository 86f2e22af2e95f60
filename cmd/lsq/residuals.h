/* The table that spline-lsq --residuals writes. */
#ifndef LSQ_RESIDUALS_H
#define LSQ_RESIDUALS_H

#include "common/outputs.h"

/* Writes the table's rows with their fitted values and residuals. Unless `range` is NULL, the rows
 * outside it are first removed from the table. */
spl_status lsq_write_residuals(const cli *run, spl_table *table, const spl_spline *spline,
                               const spl_range *range, spl_rows *rows, spl_error *error);

#endif
