/* The quick way through rows that hold plain numbers and nothing else. It declines any line that it
 * is not sure of, and leaves all messages to the general way. */
#include <math.h>

#include "io/number_inline.h"
#include "io/table_piece.h"

typedef struct {
    char separator, point;
    char padding; /* a blank that is allowed beside a space */
    size_t numbers, trailing;
    size_t first; /* the column of the first parameter */
    double missing;
} row_shape;

static inline const char *skip_padding(const row_shape *shape, const char *at)
{
    while (*at == ' ' || *at == shape->padding)
        at++;
    return at;
}

static inline const char *pass_separator(const row_shape *shape, const char *at)
{
    if (*at == shape->separator)
        return at + 1;
    const char *next = skip_padding(shape, at);
    if (shape->separator == ' ')
        return next > at ? next : NULL;
    return *next == shape->separator ? next + 1 : NULL;
}

static inline const char *pass_line_end(const row_shape *shape, const char *at)
{
    for (size_t i = 0; at && i < shape->trailing; i++)
        at = pass_separator(shape, at);
    if (at && *at != '\n') {
        at = skip_padding(shape, at);
        at += *at == '\r';
    }
    return at && *at == '\n' ? at + 1 : NULL;
}

/* Returns the start of the next line, or NULL. The LF that ends the text stops every scan. */
static inline const char *parse_row(const row_shape *shape, const char *at, const char *end,
                                    double *cells, spl_slice *first)
{
    for (size_t i = 0;;) {
        const char *start = skip_padding(shape, at);
        at = spl_number_parse_inline(start, end, shape->point, &cells[i]);
        if (!at || isinf(cells[i]) || cells[i] == shape->missing)
            return NULL;
        if (i == shape->first)
            *first = (spl_slice){start, at};
        if (++i == shape->numbers)
            return pass_line_end(shape, at);
        if (!(at = pass_separator(shape, at)))
            return NULL;
    }
}

const char *spl_piece_parse_plain(spl_piece *piece, spl_slice lines)
{
    const spl_layout *layout = piece->layout;
    const spl_dialect *dialect = &piece->dialect;
    const row_shape shape = {
        .separator = dialect->separator,
        .point = dialect->decimal == SPL_DECIMAL_COMMA && dialect->separator != ',' ? ',' : '.',
        .padding = dialect->separator == '\t' ? ' ' : '\t',
        .numbers = layout->numbers,
        .trailing = layout->width - layout->numbers,
        .first = layout->picks[0],
        .missing = dialect->missing_number,
    };
    if (dialect->decimal == SPL_DECIMAL_COMMA && shape.point != ',')
        return lines.text;
    const double *weight = &piece->cells[layout->picks[layout->pick_count - 1]];
    const char *at = lines.text;
    while (at < lines.end) {
        spl_slice first = {at, at};
        const char *next = parse_row(&shape, at, lines.end, piece->cells, &first);
        if (!next || (layout->weighted && *weight < 0))
            break;
        spl_piece_keep_row(piece, spl_slice_length(first) > 15 ? spl_cell_tail(first) : 0);
        at = next;
    }
    return at;
}
