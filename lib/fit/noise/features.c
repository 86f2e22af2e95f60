/* Each feature is estimated in turn, with the others held. */
#include "fit/noise/features.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/memory.h"
#include "bspline/basis.h"
#include "fit/noise/adaptive.h"
#include "fit/noise/correlated.h"
#include "fit/noise/varying.h"
#include "fit/robust/robust.h"
#include "fit/smooth/influence.h"

enum { PRECISION_STEPS = 3, MAX_REVIEWS = 4, FEWEST_KNOTS = 1200, KNOTS_FOR_A_BEND = 8 };

/* In median spacings: a shorter range is reported as no correlation. */
static const double SHORTEST_RANGE = 0.01;

/* A feature is worth suggesting if it changes the fit this much. */
static const double NOTABLE_CORRELATION = 0.3, NOTABLE_VARIANCES = 9;

struct state {
    const spl_points *given;
    const double *along;
    const spl_basis *basis;
    unsigned features;
    spl_lsq_spec spec; /* for the fits on the way */
    spl_points points; /* with the weights below */
    double *weights, *precisions, *log_stiffness;
    bool *outliers;
    double range; /* of the correlation, or 0 while there is none */
    double gain;  /* of the latest estimate */
    spl_markov chain;
    spl_summary summary;
};

static void state_free(struct state *state)
{
    free(state->weights);
    free(state->outliers);
    spl_markov_free(&state->chain);
    spl_summary_clear(&state->summary);
}

/* Brings the weights, the chain and the summary up to date. */
static spl_status reweigh(struct state *state, spl_error *error)
{
    for (size_t i = 0; i < state->points.count; i++)
        state->weights[i] =
            state->outliers[i] ? 0 : spl_weight_of(state->given, i) * state->precisions[i];
    bool correlated = state->features & SPL_NOISE_CORRELATED;
    const spl_lsq_spec untallied = {0};
    spl_summary_clear(&state->summary);
    spl_markov_free(&state->chain);
    spl_status status =
        spl_lsq_summarise_for(&state->points, state->basis, correlated ? &untallied : &state->spec,
                              &state->summary, error);
    if (status == SPL_OK)
        status = spl_lsq_check_summary(&state->summary, &state->spec, error);
    if (status == SPL_OK && correlated)
        status = spl_markov_new(&state->points, state->along, state->basis, &state->chain, error);
    double log_det;
    if (status == SPL_OK && state->range > 0)
        status = spl_markov_whiten(&state->chain, state->range, &state->summary, &log_det, error);
    return status;
}

static spl_status state_new(const spl_points *points, const double *along, const spl_basis *basis,
                            const spl_lsq_spec *spec, struct state *state, spl_error *error)
{
    *state = (struct state){points, along, basis, spec->features, *spec, .points = *points};
    state->spec.mode = spl_lsq_chooses_lambda(spec) ? SPL_LSQ_LIKELIEST : spec->mode;
    state->spec.shapes = 0;
    state->spec.covariance = false;
    state->spec.interim = true;
    size_t count = points->count;
    state->points.w = state->weights =
        spl_alloc(2 * count + basis->count + 2 * basis->degree + 2, sizeof(double), error);
    state->outliers = spl_alloc_zero(count, sizeof *state->outliers, error);
    if (!state->weights || !state->outliers)
        return SPL_NO_MEMORY;
    state->precisions = state->weights + count;
    state->log_stiffness = state->precisions + count;
    for (size_t i = 0; i < count; i++)
        state->precisions[i] = 1;
    return SPL_OK;
}

/* A fit that leaves no freedom has no covariance, and tells nothing of the noise. */
static spl_status step_precisions(struct state *state, spl_error *error)
{
    spl_lsq_spec spec = state->spec;
    spec.covariance = true;
    spl_fit fit;
    spl_status status = spl_lsq_from_summary(&state->summary, &spec, &fit, error);
    if (status != SPL_OK)
        return status == SPL_NO_MEMORY ? status : SPL_OK;
    status = spl_estimate_precisions(&state->points, &fit, state->precisions, &state->gain, error);
    spl_fit_free(&fit);
    return status == SPL_OK ? reweigh(state, error) : status;
}

/* The summary on every so many knots, if they are far more than the fit can use; else none. */
static spl_status summarise_thinly(const struct state *state, spl_summary *summary,
                                   spl_error *error)
{
    const spl_basis *basis = state->basis;
    spl_lsq_spec uniform = state->spec;
    uniform.mode = SPL_LSQ_LIKELIEST;
    uniform.log_stiffness = NULL;
    spl_choice pilot = {.trial.log_lambda = NAN};
    if (basis->count / 2 < FEWEST_KNOTS || state->features & SPL_NOISE_CORRELATED)
        return SPL_OK;
    spl_status status = spl_lsq_score(&state->summary, &uniform, &pilot, error);
    size_t stride = basis->count / spl_max(FEWEST_KNOTS, KNOTS_FOR_A_BEND * (size_t)pilot.trial.df);
    if (status != SPL_OK || stride < 2)
        return status;

    spl_basis thin;
    size_t d = basis->degree, intervals = (basis->count - d) / stride;
    if (spl_basis_alloc(d, intervals + d, &thin, error) != SPL_OK)
        return SPL_NO_MEMORY;
    for (size_t i = 0; i <= intervals; i++)
        thin.knots[d + i] = basis->knots[i < intervals ? d + i * stride : basis->count];
    thin.periodic = basis->periodic;
    spl_basis_extend(&thin);
    status = spl_lsq_summarise_for(&state->points, &thin, &uniform, summary, error);
    spl_basis_free(&thin);
    return status;
}

static spl_status adapt(struct state *state, spl_error *error)
{
    spl_summary thin = {0};
    spl_profile profile;
    spl_status status = summarise_thinly(state, &thin, error);
    if (status == SPL_OK)
        status = spl_profile_estimate(&state->points, thin.points > 0 ? &thin : &state->summary,
                                      &state->spec, &profile, &state->gain, error);
    spl_summary_clear(&thin);
    if (status == SPL_OK)
        status = spl_profile_stiffness(&profile, &state->points, state->basis, state->spec.penalty,
                                       state->log_stiffness, error);
    state->spec.log_stiffness = state->log_stiffness;
    return status;
}

static spl_status estimate_each(struct state *state, int precision_steps, spl_error *error)
{
    spl_status status = SPL_OK;
    for (int i = 0; i < precision_steps && state->features & SPL_NOISE_VARYING && status == SPL_OK;
         i++)
        status = step_precisions(state, error);
    if (status == SPL_OK && state->features & SPL_NOISE_CORRELATED)
        status = spl_markov_estimate(&state->chain, &state->spec, &state->summary, &state->range,
                                     &state->gain, error);
    return status == SPL_OK && state->features & SPL_ADAPTIVE ? adapt(state, error) : status;
}

static spl_status estimate(struct state *state, spl_error *error)
{
    bool several = state->features & (state->features - 1);
    spl_status status = reweigh(state, error);
    if (status == SPL_OK)
        status = estimate_each(state, PRECISION_STEPS - several, error);
    return status == SPL_OK && several ? estimate_each(state, PRECISION_STEPS - 1, error) : status;
}

/* The weighted distances of the given points from a spline. The caller frees them. */
static double *find_errors(const struct state *state, const spl_spline *spline, spl_error *error)
{
    const spl_points *points = state->given;
    size_t dim = points->dim;
    double *errors = spl_alloc(points->count, dim * sizeof *errors, error);
    if (errors && spl_eval(spline, NULL, points->x, points->count, errors, error) != SPL_OK) {
        free(errors);
        return NULL;
    }
    for (size_t i = 0; errors && i < points->count; i++)
        errors[i] = sqrt(spl_weight_of(points, i)) *
                    spl_distance(points->y + i * dim, errors + i * dim, dim);
    return errors;
}

/* Judges every row anew, since what looked wrong may lie on a peak or where the noise is large. */
static spl_status review_outliers(struct state *state, size_t *changes, spl_error *error)
{
    spl_fit fit;
    spl_status status = spl_lsq_from_summary(&state->summary, &state->spec, &fit, error);
    double *errors = status == SPL_OK ? find_errors(state, &fit.spline, error) : NULL;
    spl_fit_free(&fit);
    if (!errors)
        return status == SPL_OK ? SPL_NO_MEMORY : status;
    for (size_t i = 0; i < state->points.count; i++)
        errors[i] *= sqrt(state->precisions[i]);
    status = spl_review_outliers(errors, state->points.count, state->outliers, changes, error);
    free(errors);
    return status;
}

/* The features are estimated from the rows that a robust fit without them keeps. */
static spl_status estimate_robustly(struct state *state, const spl_lsq_spec *spec, spl_error *error)
{
    spl_lsq_spec plain = *spec;
    plain.covariance = false;
    spl_fit fit;
    spl_status status =
        spl_lsq_robust(state->given, state->basis, &plain, &fit, state->outliers, error);
    spl_fit_free(&fit);
    size_t changes = 1;
    for (int review = 0; changes > 0 && status == SPL_OK; review++) {
        changes = 0;
        status = estimate(state, error);
        if (status == SPL_OK && review < MAX_REVIEWS)
            status = review_outliers(state, &changes, error);
    }
    return status;
}

/* The report is of the rows as they were given. */
static spl_status restate(const struct state *state, spl_fit *fit, spl_error *error)
{
    double *errors = find_errors(state, &fit->spline, error);
    if (!errors)
        return SPL_NO_MEMORY;
    spl_lsq_report_errors(&fit->report, state->given, errors);
    free(errors);
    if (state->features & SPL_NOISE_CORRELATED)
        fit->report.correlation = state->range > SHORTEST_RANGE ? exp(-1 / state->range) : 0;
    return SPL_OK;
}

spl_status spl_lsq_with_features(const spl_points *points, const double *along,
                                 const spl_basis *basis, const spl_lsq_spec *spec, spl_fit *fit,
                                 spl_error *error)
{
    *fit = (spl_fit){0};
    struct state state;
    spl_status status = state_new(points, along, basis, spec, &state, error);
    if (status == SPL_OK)
        status = spec->robust ? estimate_robustly(&state, spec, error) : estimate(&state, error);

    spl_lsq_spec last = *spec;
    last.mode = spec->mode == SPL_LSQ_AUTO ? SPL_LSQ_LIKELIEST : spec->mode;
    last.log_stiffness = state.spec.log_stiffness;
    if (status == SPL_OK)
        status = spl_lsq_from_summary(&state.summary, &last, fit, error);
    if (status == SPL_OK)
        status = restate(&state, fit, error);
    if (status != SPL_OK)
        spl_fit_free(fit);
    state_free(&state);
    return status;
}

static bool is_notable(const struct state *state)
{
    spl_range precisions = spl_extent(state->precisions, state->points.count, 1);
    if (state->features == SPL_NOISE_VARYING)
        return precisions.high > NOTABLE_VARIANCES * precisions.low;
    return state->features == SPL_ADAPTIVE || exp(-1 / state->range) > NOTABLE_CORRELATION;
}

spl_status spl_lsq_feature_gain(const spl_points *points, const spl_basis *basis,
                                const spl_lsq_spec *spec, spl_feature feature, double *gain,
                                spl_error *error)
{
    spl_lsq_spec alone = *spec;
    alone.features = feature;
    struct state state;
    spl_status status = state_new(points, points->x, basis, &alone, &state, error);
    if (status == SPL_OK)
        status = reweigh(&state, error);
    if (status == SPL_OK)
        status = estimate_each(&state, 1, error);
    *gain = status == SPL_OK && is_notable(&state) ? state.gain : 0;
    state_free(&state);
    return status;
}
