/* What the parts of spline-quasi share. */
#ifndef QUASI_SETTINGS_H
#define QUASI_SETTINGS_H

#include "common/inputs.h"
#include "common/outputs.h"
#include "common/space.h"
#include "splineutils.h"

/* In the order of spl_quasi_method, and then the one for measured data. */
#define QUASI_METHOD_WORDS "points|schoenberg|three-point|five-point|taylor|l2|local"

enum { QUASI_LOCAL = SPL_QUASI_L2 + 1 };

typedef struct {
    cli_counts method;
    size_t every;
    bool sites, follow;
    cli_space space;
    spl_table_options table;
    spl_rows rows;
} quasi_settings;

/* Refuses, after cli_start, what is wrong whatever the input, and fills in implied degrees. */
void quasi_check(cli *run, quasi_settings *settings);

/* Fails unless the options suit an input with so many parameters. */
spl_status quasi_check_axes(const quasi_settings *settings, size_t vars, spl_error *error);

/* -m local, on one data set. The context is a quasi_settings. */
cli_reader_handler quasi_stream;

#endif
