#include "fit/surface/choice.h"

#include <float.h>
#include <math.h>

#include "core/array.h"
#include "core/error.h"
#include "core/memory.h"
#include "fit/lambda.h"

/* The steps, in the logarithm of lambda, by which the search backs away from a spoilt trial, and
 * by which it looks beyond its lower bound. */
static const double RETREAT = 3, REACH = 14;

/* Beyond that bound a score must fall to this share of the best, as fits there are less tame. */
static const double WORTHWHILE = 0.999;

#define HIDDEN "rounding hides the best lambda: the fit is next to undetermined"

struct search {
    spl_surface_model *model;
    double unit;   /* of the misfit */
    double even;   /* the logarithm of the lambda at which penalty and data weigh the same */
    double top;    /* of the upper bound */
    double latest; /* of the latest trial */
    spl_trial lowest;
};

/* Residuals at the level of rounding all count alike, so that exact data get the smoothest fit that
 * reproduces them. */
static spl_status run_trial(const struct search *search, spl_trial *trial, spl_error *error)
{
    spl_surface_model *model = search->model;
    trial->rss = trial->df = 0;
    spl_status status = spl_surface_assess(model, trial->log_lambda, error);
    if (status != SPL_OK)
        return status;
    double misfit = fmax(model->misfit / search->unit, 16 * DBL_EPSILON);
    trial->rss = misfit * misfit;
    trial->df = model->df;
    if (!spl_surface_has_score(model))
        return spl_fail(error, SPL_UNDETERMINED, HIDDEN);
    return SPL_OK;
}

/* A trial that is spoilt for lack of penalty counts as one that leaves no freedom. */
static spl_status run_trials(void *context, spl_trial *trials, size_t count, spl_error *error)
{
    struct search *search = context;
    double points = (double)search->model->system.data->points;
    for (spl_trial *trial = trials; trial < trials + count; trial++) {
        search->latest = trial->log_lambda;
        spl_status status = run_trial(search, trial, error);
        bool light = trial->log_lambda < search->even || trial->df > points - 0.5;
        if (status == SPL_UNDETERMINED && light && trial->log_lambda < search->top)
            trial->df = points;
        else if (status != SPL_OK)
            return status;
        if (trial->log_lambda < search->lowest.log_lambda)
            search->lowest = *trial;
    }
    return SPL_OK;
}

/* The norm of the weighted values, or 1 if that is 0. */
static double values_norm(const spl_cells *cells)
{
    double norm = cells->misfit;
    for (size_t cell = 0; cell < cells->count; cell++)
        for (size_t r = 0; r < cells->width; r++)
            norm = hypot(norm, spl_distance(spl_cell_row(cells, cell, r) + cells->width - r, NULL,
                                            cells->shape.dim));
    return norm > 0 ? norm : 1;
}

/* From a penalty that the lightest cell of data hardly feels to one that leaves a plane. */
static spl_range useful_lambdas(const spl_surface_model *model)
{
    const spl_cells *cells = model->system.data;
    double lightest = model->largest[SPL_PART_DATA];
    for (size_t cell = 0; cell < cells->count; cell++) {
        double largest = 0;
        for (size_t r = 0; r < cells->width; r++)
            largest =
                fmax(largest, spl_distance(spl_cell_row(cells, cell, r), NULL, cells->width - r));
        lightest = largest > 0 ? fmin(lightest, largest) : lightest;
    }
    double high = model->plate.log_stiff + log(cells->weight);
    return (spl_range){fmin(spl_surface_balance(model, 1e-4 * lightest), high - RETREAT), high};
}

static double score(const struct search *search, double rss, double df)
{
    return spl_gcv(search->model->system.data->points, rss, df);
}

/* Lowers the upper bound and starts again whenever a heavy penalty spoils a trial. */
static spl_status search_within(struct search *search, spl_range bounds, spl_trial *best,
                                spl_error *error)
{
    spl_lambda_search task = {run_trials, search, 1, bounds, search->model->system.data->points};
    spl_status status;
    do {
        search->top = task.bounds.high;
        status = spl_search_gcv(&task, best, error);
        task.bounds.high = search->latest - RETREAT;
    } while (status == SPL_UNDETERMINED &&
             task.bounds.high > fmax(bounds.low, search->even - RETREAT));
    if (status == SPL_OK && search->top < bounds.high && isinf(score(search, best->rss, best->df)))
        return spl_fail(error, SPL_UNDETERMINED, HIDDEN);
    return status;
}

/* Light points that share their cells with far heavier ones are hidden from useful_lambdas. So the
 * search goes on downwards while freedom is left, and a stretch could hold a better score. */
static spl_status search_below(struct search *search, spl_trial *best, spl_error *error)
{
    double points = (double)search->model->system.data->points;
    spl_status status = SPL_OK;
    while (status == SPL_OK && search->lowest.df < points - 1e-3) {
        spl_trial edge = search->lowest, found;
        double goal = WORTHWHILE * score(search, best->rss, best->df);
        status = run_trials(search, &(spl_trial){.log_lambda = edge.log_lambda - REACH}, 1, error);
        if (status != SPL_OK || search->lowest.rss > WORTHWHILE * edge.rss ||
            score(search, search->lowest.rss, edge.df) >= goal)
            break;
        spl_range bounds = {search->lowest.log_lambda, edge.log_lambda + RETREAT};
        status = search_within(search, bounds, &found, error);
        if (status == SPL_OK && score(search, found.rss, found.df) < goal)
            *best = found;
    }
    return status == SPL_UNDETERMINED ? SPL_OK : status;
}

spl_status spl_surface_choose_gcv(spl_surface_model *model, double *log_lambda, spl_error *error)
{
    struct search search = {.model = model,
                            .unit = values_norm(model->system.data),
                            .even = spl_surface_balance(model, model->largest[SPL_PART_DATA]),
                            .lowest = {.log_lambda = INFINITY}};
    spl_trial best = {0};
    spl_status status = search_within(&search, useful_lambdas(model), &best, error);
    if (status == SPL_OK)
        status = search_below(&search, &best, error);
    *log_lambda = best.log_lambda;
    return status;
}

spl_status spl_surface_choose_least(spl_surface_model *model, double *log_lambda, spl_error *error)
{
    double low = useful_lambdas(model).low;
    *log_lambda = low - REACH;
    spl_status status = spl_surface_assess(model, *log_lambda, error);
    while (status == SPL_UNDETERMINED && *log_lambda < low + REACH) {
        *log_lambda += RETREAT;
        status = spl_surface_assess(model, *log_lambda, error);
    }
    return status;
}
