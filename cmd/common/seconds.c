#include "common/seconds.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/sort.h"
#include "common/times.h"
#include "io/date/calendar.h"

enum { MINUTE = 60, DAY = 86400, FIRST_YEAR = 1500, LAST_YEAR = 2500 };

cli_axis cli_table_axis(const spl_table *table, size_t index)
{
    const double *x = table->x ? table->x + index : NULL;
    return (cli_axis){index,       table->vars, table->time[index], x, x ? table->rows : 0,
                      table->vars, false};
}

cli_axis cli_document_axis(const spl_document *document, size_t index)
{
    const spl_basis *basis = &document->spline.axes[index];
    return (cli_axis){index,        document->spline.vars, document->time[index],
                      basis->knots, spl_knot_count(basis), 1,
                      false};
}

bool cli_has_time(const spl_document *document)
{
    return memchr(document->time, true, document->spline.vars) != NULL;
}

static spl_status refuse_time(const cli *run, const char *name, cli_axis axis, spl_error *error)
{
    spl_error which = {0};
    if (axis.vars > 1)
        spl_error_append(&which, " of axis %zu", axis.index + 1);
    if (axis.lenient && cli_first_time(run, CLI_ONCE_NO_TIME))
        cli_warn(
            run, 0,
            "the parameter%s is not a time, so the date or duration of --%s counts as its seconds",
            which.message, name);
    if (axis.lenient)
        return SPL_OK;
    return spl_fail(error, SPL_BAD_DATA,
                    "--%s gives a date or a duration, but the parameter%s is not a time; give a "
                    "plain number",
                    name, which.message);
}

/* Positions */

/* Reads a year, which may have a fraction, or YYYYMM, YYYYMMDD, YYYYMMDDhhmm or YYYYMMDDhhmmss.
 * With hours alone, it would be a likely count of seconds. */
static bool reads_as_date(double x, spl_civil *date)
{
    if (!(x >= FIRST_YEAR && x < 1e14) || (x >= 1e8 && x < 1e11) || (x >= 1e4 && x != floor(x)))
        return false;
    uint64_t digits = (uint64_t)x;
    while (digits >= 100000000)
        digits /= 100;
    while (digits < 10000000)
        digits = 100 * digits + 1;
    *date = (spl_civil){.year = (int)(digits / 10000),
                        .month = (int)(digits / 100 % 100),
                        .day = (int)(digits % 100)};
    double seconds;
    return date->year >= FIRST_YEAR && date->year <= LAST_YEAR && spl_civil_seconds(date, &seconds);
}

/* Times of day, elapsed times and phases lie in 1970, and there small counts of seconds belong. */
static bool has_dates(cli_axis axis)
{
    for (size_t i = 0; i < axis.count; i++)
        if (axis.x[i * axis.stride] < -DAY || axis.x[i * axis.stride] > 366.0 * DAY)
            return true;
    return false;
}

/* Looks at the values from `first` on, `stride` apart. All the bare ones must read as dates. */
static void warn_of_dates(const cli *run, const char *name, const cli_list *list, size_t first,
                          size_t stride, cli_axis axis)
{
    spl_civil date = {0};
    double example = NAN;
    for (size_t i = first; i < list->count; i += stride) {
        if ((list->units && list->units[i] != CLI_BARE) || isnan(list->values[i]))
            continue;
        if (!reads_as_date(list->values[i], isnan(example) ? &date : &(spl_civil){0}))
            return;
        example = isnan(example) ? list->values[i] : example;
    }
    if (!isnan(example) && has_dates(axis) && cli_first_time(run, CLI_ONCE_POSITION))
        cli_warn(run, 0,
                 "the %s of --%s counts seconds from 1970, and means %s; write a date as "
                 "%d-%02d-%02d",
                 spl_show(example).text, name, cli_show_position(example, true).text, date.year,
                 date.month, date.day);
}

static spl_status check_values(const cli *run, const char *name, const cli_list *list, size_t first,
                               size_t stride, cli_axis axis, spl_error *error)
{
    if (axis.time)
        warn_of_dates(run, name, list, first, stride, axis);
    for (size_t i = first; !axis.time && list->timed && i < list->count; i += stride)
        if (list->units[i] != CLI_BARE)
            return refuse_time(run, name, axis, error);
    return SPL_OK;
}

spl_status cli_check_positions(const cli *run, const char *name, const cli_list *list,
                               cli_axis axis, spl_error *error)
{
    return list ? check_values(run, name, list, 0, 1, axis, error) : SPL_OK;
}

spl_status cli_check_points(const cli *run, const char *name, const cli_list *list, cli_axis axis,
                            spl_error *error)
{
    return check_values(run, name, list, axis.index, axis.vars, axis, error);
}

void cli_warn_of_column(const cli *run, const char *name, const spl_table *table, cli_axis axis)
{
    const cli_list cells = {.count = table->rows * table->vars, .values = table->x};
    if (axis.time && axis.index < table->vars && !table->time[axis.index])
        warn_of_dates(run, name, &cells, axis.index, table->vars, axis);
}

/* Durations */

spl_status cli_check_duration(const cli *run, const char *name, const cli_list *list, cli_axis axis,
                              spl_error *error)
{
    bool timed = list->count > 0 && cli_unit_for(list, axis.index) != CLI_BARE;
    return timed && !axis.time ? refuse_time(run, name, axis, error) : SPL_OK;
}

/* Nobody counts so many days or minutes as 600; and between rows that are seconds apart, any
 * fraction of a second may be meant. */
double cli_doubtful_spacing(const cli_list *list, cli_axis axis, double times)
{
    if (!axis.time || list->count == 0 || cli_unit_for(list, axis.index) != CLI_BARE)
        return INFINITY;
    double length = cli_step_for(list, axis.index).length;
    return length < 600 ? fmax(times * length, MINUTE) : INFINITY;
}

void cli_warn_of_duration(const cli *run, const char *name, const cli_list *list, cli_axis axis,
                          double spacing)
{
    const spl_shown length = spl_show(cli_step_for(list, axis.index).length);
    if (cli_first_time(run, CLI_ONCE_DURATION))
        cli_warn(run, 0,
                 "--%s %s counts seconds, and the data are %.0f seconds apart; give a unit, as in "
                 "%sd, or %ss if that is meant",
                 name, length.text, spacing, length.text, length.text);
}

spl_status cli_check_step(const cli *run, const cli_list *steps, const spl_document *document,
                          cli_axis axis, spl_range range, spl_error *error)
{
    const spl_basis *basis = &document->spline.axes[axis.index];
    const spl_range domain = spl_basis_domain(basis);
    double spacing = (domain.high - domain.low) /
                     (double)spl_max(basis->count - spl_min(basis->degree, basis->count - 1),
                                     document->fit.points);
    if (fmin(spacing, range.high - range.low) > cli_doubtful_spacing(steps, axis, CLI_ABSURD_STEPS))
        cli_warn_of_duration(run, "step", steps, axis, spacing);
    axis.lenient =
        steps->count > 1 && cli_has_time(document) && !cli_step_for(steps, axis.index).in_months;
    return cli_check_duration(run, "step", steps, axis, error);
}

static double least_step(const double *x, size_t count, double enough)
{
    double least = INFINITY;
    for (size_t i = 1; i < count && least > enough; i++)
        if (x[i] != x[i - 1])
            least = fmin(least, fabs(x[i] - x[i - 1]));
    return least;
}

double cli_least_spacing(const double *x, size_t count, double enough)
{
    double least = least_step(x, count, enough);
    if (least <= enough || spl_is_sorted(x, count, 1))
        return least;
    /* For want of memory, only a warning is lost. */
    double *sorted = spl_duplicate(x, count, sizeof *x, NULL);
    least =
        sorted && spl_sort(sorted, count, NULL) == SPL_OK ? least_step(sorted, count, enough) : 0;
    free(sorted);
    return least;
}
