/* Lambda is chosen first. A direct solution then serves, unless lambda is so small that it
 * magnifies rounding errors. */
#include "fit/smooth/solve.h"

#include <float.h>

#include "fit/lsq/schoenberg_whitney.h"
#include "fit/smooth/columns.h"
#include "fit/smooth/influence.h"
#include "fit/smooth/solution.h"

static spl_status choose(const spl_influence *trials, spl_choice *choice, spl_error *error)
{
    const spl_lsq_spec *spec = trials->model->spec;
    const spl_lambda_search *search = &trials->search;
    if (spec->mode == SPL_LSQ_DF)
        return spl_search_df(search, spec->amount, &choice->trial, error);
    if (spec->mode == SPL_LSQ_LIKELIEST)
        return spl_choose_likeliest(search, &trials->evidence, choice, error);
    spl_fit_mode rule = spec->mode == SPL_LSQ_AUTO  ? SPL_FIT_AUTO
                        : spec->mode == SPL_LSQ_GCV ? SPL_FIT_GCV
                                                    : SPL_FIT_REML;
    return spl_choose_by(rule, search, &trials->evidence, choice, error);
}

/* A few copies leave the estimate of the noise as it is. */
static spl_status describe(spl_influence *trials, const spl_choice *choice, spl_fit *fit,
                           spl_error *error)
{
    const spl_evidence *evidence = &trials->evidence;
    fit->report.criterion = choice->criterion;
    if (trials->model->spec->mode != SPL_LSQ_GCV &&
        evidence->independent < 0.9 * evidence->points &&
        evidence->independent > choice->trial.df + 1)
        fit->independent = evidence->independent;
    if (trials->model->spec->interim)
        return SPL_OK;
    spl_status status =
        spl_choice_follows_noise(&trials->search, evidence, choice, &fit->follows_noise, error);
    return status == SPL_OK ? spl_lsq_find_ill_served(trials, &choice->trial, fit, error) : status;
}

static spl_status search_lambda(const spl_penalized *model, double *log_lambda, spl_fit *fit,
                                spl_error *error)
{
    spl_influence trials;
    spl_choice choice = {0};
    spl_status status = spl_influence_start(model, &trials, error);
    if (status == SPL_OK)
        status = choose(&trials, &choice, error);
    if (status == SPL_OK && spl_lsq_chooses_lambda(model->spec))
        status = describe(&trials, &choice, fit, error);
    *log_lambda = choice.trial.log_lambda;
    spl_influence_free(&trials);
    return status;
}

/* The lambda that the spec asks for, as a logarithm in the model. It is taken from the figure in
 * the report, so that asking for that gives the same bits; unless no double can hold the figure,
 * which is then NaN. */
static spl_status choose_lambda(const spl_penalized *model, double *log_lambda, spl_fit *fit,
                                spl_error *error)
{
    const spl_lsq_spec *spec = model->spec;
    double log_unit = spl_penalized_log_unit(model);
    double *reported = &fit->report.lambda;
    *reported = spec->mode == SPL_LSQ_LAMBDA ? spec->amount : 0;
    if (spl_lsq_chooses_lambda(spec) || spec->mode == SPL_LSQ_DF) {
        spl_status status = search_lambda(model, log_lambda, fit, error);
        double lambda = exp(*log_lambda + log_unit);
        *reported = lambda >= DBL_MIN && lambda <= DBL_MAX ? lambda : NAN;
        if (status != SPL_OK || isnan(*reported))
            return status;
    }
    *log_lambda = *reported > 0 ? log(*reported) - log_unit : -INFINITY;
    return SPL_OK;
}

/* Where the penalty alone decides, so small a one competes with the rounding errors of the other
 * equations. */
static bool is_fragile(const spl_penalized *model, double log_lambda)
{
    /* On even knots and data, the penalty of a B-spline would match what is known of it here. */
    double even = -2 * (double)model->spec->penalty * log((double)model->filter.size);
    return log_lambda < fmax(even - 7, model->log_lambda.low + 20);
}

/* Across a gap the fit continues the last few rows as a polynomial, and their rounding errors with
 * them. */
static double rounding_across_gaps(const spl_penalized *model)
{
    const spl_srif *filter = &model->filter;
    double ratio = 1;
    for (size_t i = 1; i + 1 < filter->size && model->spec->penalty > 1; i++) {
        double step = spl_srif_gap(filter, 0, i) / spl_srif_gap(filter, 0, i - 1);
        ratio = fmax(ratio, fmax(step, 1 / step));
    }
    return fmin(DBL_EPSILON * pow(ratio, (double)model->spec->penalty - 1), 1);
}

static spl_status solve_and_check(const spl_penalized *model, spl_lambdas lambdas, bool check,
                                  spl_fit *fit, spl_error *error)
{
    spl_penalized undivided = {0};
    if (!isnan(lambdas.stiff)) {
        spl_status made = spl_penalized_undivided(model, &undivided, error);
        if (made != SPL_OK)
            return made;
        model = &undivided;
    }
    spl_status status = spl_solve_at(model, lambdas, 1, fit, error);
    if (status == SPL_OK && check)
        status = spl_estimate_rounding(model, lambdas, fit, error);
    if (status == SPL_OK && model->undivided)
        fit->rounding = fmax(fit->rounding, rounding_across_gaps(model));
    spl_penalized_free(&undivided);
    return status;
}

/* Below its lower bound, lambda changes a fit by less than a direct solution is rounded. */
static spl_status solve_penalised(const spl_penalized *model, double wanted, spl_fit *fit,
                                  spl_error *error)
{
    const spl_lsq_spec *spec = model->spec;
    spl_range bounds = model->log_lambda;
    bool fragile = is_fragile(model, wanted), tiny = wanted < bounds.low - 1e-6;
    /* Constraints can repeat what the data say. Their difference is then pure rounding, which a
     * tiny penalty cannot outweigh, so the direct solution is made with a larger one. */
    bool dependent = model->filter.border > 0 || spec->pinned || spec->shapes;
    bool raised = tiny && dependent && spl_check_schoenberg_whitney(model->summary, NULL) != SPL_OK;
    if (raised && spec->covariance)
        return spl_fail(error, SPL_LIMIT,
                        "lambda is too small for the covariance where data are lacking; make it "
                        "at least %.2g",
                        1.1 * exp(bounds.low + spl_penalized_log_unit(model)));
    double least = raised ? bounds.low : spec->mode == SPL_LSQ_VANISHING ? bounds.low - 25 : -560;
    spl_lambdas lambdas = {fmin(fmax(wanted, least), bounds.high + SPL_LSQ_BEYOND), NAN};
    double *df = &fit->report.df;
    *df = NAN;
    bool exact = false;
    if ((!spec->interim || spec->covariance || fragile) &&
        spl_lsq_measure(model, lambdas.direct, df, &exact, error) != SPL_OK)
        return SPL_NO_MEMORY;
    spl_status status = exact && spec->shapes ? spl_limit_has_shapes(model, &exact, error) : SPL_OK;
    if (status != SPL_OK)
        return status;
    /* Every lambda then gives the same line, and a large one does not magnify its rounding. */
    if (exact)
        return spl_solve_at(model, (spl_lambdas){bounds.high + SPL_LSQ_BEYOND, NAN}, 1, fit, error);

    bool interpolates = *df > (double)spl_min(model->summary->site_count, model->filter.size) / 2;
    if (raised || wanted < bounds.low - 25)
        lambdas.stiff = -INFINITY;
    else if (fragile && interpolates && !spec->shapes && !spl_has_inner_pins(model) &&
             !spec->log_stiffness)
        lambdas.stiff = wanted;
    bool check =
        fragile && !spec->interim && (isnan(lambdas.stiff) || !spl_lsq_chooses_lambda(spec));
    return solve_and_check(model, lambdas, check, fit, error);
}

spl_status spl_penalized_solve(const spl_penalized *model, spl_fit *fit, spl_error *error)
{
    if (!spl_lsq_is_penalised(model->spec))
        return spl_solve_at(model, (spl_lambdas){0, NAN}, 1, fit, error);
    double log_lambda = 0;
    spl_status status = choose_lambda(model, &log_lambda, fit, error);
    return status == SPL_OK ? solve_penalised(model, log_lambda, fit, error) : status;
}
