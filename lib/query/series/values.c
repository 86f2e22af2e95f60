/* The results of one channel. A batch of positions goes through three steps: those that need no
 * piece are answered; the pieces give the others' derivatives on the working scales; and these are
 * brought back to the scales of the data. */
#include <stdlib.h>

#include "base/array.h"
#include "base/memory.h"
#include "bspline/basis.h"
#include "bspline/blossom.h"
#include "fit/interp/method.h"
#include "query/series/series.h"

enum { BATCH = 256 };

struct batch {
    const spl_channel *channel;
    const spl_series_plan *plan;
    size_t lowest, orders; /* the derivatives to compute */
    size_t reached;        /* how many samples lie at or below the last position */

    /* The positions that need a piece. */
    size_t count;
    size_t rows[BATCH], pieces[BATCH];
    double u[BATCH];
    double *terms; /* BATCH for each order */
};

/* From the working scales to the data's */

double spl_channel_unscale(const spl_channel *channel, const spl_series_plan *plan, double v)
{
    if (channel->scale != SPL_SCALE_ANGLE)
        return channel->scale == SPL_SCALE_LOG ? exp(v) : v;
    double turn = plan->options.turn, low = channel->negative ? -turn / 2 : 0;
    return spl_wrap((spl_range){low, low + turn}, v, SPL_FROM_RIGHT);
}

/* Turns the derivatives 0 to `order` of g into those of exp(g), by Leibniz's rule for g' exp(g). */
static void exponentiate(double *terms, size_t order)
{
    double g[SPL_MAX_ORDER];
    for (size_t n = 0; n <= order; n++)
        g[n] = terms[n];
    terms[0] = exp(g[0]);
    for (size_t n = 1; n <= order; n++) {
        double binomial = 1;
        terms[n] = 0;
        for (size_t k = 0; k < n; k++) {
            terms[n] += binomial * g[k + 1] * terms[n - 1 - k];
            binomial = binomial * (double)(n - 1 - k) / (double)(k + 1);
        }
    }
}

/* With D the derivative by log x, that of order r by x is D (D - 1) ... (D - r + 1) / x^r. */
static double by_x(double *terms, size_t order, double x)
{
    for (size_t j = 0; j < order; j++)
        for (size_t k = 0; k + j < order; k++)
            terms[k] = (terms[k + 1] - (double)j * terms[k]) / x;
    return terms[0];
}

static double derivative_of(const struct batch *batch, size_t j, double x)
{
    if (batch->orders == 1)
        return batch->terms[j];
    double terms[SPL_MAX_ORDER] = {0};
    size_t order = batch->orders - 1;
    for (size_t r = 0; r <= order; r++)
        terms[r] = batch->terms[r * BATCH + j];
    if (batch->channel->scale == SPL_SCALE_LOG)
        exponentiate(terms, order);
    return batch->plan->options.log_x ? by_x(terms, order, x) : terms[order];
}

/* Finding the piece */

/* How many samples lie at or below x. Most positions follow the last one closely. */
static inline size_t count_reached(struct batch *batch, double x)
{
    const double *samples = batch->channel->x;
    size_t n = batch->reached, count = batch->channel->count;
    if (n + 3 < count && x < samples[n + 3] && (n == 0 || samples[n - 1] <= x))
        n += (size_t)(samples[n] <= x) + (samples[n + 1] <= x) + (samples[n + 2] <= x);
    else if (n + 16 < count && x < samples[n + 16] && samples[n] <= x)
        n += spl_count_up_to(samples + n, 16, x);
    else
        n = spl_count_up_to(samples, count, x);
    return batch->reached = n;
}

double spl_channel_sample(const spl_channel *channel, const spl_series_plan *plan, size_t i)
{
    if (plan->options.repeats == SPL_REPEATS_DERIVATIVES)
        i = spl_count_below(channel->x, i, channel->x[i]);
    return channel->given && !isnan(channel->given[i])
               ? channel->given[i]
               : spl_channel_unscale(channel, plan, channel->v[i]);
}

/* Leaves the position to a piece. The result is only a placeholder. */
static inline double defer(struct batch *batch, size_t row, size_t piece, double x)
{
    batch->rows[batch->count] = row;
    batch->pieces[batch->count] = piece;
    batch->u[batch->count++] = batch->channel->u ? log(x) : x;
    return 0;
}

/* At the x of sample i. A derivative is from the right, unless no piece starts there. */
static double at_sample(struct batch *batch, size_t row, size_t i)
{
    const spl_channel *channel = batch->channel;
    const spl_resample_options *options = &batch->plan->options;
    if (options->derivative == 0 && !options->smooth)
        return spl_channel_sample(channel, batch->plan, i);
    if (spl_channel_joins(channel, batch->plan, i))
        return defer(batch, row, i, channel->x[i]);
    if (spl_channel_joins(channel, batch->plan, i - 1))
        return defer(batch, row, i - 1, channel->x[i]);
    return options->derivative == 0 ? spl_channel_sample(channel, batch->plan, i) : NAN;
}

/* Before the first sample or after the last, which is `end`. */
static double beyond(struct batch *batch, size_t row, size_t end, double x)
{
    const spl_resample_options *options = &batch->plan->options;
    size_t piece = x < batch->channel->x[end] ? end : end - 1;
    if (options->extrapolation == SPL_EXTRAPOLATE_NAN)
        return NAN;
    if (options->extrapolation == SPL_EXTRAPOLATE_CONSTANT || options->method == SPL_METHOD_STEP ||
        !spl_channel_joins(batch->channel, batch->plan, piece))
        return options->derivative == 0 ? at_sample(batch, row, end) : 0;
    return options->log_x && x <= 0 ? NAN : defer(batch, row, piece, x);
}

static spl_status fail_outside(const spl_channel *channel, double x, size_t row, spl_error *error)
{
    if (channel->count == 0)
        spl_error_set(error, row + 1, 0, "there are no values");
    else if (x < channel->start)
        spl_error_set(error, row + 1, 0, "the position %s is before the first value, at %s",
                      spl_show_position(x).text, spl_show_position(channel->start).text);
    else
        spl_error_set(error, row + 1, 0, "the position %s is after the last value, at %s",
                      spl_show_position(x).text,
                      spl_show_position(channel->x[channel->count - 1]).text);
    return spl_channel_blame(channel, SPL_OUTSIDE, error);
}

/* Answers the positions `first` to end - 1, or defers them. */
static spl_status locate(struct batch *batch, const double *x, size_t first, size_t end,
                         double *values, size_t stride, spl_error *error)
{
    const spl_channel *channel = batch->channel;
    batch->count = 0;
    for (size_t row = first; row < end; row++) {
        double at = x[row], *value = values + row * stride;
        size_t n = count_reached(batch, at);
        if (n > 0 && channel->x[n - 1] == at)
            *value = at_sample(batch, row, n - 1);
        else if (isnan(at))
            *value = NAN;
        else if (n > 0 && n < channel->count)
            *value =
                spl_channel_joins(channel, batch->plan, n - 1) ? defer(batch, row, n - 1, at) : NAN;
        else if (batch->plan->options.extrapolation == SPL_EXTRAPOLATE_ERROR)
            return fail_outside(channel, at, row, error);
        else
            *value = channel->count > 0 ? beyond(batch, row, n > 0 ? n - 1 : 0, at) : NAN;
    }
    return SPL_OK;
}

/* Local methods */

/* The piece from sample `index` to the next, in Bézier form. */
struct piece {
    size_t index, degree;
    double low, high;
    double points[4];
    double next; /* the second point of the piece after it */
};

/* The Bézier points before and after sample i, from the samples near it in its segment. */
static inline void find_pair(const struct batch *batch, size_t i, double pair[2])
{
    const spl_channel *channel = batch->channel;
    const spl_series_plan *plan = batch->plan;
    size_t first = i - spl_min(i, 2), last = spl_min(i + 2, channel->count - 1);
    if (plan->options.max_gap < channel->x[last] - channel->x[first] ||
        plan->options.repeats == SPL_REPEATS_JUMP) {
        for (first = i; first + 2 > i && spl_channel_joins(channel, plan, first - 1);)
            first--;
        for (last = i; last < i + 2 && spl_channel_joins(channel, plan, last);)
            last++;
    }
    const spl_points near = {last - first + 1, 1, spl_channel_sites(channel) + first,
                             channel->v + first, NULL};
    spl_estimate_pair(&near, &plan->interp, i - first, pair);
}

static inline void load_piece(const struct batch *batch, size_t index, struct piece *piece)
{
    const double *u = spl_channel_sites(batch->channel) + index, *v = batch->channel->v + index;
    bool follows = index > 0 && piece->index == index - 1;
    piece->index = index;
    piece->low = u[0];
    piece->high = u[1];
    piece->points[piece->degree] = v[1];
    piece->points[0] = v[0];
    if (piece->degree < 3)
        return;
    double pair[2] = {0, piece->next};
    if (!follows)
        find_pair(batch, index, pair);
    piece->points[1] = pair[1];
    find_pair(batch, index + 1, pair);
    piece->points[2] = pair[0];
    piece->next = pair[1];
}

/* De Casteljau's algorithm on the differences of the points. u may lie outside the piece. */
static double piece_derivative(struct piece piece, size_t order, double u)
{
    double *b = piece.points;
    if (order > piece.degree)
        return 0;
    for (size_t d = piece.degree; d > 0; d--)
        for (size_t j = 0; j < d; j++)
            if (d + order > piece.degree)
                b[j] = (b[j + 1] - b[j]) / (piece.high - piece.low) * (double)d;
            else
                spl_blend(b + j, b + j + 1, 1, piece.low, piece.high, u, b + j);
    return b[0];
}

static double piece_term(const struct batch *batch, const struct piece *piece, size_t order,
                         double u)
{
    double end = fmin(fmax(u, piece->low), piece->high);
    if (u == end || batch->plan->options.extrapolation != SPL_EXTRAPOLATE_LINEAR)
        return piece_derivative(*piece, order, u);
    double slope = piece_derivative(*piece, 1, end);
    return order == 0   ? piece_derivative(*piece, 0, end) + slope * (u - end)
           : order == 1 ? slope
                        : 0;
}

/* The same for a cubic's value inside its piece, without branches. It starts from the nearer end.
 */
static inline double cubic_value(const struct piece *piece, double u)
{
    double before = u - piece->low, after = piece->high - u;
    double share = (after < before ? after : before) / (piece->high - piece->low);
    const double *b = piece->points;
    size_t mirror = after < before ? 3 : 0;
    return spl_cubic_at(share, b[mirror], b[1 ^ mirror], b[2 ^ mirror], b[3 ^ mirror]);
}

static void run_pieces(struct batch *batch)
{
    struct piece piece = {SIZE_MAX, .degree = spl_method_degree(batch->plan->options.method)};
    bool plain = piece.degree == 3 && batch->plan->options.derivative == 0;
    for (size_t j = 0; j < batch->count; j++) {
        double u = batch->u[j];
        if (batch->pieces[j] != piece.index)
            load_piece(batch, batch->pieces[j], &piece);
        if (plain && u >= piece.low && u <= piece.high &&
            isfinite(batch->terms[j] = cubic_value(&piece, u)))
            continue;
        for (size_t r = 0; r < batch->orders; r++)
            batch->terms[r * BATCH + j] = piece_term(batch, &piece, batch->lowest + r, u);
    }
}

/* Other methods */

const spl_segment *spl_channel_segment(const spl_channel *channel, size_t piece)
{
    size_t low = 0, high = channel->segment_count;
    while (high - low > 1) {
        size_t middle = low + (high - low) / 2;
        *(channel->segments[middle].first <= piece ? &low : &high) = middle;
    }
    return &channel->segments[low];
}

static spl_status run_segments(struct batch *batch, spl_error *error)
{
    spl_status status = SPL_OK;
    for (size_t j = 0, end = 0; j < batch->count && status == SPL_OK; j = end) {
        const spl_segment *segment = spl_channel_segment(batch->channel, batch->pieces[j]);
        while (end < batch->count && batch->pieces[end] >= segment->first &&
               batch->pieces[end] < segment->last)
            end++;
        for (size_t r = 0; r < batch->orders && status == SPL_OK; r++)
            status = spl_evaluator_run(segment->evaluators[r], batch->u + j, end - j,
                                       batch->terms + r * BATCH + j, error);
    }
    return status;
}

spl_status spl_channel_run(const spl_channel *channel, const spl_series_plan *plan, const double *x,
                           size_t count, double *values, size_t stride, spl_error *error)
{
    size_t order = plan->options.derivative, lowest = spl_channel_lowest_order(channel, plan);
    struct batch batch = {channel, plan, lowest, .orders = order - lowest + 1};
    batch.terms = spl_alloc(batch.orders, BATCH * sizeof(double), error);
    spl_status status = batch.terms ? SPL_OK : SPL_NO_MEMORY;
    for (size_t first = 0; first < count && status == SPL_OK; first += BATCH) {
        status = locate(&batch, x, first, spl_min(first + BATCH, count), values, stride, error);
        if (status == SPL_OK && plan->local)
            run_pieces(&batch);
        else if (status == SPL_OK)
            status = run_segments(&batch, error);
        for (size_t j = 0; j < batch.count && status == SPL_OK; j++)
            values[batch.rows[j] * stride] =
                order == 0 ? spl_channel_unscale(channel, plan, batch.terms[j])
                           : derivative_of(&batch, j, x[batch.rows[j]]);
    }
    free(batch.terms);
    return status;
}
