/* The choice of lambda for a surface. */
#ifndef SPL_FIT_SURFACE_CHOICE_H
#define SPL_FIT_SURFACE_CHOICE_H

#include "fit/surface/model.h"

/* The logarithm of the lambda with the least score of generalised cross-validation, among those
 * that rounding does not spoil. It fails as spl_surface_solve does. */
spl_status spl_surface_choose_gcv(spl_surface_model *model, double *log_lambda, spl_error *error);

/* That of a lambda so small that the penalty only settles what the points leave open. */
spl_status spl_surface_choose_least(spl_surface_model *model, double *log_lambda, spl_error *error);

#endif
