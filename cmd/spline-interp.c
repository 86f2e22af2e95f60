/* spline-interp: the spline through given points. */
#include "common/each.h"
#include "common/ends.h"
#include "common/outputs.h"
#include "common/smoothing.h"
#include "common/space.h"

struct settings {
    spl_interp_options spec;
    cli_ends ends;
    cli_list period;
    cli_space space;
    spl_table_options table;
};

#define AT(member) offsetof(struct settings, member)

static const cli_option options[] = {
    {"method", 'm', SPL_METHOD_WORDS, cli_word, AT(spec.method), "the method (default spline)"},
    {"tension", 0, "T", cli_number, AT(spec.tension), "for cardinal: 0 (default) to 1 (flat)"},
    {"ends", 0, "KIND[,KIND]", cli_parse_ends, AT(ends),
     "not-a-knot (default), natural, periodic, slope=V, ..."},
    {"period", 0, "P", cli_periods, AT(period), "periodic, without the closing row"},
    {"sort", 0, NULL, cli_flag, AT(spec.sort), "sort the rows by x first"},
    {"repeats", 0, SPL_REPEATS_WORDS, cli_word, AT(spec.repeats),
     "what to make of equal x (default error)"},
    {0},
};

static spl_status explain_clash(const spl_table *table, const spl_interp_report *report,
                                spl_error *error)
{
    const size_t rows[] = {report->rows[0] - 1, report->rows[1] - 1};
    spl_shown before = cli_show_position(table->x[rows[0]], table->time[0]);
    spl_shown x = cli_show_position(table->x[rows[1]], table->time[0]);
    size_t first = spl_table_line(table, rows[0]), second = spl_table_line(table, rows[1]);
    if (report->fault == SPL_FAULT_ORDER)
        return spl_fail_line(error, SPL_BAD_DATA, second,
                             "x turns back, from %s to %s; use --sort if the rows are a function, "
                             "or curve-param if they are a curve",
                             before.text, x.text);
    if (spl_table_lost_digits(table, rows[0], rows[1]))
        return spl_fail_line(error, SPL_BAD_DATA, second,
                             "precision was lost: the x of lines %zu and %zu have more digits than "
                             "a double holds, and both became %s; subtract an offset from x first",
                             first, second, x.text);
    return spl_fail_line(
        error, SPL_BAD_DATA, second,
        "lines %zu and %zu both have x = %s; use --repeats mean, first, last or jump, "
        "or fit with spline-lsq",
        first, second, x.text);
}

static void warn(const cli *run, spl_method method, const spl_interp_report *report)
{
    if (report->rows[0] == 0)
        cli_warn_outside(run, 0, report->outside);
    const char *advice = report->uneven
                             ? "leave out a far or nearly repeated x, or use a local method"
                         : method == SPL_METHOD_POLYNOMIAL ? "use -m spline"
                                                           : "use a lower degree or other knots";
    if (report->lost_digits > 9)
        cli_warn(run, 0,
                 "this problem magnifies rounding errors, so values lose about %.0f of their 16 "
                 "digits; %s",
                 report->lost_digits, advice);
}

static spl_status check_settings(const cli *run, const struct settings *settings,
                                 const spl_table *table, spl_error *error)
{
    const cli_axis axis = cli_table_axis(table, 0);
    spl_status status = cli_space_check_time(run, &settings->space, axis, error);
    if (status == SPL_OK)
        status = cli_check_duration(run, "period", &settings->period, axis, error);
    if (status == SPL_OK)
        status = cli_ends_check_dim(&settings->ends, table->dim, error);
    return status;
}

static spl_status interpolate(cli *run, spl_table *table, const spl_interp_options *spec,
                              spl_error *error)
{
    if (spec->repeats == SPL_REPEATS_DERIVATIVES && table->missing > 0)
        return spl_fail(error, SPL_BAD_DATA,
                        "with --repeats derivatives no value may be missing, as the next would "
                        "take its place; remove the row and the higher derivatives at its x");

    const spl_points given = {table->rows, table->dim, table->x, table->y, table->w};
    spl_spline spline;
    spl_interp_report report;
    spl_status status = spl_interpolate_with(&given, spec, &spline, &report, error);
    warn(run, spec->method, &report);
    if (status == SPL_OK) {
        spl_table head = *table; /* without the columns of slopes */
        head.dim = spline.dim;
        status = cli_write_spline(run, &spline, &head, NULL, error);
    } else if (report.fault == SPL_FAULT_UNCLOSED) {
        spl_error_append(error, "; if the closing row is left out, give --period");
    } else if (report.fault == SPL_FAULT_PAST_PERIOD) {
        spl_error_append(error, "; with the closing row, use --ends periodic instead");
    } else if (report.fault != SPL_FAULT_NONE) {
        status = explain_clash(table, &report, error);
    }
    spl_spline_free(&spline);
    return status;
}

static spl_status interpolate_column(cli *run, spl_table *column, size_t index, void *context,
                                     spl_error *error)
{
    const struct settings *settings = context;
    spl_interp_options spec = settings->spec;
    cli_ends_narrow(&spec, index);
    return interpolate(run, column, &spec, error);
}

static spl_status interpolate_table(cli *run, spl_table *table, void *context, spl_error *error)
{
    const struct settings *settings = context;
    spl_status status = check_settings(run, settings, table, error);
    if (status != SPL_OK)
        return status;
    if (!settings->table.each)
        return interpolate(run, table, &settings->spec, error);
    size_t parts = settings->spec.method == SPL_METHOD_HERMITE ? 2 : 1;
    if (table->dim % parts != 0)
        return spl_fail(error, SPL_BAD_DATA,
                        "-m hermite needs a column of slopes for each column of values, but x is "
                        "followed by %zu",
                        table->dim);
    return cli_split_columns(run, table, parts, interpolate_column, context, error);
}

static void resolve(cli *run, struct settings *settings)
{
    cli_space_check(run, &settings->space, 1);
    cli_ends_check(run, &settings->ends, 1);
    cli_require_per_axis(run, "period", settings->period.count, 1);

    spl_interp_options *spec = &settings->spec;
    if (cli_given(run, "tension") && spec->method != SPL_METHOD_CARDINAL)
        cli_usage(run, "--tension needs -m cardinal");
    if (spec->repeats == SPL_REPEATS_DERIVATIVES && cli_given(run, "weights"))
        cli_usage(run, "--repeats derivatives takes no --weights; leave out one");
    spec->space = cli_space_for(&settings->space, 0);
    cli_ends_for(&settings->ends, 0, spec);
    spec->period = settings->period.count > 0 ? settings->period.values[0] : 0;
    if (spec->method != SPL_METHOD_HERMITE && spec->repeats != SPL_REPEATS_DERIVATIVES)
        settings->table.hole_advice = CLI_HOLE_ADVICE;
    spl_error error;
    cli_report(run, spl_interp_check(spec, &error), &error);
}

int main(int argc, char **argv)
{
    struct settings settings = {.table = {.vars = 1}};
    cli run = {
        .name = "spline-interp",
        .summary = "Write the spline through rows of x and values.",
        .example = "spline-interp --ends natural data.csv | bspline-eval -n 500",
        .groups = {{options, &settings, NULL},
                   {cli_space_options, &settings.space, NULL},
                   {cli_each_options, &settings.table, NULL},
                   {cli_table_options, &settings.table, NULL}},
    };
    cli_start(&run, argc, argv);
    resolve(&run, &settings);
    run.independent = true;
    cli_each_table(&run, &settings.table, interpolate_table, &settings);
    return cli_finish(&run);
}
