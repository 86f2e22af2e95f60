#include "fit/smooth/influence.h"

#include <float.h>
#include <stdlib.h>

#include "base/threads.h"
#include "bspline/basis.h"

enum { LANES = SPL_SRIF_LANES };

struct batch {
    const spl_influence *owner;
    spl_trial *trials;
};

/* What no spline can remove from a column, in the units of the model. */
static double rest_of(const spl_penalized *model, size_t column)
{
    double rest = spl_squares_norm(model->summary->factor.rests[column]) /
                  sqrt(model->summary->weight) / model->unit;
    return fmin(rest * rest, 1e200);
}

static size_t pin_count(const spl_penalized *model)
{
    return model->summary->points - spl_lsq_free_points(model->summary, model->spec);
}

static void set_factors(const spl_penalized *model, const spl_trial *trials, size_t used,
                        spl_srif_trials *lanes)
{
    for (spl_srif_role role = 0; role < (spl_srif_role)SPL_SRIF_ROLES; role++)
        for (size_t l = 0; l < LANES; l++)
            lanes->factors[role][l] =
                spl_penalized_scale(model, role, trials[spl_min(l, used - 1)].log_lambda);
}

static void read_lane(const struct batch *batch, const spl_srif_trials *lanes, size_t index)
{
    const spl_penalized *model = batch->owner->model;
    size_t dim = model->filter.dim, l = index % LANES, pins = pin_count(model);
    spl_column_sums *columns = batch->owner->columns + index * dim;
    for (size_t k = 0; k < dim; k++) {
        double least = rest_of(model, k) + columns[k].rounding;
        columns[k].rss = least + fmax(lanes->sums[k][0][l], 0);
        columns[k].objective = least + lanes->sums[k][1][l];
    }
    spl_trial *trial = &batch->trials[index];
    spl_trial_sum_columns(trial, columns, dim, model->summary->pooled_rests);
    double unknowns = (double)spl_basis_freedom(&model->summary->axes[0]) - (double)pins;
    trial->df = lanes->df[l];
    trial->log_det = lanes->log_det[l] - unknowns * trial->log_lambda -
                     2 * (double)pins * log(lanes->factors[SPL_SRIF_EQUALITY][l]);
}

static spl_status run_lanes(void *context, size_t worker, size_t first, size_t count,
                            spl_error *error)
{
    (void)worker;
    const struct batch *batch = context;
    const spl_srif *filter = &batch->owner->model->filter;
    spl_srif_trials lanes = {.sums = spl_alloc(filter->dim, sizeof *lanes.sums, error)};
    spl_status status = lanes.sums ? SPL_OK : SPL_NO_MEMORY;
    for (size_t start = first; start < first + count && status == SPL_OK; start += LANES) {
        size_t used = spl_min(first + count - start, LANES);
        set_factors(batch->owner->model, batch->trials + start, used, &lanes);
        if (batch->owner->lane_scales)
            lanes.lane_scales = batch->owner->lane_scales + start * filter->count;
        status = spl_srif_measure(filter, NULL, &lanes, error);
        for (size_t l = 0; l < used && status == SPL_OK; l++)
            read_lane(batch, &lanes, start + l);
    }
    free(lanes.sums);
    return status;
}

static spl_status run_trials(void *context, spl_trial *trials, size_t count, spl_error *error)
{
    struct batch batch = {context, trials};
    bool worth_threads = batch.owner->model->filter.count > 2000;
    return spl_parallel(count, worth_threads ? LANES : count, run_lanes, &batch, error);
}

/* A summary without a tally of copies still shows them if it can be fitted exactly. */
static spl_evidence weigh_evidence(const spl_influence *trials)
{
    const spl_penalized *model = trials->model;
    const spl_summary *summary = model->summary;
    double distinct = spl_copies_independent(&summary->copies, summary->points), excess = 0;
    for (size_t k = 0; k < model->filter.dim; k++)
        excess += rest_of(model, k) - trials->columns[k].rounding;
    if (!summary->copies.slots && excess <= 0)
        distinct = (double)summary->site_count;
    double points = (double)summary->points, pins = (double)pin_count(model);
    double independent = fmin(distinct, points / spl_runs_length(&summary->runs));
    return (spl_evidence){points - pins, distinct - pins, independent - pins, 1};
}

/* With the rounding errors counted in, the smoothest of the fits to exact data has the best score.
 */
static void set_rounding(spl_influence *trials)
{
    const spl_srif *filter = &trials->model->filter;
    for (size_t k = 0; k < filter->dim; k++) {
        double size = 0;
        for (size_t i = k; i < filter->count * filter->dim; i += filter->dim)
            size += filter->sides[i] * filter->sides[i];
        for (size_t t = 0; t < SPL_MAX_TRIALS; t++)
            trials->columns[t * filter->dim + k].rounding =
                size * (64 * DBL_EPSILON) * (64 * DBL_EPSILON);
    }
}

static spl_status mark_exact_columns(spl_influence *trials, spl_error *error)
{
    size_t dim = trials->model->filter.dim;
    spl_trial smoothest = {.log_lambda = trials->search.bounds.high};
    spl_status status = run_trials(trials, &smoothest, 1, error);
    trials->evidence.columns = (double)spl_mark_exact_columns(trials->columns, dim);
    for (size_t i = dim; i < SPL_MAX_TRIALS * dim; i++)
        trials->columns[i].exact = trials->columns[i - dim].exact;
    return status;
}

spl_status spl_influence_start(const spl_penalized *model, spl_influence *trials, spl_error *error)
{
    trials->model = model;
    trials->search = (spl_lambda_search){run_trials,        trials,           SPL_MAX_TRIALS,
                                         model->log_lambda, &trials->history, false};
    trials->history.count = 0;
    trials->lane_scales = NULL;
    trials->columns =
        spl_alloc_zero(model->filter.dim, SPL_MAX_TRIALS * sizeof *trials->columns, error);
    if (!trials->columns)
        return SPL_NO_MEMORY;
    set_rounding(trials);
    trials->evidence = weigh_evidence(trials);
    return model->filter.dim > 1 ? mark_exact_columns(trials, error) : SPL_OK;
}

void spl_influence_free(spl_influence *trials)
{
    free(trials->columns);
    trials->columns = NULL;
}

/* Stays near a guess if the minimum is there. */
static spl_status likeliest_near(const spl_influence *trials, double guess, spl_choice *choice,
                                 spl_error *error)
{
    const double reach = 3.5 * 1.19; /* one batch covers that on both sides, in the finest steps */
    spl_lambda_search near = trials->search;
    near.bounds = (spl_range){guess - reach, guess + reach};
    if (near.bounds.low > trials->search.bounds.low &&
        near.bounds.high < trials->search.bounds.high) {
        const spl_scorer scorer = {SPL_CRITERION_REML, trials->evidence.independent,
                                   choice->nullity, trials->evidence.columns};
        spl_status status = spl_search_minimum(&near, &scorer, INFINITY, &choice->trial, error);
        choice->score = spl_score(&scorer, &choice->trial);
        if (status != SPL_OK || fabs(choice->trial.log_lambda - guess) < reach - 0.5)
            return status;
    }
    return spl_choose_likeliest(&trials->search, &trials->evidence, choice, error);
}

static spl_status score_trials(spl_influence *trials, double guess, spl_choice *choice,
                               spl_error *error)
{
    const spl_penalized *model = trials->model;
    const spl_lsq_spec *spec = model->spec;
    spl_range bounds = model->log_lambda;
    trials->search.rough = spec->mode != SPL_LSQ_DF;
    if (spl_lsq_chooses_lambda(spec))
        return likeliest_near(trials, guess, choice, error);
    double fixed = log(spec->amount) - spl_penalized_log_unit(model);
    choice->trial.log_lambda = fmin(fmax(fixed, bounds.low), bounds.high);
    spl_status status = spec->mode == SPL_LSQ_DF
                            ? spl_search_df(&trials->search, spec->amount, &choice->trial, error)
                            : spl_search_try(&trials->search, &choice->trial, 1, error);
    return status == SPL_OK ? spl_choice_score(&trials->search, &trials->evidence, choice, error)
                            : status;
}

spl_status spl_lsq_score(const spl_summary *summary, const spl_lsq_spec *spec, spl_choice *choice,
                         spl_error *error)
{
    spl_penalized model;
    spl_status status = spl_penalized_new(summary, spec, &model, error);
    if (status != SPL_OK)
        return status;
    spl_influence trials;
    status = spl_influence_start(&model, &trials, error);
    if (status == SPL_OK)
        status = score_trials(&trials, choice->trial.log_lambda, choice, error);
    if (status == SPL_OK) {
        double rows = trials.evidence.independent, left = fmax(rows - choice->nullity, 0);
        choice->score +=
            trials.evidence.columns * (rows * log(summary->weight) + 2 * left * log(model.unit));
    }
    spl_influence_free(&trials);
    spl_penalized_free(&model);
    return status;
}

spl_status spl_lsq_measure(const spl_penalized *model, double log_lambda, double *df, bool *exact,
                           spl_error *error)
{
    spl_influence trials = {model, .lane_scales = NULL};
    size_t dim = model->filter.dim;
    trials.columns = spl_alloc_zero(dim, SPL_MAX_TRIALS * sizeof *trials.columns, error);
    if (!trials.columns)
        return SPL_NO_MEMORY;
    set_rounding(&trials);
    spl_trial both[] = {{.log_lambda = model->log_lambda.high + SPL_LSQ_BEYOND},
                        {.log_lambda = log_lambda}};
    spl_status status = run_trials(&trials, both, 2, error);
    *df = both[1].df;
    *exact = true;
    for (size_t k = 0; k < dim; k++)
        *exact = *exact && trials.columns[k].objective <= 2 * trials.columns[k].rounding;
    free(trials.columns);
    return status;
}
