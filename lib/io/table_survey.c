/* Getting from the end of one data set to the first row of the next. */
#include "core/memory.h"
#include "io/table_reader.h"

/* Text without a row in it is given up after this much. */
enum { LONGEST_HEAD = 8 << 20 };

spl_status spl_reader_advance(spl_table_reader *reader, bool *found, spl_error *error)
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
        spl_text_consume(text, length);
    }
    return SPL_OK;
}

/* Whether live text should be given time to show more than lines that may be titles. */
static bool is_premature(const spl_table_reader *reader, const spl_head *head)
{
    return head->width == 0 || (reader->text.live && head->keyed && !reader->options->columns &&
                                !reader->options->group);
}

/* A block without rows holds titles, and is looked at together with the next. `view` ends before an
 * empty line or at the end of the input; *offset moves on to the next line with content. */
static spl_status pass_gap(spl_text *text, size_t *offset, bool *found, spl_error *error)
{
    for (*found = false;;) {
        spl_view view;
        spl_status status = spl_text_peek(text, *offset, 1, false, &view, error);
        size_t length = status == SPL_OK ? spl_slice_length(view.lines) : 0;
        if (status != SPL_OK || (length == 0 && view.last))
            return status;
        *found = length > 0 &&
                 spl_line_classify(spl_line_take(&view.lines), text->options) != SPL_LINE_EMPTY;
        if (*found || (length == 0 && (status = spl_text_wait(text, error)) != SPL_OK))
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
    for (size_t offset = 0, size = SPL_PIECE_BYTES;;) {
        spl_view view;
        spl_status status = spl_text_peek(text, offset, size, options->blocks, &view, error);
        if (status != SPL_OK)
            return status;
        *sample = (spl_slice){view.lines.text - offset, view.lines.end};
        if (!options->delimiter)
            reader->dialect.separator = spl_separator_recognise(*sample, &reader->dialect, options);
        status = spl_head_find(*sample, text->line, &reader->dialect, options, head, error);
        size_t length = spl_slice_length(*sample);
        bool full = length - offset >= size;
        if (status != SPL_OK || !is_premature(reader, head) || length >= LONGEST_HEAD ||
            (head->width > 0 && (view.last || full)))
            return status;

        bool more = true;
        if (view.last) {
            offset = length;
            status = pass_gap(text, &offset, &more, error);
        } else if (full) {
            size *= 2;
        } else {
            status = spl_text_wait(text, error);
        }
        if (status != SPL_OK || !more)
            return status;
    }
}

static spl_status refuse_no_rows(spl_table_reader *reader, bool any_text, spl_error *error)
{
    spl_slice line = {NULL, NULL};
    size_t length, number = reader->text.line;
    spl_status status =
        any_text ? spl_text_peek_line(&reader->text, &line, &length, error) : SPL_OK;
    if (status != SPL_OK)
        return status;
    if (!line.text)
        return reader->options->kind == SPL_TABLE_POSITIONS
                   ? SPL_OK
                   : spl_fail(error, SPL_BAD_DATA, "no data: the input has no rows of numbers");
    if (*line.text == '{')
        return spl_fail_line(error, SPL_BAD_DATA, number,
                             "this is JSON, not a table; bspline-eval makes a table of a spline");
    return spl_fail_line(error, SPL_BAD_DATA, number,
                         "no data: there are no rows of numbers, only text such as '%s'; check "
                         "--delimiter and --date-format",
                         spl_field_show((spl_field){line, false}).text);
}

static spl_status survey_binary(spl_table_reader *reader, bool *found, spl_error *error)
{
    spl_head head = {.line = 1, .width = reader->options->binary_columns};
    *found = true;
    return spl_layout_choose(&reader->layout, &head, &reader->dialect, reader->options, error);
}

spl_status spl_reader_survey(spl_table_reader *reader, bool *found, spl_error *error)
{
    if (reader->options->binary_columns > 0)
        return survey_binary(reader, found, error);
    spl_status status = spl_reader_advance(reader, found, error);
    if (status != SPL_OK || !*found)
        return status == SPL_OK ? refuse_no_rows(reader, false, error) : status;

    spl_slice sample = {NULL, NULL};
    spl_head head = {0};
    reader->in_set = true;
    status = find_head(reader, &sample, &head, error);
    if (status == SPL_OK && head.width == 0) {
        status = refuse_no_rows(reader, true, error);
        reader->text.broken = true;
    }
    if (status != SPL_OK)
        return status;
    status = spl_layout_choose(&reader->layout, &head, &reader->dialect, reader->options, error);
    spl_text_consume(&reader->text, (size_t)(head.rows.text - sample.text));
    return status;
}
