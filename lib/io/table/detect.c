/* Detecting the dialect and the header of the next data set, and moving on to its first row. */
#include "base/memory.h"
#include "io/table/reader.h"

/* Text without a row in it is given up after this much. */
enum { LONGEST_HEAD = 2 << 20, MOST_TITLE_BLOCKS = 100 };

/* Appends to the copy of the lines above the rows. */
static spl_status keep_above(spl_table_reader *reader, spl_slice lines, spl_error *error)
{
    spl_buffer *above = &reader->above;
    size_t length = spl_slice_length(lines);
    if (above->length == 0)
        reader->above_line = reader->text.line;
    char *room = spl_buffer_reserve(above, length + SPL_TEXT_SLACK, error);
    if (!room)
        return SPL_NO_MEMORY;
    memset((char *)memcpy(room, lines.text, length) + length, 0, SPL_TEXT_SLACK);
    above->length += length;
    return SPL_OK;
}

/* Passes over what is left of the last data set and the lines without content after it, and tells
 * whether any line follows. */
static spl_status advance(spl_table_reader *reader, bool *found, spl_error *error)
{
    spl_text *text = &reader->text;
    for (*found = false; !text->broken;) {
        spl_slice line;
        size_t length = 0;
        spl_status status = spl_text_peek_line(text, &line, &length, error);
        if (status != SPL_OK || !line.text)
            return status;
        if (text->line > reader->options->skip) {
            spl_line_kind kind = spl_line_classify(line, reader->options);
            reader->in_set &= kind != SPL_LINE_EMPTY;
            *found = kind == SPL_LINE_CONTENT && !reader->in_set;
        }
        if (*found)
            break;
        if (reader->above.length > LONGEST_HEAD)
            reader->above.length = 0;
        const char *start = text->buffer.bytes + text->start;
        if (text->line > reader->options->skip && !reader->in_set &&
            keep_above(reader, (spl_slice){start, start + length}, error) != SPL_OK)
            return SPL_NO_MEMORY;
        spl_text_consume(text, length);
    }
    return SPL_OK;
}

/* Passes over the rest of the input if it is only text, and tells whether it was. */
static spl_status pass_footer(spl_table_reader *reader, bool *passed, spl_error *error)
{
    spl_text *text = &reader->text;
    spl_footer footer = {0};
    *passed = false;
    for (size_t offset = 0, line = text->line; offset < LONGEST_HEAD;) {
        spl_text_view view;
        spl_status status = spl_text_peek(text, offset, 1, false, &view, error);
        size_t length = status == SPL_OK ? spl_slice_length(view.lines) : 0;
        if (status == SPL_OK && length == 0 && view.last) {
            spl_footer_warn(&footer, reader->options);
            spl_text_consume(text, offset);
            *passed = true;
            break;
        }
        if (status == SPL_OK && length == 0)
            status = spl_text_wait(text, error);
        if (status != SPL_OK || spl_footer_add_lines(&footer, view.lines, line, &reader->layout,
                                                     &reader->dialect, reader->options) > 0)
            return status;
        offset += length;
        line += length > 0 ? spl_line_height(spl_line_take(&view.lines)) : 0;
    }
    return SPL_OK;
}

spl_status spl_reader_find_block(spl_table_reader *reader, bool *found, spl_error *error)
{
    bool passed = false;
    spl_status status = advance(reader, found, error);
    if (status == SPL_OK && *found && reader->has_layout)
        status = pass_footer(reader, &passed, error);
    *found &= !passed;
    return status;
}

/* Whether live text should be given time to show more than lines that may be titles. */
static bool is_premature(const spl_table_reader *reader, const spl_head *head)
{
    return head->width == 0 || (reader->text.live && head->keyed && !reader->options->columns &&
                                !reader->options->group);
}

/* A block without rows holds titles, and is looked at together with the next. Moves *offset on
 * over the empty lines between, and tells whether the input ends there. */
static spl_status pass_empty_lines(spl_text *text, size_t *offset, bool *ended, spl_error *error)
{
    for (;;) {
        spl_text_view view;
        spl_status status = spl_text_peek(text, *offset, 1, false, &view, error);
        if (status != SPL_OK)
            return status;
        size_t length = spl_slice_length(view.lines);
        *ended = length == 0 && view.last;
        if (*ended || (length > 0 && spl_line_classify(spl_line_take(&view.lines), text->options) !=
                                         SPL_LINE_EMPTY))
            return SPL_OK;
        if (length == 0 && (status = spl_text_wait(text, error)) != SPL_OK)
            return status;
        *offset += length;
    }
}

/* Looks at more and more lines until they show a row, or cannot. `sample` is left as those lines.
 */
static spl_status find_head(spl_table_reader *reader, spl_slice *sample, spl_head *head,
                            spl_error *error)
{
    spl_text *text = &reader->text;
    const spl_table_options *options = reader->options;
    bool final = false;
    for (size_t offset = 0, title_blocks = 0, size = SPL_CHUNK_BYTES;;) {
        spl_text_view view;
        spl_status status = spl_text_peek(text, offset, size, options->blocks, &view, error);
        if (status != SPL_OK)
            return status;
        *sample = (spl_slice){view.lines.text - offset, view.lines.end};
        if (!options->delimiter)
            reader->dialect.separator = spl_separator_recognise(*sample, &reader->dialect, options);
        status = spl_head_find(*sample, text->line, &reader->dialect, options, head, error);
        head->whole = view.last;
        size_t length = spl_slice_length(*sample);
        bool full = length - offset >= size;
        if (status != SPL_OK || final || !is_premature(reader, head) || length >= LONGEST_HEAD ||
            (head->width > 0 && (view.last || full)))
            return status;

        if (view.last) {
            offset = length;
            status = pass_empty_lines(text, &offset, &final, error);
            final |= ++title_blocks > MOST_TITLE_BLOCKS;
        } else if (full) {
            size *= 2;
        } else {
            status = spl_text_wait(text, error);
        }
        if (status != SPL_OK)
            return status;
    }
}

static bool is_json(spl_slice line)
{
    return line.text[0] == '{' && (spl_slice_length(line) == 1 || spl_slice_has(line, '"'));
}

static bool is_bare_header(spl_slice sample, const spl_head *head)
{
    spl_slice line = spl_line_take(&sample);
    return head->width == 0 && sample.text == sample.end && !is_json(line);
}

/* Input without rows may have lost them all to comments. */
static void blame_comments(const spl_table_reader *reader, spl_slice lines, spl_error *error)
{
    while (lines.text != lines.end) {
        spl_slice line = spl_line_take(&lines);
        if (spl_slice_length(line) < 2 || *line.text != '#' || line.text[1] == ' ' ||
            !spl_is_digit(line.end[-1]))
            continue;
        spl_error_append(error, "; a line that starts with '#' is a comment%s",
                         reader->options->group ? ", so put such keys in double quotes" : "");
        return;
    }
}

static spl_status refuse_head(const spl_table_reader *reader, spl_slice sample, spl_error *error)
{
    spl_slice line = spl_line_take(&sample);
    if (is_json(line))
        return spl_fail_line(error, SPL_BAD_DATA, reader->text.line,
                             "this is JSON, not a table; bspline-eval makes a table of a spline");
    spl_error_set(error, 0, reader->text.line,
                  "no data: there are no rows of numbers, only text such as '%s'",
                  spl_field_show((spl_field){line, false}).text);
    /* Other options can find numbers only where there are digits. */
    bool digits = false;
    for (spl_slice rest = {line.text, sample.end}; rest.text != rest.end && !digits;) {
        line = spl_line_take(&rest);
        digits = *line.text != '#' && spl_slice_has_digit(line);
    }
    if (digits)
        spl_error_append(error, "; check --delimiter%s",
                         spl_table_has_parameters(reader->options) ? " and --date-format" : "");
    blame_comments(reader, sample, error);
    return SPL_BAD_DATA;
}

static bool has_rows(spl_slice sample, const spl_head *head)
{
    return head->width > 0 && !(head->keyed && is_json(spl_line_take(&sample)));
}

static spl_slice lines_above(const spl_table_reader *reader)
{
    const spl_buffer *above = &reader->above;
    return (spl_slice){above->bytes, above->bytes ? above->bytes + above->length : NULL};
}

/* Finds the head and the layout, and consumes nothing. */
static spl_status try_layout(spl_table_reader *reader, spl_slice *sample, spl_head *head,
                             spl_error *error)
{
    spl_status status = find_head(reader, sample, head, error);
    if (status != SPL_OK)
        return status;
    if (!has_rows(*sample, head))
        return refuse_head(reader, *sample, error);
    spl_head_review(head, &reader->dialect, reader->options, reader->text.live);
    status = keep_above(reader, (spl_slice){sample->text, head->rows.text}, error);
    if (status != SPL_OK)
        return status;
    head->above = lines_above(reader);
    head->above_line = reader->above_line;
    if (reader->options->heights)
        reader->dialect.nodata = spl_head_nodata(head);
    return spl_layout_choose(&reader->layout, head, &reader->dialect, reader->options, error);
}

/* Amounts such as $10 and 12% are text, unless the table cannot be read without them. */
static spl_status find_layout(spl_table_reader *reader, spl_slice *sample, spl_head *head,
                              spl_error *error)
{
    size_t kept = reader->above.length;
    spl_status status = try_layout(reader, sample, head, error);
    if (status != SPL_BAD_DATA || reader->text.broken || reader->dialect.amounts ||
        !spl_text_has_unit(*sample))
        return status;
    reader->above.length = kept;
    reader->dialect.amounts = true;
    status = try_layout(reader, sample, head, error);
    reader->dialect.amounts = status == SPL_OK;
    return status;
}

static spl_status begin_rows(spl_table_reader *reader, bool *found, spl_error *error)
{
    spl_slice sample = {NULL, NULL};
    spl_head head = {0};
    spl_table_layout *layout = &reader->layout;
    spl_status status = find_layout(reader, &sample, &head, error);
    if (!head.above.text) {
        /* No rows were found. Later blocks are given up too, unless NULs are to blame. */
        bool only_text = status == SPL_BAD_DATA && sample.text && !reader->text.broken &&
                         !spl_slice_has(sample, '\0');
        reader->text.broken |= only_text;
        *found = !(only_text && reader->options->share && is_bare_header(sample, &head));
        return *found ? status : SPL_OK;
    }
    if (layout->names.misfit > 0)
        spl_table_warn(
            reader->options, head.line,
            "the rows have %zu column%s but the line above has %zu names; it is taken for a title",
            head.width, spl_plural(head.width), layout->names.misfit);
    if (status == SPL_OK)
        status = spl_hint_at_head(&reader->hints, &head, layout, &reader->dialect, error);
    spl_text_consume(&reader->text, (size_t)(head.rows.text - sample.text));
    return status;
}

static spl_status detect_binary(spl_table_reader *reader, bool *found, spl_error *error)
{
    spl_head head = {.line = 1, .width = reader->options->binary_columns};
    *found = true;
    return spl_layout_choose(&reader->layout, &head, &reader->dialect, reader->options, error);
}

spl_status spl_reader_detect(spl_table_reader *reader, bool *found, spl_error *error)
{
    if (reader->options->binary_columns > 0)
        return detect_binary(reader, found, error);
    spl_status status = advance(reader, found, error);
    if (status == SPL_OK && !*found && reader->options->kind != SPL_TABLE_POSITIONS &&
        !reader->options->share) {
        status = spl_fail(error, SPL_BAD_DATA, "no data: the input has no rows of numbers");
        blame_comments(reader, lines_above(reader), error);
    }
    if (status != SPL_OK || !*found)
        return status;
    reader->in_set = true;
    status = begin_rows(reader, found, error);
    reader->has_layout = status == SPL_OK && *found;
    reader->above.length = 0;
    return status;
}
