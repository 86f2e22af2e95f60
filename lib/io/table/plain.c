#include "io/table/plain.h"

#include <math.h>

#include "io/number_inline.h"

static inline const char *skip_padding(char separator, const char *at)
{
    while (*at == ' ' || (*at == '\t' && separator != '\t'))
        at++;
    return at;
}

static inline const char *pass_separator(char separator, const char *at)
{
    if (*at == separator)
        return at + 1;
    const char *next = skip_padding(separator, at);
    if (separator == ' ')
        return next > at ? next : NULL;
    return *next == separator ? next + 1 : NULL;
}

static inline const char *pass_line_end(const spl_plain_rows *rows, const char *at)
{
    for (size_t i = 0; at && i < rows->trailing; i++)
        at = pass_separator(rows->separator, at);
    if (at && *at != '\n') {
        at = skip_padding(rows->separator, at);
        at += *at == '\r';
    }
    return at && *at == '\n' ? at + 1 : NULL;
}

/* Returns the start of the next line, or NULL. The LF that ends the text stops every scan. */
static inline const char *parse_row(const spl_plain_rows *rows, const char *at, const char *end,
                                    size_t row)
{
    for (size_t i = 0;;) {
        const spl_plain_column *column = &rows->columns[i];
        const char *start = skip_padding(rows->separator, at);
        double value;
        at = spl_number_parse_inline(start, end, rows->point, &value);
        if (!at || isinf(value) || value == rows->missing || (column->is_weight && value < 0))
            return NULL;
        column->to[row * column->stride] = value;
        if (i == rows->tailed)
            rows->tails[row] = spl_cell_tail((spl_slice){start, at});
        if (++i == rows->numbers)
            return pass_line_end(rows, at);
        if (!(at = pass_separator(rows->separator, at)))
            return NULL;
    }
}

/* Reads rows up to row `limit`, and tells whether it got there. */
static bool parse_rows(const spl_plain_rows *rows, spl_slice *lines, size_t *count, size_t limit)
{
    const char *at = lines->text, *next;
    size_t row = *count;
    for (; row < limit && at < lines->end && (next = parse_row(rows, at, lines->end, row)); row++)
        at = next;
    lines->text = at;
    *count = row;
    return row == limit;
}

const char *spl_plain_parse(const spl_plain_rows *rows, spl_slice lines, size_t *count)
{
#ifdef __x86_64__
    /* The less the vector loop reads, the longer it rests. */
    const char *start = lines.text;
    bool vectors = rows->avx2 && rows->trailing == 0 && isnan(rows->missing);
    for (size_t rest = 1; vectors && parse_rows(rows, &lines, count, *count + rest);) {
        size_t before = *count;
        if (lines.text - start >= SPL_PLAIN_LOOKBACK)
            lines.text = spl_plain_parse_avx2(rows, lines, count);
        rest = *count > before + 1 ? 1 : 2 * rest;
    }
#endif
    parse_rows(rows, &lines, count, SIZE_MAX);
    return lines.text;
}
