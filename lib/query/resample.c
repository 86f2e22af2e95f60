/* The entry points for measured series: the checks, the order of the rows, and what is final when.
 * Each value column is a channel of its own. */
#include <stdlib.h>

#include "base/array.h"
#include "base/memory.h"
#include "base/sort.h"
#include "query/series/series.h"
#include "splineutils.h"

/* A gap is reported if it is so many times the mean of the others, and these are enough to tell. */
enum { WIDE_GAP = 30, ENOUGH_GAPS = 4 };

struct spl_resampler {
    spl_series_plan plan;
    spl_resampler_state state;
    bool streams; /* results can be final before the end */
    bool ended, failed;
    int direction;    /* of x; 0 until two differ */
    double front;     /* the last x, or NaN */
    double forgotten; /* positions below it cannot be run */
    size_t dim;
    spl_channel *channels;
};

static spl_status check_members(const spl_resample_options *options, spl_error *error)
{
    if (options->smooth && (options->has_method || options->repeats != SPL_REPEATS_ERROR))
        return spl_fail(error, SPL_BAD_REQUEST,
                        "smoothing takes no other method, and repeats as they are");
    if (options->has_method && options->method == SPL_METHOD_HERMITE)
        return spl_fail(error, SPL_BAD_REQUEST, "the method hermite needs slopes");
    if (options->has_extrapolation && (unsigned)options->extrapolation > SPL_EXTRAPOLATE_POLYNOMIAL)
        return spl_fail(error, SPL_BAD_REQUEST, "a series has no such mode of extrapolation");
    if (!(options->max_gap >= 0 && options->turn >= 0) || isinf(options->turn))
        return spl_fail(error, SPL_BAD_REQUEST, "the gap and the turn must be positive numbers");
    if (options->derivative > SPL_MAX_DEGREE)
        return spl_fail(error, SPL_LIMIT, "derivative %zu is past the limit of %d",
                        options->derivative, SPL_MAX_DEGREE);
    return SPL_OK;
}

static spl_status make_plan(const spl_resample_options *given, spl_series_plan *plan,
                            spl_error *error)
{
    *plan = (spl_series_plan){.options = given ? *given : (spl_resample_options){0}};
    spl_resample_options *options = &plan->options;
    spl_status status = check_members(options, error);
    if (status != SPL_OK)
        return status;
    if (!options->has_method)
        options->method = options->smooth ? SPL_METHOD_SPLINE : SPL_METHOD_PCHIP;
    if (!options->has_extrapolation)
        options->extrapolation = SPL_EXTRAPOLATE_NAN;
    options->max_gap = options->max_gap > 0 ? options->max_gap : INFINITY;
    options->turn = options->turn > 0 ? options->turn : 360;
    options->sort |= options->smooth;
    options->columns = NULL;
    plan->local = options->method != SPL_METHOD_SPLINE && options->method != SPL_METHOD_POLYNOMIAL;
    plan->interp = (spl_interp_options){
        .method = options->method,
        .space = {.degree = options->degree, .has_degree = options->has_degree},
        .tension = options->tension,
        .repeats = options->repeats};
    return options->smooth
               ? spl_fit_check(&(spl_fit_options){.space = plan->interp.space}, NULL, error)
               : spl_interp_check(&plan->interp, error);
}

spl_status spl_resample_check(const spl_resample_options *options, spl_error *error)
{
    spl_series_plan plan;
    return make_plan(options, &plan, error);
}

static spl_status open_channels(spl_resampler *resampler, const spl_series_column *columns,
                                spl_error *error)
{
    const spl_resample_options *options = &resampler->plan.options;
    bool scaled = options->log_x;
    for (size_t k = 0; k < resampler->dim; k++) {
        const spl_series_column column = columns ? columns[k] : (spl_series_column){0};
        if ((unsigned)column.scale > SPL_SCALE_ANGLE)
            return spl_fail(error, SPL_BAD_REQUEST, "there is no such scale");
        resampler->channels[k] = (spl_channel){column.scale, column.name, .number = k + 1};
        scaled |= column.scale != SPL_SCALE_LINEAR;
        /* The range of an angle's results depends on all its values. */
        resampler->streams &= column.scale != SPL_SCALE_ANGLE;
    }
    if (scaled && options->repeats == SPL_REPEATS_DERIVATIVES)
        return spl_fail(error, SPL_BAD_REQUEST,
                        "repeats as derivatives go with neither logarithms nor angles");
    return SPL_OK;
}

spl_status spl_resampler_new(size_t dim, const spl_resample_options *options,
                             spl_resampler **resampler, spl_error *error)
{
    *resampler = NULL;
    spl_series_plan plan;
    spl_status status = make_plan(options, &plan, error);
    if (status != SPL_OK)
        return status;
    if (dim == 0)
        return spl_fail(error, SPL_BAD_REQUEST, "each row needs a value");
    spl_resampler *made = spl_alloc(1, sizeof *made, error);
    if (!made)
        return SPL_NO_MEMORY;
    *made = (spl_resampler){.plan = plan,
                            .state = {.extent = spl_empty_range(), .settled = -INFINITY},
                            .streams = plan.local,
                            .front = NAN,
                            .forgotten = -INFINITY,
                            .dim = dim,
                            .channels = spl_alloc_zero(dim, sizeof(spl_channel), error)};
    status = made->channels ? open_channels(made, options ? options->columns : NULL, error)
                            : SPL_NO_MEMORY;
    if (status == SPL_OK)
        *resampler = made;
    else
        spl_resampler_free(made);
    return status;
}

void spl_resampler_free(spl_resampler *resampler)
{
    if (!resampler)
        return;
    for (size_t k = 0; resampler->channels && k < resampler->dim; k++) {
        spl_channel_free_segments(&resampler->channels[k], &resampler->plan);
        spl_channel_free(&resampler->channels[k]);
    }
    free(resampler->channels);
    free(resampler);
}

static spl_status check_rows(const spl_resampler *resampler, const spl_points *rows,
                             spl_error *error)
{
    if (rows->dim != resampler->dim)
        return spl_fail(error, SPL_BAD_DATA, "the rows have %zu value%s, not %zu", rows->dim,
                        spl_plural(rows->dim), resampler->dim);
    size_t bad = spl_find_nonfinite(rows->x, rows->count);
    if (bad < rows->count)
        return spl_fail_row(error, SPL_BAD_DATA, bad, "x is not finite");
    for (size_t i = 0; rows->w && i < rows->count; i++)
        if (!(rows->w[i] >= 0 && isfinite(rows->w[i])))
            return spl_fail_row(error, SPL_BAD_DATA, i, "the weight is negative, or not finite");
    for (size_t i = 0; resampler->plan.options.log_x && i < rows->count; i++)
        if (rows->x[i] <= 0)
            return spl_fail_row(error, SPL_BAD_DATA, i,
                                "x = %s has no logarithm; it must be positive",
                                spl_show(rows->x[i]).text);
    return SPL_OK;
}

/* Moves the front through rows that are not none, and sees that it keeps its direction. */
static spl_status follow(spl_resampler *resampler, const spl_points *rows, const size_t *order,
                         spl_error *error)
{
    double front = resampler->front;
    int direction = resampler->direction;
    bool rising = !order && direction > 0 && rows->x[0] >= front && spl_rises(rows->x, rows->count);
    for (size_t i = rising ? rows->count - 1 : 0; i < rows->count; i++) {
        size_t row = order ? order[i] : i;
        double x = rows->x[row];
        int step = (x > front) - (x < front);
        if (step * direction < 0) {
            resampler->state.fault = SPL_FAULT_ORDER;
            return spl_fail_row(error, SPL_BAD_DATA, row, "x turns back, from %s to %s",
                                spl_show_position(front).text, spl_show_position(x).text);
        }
        direction = step != 0 ? step : direction;
        front = x;
    }
    resampler->front = front;
    resampler->direction = direction;
    spl_range *extent = &resampler->state.extent;
    spl_range_include(extent, rows->x[order ? order[0] : 0]);
    spl_range_include(extent, front);
    if (isinf(extent->high - extent->low))
        return spl_fail(error, SPL_LIMIT, "x spans more than a double can hold; rescale it");
    return SPL_OK;
}

static spl_status take_rows(spl_resampler *resampler, const spl_points *rows, spl_error *error)
{
    const spl_series_plan *plan = &resampler->plan;
    size_t *order = NULL;
    spl_status status = check_rows(resampler, rows, error);
    if (status != SPL_OK || rows->count == 0)
        return status;
    if (plan->options.sort && !spl_is_sorted(rows->x, rows->count, 1))
        status = spl_sort_order(rows->x, rows->count, 1, &order, error);
    if (status == SPL_OK)
        status = follow(resampler, rows, order, error);
    double settled = resampler->streams && resampler->direction > 0 ? INFINITY : -INFINITY;
    for (size_t k = 0; k < resampler->dim && status == SPL_OK; k++) {
        spl_channel *channel = &resampler->channels[k];
        status = spl_channel_add(channel, plan, rows, order, &resampler->state.fault, error);
        if (settled > -INFINITY)
            settled = fmin(settled, spl_channel_settled(channel, plan, resampler->front));
    }
    free(order);
    if (status == SPL_OK)
        resampler->state.settled = fmax(resampler->state.settled, settled);
    return status;
}

static void find_wide_gap(spl_resampler *resampler)
{
    double most = WIDE_GAP;
    for (size_t k = 0; k < resampler->dim; k++) {
        const spl_channel *channel = &resampler->channels[k];
        if (channel->total < ENOUGH_GAPS + 2)
            continue;
        double widest = channel->widest.high - channel->widest.low;
        double others = channel->x[channel->count - 1] - channel->start - widest;
        double ratio = widest / (others / (double)(channel->total - 2));
        if (others > 0 && ratio > most) {
            most = ratio;
            resampler->state.gap = channel->widest;
            resampler->state.gap_column = k + 1;
        }
    }
}

static spl_status end_rows(spl_resampler *resampler, spl_error *error)
{
    const spl_series_plan *plan = &resampler->plan;
    spl_status status = SPL_OK;
    for (size_t k = 0; k < resampler->dim && status == SPL_OK; k++) {
        spl_channel *channel = &resampler->channels[k];
        if (resampler->direction < 0)
            spl_channel_reverse(channel, plan);
        if (!plan->local)
            status = spl_channel_fit(channel, plan, &resampler->state.lost_digits, error);
    }
    if (status == SPL_OK && isinf(plan->options.max_gap) && !plan->options.log_x)
        find_wide_gap(resampler);
    resampler->state.settled = INFINITY;
    resampler->ended = true;
    return status;
}

spl_status spl_resampler_add(spl_resampler *resampler, const spl_points *rows, spl_error *error)
{
    if (resampler->ended || resampler->failed)
        return spl_fail(error, SPL_BAD_REQUEST, "the series has ended, or failed before");
    spl_status status = rows ? take_rows(resampler, rows, error) : end_rows(resampler, error);
    resampler->failed = status != SPL_OK;
    return status;
}

spl_resampler_state spl_resampler_state_of(const spl_resampler *resampler)
{
    return resampler->state;
}

static spl_status check_positions(const spl_resampler *resampler, const double *x, size_t count,
                                  spl_error *error)
{
    if (resampler->failed)
        return spl_fail(error, SPL_BAD_REQUEST, "the series has failed before");
    for (size_t i = 0; i < count; i++)
        if (x[i] < resampler->forgotten || x[i] >= resampler->state.settled || isinf(x[i]))
            return spl_fail_row(error, SPL_BAD_REQUEST, i,
                                "the position %s is infinite, forgotten or not yet settled",
                                spl_show_position(x[i]).text);
    return SPL_OK;
}

spl_status spl_resampler_run(const spl_resampler *resampler, const double *x, const double *known,
                             size_t count, double *values, spl_error *error)
{
    const spl_series_plan *plan = &resampler->plan;
    size_t dim = resampler->dim;
    spl_status status = check_positions(resampler, x, count, error);
    if (status == SPL_OK)
        status = spl_channels_run(resampler->channels, dim, plan, x, count, values, error);
    if (status == SPL_OK && known && !plan->options.smooth && plan->options.derivative == 0)
        for (size_t i = 0; i < count * dim; i++)
            values[i] = isnan(known[i]) ? values[i] : known[i];
    return status;
}

void spl_resampler_forget(spl_resampler *resampler, double x)
{
    if (!(x > resampler->forgotten))
        return;
    resampler->forgotten = fmin(x, resampler->state.settled);
    for (size_t k = 0; k < resampler->dim && resampler->streams; k++)
        spl_channel_forget(&resampler->channels[k], resampler->forgotten);
}

spl_status spl_resample(const spl_points *rows, const spl_resample_options *options,
                        const double *x, size_t count, double *values, spl_error *error)
{
    spl_resampler *resampler;
    spl_status status = spl_resampler_new(rows->dim, options, &resampler, error);
    if (status == SPL_OK)
        status = spl_resampler_add(resampler, rows, error);
    if (status == SPL_OK)
        status = spl_resampler_add(resampler, NULL, error);
    if (status == SPL_OK)
        status = x ? spl_resampler_run(resampler, x, NULL, count, values, error)
                   : spl_resampler_run(resampler, rows->x, rows->y, rows->count, values, error);
    spl_resampler_free(resampler);
    return status;
}
