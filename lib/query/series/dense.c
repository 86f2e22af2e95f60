/* The fast path of values.c, in short loops with few branches: values at rising positions, among
 * samples that are not much denser than they, away from ends and gaps. Channels that have their
 * samples at the same x share the search. */
#include <string.h>

#include "base/array.h"
#include "base/memory.h"
#include "base/vector.h"
#include "bspline/blossom.h"
#include "fit/interp/method.h"
#include "query/series/series.h"

enum {
    BATCH = 256,
    FEWEST = 8, /* positions that repay this path */
    DENSER = 4, /* how many times the samples may outnumber the positions */
    MARGIN = 2, /* samples on each side that a slope may need */
    MOST_SAMPLES = DENSER * BATCH
};

/* Where some positions lie among the samples around them. */
struct placing {
    const double *x, *samples;
    size_t count, sample_count;
    uint32_t pieces[BATCH];

    /* For cubics: the way from the nearer end of each piece, and which end that is. */
    double shares[BATCH];
    uint32_t nearer[BATCH];

    size_t hit_count; /* of the positions that are at a sample */
    uint32_t hits[BATCH];
};

struct job {
    const spl_series_plan *plan;
    spl_simd simd;
    size_t stride;
    struct placing placing;
};

/* The samples go on for MARGIN past the first above the positions. */
static void find_pieces(struct placing *placing)
{
    const double *samples = placing->samples, *x = placing->x;
    size_t hit_count = 0, piece = 0;
    for (size_t j = 0, count = placing->count; j < count; j++) {
        while (samples[piece + 3] <= x[j])
            piece += 3;
        piece += (size_t)(samples[piece + 1] <= x[j]) + (samples[piece + 2] <= x[j]);
        placing->pieces[j] = (uint32_t)piece;
        placing->hits[hit_count] = (uint32_t)j;
        hit_count += !(samples[piece] < x[j]);
    }
    placing->hit_count = hit_count;
}

static void find_shares(struct placing *placing)
{
    for (size_t j = 0; j < placing->count; j++) {
        const double *ends = placing->samples + placing->pieces[j];
        double before = placing->x[j] - ends[0], after = ends[1] - placing->x[j];
        placing->shares[j] = spl_lesser(after, before) / (ends[1] - ends[0]);
        placing->nearer[j] = placing->pieces[j] + (after < before);
    }
}

static bool is_unbroken(const double *samples, size_t count, double max_gap)
{
    bool narrow = true;
    for (size_t i = 1; isfinite(max_gap) && i < count; i++)
        narrow &= samples[i] - samples[i - 1] <= max_gap;
    return narrow && spl_rises(samples, count);
}

/* Returns false if there is a gap or a repeat among the samples. */
static bool place(struct job *job, const double *x, size_t count, const double *samples,
                  size_t sample_count)
{
    struct placing *placing = &job->placing;
    if (placing->x == x && placing->count == count && placing->sample_count == sample_count &&
        memcmp(placing->samples, samples, sample_count * sizeof *samples) == 0)
        return true;
    if (!is_unbroken(samples, sample_count, job->plan->options.max_gap))
        return false;
    placing->x = x;
    placing->count = count;
    placing->samples = samples;
    placing->sample_count = sample_count;
    find_pieces(placing);
    if (spl_method_is_hermite(job->plan->options.method))
        find_shares(placing);
    return true;
}

/* `inner` has the Bézier point before each sample, and MOST_SAMPLES later the one after it. */
SPL_INLINE void blend_cubics(const struct placing *placing, const double *restrict v,
                             const double *restrict inner, double *restrict results)
{
    for (size_t j = 0; j < placing->count; j++) {
        int32_t piece = (int32_t)placing->pieces[j], near = (int32_t)placing->nearer[j];
        int32_t far = 2 * piece + 1 - near, late = near - piece;
        results[j] =
            spl_cubic_at(placing->shares[j], v[near], inner[near + (1 - late) * MOST_SAMPLES],
                         inner[far + late * MOST_SAMPLES], v[far]);
    }
}

SPL_MULTIVERSION(void, blend_cubics_for,
                 (const struct placing *placing, const double *restrict v,
                  const double *restrict inner, double *restrict results),
                 blend_cubics(placing, v, inner, results))

/* Gives the results on the working scale, where the placing starts at sample `low`. */
static bool interpolate(const struct job *job, const spl_channel *channel, size_t low,
                        double *results)
{
    const spl_series_plan *plan = job->plan;
    const struct placing *placing = &job->placing;
    const double *v = channel->v + low, *x = placing->x;
    if (!plan->local)
        return spl_evaluator_run(spl_channel_segment(channel, low)->evaluators[0], x,
                                 placing->count, results, NULL) == SPL_OK;
    if (!spl_method_is_hermite(plan->options.method)) {
        size_t degree = spl_method_degree(plan->options.method);
        for (size_t j = 0; j < placing->count; j++) {
            const double *ends = placing->samples + placing->pieces[j], *a = v + placing->pieces[j];
            spl_blend(a, a + degree, 1, ends[0], ends[1], x[j], results + j);
        }
        return true;
    }
    double inner[2 * MOST_SAMPLES];
    const spl_points points = {channel->count, 1, channel->x, channel->v, NULL};
    if (!spl_estimate_pairs(&points, &plan->interp, low, placing->sample_count,
                            plan->options.max_gap, job->simd, inner, inner + MOST_SAMPLES))
        return false;
    blend_cubics_for(job->simd)(placing, v, inner, results);
    return true;
}

/* The positions rise, and have more than MARGIN samples on each side. Returns false, having
 * written nothing, if they are not the usual case. */
static bool run_inner(struct job *job, const spl_channel *channel, const double *x, size_t count,
                      double *values)
{
    const spl_series_plan *plan = job->plan;
    size_t low = spl_count_up_to(channel->x, channel->count, x[0]) - 1;
    size_t reach = spl_min(channel->count - low, DENSER * count);
    size_t below = spl_count_up_to(channel->x + low, reach, x[count - 1]);
    double results[BATCH] = {0};
    if (below == reach || !place(job, x, count, channel->x + low, below + 1) ||
        !interpolate(job, channel, low, results))
        return false;

    const struct placing *placing = &job->placing;
    for (size_t j = 0; channel->given && j < count; j++)
        results[j] = spl_channel_unscale(channel, plan, results[j]);
    for (size_t i = 0; !plan->options.smooth && i < placing->hit_count; i++) {
        size_t j = placing->hits[i], sample = low + placing->pieces[j];
        results[j] = channel->given || plan->options.repeats == SPL_REPEATS_DERIVATIVES
                         ? spl_channel_sample(channel, plan, sample)
                         : channel->v[sample];
    }
    for (size_t j = 0, stride = job->stride; j < count; j++)
        values[j * stride] = results[j];
    return true;
}

static spl_status run_part(const struct job *job, const spl_channel *channel, const double *x,
                           size_t first, size_t end, double *values, spl_error *error)
{
    if (first == end)
        return SPL_OK;
    spl_status status = spl_channel_run(channel, job->plan, x + first, end - first,
                                        values + first * job->stride, job->stride, error);
    if (status != SPL_OK && error && error->row > 0)
        error->row += first;
    return status;
}

/* Answers the positions from `first` to `end` - 1, which rise. */
static spl_status run_batch(struct job *job, const spl_channel *channel, const double *x,
                            size_t first, size_t end, double *values, spl_error *error)
{
    size_t from = end, to = end;
    if (channel->count > 2 * MARGIN + 1) {
        from = first + spl_count_below(x + first, end - first, channel->x[MARGIN]);
        to = first +
             spl_count_below(x + first, end - first, channel->x[channel->count - 1 - MARGIN]);
    }
    if (to < from + FEWEST ||
        !run_inner(job, channel, x + from, to - from, values + from * job->stride))
        from = to = end;
    spl_status status = run_part(job, channel, x, first, from, values, error);
    return status == SPL_OK ? run_part(job, channel, x, to, end, values, error) : status;
}

spl_status spl_channels_run(const spl_channel *channels, size_t dim, const spl_series_plan *plan,
                            const double *x, size_t count, double *values, spl_error *error)
{
    struct job job = {plan, .stride = dim};
    bool usual = count >= FEWEST && plan->options.derivative == 0 && !plan->options.log_x;
    job.simd = usual ? spl_simd_level() : SPL_SIMD_BASELINE;
    spl_status status = SPL_OK;
    for (size_t first = 0, end; first < count && status == SPL_OK; first = end) {
        end = spl_min(first + BATCH, count);
        bool rising = usual && spl_rises(x + first, end - first);
        for (size_t k = 0; k < dim && status == SPL_OK; k++)
            status = (rising ? run_batch(&job, &channels[k], x, first, end, values + k, error)
                             : run_part(&job, &channels[k], x, first, end, values + k, error));
    }
    return status;
}
