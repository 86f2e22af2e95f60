/* Solving a model: the choice of lambda, the coefficients and their covariance. */
#include <float.h>
#include <stdlib.h>

#include "core/memory.h"
#include "core/threads.h"
#include "fit/lambda.h"
#include "fit/lsq/model.h"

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
                                      model->digest->points};
    spl_trial found = {0};
    spl_status status = model->spec->mode == SPL_LSQ_GCV
                            ? spl_search_gcv(&search, &found, error)
                            : spl_search_df(&search, model->spec->amount, &found, error);
    *log_lambda = found.log_lambda;
    return status;
}

/* A smaller lambda would change only the rounding. Ties and pins can make equations depend on each
 * other, and the rounding errors left of those must not outweigh the penalty where it alone
 * decides. */
static double least_log_lambda(const spl_lsq_model *model)
{
    if (model->spec->mode == SPL_LSQ_VANISHING)
        return model->log_lambda.low - 25;
    bool dependent = model->ladder.border > 0 || model->spec->pinned || model->spec->shapes;
    bool determined = !dependent || spl_lsq_check_rank(model->digest, NULL, NULL) == SPL_OK;
    return determined ? -560 : model->log_lambda.low;
}

/* A lambda that was searched for goes through the figure reported, which so gives the same bits. */
static spl_status choose_lambda(const spl_lsq_model *model, double *log_lambda, double *reported,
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
    double wanted = *reported > 0 ? (double)(logl(*reported) - log_unit) : -INFINITY;
    *log_lambda = fmin(fmax(wanted, least_log_lambda(model)), model->log_lambda.high + 12);
    return SPL_OK;
}

static bool pins_hold(const spl_ladder *ladder, const double *values)
{
    for (size_t i = 0; i < ladder->count * ladder->dim; i++)
        if (ladder->rungs[i / ladder->dim].role == SPL_RUNG_PIN &&
            !(fabs(values[i] - ladder->sides[i]) <= 1e-9 * fmax(fabs(ladder->sides[i]), 1)))
            return false;
    return true;
}

static spl_status add_covariance(const spl_lsq_model *model, const double *factor,
                                 spl_report *report, spl_error *error)
{
    size_t band = model->padded.degree + 1, count = model->digest->factor.size;
    double *entries = spl_alloc(model->ladder.size, band * sizeof *entries, error);
    if (!entries)
        return SPL_NO_MEMORY;
    report->covariance = entries;
    report->band = band;
    spl_status status = spl_ladder_covariance(&model->ladder, factor, band, entries, error);
    for (size_t i = 0; i < count * band && status == SPL_OK; i++)
        entries[i] = i / band + i % band < count
                         ? entries[model->offset * band + i] / model->digest->weight
                         : 0;
    return status;
}

static spl_status solve_at(const spl_lsq_model *model, double log_lambda, spl_lsq_fit *fit,
                           spl_error *error)
{
    const spl_ladder *ladder = &model->ladder;
    size_t dim = ladder->dim, factor_size = spl_ladder_factor_size(ladder);
    double *factor = spl_alloc(factor_size + ladder->size * dim + ladder->count * (1 + dim),
                               sizeof *factor, error);
    if (!factor)
        return SPL_NO_MEMORY;
    double *coefs = factor + factor_size, *scales = coefs + ladder->size * dim;
    double *values = scales + ladder->count;
    for (size_t i = 0; i < ladder->count; i++)
        scales[i] = spl_lsq_model_scale(model, ladder->rungs[i].role, log_lambda);

    spl_status status = spl_ladder_reduce(ladder, scales, ladder->sides, factor, error);
    if (status == SPL_OK)
        status = spl_ladder_solve(ladder, factor, coefs, values, error);
    if (status == SPL_OK && model->spec->shapes)
        status = spl_ladder_solve_bounded(ladder, scales, coefs, values, &fit->report.df, error);
    if (model->spec->pinned &&
        (status == SPL_OK ? !pins_hold(ladder, values) : status == SPL_BAD_DATA))
        status = spl_fail(error, SPL_BAD_DATA,
                          "no spline %s passes through both the first and the last point; do not "
                          "pin the ends",
                          model->spec->shapes ? "of that shape" : "on these knots");
    if (status == SPL_OK && model->spec->covariance)
        status = add_covariance(model, factor, &fit->report, error);
    for (size_t i = 0; i < model->digest->factor.size * dim && status == SPL_OK; i++)
        fit->spline.coefs[i] = coefs[model->offset * dim + i] * model->unit;
    free(factor);
    return status;
}

spl_status spl_lsq_model_solve(const spl_lsq_model *model, spl_lsq_fit *fit, spl_error *error)
{
    spl_trial chosen = {.df = NAN};
    if (spl_lsq_is_penalised(model->spec)) {
        spl_status status = choose_lambda(model, &chosen.log_lambda, &fit->report.lambda, error);
        if (status == SPL_OK && !model->spec->skip_df)
            status = run_trials(&(struct trial_context){model, 0, NULL}, &chosen, 1, error);
        if (status != SPL_OK)
            return status;
        fit->report.df = chosen.df;
    }
    return solve_at(model, chosen.log_lambda, fit, error);
}
