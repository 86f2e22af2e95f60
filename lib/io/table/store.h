/* The rows of a table as they grow, and where each came from. */
#ifndef SPL_IO_TABLE_STORE_H
#define SPL_IO_TABLE_STORE_H

#include <stdint.h>

#include "io/table/table.h"

/* From `row` on, the rows come from every `step`-th line. A lone row may have the step 0. */
typedef struct {
    size_t row, line, step;
} spl_line_span;

typedef struct spl_table_origin {
    size_t capacity; /* in rows */
    spl_line_span *spans;
    size_t span_count, span_capacity;
    uint16_t *digit_hashes; /* of each row's first parameter; NULL if all are 0 */
} spl_table_origin;

/* Makes room for `rows` in all, in a table whose vars and dim are set. */
spl_status spl_store_reserve(spl_table *table, size_t rows, bool weights, bool hashes,
                             spl_error *error);

/* Notes where the rows come from that follow all those noted. */
spl_status spl_store_note_lines(spl_table *table, spl_line_span span, spl_error *error);

/* Moves `count` rows of a table from row `from` to row `to`. */
void spl_store_move(spl_table *table, size_t to, size_t from, size_t count);

/* Appends the rows of another table; or `count` of them, from row `first` on. */
spl_status spl_store_append(spl_table *table, const spl_table *from, spl_error *error);
spl_status spl_store_append_some(spl_table *table, const spl_table *from, size_t first,
                                 size_t count, spl_error *error);

/* Drops the first `count` rows. */
void spl_store_drop(spl_table *table, size_t count);

#endif
