/* Positions for bspline-eval from a grid or a list. */
#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "core/array.h"
#include "core/memory.h"
#include "evaluate/job.h"

enum { DEFAULT_SAMPLES = 101 };

spl_range eval_domain(const struct eval_job *job, size_t axis)
{
    if (job->settings->by_length)
        return (spl_range){0, spl_ruler_total(job->ruler)};
    return spl_basis_domain(&job->document->spline.axes[axis]);
}

bool eval_is_time(const struct eval_job *job, size_t axis)
{
    return job->document->time[axis] && !job->settings->by_length;
}

static spl_status fail_outside(const struct eval_job *job, size_t axis, double x, size_t row,
                               spl_error *error)
{
    spl_range domain = eval_domain(job, axis);
    bool time = eval_is_time(job, axis);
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
            domain.high *= 1 + SPL_LENGTH_SLACK / 2;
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

/* `count` positions over a range: evenly if the step is 0. The range ends on the last. */
struct axis {
    spl_range range;
    double step;
    size_t count;
};

struct grid {
    struct eval_job *job;
    struct axis axes[SPL_MAX_VARS];
};

static double position_on(const struct axis *axis, size_t i)
{
    if (axis->step == 0)
        return spl_range_point(axis->range, i, axis->count - 1);
    return i + 1 == axis->count ? axis->range.high : axis->range.low + (double)i * axis->step;
}

static spl_status count_steps(struct axis *axis, bool time, spl_error *error)
{
    spl_range range = axis->range;
    double steps = round((range.high - range.low) / axis->step);
    double rounding = 4 * DBL_EPSILON * fmax(fabs(range.low), fabs(range.high));
    if (!(steps < 0x1p53) || axis->step <= rounding / 8)
        return spl_fail(error, SPL_LIMIT,
                        "a step of %s is past the limit of a double's precision at %s",
                        spl_show(axis->step).text, cli_show_position(range.high, time).text);
    double last = range.low + steps * axis->step;
    if (steps == 0 || fabs(last - range.high) > rounding) {
        steps -= last > range.high;
        axis->range.high = range.low + steps * axis->step;
    }
    axis->count = (size_t)steps + 1;
    return SPL_OK;
}

static spl_status lay_axis(const struct eval_job *job, size_t a, struct axis *axis,
                           spl_error *error)
{
    const struct eval_settings *settings = job->settings;
    const cli_list *range = cli_list_for(&settings->range, a), *step = &settings->step;
    axis->range = range ? (spl_range){range->values[0], range->values[1]} : eval_domain(job, a);
    axis->count = cli_count_for(&settings->samples, a, DEFAULT_SAMPLES);
    spl_status status = cli_check_timed("range", range, eval_is_time(job, a), error);
    if (axis->count == 1)
        axis->range.high = axis->range.low;
    if (status != SPL_OK || step->count == 0)
        return status;
    axis->step = step->values[step->count > 1 ? a : 0];
    return count_steps(axis, eval_is_time(job, a), error);
}

static spl_status check_grid_options(const struct eval_job *job, spl_error *error)
{
    const struct eval_settings *settings = job->settings;
    size_t vars = job->document->spline.vars, times = 0;
    for (size_t a = 0; a < vars; a++)
        times += eval_is_time(job, a);
    spl_status status = cli_check_per_axis("samples", settings->samples.count, vars, error);
    if (status == SPL_OK)
        status = cli_check_per_axis("step", settings->step.count, vars, error);
    if (status == SPL_OK)
        status = cli_check_per_axis("range", settings->range.count, vars, error);
    if (status == SPL_OK)
        status = cli_check_timed("step", &settings->step,
                                 settings->step.count > 1 ? times > 0 : times == vars, error);
    return status;
}

static spl_status grid_rows(const void *context, size_t first, size_t count, double *rows,
                            spl_error *error)
{
    const struct grid *grid = context;
    size_t vars = grid->job->document->spline.vars;
    double *positions = spl_alloc(count, vars * sizeof *positions, error);
    if (!positions)
        return SPL_NO_MEMORY;
    for (size_t a = vars, repeats = 1; a-- > 0; repeats *= grid->axes[a].count) {
        const struct axis *axis = &grid->axes[a];
        size_t index = first / repeats % axis->count, left = repeats - first % repeats;
        for (size_t i = 0; i < count; left = repeats) {
            double x = position_on(axis, index);
            for (size_t end = spl_min(count, i + left); i < end; i++)
                positions[i * vars + a] = x;
            index = index + 1 < axis->count ? index + 1 : 0;
        }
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
        status = spl_fail(error, SPL_LIMIT, "the grid is past the limit of 2^53 points; lower -n");
    if (status == SPL_OK)
        status = eval_check_positions(job, corners, 2, error);
    if (status == SPL_OK)
        status = begin(job, total, vars > 1 ? grid.axes[vars - 1].count : 0, rows, error);
    return status == SPL_OK ? spl_rows_generate(rows, total, grid_rows, &grid, error) : status;
}
