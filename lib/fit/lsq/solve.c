/* Solving a model: the coefficients, their covariance, and how far to trust them. */
#include <stdlib.h>

#include "core/array.h"
#include "core/basis.h"
#include "core/memory.h"
#include "core/spline.h"
#include "fit/lsq/trials.h"

static double largest_of(const double *values, size_t count)
{
    spl_range extent = spl_extent(values, count, 1);
    return fmax(-extent.low, extent.high);
}

/* The arrays of one solution of a ladder, in one allocation that starts at `factor`. */
struct solution {
    const spl_lsq_model *model;
    double *factor, *coefs;
    double *scales, *values; /* for each equation */
};

static spl_status solve_for(const struct solution *solution, const double *sides, spl_error *error)
{
    const spl_ladder *ladder = &solution->model->ladder;
    spl_status status = spl_ladder_reduce(ladder, solution->scales, sides, solution->factor, error);
    return status == SPL_OK ? spl_ladder_solve(ladder, solution->factor, solution->coefs,
                                               solution->values, error)
                            : status;
}

static void copy_out(const struct solution *solution, spl_spline *spline)
{
    const spl_lsq_model *model = solution->model;
    for (size_t i = 0; i < spline->axes[0].count * spline->dim; i++)
        spline->coefs[i] = solution->coefs[model->offset * spline->dim + i] * model->unit;
}

/* Whether each misses by no more than `slack` and the rounding errors of the coefficients. */
static bool pins_hold(const struct solution *solution, double slack)
{
    const spl_ladder *ladder = &solution->model->ladder;
    double rounding = 1e-14 * largest_of(solution->coefs, ladder->size * ladder->dim);
    for (size_t i = 0; i < ladder->count * ladder->dim; i++) {
        double goal = ladder->sides[i], allowed = slack * fmax(fabs(goal), 1) + rounding;
        if (ladder->rungs[i / ladder->dim].role == SPL_RUNG_PIN &&
            !(fabs(solution->values[i] - goal) <= allowed))
            return false;
    }
    return true;
}

static bool has_inner_pins(const spl_lsq_model *model)
{
    const double *first = model->digest->ends, *last = first + 2 + model->ladder.dim;
    spl_range domain = spl_basis_domain(&model->padded);
    return model->spec->pinned &&
           !(spl_basis_is_clamped(&model->padded) && *first == domain.low && *last == domain.high);
}

/* If the first entry of a pin is tiny, rotations smear its rounding errors over the far lighter
 * data. So this makes the pins much lighter, and lets them aim past their goals by what they have
 * missed. If they come to hold, the spline is replaced. */
static spl_status lighten_pins(const struct solution *solution, spl_spline *spline,
                               spl_error *error)
{
    enum { MAX_ROUNDS = 5 };
    const spl_ladder *ladder = &solution->model->ladder;
    size_t dim = ladder->dim;
    double *aims = spl_duplicate(ladder->sides, ladder->count, dim * sizeof *aims, error);
    spl_status status = aims ? SPL_OK : SPL_NO_MEMORY;
    for (size_t i = 0; i < ladder->count; i++)
        solution->scales[i] *= ladder->rungs[i].role == SPL_RUNG_PIN ? 0x1p-20 : 1;
    for (int round = 0; round < MAX_ROUNDS && status == SPL_OK; round++) {
        status = solve_for(solution, aims, error);
        if (status == SPL_OK && pins_hold(solution, 0)) {
            copy_out(solution, spline);
            break;
        }
        for (size_t i = 0; i < ladder->count * dim; i++)
            if (ladder->rungs[i / dim].role == SPL_RUNG_PIN)
                aims[i] += ladder->sides[i] - solution->values[i];
    }
    free(aims);
    return status;
}

/* Meets the pins and the shapes. */
static spl_status solve_within_bounds(const struct solution *solution, double *df, spl_error *error)
{
    const spl_ladder *ladder = &solution->model->ladder;
    const spl_lsq_spec *spec = solution->model->spec;
    spl_status status = solve_for(solution, ladder->sides, error);
    if (status == SPL_OK && spec->shapes)
        status = spl_ladder_solve_bounded(ladder, solution->scales, solution->coefs,
                                          solution->values, df, error);
    if (spec->pinned && (status == SPL_OK ? !pins_hold(solution, 1e-9) : status == SPL_BAD_DATA))
        return spl_fail(error, SPL_BAD_DATA,
                        "no spline %s passes through both the first and the last point; do not "
                        "pin the ends",
                        spec->shapes ? "of that shape" : "on these knots");
    return status;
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

/* All equations are multiplied by `gain`, which changes only the rounding; the covariance needs 1.
 */
static spl_status solve_at(const spl_lsq_model *model, double log_lambda, double gain,
                           spl_lsq_fit *fit, spl_error *error)
{
    const spl_ladder *ladder = &model->ladder;
    size_t dim = ladder->dim, factor_size = spl_ladder_factor_size(ladder);
    double *factor = spl_alloc(factor_size + ladder->size * dim + ladder->count * (1 + dim),
                               sizeof *factor, error);
    if (!factor)
        return SPL_NO_MEMORY;
    double *coefs = factor + factor_size, *scales = coefs + ladder->size * dim;
    const struct solution solution = {model, factor, coefs, scales, scales + ladder->count};
    for (size_t i = 0; i < ladder->count; i++)
        scales[i] = gain * spl_lsq_model_scale(model, ladder->rungs[i].role, log_lambda);

    spl_status status = solve_within_bounds(&solution, &fit->report.df, error);
    if (status == SPL_OK)
        copy_out(&solution, &fit->spline);
    if (status == SPL_OK && model->spec->covariance && gain == 1)
        status = add_covariance(model, factor, &fit->report, error);
    if (status == SPL_OK && !model->spec->shapes && has_inner_pins(model))
        status = lighten_pins(&solution, &fit->spline, error);
    free(factor);
    return status;
}

/* Where the penalty alone decides, so small a one competes with the rounding errors of the other
 * equations. */
static bool is_fragile(const spl_lsq_model *model, double log_lambda)
{
    const spl_lsq_spec *spec = model->spec;
    /* On even knots and data, the penalty of a B-spline would match what is known of it here. */
    double even = -2 * (double)spec->penalty * log((double)model->ladder.size);
    return spec->mode != SPL_LSQ_VANISHING &&
           log_lambda < fmax(even - 7, model->log_lambda.low + 20);
}

/* Compares the fit with one that is rounded in another way. */
static spl_status measure_doubt(const spl_lsq_model *model, double log_lambda, spl_lsq_fit *fit,
                                spl_error *error)
{
    const spl_spline *spline = &fit->spline;
    size_t count = spline->axes[0].count * spline->dim;
    spl_lsq_fit twin = {0};
    spl_status status = spl_spline_alloc(1, spline->axes, spline->dim, &twin.spline, error);
    if (status == SPL_OK)
        status = solve_at(model, log_lambda, 0.7, &twin, error);
    for (size_t i = 0; i < count && status == SPL_OK; i++)
        twin.spline.coefs[i] -= spline->coefs[i];
    fit->doubt = status != SPL_OK ? 1
                                  : largest_of(twin.spline.coefs, count) /
                                        fmax(largest_of(spline->coefs, count), model->unit);
    spl_lsq_fit_free(&twin);
    return status == SPL_NO_MEMORY ? status : SPL_OK;
}

/* Beyond the bounds that are put on lambda, it would change only the rounding. */
static spl_status solve_penalised(const spl_lsq_model *model, double wanted, spl_lsq_fit *fit,
                                  spl_error *error)
{
    const spl_lsq_spec *spec = model->spec;
    spl_range bounds = model->log_lambda;
    bool fragile = is_fragile(model, wanted);
    /* Ties, pins and bounds can make equations depend on each other, and leave pure rounding. */
    bool dependent = model->ladder.border > 0 || spec->pinned || spec->shapes;
    bool raised = fragile && dependent && wanted < bounds.low - 1e-6 &&
                  spl_lsq_check_rank(model->digest, NULL, NULL) != SPL_OK;
    if (raised && spec->covariance)
        return spl_fail(error, SPL_LIMIT,
                        "lambda is too small for the covariance where data are lacking; make it "
                        "at least %.2Lg",
                        1.1L * expl(bounds.low + spl_lsq_model_log_unit(model)));
    double least = raised ? bounds.low : spec->mode == SPL_LSQ_VANISHING ? bounds.low - 25 : -560;
    double used = fmin(fmax(wanted, least), bounds.high + 12);
    fit->report.df = NAN;
    spl_status status =
        spec->interim ? SPL_OK : spl_lsq_measure_df(model, used, &fit->report.df, error);
    if (status == SPL_OK)
        status = solve_at(model, used, 1, fit, error);

    /* Twice the lambda shows what raising it has done. */
    if (status == SPL_OK && fragile && !spec->interim)
        status = measure_doubt(model, used + (raised ? M_LN2 : 0), fit, error);
    return status;
}

spl_status spl_lsq_model_solve(const spl_lsq_model *model, spl_lsq_fit *fit, spl_error *error)
{
    if (!spl_lsq_is_penalised(model->spec))
        return solve_at(model, 0, 1, fit, error);
    double log_lambda = 0;
    spl_status status = spl_lsq_choose_lambda(model, &log_lambda, &fit->report.lambda, error);
    return status == SPL_OK ? solve_penalised(model, log_lambda, fit, error) : status;
}
