/* The parts of surface-fit. */
#ifndef SURFACE_JOB_H
#define SURFACE_JOB_H

#include "common/ends.h"
#include "common/inputs.h"
#include "common/outputs.h"
#include "common/smoothing.h"
#include "common/space.h"
#include "common/summaries.h"

/* Each --ends is one of interpolation, or "pinned". */
typedef struct {
    cli_ends conditions;
    bool pinned[SPL_MAX_VARS];
} surface_ends;

typedef struct {
    size_t vars;
    bool matrix, from_asc, residuals, partial, merge;
    spl_share_writer writer;
    cli_counts methods;
    double tension;
    cli_smoothing smoothing;
    cli_list aspect;
    surface_ends ends;
    cli_space space;
    spl_table_options table;
    spl_rows rows;

    /* What those come to. */
    spl_surface_options fit; /* resolved */
    bool needs_grid, streams;
} surface_settings;

/* The work on one data set. */
typedef struct {
    cli *run;
    surface_settings *settings;
    const spl_table *table; /* for its names, times, label and lines */
    spl_scatter points;     /* those in the range, if they are held */
    size_t *origins;        /* NULL, or the table's row for each point */
    size_t hole_line;       /* of the first value that a matrix lacks */
    bool holes_reported;
} surface_job;

/* settle.c: refuses bad usage, and fills in what the options come to. */
void surface_settle(cli *run, surface_settings *settings);

/* inputs.c: one for each kind of input. */
cli_table_handler surface_fit_table, surface_fit_matrix;
cli_reader_handler surface_fit_stream;
cli_merged_handler surface_fit_merged;

/* Also there: fits a grid of heights, in which a NaN is a hole. `values` are the grid's, and are
 * spoilt; `table` is the job's, and has no rows. */
spl_status surface_fit_lines(surface_job *job, const spl_grid *grid, double *values,
                             spl_table *table, spl_error *error);

/* raster.c: --from-asc. */
cli_input_handler surface_fit_raster;

/* conclude.c: writes and frees a fit that has this status, or explains its failure. */
spl_status surface_conclude(const surface_job *job, spl_fit *fit, spl_status status,
                            spl_error *error);

/* Also there: what becomes of holes, as the end of a warning. */
const char *surface_hole_outcome(const surface_settings *settings);

#endif
