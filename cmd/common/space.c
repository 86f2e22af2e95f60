#include "common/space.h"

#include "common/times.h"

enum { DEFAULT_DEGREE = 3 };
enum spacing { UNIFORM, QUANTILE };

#define AT(member) offsetof(cli_space, member)

const cli_option cli_space_options[] = {
    {"degree", 'k', "D", cli_axis_counts, AT(degree), "the degree (default 3)"},
    {"intervals", 0, "N", cli_axis_positives, AT(intervals), "the number of knot intervals"},
    {"spacing", 0, "uniform|quantile", cli_words, AT(spacing), "how those intervals are laid"},
    {"knots", 0, "LIST", cli_axis_positions, AT(knots), "the interior knots"},
    {"knot-vector", 0, "LIST", cli_axis_positions, AT(knot_vector), "all the knots"},
    {"range", 0, "A,B", cli_axis_ranges, AT(range), "the domain"},
    {0},
};

void cli_require_per_axis(cli *run, const char *name, size_t count, size_t vars)
{
    spl_error error;
    if (cli_check_per_axis(name, count, vars, &error) != SPL_OK)
        cli_usage(run, "%s", error.message);
}

static spl_basis basis_of_vector(const cli_list *vector, size_t degree)
{
    return (spl_basis){degree, vector->count - degree - 1, vector->values, false};
}

static void check_vector(cli *run, const cli_list *vector, size_t degree)
{
    if (vector->count < degree + 2)
        cli_usage(run, "--knot-vector needs at least %zu knots for degree %zu, not %zu", degree + 2,
                  degree, vector->count);
    spl_error error;
    spl_basis basis = basis_of_vector(vector, degree);
    spl_status status = spl_basis_check(&basis, &error);
    cli_add_dates(status, &vector->timed, 1, &error);
    if (status != SPL_OK)
        cli_usage(run, "--knot-vector: %s", error.message);
}

static void check_interior(cli *run, const cli_list *knots, const cli_list *range)
{
    const double *t = knots->values;
    bool time = knots->timed || (range && range->timed);
    for (size_t i = 0; range && i < knots->count; i++)
        if (t[i] <= range->values[0] || t[i] >= range->values[1])
            cli_usage(
                run, "the interior knot %s is not strictly inside the range [%s, %s]; leave it out",
                cli_show_position(t[i], time).text, cli_show_position(range->values[0], time).text,
                cli_show_position(range->values[1], time).text);
    for (size_t i = 1; i < knots->count; i++)
        if (t[i] < t[i - 1])
            cli_usage(run, "--knots has %s after %s; knots must never decrease",
                      cli_show_position(t[i], time).text, cli_show_position(t[i - 1], time).text);
}

void cli_space_check(cli *run, const cli_space *settings, size_t vars)
{
    if (vars > SPL_MAX_VARS)
        cli_die(run, "%zu parameters are past the limit of %d", vars, SPL_MAX_VARS);
    cli_conflict(run, "knots", "intervals");
    cli_conflict(run, "knot-vector", "intervals|knots|range");
    cli_require(run, "spacing", "intervals");
    cli_require_per_axis(run, "degree", settings->degree.count, vars);
    cli_require_per_axis(run, "intervals", settings->intervals.count, vars);
    cli_require_per_axis(run, "spacing", settings->spacing.count, vars);
    cli_require_per_axis(run, "knots", settings->knots.count, vars);
    cli_require_per_axis(run, "knot-vector", settings->knot_vector.count, vars);
    cli_require_per_axis(run, "range", settings->range.count, vars);

    for (size_t a = 0; a < vars; a++) {
        size_t degree = cli_count_for(&settings->degree, a, DEFAULT_DEGREE);
        if (degree > SPL_MAX_DEGREE)
            cli_die(run, "degree %zu is past the limit of %d", degree, SPL_MAX_DEGREE);
        if (settings->knots.count > 0)
            check_interior(run, cli_list_for(&settings->knots, a),
                           cli_list_for(&settings->range, a));
        if (settings->knot_vector.count > 0)
            check_vector(run, cli_list_for(&settings->knot_vector, a), degree);
    }
}

spl_space cli_space_for(const cli_space *settings, size_t axis)
{
    const cli_list *range = cli_list_for(&settings->range, axis);
    const cli_list *vector = cli_list_for(&settings->knot_vector, axis);
    const cli_list *knots = vector ? vector : cli_list_for(&settings->knots, axis);
    spl_space space = {
        .degree = cli_count_for(&settings->degree, axis, DEFAULT_DEGREE),
        .has_degree = settings->degree.count > 0,
        .intervals = cli_count_for(&settings->intervals, axis, 0),
        .has_range = range || vector,
    };
    if (range)
        space.range = cli_range_of(range);
    if (vector) {
        spl_basis basis = basis_of_vector(vector, space.degree);
        space.range = spl_basis_domain(&basis);
    }
    if (knots) {
        space.choice = vector ? SPL_KNOTS_VECTOR : SPL_KNOTS_INTERIOR;
        space.knots = knots->values;
        space.knot_count = knots->count;
    } else if (space.intervals > 0) {
        bool quantile = cli_count_for(&settings->spacing, axis, UNIFORM) == QUANTILE;
        space.choice = quantile ? SPL_KNOTS_QUANTILE : SPL_KNOTS_UNIFORM;
    }
    return space;
}

bool cli_space_is_timed(const cli_space *settings, size_t axis)
{
    const cli_list *lists[] = {cli_list_for(&settings->range, axis),
                               cli_list_for(&settings->knots, axis),
                               cli_list_for(&settings->knot_vector, axis)};
    for (size_t i = 0; i < sizeof lists / sizeof lists[0]; i++)
        if (lists[i] && lists[i]->timed)
            return true;
    return false;
}

spl_status cli_space_check_time(const cli *run, const cli_space *settings, cli_axis axis,
                                spl_error *error)
{
    static const char *const names[] = {"range", "knots", "knot-vector"};
    const cli_lists *lists[] = {&settings->range, &settings->knots, &settings->knot_vector};
    spl_status status = SPL_OK;
    for (size_t i = 0; i < sizeof names / sizeof *names && status == SPL_OK; i++)
        status =
            cli_check_positions(run, names[i], cli_list_for(lists[i], axis.index), axis, error);
    return status;
}
