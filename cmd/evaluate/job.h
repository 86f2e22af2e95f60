/* bspline-eval: its settings, and the evaluation of one document. */
#ifndef EVALUATE_JOB_H
#define EVALUATE_JOB_H

#include <stdatomic.h>

#include "common/inputs.h"
#include "common/outputs.h"
#include "common/seconds.h"
#include "splineutils.h"

/* What --print offers, in this order, and then the two that have options of their own. */
#define EVAL_WORDS                                                                             \
    "tangent|normal|curvature|torsion|gaussian|mean|gradient|slope|value|length|stderr|speed|" \
    "frame"
enum eval_field {
    EVAL_VALUE = SPL_SLOPE + 1,
    EVAL_LENGTH,
    EVAL_STDERR,
    EVAL_SPEED,
    EVAL_FRAME,
    EVAL_BASIS,
    EVAL_BLOSSOM
};
enum { EVAL_FIELDS = EVAL_BLOSSOM + 1 };

struct eval_settings {
    cli_counts samples, derivative;
    cli_list step, at, print, blossom;
    cli_lists range;
    const char *at_file;
    double flatten;
    bool align, by_length, sparse, values_only;
    spl_eval_options options;
    spl_table_options table;
    spl_rows rows;
};

/* Turns positions into rows, on any number of threads. */
struct eval_job {
    const cli *run;
    const struct eval_settings *settings;
    const spl_document *document;
    spl_eval_options options;
    spl_arclength *arclength;
    spl_evaluator *evaluator, *velocities;
    spl_transport *transport;
    spl_frame *frames[EVAL_VALUE];
    size_t widths[EVAL_FIELDS];
    cli_layout columns;
    atomic_bool irregular;
};

/* The first step makes `arclength`, from which positions can be chosen; the second prepares
 * for about `expected` of them, and lays out the columns. */
spl_status eval_job_open(struct eval_job *job, const cli *run, const struct eval_settings *settings,
                         const spl_document *document, spl_error *error);
spl_status eval_job_prepare(struct eval_job *job, size_t expected, spl_error *error);
void eval_job_free(struct eval_job *job);

/* Where positions may lie on an axis, and what they are. */
spl_range eval_domain(const struct eval_job *job, size_t axis);
cli_axis eval_axis(const struct eval_job *job, size_t axis);

/* Fails, naming the row, at the first position that is outside the domain and may not be. */
spl_status eval_check_positions(const struct eval_job *job, const double *positions, size_t count,
                                spl_error *error);

/* Writes a row for each of the positions, which have passed that check. */
spl_status eval_rows(struct eval_job *job, const double *positions, size_t count, double *rows,
                     spl_error *error);

/* Each writes a data set for an open job: on the grid, at given positions, or streaming those of
 * --at-file, whose faults it reports itself. */
spl_status eval_write_grid(struct eval_job *job, spl_rows *rows, spl_error *error);
spl_status eval_write_list(struct eval_job *job, const double *positions, size_t count,
                           spl_rows *rows, spl_error *error);
spl_status eval_write_file(cli *run, struct eval_job *job, spl_rows *rows, spl_error *error);

/* Fails if a table has dates where the job's parameter is no time, and warns of the reverse. */
spl_status eval_check_dates(const struct eval_job *job, const spl_table *table, spl_error *error);

/* With --append, makes the job's columns follow the cells of this table. */
void eval_put_after(struct eval_job *job, const spl_table *table);

#endif
