#include "fit/lsq/trials.h"

#include <float.h>

#include "core/threads.h"
#include "fit/lambda.h"

struct trial_context {
    const spl_lsq_model *model;
    double floor; /* added to every rss */
    spl_trial *trials;
};

static spl_status run_lanes(void *context, size_t worker, size_t first, size_t count,
                            spl_error *error)
{
    (void)worker;
    const struct trial_context *with = context;
    spl_status status = SPL_OK;
    for (size_t done = 0; done < count && status == SPL_OK; done += SPL_LADDER_LANES) {
        spl_trial *trials = with->trials + first + done;
        size_t used = spl_min(count - done, SPL_LADDER_LANES);
        spl_ladder_trials lanes;
        for (spl_rung_role role = 0; role < (spl_rung_role)SPL_RUNG_ROLES; role++)
            for (size_t l = 0; l < SPL_LADDER_LANES; l++)
                lanes.factors[role][l] =
                    spl_lsq_model_scale(with->model, role, trials[spl_min(l, used - 1)].log_lambda);
        status = spl_ladder_measure(&with->model->ladder, NULL, &lanes, error);
        for (size_t l = 0; l < used && status == SPL_OK; l++) {
            trials[l].rss = with->floor + fmax(lanes.rss[l], 0);
            trials[l].df = lanes.df[l];
        }
    }
    return status;
}

static spl_status run_trials(void *context, spl_trial *trials, size_t count, spl_error *error)
{
    struct trial_context *with = context;
    with->trials = trials;
    bool worth_threads = with->model->ladder.count > 2000;
    return spl_parallel(count, worth_threads ? SPL_LADDER_LANES : count, run_lanes, with, error);
}

/* What no spline can remove, and the rounding errors: with those in, the smoothest of the fits to
 * exact data has the best score. */
static double least_rss(const spl_lsq_model *model)
{
    const spl_ladder *ladder = &model->ladder;
    double size = 0;
    for (size_t i = 0; i < ladder->count * ladder->dim; i++)
        size += ladder->sides[i] * ladder->sides[i];
    long double rest = model->digest->factor.rss / model->digest->weight;
    return (double)fminl(rest / model->unit / model->unit, 1e200) +
           size * (64 * DBL_EPSILON) * (64 * DBL_EPSILON);
}

static spl_status search_lambda(const spl_lsq_model *model, double *log_lambda, spl_error *error)
{
    struct trial_context context = {model, least_rss(model), NULL};
    const spl_lambda_search search = {run_trials, &context, SPL_MAX_TRIALS, model->log_lambda,
                                      spl_lsq_free_points(model->digest, model->spec)};
    spl_trial found = {0};
    spl_status status = model->spec->mode == SPL_LSQ_GCV
                            ? spl_search_gcv(&search, &found, error)
                            : spl_search_df(&search, model->spec->amount, &found, error);
    *log_lambda = found.log_lambda;
    return status;
}

/* A lambda that was searched for goes through the figure reported, which so gives the same bits. */
spl_status spl_lsq_choose_lambda(const spl_lsq_model *model, double *log_lambda, double *reported,
                                 spl_error *error)
{
    const spl_lsq_spec *spec = model->spec;
    long double log_unit = spl_lsq_model_log_unit(model);
    *reported = spec->mode == SPL_LSQ_LAMBDA ? spec->amount : 0;
    if (spec->mode == SPL_LSQ_GCV || spec->mode == SPL_LSQ_DF) {
        spl_status status = search_lambda(model, log_lambda, error);
        long double lambda = expl(*log_lambda + log_unit);
        *reported = lambda >= DBL_MIN && lambda <= DBL_MAX ? (double)lambda : NAN;
        if (status != SPL_OK || isnan(*reported))
            return status;
    }
    *log_lambda = *reported > 0 ? (double)(logl(*reported) - log_unit) : -INFINITY;
    return SPL_OK;
}

spl_status spl_lsq_measure_df(const spl_lsq_model *model, double log_lambda, double *df,
                              spl_error *error)
{
    spl_trial trial = {.log_lambda = log_lambda};
    spl_status status = run_trials(&(struct trial_context){model, 0, NULL}, &trial, 1, error);
    *df = trial.df;
    return status;
}
