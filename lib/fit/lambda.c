/* Two trials bound the score between them from below. The search halves every stretch that could
 * still hold the minimum, and then polishes the dips. */
#include "fit/lambda.h"

#include <math.h>

#include "core/error.h"
#include "core/memory.h"

enum { CAPACITY = 512, MAX_DIPS = 3, MAX_DF_STEPS = 100 };

/* Each component of a fit fades over some four units of log lambda, so no dip is narrower. */
static const double FINEST_STEP = 1.2;
static const double SAME_DF = 1e-4, SAME_SCORE = 1e-8;

/* The trials so far, by rising lambda. */
struct record {
    const spl_lambda_search *search;
    spl_trial trials[CAPACITY];
    size_t count;
    spl_trial best;
};

double spl_gcv(size_t points, double rss, double df)
{
    double n = (double)points, left = n - df;
    return left > 1e-7 + 1e-13 * n ? n / left * (rss / left) : INFINITY;
}

static double score(const struct record *record, const spl_trial *trial)
{
    return spl_gcv(record->search->points, trial->rss, trial->df);
}

static spl_status try_out(struct record *record, spl_trial *trials, size_t count, spl_error *error)
{
    spl_status status = record->search->run(record->search->context, trials, count, error);
    for (size_t i = 0; i < count && status == SPL_OK; i++)
        if (score(record, &trials[i]) < score(record, &record->best))
            record->best = trials[i];
    return status;
}

static void keep(struct record *record, const spl_trial *trials, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        size_t place = record->count++;
        for (; place > 0 && record->trials[place - 1].log_lambda > trials[i].log_lambda; place--)
            record->trials[place] = record->trials[place - 1];
        record->trials[place] = trials[i];
    }
}

/* Each component of the data keeps the share 1 / (1 + lambda * its stiffness), and three bounds
 * follow. Both rss and the freedom left, points - df, rise with lambda. They rise no faster than
 * its square and than itself. And log score has a second derivative in log lambda of at most 3/2.
 */
static double least_score(const struct record *record, const spl_trial *left,
                          const spl_trial *right)
{
    size_t points = record->search->points;
    double by_rise = spl_gcv(points, left->rss, right->df);
    if ((double)points - left->df < SAME_DF)
        return by_rise;
    double length = right->log_lambda - left->log_lambda;
    double by_slope = spl_gcv(points, right->rss * exp(-2 * length), left->df);
    double change = log(score(record, right) / score(record, left)), sag = 0.75 * length * length;
    double share = fmin(fmax((1 - change / sag) / 2, 0), 1);
    double by_bend = score(record, left) * exp(share * (change - sag * (1 - share)));
    return fmax(by_rise, fmax(by_slope, by_bend));
}

/* The length of the stretch after trial `index` if it needs a closer look, else 0. */
static double open_length(const struct record *record, size_t index)
{
    const spl_trial *left = &record->trials[index], *right = left + 1;
    double length = right->log_lambda - left->log_lambda;
    double bound = least_score(record, left, right);
    bool settled = length <= FINEST_STEP || left->df - right->df <= SAME_DF ||
                   bound > score(record, &record->best) * (1 + SAME_SCORE);
    return settled ? 0 : length;
}

/* Shares a batch of trials among the longest open stretches, and returns their number. */
static size_t plan_batch(const struct record *record, spl_trial *batch)
{
    size_t parts[CAPACITY], planned = 0;
    double lengths[CAPACITY];
    for (size_t i = 0; i + 1 < record->count; i++) {
        parts[i] = 1;
        lengths[i] = open_length(record, i);
    }
    for (size_t turn = 0; turn < record->search->batch; turn++) {
        size_t chosen = CAPACITY;
        double longest = 0;
        for (size_t i = 0; i + 1 < record->count; i++) {
            double length = lengths[i] / (double)parts[i];
            if (length > longest * (1 + 1e-6)) {
                longest = length;
                chosen = i;
            }
        }
        if (chosen < CAPACITY)
            parts[chosen]++;
    }
    for (size_t i = 0; i + 1 < record->count; i++) {
        double start = record->trials[i].log_lambda, end = record->trials[i + 1].log_lambda;
        for (size_t j = 1; j < parts[i]; j++)
            batch[planned++].log_lambda = start + (end - start) * (double)j / (double)parts[i];
    }
    return planned;
}

/* The lowest point of the parabola through three trials; the best of them if it has none. */
static double vertex(const struct record *record, const spl_trial *three)
{
    double a = three[0].log_lambda, b = three[1].log_lambda, c = three[2].log_lambda;
    double left = (score(record, three + 1) - score(record, three)) / (b - a);
    double right = (score(record, three + 2) - score(record, three + 1)) / (c - b);
    if (!isfinite(left) || !isfinite(right))
        return b;
    if (right <= left)
        return left + right > 0 ? a : c;
    return (a + b) / 2 - left / (right - left) * (c - a) / 2;
}

/* The first of the three neighbours with the best in their middle. */
static const spl_trial *best_three(const struct record *record, const spl_trial *trials,
                                   size_t count)
{
    size_t best = 1;
    for (size_t i = 2; i + 1 < count; i++)
        if (score(record, trials + i) < score(record, trials + best))
            best = i;
    return trials + best - 1;
}

/* Newton steps with fixed differences: unlike a comparison of close scores, they do not turn
 * rounding errors into errors of half the digits. A batch of more than three trials
 * reaches further in a round. */
static spl_status polish(struct record *record, const spl_trial *dip, spl_error *error)
{
    size_t reach = (spl_max(record->search->batch, 3) - 1) / 2, count = 2 * reach + 1;
    double centre = vertex(record, dip), step = 0.15;
    for (int round = 0; round < 6; round++) {
        spl_trial trials[SPL_MAX_TRIALS];
        for (size_t i = 0; i < count; i++)
            trials[i].log_lambda = centre + ((double)i - (double)reach) * step;
        spl_status status = try_out(record, trials, count, error);
        if (status != SPL_OK)
            return status;
        const spl_trial *three = best_three(record, trials, count);
        centre = fmin(fmax(vertex(record, three), dip[0].log_lambda), dip[2].log_lambda);
        if (round > 0 && fabs(centre - three[1].log_lambda) < step)
            break;
        step = 0.01;
    }
    return try_out(record, &(spl_trial){.log_lambda = centre}, 1, error);
}

/* The middle of the lowest dip not yet `done` that may hold a better score, or 0. */
static size_t next_dip(const struct record *record, const bool *done)
{
    size_t chosen = 0;
    double lowest = INFINITY, best = score(record, &record->best);
    for (size_t i = 1; i + 1 < record->count; i++) {
        const spl_trial *trial = &record->trials[i];
        double middle = score(record, trial);
        double left = score(record, trial - 1) - middle, right = score(record, trial + 1) - middle;
        double depth = isinf(left) ? right : fmax(left, right);
        if (!done[i] && left >= 0 && right >= 0 && depth > SAME_SCORE * middle &&
            middle - depth < best && middle < lowest) {
            lowest = middle;
            chosen = i;
        }
    }
    return chosen;
}

static spl_status survey(struct record *record, spl_error *error)
{
    const spl_lambda_search *search = record->search;
    spl_trial batch[SPL_MAX_TRIALS];
    size_t count = spl_max(search->batch, 2);
    double step = (search->bounds.high - search->bounds.low) / (double)(count - 1);
    for (size_t i = 0; i < count; i++)
        batch[i].log_lambda = search->bounds.high - step * (double)i;

    while (count > 0 && record->count + count <= CAPACITY) {
        spl_status status = try_out(record, batch, count, error);
        if (status != SPL_OK)
            return status;
        keep(record, batch, count);
        count = plan_batch(record, batch);
    }
    return SPL_OK;
}

spl_status spl_search_gcv(const spl_lambda_search *search, spl_trial *best, spl_error *error)
{
    struct record record = {.search = search, .best = {.df = INFINITY}};
    bool done[CAPACITY] = {false};
    spl_status status = survey(&record, error);
    for (size_t dips = 0; dips < MAX_DIPS && status == SPL_OK; dips++) {
        size_t dip = next_dip(&record, done);
        if (dip == 0)
            break;
        done[dip] = true;
        status = polish(&record, &record.trials[dip - 1], error);
    }
    if (status != SPL_OK)
        return status;

    const spl_trial *smoothest = &record.trials[record.count - 1];
    bool better = score(&record, &record.best) * (1 + SAME_SCORE) < score(&record, smoothest);
    *best = better ? record.best : *smoothest;
    return SPL_OK;
}

/* A function of df that is nearly linear in log lambda, between the ends' values. */
static double straighten(const spl_trial *ends, double df)
{
    return log(fmax(df - ends[1].df, 1e-9) / fmax(ends[0].df - df, 1e-9));
}

/* Regula falsi, with the Illinois rule against an end that sticks. */
static spl_status close_in(const spl_lambda_search *search, const spl_trial *ends, double df,
                           spl_trial *found, spl_error *error)
{
    double goal = straighten(ends, df), at[] = {ends[0].log_lambda, ends[1].log_lambda};
    double miss[] = {straighten(ends, ends[0].df) - goal, straighten(ends, ends[1].df) - goal};
    int last_side = -1;
    for (int step = 0; step < MAX_DF_STEPS && at[1] - at[0] > 1e-12; step++) {
        found->log_lambda = at[0] + (at[1] - at[0]) * miss[0] / (miss[0] - miss[1]);
        spl_status status = search->run(search->context, found, 1, error);
        if (status != SPL_OK || fabs(found->df - df) <= 1e-11 * df)
            return status;
        int side = found->df < df;
        at[side] = found->log_lambda;
        miss[side] = straighten(ends, found->df) - goal;
        if (side == last_side)
            miss[!side] /= 2;
        last_side = side;
    }
    return SPL_OK;
}

spl_status spl_search_df(const spl_lambda_search *search, double df, spl_trial *found,
                         spl_error *error)
{
    spl_trial ends[] = {{.log_lambda = search->bounds.low}, {.log_lambda = search->bounds.high}};
    spl_status status = search->run(search->context, ends, 2, error);
    if (status != SPL_OK)
        return status;
    if (df > ends[0].df + SAME_DF || df < ends[1].df - SAME_DF)
        return spl_fail(error, SPL_BAD_DATA,
                        "%s degrees of freedom cannot be had; these data and knots allow from %.6g "
                        "to %.6g",
                        spl_show(df).text, round(ends[1].df * 1e3) / 1e3, ends[0].df);
    *found = ends[df < ends[1].df + 1e-8];
    if (df < ends[1].df + 1e-8 || df > ends[0].df - 1e-8)
        return SPL_OK;
    return close_in(search, ends, df, found, error);
}
