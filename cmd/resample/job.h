/* spline-resample: its settings, and the work on one data set. */
#ifndef RESAMPLE_JOB_H
#define RESAMPLE_JOB_H

#include <stdatomic.h>

#include "common/inputs.h"
#include "common/outputs.h"
#include "common/seconds.h"
#include "splineutils.h"

/* The positions of --at or --at-file, which serve every data set. */
typedef struct {
    size_t count;
    const double *x;
    bool timed;
    size_t *order;  /* NULL if they never fall; else the rising order, with missing ones first */
    double *sorted; /* in that case, the positions in that order */
    spl_table table;
} resample_list;

typedef struct {
    cli_list step, at, max_gap;
    cli_lists range;
    size_t samples;
    const char *at_file, *log, *angle;
    bool append;
    int method;
    spl_resample_options options;
    spl_table_options table;
    spl_rows rows;

    bool fills; /* no positions are given, so they are those of the rows */
    resample_list list;

    /* What the data sets have shown of --max-gap. Some had: */
    atomic_bool close_rows; /* two rows within it */
    atomic_bool far_rows;   /* only rows further apart */
    atomic_bool dated_rows; /* the same, and dates, while the option has no unit */
} resample_settings;

typedef struct {
    cli *run;
    resample_settings *settings;
    size_t dim;
    bool time, log_x;
    spl_series_column *columns;
    spl_shown_field *names; /* of the columns, for messages */
    spl_resampler *resampler;
    cli_layout layout;

    size_t rows;            /* so far, */
    double last_x, spacing; /* and their least spacing, as far as the options need it */

    size_t unwritten;  /* the numbers that have come since the last results went out */
    size_t done;       /* the positions that have been answered */
    spl_table waiting; /* in filling, the rows that have not */
    double *results;   /* for a list that is out of order, until all are there */
} resample_job;

/* Each writes the table of one data set: as its rows come, or from all of them. The context is a
 * resample_settings. */
cli_reader_handler resample_stream;
cli_table_handler resample_table;

/* Each fails or warns if the options do not suit the times of a data set: by its head, and by a run
 * of its rows. */
spl_status resample_check_head(const resample_job *job, const spl_table *head, spl_error *error);
spl_status resample_check_rows(resample_job *job, const spl_table *run, spl_error *error);

/* The first follows each data set. The second warns if --max-gap could bridge nothing in any. */
void resample_note_spacing(const resample_job *job);
void resample_warn_of_max_gap(const cli *run, const resample_settings *settings);

/* Reads the list, if there is one. Returns false after reporting a failure. */
bool resample_list_load(cli *run, resample_settings *settings);
void resample_list_free(resample_list *list);

/* Writes the rows whose results have become final, and lets go of what only they needed. */
spl_status resample_write(resample_job *job, spl_error *error);

#endif
