/* Writing tables. */
#ifndef SPL_IO_TABLE_ROWS_H
#define SPL_IO_TABLE_ROWS_H

#include "io/table/texts.h"

/* The commands' options. */
typedef struct {
    size_t digits; /* 0: the shortest that reads back exactly */
    bool header;
    bool csv;
    bool label;
    bool binary;
} spl_rows_options;

typedef enum {
    SPL_COLUMN_NUMBER,
    SPL_COLUMN_POSITION, /* a number that, with the row's others and its times, says where it is */
    SPL_COLUMN_TIME,
    SPL_COLUMN_INDEX, /* a whole number, which `digits` does not round */
    SPL_COLUMN_WORD   /* the number selects one of the layout's words */
} spl_column_kind;

typedef struct {
    const char *name;
    spl_column_kind kind;
} spl_column;

typedef struct {
    size_t width;
    const spl_column *columns;
    const char *const *words; /* plain ones, shorter than SPL_NUMBER_ROOM */
    const char *label;        /* if NULL, the data set's number serves */
    size_t scan;              /* the rows in each scan of a grid, or 0 */
    bool intervals;           /* the first two columns are the ends of an interval */
    /* NULL, or cells that stand among the columns, row by row. Then there are no scans. */
    const spl_row_texts *texts;
} spl_rows_layout;

/* All the output of one command. Zero it, and set the members before `state`. */
typedef struct {
    FILE *stream;
    spl_rows_options options;
    /* Called once, if `digits` makes distinct positions of a data set equal. May be NULL. */
    void (*on_collision)(void *context, size_t digits);
    void *context;
    struct spl_rows_state *state;
} spl_rows;

/* Starts a data set; its separator and header go out with its first row. The layout must last until
 * the data set's last row is written. */
spl_status spl_rows_begin(spl_rows *rows, const spl_rows_layout *layout, spl_error *error);

/* Writes `count` rows of the layout's width. Even none bring out the first header. */
spl_status spl_rows_write(spl_rows *rows, const double *values, size_t count, spl_error *error);

/* Computes the rows first to first + count - 1. It is called on several threads at once. */
typedef spl_status spl_rows_source(const void *context, size_t first, size_t count, double *values,
                                   spl_error *error);

/* Computes, formats and writes `total` rows, in blocks on all cores. */
spl_status spl_rows_generate(spl_rows *rows, size_t total, spl_rows_source *source,
                             const void *context, spl_error *error);

/* For the stages of a caller's own pipeline: the first formats rows, without scans, into the
 * worker's buffer, after what is there; the second writes and empties that buffer. */
spl_status spl_rows_format(spl_rows *rows, size_t worker, const double *values, size_t count,
                           spl_error *error);
spl_status spl_rows_emit(spl_rows *rows, size_t worker, spl_error *error);

/* spl_rows_format for a layout with texts: each row goes with one of `texts`, from row `first` on.
 */
spl_status spl_rows_format_after(spl_rows *rows, size_t worker, const spl_row_texts *texts,
                                 size_t first, const double *values, size_t count,
                                 spl_error *error);

/* For data sets that are written out of turn. A fork goes on as `rows` would after `skipped` more
 * data sets like its last. It is zeroed or an earlier fork, and the caller then gives it a stream.
 * As that is in memory, a fork refuses a large data set. */
spl_status spl_rows_fork(const spl_rows *rows, size_t skipped, spl_rows *fork, spl_error *error);

/* Whether `rows` would now write what the fork of `origin` did. If so, they go on from its end.
 * A wrong `skipped` matters only where the number of a data set did. */
bool spl_rows_join(spl_rows *rows, const spl_rows *origin, spl_rows *fork);

void spl_rows_free(spl_rows *rows);

#endif
