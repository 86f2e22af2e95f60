/* Trying out values of lambda on a penalised model, without finding its coefficients. */
#ifndef SPL_FIT_LSQ_TRIALS_H
#define SPL_FIT_LSQ_TRIALS_H

#include "fit/lsq/model.h"

/* The lambda that the spec asks for: as a logarithm in the model, and as the figure to report,
 * which is NaN if no double can hold it. */
spl_status spl_lsq_choose_lambda(const spl_lsq_model *model, double *log_lambda, double *reported,
                                 spl_error *error);

spl_status spl_lsq_measure_df(const spl_lsq_model *model, double log_lambda, double *df,
                              spl_error *error);

#endif
