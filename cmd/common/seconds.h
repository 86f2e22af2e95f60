/* Options against an axis that is, or is not, a time. On one that is, a bare number counts seconds.
 * That may be meant, so where it looks like a mistake there is only a warning. */
#ifndef CLI_SECONDS_H
#define CLI_SECONDS_H

#include "common/values.h"
#include "io/json/document.h"
#include "io/table/table.h"

/* One of the `vars` parameters of the data, and `count` of their positions; perhaps none. */
typedef struct {
    size_t index, vars;
    bool time;
    const double *x; /* `stride` apart */
    size_t count, stride;
    bool lenient; /* if it is no time, a date or duration counts as its seconds, with a warning */
} cli_axis;

cli_axis cli_table_axis(const spl_table *table, size_t index);
cli_axis cli_document_axis(const spl_document *document, size_t index);

/* Whether any parameter is a time. One option then serves axes of both kinds, and is lenient. */
bool cli_has_time(const spl_document *document);

/* Fails if option `name` has dates for an axis that is no time, and warns if it has numbers like
 * 1980 or 20240131 for one of dates. The list may be NULL. */
spl_status cli_check_positions(const cli *run, const char *name, const cli_list *list,
                               cli_axis axis, spl_error *error);

/* The same for a list of points, each with a value for every parameter. */
spl_status cli_check_points(const cli *run, const char *name, const cli_list *list, cli_axis axis,
                            spl_error *error);

/* That warning alone, for the axis's column of a table that option `name` gives. */
void cli_warn_of_column(const cli *run, const char *name, const spl_table *table, cli_axis axis);

/* Fails if option `name` has a unit of time for an axis that is none. Its list is empty, or has one
 * value, or one for each axis. */
spl_status cli_check_duration(const cli *run, const char *name, const cli_list *list, cli_axis axis,
                              spl_error *error);

/* The spacing of the data above which such a duration was probably not meant in seconds, as it then
 * fits `times` times between two rows. INFINITY if the duration is beyond doubt. */
double cli_doubtful_spacing(const cli_list *list, cli_axis axis, double times);

/* Those `times` for a --step. */
enum { CLI_ABSURD_STEPS = 1000 };

/* Warns of that duration, for data with this spacing. */
void cli_warn_of_duration(const cli *run, const char *name, const cli_list *list, cli_axis axis,
                          double spacing);

/* Checks a --step over a range of a document's axis in both ways. */
spl_status cli_check_step(const cli *run, const cli_list *steps, const spl_document *document,
                          cli_axis axis, spl_range range, spl_error *error);

/* The least distance between two distinct numbers, or INFINITY; or any that is at most `enough`. */
double cli_least_spacing(const double *x, size_t count, double enough);

#endif
