/* The quick ways through rows that hold plain numbers and nothing else. They decline any line that
 * they are not sure of, and leave all messages to the general way. */
#ifndef SPL_IO_TABLE_PLAIN_H
#define SPL_IO_TABLE_PLAIN_H

#include "io/table/fields.h"

/* Where the numbers of a column go: that of row i to to[i * stride]. */
typedef struct {
    double *to;
    size_t stride;
    bool is_weight;
} spl_plain_column;

/* Rows of `numbers` numbers and then `trailing` separators. */
typedef struct {
    char separator, point;
    size_t numbers, trailing;
    const spl_plain_column *columns;
    size_t tailed; /* the column whose spl_cell_tail goes to `tails` */
    uint16_t *tails;
    double missing;
    bool avx2;
} spl_plain_rows;

/* Reads the rows at the start of `lines` as rows *count and on, counts them, and returns where they
 * end. It may scribble on the row after them. */
const char *spl_plain_parse(const spl_plain_rows *rows, spl_slice lines, size_t *count);

/* Its inner loop, for rows with no padding, no trailing separator and no number for `missing`. It
 * may stop early, and looks up to SPL_PLAIN_LOOKBACK bytes before the lines. */
enum { SPL_PLAIN_LOOKBACK = 33 };
const char *spl_plain_parse_avx2(const spl_plain_rows *rows, spl_slice lines, size_t *count);

#endif
