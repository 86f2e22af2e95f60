/* spline-resample: whether the positions, --step and --max-gap suit the rows. */
#include <math.h>

#include "resample/job.h"

/* Fewer rows may well be all gaps, and show no usual spacing. */
enum { LEAST_ROWS = 5 };

static spl_status check_positions(const resample_job *job, cli_axis axis, spl_error *error)
{
    const resample_settings *settings = job->settings;
    cli_warn_of_column(job->run, "at-file", &settings->list.table, axis);
    if (cli_check_positions(job->run, "at", &settings->at, axis, error) != SPL_OK)
        return SPL_BAD_DATA;
    return cli_check_positions(job->run, "range", cli_list_for(&settings->range, 0), axis, error);
}

spl_status resample_check_head(const resample_job *job, const spl_table *head, spl_error *error)
{
    const resample_settings *settings = job->settings;
    const cli_axis axis = {.vars = 1, .time = head->time[0]};
    if (cli_check_duration(job->run, "step", &settings->step, axis, error) != SPL_OK ||
        cli_check_duration(job->run, "max-gap", &settings->max_gap, axis, error) != SPL_OK)
        return SPL_BAD_DATA;
    if (settings->list.timed && !axis.time)
        return spl_fail(error, SPL_BAD_DATA,
                        "the positions of --at-file are dates, but the data's x are not");
    return check_positions(job, axis, error);
}

/* The rows are looked at until two are `enough` close. */
static void measure_spacing(resample_job *job, const spl_table *run, double enough)
{
    if (job->rows == 0)
        job->spacing = INFINITY;
    else if (run->x[0] != job->last_x)
        job->spacing = fmin(job->spacing, fabs(run->x[0] - job->last_x));
    if (job->spacing > enough)
        job->spacing = fmin(job->spacing, cli_least_spacing(run->x, run->rows, enough));
    job->rows += run->rows;
    job->last_x = run->x[run->rows - 1];
}

/* A step is judged by the first rows, since the warning must come before its flood of output. */
spl_status resample_check_rows(resample_job *job, const spl_table *run, spl_error *error)
{
    const resample_settings *settings = job->settings;
    if (run->rows == 0)
        return SPL_OK;
    const cli_axis axis = {0, 1, job->time, run->x, run->rows, 1, false};
    bool early = job->rows < 2;
    double doubtful =
        early ? cli_doubtful_spacing(&settings->step, axis, CLI_ABSURD_STEPS) : INFINITY;
    double gap = settings->options.max_gap;
    measure_spacing(job, run, gap > 0 ? fmin(gap, doubtful) : doubtful);

    const cli_list *range = cli_list_for(&settings->range, 0);
    double length = range ? range->values[1] - range->values[0] : INFINITY;
    if (isfinite(job->spacing) && fmin(job->spacing, length) > doubtful)
        cli_warn_of_duration(job->run, "step", &settings->step, axis, job->spacing);
    return early && job->time ? check_positions(job, axis, error) : SPL_OK;
}

static bool is_bare(const cli_list *max_gap)
{
    return cli_unit_for(max_gap, 0) == CLI_BARE;
}

void resample_note_spacing(const resample_job *job)
{
    resample_settings *settings = job->settings;
    if (settings->max_gap.count == 0 || job->rows < 2 || isinf(job->spacing))
        return;
    if (job->spacing <= settings->options.max_gap * (1 + 1e-6))
        settings->close_rows = true;
    else if (job->time && is_bare(&settings->max_gap))
        settings->dated_rows = true;
    else if (job->rows >= LEAST_ROWS)
        settings->far_rows = true;
}

void resample_warn_of_max_gap(const cli *run, const resample_settings *settings)
{
    const spl_shown gap = spl_show(settings->options.max_gap);
    if (settings->close_rows)
        return;
    if (settings->dated_rows)
        cli_warn(
            run, 0,
            "--max-gap %s counts seconds, and no two rows are so close, so nothing is bridged; "
            "give a unit, as in %sd",
            gap.text, gap.text);
    else if (settings->far_rows)
        cli_warn(
            run, 0,
            "no two rows are as close as --max-gap, so nothing is bridged; it is a distance in "
            "x, and across one hole that is twice the rows' spacing");
}
