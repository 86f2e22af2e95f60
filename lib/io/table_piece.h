/* Turning a piece of text into rows. Several pieces are parsed at once. */
#ifndef SPL_IO_TABLE_PIECE_H
#define SPL_IO_TABLE_PIECE_H

#include <string.h>

#include "io/table_layout.h"
#include "io/table_store.h"

typedef enum { SPL_ROW_KEPT, SPL_ROW_MISSING, SPL_ROW_BAD } spl_row_fate;

/* With --group, what became of each line with content. */
typedef struct {
    spl_field key;
    spl_slice text;
    size_t line;
    spl_row_fate fate;
} spl_keyed_line;

/* Zeroed, it is empty. Its buffers serve one piece after another. */
typedef struct {
    /* Given. */
    const spl_table_options *options;
    const spl_layout *layout;
    spl_dialect dialect;
    spl_buffer buffer;
    spl_slice lines;
    size_t line, line_count;

    /* Made: the rows before the first bad line, unless there are groups. A counted parameter starts
     * at 0. */
    spl_table run;
    size_t missing_line;             /* of the first row left out */
    size_t stray_line, stray_column; /* of the first text in a column that seemed empty */
    spl_status status;
    spl_error fault;
    spl_keyed_line *keyed;
    size_t keyed_count, keyed_capacity;

    /* One row, by column. */
    spl_field *fields;
    double *cells;
    size_t width;
} spl_piece;

/* Fails only for want of memory: a bad line is left in piece->status and piece->fault. */
spl_status spl_piece_parse(spl_piece *piece, spl_error *error);

/* Says what is wrong with a bad line of a group. */
spl_status spl_piece_explain(spl_piece *piece, const spl_keyed_line *line, spl_error *error);

void spl_piece_free(spl_piece *piece);

/* Appends to the run the rows of plain numbers at the start of `lines`, and returns where they end.
 * The layout must have `numbers`. */
const char *spl_piece_parse_plain(spl_piece *piece, spl_slice lines);

/* The little-endian double at `bytes`. */
static inline double spl_binary_number(const char *bytes)
{
    uint64_t bits;
    memcpy(&bits, bytes, sizeof bits);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    bits = __builtin_bswap64(bits);
#endif
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* Appends the row in piece->cells to the run. */
static inline void spl_piece_keep_row(spl_piece *piece, uint16_t tail)
{
    const spl_layout *layout = piece->layout;
    const size_t *pick = layout->picks;
    spl_table *run = &piece->run;
    size_t row = run->rows++;
    if (layout->counted)
        run->x[row] = (double)(row + run->missing);
    else
        for (size_t i = 0; i < layout->vars; i++)
            run->x[row * layout->vars + i] = piece->cells[*pick++];
    for (size_t i = 0; i < layout->dim; i++)
        run->y[row * layout->dim + i] = piece->cells[*pick++];
    if (layout->weighted)
        run->w[row] = piece->cells[*pick];
    run->origin->tails[row] = layout->counted ? 0 : tail;
}

#endif
