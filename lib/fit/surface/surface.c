#include "fit/surface/surface.h"

#include <float.h>
#include <string.h>

#include "core/array.h"
#include "core/error.h"
#include "core/memory.h"
#include "core/spline.h"
#include "fit/lambda.h"
#include "fit/lsq/lsq.h"
#include "fit/surface/model.h"

/* The steps, in the logarithm of lambda, by which the search backs away from a spoilt trial, and
 * by which it looks beyond its lower bound. */
static const double RETREAT = 3, REACH = 14;

struct search {
    spl_surface_model *model;
    double unit;   /* of the misfit */
    double latest; /* the logarithm of the latest lambda */
};

/* Whether the freedom that the latest fit leaves is known well enough for cross-validation. */
static bool has_score(const spl_surface_model *model)
{
    double points = (double)model->system.data->points;
    return model->df_error <= 1e-3 * fmin(points - model->df, points) ||
           isinf(spl_gcv(model->system.data->points, 1, model->df - model->df_error));
}

/* Residuals at the level of rounding all count alike, so that exact data get the smoothest fit that
 * reproduces them. */
static spl_status run_trials(void *context, spl_trial *trials, size_t count, spl_error *error)
{
    struct search *search = context;
    spl_surface_model *model = search->model;
    for (size_t i = 0; i < count; i++) {
        search->latest = trials[i].log_lambda;
        spl_status status = spl_surface_assess(model, search->latest, error);
        if (status != SPL_OK)
            return status;
        if (!has_score(model))
            return spl_fail(error, SPL_UNDETERMINED,
                            "rounding hides the best lambda: the fit is next to undetermined");
        double misfit = fmax(model->misfit / search->unit, 16 * DBL_EPSILON);
        trials[i].rss = misfit * misfit;
        trials[i].df = model->df;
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

/* Lowers a bound on log lambda while the fit below it is still clearly closer. That is so if light
 * points share their cells with far heavier ones, which hide them from useful_lambdas. */
static spl_status reach_light_points(spl_surface_model *model, double *low, spl_error *error)
{
    const spl_cells *cells = model->system.data;
    double most_df = (double)spl_min(cells->points, model->system.count);
    spl_status status = spl_surface_assess(model, *low, error);
    while (status == SPL_OK && model->df + 0.5 < most_df && 0.9 * model->misfit > cells->misfit) {
        double df = model->df, misfit = model->misfit;
        status = spl_surface_assess(model, *low - REACH, error);
        if (status != SPL_OK || !has_score(model) || model->df < df + 0.5 ||
            model->misfit > 0.9 * misfit)
            break;
        *low -= REACH;
    }
    return status == SPL_UNDETERMINED ? SPL_OK : status;
}

/* Starts again, within narrower bounds, whenever rounding spoils a trial. */
static spl_status choose_lambda(spl_surface_model *model, double *log_lambda, spl_error *error)
{
    const spl_cells *cells = model->system.data;
    struct search state = {.model = model, .unit = values_norm(cells)};
    spl_lambda_search search = {run_trials, &state, 1, useful_lambdas(model), cells->points};
    double even = spl_surface_balance(model, model->largest[SPL_PART_DATA]);
    spl_trial best = {0};
    spl_status status = reach_light_points(model, &search.bounds.low, error);
    if (status != SPL_OK)
        return status;
    do {
        status = spl_search_gcv(&search, &best, error);
        if (state.latest > even)
            search.bounds.high = state.latest - RETREAT;
        else
            search.bounds.low = state.latest + RETREAT;
    } while (status == SPL_UNDETERMINED && search.bounds.low < search.bounds.high);
    *log_lambda = best.log_lambda;
    return status;
}

static void find_support(const spl_spline *shape, size_t unknown, spl_range *support)
{
    size_t indices[SPL_MAX_VARS];
    spl_free_indices(shape, unknown, indices);
    for (size_t a = 0; a < shape->vars; a++) {
        const spl_basis *basis = &shape->axes[a];
        const double *knots = basis->knots + indices[a];
        support[a] = spl_basis_domain(basis);
        if (unknown < spl_free_count(shape))
            support[a] = (spl_range){fmax(knots[0], support[a].low),
                                     fmin(knots[basis->degree + 1], support[a].high)};
    }
}

/* Whether the cells outnumber the points so far that no closer look is worth its cost. If so,
 * `empty` is the first cell without any. */
static bool is_hopeless(const spl_cells *cells, spl_range *empty)
{
    if (cells->count < 2 * cells->points + 10000)
        return false;
    for (size_t cell = 0; cell < cells->count; cell++) {
        size_t spans[SPL_MAX_VARS];
        spl_cell_spans(cells, cell, spans);
        bool found = spl_distance(spl_cell_row(cells, cell, 0), NULL, cells->size) == 0;
        for (size_t a = 0; a < cells->shape.vars; a++) {
            const double *knots = cells->shape.axes[a].knots + spans[a];
            empty[a] = (spl_range){knots[0], knots[1]};
            found = found && knots[0] < knots[1];
        }
        if (found)
            return spl_free_count(&cells->shape) > cells->points;
    }
    return false;
}

static spl_status make_spline(const spl_surface_model *model, spl_spline *out, spl_error *error)
{
    const spl_spline *shape = &model->system.data->shape;
    size_t dim = shape->dim;
    spl_status status = spl_spline_alloc(shape->vars, shape->axes, dim, out, error);
    for (size_t i = 0; status == SPL_OK && i < spl_spline_size(shape); i++) {
        size_t indices[SPL_MAX_VARS];
        for (size_t a = shape->vars, rest = i; a-- > 0; rest /= shape->axes[a].count)
            indices[a] = rest % shape->axes[a].count;
        memcpy(out->coefs + i * dim, model->solution + spl_free_index(shape, indices) * (dim + 1),
               dim * sizeof(double));
    }
    return spl_spline_finish(out, status, error);
}

static spl_report make_report(const spl_surface_model *model, double lambda)
{
    const spl_cells *cells = model->system.data;
    spl_report report = spl_report_new(cells->points);
    spl_lsq_report_misfit(&report, (long double)model->misfit * model->misfit, cells->weight);
    report.df = (double)model->system.count;
    if (model->system.plate) {
        report.df = model->df_error < 1e-2 ? model->df : NAN;
        report.lambda = lambda > 0 ? lambda : NAN;
        report.gcv = has_score(model) ? spl_gcv(cells->points, report.rss, model->df) : NAN;
    }
    return report;
}

spl_status spl_fit_surface(const spl_cells *cells, spl_surface_smoothing smoothing, spl_spline *out,
                           spl_report *report, spl_range *weak, spl_error *error)
{
    *out = (spl_spline){0};
    *report = (spl_report){0};
    if (cells->points == 0)
        return spl_fail(error, SPL_BAD_DATA, "there is no point of positive weight in the domain");
    double lambda = smoothing.lambda, log_lambda = log(lambda);
    bool smooth = smoothing.gcv || lambda > 0;
    if (!smooth && is_hopeless(cells, weak))
        return spl_fail(error, SPL_UNDETERMINED,
                        "%zu coefficients are undetermined by %zu point%s: "
                        "there are none",
                        spl_free_count(&cells->shape), cells->points, spl_plural(cells->points));
    spl_surface_model model;
    spl_status status = spl_surface_model_new(cells, smooth, &model, error);
    if (status == SPL_OK && smoothing.gcv) {
        status = choose_lambda(&model, &log_lambda, error);
        lambda = exp(log_lambda);
        log_lambda = isnormal(lambda) ? log(lambda) : log_lambda;
    }
    if (status == SPL_OK && smooth)
        status = spl_surface_assess(&model, log_lambda, error);
    if (status == SPL_OK)
        status = spl_surface_solve(&model, log_lambda, error);
    if (status == SPL_OK)
        status = make_spline(&model, out, error);
    if (status == SPL_OK)
        *report = make_report(&model, lambda);
    if (status == SPL_UNDETERMINED)
        find_support(&cells->shape, model.weakest, weak);
    spl_surface_model_free(&model);
    return status;
}
