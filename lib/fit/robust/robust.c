/* M-estimation by iteratively reweighted least squares (Holland and Welsch, "Robust regression
 * using iteratively reweighted least-squares", Communications in Statistics 6, 1977). Huber's
 * weights come first, since they lead to one answer from any start. From there Tukey's bisquare
 * takes away the influence that the outliers still have. The scale is the median absolute residual.
 */
#include "fit/robust/robust.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/memory.h"
#include "base/sort.h"
#include "base/vector.h"
#include "fit/robust/pilot.h"

enum { MAX_STEPS = 200, MAX_ROUNDS = 10, SHRINKING_STEPS = 5, MAX_RETRIES = 16 };

/* In standard deviations: the first two keep 95% of the efficiency on normal errors. */
static const double HUBER = 1.345, BISQUARE = 4.685, CLIP = 3;

/* The median of |e| for standard normal e. */
static const double MEDIAN_DEVIATION = 0.6745;

struct state {
    const spl_points *points;
    const spl_basis *basis;
    spl_pilot pilot;
    spl_fit fit;
    spl_criterion criterion;
    size_t lone_column;
    double lone_df;
    double scale, rounding; /* of the errors, and the least that it can be */
    double change;          /* the most that a residual moved at the last fit */
    double *errors;         /* for each row: the residual's size, times the root of its weight */
    double *spare;          /* `dim` for each row */
    double *clipped;        /* `dim` for each row, while lambda is chosen */
};

/* A residual in standard deviations. Where the data have little noise, residuals are mostly the
 * fit's own bias, and against the scale alone one good row after another would count as an outlier.
 * So the local roughness of the data is the least unit. */
static double deviations_of(const struct state *state, size_t row)
{
    return state->errors[row] / spl_greater(state->pilot.roughness[row], state->scale);
}

static void set_rounding(struct state *state)
{
    const spl_points *points = state->points;
    size_t count = points->count, dim = points->dim;
    for (size_t i = 0; i < count; i++)
        state->spare[i] =
            spl_root_weight(points, i) * spl_distance(state->pilot.medians + i * dim, NULL, dim);
    double largest = spl_extent(state->spare, count, 1).high;
    state->rounding = fmax(1e-14 * spl_median(state->spare, count), fmax(1e-16 * largest, DBL_MIN));
}

/* Fits other values or weights at the same x, and measures the result against the real values. */
static spl_status refit(struct state *state, const double *y, const double *w,
                        const spl_lsq_spec *spec, spl_error *error)
{
    const spl_points *points = state->points, other = {points->count, points->dim, points->x, y, w};
    spl_fit_free(&state->fit);
    spl_status status = spl_lsq_in_basis(&other, state->basis, spec, &state->fit, error);
    if (status == SPL_OK)
        status = spl_eval(&state->fit.spline, NULL, points->x, points->count, state->spare, error);
    double change = 0;
    for (size_t i = 0, dim = points->dim; i < points->count && status == SPL_OK; i++) {
        double size = spl_root_weight(points, i) *
                      spl_value_distance(points->y + i * dim, state->spare + i * dim, dim);
        change = spl_greater(fabs(size - state->errors[i]) - 1e-14 * size, change);
        state->errors[i] = size;
    }
    state->change = change;
    return status;
}

static double estimate_scale(struct state *state)
{
    size_t count = 0;
    for (size_t i = 0; i < state->points->count; i++) {
        state->spare[count] = state->errors[i];
        count += !state->pilot.weights || state->pilot.weights[i] > 0;
    }
    return fmax(spl_median(state->spare, count) / MEDIAN_DEVIATION, state->rounding);
}

static double huber(double deviations)
{
    return HUBER / spl_greater(deviations, HUBER);
}

/* An outlier keeps a trace of weight, or a stretch of them could leave the fit undetermined. */
static double bisquare(double deviations)
{
    double square = deviations / BISQUARE * (deviations / BISQUARE);
    return square < 1 ? (1 - square) * (1 - square) + 1e-12 : 1e-12 / square;
}

SPL_INLINE spl_status reweigh(struct state *state, double (*weight)(double),
                              const spl_lsq_spec *spec, spl_error *error)
{
    const spl_points *points = state->points;
    for (size_t i = 0; i < points->count; i++)
        state->spare[i] =
            spl_weight_of(points, i) * spl_greater(weight(deviations_of(state, i)), 1e-80);
    return refit(state, points->y, state->spare, spec, error);
}

static spl_status iterate_huber(struct state *state, const spl_lsq_spec *spec, spl_error *error)
{
    spl_status status = SPL_OK;
    for (int step = 0; step < MAX_STEPS / 4 && status == SPL_OK; step++) {
        state->scale = estimate_scale(state);
        status = reweigh(state, huber, spec, error);
        if (state->change < 0.01 * state->scale + 4 * state->rounding)
            break;
    }
    state->scale = estimate_scale(state);
    return status;
}

/* The scale may shrink while the outliers lose their hold. Once it is fixed, every step lowers one
 * and the same objective. */
static spl_status iterate_bisquare(struct state *state, int shrinking_steps,
                                   const spl_lsq_spec *spec, spl_error *error)
{
    spl_status status = SPL_OK;
    for (int step = 0; step < MAX_STEPS && status == SPL_OK; step++) {
        status = reweigh(state, bisquare, spec, error);
        if (step < shrinking_steps)
            state->scale = fmin(state->scale, estimate_scale(state));
        if (state->change < 1e-7 * state->scale + 4 * state->rounding)
            break;
    }
    return status;
}

/* Whether the fit has moved far away from some row that it followed under Huber's weights. */
static bool has_strayed(const struct state *state, const double *huber_errors, double scale)
{
    for (size_t i = 0; i < state->points->count; i++) {
        double cutoff = BISQUARE * spl_greater(state->pilot.roughness[i], scale);
        if (state->errors[i] > 4 * spl_greater(huber_errors[i], cutoff))
            return true;
    }
    return false;
}

/* Where the residuals are bias more than noise, each row that loses its weight lets the fit drift
 * from the next. A wider scale stops that, and still leaves out the gross errors. */
static spl_status reject_outliers(struct state *state, const spl_lsq_spec *spec, spl_error *error)
{
    size_t bytes = state->points->count * sizeof(double);
    double scale = state->scale;
    double *huber_errors = state->pilot.medians; /* which are no longer needed */
    memcpy(huber_errors, state->errors, bytes);
    spl_status status = iterate_bisquare(state, SHRINKING_STEPS, spec, error);
    for (int i = 0; i < MAX_RETRIES && status == SPL_OK && has_strayed(state, huber_errors, scale);
         i++) {
        memcpy(state->errors, huber_errors, bytes);
        state->scale = scale *= 10;
        status = iterate_bisquare(state, 0, spec, error);
    }
    return status;
}

/* Winsorises the values: pulls those beyond CLIP deviations in towards the fit. */
static spl_status clip_values(struct state *state, spl_error *error)
{
    const spl_points *points = state->points;
    double *values = state->clipped;
    spl_status status = spl_eval(&state->fit.spline, NULL, points->x, points->count, values, error);
    for (size_t i = 0; i < points->count * points->dim && status == SPL_OK; i++) {
        double share = CLIP / spl_greater(deviations_of(state, i / points->dim), CLIP);
        values[i] += share * (points->y[i] - values[i]);
    }
    return status;
}

/* Fits with a chosen lambda, but with no more degrees of freedom than half the rows that count, as
 * such a fit would follow any outlier. */
static spl_status fit_by_choice(struct state *state, const double *y, spl_lsq_spec spec,
                                spl_error *error)
{
    const double *w = state->pilot.weights ? state->pilot.weights : state->points->w;
    spl_status status = refit(state, y, w, &spec, error);
    state->criterion = state->fit.report.criterion;
    state->lone_column = state->fit.lone_column;
    state->lone_df = state->fit.lone_df;
    spec.mode = SPL_LSQ_DF;
    spec.amount = (double)(state->pilot.used + spec.penalty) / 2;
    if (status == SPL_OK && state->fit.report.df > spec.amount)
        status = refit(state, y, w, &spec, error);
    return status;
}

/* Lambda is chosen on clipped values at their full weights. With the robust weights, the score
 * would reward every step towards a rougher fit. */
static spl_status choose_lambda(struct state *state, spl_lsq_spec *spec, spl_error *error)
{
    spl_lsq_spec search = *spec;
    const spl_lsq_mode mode = spec->mode;
    search.interim = false;
    double df = 0;
    for (int round = 0;; round++) {
        /* The errors of running medians are correlated, so GCV fits them closely: a good start. */
        search.mode = round == 0 ? SPL_LSQ_GCV : mode;
        spl_status status =
            fit_by_choice(state, round == 0 ? state->pilot.medians : state->clipped, search, error);
        if (status != SPL_OK)
            return status;
        if (isnan(state->fit.report.lambda))
            return spl_fail(error, SPL_LIMIT, "lambda is past the limit of a double; rescale x");
        spec->mode = SPL_LSQ_LAMBDA;
        spec->amount = state->fit.report.lambda;
        if (round == MAX_ROUNDS || fabs(state->fit.report.df - df) < 0.01 * df)
            return SPL_OK;
        df = state->fit.report.df;
        status = iterate_huber(state, spec, error);
        if (status == SPL_OK)
            status = clip_values(state, error);
        if (status != SPL_OK)
            return status;
    }
}

/* The first guess is a fit to the running medians. It is not pinned, since their ends are not the
 * real ones; nor shaped, if it interpolates. */
static spl_status iterate(struct state *state, const spl_lsq_spec *wanted, spl_error *error)
{
    spl_lsq_spec spec = *wanted;
    spec.covariance = spec.pinned = false;
    spec.interim = true;
    spec.shapes = spec.mode == SPL_LSQ_VANISHING ? 0 : spec.shapes;
    set_rounding(state);
    spl_status status = spl_lsq_chooses_lambda(&spec) ? choose_lambda(state, &spec, error) : SPL_OK;
    if (status == SPL_OK)
        status = refit(state, state->pilot.medians, state->points->w, &spec, error);
    spec.pinned = wanted->pinned;
    spec.shapes = wanted->shapes;
    if (status == SPL_OK)
        status = iterate_huber(state, &spec, error);
    if (status == SPL_OK)
        status = reject_outliers(state, &spec, error);
    spec.covariance = wanted->covariance;
    spec.interim = false;
    return status == SPL_OK ? reweigh(state, bisquare, &spec, error) : status;
}

spl_status spl_review_outliers(const double *errors, size_t count, bool *outliers, size_t *changes,
                               spl_error *error)
{
    double *spare = spl_duplicate(errors, count, sizeof *errors, error);
    if (!spare)
        return SPL_NO_MEMORY;
    double cutoff = BISQUARE * spl_median(spare, count) / MEDIAN_DEVIATION;
    free(spare);
    for (size_t i = 0; i < count && cutoff > 0; i++) {
        *changes += outliers[i] != (errors[i] > cutoff);
        outliers[i] = errors[i] > cutoff;
    }
    return SPL_OK;
}

spl_status spl_lsq_robust(const spl_points *points, const spl_basis *basis,
                          const spl_lsq_spec *spec, spl_fit *fit, bool *outliers, spl_error *error)
{
    *fit = (spl_fit){0};
    size_t count = points->count;
    struct state state = {.points = points, .basis = basis};
    state.errors = spl_alloc_zero(count, (1 + 2 * points->dim) * sizeof(double), error);
    if (!state.errors)
        return SPL_NO_MEMORY;
    state.spare = state.errors + count;
    state.clipped = state.spare + count * points->dim;

    spl_status status = spl_pilot_new(points, &state.pilot, error);
    if (status == SPL_OK)
        status = iterate(&state, spec, error);
    if (status == SPL_OK) {
        *fit = state.fit;
        fit->report.criterion = state.criterion;
        fit->lone_column = state.lone_column;
        fit->lone_df = state.lone_df;
        spl_lsq_report_errors(&fit->report, points, state.errors);
        for (size_t i = 0; outliers && i < count; i++)
            outliers[i] = deviations_of(&state, i) > BISQUARE;
    } else {
        spl_fit_free(&state.fit);
    }
    spl_pilot_free(&state.pilot);
    free(state.errors);
    return status;
}
