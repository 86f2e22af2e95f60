/* Fits to data on a full grid, as tensor products of the fits along one axis. */
#ifndef SPL_FIT_GRID_H
#define SPL_FIT_GRID_H

#include "core/report.h"
#include "fit/interp.h"
#include "splineutils.h"

/* counts[a] strictly rising lines x[a] along each axis a, and `dim` finite values at each crossing,
 * with the last axis running fastest. Unless w[a] is NULL it holds a weight >= 0 for each line, and
 * the weight of a crossing is the product of those of its lines. */
typedef struct {
    size_t vars, dim;
    size_t counts[SPL_MAX_VARS];
    const double *x[SPL_MAX_VARS];
    const double *w[SPL_MAX_VARS];
    const double *values;
} spl_grid;

/* The number of crossings, or SIZE_MAX if that overflows. */
size_t spl_grid_size(const spl_grid *grid);

/* The weight of the crossing that is stored at `place`. */
double spl_grid_weight(const spl_grid *grid, size_t place);

/* The not-a-knot spline through the grid's values, of degrees[a] along axis a. */
spl_status spl_interpolate_grid(const spl_grid *grid, const size_t *degrees, spl_spline *out,
                                spl_error *error);

/* What is done along one axis. Least squares uses only the space of `interp`, whose knots must not
 * be open. */
typedef struct {
    bool least_squares;
    bool pinned; /* least squares through the first and the last line */
    spl_interp_spec interp;
} spl_axis_fit;

/* The tensor product of a fit for each axis. Methods that are not linear in the data go first, in
 * the order of their axes; for the others the order makes no difference. */
spl_status spl_fit_grid(const spl_grid *grid, const spl_axis_fit *fits, spl_spline *out,
                        spl_error *error);

/* How far a spline is from the grid's values. */
spl_status spl_grid_report(const spl_grid *grid, const spl_spline *spline, spl_report *report,
                           spl_error *error);

#endif
