/* The bytes of a data set's header and rows: with tabs, as CSV or in binary. */
#ifndef SPL_IO_TABLE_ROW_STYLE_H
#define SPL_IO_TABLE_ROW_STYLE_H

#include "io/number/number.h"
#include "io/table/rows.h"

enum { SPL_FIELD_ROOM = SPL_NUMBER_ROOM + 1 };

/* Zero it, and set `simd`. It serves one data set after another; the holder frees the label. */
typedef struct {
    spl_simd simd;
    spl_rows_options options;
    spl_rows_layout layout;
    size_t first_plain; /* the columns from this one on hold plain numbers */
    spl_buffer label;   /* what starts each row */
} spl_row_style;

/* Turns to data set number `set`, and replaces `header` by its header, which may be empty. */
spl_status spl_row_style_set(spl_row_style *style, spl_rows_options options,
                             const spl_rows_layout *layout, size_t set, spl_buffer *header,
                             spl_error *error);

/* Appends `count` rows. If the layout has texts, they lack those and the label. */
spl_status spl_row_style_numbers(const spl_row_style *style, const double *values, size_t count,
                                 spl_buffer *text, spl_error *error);

/* Appends such a row, at *numbers, with its label and its cells of text, and moves past it. */
spl_status spl_row_style_weave(const spl_row_style *style, const char *cell, const double *values,
                               const char **numbers, spl_buffer *text, spl_error *error);

#endif
