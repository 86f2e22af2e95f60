/* The state of a resampler. */
#ifndef SPL_QUERY_SERIES_SERIES_H
#define SPL_QUERY_SERIES_SERIES_H

#include <float.h>
#include <math.h>

#include "base/error.h"
#include "splineutils.h"

/* The samples `first` to `last` of a channel, between two gaps or jumps, and their spline. */
typedef struct {
    size_t first, last;
    spl_spline curve;
    spl_evaluator **evaluators; /* for each order that is needed */
} spl_segment;

/* One value column, without its holes. x rises once the series has ended, or is known to rise. */
typedef struct {
    spl_value_scale scale;
    const char *name;
    size_t number; /* from 1 */

    size_t count, capacity;
    double *x;
    double *u;     /* the logarithm of x, or NULL */
    double *v;     /* the value on its working scale: a logarithm, or an unwrapped angle */
    double *given; /* NULL on a linear scale; NaN for a mean, which was not given */
    double *w;     /* NULL unless smoothing */

    double weight;       /* of the rows that the last sample is the mean of */
    double angle, turns; /* the last as given, and what is added to unwrap it */
    bool negative;       /* some value is */

    size_t total;     /* of the samples, including those forgotten */
    double start;     /* the x of the first */
    spl_range widest; /* of the gaps */

    spl_segment *segments; /* unless the method is local */
    size_t segment_count;
} spl_channel;

/* The options with their defaults, and what follows from them. */
typedef struct {
    spl_resample_options options;
    spl_interp_options interp;
    bool local; /* each piece is made, when it is needed, from the samples next to it */
} spl_series_plan;

/* The positions that the work is done on. */
static inline const double *spl_channel_sites(const spl_channel *channel)
{
    return channel->u ? channel->u : channel->x;
}

/* Whether two rising x are more than max_gap apart. 0.7 and 0.8 are not more than 0.1 apart. */
static inline bool spl_series_is_gap(const spl_series_plan *plan, double low, double high)
{
    double excess = high - low - plan->options.max_gap;
    return excess > 0 && excess > 2 * DBL_EPSILON * fmax(fabs(low), fabs(high));
}

/* Whether there is a piece from sample i to the next. i may be SIZE_MAX, for the one before 0. */
static inline bool spl_channel_joins(const spl_channel *channel, const spl_series_plan *plan,
                                     size_t i)
{
    if (i >= channel->count - 1)
        return false;
    const double *x = channel->x + i;
    return x[0] < x[1] ? !spl_series_is_gap(plan, x[0], x[1])
                       : plan->options.repeats != SPL_REPEATS_JUMP;
}

/* The lowest derivative on the working scales from which the result follows. */
static inline size_t spl_channel_lowest_order(const spl_channel *channel,
                                              const spl_series_plan *plan)
{
    return channel->scale == SPL_SCALE_LOG || plan->options.log_x ? 0 : plan->options.derivative;
}

/* De Casteljau's algorithm on four Bézier points, at `share` of the way from a to d. */
static inline double spl_cubic_at(double share, double a, double b, double c, double d)
{
    a += share * (b - a);
    b += share * (c - b);
    c += share * (d - c);
    a += share * (b - a);
    b += share * (c - b);
    return a + share * (b - a);
}

/* Taking in samples: samples.c */

/* Appends a column of some rows. `order` is NULL, or the order in which to take them. */
spl_status spl_channel_add(spl_channel *channel, const spl_series_plan *plan,
                           const spl_points *rows, const size_t *order, spl_interp_fault *fault,
                           spl_error *error);

/* Makes falling samples rise. */
void spl_channel_reverse(spl_channel *channel, const spl_series_plan *plan);

/* Below which x a local method's results are final, when rising rows have reached `front`. */
double spl_channel_settled(const spl_channel *channel, const spl_series_plan *plan, double front);

/* Drops the samples that a local method does not need from x on. */
void spl_channel_forget(spl_channel *channel, double x);

void spl_channel_free(spl_channel *channel);

/* Puts the column's name in front of a message, and returns `status`. */
static inline spl_status spl_channel_blame(const spl_channel *channel, spl_status status,
                                           spl_error *error)
{
    if (channel->name)
        spl_error_prepend(error, "%s: ", channel->name);
    else
        spl_error_prepend(error, "column %zu: ", channel->number);
    return status;
}

/* Methods that are not local: segments.c */

/* Gives a channel that has ended its segments, and raises *lost_digits to their worst. */
spl_status spl_channel_fit(spl_channel *channel, const spl_series_plan *plan, double *lost_digits,
                           spl_error *error);
void spl_channel_free_segments(spl_channel *channel, const spl_series_plan *plan);

/* Results: values.c */

/* Writes the results at `count` positions, `stride` apart. An error's row is the position's. */
spl_status spl_channel_run(const spl_channel *channel, const spl_series_plan *plan, const double *x,
                           size_t count, double *values, size_t stride, spl_error *error);

/* A number on the working scale, and sample i, on the scale of the data. */
double spl_channel_unscale(const spl_channel *channel, const spl_series_plan *plan, double v);
double spl_channel_sample(const spl_channel *channel, const spl_series_plan *plan, size_t i);

/* The segment that holds a piece. */
const spl_segment *spl_channel_segment(const spl_channel *channel, size_t piece);

/* The same bits as spl_channel_run, for `dim` channels side by side, and faster: dense.c */
spl_status spl_channels_run(const spl_channel *channels, size_t dim, const spl_series_plan *plan,
                            const double *x, size_t count, double *values, spl_error *error);

#endif
