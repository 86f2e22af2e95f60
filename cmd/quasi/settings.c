/* Checks the options of spline-quasi. */
#include "quasi/settings.h"

#include <string.h>

#include "base/memory.h"

enum { PER_AXIS = 7 };

struct per_axis {
    const char *name;
    size_t count;
};

static struct per_axis per_axis_option(const quasi_settings *settings, size_t index)
{
    const cli_space *space = &settings->space;
    const struct per_axis all[PER_AXIS] = {
        {"method", settings->method.count},    {"degree", space->degree.count},
        {"intervals", space->intervals.count}, {"spacing", space->spacing.count},
        {"knots", space->knots.count},         {"knot-vector", space->knot_vector.count},
        {"range", space->range.count}};
    return all[index];
}

spl_status quasi_check_axes(const quasi_settings *settings, size_t vars, spl_error *error)
{
    spl_status status = SPL_OK;
    for (size_t i = 0; i < PER_AXIS && status == SPL_OK; i++) {
        struct per_axis option = per_axis_option(settings, i);
        status = cli_check_per_axis(option.name, option.count, vars, error);
    }
    return status;
}

static void check_local(cli *run, quasi_settings *settings)
{
    if (settings->method.count > 1 || settings->table.vars > 1)
        cli_usage(run, "-m local takes one parameter; for measured surfaces see surface-fit");
    if (!cli_given(run, "every"))
        cli_usage(run, "-m local needs --every K, for a knot at every K-th row");
    cli_conflict(run, "every", "sites|intervals|knots|knot-vector|range");
    cli_conflict(run, "follow", "group");
    settings->table.cannot_group = cli_given(run, "follow");
    cli_space_check(run, &settings->space, 1);
}

/* The three-point and five-point rules have a degree of their own. */
static void imply_degrees(cli *run, quasi_settings *settings)
{
    const cli_counts given = settings->space.degree;
    cli_counts *degree = &settings->space.degree;
    degree->count = spl_max(given.count, settings->method.count);
    for (size_t a = 0; a < degree->count; a++) {
        size_t method = cli_count_for(&settings->method, a, SPL_QUASI_POINTS);
        size_t own = method == SPL_QUASI_THREE_POINT ? 2 : 3;
        bool fixed = method == SPL_QUASI_THREE_POINT || method == SPL_QUASI_FIVE_POINT;
        degree->values[a] = cli_count_for(&given, a, own);
        if (fixed && degree->values[a] != own)
            cli_usage(run, "-m %s-point has degree %zu, not %zu; -m points takes any degree",
                      own == 2 ? "three" : "five", own, degree->values[a]);
    }
}

/* A document brings its own number of parameters, so without --vars the options may name more. */
static void check_sampled(cli *run, quasi_settings *settings)
{
    if (cli_given(run, "every|follow|weights"))
        cli_usage(run, "--every, --follow and --weights are for measured data, and need -m local");
    if (!cli_given(run, "intervals|knots|knot-vector"))
        cli_usage(run, "say which knots to use: --intervals, --knots or --knot-vector");
    size_t vars = settings->table.vars;
    for (size_t i = 0; i < PER_AXIS && !cli_given(run, "vars|sites|" CLI_TABLE_OPTIONS); i++)
        vars = spl_max(vars, per_axis_option(settings, i).count);
    cli_require_per_axis(run, "method", settings->method.count, vars);
    cli_require_per_axis(run, "degree", settings->space.degree.count, vars);
    imply_degrees(run, settings);
    cli_space_check(run, &settings->space, vars);
    for (size_t a = 0; a < vars; a++)
        if (cli_space_for(&settings->space, a).choice == SPL_KNOTS_QUANTILE)
            cli_usage(run, "the sites follow from the knots, so these cannot be quantiles; leave "
                           "out --spacing");
}

void quasi_check(cli *run, quasi_settings *settings)
{
    cli_require(run, "digits|header|csv|to-binary", "sites");
    bool local = false;
    for (size_t a = 0; a < settings->method.count; a++)
        local = local || settings->method.values[a] == QUASI_LOCAL;
    if (local)
        check_local(run, settings);
    else
        check_sampled(run, settings);

    cli_require(run, "sites", "range|knot-vector");
    if (settings->sites && (run->file_count > 1 || strcmp(run->files[0], "-") != 0))
        cli_usage(run, "--sites reads nothing; leave out the file");
}
