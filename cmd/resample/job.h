/* spline-resample: its settings, and the work on one data set. */
#ifndef RESAMPLE_JOB_H
#define RESAMPLE_JOB_H

#include "common/inputs.h"
#include "common/outputs.h"
#include "common/values.h"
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
} resample_settings;

typedef struct {
    cli *run;
    const resample_settings *settings;
    size_t dim;
    bool time, log_x;
    spl_series_column *columns;
    spl_shown_field *names; /* of the columns, for messages */
    spl_resampler *resampler;
    cli_layout layout;

    size_t done;       /* the positions that have been answered */
    spl_table waiting; /* in filling, the rows that have not */
    double *results;   /* for a list that is out of order, until all are there */
} resample_job;

/* Each writes the table of one data set: as its rows come, or from all of them. The context is a
 * resample_settings. */
cli_reader_handler resample_stream;
cli_table_handler resample_table;

/* Reads the list, if there is one. Returns false after reporting a failure. */
bool resample_list_load(cli *run, resample_settings *settings);
void resample_list_free(resample_list *list);

/* Writes the rows whose results have become final, and lets go of what only they needed. */
spl_status resample_write(resample_job *job, spl_error *error);

#endif
