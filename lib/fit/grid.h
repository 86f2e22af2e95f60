/* Fits to data on a full grid, as tensor products of the fits along one axis (Lyche and Mørken,
 * Spline Methods, chapter 7). */
#ifndef SPL_FIT_GRID_H
#define SPL_FIT_GRID_H

#include "splineutils.h"

/* The tensor product of a fit for each axis; SPL_AXIS_DEFAULT interpolates. Methods that are not
 * linear in the data go first, in the order of their axes; for the others the order makes no
 * difference. */
spl_status spl_fit_along_axes(const spl_grid *grid, const spl_axis_options *fits, spl_spline *out,
                              spl_error *error);

/* How far a spline is from the grid's values. */
spl_status spl_grid_report(const spl_grid *grid, const spl_spline *spline, spl_report *report,
                           spl_error *error);

#endif
