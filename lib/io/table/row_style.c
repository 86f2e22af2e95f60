#include "io/table/row_style.h"

#include <math.h>

#include "base/error.h"
#include "base/memory.h"
#include "io/date/date.h"
#include "io/number/powers.h"
#include "io/text/cell.h"

enum { LABEL_ROOM = 32 };

static spl_status check_binary(const spl_rows_options *options, const spl_rows_layout *layout,
                               spl_error *error)
{
    if (options->label || options->header || options->csv)
        return spl_fail(error, SPL_BAD_REQUEST,
                        "--to-binary writes numbers alone; leave out --label, --header and --csv");
    if (layout->texts)
        return spl_fail(error, SPL_BAD_REQUEST,
                        "--to-binary writes numbers alone; leave out --append");
    for (size_t i = 0; i < layout->width; i++)
        if (layout->columns[i].kind == SPL_COLUMN_WORD)
            return spl_fail(error, SPL_BAD_REQUEST,
                            "--to-binary writes numbers alone, but column %zu holds words", i + 1);
    return SPL_OK;
}

static spl_status make_label(spl_row_style *style, size_t set, spl_error *error)
{
    char number[SPL_FIELD_ROOM];
    if (!style->layout.label)
        *spl_number_format((double)set, number) = '\0';
    const char *label = style->layout.label ? style->layout.label : number;
    if (!spl_buffer_reserve(&style->label, LABEL_ROOM, error))
        return SPL_NO_MEMORY;
    return spl_cell_append(&style->label, label, style->options.csv, error);
}

static spl_status make_header(const spl_row_style *style, spl_buffer *header, spl_error *error)
{
    const spl_rows_layout *layout = &style->layout;
    bool csv = style->options.csv;
    spl_status status =
        style->options.label ? spl_cell_append(header, "label", csv, error) : SPL_OK;
    const spl_row_texts *texts = layout->texts ? layout->texts : &(spl_row_texts){0};
    const char *text = texts->names.bytes;
    for (size_t i = 0, t = 0; i <= layout->width && status == SPL_OK; i++) {
        for (; t < texts->width && texts->places[t].after == i; t++, text += strlen(text) + 1)
            if (status == SPL_OK && !texts->places[t].stands_in)
                status = spl_cell_append(header, text, csv, error);
        const char *name = i < layout->width ? layout->columns[i].name : NULL;
        if (status == SPL_OK && i < layout->width)
            status = spl_cell_append(header, name ? name : "", csv, error);
    }
    if (header->length > 0)
        header->bytes[header->length - 1] = '\n';
    return status;
}

spl_status spl_row_style_set(spl_row_style *style, spl_rows_options options,
                             const spl_rows_layout *layout, size_t set, spl_buffer *header,
                             spl_error *error)
{
    style->options = options;
    style->layout = *layout;
    style->first_plain = layout->width;
    while (style->first_plain > 0 &&
           layout->columns[style->first_plain - 1].kind <= SPL_COLUMN_POSITION)
        style->first_plain--;
    style->label.length = header->length = 0;
    if (options.binary)
        return check_binary(&options, layout, error);
    spl_status status = options.label ? make_label(style, set, error) : SPL_OK;
    return status == SPL_OK && (options.header || options.csv) ? make_header(style, header, error)
                                                               : status;
}

static spl_status format_binary(const double *values, size_t count, spl_buffer *text,
                                spl_error *error)
{
    char *out = spl_buffer_reserve(text, spl_product(count, sizeof *values), error);
    if (!out)
        return SPL_NO_MEMORY;
    for (size_t i = 0; i < count; i++)
        spl_store_word(out + i * sizeof *values, spl_bits_of(values[i]));
    text->length += count * sizeof *values;
    return SPL_OK;
}

/* Writes a field that is not a plain number. */
static char *put_other(const spl_row_style *style, spl_column_kind kind, double x,
                       const spl_spelled *spelled, spl_day_memo *day, char *out)
{
    if (kind == SPL_COLUMN_WORD)
        return stpcpy(out, style->layout.words[(size_t)x]);
    spl_spelled whole;
    if (style->options.digits > 0) {
        spl_numbers_spell(&x, 1, 0, SPL_SIMD_BASELINE, &whole);
        spelled = &whole;
    }
    return kind == SPL_COLUMN_TIME ? spl_date_format_spelled(x, spelled, day, out)
                                   : spl_spelled_put(spelled, out);
}

/* A short label is copied with what follows it in its buffer, since a fixed size needs no call. */
static inline char *put_label(spl_buffer label, char *out)
{
    memcpy(out, label.bytes, LABEL_ROOM);
    if (label.length > LABEL_ROOM)
        memcpy(out, label.bytes, label.length);
    return out + label.length;
}

/* Writes the fields from `first` to `end` - 1 of `count` rows, each with a separator after it, or
 * the row's last with a line end. They are at most SPL_SPELLED_BATCH. */
static char *put_fields(const spl_row_style *style, const double *values, size_t count,
                        size_t first, size_t end, spl_day_memo *day, char *out)
{
    const spl_buffer label = style->layout.texts || first > 0 ? (spl_buffer){0} : style->label;
    const spl_column *columns = style->layout.columns;
    size_t plain = spl_min(spl_max(style->first_plain, first), end);
    char separator = style->options.csv ? ',' : '\t';
    char last = (char)(end < style->layout.width ? separator : '\n');
    spl_spelled spelled[SPL_SPELLED_BATCH];
    spl_numbers_spell(values, count * (end - first), style->options.digits, style->simd, spelled);
    for (const spl_spelled *next = spelled; count > 0; count--) {
        if (label.length > 0)
            out = put_label(label, out);
        for (size_t i = first; i < plain; i++, next++) {
            out = columns[i].kind <= SPL_COLUMN_POSITION
                      ? spl_spelled_put(next, out)
                      : put_other(style, columns[i].kind, values[next - spelled], next, day, out);
            *out++ = separator;
        }
        for (const spl_spelled *stop = next + (end - plain); next < stop; next++) {
            out = spl_spelled_put(next, out);
            *out++ = separator;
        }
        out[-1] = last;
    }
    return out;
}

spl_status spl_row_style_numbers(const spl_row_style *style, const double *values, size_t count,
                                 spl_buffer *text, spl_error *error)
{
    size_t width = style->layout.width, room = style->label.length + width * SPL_FIELD_ROOM;
    if (style->options.binary)
        return format_binary(values, count * width, text, error);
    char *out = spl_buffer_reserve(text, spl_product(count, room), error);
    if (!out)
        return SPL_NO_MEMORY;
    spl_day_memo day = {0};
    size_t step = spl_max(SPL_SPELLED_BATCH / spl_max(width, 1), 1);
    for (size_t row = 0; row < count; row += step)
        for (size_t i = 0; i < width; i += SPL_SPELLED_BATCH)
            out = put_fields(style, values + row * width + i, spl_min(step, count - row), i,
                             spl_min(i + SPL_SPELLED_BATCH, width), &day, out);
    spl_buffer_commit(text, out);
    return SPL_OK;
}

spl_status spl_row_style_weave(const spl_row_style *style, const char *cell, const double *values,
                               const char **numbers, spl_buffer *text, spl_error *error)
{
    const spl_text_place *place = style->layout.texts->places;
    const spl_text_place *end = place + style->layout.texts->width;
    size_t width = style->layout.width;
    char separator = style->options.csv ? ',' : '\t';
    spl_status status = style->label.length > 0 ? spl_buffer_append(text, style->label.bytes,
                                                                    style->label.length, error)
                                                : SPL_OK;
    for (size_t i = 0; i <= width && status == SPL_OK; i++) {
        bool replaced = false;
        for (; place < end && place->after == i; place++, cell += strlen(cell) + 1) {
            replaced = place->stands_in && (*cell || isnan(values[i]));
            if (status == SPL_OK && (replaced || !place->stands_in))
                status = spl_cell_append(text, cell, style->options.csv, error);
        }
        if (i == width || status != SPL_OK)
            break;
        char *out = spl_buffer_reserve(text, SPL_FIELD_ROOM, error);
        if (!out)
            return SPL_NO_MEMORY;
        for (; **numbers != separator && **numbers != '\n'; ++*numbers)
            *out++ = **numbers;
        *out++ = separator;
        ++*numbers;
        if (!replaced)
            spl_buffer_commit(text, out);
    }
    if (status == SPL_OK)
        text->bytes[text->length - 1] = '\n';
    return status;
}
