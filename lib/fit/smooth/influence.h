/* The residuals, the trace of the influence matrix and the determinant of a penalised fit, at one
 * lambda after another, without its coefficients: in linear time, like Hutchinson and de Hoog
 * (1985). */
#ifndef SPL_FIT_SMOOTH_INFLUENCE_H
#define SPL_FIT_SMOOTH_INFLUENCE_H

#include "fit/lambda/choice.h"
#include "fit/smooth/penalized.h"

/* A search on a model. It must stay where it is. */
typedef struct {
    const spl_penalized *model;
    spl_lambda_search search;
    spl_evidence evidence;
    spl_history history;
    spl_column_sums *columns; /* `dim` for each trial of the latest batch */

    /* NULL, or for every SPL_SRIF_LANES trials of a batch the lane_scales of spl_srif_trials. */
    const double *lane_scales;
} spl_influence;

/* Free them after a failure too. */
spl_status spl_influence_start(const spl_penalized *model, spl_influence *trials, spl_error *error);
void spl_influence_free(spl_influence *trials);

/* REML's score, in the units of the data, at the lambda that the spec fixes; else at its own
 * minimum, roughly, which is first sought near the choice of an earlier call. For none, pass a
 * log_lambda of NaN. */
spl_status spl_lsq_score(const spl_summary *summary, const spl_lsq_spec *spec, spl_choice *choice,
                         spl_error *error);

/* The degrees of freedom at one lambda, and whether a spline without energy meets the data. */
spl_status spl_lsq_measure(const spl_penalized *model, double log_lambda, double *df, bool *exact,
                           spl_error *error);

#endif
