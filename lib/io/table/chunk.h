/* Parsing a chunk of text into rows. Several chunks are parsed at once, each on one thread. */
#ifndef SPL_IO_TABLE_CHUNK_H
#define SPL_IO_TABLE_CHUNK_H

#include "io/table/hints.h"
#include "io/table/store.h"

typedef enum { SPL_ROW_KEPT, SPL_ROW_MISSING, SPL_ROW_BAD } spl_row_fate;

/* With --group, what became of a line with content, or of successive kept rows with one key. */
typedef struct {
    spl_field key;
    spl_slice text; /* unless it is kept */
    size_t line;
    spl_row_fate fate;
    size_t more; /* rows after the first */
} spl_keyed_line;

/* The time of day in a row that is left out for a missing value. It may still show midnight. */
typedef struct {
    size_t line;
    double time;
} spl_dropped_time;

/* Zeroed, it is empty. Its buffers serve one chunk after another. */
typedef struct {
    /* Input. */
    const spl_table_options *options;
    const spl_table_layout *layout;
    spl_dialect dialect;
    spl_buffer buffer;
    spl_slice lines;
    size_t line, line_count;
    spl_simd simd;
    bool wants_hashes;

    /* Output: the rows before the first bad line, unless there are groups. A counted parameter
     * starts at 0. */
    spl_table run;
    size_t missing_line;     /* of the first row left out */
    bool loses_values;       /* one of those left out has its parameters and some values */
    size_t holes, hole_line; /* with `each`: the missing values, and the first one's line */
    size_t hint_lines[SPL_LINE_HINTS]; /* the first line that calls for each, or 0 */
    size_t stray_column;
    spl_dropped_time *dropped; /* if the layout has a clock: one for each row left out */
    size_t dropped_capacity;
    spl_status status;
    spl_error fault;
    const char *bad_line; /* its start */
    spl_keyed_line *keyed;
    size_t keyed_count, keyed_capacity;

    /* One row, by column. */
    spl_field *fields;
    double *cells;
    size_t width;

    spl_token *tokens;
    size_t token_capacity;
} spl_chunk;

/* Fails only for want of memory: a bad line is left in chunk->status and chunk->fault. */
spl_status spl_chunk_parse(spl_chunk *chunk, spl_error *error);

/* Says what is wrong with a bad line of a group. */
spl_status spl_chunk_explain(spl_chunk *chunk, const spl_keyed_line *line, spl_error *error);

void spl_chunk_free(spl_chunk *chunk);

/* The general path: reads a line with content, or a binary row. It fails as spl_chunk_parse does.
 */
spl_status spl_chunk_add_row(spl_chunk *chunk, spl_slice text, size_t line, spl_error *error);

static inline void spl_chunk_note_hint(spl_chunk *chunk, spl_hint hint, size_t line)
{
    if (hint < SPL_LINE_HINTS && chunk->hint_lines[hint] == 0)
        chunk->hint_lines[hint] = line;
}

/* Adds `count` keyed lines, for the caller to fill in. */
spl_keyed_line *spl_chunk_more_keyed(spl_chunk *chunk, size_t count, spl_error *error);

/* Consecutive rows that match the layout's template. */
typedef struct {
    const spl_token *tokens;
    size_t rows, line;
    size_t place;   /* in the run, of the first */
    bool *declined; /* for each row */
} spl_batch;

static inline size_t spl_batch_line(const spl_chunk *chunk, const spl_batch *batch, size_t row)
{
    return batch->line + row * chunk->layout->row_template.height;
}

/* The fast path: reads each row into its place in the run, or marks it as declined. The caller
 * updates the run's count of rows. */
void spl_batch_read(const spl_chunk *chunk, const spl_batch *batch);

/* Adds the texts of its rows `first` to `end` - 1. */
spl_status spl_batch_keep_texts(spl_chunk *chunk, const spl_batch *batch, size_t first, size_t end,
                                spl_error *error);

/* Adds the keyed lines of its rows `first` to `end` - 1. */
spl_status spl_batch_note_keys(spl_chunk *chunk, const spl_batch *batch, size_t first, size_t end,
                               spl_error *error);

/* The little-endian double at `bytes`. */
static inline double spl_binary_number(const char *bytes)
{
    return spl_double_of(spl_load_word(bytes));
}

#endif
