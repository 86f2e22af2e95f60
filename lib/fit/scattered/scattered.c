/* From scattered points to a surface. Open knots follow the aspect, so that is chosen first, on
 * fewer of them; then come their number, lambda, and the solver. */
#include <string.h>

#include "base/array.h"
#include "base/memory.h"
#include "fit/scattered/aspect.h"
#include "fit/scattered/detail.h"
#include "fit/scattered/iterative.h"
#include "fit/scattered/surface.h"
#include "fit/scattered/work.h"

enum { MOST_WINDOW_DEGREE = 7 };

/* Weights further apart would be lost in the normal equations. */
static const double MOST_WEIGHT_RATIO = 1e6;

static spl_status score_aspect(spl_surface_job *job, const double *aspect, double *score,
                               spl_error *error)
{
    spl_cells cells = {0};
    spl_status status = spl_job_place_knots(job, (spl_knot_plan){.aspect = aspect}, error);
    if (status == SPL_OK)
        status = spl_job_make_cells(job, &cells, error);
    if (status == SPL_OK)
        status = spl_aspect_score(&cells, aspect, false, score, error);
    spl_cells_free(&cells);
    return status;
}

/* Few knots can miss the detail along a long axis, and take it for smoother than it is. So the
 * aspect that they propose must prove itself on its own knots. */
static spl_status choose_aspect(spl_surface_job *job, spl_error *error)
{
    spl_space open[SPL_MAX_VARS];
    for (size_t a = 0; a < job->points->vars; a++) {
        open[a] = job->spaces[a];
        open[a].choice = SPL_KNOTS_OPEN;
    }
    spl_surface_job pilot = {job->points, open, job->smoothing, .survey = job->survey};
    double aspect[SPL_MAX_VARS] = {0}, score = INFINITY, of_units = INFINITY;
    spl_cells cells = {0};
    spl_status status = spl_job_place_knots(&pilot, (spl_knot_plan){.pilot = true}, error);
    if (status == SPL_OK)
        status = spl_job_make_cells(&pilot, &cells, error);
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
    spl_job_free_knots(&pilot);
    return status;
}

static void weigh(spl_surface_job *job)
{
    spl_range weights = spl_empty_range();
    job->weight = job->points->w ? 0 : (double)job->points->count;
    for (size_t i = 0; job->points->w && i < job->points->count; i++) {
        job->weight += job->points->w[i];
        spl_range_include(&weights, job->points->w[i] > 0 ? job->points->w[i] : NAN);
    }
    job->evenly_weighted = !(weights.high > MOST_WEIGHT_RATIO * weights.low);
}

static spl_status fit_job(spl_surface_job *job, spl_fit *fit, spl_error *error)
{
    const spl_surface_smoothing *smoothing = &job->smoothing;
    size_t vars = job->points->vars, usable = SPL_CELLS_PER_POINT * job->points->count;
    bool open = job->spaces[0].choice == SPL_KNOTS_OPEN;
    bool smooth = smoothing->rule != SPL_FIT_LAMBDA || smoothing->lambda > 0;
    bool large = !open && smooth && spl_job_cell_count(job) > SPL_MOST_DIRECT_CELLS &&
                 spl_job_can_iterate(job);
    spl_status status =
        open ? spl_surface_check_work(vars, job->axes, job->points->count, *smoothing, error)
             : SPL_OK;
    if (status == SPL_OK && (open || large) && vars > 1 && job->chooses_aspect) {
        status = choose_aspect(job, error);
        if (status == SPL_OK && open && spl_job_aspect(job))
            status =
                spl_job_place_knots(job, (spl_knot_plan){.aspect = spl_job_aspect(job)}, error);
    }
    if (status != SPL_OK)
        return status;
    bool more = open && usable > spl_job_cell_count(job) + spl_job_cell_count(job) / 4;
    if (large || (more && vars == 2 && smoothing->fills &&
                  spl_max(job->axes[0].degree, job->axes[1].degree) <= MOST_WINDOW_DEGREE))
        return spl_job_fit_in_detail(job, open, fit, error);
    status = spl_job_fit_directly(job, fit, error);
    fit->knots_limit = status == SPL_OK && more && smooth &&
                       job->points->count > 2 * spl_spline_size(&fit->spline) &&
                       fit->report.df > 0.6 * (double)spl_spline_size(&fit->spline);
    return status;
}

spl_status spl_fit_scattered(const spl_scatter *points, const spl_space *spaces,
                             spl_surface_smoothing smoothing, spl_fit *fit, spl_error *error)
{
    spl_surface_job job = {points, spaces, .smoothing = smoothing};
    job.chooses_aspect = spl_surface_chooses_aspect(&smoothing);
    weigh(&job);
    spl_survey *survey = NULL;
    spl_status status = spaces[0].choice == SPL_KNOTS_OPEN
                            ? spl_survey_new(points, spaces, &survey, error)
                            : SPL_OK;
    job.survey = survey;
    if (status == SPL_OK)
        status = spl_job_place_knots(&job, (spl_knot_plan){.aspect = spl_job_aspect(&job)}, error);
    if (status == SPL_OK)
        status = fit_job(&job, fit, error);
    spl_job_free_knots(&job);
    spl_survey_free(survey);
    return status;
}
