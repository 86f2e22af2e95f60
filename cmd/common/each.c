#include "common/each.h"

#include <stdlib.h>

#include "base/memory.h"
#include "common/values.h"
#include "io/table/each.h"

const cli_option cli_each_options[] = {
    {"each", 0, NULL, cli_flag, offsetof(spl_table_options, each),
     "a data set for each value column"},
    {0},
};

void cli_speak_of(cli *run, const spl_table *table)
{
    run->subject[0] = '\0';
    if (!table || table->column == 0)
        return;
    spl_error text = {0};
    if (table->label)
        spl_error_append(&text, "group '%.80s': ", table->label);
    spl_error_append(&text, "column %zu", table->column);
    if (table->names)
        spl_error_append(&text, " (%.64s)", table->names[table->vars]);
    snprintf(run->subject, sizeof run->subject, "%.200s: ", text.message);
}

static spl_status refuse_empty(spl_error *error)
{
    return spl_fail(error, SPL_BAD_DATA, "it has no values; leave it out with --columns");
}

/* Whole tables */

spl_status cli_split_columns(cli *run, const spl_table *table, size_t parts,
                             cli_column_handler *handler, void *context, spl_error *error)
{
    spl_status status = SPL_OK;
    for (size_t index = 0; index < table->dim / parts && status == SPL_OK; index++) {
        const spl_column_choice choice = {index, parts};
        spl_table column;
        status = spl_column_describe(table, choice, &column, error);
        if (status == SPL_OK)
            status = spl_column_fill(table, choice, &column, error);
        if (status == SPL_OK) {
            spl_error fault = {0};
            cli_speak_of(run, &column);
            spl_status outcome = column.rows > 0 ? handler(run, &column, index, context, &fault)
                                                 : refuse_empty(&fault);
            cli_report_table(run, &column, cli_given(run, "blocks|group"), outcome, &fault);
            cli_speak_of(run, NULL);
        }
        spl_table_free(&column);
    }
    return status;
}

struct tables {
    cli_table_handler *handler;
    void *context;
};

static spl_status handle_column(cli *run, spl_table *column, size_t index, void *context,
                                spl_error *error)
{
    (void)index;
    const struct tables *loop = context;
    return loop->handler(run, column, loop->context, error);
}

static spl_status handle_columns(cli *run, spl_table *table, void *context, spl_error *error)
{
    return cli_split_columns(run, table, 1, handle_column, context, error);
}

void cli_each_data_set(cli *run, const spl_table_options *options, cli_table_handler *handler,
                       void *context)
{
    if (options->each)
        cli_each_table(run, options, handle_columns, &(struct tables){handler, context});
    else
        cli_each_table(run, options, handler, context);
}

/* Streams */

struct lane {
    void *job;
    spl_table head; /* of its column, if the table is split */
    size_t rows;
};

struct streams {
    const spl_table_options *options;
    const cli_stream *stream;
    void *context;
    cli *run;

    /* Of the table being read. */
    bool split;
    struct lane *lanes;
    size_t count;
    spl_table rows; /* of one column in one run */
};

static spl_status begin_lane(struct streams *loop, size_t index, const spl_table *head,
                             spl_error *error)
{
    struct lane *lane = &loop->lanes[index];
    if (!(lane->job = spl_alloc_zero(1, loop->stream->job_size, error)))
        return SPL_NO_MEMORY;
    spl_status status =
        loop->split ? spl_column_describe(head, (spl_column_choice){index, 1}, &lane->head, error)
                    : SPL_OK;
    return status == SPL_OK
               ? loop->stream->begin(loop->run, lane->job, loop->split ? &lane->head : head,
                                     loop->context, error)
               : status;
}

static spl_status begin_lanes(void *context, const spl_table *head, spl_error *error)
{
    struct streams *loop = context;
    loop->split = loop->options->each && head->dim > 0;
    loop->rows = (spl_table){.vars = head->vars, .dim = 1, .time = {head->time[0]}};
    size_t count = loop->split ? head->dim : 1;
    if (!(loop->lanes = spl_alloc_zero(count, sizeof *loop->lanes, error)))
        return SPL_NO_MEMORY;
    loop->count = count;
    spl_status status = SPL_OK;
    for (size_t i = 0; i < count && status == SPL_OK; i++)
        status = begin_lane(loop, i, head, error);
    return status;
}

static spl_status feed_lanes(void *context, size_t worker, const spl_table *run, spl_error *error)
{
    (void)worker;
    struct streams *loop = context;
    const spl_table *rows = loop->split ? &loop->rows : run;
    for (size_t i = 0; i < loop->count; i++) {
        spl_status status =
            loop->split ? spl_column_fill(run, (spl_column_choice){i, 1}, &loop->rows, error)
                        : SPL_OK;
        if (status != SPL_OK)
            return status;
        loop->lanes[i].rows += rows->rows;
        loop->stream->take(loop->lanes[i].job, rows);
    }
    return SPL_OK;
}

static void end_column(const struct streams *loop, struct lane *lane)
{
    spl_error fault = {0};
    cli_speak_of(loop->run, &lane->head);
    spl_status status = lane->rows > 0 || loop->options->share
                            ? loop->stream->end(loop->run, &lane->head, lane->job, &fault)
                            : refuse_empty(&fault);
    cli_report_table(loop->run, &lane->head, false, status, &fault);
    cli_speak_of(loop->run, NULL);
}

static void free_lanes(struct streams *loop)
{
    for (size_t i = 0; i < loop->count; i++) {
        if (loop->lanes[i].job)
            loop->stream->release(loop->lanes[i].job);
        free(loop->lanes[i].job);
        spl_table_free(&loop->lanes[i].head);
    }
    free(loop->lanes);
    spl_table_free(&loop->rows);
}

/* Ends a data set whose rows were fed with this status. */
static spl_status end_lanes(struct streams *loop, spl_table *head, spl_status status,
                            spl_error *error)
{
    if (status == SPL_OK && !loop->split)
        status = loop->stream->end(loop->run, head, loop->lanes->job, error);
    for (size_t i = 0; status == SPL_OK && loop->split && i < loop->count; i++)
        end_column(loop, &loop->lanes[i]);
    free_lanes(loop);
    return status;
}

static spl_status stream_table(cli *run, spl_table_reader *reader, spl_table *head, void *context,
                               spl_error *error)
{
    static const spl_table_sink sink = {.begin = begin_lanes, .finish = feed_lanes};
    struct streams loop = *(const struct streams *)context;
    loop.run = run;
    return end_lanes(&loop, head, spl_table_stream(reader, &sink, &loop, head, error), error);
}

static spl_status feed_table(cli *run, spl_table *table, void *context, spl_error *error)
{
    struct streams loop = *(const struct streams *)context;
    loop.run = run;
    spl_status status = begin_lanes(&loop, table, error);
    if (status == SPL_OK && table->rows > 0)
        status = feed_lanes(&loop, 0, table, error);
    return end_lanes(&loop, table, status, error);
}

/* Groups are held whole in any case, and as tables they can go to all cores. */
void cli_each_stream(cli *run, const spl_table_options *options, const cli_stream *stream,
                     void *context)
{
    struct streams loop = {.options = options, .stream = stream, .context = context};
    if (options->group)
        cli_each_table(run, options, feed_table, &loop);
    else
        cli_each_reader(run, options, stream_table, &loop);
}
