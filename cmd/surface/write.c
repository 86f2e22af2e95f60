/* The result of a fit: its document, or its residuals. */
#include <string.h>

#include "surface/job.h"

struct residuals {
    const spl_scatter *points;
    spl_evaluator *evaluator;
};

static spl_status residual_rows(const void *context, size_t first, size_t count, double *rows,
                                spl_error *error)
{
    const struct residuals *residuals = context;
    const spl_scatter *points = residuals->points;
    size_t vars = points->vars, dim = points->dim;
    const double *x = points->x + first * vars, *y = points->y + first * dim;
    spl_status status = spl_evaluator_run(residuals->evaluator, x, count, rows, error);

    /* The fitted values lie packed at the start, so the rows are filled from the end. */
    for (size_t i = count; i-- > 0 && status == SPL_OK;) {
        double *row = rows + i * (vars + 3 * dim), *fitted = row + vars + dim;
        memmove(fitted, rows + i * dim, dim * sizeof *row);
        memcpy(row, x + i * vars, vars * sizeof *row);
        for (size_t k = 0; k < dim; k++) {
            row[vars + k] = y[i * dim + k];
            fitted[dim + k] = y[i * dim + k] - fitted[k];
        }
    }
    return status;
}

static spl_status write_residuals(const surface_job *job, const spl_spline *spline,
                                  spl_error *error)
{
    spl_document document = {.spline = *spline, .names = job->table->names};
    memcpy(document.time, job->table->time, sizeof document.time);
    cli_layout layout = {0};
    cli_layout_add_parameters(&layout, &document);
    cli_layout_add_values(&layout, &document, "");
    cli_layout_add_values(&layout, &document, "fitted_");
    cli_layout_add_values(&layout, &document, "residual_");

    spl_rows *rows = &job->settings->rows;
    struct residuals residuals = {&job->points, NULL};
    size_t count = job->points.count;
    spl_status status = spl_evaluator_new(spline, NULL, count, &residuals.evaluator, error);
    if (status == SPL_OK)
        status = cli_layout_begin(&layout, cli_label(job->run, job->table->label), rows, error);
    if (status == SPL_OK)
        status = spl_rows_generate(rows, count, residual_rows, &residuals, error);
    spl_evaluator_free(residuals.evaluator);
    cli_layout_free(&layout);
    return status;
}

spl_status surface_write(const surface_job *job, const spl_spline *spline, const spl_report *fit,
                         spl_error *error)
{
    if (job->settings->residuals)
        return write_residuals(job, spline, error);
    return cli_write_spline(job->run, spline, job->table, fit, error);
}
