/* spline-resample: from the rows of one data set to the resampler. */
#include "resample/job.h"

#include <stdlib.h>

#include "base/memory.h"
#include "io/table/store.h"
#include "io/text/output.h"

/* Gives the columns in `list`, the value of `option`, their scale. */
static spl_status choose_scale(resample_job *job, const char *list, const char *option,
                               spl_value_scale scale, spl_error *error)
{
    while (list) {
        size_t index;
        spl_status status = spl_table_find(job->run->reader, &list, option, &index, error);
        if (status != SPL_OK)
            return status;
        if (index == 0 && (scale == SPL_SCALE_ANGLE || job->time))
            return spl_fail(error, SPL_BAD_DATA, "%s names the %s; leave that column out", option,
                            job->time ? "dates" : "parameter, which cannot wrap");
        if (index > 0 && scale == SPL_SCALE_ANGLE && job->columns[index - 1].scale == SPL_SCALE_LOG)
            return spl_fail(error, SPL_BAD_REQUEST, "--log and --angle both name %s",
                            job->columns[index - 1].name);
        if (index > 0)
            job->columns[index - 1].scale = scale;
        job->log_x |= index == 0;
    }
    return SPL_OK;
}

static spl_status open_resampler(resample_job *job, spl_error *error)
{
    const resample_settings *settings = job->settings;
    job->columns = spl_alloc_zero(job->dim, sizeof *job->columns, error);
    job->names = spl_alloc(job->dim, sizeof *job->names, error);
    if (!job->columns || !job->names)
        return SPL_NO_MEMORY;
    for (size_t k = 0; k < job->dim; k++) {
        job->names[k] = spl_table_show_value(job->run->reader, k);
        job->columns[k].name = job->names[k].text;
    }
    spl_status status = choose_scale(job, settings->log, "--log", SPL_SCALE_LOG, error);
    if (status == SPL_OK)
        status = choose_scale(job, settings->angle, "--angle", SPL_SCALE_ANGLE, error);
    spl_resample_options options = settings->options;
    options.columns = job->columns;
    options.log_x = job->log_x;
    return status == SPL_OK ? spl_resampler_new(job->dim, &options, &job->resampler, error)
                            : status;
}

static spl_status begin_table(resample_job *job, const spl_table *head, spl_error *error)
{
    const resample_settings *settings = job->settings;
    const spl_document shape = {
        .spline = {.vars = 1, .dim = head->dim}, .names = head->names, .time = {job->time}};
    char prefix[32] = "";
    if (settings->options.derivative > 0)
        snprintf(prefix, sizeof prefix, "d%zu_", settings->options.derivative);
    if (!settings->append)
        cli_layout_add_parameters(&job->layout, &shape);
    cli_layout_add_values(&job->layout, &shape, prefix);

    job->waiting = (spl_table){.vars = 1, .dim = head->dim};
    if (spl_row_texts_describe(&job->waiting.texts, &head->texts, error) != SPL_OK)
        return SPL_NO_MEMORY;
    job->layout.layout.texts = settings->append        ? &settings->list.table.texts
                               : head->texts.width > 0 ? &job->waiting.texts
                                                       : NULL;
    job->layout.keyed = settings->table.carries;
    return cli_layout_begin(&job->layout, cli_label(job->run, head->label), cli_rows(job->run),
                            error);
}

static spl_status begin(void *context, const spl_table *head, spl_error *error)
{
    resample_job *job = context;
    job->dim = head->dim;
    job->time = head->time[0];
    spl_status status = resample_check_head(job, head, error);
    if (status == SPL_OK)
        status = open_resampler(job, error);
    return status == SPL_OK ? begin_table(job, head, error) : status;
}

static void advise(const resample_job *job, spl_error *error)
{
    spl_interp_fault fault = spl_resampler_state_of(job->resampler).fault;
    if (fault == SPL_FAULT_ORDER)
        spl_error_append(error, "; use --sort, or --group or --blocks if there are several series");
    else if (fault == SPL_FAULT_REPEAT && job->settings->options.repeats == SPL_REPEATS_ERROR)
        spl_error_append(error, "; use --repeats mean, first, last or jump, or -m smooth");
}

static spl_status take_rows(resample_job *job, const spl_table *run, spl_error *error)
{
    const spl_points rows = {run->rows, run->dim, run->x, run->y, run->w};
    if (resample_check_rows(job, run, error) != SPL_OK)
        return SPL_BAD_DATA;
    spl_status status = spl_resampler_add(job->resampler, &rows, error);
    if (status != SPL_OK)
        advise(job, error);
    if (status == SPL_OK && job->settings->fills)
        status = spl_store_append(&job->waiting, run, error);
    return status;
}

static spl_status write_settled(void *context, spl_error *error)
{
    resample_job *job = context;
    if (job->unwritten == 0)
        return SPL_OK;
    job->unwritten = 0;
    spl_status status = resample_write(job, error);
    return status == SPL_OK ? spl_flush(stdout, error) : status;
}

/* While the input keeps coming, results wait until there is work for all cores. */
static spl_status take_live_rows(void *context, size_t worker, const spl_table *run,
                                 spl_error *error)
{
    enum { ENOUGH = 1 << 18 };
    (void)worker;
    resample_job *job = context;
    spl_status status = take_rows(job, run, error);
    job->unwritten += run->rows * (1 + run->dim) + run->texts.cells.length / sizeof(double);
    return status == SPL_OK && job->unwritten >= ENOUGH ? write_settled(job, error) : status;
}

static void warn(const resample_job *job)
{
    const spl_resampler_state state = spl_resampler_state_of(job->resampler);
    if (state.gap_column > 0)
        cli_warn(job->run, 0,
                 "%s has no value from %s to %s, and that long gap is bridged; --max-gap leaves "
                 "such gaps open",
                 job->columns[state.gap_column - 1].name,
                 cli_show_position(state.gap.low, job->time).text,
                 cli_show_position(state.gap.high, job->time).text);
    if (state.lost_digits > 9)
        cli_warn(job->run, 0,
                 "this problem magnifies rounding errors, so values lose about %.0f of their 16 "
                 "digits; use a lower degree or a local method",
                 state.lost_digits);
}

/* Ends a job whose rows were read with this status. */
static spl_status finish(resample_job *job, spl_status status, spl_error *error)
{
    if (status == SPL_OK)
        status = spl_resampler_add(job->resampler, NULL, error);
    if (status == SPL_OK)
        status = resample_write(job, error);
    if (status == SPL_OK) {
        warn(job);
        resample_note_spacing(job);
    }
    /* A stream that fails has forgotten that its x are times. */
    cli_add_dates(status, &job->time, 1, error);
    free(job->results);
    spl_table_free(&job->waiting);
    cli_layout_free(&job->layout);
    spl_resampler_free(job->resampler);
    free(job->names);
    free(job->columns);
    return status;
}

spl_status resample_stream(cli *run, spl_table_reader *reader, spl_table *table, void *context,
                           spl_error *error)
{
    static const spl_table_sink sink = {
        .begin = begin, .finish = take_live_rows, .live = true, .pause = write_settled};
    resample_job job = {.run = run, .settings = context};
    spl_status status = spl_table_stream(reader, &sink, &job, table, error);
    if (status != SPL_OK) /* what came before a bad line still goes out */
        write_settled(&job, &(spl_error){0});
    return finish(&job, status, error);
}

spl_status resample_table(cli *run, spl_table *table, void *context, spl_error *error)
{
    resample_job job = {.run = run, .settings = context};
    spl_status status = begin(&job, table, error);
    return finish(&job, status == SPL_OK ? take_rows(&job, table, error) : status, error);
}
