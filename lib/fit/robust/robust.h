/* Fits that resist outliers. */
#ifndef SPL_FIT_ROBUST_ROBUST_H
#define SPL_FIT_ROBUST_ROBUST_H

#include "fit/lsq/lsq.h"

/* Like spl_lsq_in_basis, for sorted points of positive weight that lie in the domain. */
spl_status spl_lsq_robust(const spl_points *points, const spl_basis *basis,
                          const spl_lsq_spec *spec, spl_lsq_fit *fit, spl_error *error);

#endif
