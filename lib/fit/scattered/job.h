/* A fit to scattered points on its knots as they are, and the choice of its solver. */
#ifndef SPL_FIT_SCATTERED_JOB_H
#define SPL_FIT_SCATTERED_JOB_H

#include "fit/scattered/cells.h"
#include "fit/scattered/knots.h"
#include "fit/scattered/smoothing.h"

typedef struct {
    const spl_scatter *points;
    const spl_space *spaces;
    spl_surface_smoothing smoothing;
    const spl_survey *survey; /* NULL unless the knots are open */
    spl_basis axes[SPL_MAX_VARS];
    double weight; /* of all the points */
    bool evenly_weighted, chooses_aspect;
} spl_surface_job;

/* The unit of each axis, or NULL. */
const double *spl_job_aspect(const spl_surface_job *job);

size_t spl_job_cell_count(const spl_surface_job *job);
void spl_job_free_knots(spl_surface_job *job);

/* Replaces the knots. */
spl_status spl_job_place_knots(spl_surface_job *job, spl_knot_plan plan, spl_error *error);

/* Free them after a failure too. */
spl_status spl_job_make_cells(const spl_surface_job *job, spl_cells *cells, spl_error *error);

spl_status spl_job_fit_directly(const spl_surface_job *job, spl_fit *fit, spl_error *error);
bool spl_job_can_iterate(const spl_surface_job *job);

/* Of log lambda above the balanced one, on the knots as they are. */
double spl_job_excess(const spl_surface_job *job);

/* Where the iteration fails, the direct solver takes over if it can. */
spl_status spl_job_fit_large(const spl_surface_job *job, spl_fit *fit, spl_error *error);

#endif
