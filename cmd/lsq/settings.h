/* The options of spline-lsq. */
#ifndef LSQ_SETTINGS_H
#define LSQ_SETTINGS_H

#include "common/inputs.h"
#include "common/outputs.h"
#include "common/smoothing.h"
#include "common/space.h"
#include "common/summaries.h"
#include "splineutils.h"

typedef enum { LSQ_PERIODIC, LSQ_PINNED, LSQ_FREE } lsq_ends;

typedef struct {
    spl_fit_options fit;
    spl_track_options track;
    lsq_ends ends;
    cli_smoothing smoothing;
    cli_list shapes, period;
    bool adaptive, residuals, partial, merge;
    spl_share_writer writer;
    cli_space space;
    spl_table_options table;
    spl_rows rows;
} lsq_settings;

extern const cli_option lsq_options[];

/* Refuses bad usage, after cli_start, and completes `fit`. */
void lsq_settle(cli *run, lsq_settings *settings);

/* Fails as spl_fit_check does, and names the option at fault. */
spl_status lsq_check(const spl_fit_options *options, spl_error *error);

#endif
