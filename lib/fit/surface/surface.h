/* Least squares and smoothing for points in any position. */
#ifndef SPL_FIT_SURFACE_SURFACE_H
#define SPL_FIT_SURFACE_SURFACE_H

#include "core/report.h"
#include "fit/surface/cells.h"

/* The weight of the thin-plate energy of fit/surface/plate.h. */
typedef struct {
    bool gcv; /* if set, it is chosen by generalised cross-validation */
    double lambda;
    bool fills; /* where a lambda of 0 leaves the fit undetermined, the least that will do is taken
                 */
} spl_surface_smoothing;

/* The spline with the least weighted sum of squared residuals plus lambda times its energy. With
 * SPL_UNDETERMINED, `weak` receives for each axis the support of the B-spline that is least
 * determined, for the caller to name after the message. */
spl_status spl_fit_surface(const spl_cells *cells, spl_surface_smoothing smoothing, spl_spline *out,
                           spl_report *report, spl_range *weak, spl_error *error);

#endif
