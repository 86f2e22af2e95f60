/* surface-fit: a spline of several parameters, through or near given points. */
#include <string.h>

#include "surface/job.h"

static void parse_ends(cli *run, const cli_option *option, const char *text, void *target)
{
    surface_ends *ends = target;
    bool pinned = strcmp(text, "pinned") == 0;
    cli_parse_ends(run, option, pinned ? "not-a-knot" : text, &ends->conditions);
    ends->pinned[ends->conditions.count - 1] = pinned;
}

#define AT(member) offsetof(surface_settings, member)

static const cli_option options[] = {
    {"vars", 0, "K", cli_positive, AT(vars), "the number of parameters (default 2)"},
    {"matrix", 0, NULL, cli_flag, AT(matrix), "read a matrix of heights"},
    {"from-asc", 0, NULL, cli_flag, AT(from_asc),
     "read an ESRI ASCII grid, in its own coordinates"},
    {"method", 'm', "lsq|" SPL_VALUE_METHOD_WORDS, cli_words, AT(methods),
     "the method along each axis of a grid"},
    {"tension", 0, "T", cli_number, AT(tension), "the tension of cardinal (default 0)"},
    {"ends", 0, "KIND[,KIND]", parse_ends, AT(ends), "end conditions, once for each axis"},
    {"smooth", 0, "LAMBDA", cli_parse_smoothing, AT(smoothing),
     "the weight of bending; or auto, gcv or reml"},
    {"aspect", 0, "LIST", cli_durations, AT(aspect), "the unit of each parameter, for smoothing"},
    {"residuals", 0, NULL, cli_flag, AT(residuals), "write the rows with their fit and residual"},
    {"partial", 0, NULL, cli_flag, AT(partial), "write a summary of the rows instead"},
    {"share", 0, "I/N", cli_parse_share, AT(writer),
     "mark it as the I-th of N, for --merge to check"},
    {"merge", 0, NULL, cli_flag, AT(merge), "read summaries, and fit all their rows"},
    {0},
};

int main(int argc, char **argv)
{
    surface_settings settings = {.vars = 2};
    cli run = {
        .name = "surface-fit",
        .summary = "Write a spline surface or volume for a grid, a matrix or scattered points.",
        .example = "surface-fit --matrix heights.txt | bspline-eval -n 500,300",
        .groups = {{options, &settings, NULL},
                   {cli_space_options, &settings.space, NULL},
                   {cli_table_options, &settings.table, NULL},
                   {cli_rows_options, &settings.rows, NULL}},
    };
    cli_start(&run, argc, argv);
    surface_settle(&run, &settings);

    if (settings.merge)
        cli_merge_summaries(&run, settings.partial ? &settings.writer : NULL, surface_fit_merged,
                            &settings);
    else if (settings.from_asc)
        cli_each_input(&run, surface_fit_raster, &settings);
    else if (settings.streams)
        cli_each_reader(&run, &settings.table, surface_fit_stream, &settings);
    else
        cli_each_table(&run, &settings.table,
                       settings.matrix ? surface_fit_matrix : surface_fit_table, &settings);
    cli_end_partial(&run, &settings.writer);
    spl_rows_free(&settings.rows);
    return cli_finish(&run);
}
