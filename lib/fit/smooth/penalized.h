/* The equations of penalised least squares (O'Sullivan 1986), with periodicity, pins and shapes as
 * constraints. They are free of units: the domain has length 1, the weights sum to 1, and the
 * values are near 1. */
#ifndef SPL_FIT_SMOOTH_PENALIZED_H
#define SPL_FIT_SMOOTH_PENALIZED_H

#include "fit/smooth/spec.h"
#include "fit/smooth/srif.h"

/* This far above its upper bound, in the logarithm, lambda changes nothing but the rounding. */
#define SPL_LSQ_BEYOND 12

typedef struct {
    const spl_summary *summary;
    const spl_lsq_spec *spec;
    bool undivided; /* the unknowns are the coefficients, and not their differences */
    spl_basis padded;
    size_t offset; /* see spl_basis_pad */
    spl_srif filter;
    double unit;          /* of the values; a power of two */
    spl_range log_lambda; /* beyond which the fit hardly changes */
} spl_penalized;

/* It refers to the summary and the spec. */
spl_status spl_penalized_new(const spl_summary *summary, const spl_lsq_spec *spec,
                             spl_penalized *model, spl_error *error);

/* The same equations in the coefficients themselves, which suits a fit that all but interpolates.
 */
spl_status spl_penalized_undivided(const spl_penalized *model, spl_penalized *twin,
                                   spl_error *error);
void spl_penalized_free(spl_penalized *model);

/* What a lambda of 1 in the model is in the units of the data, as a logarithm. */
double spl_penalized_log_unit(const spl_penalized *model);

/* The scale of an equation at this lambda. Bounds get 0. */
double spl_penalized_scale(const spl_penalized *model, spl_srif_role role, double log_lambda);

#endif
