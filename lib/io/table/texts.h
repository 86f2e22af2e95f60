/* Cells of a table as they were written, for output that repeats them beside its numbers. */
#ifndef SPL_IO_TABLE_TEXTS_H
#define SPL_IO_TABLE_TEXTS_H

#include "io/text/buffer.h"

/* Where a column of text goes among the numbers of a row. */
typedef struct {
    size_t column;  /* in the file, from 0 */
    size_t after;   /* so many numbers come before it */
    bool stands_in; /* it replaces the next number, unless it is empty and that is not NaN */
} spl_text_place;

/* Zeroed, it is empty. */
typedef struct {
    size_t width;           /* the cells in a row */
    spl_text_place *places; /* `width`, in the order of the row */
    spl_buffer names;       /* `width` strings; without a header, column1, column2 and so on */
    spl_buffer cells;       /* `width` strings of UTF-8 for each row */
    size_t *ends;           /* of each row in `cells` */
    size_t rows, capacity;
    size_t dropped; /* rows before these, which still count in the numbering */
} spl_row_texts;

/* Gives empty texts the columns of `from`. */
spl_status spl_row_texts_describe(spl_row_texts *texts, const spl_row_texts *from,
                                  spl_error *error);

/* Ends the row whose cells have just been appended. */
spl_status spl_row_texts_end_row(spl_row_texts *texts, spl_error *error);

/* Appends count >= 1 rows of `from`, from the `first` of those that it still has. */
spl_status spl_row_texts_append(spl_row_texts *texts, const spl_row_texts *from, size_t first,
                                size_t count, spl_error *error);

/* Drops the first `count` rows that are left, if there are any. */
void spl_row_texts_drop(spl_row_texts *texts, size_t count);

/* The first of a row's strings. */
static inline const char *spl_row_texts_at(const spl_row_texts *texts, size_t row)
{
    row -= texts->dropped;
    return texts->cells.bytes + (row > 0 ? texts->ends[row - 1] : 0);
}

void spl_row_texts_free(spl_row_texts *texts);

#endif
