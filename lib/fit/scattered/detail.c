#include "fit/scattered/detail.h"

#include <math.h>
#include <string.h>

#include "base/error.h"
#include "base/memory.h"
#include "bspline/spline.h"
#include "fit/scattered/iterative.h"
#include "fit/scattered/resolution.h"
#include "fit/scattered/suspects.h"

enum { MOST_CELLS = 2000 * 2000, BYTES_FOR_A_CELL = 1000, LOPSIDED = 10 };

/* For detail in a few places, lambda takes several solutions on all the knots; so these are fewer.
 */
enum { MOST_CELLS_FOR_SUSPECTS = 500 * 500 };

/* So far above the balanced lambda, in the logarithm, a fit is smooth over ten cells and more. */
static const double NEEDLESSLY_FINE = 9;

/* Makes lambda a given one, chosen in windows on the knots as they are. */
static spl_status choose_in_windows(spl_surface_job *job, const spl_windows *windows, spl_fit *fit,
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
static spl_status choose_lambda(spl_surface_job *job, const spl_space *open,
                                const spl_windows *windows, size_t cells, spl_fit *fit,
                                spl_error *error)
{
    spl_surface_job pilot = {job->points, open, job->smoothing, job->survey, .weight = job->weight};
    spl_status status =
        spl_job_place_knots(&pilot, (spl_knot_plan){spl_job_aspect(job), .cells = cells}, error);
    if (status == SPL_OK && cells > 0)
        status = choose_in_windows(&pilot, windows, fit, error);
    if (status == SPL_UNDETERMINED) {
        spl_job_free_knots(&pilot);
        return choose_lambda(job, open, windows, 0, fit, error);
    }
    if (status == SPL_OK && cells == 0) {
        status = spl_job_fit_directly(&pilot, fit, error);
        pilot.smoothing.lambda = fit->report.lambda;
    }
    job->smoothing.rule = SPL_FIT_LAMBDA;
    job->smoothing.lambda = pilot.smoothing.lambda;
    spl_job_free_knots(&pilot);
    return status;
}

/* Open knots: as many as the points support, or all the lines of a grid, but no more than lambda
 * has any use for. */
static spl_status refine_knots(spl_surface_job *job, size_t cells, spl_error *error)
{
    size_t fewest = spl_job_cell_count(job);
    double order = job->axes[0].degree > 1 && job->axes[1].degree > 1 ? 2 : 1;
    double useful = (double)fewest * exp((NEEDLESSLY_FINE - spl_job_excess(job)) / order);
    cells = useful < (double)cells ? (size_t)useful : cells;
    return cells > fewest ? spl_job_place_knots(
                                job, (spl_knot_plan){spl_job_aspect(job), .cells = cells}, error)
                          : SPL_OK;
}

static size_t most_cells(const spl_surface_job *job)
{
    bool unsmoothed = job->smoothing.rule == SPL_FIT_LAMBDA && job->smoothing.lambda == 0;
    size_t most = spl_job_can_iterate(job) && !unsmoothed ? MOST_CELLS : SPL_MOST_DIRECT_CELLS;
    while (most > SPL_MOST_DIRECT_CELLS && !spl_memory_allows(2 * most, BYTES_FOR_A_CELL, NULL))
        most /= 2;
    return most;
}

/* Detail that the first choice of an aspect could not see may show only if the sides of the domain
 * count alike, as where one parameter is a time. */
static spl_status try_equal_sides(spl_surface_job *job, const spl_space *spaces, size_t most,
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
    return spl_job_place_knots(job, (spl_knot_plan){.aspect = sides}, error);
}

/* Takes more knots if the fit has missed detail between the windows, or says that it cannot. */
static spl_status follow_suspects(spl_surface_job *job, spl_fit_mode asked, spl_windows windows,
                                  spl_fit *fit, spl_error *error)
{
    size_t cells = 0, before = spl_job_cell_count(job),
           most = spl_min(most_cells(job), MOST_CELLS_FOR_SUSPECTS);
    bool limited;
    spl_status status = spl_windows_to_suspects(fit, &windows, error);
    if (status == SPL_OK && windows.count > 0)
        status = spl_choose_cells(&windows, job->spaces, MOST_CELLS, &cells, &limited, error);
    if (status != SPL_OK || cells < 2 * before)
        return status;
    fit->knots_limit = cells > 2 * most || most < 2 * before || !spl_job_can_iterate(job);
    if (most < 2 * before || !spl_job_can_iterate(job))
        return SPL_OK;

    if (asked == SPL_FIT_LAMBDA)
        status = refine_knots(job, spl_min(cells, most), error);
    else
        status = spl_job_place_knots(
            job, (spl_knot_plan){spl_job_aspect(job), .cells = spl_min(cells, most)}, error);
    if (status != SPL_OK || spl_job_cell_count(job) == before)
        return status;
    job->smoothing.rule = asked;
    spl_spline_free(&fit->spline);
    return spl_job_fit_large(job, fit, error);
}

spl_status spl_job_fit_in_detail(spl_surface_job *job, bool open, spl_fit *fit, spl_error *error)
{
    spl_space spaces[] = {job->spaces[0], job->spaces[1]};
    spaces[0].choice = spaces[1].choice = SPL_KNOTS_OPEN;
    spl_windows windows = spl_windows_pick(job->points, job->survey, spl_job_aspect(job));
    size_t cells = 0, before = spl_job_cell_count(job), most = open ? most_cells(job) : before;
    const spl_fit_mode asked = job->smoothing.rule;
    bool limited = false, given = asked == SPL_FIT_LAMBDA;
    spl_fit chosen = {0};
    spl_status status =
        open || !given ? spl_choose_cells(&windows, spaces, most, &cells, &limited, error) : SPL_OK;
    if (status == SPL_OK && open && cells == 0 && job->chooses_aspect && !spl_job_aspect(job))
        status = try_equal_sides(job, spaces, most, &windows, &cells, &limited, error);
    if (status == SPL_OK && !given)
        status = choose_lambda(job, spaces, &windows, cells, &chosen, error);
    if (status == SPL_OK && open)
        status = refine_knots(job, job->smoothing.on_grid ? most : cells, error);

    bool refit =
        status == SPL_OK && (!chosen.spline.coefs || !open || spl_job_cell_count(job) != before);
    if (refit) {
        spl_spline_free(&chosen.spline);
        status = spl_job_cell_count(job) > before || !open ? spl_job_fit_large(job, fit, error)
                                                           : spl_job_fit_directly(job, fit, error);
        fit->report.criterion = chosen.report.criterion;
        fit->follows_noise = chosen.follows_noise;
    } else {
        chosen.layout = fit->layout;
        *fit = chosen;
    }
    fit->knots_limit = open && limited && spl_job_cell_count(job) > most / 2;
    if (status == SPL_OK && open && !fit->knots_limit &&
        job->points->count > spl_job_cell_count(job) && job->smoothing.lambda > 0)
        status = follow_suspects(job, asked, windows, fit, error);
    return spl_spline_finish(&fit->spline, status, error);
}
