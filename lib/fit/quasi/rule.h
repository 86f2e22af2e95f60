/* Where the local methods of an spl_scheme sample, for one coefficient. */
#ifndef SPL_FIT_QUASI_RULE_H
#define SPL_FIT_QUASI_RULE_H

#include "fit/quasi/quasi.h"

enum { SPL_RULE_SITES = SPL_MAX_POINTS_DEGREE + 1 };

/* With several sites, the coefficient is that of the interpolant on the spans between `breaks`. */
typedef struct {
    size_t count;
    double sites[SPL_RULE_SITES];
    size_t spans; /* 1 or 2 */
    double breaks[3];
} spl_rule;

/* The basis whose coefficients the rules give. */
static inline const spl_basis *spl_rule_basis(const spl_scheme *scheme)
{
    return scheme->method == SPL_QUASI_SCHOENBERG ? &scheme->basis : &scheme->clamped;
}

spl_rule spl_rule_for(const spl_scheme *scheme, size_t index);

#endif
