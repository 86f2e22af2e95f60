/* From scattered points to a surface. Open knots follow the aspect, so that is chosen first, on
 * fewer of them; then come their number, lambda, and the solver. */
#include <string.h>

#include "base/array.h"
#include "base/error.h"
#include "base/memory.h"
#include "bspline/basis.h"
#include "bspline/spline.h"
#include "fit/scattered/aspect.h"
#include "fit/scattered/iterative.h"
#include "fit/scattered/knots.h"
#include "fit/scattered/resolution.h"
#include "fit/scattered/surface.h"
#include "fit/scattered/suspects.h"
#include "fit/scattered/work.h"

enum { MOST_CELLS = 2000 * 2000, BYTES_FOR_A_CELL = 1000, MOST_WINDOW_DEGREE = 7, LOPSIDED = 10 };

/* For detail in a few places, lambda takes several solutions on all the knots; so these are fewer.
 */
enum { MOST_CELLS_FOR_SUSPECTS = 500 * 500 };

/* Weights further apart would be lost in the normal equations. */
static const double MOST_WEIGHT_RATIO = 1e6;

/* So far above the balanced lambda, in the logarithm, a fit is smooth over ten cells and more. */
static const double NEEDLESSLY_FINE = 9;

struct job {
    const spl_scatter *points;
    const spl_space *spaces;
    spl_surface_smoothing smoothing;
    const spl_survey *survey; /* NULL unless the knots are open */
    spl_basis axes[SPL_MAX_VARS];
    double weight;
    bool evenly_weighted, chooses_aspect;
};

static const double *aspect_of(const struct job *job)
{
    return job->smoothing.aspect[0] > 0 ? job->smoothing.aspect : NULL;
}

static size_t cells_of(const struct job *job)
{
    size_t cells = 1;
    for (size_t a = 0; a < job->points->vars; a++)
        cells = spl_product(cells, spl_cells_along(&job->axes[a]));
    return cells;
}

static void free_knots(struct job *job)
{
    for (size_t a = 0; a < SPL_MAX_VARS; a++)
        spl_basis_free(&job->axes[a]);
}

static spl_status place_knots(struct job *job, spl_knot_plan plan, spl_error *error)
{
    free_knots(job);
    plan.survey = job->survey;
    return spl_scatter_bases(job->points, job->spaces, plan, job->axes, error);
}

static spl_status make_cells(const struct job *job, spl_cells *cells, spl_error *error)
{
    const spl_scatter *points = job->points;
    *cells = (spl_cells){0};
    spl_status status =
        spl_surface_check_work(points->vars, job->axes, points->count, job->smoothing, error);
    if (status == SPL_OK)
        status = spl_cells_new(points->vars, job->axes, points->dim, cells, error);
    return status == SPL_OK ? spl_cells_add(cells, points, error) : status;
}

static spl_status score_aspect(struct job *job, const double *aspect, double *score,
                               spl_error *error)
{
    spl_cells cells = {0};
    spl_status status = place_knots(job, (spl_knot_plan){.aspect = aspect}, error);
    if (status == SPL_OK)
        status = make_cells(job, &cells, error);
    if (status == SPL_OK)
        status = spl_aspect_score(&cells, aspect, false, score, error);
    spl_cells_free(&cells);
    return status;
}

/* Few knots can miss the detail along a long axis, and take it for smoother than it is. So the
 * aspect that they propose must prove itself on its own knots. */
static spl_status choose_aspect(struct job *job, spl_error *error)
{
    spl_space open[SPL_MAX_VARS];
    for (size_t a = 0; a < job->points->vars; a++) {
        open[a] = job->spaces[a];
        open[a].choice = SPL_KNOTS_OPEN;
    }
    struct job pilot = {job->points, open, job->smoothing, .survey = job->survey};
    double aspect[SPL_MAX_VARS] = {0}, score = INFINITY, of_units = INFINITY;
    spl_cells cells = {0};
    spl_status status = place_knots(&pilot, (spl_knot_plan){.pilot = true}, error);
    if (status == SPL_OK)
        status = make_cells(&pilot, &cells, error);
    if (status == SPL_OK)
        status = spl_aspect_find(&cells, aspect, error);
    spl_cells_free(&cells);
    if (status == SPL_OK && aspect[0] > 0)
        status = score_aspect(&pilot, aspect, &score, error);
    if (status == SPL_OK && aspect[0] > 0)
        status = score_aspect(&pilot, NULL, &of_units, error);
    if (spl_aspect_is_better(score, of_units))
        memcpy(job->smoothing.aspect, aspect, sizeof aspect);
    job->smoothing.keeps_units = true;
    free_knots(&pilot);
    return status;
}

static spl_status fit_directly(const struct job *job, spl_fit *fit, spl_error *error)
{
    spl_cells cells;
    spl_status status = make_cells(job, &cells, error);
    if (status == SPL_OK)
        status = spl_fit_cells_directly(&cells, job->smoothing, fit, error);
    spl_cells_free(&cells);
    return status;
}

static bool can_iterate(const struct job *job)
{
    return job->evenly_weighted && spl_iterative_suits(job->points->vars, job->axes);
}

/* Of log lambda above the balanced one, on the knots as they are. */
static double excess_of(const struct job *job)
{
    return log(job->smoothing.lambda) -
           spl_balanced_lambda(job->axes, job->smoothing.aspect, job->weight);
}

/* Where the iteration fails, the direct solver takes over if it can. */
static spl_status fit_large(const struct job *job, spl_fit *fit, spl_error *error)
{
    bool given = job->smoothing.rule == SPL_FIT_LAMBDA;
    if (!can_iterate(job) || (given && !spl_iterative_bears(excess_of(job))))
        return fit_directly(job, fit, error);
    spl_equations equations;
    spl_status status = spl_equations_of_points(job->points, job->axes, &equations, error);
    if (status == SPL_OK)
        status = spl_fit_iteratively(&equations, &job->smoothing, fit, error);
    spl_equations_free(&equations);
    return status == SPL_MISSED ? spl_after_iteration(fit_directly(job, fit, error), error)
                                : status;
}

/* Makes lambda a given one, chosen in windows on the knots as they are. */
static spl_status choose_in_windows(struct job *job, const spl_windows *windows, spl_fit *fit,
                                    spl_error *error)
{
    spl_window_set *set;
    double least =
        spl_balanced_lambda(job->axes, job->smoothing.aspect, job->weight) + SPL_ITERATIVE_LIGHTEST;
    double log_lambda = 0;
    spl_status status = spl_window_set_new(windows, job->axes, &set, error);
    if (status == SPL_OK)
        status = spl_window_set_choose(set, job->smoothing.rule, least, &log_lambda, fit, error);
    spl_window_set_free(set);
    if (status == SPL_OK && !isnormal(exp(log_lambda)))
        return spl_fail(error, SPL_LIMIT,
                        "lambda is past the limit of a double; rescale the parameters");
    job->smoothing.lambda = exp(log_lambda);
    job->smoothing.rule = status == SPL_OK ? SPL_FIT_LAMBDA : job->smoothing.rule;
    return status;
}

/* Makes lambda a given one. It is chosen on knots that the points just support, of `cells`: windows
 * on finer ones would be too small to see how smooth the surface is. With 0, that is a whole fit,
 * which is left in `fit`. */
static spl_status choose_lambda(struct job *job, const spl_space *open, const spl_windows *windows,
                                size_t cells, spl_fit *fit, spl_error *error)
{
    struct job pilot = {job->points, open, job->smoothing, job->survey, .weight = job->weight};
    spl_status status = place_knots(&pilot, (spl_knot_plan){aspect_of(job), .cells = cells}, error);
    if (status == SPL_OK && cells > 0)
        status = choose_in_windows(&pilot, windows, fit, error);
    if (status == SPL_UNDETERMINED) {
        free_knots(&pilot);
        return choose_lambda(job, open, windows, 0, fit, error);
    }
    if (status == SPL_OK && cells == 0) {
        status = fit_directly(&pilot, fit, error);
        pilot.smoothing.lambda = fit->report.lambda;
    }
    job->smoothing.rule = SPL_FIT_LAMBDA;
    job->smoothing.lambda = pilot.smoothing.lambda;
    free_knots(&pilot);
    return status;
}

/* Open knots: as many as the points support, or all the lines of a grid, but no more than lambda
 * has any use for. */
static spl_status refine_knots(struct job *job, size_t cells, spl_error *error)
{
    size_t fewest = cells_of(job);
    double order = job->axes[0].degree > 1 && job->axes[1].degree > 1 ? 2 : 1;
    double useful = (double)fewest * exp((NEEDLESSLY_FINE - excess_of(job)) / order);
    cells = useful < (double)cells ? (size_t)useful : cells;
    return cells > fewest ? place_knots(job, (spl_knot_plan){aspect_of(job), .cells = cells}, error)
                          : SPL_OK;
}

static size_t most_cells(const struct job *job)
{
    bool unsmoothed = job->smoothing.rule == SPL_FIT_LAMBDA && job->smoothing.lambda == 0;
    size_t most = can_iterate(job) && !unsmoothed ? MOST_CELLS : SPL_MOST_DIRECT_CELLS;
    while (most > SPL_MOST_DIRECT_CELLS && !spl_memory_allows(2 * most, BYTES_FOR_A_CELL, NULL))
        most /= 2;
    return most;
}

/* Detail that the first choice of an aspect could not see may show only if the sides of the domain
 * count alike, as where one parameter is a time. */
static spl_status try_equal_sides(struct job *job, const spl_space *spaces, size_t most,
                                  spl_windows *windows, size_t *cells, bool *limited,
                                  spl_error *error)
{
    spl_range x = spl_basis_domain(&job->axes[0]), y = spl_basis_domain(&job->axes[1]);
    double ratio = (x.high - x.low) / (y.high - y.low);
    const double sides[] = {fmax(ratio, 1), fmax(1 / ratio, 1)};
    if (!(sides[0] * sides[1] > LOPSIDED && isfinite(sides[0] * sides[1])))
        return SPL_OK;
    spl_windows equal = *windows;
    equal.aspect = sides;
    spl_status status = spl_choose_cells(&equal, spaces, most, cells, limited, error);
    if (status != SPL_OK || *cells == 0)
        return status;
    windows->aspect = memcpy(job->smoothing.aspect, sides, sizeof sides);
    return place_knots(job, (spl_knot_plan){.aspect = sides}, error);
}

/* Takes more knots if the fit has missed detail between the windows, or says that it cannot. */
static spl_status follow_suspects(struct job *job, spl_fit_mode asked, spl_windows windows,
                                  spl_fit *fit, spl_error *error)
{
    size_t cells = 0, before = cells_of(job),
           most = spl_min(most_cells(job), MOST_CELLS_FOR_SUSPECTS);
    bool limited;
    spl_status status = spl_windows_to_suspects(fit, &windows, error);
    if (status == SPL_OK && windows.count > 0)
        status = spl_choose_cells(&windows, job->spaces, MOST_CELLS, &cells, &limited, error);
    if (status != SPL_OK || cells < 2 * before)
        return status;
    fit->knots_limit = cells > 2 * most || most < 2 * before || !can_iterate(job);
    if (most < 2 * before || !can_iterate(job))
        return SPL_OK;

    if (asked == SPL_FIT_LAMBDA)
        status = refine_knots(job, spl_min(cells, most), error);
    else
        status =
            place_knots(job, (spl_knot_plan){aspect_of(job), .cells = spl_min(cells, most)}, error);
    if (status != SPL_OK || cells_of(job) == before)
        return status;
    job->smoothing.rule = asked;
    spl_spline_free(&fit->spline);
    return fit_large(job, fit, error);
}

/* A surface whose open knots may be too few, or whose given ones are too many for a direct search.
 */
static spl_status fit_in_detail(struct job *job, bool open, spl_fit *fit, spl_error *error)
{
    spl_space spaces[] = {job->spaces[0], job->spaces[1]};
    spaces[0].choice = spaces[1].choice = SPL_KNOTS_OPEN;
    spl_windows windows = spl_windows_pick(job->points, job->survey, aspect_of(job));
    size_t cells = 0, before = cells_of(job), most = open ? most_cells(job) : before;
    const spl_fit_mode asked = job->smoothing.rule;
    bool limited = false, given = asked == SPL_FIT_LAMBDA;
    spl_fit chosen = {0};
    spl_status status =
        open || !given ? spl_choose_cells(&windows, spaces, most, &cells, &limited, error) : SPL_OK;
    if (status == SPL_OK && open && cells == 0 && job->chooses_aspect && !aspect_of(job))
        status = try_equal_sides(job, spaces, most, &windows, &cells, &limited, error);
    if (status == SPL_OK && !given)
        status = choose_lambda(job, spaces, &windows, cells, &chosen, error);
    if (status == SPL_OK && open)
        status = refine_knots(job, job->smoothing.on_grid ? most : cells, error);

    bool refit = status == SPL_OK && (!chosen.spline.coefs || !open || cells_of(job) != before);
    if (refit) {
        spl_spline_free(&chosen.spline);
        status = cells_of(job) > before || !open ? fit_large(job, fit, error)
                                                 : fit_directly(job, fit, error);
        fit->report.criterion = chosen.report.criterion;
        fit->follows_noise = chosen.follows_noise;
    } else {
        chosen.layout = fit->layout;
        *fit = chosen;
    }
    fit->knots_limit = open && limited && cells_of(job) > most / 2;
    if (status == SPL_OK && open && !fit->knots_limit && job->points->count > cells_of(job) &&
        job->smoothing.lambda > 0)
        status = follow_suspects(job, asked, windows, fit, error);
    return spl_spline_finish(&fit->spline, status, error);
}

static void weigh(struct job *job)
{
    spl_range weights = spl_empty_range();
    job->weight = job->points->w ? 0 : (double)job->points->count;
    for (size_t i = 0; job->points->w && i < job->points->count; i++) {
        job->weight += job->points->w[i];
        spl_range_include(&weights, job->points->w[i] > 0 ? job->points->w[i] : NAN);
    }
    job->evenly_weighted = !(weights.high > MOST_WEIGHT_RATIO * weights.low);
}

static spl_status fit_job(struct job *job, spl_fit *fit, spl_error *error)
{
    const spl_surface_smoothing *smoothing = &job->smoothing;
    size_t vars = job->points->vars, usable = SPL_CELLS_PER_POINT * job->points->count;
    bool open = job->spaces[0].choice == SPL_KNOTS_OPEN;
    bool smooth = smoothing->rule != SPL_FIT_LAMBDA || smoothing->lambda > 0;
    bool large = !open && smooth && cells_of(job) > SPL_MOST_DIRECT_CELLS && can_iterate(job);
    spl_status status =
        open ? spl_surface_check_work(vars, job->axes, job->points->count, *smoothing, error)
             : SPL_OK;
    if (status == SPL_OK && (open || large) && vars > 1 && job->chooses_aspect) {
        status = choose_aspect(job, error);
        if (status == SPL_OK && open && aspect_of(job))
            status = place_knots(job, (spl_knot_plan){.aspect = aspect_of(job)}, error);
    }
    if (status != SPL_OK)
        return status;
    bool more = open && usable > cells_of(job) + cells_of(job) / 4;
    if (large || (more && vars == 2 && smoothing->fills &&
                  spl_max(job->axes[0].degree, job->axes[1].degree) <= MOST_WINDOW_DEGREE))
        return fit_in_detail(job, open, fit, error);
    status = fit_directly(job, fit, error);
    fit->knots_limit = status == SPL_OK && more && smooth &&
                       job->points->count > 2 * spl_spline_size(&fit->spline) &&
                       fit->report.df > 0.6 * (double)spl_spline_size(&fit->spline);
    return status;
}

spl_status spl_fit_scattered(const spl_scatter *points, const spl_space *spaces,
                             spl_surface_smoothing smoothing, spl_fit *fit, spl_error *error)
{
    struct job job = {points, spaces, .smoothing = smoothing};
    job.chooses_aspect = spl_surface_chooses_aspect(&smoothing);
    weigh(&job);
    spl_survey *survey = NULL;
    spl_status status = spaces[0].choice == SPL_KNOTS_OPEN
                            ? spl_survey_new(points, spaces, &survey, error)
                            : SPL_OK;
    job.survey = survey;
    if (status == SPL_OK)
        status = place_knots(&job, (spl_knot_plan){.aspect = aspect_of(&job)}, error);
    if (status == SPL_OK)
        status = fit_job(&job, fit, error);
    free_knots(&job);
    spl_survey_free(survey);
    return status;
}
