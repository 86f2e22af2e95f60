/* The table reader: one data set after another. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/vector.h"
#include "io/table/reader.h"

/* Options */

static spl_status check_column(spl_slice item, const char *option, spl_error *error)
{
    const char *at = item.text + (item.text < item.end && *item.text == '-');
    bool negative = at > item.text;
    while (at < item.end && (negative ? spl_is_digit(*at) : *at == '0'))
        at++;
    if (at < item.end)
        return SPL_OK;
    return spl_fail(error, SPL_BAD_REQUEST,
                    "%s: '%s' is no column; give a name, or a number from 1", option,
                    spl_field_show((spl_field){item, false}).text);
}

static spl_status check_columns(const spl_table_options *options, spl_error *error)
{
    const char *weights = options->weights, *group = options->group;
    spl_status status = SPL_OK;
    for (const char *list = options->columns; status == SPL_OK && list;)
        status = check_column(spl_list_take(&list), "--columns", error);
    if (status == SPL_OK && weights)
        status = check_column(spl_slice_of(weights), "--weights", error);
    if (status == SPL_OK && group)
        status = check_column(spl_slice_of(group), "--group", error);
    if (status == SPL_OK && weights && group && strcmp(weights, group) == 0)
        return spl_fail(error, SPL_BAD_REQUEST, "--weights and --group name the same column");
    return status;
}

spl_status spl_table_check_options(const spl_table_options *options, spl_error *error)
{
    char delimiter = options->delimiter;
    if (options->vars > SPL_MAX_VARS)
        return spl_fail(error, SPL_LIMIT, "%zu parameters are past the limit of %d", options->vars,
                        SPL_MAX_VARS);
    if (options->binary_columns > SPL_MAX_COLUMNS)
        return spl_fail(error, SPL_LIMIT, "%zu columns are past the limit of %d",
                        options->binary_columns, SPL_MAX_COLUMNS);
    if (options->binary_columns > 0 && (options->blocks || delimiter || options->decimal ||
                                        options->skip || options->date_format || options->rollover))
        return spl_fail(error, SPL_BAD_REQUEST,
                        "--from-binary conflicts with --blocks, --delimiter, --decimal, --skip, "
                        "--date-format and --rollover, which are for text");
    if (delimiter && strchr("0123456789.+-eE\"#\r\n", delimiter))
        return spl_fail(error, SPL_BAD_REQUEST,
                        "--delimiter cannot be a part of a number, a quote, '#' or a line end");
    spl_status status = check_columns(options, error);
    if (status == SPL_OK && options->date_format)
        status = spl_date_check_pattern(options->date_format, error);
    return status;
}

static spl_dialect given_dialect(const spl_table_options *options)
{
    return (spl_dialect){
        .separator = options->delimiter,
        .given = options->delimiter != '\0',
        .decimal = options->decimal,
        .date_format = options->date_format,
        .missing = options->missing,
        .nodata = NAN,
    };
}

/* The reader */

spl_status spl_table_open(spl_input *input, const spl_table_options *options,
                          spl_table_reader **reader, spl_error *error)
{
    *reader = NULL;
    spl_status status = spl_table_check_options(options, error);
    if (status != SPL_OK)
        return status;
    if (!(*reader = spl_alloc(1, sizeof **reader, error)))
        return SPL_NO_MEMORY;
    **reader = (spl_table_reader){
        .options = options,
        .text = {.input = input, .options = options, .line = 1},
        .dialect = given_dialect(options),
        .hints = {.options = options},
        .simd = spl_simd_level(),
    };
    return SPL_OK;
}

void spl_table_close(spl_table_reader *reader)
{
    if (!reader)
        return;
    for (size_t i = 0; i < SPL_MAX_THREADS; i++) {
        if (reader->chunks[i])
            spl_chunk_free(reader->chunks[i]);
        free(reader->chunks[i]);
    }
    spl_groups_free(&reader->groups);
    spl_layout_free(&reader->layout);
    free(reader->text.buffer.bytes);
    free(reader->above.bytes);
    free(reader);
}

static bool has_group(const spl_table_reader *reader)
{
    return reader->groups.taken < reader->groups.count;
}

bool spl_table_more(spl_table_reader *reader)
{
    if (!reader->started || has_group(reader) || reader->pending != SPL_OK)
        return true;
    bool found = false;
    if (reader->options->blocks)
        reader->pending = spl_reader_find_block(reader, &found, &reader->pending_error);
    return found || reader->pending != SPL_OK;
}

/* Detects the next data set's layout and describes it. Positions without rows are described too. */
static spl_status begin_set(spl_table_reader *reader, spl_table *table, bool *found,
                            spl_error *error)
{
    spl_status status = reader->pending;
    reader->started = true;
    reader->pending = SPL_OK;
    if (status != SPL_OK && error)
        *error = reader->pending_error;
    if (status == SPL_OK)
        status = spl_reader_detect(reader, found, error);
    /* Later blocks may depend on a header that could not be kept. */
    reader->text.broken |= status == SPL_NO_MEMORY;
    if (status != SPL_OK)
        return status;
    table->vars = spl_max(reader->options->vars, 1);
    return *found ? spl_layout_describe(&reader->layout, table, error) : SPL_OK;
}

static spl_status read_set(spl_table_reader *reader, spl_table *table, spl_error *error)
{
    if (!has_group(reader)) {
        bool found = false;
        spl_groups_free(&reader->groups);
        spl_status status = begin_set(reader, table, &found, error);
        if (status == SPL_OK && found)
            status = spl_reader_read_rows(reader, NULL, NULL, table, error);
        if (status != SPL_OK)
            spl_groups_free(&reader->groups);
        if (!has_group(reader))
            return status;
        spl_table_free(table);
    }
    spl_status status = spl_layout_describe(&reader->layout, table, error);
    if (status == SPL_OK)
        return spl_groups_take(&reader->groups, reader->options->share, table, error);
    reader->groups.taken++;
    return status;
}

spl_status spl_table_read(spl_table_reader *reader, spl_table *table, spl_error *error)
{
    *table = (spl_table){0};
    reader->text.live = false;
    spl_status status = read_set(reader, table, error);
    if (status != SPL_OK)
        spl_table_free(table);
    return status;
}

spl_status spl_table_find(const spl_table_reader *reader, const char **list, const char *option,
                          size_t *index, spl_error *error)
{
    const spl_table_layout *layout = &reader->layout;
    const spl_slice item = spl_list_take(list);
    size_t column;
    spl_status status = check_column(item, option, error);
    if (status == SPL_OK)
        status = spl_names_find(&layout->names, layout->width, item, option, &column, error);
    if (status != SPL_OK)
        return status;
    for (*index = layout->counted; *index < layout->vars + layout->dim; ++*index)
        if (layout->picks[*index - layout->counted] == column)
            return SPL_OK;
    return spl_fail(error, SPL_BAD_DATA, "%s: %s is neither the parameter nor among the values",
                    option, spl_layout_show(layout, column).text);
}

spl_shown_field spl_table_show_value(const spl_table_reader *reader, size_t value)
{
    const spl_table_layout *layout = &reader->layout;
    return spl_layout_show(layout, layout->picks[layout->vars - layout->counted + value]);
}

/* A group is read whole, and is one run. */
static spl_status stream_group(spl_table_reader *reader, const spl_table_sink *sink, void *context,
                               spl_table *head, spl_error *error)
{
    spl_table run;
    spl_status status = spl_table_read(reader, &run, error);
    *head = run;
    head->rows = 0;
    head->x = head->y = head->w = NULL;
    head->origin = NULL;
    if (status == SPL_OK && sink->begin)
        status = sink->begin(context, head, error);
    if (status == SPL_OK && sink->work && run.rows > 0)
        status = spl_reader_locate(&run, sink->work(context, 0, &run, error), error);
    if (status == SPL_OK && sink->finish && run.rows > 0)
        status = spl_reader_locate(&run, sink->finish(context, 0, &run, error), error);
    run.names = NULL;
    run.label = NULL;
    run.columns = NULL;
    run.texts = (spl_row_texts){0};
    spl_table_free(&run);
    return status;
}

static spl_status stream_set(spl_table_reader *reader, const spl_table_sink *sink, void *context,
                             spl_table *head, spl_error *error)
{
    bool found = false;
    reader->text.live = sink->live;
    spl_status status = begin_set(reader, head, &found, error);
    if (status == SPL_OK && sink->begin)
        status = sink->begin(context, head, error);
    return status == SPL_OK && found ? spl_reader_read_rows(reader, sink, context, head, error)
                                     : status;
}

spl_status spl_table_stream(spl_table_reader *reader, const spl_table_sink *sink, void *context,
                            spl_table *head, spl_error *error)
{
    *head = (spl_table){0};
    spl_status status = reader->options->group ? stream_group(reader, sink, context, head, error)
                                               : stream_set(reader, sink, context, head, error);
    if (status != SPL_OK)
        spl_table_free(head);
    return status;
}
