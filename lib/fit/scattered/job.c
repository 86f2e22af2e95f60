#include "fit/scattered/job.h"

#include <math.h>

#include "base/memory.h"
#include "fit/scattered/iterative.h"
#include "fit/scattered/surface.h"
#include "fit/scattered/work.h"

const double *spl_job_aspect(const spl_surface_job *job)
{
    return job->smoothing.aspect[0] > 0 ? job->smoothing.aspect : NULL;
}

size_t spl_job_cell_count(const spl_surface_job *job)
{
    size_t cells = 1;
    for (size_t a = 0; a < job->points->vars; a++)
        cells = spl_product(cells, spl_cells_along(&job->axes[a]));
    return cells;
}

void spl_job_free_knots(spl_surface_job *job)
{
    for (size_t a = 0; a < SPL_MAX_VARS; a++)
        spl_basis_free(&job->axes[a]);
}

spl_status spl_job_place_knots(spl_surface_job *job, spl_knot_plan plan, spl_error *error)
{
    spl_job_free_knots(job);
    plan.survey = job->survey;
    return spl_scatter_bases(job->points, job->spaces, plan, job->axes, error);
}

spl_status spl_job_make_cells(const spl_surface_job *job, spl_cells *cells, spl_error *error)
{
    const spl_scatter *points = job->points;
    *cells = (spl_cells){0};
    spl_status status =
        spl_surface_check_work(points->vars, job->axes, points->count, job->smoothing, error);
    if (status == SPL_OK)
        status = spl_cells_new(points->vars, job->axes, points->dim, cells, error);
    return status == SPL_OK ? spl_cells_add(cells, points, error) : status;
}

spl_status spl_job_fit_directly(const spl_surface_job *job, spl_fit *fit, spl_error *error)
{
    spl_cells cells;
    spl_status status = spl_job_make_cells(job, &cells, error);
    if (status == SPL_OK)
        status = spl_fit_cells_directly(&cells, job->smoothing, fit, error);
    spl_cells_free(&cells);
    return status;
}

bool spl_job_can_iterate(const spl_surface_job *job)
{
    return job->evenly_weighted && spl_iterative_suits(job->points->vars, job->axes);
}

double spl_job_excess(const spl_surface_job *job)
{
    return log(job->smoothing.lambda) -
           spl_balanced_lambda(job->axes, job->smoothing.aspect, job->weight);
}

spl_status spl_job_fit_large(const spl_surface_job *job, spl_fit *fit, spl_error *error)
{
    bool given = job->smoothing.rule == SPL_FIT_LAMBDA;
    if (!spl_job_can_iterate(job) || (given && !spl_iterative_bears(spl_job_excess(job))))
        return spl_job_fit_directly(job, fit, error);
    spl_equations equations;
    spl_status status = spl_equations_of_points(job->points, job->axes, &equations, error);
    if (status == SPL_OK)
        status = spl_fit_iteratively(&equations, &job->smoothing, fit, error);
    spl_equations_free(&equations);
    return status == SPL_MISSED ? spl_after_iteration(spl_job_fit_directly(job, fit, error), error)
                                : status;
}
