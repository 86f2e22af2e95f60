/* The samples of one channel: put on their working scale, merged where x repeats, and held for as
 * long as they are needed. */
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/memory.h"
#include "bspline/blossom.h"
#include "fit/interp/slopes.h"
#include "query/series/series.h"

enum { ARRAYS = 5 };

struct arrays {
    double **items[ARRAYS];
};

static struct arrays arrays_of(spl_channel *channel)
{
    return (struct arrays){{&channel->x, &channel->v, &channel->u, &channel->given, &channel->w}};
}

void spl_channel_free(spl_channel *channel)
{
    const struct arrays arrays = arrays_of(channel);
    for (size_t i = 0; i < ARRAYS; i++)
        free(*arrays.items[i]);
}

static spl_status reserve(spl_channel *channel, const spl_series_plan *plan, size_t more,
                          spl_error *error)
{
    const struct arrays arrays = arrays_of(channel);
    const bool used[ARRAYS] = {true, true, plan->options.log_x, channel->scale != SPL_SCALE_LINEAR,
                               plan->options.smooth};
    size_t capacity = 0;
    for (size_t i = 0; i < ARRAYS; i++) {
        if (!used[i])
            continue;
        capacity = channel->capacity;
        double *grown =
            spl_grow(*arrays.items[i], &capacity, channel->count + more, sizeof *grown, error);
        if (!grown)
            return SPL_NO_MEMORY;
        *arrays.items[i] = grown;
    }
    channel->capacity = capacity;
    return SPL_OK;
}

struct sample {
    double x, given, v, w;
};

/* Adds whole turns to an angle, so that it is at most half of one from the angle before. */
static double unwrap(spl_channel *channel, double angle, double turn)
{
    double step = angle - channel->angle;
    if (channel->total > 0 && fabs(step) > turn / 2)
        channel->turns -= round(step / turn);
    channel->angle = angle;
    channel->negative |= angle < 0;
    return angle + channel->turns * turn;
}

static void merge(spl_channel *channel, spl_repeats repeats, struct sample sample)
{
    size_t last = channel->count - 1;
    if (repeats == SPL_REPEATS_FIRST)
        return;
    if (repeats == SPL_REPEATS_MEAN) {
        channel->weight += sample.w;
        spl_blend(&channel->v[last], &sample.v, 1, 0, channel->weight, sample.w, &sample.v);
        if (channel->given && channel->given[last] != sample.given)
            sample.given = NAN;
    }
    channel->v[last] = sample.v;
    if (channel->given)
        channel->given[last] = sample.given;
}

static inline void append(spl_channel *channel, struct sample sample)
{
    size_t n = channel->count++;
    if (channel->total++ == 0)
        channel->start = sample.x;
    else if (fabs(sample.x - channel->x[n - 1]) > channel->widest.high - channel->widest.low)
        channel->widest =
            (spl_range){fmin(sample.x, channel->x[n - 1]), fmax(sample.x, channel->x[n - 1])};
    channel->x[n] = sample.x;
    channel->v[n] = sample.v;
    channel->weight = sample.w;
    if (channel->u)
        channel->u[n] = log(sample.x);
    if (channel->given)
        channel->given[n] = sample.given;
    if (channel->w)
        channel->w[n] = sample.w;
}

/* Takes a sample at the x of the last. */
static spl_status take_repeat(spl_channel *channel, const spl_series_plan *plan,
                              struct sample sample, spl_interp_fault *fault, spl_error *error)
{
    spl_repeats repeats = plan->options.repeats;
    bool third = channel->count > 1 && channel->x[channel->count - 2] == sample.x;
    if (plan->options.smooth || repeats == SPL_REPEATS_DERIVATIVES ||
        (repeats == SPL_REPEATS_JUMP && !third)) {
        append(channel, sample);
    } else if (repeats == SPL_REPEATS_ERROR || repeats == SPL_REPEATS_JUMP) {
        *fault = SPL_FAULT_REPEAT;
        return spl_fail(error, SPL_BAD_DATA, "a %s value at x = %s%s", third ? "third" : "second",
                        spl_show_position(sample.x).text, third ? ", where a jump has two" : "");
    } else {
        merge(channel, repeats, sample);
    }
    return SPL_OK;
}

static inline spl_status take(spl_channel *channel, const spl_series_plan *plan,
                              struct sample sample, spl_interp_fault *fault, spl_error *error)
{
    if (isinf(sample.given))
        return spl_fail(error, SPL_BAD_DATA, "the value is infinite");
    if (channel->scale == SPL_SCALE_LOG && sample.given <= 0)
        return spl_fail(error, SPL_BAD_DATA, "%s has no logarithm; the values must be positive",
                        spl_show(sample.given).text);
    if (channel->scale != SPL_SCALE_LINEAR)
        sample.v = channel->scale == SPL_SCALE_LOG
                       ? log(sample.given)
                       : unwrap(channel, sample.given, plan->options.turn);
    size_t n = channel->count;
    if (n > 0 && channel->x[n - 1] == sample.x)
        return take_repeat(channel, plan, sample, fault, error);
    append(channel, sample);
    if (channel->u && n > 0 && channel->u[n] == channel->u[n - 1])
        return spl_fail(error, SPL_BAD_DATA,
                        "x = %s is too near the last for their logarithms to differ",
                        spl_show_position(sample.x).text);
    return SPL_OK;
}

/* The usual rows, from `row` on: each has a hole, or a finite value at a higher x after no
 * wider a gap than before. Returns the first that is not such. The channel has a sample, and no
 * arrays but x and v. */
static size_t take_rising(spl_channel *channel, const spl_points *rows, size_t row)
{
    const double *from = rows->x, *y = rows->y + row * rows->dim + channel->number - 1;
    double *x = channel->x, *v = channel->v, last = x[channel->count - 1];
    double widest = channel->widest.high - channel->widest.low;
    size_t n = channel->count;
    for (size_t count = rows->count, dim = rows->dim; row < count; row++, y += dim) {
        double at = from[row], value = *y, width = at - last;
        if (__builtin_expect(!(fabs(value) <= DBL_MAX && width > 0 && width <= widest), 0)) {
            if (isnan(value))
                continue;
            break;
        }
        x[n] = last = at;
        v[n++] = value;
    }
    channel->weight = n > channel->count ? 1 : channel->weight;
    channel->total += n - channel->count;
    channel->count = n;
    return row;
}

spl_status spl_channel_add(spl_channel *channel, const spl_series_plan *plan,
                           const spl_points *rows, const size_t *order, spl_interp_fault *fault,
                           spl_error *error)
{
    if (reserve(channel, plan, rows->count, error) != SPL_OK)
        return SPL_NO_MEMORY;
    const double *column = rows->y + channel->number - 1;
    bool plain = !order && !rows->w && !channel->u && !channel->given && !channel->w &&
                 plan->options.repeats != SPL_REPEATS_DERIVATIVES;
    for (size_t i = 0; i < rows->count; i++) {
        if (plain && channel->count > 0 && (i = take_rising(channel, rows, i)) == rows->count)
            break;
        size_t row = order ? order[i] : i;
        double y = column[row * rows->dim], w = rows->w ? rows->w[row] : 1;
        spl_status status = SPL_OK;
        if (!isnan(y) && w > 0)
            status = take(channel, plan, (struct sample){rows->x[row], y, y, w}, fault, error);
        else if (plan->options.repeats == SPL_REPEATS_DERIVATIVES)
            status = spl_fail(error, SPL_BAD_DATA,
                              "where repeats are derivatives no value may be missing, as the next "
                              "would take its place");
        if (status == SPL_OK)
            continue;
        if (error)
            error->row = row + 1;
        return spl_channel_blame(channel, status, error);
    }
    return SPL_OK;
}

static void reverse(double *items, size_t count)
{
    for (size_t i = 0; items && i < count / 2; i++)
        spl_exchange(items + i, items + count - 1 - i, 1);
}

void spl_channel_reverse(spl_channel *channel, const spl_series_plan *plan)
{
    const struct arrays arrays = arrays_of(channel);
    size_t count = channel->count;
    for (size_t i = 0; i < ARRAYS; i++)
        reverse(*arrays.items[i], count);
    if (count > 0)
        channel->start = channel->x[0];
    /* A value comes before its derivatives whichever way x runs. */
    for (size_t i = 0, end; plan->options.repeats == SPL_REPEATS_DERIVATIVES && i < count;
         i = end) {
        end = spl_count_up_to(channel->x, count, channel->x[i]);
        reverse(channel->v + i, end - i);
    }
}

double spl_channel_settled(const spl_channel *channel, const spl_series_plan *plan, double front)
{
    /* Unless the mode is NaN, a position beyond a value waits to see whether another one comes. */
    bool blank = plan->options.extrapolation == SPL_EXTRAPOLATE_NAN;
    const double *x = channel->x;
    size_t final = channel->count;
    if (final == 0)
        return blank ? front : -INFINITY;
    if (spl_series_is_gap(plan, x[final - 1], front))
        return blank ? front : x[final - 1];

    while (final > 0 && x[final - 1] == front) /* a repeat may still change these */
        final--;
    spl_method method = plan->options.method;
    size_t reach = spl_method_is_hermite(method) ? spl_slope_reach(method) : 0;
    return final > reach + 1 ? x[final - 1 - reach] : blank ? channel->start : -INFINITY;
}

void spl_channel_forget(spl_channel *channel, double x)
{
    /* The piece that ends at x starts one sample below it, and a slope looks two further. */
    enum { MARGIN = 4 };
    size_t below = spl_count_below(channel->x, channel->count, x);
    size_t dropped = below - spl_min(below, MARGIN), kept = channel->count - dropped;
    if (dropped <= kept) /* moving them would not repay yet */
        return;
    const struct arrays arrays = arrays_of(channel);
    for (size_t i = 0; i < ARRAYS; i++)
        if (*arrays.items[i])
            memmove(*arrays.items[i], *arrays.items[i] + dropped, kept * sizeof(double));
    channel->count = kept;
}
