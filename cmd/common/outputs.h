/* Writing documents and tables to standard output. */
#ifndef CLI_OUTPUTS_H
#define CLI_OUTPUTS_H

#include "common/cli.h"
#include "common/times.h"
#include "io/json/document.h"
#include "io/table/rows.h"
#include "io/table/table.h"

/* What the results of a data set are called. One column of a table gives its name to the label, and
 * is itself called "value", so that the results of all columns fit under one header. */
typedef struct {
    char *label;  /* or NULL; the holder frees it */
    char **names; /* or NULL; the table's, or `of_column` */
    char *of_column[2];
} cli_heading;

spl_status cli_heading_of(const cli *run, const spl_table *table, cli_heading *heading,
                          spl_error *error);

/* Writes a spline that was made from a table, with the table's label, times and, if they match the
 * spline's columns, names. `fit` may be NULL. */
spl_status cli_write_spline(const cli *run, const spl_spline *spline, const spl_table *table,
                            const spl_report *fit, spl_error *error);

/* The options for writing tables. Their settings are an spl_rows. */
extern const cli_option cli_rows_options[];

/* Checks those options, after cli_start, and aims the rows at standard output. */
void cli_rows_start(cli *run, spl_rows *rows);

/* spl_rows_begin for such rows. It warns if CSV would not tell labelled data sets apart. */
spl_status cli_rows_begin(spl_rows *rows, const spl_rows_layout *layout, spl_error *error);

/* Says that --digits has made distinct positions equal. Such rows do that by themselves. */
void cli_warn_of_digits(const cli *run, size_t digits);

/* The layout of a table, built column by column. Zero it first. A lack of memory is reported by
 * cli_layout_begin. */
typedef struct {
    spl_rows_layout layout;
    spl_column *columns;
    size_t capacity;
    bool failed;
    bool keyed; /* the rows show their data set's label among their texts */
} cli_layout;

void cli_layout_add(cli_layout *layout, spl_column_kind kind, const char *format, ...)
    SPL_PRINTF(3, 4);

/* Each adds columns under the document's names, or the usual letters if it has none. */
void cli_layout_add_parameters(cli_layout *layout, const spl_document *document);
void cli_layout_add_values(cli_layout *layout, const spl_document *document, const char *prefix);

/* Starts a data set in this layout. `label` may be NULL. */
spl_status cli_layout_begin(cli_layout *layout, const char *label, spl_rows *rows,
                            spl_error *error);

void cli_layout_free(cli_layout *layout);

/* The name of a document's column, parameters first. It may be written into `spare`. */
const char *cli_column_name(const spl_document *document, size_t column, spl_shown *spare);

/* Fails, with advice, unless the document's spline has standard errors. */
spl_status cli_check_covariance(const spl_document *document, spl_error *error);

#endif
