/* Positions for bspline-eval from a grid or a list. */
#include <stdlib.h>

#include "base/array.h"
#include "base/memory.h"
#include "evaluate/job.h"

enum { DEFAULT_SAMPLES = 101 };

spl_range eval_domain(const struct eval_job *job, size_t axis)
{
    if (job->settings->by_length)
        return (spl_range){0, spl_arclength_total(job->arclength)};
    return spl_basis_domain(&job->document->spline.axes[axis]);
}

cli_axis eval_axis(const struct eval_job *job, size_t axis)
{
    cli_axis along = cli_document_axis(job->document, axis);
    along.time &= !job->settings->by_length;
    return along;
}

static spl_status fail_outside(const struct eval_job *job, size_t axis, double x, size_t row,
                               spl_error *error)
{
    spl_range domain = eval_domain(job, axis);
    bool time = eval_axis(job, axis).time;
    spl_error_set(error, row + 1, 0, "the %s %s is outside the domain [%s, %s]",
                  job->settings->by_length ? "length" : "position", cli_show_position(x, time).text,
                  cli_show_position(domain.low, time).text,
                  cli_show_position(domain.high, time).text);
    if (job->document->spline.vars > 1)
        spl_error_append(error, " of axis %zu", axis + 1);
    spl_error_append(error, "; to go beyond it, choose a mode with --extrapolate");
    return SPL_OUTSIDE;
}

spl_status eval_check_positions(const struct eval_job *job, const double *positions, size_t count,
                                spl_error *error)
{
    const spl_spline *spline = &job->document->spline;
    spl_status status = SPL_OK;
    for (size_t a = 0; a < spline->vars; a++) {
        if (spline->axes[a].periodic || job->options.extrapolation != SPL_EXTRAPOLATE_ERROR)
            continue;
        spl_range domain = eval_domain(job, a);
        if (job->settings->by_length)
            domain.high *= 1 + SPL_LENGTH_TOLERANCE / 2;
        for (size_t i = 0; i < count; i++) {
            double x = positions[i * spline->vars + a];
            if (x < domain.low || x > domain.high) {
                status = fail_outside(job, a, x, i, error);
                count = i;
            }
        }
    }
    return status;
}

static spl_status begin(struct eval_job *job, size_t count, size_t scan, spl_rows *rows,
                        spl_error *error)
{
    spl_status status = eval_job_prepare(job, count, error);
    job->columns.layout.scan = scan;
    return status == SPL_OK ? cli_layout_begin(&job->columns, job->document->label, rows, error)
                            : status;
}

struct list {
    struct eval_job *job;
    const double *positions;
};

static spl_status list_rows(const void *context, size_t first, size_t count, double *rows,
                            spl_error *error)
{
    const struct list *list = context;
    size_t vars = list->job->document->spline.vars;
    return eval_rows(list->job, list->positions + first * vars, count, rows, error);
}

spl_status eval_write_list(struct eval_job *job, const double *positions, size_t count,
                           spl_rows *rows, spl_error *error)
{
    spl_status status = eval_check_positions(job, positions, count, error);
    if (status == SPL_OK)
        status = begin(job, count, 0, rows, error);
    if (status == SPL_OK)
        status = spl_rows_generate(rows, count, list_rows, &(struct list){job, positions}, error);
    return status;
}

/* `count` positions over a range, which ends on the last: in steps if there are any, else evenly.
 */
struct axis {
    spl_range range;
    size_t count;
    spl_steps steps;
};

struct grid {
    struct eval_job *job;
    struct axis axes[SPL_MAX_VARS];
};

/* Writes `count` positions from index `first` on, starting over after the last. */
static void fill_positions(const struct axis *axis, size_t first, size_t count, double *x)
{
    for (size_t run; count > 0; first = 0, count -= run, x += run) {
        run = spl_min(count, axis->count - first);
        if (axis->steps.count > 0)
            spl_steps_fill(&axis->steps, first, run, x);
        else
            spl_range_points(axis->range, first, run, axis->count - 1, x);
    }
}

static spl_status lay_steps(const struct eval_job *job, size_t a, struct axis *axis,
                            spl_error *error)
{
    const cli_list *list = &job->settings->step;
    const spl_step step = cli_step_for(list, a);
    const cli_axis along = eval_axis(job, a);
    spl_status status = cli_check_step(job->run, list, job->document, along, axis->range, error);
    if (status == SPL_OK)
        status = (job->settings->align ? spl_steps_aligned : spl_steps_over)(axis->range, step,
                                                                             &axis->steps, error);
    cli_add_dates(status, &along.time, 1, error);
    axis->range = axis->steps.range;
    axis->count = axis->steps.count;
    return status;
}

static spl_status lay_axis(const struct eval_job *job, size_t a, struct axis *axis,
                           spl_error *error)
{
    const struct eval_settings *settings = job->settings;
    const cli_list *range = cli_list_for(&settings->range, a);
    axis->range = range ? cli_range_of(range) : eval_domain(job, a);
    axis->count = cli_count_for(&settings->samples, a, DEFAULT_SAMPLES);
    spl_status status = cli_check_positions(job->run, "range", range, eval_axis(job, a), error);
    if (axis->count == 1)
        axis->range.high = axis->range.low;
    return status == SPL_OK && settings->step.count > 0 ? lay_steps(job, a, axis, error) : status;
}

static spl_status check_grid_options(const struct eval_job *job, spl_error *error)
{
    const struct eval_settings *settings = job->settings;
    size_t vars = job->document->spline.vars;
    spl_status status = cli_check_per_axis("samples", settings->samples.count, vars, error);
    if (status == SPL_OK)
        status = cli_check_per_axis("step", settings->step.count, vars, error);
    if (status == SPL_OK)
        status = cli_check_per_axis("range", settings->range.count, vars, error);
    return status;
}

static spl_status grid_rows(const void *context, size_t first, size_t count, double *rows,
                            spl_error *error)
{
    const struct grid *grid = context;
    size_t vars = grid->job->document->spline.vars;
    double *positions = spl_alloc(count, (vars + 1) * sizeof *positions, error);
    if (!positions)
        return SPL_NO_MEMORY;
    for (size_t a = vars, repeats = 1; a-- > 0; repeats *= grid->axes[a].count) {
        const struct axis *axis = &grid->axes[a];
        size_t index = first / repeats, left = repeats - first % repeats;
        double *x = vars > 1 ? positions + count * vars : positions;
        fill_positions(axis, index % axis->count, (first + count - 1) / repeats + 1 - index, x);
        for (size_t i = 0; i < count && vars > 1; left = repeats, x++)
            for (size_t end = spl_min(count, i + left); i < end; i++)
                positions[i * vars + a] = *x;
    }
    spl_status status = eval_rows(grid->job, positions, count, rows, error);
    free(positions);
    return status;
}

spl_status eval_write_grid(struct eval_job *job, spl_rows *rows, spl_error *error)
{
    size_t vars = job->document->spline.vars, total = 1;
    struct grid grid = {.job = job};
    double corners[2 * SPL_MAX_VARS] = {0};
    spl_status status = check_grid_options(job, error);
    for (size_t a = 0; a < vars && status == SPL_OK; a++) {
        status = lay_axis(job, a, &grid.axes[a], error);
        corners[a] = grid.axes[a].range.low;
        corners[vars + a] = grid.axes[a].range.high;
        total = spl_product(total, grid.axes[a].count);
    }
    if (status == SPL_OK && (double)total > 0x1p53)
        status = spl_fail(error, SPL_LIMIT, "the grid is past the limit of 2^53 points; %s",
                          job->settings->step.count > 0 ? "raise --step" : "lower -n");
    if (status == SPL_OK && total > 0)
        status = eval_check_positions(job, corners, 2, error);
    if (status == SPL_OK)
        status = begin(job, total, vars > 1 ? grid.axes[vars - 1].count : 0, rows, error);
    return status == SPL_OK ? spl_rows_generate(rows, total, grid_rows, &grid, error) : status;
}
