/* From a table, a matrix, a stream or summaries to a fit. */
#include <stdlib.h>

#include "base/array.h"
#include "base/memory.h"
#include "surface/job.h"

/* A lone aspect scales all axes alike, so its unit is harmless. */
static spl_status check_aspect(const cli *run, const cli_list *aspect, const spl_table *head,
                               spl_error *error)
{
    spl_status status = cli_check_per_axis("aspect", aspect->count, head->vars, error);
    for (size_t a = 0; aspect->count > 1 && a < head->vars && status == SPL_OK; a++) {
        cli_axis axis = cli_table_axis(head, a);
        axis.lenient = true;
        status = cli_check_duration(run, "aspect", aspect, axis, error);
    }
    return status;
}

static spl_status check_head(const cli *run, const surface_settings *settings,
                             const spl_table *table, spl_error *error)
{
    spl_status status = check_aspect(run, &settings->aspect, table, error);
    for (size_t a = 0; a < table->vars && status == SPL_OK; a++)
        status = cli_space_check_time(run, &settings->space, cli_table_axis(table, a), error);
    return status == SPL_OK ? cli_ends_check_dim(&settings->ends.conditions, table->dim, error)
                            : status;
}

static spl_status fit_rows(surface_job *job, spl_table *table, const spl_surface_options *options,
                           spl_error *error)
{
    spl_space spaces[SPL_MAX_VARS];
    for (size_t a = 0; a < table->vars; a++)
        spaces[a] = options->axes[a].interp.space;
    spl_status status = cli_keep_in_range(table, spaces, &job->points, &job->origins, error);
    if (status != SPL_OK)
        return status;
    cli_warn_outside(job->run, 0, table->rows - job->points.count);
    spl_fit fit;
    status = spl_fit_surface(&job->points, options, &fit, error);
    status = surface_conclude(job, &fit, status, error);
    free(job->origins);
    return status;
}

/* A matrix also reads as a table, of two parameters and more values than a surface usually has. */
static void warn_if_matrix(const cli *run, const spl_table *table)
{
    enum { MOST_USUAL_VALUES = 4 };
    if (table->dim > MOST_USUAL_VALUES && !table->names && !cli_given(run, "columns|vars"))
        cli_warn(run, 0,
                 "each row is read as x, y and %zu values; for a grid of heights give --matrix or "
                 "--from-asc, and else --vars 2",
                 table->dim);
}

spl_status surface_fit_table(cli *run, spl_table *table, void *context, spl_error *error)
{
    surface_job job = {run, context, .table = table};
    warn_if_matrix(run, table);
    spl_status status = check_head(run, job.settings, table, error);
    return status == SPL_OK ? fit_rows(&job, table, &job.settings->fit, error) : status;
}

/* What is left is smoothed even if it is a full grid, and on the domain of the whole matrix. */
static void allow_for_holes(const spl_grid *grid, spl_surface_options *options)
{
    for (size_t a = 0; a < 2; a++) {
        spl_space *space = &options->axes[a].interp.space;
        options->axes[a].method = SPL_AXIS_FITTED;
        if (!space->has_range)
            space->range = (spl_range){grid->x[a][0], grid->x[a][grid->counts[a] - 1]};
        space->has_range = true;
    }
}

/* Turns a matrix into `table`, a row for each value that is there. */
static spl_status fit_as_rows(surface_job *job, const spl_grid *grid, double *values,
                              spl_table *table, spl_error *error)
{
    size_t columns = grid->counts[1], size = grid->counts[0] * columns;
    table->x = spl_alloc(size, 2 * sizeof(double), error);
    if (!table->x)
        return SPL_NO_MEMORY;
    table->y = values;
    for (size_t i = 0; i < size; i++) {
        table->x[2 * table->rows] = grid->x[0][i / columns];
        table->x[2 * table->rows + 1] = grid->x[1][i % columns];
        if (!isnan(values[i]))
            table->y[table->rows++] = values[i];
    }
    size_t holes = size - table->rows;
    spl_surface_options options = job->settings->fit;
    if (holes > 0 && !job->settings->needs_grid)
        allow_for_holes(grid, &options);
    spl_status status = fit_rows(job, table, &options, error);
    free(table->x);
    return status;
}

static spl_status lay_lines(const cli_list *range, size_t count, double *lines, spl_error *error)
{
    for (size_t i = 0; i < count; i++) {
        lines[i] = (double)i;
        if (range)
            lines[i] = spl_range_point(cli_range_of(range), i, count - 1);
        if (i > 0 && !(lines[i] > lines[i - 1]))
            return spl_fail(error, SPL_BAD_DATA,
                            "doubles cannot tell %zu lines apart in --range %s,%s", count,
                            spl_show(range->values[0]).text, spl_show(range->values[1]).text);
    }
    return SPL_OK;
}

static size_t count_holes(const double *values, size_t size)
{
    size_t holes = 0;
    for (size_t i = spl_find_nonfinite(values, size); i < size; i++)
        holes += isnan(values[i]) != 0;
    return holes;
}

spl_status surface_fit_lines(surface_job *job, const spl_grid *grid, double *values,
                             spl_table *table, spl_error *error)
{
    const surface_settings *settings = job->settings;
    spl_status status = check_head(job->run, settings, table, error);
    if (status != SPL_OK)
        return status;
    size_t size = grid->counts[0] * grid->counts[1];
    size_t holes = count_holes(values, size);
    job->holes_reported = holes > 0;
    if (holes > 0)
        cli_warn(job->run, job->hole_line, "the %s has %zu hole%s%s%s",
                 settings->matrix ? "matrix" : "grid", holes, spl_plural(holes),
                 holes > 1 ? ", the first on this line" : "", surface_hole_outcome(settings));
    bool cropped = settings->space.knot_vector.count > 0 ||
                   (settings->from_asc && settings->space.range.count > 0);
    if (settings->residuals || cropped || (holes > 0 && !settings->needs_grid))
        return fit_as_rows(job, grid, values, table, error);
    spl_fit fit;
    status = spl_fit_grid(grid, &settings->fit, &fit, error);
    return surface_conclude(job, &fit, status, error);
}

spl_status surface_fit_matrix(cli *run, spl_table *matrix, void *context, spl_error *error)
{
    surface_settings *settings = context;
    if (matrix->rows < 2 || matrix->dim < 2)
        return spl_fail(error, SPL_BAD_DATA,
                        "a matrix of %zu x %zu is no surface; at least 2 x 2 is needed",
                        matrix->rows, matrix->dim);
    double *lines = spl_alloc(matrix->rows + matrix->dim, sizeof *lines, error);
    const spl_grid grid = {
        2,      1,        {matrix->rows, matrix->dim}, {lines, lines ? lines + matrix->rows : NULL},
        {NULL}, matrix->y};
    spl_table table = {.vars = 2, .dim = 1, .label = matrix->label};
    spl_status status = lines ? SPL_OK : SPL_NO_MEMORY;
    for (size_t a = 0; a < 2 && status == SPL_OK; a++) {
        const cli_list *range = cli_list_for(&settings->space.range, a);
        table.time[a] = range && range->timed;
        status = lay_lines(range, grid.counts[a], lines + a * matrix->rows, error);
    }
    surface_job job = {run, settings, .table = &table};
    size_t hole_row = spl_find_nonfinite(matrix->y, matrix->rows * matrix->dim) / matrix->dim;
    if (hole_row < matrix->rows)
        job.hole_line = spl_table_line(matrix, hole_row);
    if (status == SPL_OK)
        status = surface_fit_lines(&job, &grid, matrix->y, &table, error);
    free(lines);
    return status;
}

struct stream {
    const cli *run;
    surface_settings *settings;
    spl_accumulator *accumulator;
    size_t outside;
};

static spl_status begin_stream(void *context, const spl_table *head, spl_error *error)
{
    struct stream *stream = context;
    const surface_settings *settings = stream->settings;
    spl_status status = check_head(stream->run, settings, head, error);
    return status == SPL_OK ? spl_accumulate_surface(settings->vars, head->dim, &settings->fit,
                                                     settings->partial, &stream->accumulator, error)
                            : status;
}

static spl_status take_rows(void *context, size_t worker, const spl_table *table, spl_error *error)
{
    (void)worker;
    struct stream *stream = context;
    const spl_scatter rows = {table->rows, table->vars, table->dim, table->x, table->y, table->w};
    spl_status status = check_head(stream->run, stream->settings, table, error);
    return status == SPL_OK
               ? spl_accumulator_add(stream->accumulator, &rows, &stream->outside, error)
               : status;
}

spl_status surface_fit_stream(cli *run, spl_table_reader *reader, spl_table *table, void *context,
                              spl_error *error)
{
    static const spl_table_sink sink = {.begin = begin_stream, .finish = take_rows};
    struct stream stream = {run, .settings = context};
    spl_status status = spl_table_stream(reader, &sink, &stream, table, error);
    if (status == SPL_OK)
        cli_warn_outside(run, 0, stream.outside);
    if (status == SPL_OK && stream.settings->partial) {
        status = cli_write_partial(&stream.settings->writer, stream.accumulator, table, error);
    } else if (status == SPL_OK) {
        spl_fit fit;
        status = spl_accumulator_fit(stream.accumulator, &fit, error);
        status =
            surface_conclude(&(surface_job){run, context, .table = table}, &fit, status, error);
    }
    spl_accumulator_free(stream.accumulator);
    return status;
}

spl_status surface_fit_merged(cli *run, const spl_summary *summary, const spl_table *head,
                              void *context, spl_error *error)
{
    const surface_settings *settings = context;
    if (head->vars == 1)
        return spl_fail(error, SPL_BAD_DATA,
                        "these summaries have one parameter; use spline-lsq --merge");
    if (cli_given(run, "vars") && head->vars != settings->vars)
        return spl_fail(error, SPL_BAD_DATA, "these summaries have %zu parameters, not --vars %zu",
                        head->vars, settings->vars);
    if (settings->partial)
        return SPL_OK;
    if (check_aspect(run, &settings->aspect, head, error) != SPL_OK)
        return SPL_BAD_DATA;
    spl_fit fit;
    spl_status status = spl_summary_fit_surface(summary, &settings->fit, &fit, error);
    return surface_conclude(&(surface_job){run, context, .table = head}, &fit, status, error);
}
