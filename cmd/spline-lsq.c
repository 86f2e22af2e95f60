/* spline-lsq: least-squares and smoothing splines. */
#include <stdlib.h>

#include "common/each.h"
#include "common/residuals.h"
#include "common/summaries.h"
#include "lsq/advice.h"
#include "lsq/track.h"

/* The range and the knots of a folded x are phases, whatever the dates of the rows. */
static spl_status check_times(const cli *run, const lsq_settings *settings, const spl_table *table,
                              spl_error *error)
{
    if (table->dim == 0)
        return SPL_OK;
    cli_axis axis = cli_table_axis(table, 0);
    double doubtful = cli_doubtful_spacing(&settings->period, axis, 1);
    double spacing = isfinite(doubtful) ? cli_least_spacing(axis.x, axis.count, doubtful) : 0;
    if (spacing > doubtful && isfinite(spacing))
        cli_warn_of_duration(run, "period", &settings->period, axis, spacing);
    axis.count = settings->fit.fold ? 0 : axis.count;
    spl_status status = cli_space_check_time(run, &settings->space, axis, error);
    return status == SPL_OK ? cli_check_duration(run, "period", &settings->period, axis, error)
                            : status;
}

/* Writes and frees a fit that has this status. `points` may be NULL without --residuals. */
static spl_status conclude(cli *run, lsq_settings *settings, const spl_table *head,
                           const spl_scatter *points, spl_fit *fit, spl_status status,
                           spl_error *error)
{
    if (status != SPL_OK && status != SPL_MISSED)
        return lsq_advise(settings, status, error);
    lsq_warn(run, settings, head, fit);
    spl_status written = settings->residuals
                             ? cli_write_residuals(run, &fit->spline, head, points,
                                                   settings->fit.fold, cli_rows(run), error)
                             : cli_write_spline(run, &fit->spline, head, &fit->report, error);
    spl_fit_free(fit);
    return written == SPL_OK ? status : written;
}

static spl_status fit_table(cli *run, spl_table *table, void *context, spl_error *error)
{
    lsq_settings *settings = context;
    const spl_space *bounds = settings->fit.fold ? &(spl_space){0} : &settings->fit.space;
    size_t first = cli_first_outside(table, bounds), *origins = NULL;
    spl_scatter kept;
    spl_status status = check_times(run, settings, table, error);
    if (status == SPL_OK)
        status = cli_keep_in_range(table, bounds, &kept, &origins, error);
    free(origins);
    if (status != SPL_OK)
        return status;
    if (first < table->rows)
        cli_warn_outside(run, spl_table_line(table, first), table->rows - kept.count);
    spl_fit fit;
    double *moved;
    status = lsq_fit_rows(run, settings, &kept, &moved, &fit, error);
    status = conclude(run, settings, table, &kept, &fit, status, error);
    free(moved);
    return status;
}

enum { FIRST_ROWS = 1000 }; /* of a stream, which the options are checked against */

/* One streamed data set. */
struct job {
    const cli *run;
    lsq_settings *settings;
    spl_accumulator *accumulator;
    size_t rows, outside, outside_line;
    spl_status status;
    spl_error error;
};

static spl_status begin_stream(cli *run, void *state, const spl_table *head, void *context,
                               spl_error *error)
{
    struct job *job = state;
    job->run = run;
    job->settings = context;
    spl_status status = check_times(run, job->settings, head, error);
    return status == SPL_OK ? spl_accumulate_curve(head->dim, &job->settings->fit,
                                                   job->settings->partial, &job->accumulator, error)
                            : status;
}

static void take_rows(void *state, const spl_table *table)
{
    struct job *job = state;
    const spl_scatter rows = {table->rows, 1, table->dim, table->x, table->y, table->w};
    size_t before = job->outside;
    if (job->status == SPL_OK && job->rows < FIRST_ROWS)
        job->status = check_times(job->run, job->settings, table, &job->error);
    job->rows += table->rows;
    if (job->status == SPL_OK)
        job->status = spl_accumulator_add(job->accumulator, &rows, &job->outside, &job->error);
    if (before == 0 && job->outside > 0)
        job->outside_line =
            spl_table_line(table, cli_first_outside(table, &job->settings->fit.space));
}

static spl_status end_stream(cli *run, spl_table *head, void *state, spl_error *error)
{
    struct job *job = state;
    if (job->status != SPL_OK) {
        *error = job->error;
        return job->status;
    }
    cli_warn_outside(run, job->outside_line, job->outside);
    if (job->settings->partial)
        return cli_write_partial(&job->settings->writer, job->accumulator, head, error);
    spl_fit fit;
    spl_status status = spl_accumulator_fit(job->accumulator, &fit, error);
    return conclude(run, job->settings, head, NULL, &fit, status, error);
}

static void release_stream(void *state)
{
    struct job *job = state;
    spl_accumulator_free(job->accumulator);
    job->accumulator = NULL;
}

static const cli_stream stream = {sizeof(struct job), begin_stream, take_rows, end_stream,
                                  release_stream};

static bool can_stream(const lsq_settings *settings)
{
    const spl_fit_options *fit = &settings->fit;
    return !spl_space_needs_data(&fit->space) && !fit->robust && !fit->features &&
           !settings->residuals && !settings->track.reparametrize;
}

static spl_status fit_merged(cli *run, const spl_summary *summary, const spl_table *head,
                             void *context, spl_error *error)
{
    lsq_settings *settings = context;
    if (head->vars > 1)
        return spl_fail(error, SPL_BAD_DATA,
                        "these summaries have %zu parameters; use surface-fit --merge", head->vars);
    if (settings->table.each && head->dim > 1)
        return spl_fail(error, SPL_BAD_DATA,
                        "these summaries keep the columns together; give --each to --partial");
    const spl_basis basis = spl_summary_shape(summary).axes[0];
    spl_fit_options options = settings->fit;
    options.space =
        (spl_space){basis.degree, true, SPL_KNOTS_UNIFORM, 1, .periodic = basis.periodic};
    if (lsq_check(&options, error) != SPL_OK)
        return SPL_BAD_DATA;
    if (settings->partial)
        return SPL_OK;
    spl_fit fit;
    spl_status status = spl_summary_fit_curve(summary, &options, &fit, error);
    return conclude(run, settings, head, NULL, &fit, status, error);
}

int main(int argc, char **argv)
{
    lsq_settings settings = {.ends = LSQ_FREE,
                             .table = {.vars = 1, .hole_advice = CLI_HOLE_ADVICE}};
    cli run = {
        .name = "spline-lsq",
        .summary = "Write a spline that follows noisy rows of x and values.",
        .example = "spline-lsq noisy.csv | bspline-eval -n 500",
        .groups = {{lsq_options, &settings, NULL},
                   {cli_space_options, &settings.space, NULL},
                   {cli_each_options, &settings.table, NULL},
                   {cli_table_options, &settings.table, NULL},
                   {cli_rows_options, &settings.rows, NULL}},
    };
    cli_start(&run, argc, argv);
    lsq_check_track(&run, &settings);
    lsq_settle(&run, &settings);
    run.independent = !settings.partial;

    if (settings.merge)
        cli_merge_summaries(&run, settings.partial ? &settings.writer : NULL, fit_merged,
                            &settings);
    else if (can_stream(&settings))
        cli_each_stream(&run, &settings.table, &stream, &settings);
    else
        cli_each_data_set(&run, &settings.table, fit_table, &settings);
    cli_end_partial(&run, &settings.writer);
    spl_rows_free(&settings.rows);
    return cli_finish(&run);
}
