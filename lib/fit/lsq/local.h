/* What moving or dropping one knot would do to a fit, found by refitting a few coefficients near
 * it with the others held. Periodicity, pins and shapes are ignored, so this is a guide only. */
#ifndef SPL_FIT_LSQ_LOCAL_H
#define SPL_FIT_LSQ_LOCAL_H

#include "fit/lsq/block.h"

typedef struct {
    const spl_points *points; /* sorted */
    size_t degree;
    double tolerance; /* if positive, large errors count far more than their squares */
    size_t effort;    /* grows with the work done, by about one for a row */

    spl_spline piece;         /* the last trial's */
    size_t first, free, stop; /* its first coefficient in the whole; its own that were refitted */
    double *rows, *values, *equation;
    spl_qr all, reduced;
    spl_block block;
} spl_lsq_local;

spl_status spl_lsq_local_alloc(const spl_points *points, size_t degree, double tolerance,
                               spl_lsq_local *local, spl_error *error);
void spl_lsq_local_free(spl_lsq_local *local);

/* The cost of the errors near interior knot `index`, were it at `x`; or without it, if x is NaN.
 * Costs for one index can be compared. A singular fit costs infinitely much. */
spl_status spl_lsq_local_try(spl_lsq_local *local, const spl_spline *spline, size_t index, double x,
                             long double *cost, spl_error *error);

/* Puts the last trial, which moved a knot at a finite cost, into the spline. */
void spl_lsq_local_apply(const spl_lsq_local *local, spl_spline *spline);

#endif
