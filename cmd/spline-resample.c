/* spline-resample: measured series, with their holes filled or at other positions. */
#include <stdlib.h>

#include "common/ends.h"
#include "common/space.h"
#include "resample/job.h"

/* The words of --method are those of spl_method, with this in the place of hermite. */
enum { SMOOTH = SPL_METHOD_HERMITE };

#define AT(member) offsetof(resample_settings, member)

static const cli_option options[] = {
    {"step", 0, "H", cli_steps, AT(step), "at the multiples of this step: 0.1, 15m, 1mo"},
    {"samples", 'n', "N", cli_positive, AT(samples), "at N evenly spaced positions"},
    {"range", 0, "A,B", cli_axis_ranges, AT(range), "from A to B (default: the data's range)"},
    {"at", 0, "LIST", cli_positions, AT(at), "at these positions"},
    {"at-file", 0, "FILE", cli_text, AT(at_file), "at those in this table's first column"},
    {"append", 0, NULL, cli_flag, AT(append), "write its rows, and the values after them"},
    {"max-gap", 0, "G", cli_durations, AT(max_gap), "leave wider gaps open: 2.5, 1h"},
    {"log", 0, "COLUMNS", cli_text, AT(log), "work on the logarithms of these"},
    {"angle", 0, "COLUMNS", cli_text, AT(angle), "these wrap, and go the short way round"},
    {"turn", 0, "T", cli_positive_number, AT(options.turn), "where they wrap (default 360)"},
    {"method", 'm', SPL_VALUE_METHOD_WORDS "|smooth", cli_word, AT(method),
     "the method (default pchip)"},
    {"degree", 'k', "D", cli_count, AT(options.degree), "for spline and smooth (default 3)"},
    {"tension", 0, "T", cli_number, AT(options.tension), "for cardinal: 0 (default) to 1 (flat)"},
    {"sort", 0, NULL, cli_flag, AT(options.sort), "the rows come in any order"},
    {"repeats", 0, SPL_REPEATS_WORDS, cli_word, AT(options.repeats),
     "what to make of equal x (default error)"},
    {"derivative", 'd', "R", cli_count, AT(options.derivative), "the derivative of order R"},
    {"extrapolate", 0, "error|nan|constant|linear|polynomial", cli_word, AT(options.extrapolation),
     "beyond a column's values (default nan)"},
    {0},
};

static void check_usage(cli *run, const resample_settings *settings)
{
    cli_conflict(run, "samples|step|at|at-file", "samples|step|at|at-file");
    cli_conflict(run, "range", "at|at-file");
    cli_conflict(run, "append", "to-binary");
    cli_require(run, "append", "at-file");
    cli_require(run, "turn", "angle");
    cli_check_stdin(run, "at-file", settings->at_file);
    cli_require_per_axis(run, "step", settings->step.count, 1);
    cli_require_per_axis(run, "range", settings->range.count, 1);
    cli_require_per_axis(run, "max-gap", settings->max_gap.count, 1);
    if (cli_given(run, "tension") && settings->method != SPL_METHOD_CARDINAL)
        cli_usage(run, "--tension needs -m cardinal");
    if (cli_given(run, "repeats") && settings->method == SMOOTH)
        cli_usage(run, "-m smooth takes repeated x as they are; leave out --repeats");
    if (settings->options.repeats == SPL_REPEATS_DERIVATIVES && cli_given(run, "weights"))
        cli_usage(run, "--repeats derivatives takes no --weights; leave out one");
}

static void resolve(cli *run, resample_settings *settings)
{
    spl_resample_options *chosen = &settings->options;
    chosen->smooth = settings->method == SMOOTH;
    chosen->has_method = cli_given(run, "method") && !chosen->smooth;
    chosen->method = (spl_method)settings->method;
    chosen->has_degree = cli_given(run, "degree");
    chosen->has_extrapolation = cli_given(run, "extrapolate");
    chosen->max_gap = settings->max_gap.count > 0 ? settings->max_gap.values[0] : 0;
    spl_error error;
    spl_status status = spl_resample_check(chosen, &error);
    if (status == SPL_BAD_REQUEST && !cli_given(run, "method"))
        spl_error_append(&error, ", or give -m spline");
    cli_report(run, status, &error);
    if (status != SPL_OK)
        exit(cli_finish(run));

    settings->fills = !cli_given(run, "samples|step|range|at|at-file");
    settings->table.carries = settings->fills && !settings->rows.options.binary;
    settings->table.carries_key = !settings->rows.options.label;
}

int main(int argc, char **argv)
{
    resample_settings settings = {.table = {.vars = 1, .each = true, .expects_holes = true}};
    cli run = {
        .name = "spline-resample",
        .summary = "Fill the holes in a table of measurements, or resample it, column by column.",
        .example = "spline-resample --step 15m --max-gap 1h --csv logger.csv",
        .groups = {{options, &settings, NULL},
                   {cli_table_options, &settings.table, NULL},
                   {cli_rows_options, &settings.rows, NULL}},
    };
    cli_start(&run, argc, argv);
    check_usage(&run, &settings);
    cli_rows_start(&run, &settings.rows);
    resolve(&run, &settings);

    /* Rows in any order must come in one call. Blocks may each have other columns, which only the
     * reader knows, and so cannot wait. */
    bool whole = settings.options.sort || settings.options.smooth || settings.table.group;
    bool loaded = resample_list_load(&run, &settings);
    run.independent = !settings.table.blocks;
    if (loaded && whole)
        cli_each_table(&run, &settings.table, resample_table, &settings);
    else if (loaded)
        cli_each_reader(&run, &settings.table, resample_stream, &settings);
    resample_warn_of_max_gap(&run, &settings);
    resample_list_free(&settings.list);
    spl_rows_free(&settings.rows);
    return cli_finish(&run);
}
