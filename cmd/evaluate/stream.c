/* Positions for bspline-eval from a file, answered as they arrive. */
#include <stdlib.h>

#include "base/memory.h"
#include "evaluate/job.h"
#include "io/text/output.h"

enum {
    EXPECTED = 1 << 20, /* positions; fixed, so that no result depends on how they arrive */
    BLOCK_NUMBERS = 1 << 13
};

struct stream {
    struct eval_job *job;
    spl_rows *rows;
    bool checked; /* the first run of positions, for bare dates */
};

spl_status eval_check_dates(const struct eval_job *job, const spl_table *table, spl_error *error)
{
    for (size_t a = 0; a < table->vars; a++) {
        const cli_axis axis = eval_axis(job, a);
        cli_warn_of_column(job->run, "at-file", table, axis);
        if (table->time[a] && !axis.time)
            return spl_fail(error, SPL_BAD_DATA,
                            "the positions in column %zu are dates, but the spline's parameter is "
                            "not a time",
                            a + 1);
    }
    return SPL_OK;
}

void eval_put_after(struct eval_job *job, const spl_table *table)
{
    job->columns.layout.texts = job->settings->table.keeps_texts ? &table->texts : NULL;
}

static spl_status begin_rows(void *context, const spl_table *head, spl_error *error)
{
    const struct stream *stream = context;
    struct eval_job *job = stream->job;
    eval_put_after(job, head);
    spl_status status =
        job->settings->table.keeps_texts
            ? cli_layout_begin(&job->columns, job->document->label, stream->rows, error)
            : SPL_OK;
    return status == SPL_OK ? eval_check_dates(job, head, error) : status;
}

/* Formats the rows before the first position that is outside the domain. */
static spl_status format_run(void *context, size_t worker, const spl_table *run, spl_error *error)
{
    const struct stream *stream = context;
    spl_error outside;
    bool inside = eval_check_positions(stream->job, run->x, run->rows, &outside) == SPL_OK;
    size_t total = inside ? run->rows : outside.row - 1;
    size_t width = stream->job->columns.layout.width, block = BLOCK_NUMBERS / width + 1;
    double *values = spl_alloc(spl_min(block, total), width * sizeof *values, error);
    spl_status status = values ? SPL_OK : SPL_NO_MEMORY;
    for (size_t first = 0; first < total && status == SPL_OK; first += block) {
        size_t count = spl_min(block, total - first);
        status = eval_rows(stream->job, run->x + first * run->vars, count, values, error);
        if (status == SPL_OK && run->texts.rows > 0)
            status = spl_rows_format_after(stream->rows, worker, &run->texts, first, values, count,
                                           error);
        else if (status == SPL_OK)
            status = spl_rows_format(stream->rows, worker, values, count, error);
    }
    free(values);
    return status;
}

static spl_status emit_run(void *context, size_t worker, const spl_table *run, spl_error *error)
{
    struct stream *stream = context;
    spl_status status = stream->checked ? SPL_OK : eval_check_dates(stream->job, run, error);
    stream->checked |= run->rows > 0;
    if (status == SPL_OK)
        status = spl_rows_emit(stream->rows, worker, error);
    if (status == SPL_OK)
        status = spl_flush(stdout, error);
    return status == SPL_OK ? eval_check_positions(stream->job, run->x, run->rows, error) : status;
}

static spl_status stream_positions(cli *run, spl_table_reader *reader, spl_table *head,
                                   void *context, spl_error *error)
{
    (void)run;
    static const spl_table_sink sink = {begin_rows, format_run, emit_run, true, NULL};
    return spl_table_stream(reader, &sink, context, head, error);
}

spl_status eval_write_file(cli *run, struct eval_job *job, spl_rows *rows, spl_error *error)
{
    spl_status status = eval_job_prepare(job, EXPECTED, error);
    /* With --append, the header must wait for that of the file. */
    if (status == SPL_OK && !job->settings->table.keeps_texts)
        status = cli_layout_begin(&job->columns, job->document->label, rows, error);
    if (status != SPL_OK)
        return status;
    spl_table_options options = job->settings->table;
    options.vars = job->document->spline.vars;
    cli_with_reader(run, job->settings->at_file, &options, stream_positions,
                    &(struct stream){job, rows, false});
    return SPL_OK;
}
