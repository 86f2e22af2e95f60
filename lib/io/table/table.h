/* Reading tables of numbers, by the rules of spline-table(5). */
#ifndef SPL_IO_TABLE_TABLE_H
#define SPL_IO_TABLE_TABLE_H

#include "io/table/texts.h"
#include "io/text/input.h"
#include "splineutils.h"

/* What the columns mean to the command. */
typedef enum {
    SPL_TABLE_DATA,   /* `vars` parameters, then values; one column alone is values at 0, 1, ... */
    SPL_TABLE_POINTS, /* coordinates alone, all in y */
    SPL_TABLE_MATRIX, /* all in y too, but a missing value is kept as NaN, with no warning */
    SPL_TABLE_POSITIONS /* the first `vars` columns, in x; a missing one is kept as NaN */
} spl_table_kind;

typedef enum { SPL_DECIMAL_RECOGNISE, SPL_DECIMAL_POINT, SPL_DECIMAL_COMMA } spl_decimal;

/* Zero and NULL ask for the defaults. The members from `columns` on are the commands' options. */
typedef struct {
    spl_table_kind kind;
    size_t vars;
    bool share; /* the input is a part of the data, and may have no rows; `dim` may then be 0 */
    bool row_by_row;   /* no fast path, so that tests can compare */
    bool cannot_group; /* the caller takes no groups, so no message advises them */
    bool cannot_split; /* nor blocks */
    bool heights;      /* a matrix is a grid of heights, which may have labels and a NODATA_value */
    bool keeps_missing; /* whatever the kind, a missing number is kept as NaN, with no warning */
    bool keeps_texts;   /* the table's `texts` get whole rows */
    bool carries;     /* they get the columns that are not numbers to work on: text and weights, */
    bool carries_key; /* and then that of --group too */
    bool expects_holes;      /* with `each`: no warning; and text and numbers may share a column */
    const char *hole_advice; /* NULL, or what to say when a row is left out that has some values */
    void (*warn)(void *context, size_t line, const char *message);
    void *warn_context;

    const char *columns;
    const char *weights;
    const char *group;
    bool blocks;
    bool each; /* a missing value is kept as NaN, and costs no other its row; see each.h */
    char delimiter;
    spl_decimal decimal;
    size_t skip;
    const char *date_format;
    bool rollover; /* a time of day that falls is on the next day */
    const char *missing;
    size_t binary_columns;
} spl_table_options;

/* Whether the table has parameters, which alone may be dates. */
static inline bool spl_table_has_parameters(const spl_table_options *options)
{
    return options->kind == SPL_TABLE_DATA || options->kind == SPL_TABLE_POSITIONS;
}

/* One data set, or a run of its rows. The numbers are finite, but for the NaNs named above. */
typedef struct {
    size_t rows;
    size_t vars; /* 0 for points and matrices */
    size_t dim;  /* 0 for positions */
    double *x;   /* rows * vars */
    double *y;   /* rows * dim */
    double *w;   /* NULL, or a weight >= 0 for each row */
    bool time[SPL_MAX_VARS];
    char **names;        /* NULL, or vars + dim column names in UTF-8 */
    char *label;         /* NULL, or the group's key */
    size_t missing;      /* the rows left out for a missing value */
    size_t *columns;     /* with `each`: the number in the file, from 1, of each value column */
    size_t column;       /* that number if this data set is one of them, and else 0 */
    spl_row_texts texts; /* if the options ask; a streamed run has the rows, its head the rest */
    struct spl_table_origin *origin;
} spl_table;

void spl_table_free(spl_table *table);

/* The line, from 1, that a row, from 0, was read from. */
size_t spl_table_line(const spl_table *table, size_t row);

/* Whether two rows with equal first parameters may owe that to digits which a double cannot hold.
 * Streamed rows do not tell. */
bool spl_table_lost_digits(const spl_table *table, size_t row, size_t other_row);

/* What spl_table_open checks first: the faults in the options that no input can mend. */
spl_status spl_table_check_options(const spl_table_options *options, spl_error *error);

/* Text for a message, on one line: pass its `text` to "%s". */
typedef struct {
    char text[128];
} spl_shown_field;

typedef struct spl_table_reader spl_table_reader;

/* The input and the options must outlive the reader. */
spl_status spl_table_open(spl_input *input, const spl_table_options *options,
                          spl_table_reader **reader, spl_error *error);
void spl_table_close(spl_table_reader *reader);

/* Whether a data set is left to read. Input without rows has one, which fails to be read (unless it
 * is of positions). After a data set has failed, the others can still be read. */
bool spl_table_more(spl_table_reader *reader);

/* Reads the next data set whole. */
spl_status spl_table_read(spl_table_reader *reader, spl_table *table, spl_error *error);

/* Takes the first item off a comma list, the value of `option`, leaving NULL after the last. Finds
 * that column of the data set last begun among its parameters and values, from 0. */
spl_status spl_table_find(const spl_table_reader *reader, const char **list, const char *option,
                          size_t *index, spl_error *error);

/* A value column of that data set for a message: its number in the file, and its name. */
spl_shown_field spl_table_show_value(const spl_table_reader *reader, size_t value);

/* Where the runs of a streamed data set go. An error that names a row of the run is given its
 * line. */
typedef struct {
    /* Once, before any rows; `head` has none, but the rest of it is filled in. May be NULL. */
    spl_status (*begin)(void *context, const spl_table *head, spl_error *error);
    /* On several runs at once, as `work` of an spl_pipeline. May be NULL. */
    spl_status (*work)(void *context, size_t worker, const spl_table *run, spl_error *error);
    /* On the same runs, one at a time and in their order. May be NULL. */
    spl_status (*finish)(void *context, size_t worker, const spl_table *run, spl_error *error);
    /* If set, finished rows are handed on as soon as the input would make us wait. If not, the runs
     * depend on the bytes of the input alone. */
    bool live;
    /* Before such a wait. May be NULL. */
    spl_status (*pause)(void *context, spl_error *error);
} spl_table_sink;

/* Streams the next data set, in memory that does not grow with the rows (but for groups). `head`
 * is left as spl_table_read would leave it, without the rows. */
spl_status spl_table_stream(spl_table_reader *reader, const spl_table_sink *sink, void *context,
                            spl_table *head, spl_error *error);

#endif
