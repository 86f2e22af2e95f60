#include "fit/interp/arrange.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/error.h"
#include "base/memory.h"
#include "base/sort.h"

static bool is_outside(const spl_interp_options *how, double x)
{
    return how->space.has_range && (x < how->space.range.low || x > how->space.range.high);
}

static bool is_wanted(const spl_points *given, const spl_interp_options *how, size_t row)
{
    return !is_outside(how, given->x[row]) && !(given->w && given->w[row] == 0);
}

static bool is_in_order(const spl_points *given, const spl_interp_options *how)
{
    if (!spl_rises(given->x, given->count))
        return false;
    for (size_t i = 0; (given->w || how->space.has_range) && i < given->count; i++)
        if (!is_wanted(given, how, i))
            return false;
    return true;
}

static spl_status fail_clash(const spl_points *given, size_t first, size_t second,
                             spl_interp_report *report, spl_error *error)
{
    report->rows[0] = first + 1;
    report->rows[1] = second + 1;
    report->fault = given->x[first] == given->x[second] ? SPL_FAULT_REPEAT : SPL_FAULT_ORDER;
    if (report->fault == SPL_FAULT_REPEAT)
        return spl_fail_row(error, SPL_BAD_DATA, second, "rows %zu and %zu both have x = %s",
                            first + 1, second + 1, spl_show_position(given->x[first]).text);
    return spl_fail_row(error, SPL_BAD_DATA, second, "x turns back, from %s to %s",
                        spl_show_position(given->x[first]).text,
                        spl_show_position(given->x[second]).text);
}

static spl_status check_monotone(const spl_points *given, const spl_interp_options *how,
                                 int *direction, spl_interp_report *report, spl_error *error)
{
    for (size_t i = 0, before = SIZE_MAX; i < given->count; i++) {
        if (!is_wanted(given, how, i))
            continue;
        double previous = given->x[before == SIZE_MAX ? i : before];
        int step = (given->x[i] > previous) - (given->x[i] < previous);
        if (step * *direction < 0)
            return fail_clash(given, before, i, report, error);
        *direction = step != 0 ? step : *direction;
        before = i;
    }
    return SPL_OK;
}

/* Writes the one point that `count` rows with equal x become. A running mean cannot overflow, and
 * the weights are halved where their sum would. */
static void merge(const spl_points *given, spl_repeats repeats, const size_t *rows, size_t count,
                  double *y)
{
    size_t dim = given->dim, chosen = rows[repeats == SPL_REPEATS_LAST ? count - 1 : 0];
    memcpy(y, given->y + chosen * dim, dim * sizeof *y);
    double total = given->w ? given->w[chosen] : 1, scale = 1;
    for (size_t i = 1; repeats == SPL_REPEATS_MEAN && i < count; i++) {
        double weight = given->w ? scale * given->w[rows[i]] : 1;
        if (isinf(total + weight)) {
            scale /= 2;
            total /= 2;
            weight /= 2;
        }
        total += weight;
        for (size_t k = 0; k < dim; k++)
            y[k] += (given->y[rows[i] * dim + k] / 2 - y[k] / 2) * (weight / total) * 2;
    }
}

/* Where x falls, the first row of a jump is the limit from the right, but the sort is stable. */
static void mirror_jumps(const double *x, size_t *rows, size_t count)
{
    for (size_t i = 1; i < count; i++)
        if (x[rows[i - 1]] == x[rows[i]]) {
            size_t first = rows[i - 1];
            rows[i - 1] = rows[i];
            rows[i] = first;
        }
}

static spl_status gather(const spl_points *given, const spl_interp_options *how, bool falls,
                         spl_arranged *out, spl_interp_report *report, spl_error *error)
{
    size_t *rows = out->rows, wanted = 0, count = 0;
    for (size_t i = 0; i < given->count; i++) {
        report->outside += is_outside(how, given->x[rows[i]]);
        if (is_wanted(given, how, rows[i]))
            rows[wanted++] = rows[i];
    }
    if (falls && how->repeats == SPL_REPEATS_JUMP)
        mirror_jumps(given->x, rows, wanted);

    bool keep_all = how->repeats == SPL_REPEATS_DERIVATIVES || how->repeats == SPL_REPEATS_JUMP;
    double *x = out->storage, *y = x + given->count;
    for (size_t first = 0, end = 0; first < wanted; first = end, count++) {
        x[count] = given->x[rows[first]];
        end = first + 1;
        while (!keep_all && end < wanted && given->x[rows[end]] == x[count])
            end++;
        if (end - first > 1 && how->repeats == SPL_REPEATS_ERROR)
            return fail_clash(given, rows[first], rows[first + 1], report, error);
        merge(given, how->repeats, rows + first, end - first, y + count * given->dim);
        rows[count] = rows[first];
    }
    out->points = (spl_points){count, given->dim, x, y, NULL};
    return SPL_OK;
}

spl_status spl_arrange(const spl_points *given, const spl_interp_options *how, spl_arranged *out,
                       spl_interp_report *report, spl_error *error)
{
    *out = (spl_arranged){.points = {given->count, given->dim, given->x, given->y, NULL}};
    for (size_t i = 0; given->w && i < given->count; i++)
        if (!(given->w[i] >= 0 && isfinite(given->w[i])))
            return spl_fail_row(error, SPL_BAD_DATA, i, "weight %zu is negative, or not finite",
                                i + 1);
    if (is_in_order(given, how))
        return SPL_OK;
    size_t bad = spl_find_nonfinite(given->x, given->count);
    if (bad < given->count)
        return spl_fail_row(error, SPL_BAD_DATA, bad, "point %zu is not finite", bad + 1);

    int direction = 0;
    spl_status status = how->sort ? SPL_OK : check_monotone(given, how, &direction, report, error);
    if (status == SPL_OK)
        status = spl_sort_order(given->x, given->count, 1, &out->rows, error);
    if (status != SPL_OK)
        return status;
    out->storage = spl_alloc(given->count, (given->dim + 1) * sizeof(double), error);
    return out->storage ? gather(given, how, direction < 0, out, report, error) : SPL_NO_MEMORY;
}

void spl_arranged_free(spl_arranged *arranged)
{
    free(arranged->rows);
    free(arranged->storage);
    *arranged = (spl_arranged){0};
}
