#include "fit/robust/survey.h"

#include <stdlib.h>
#include <string.h>

#include "core/memory.h"
#include "fit/lsq/lsq.h"
#include "fit/order.h"
#include "fit/robust/median.h"

enum { WINDOW = 7 };

static bool are_copies(const spl_points *points, size_t a, size_t b)
{
    return spl_gap(points->y + a * points->dim, points->y + b * points->dim, points->dim) == 0;
}

/* Boyer and Moore's vote: if more than half of the rows are copies, it returns one of those. */
static size_t find_leader(const spl_points *points, size_t first, size_t end)
{
    size_t leader = first, lead = 0;
    for (size_t i = first; i < end; i++) {
        leader = lead == 0 ? i : leader;
        lead = are_copies(points, i, leader) ? lead + 1 : lead - 1;
    }
    return leader;
}

/* For the rows at one x. */
static void silence_copies(const spl_points *points, size_t first, size_t end, spl_survey *survey)
{
    size_t leader = find_leader(points, first, end), votes = 1, heir = first;
    for (size_t i = first; i < end; i++)
        votes += !are_copies(points, i, leader);
    for (size_t i = first; i < end; i++) {
        if (!are_copies(points, i, leader))
            continue;
        if (votes > 0) {
            votes--;
            heir = i;
        } else {
            survey->weights[heir] += survey->weights[i];
            survey->weights[i] = 0;
            survey->voters--;
        }
    }
}

static void hand_out_votes(const spl_points *points, spl_survey *survey)
{
    survey->voters = points->count;
    for (size_t first = 0, end = 0; first < points->count; first = end) {
        for (; end < points->count && points->x[end] == points->x[first]; end++)
            survey->weights[end] = spl_weight_of(points, end);
        if (end > first + 1)
            silence_copies(points, first, end, survey);
    }
}

/* The first of `size` neighbours, as nearly centred on `index` as `count` items allow. */
static size_t window_start(size_t index, size_t size, size_t count)
{
    return spl_min(index - spl_min(index, size / 2), count - size);
}

/* Few rows get a shorter window, which is padded evenly with infinities. */
static void find_medians(const spl_points *points, double *medians)
{
    size_t count = points->count, dim = points->dim, size = spl_min(WINDOW, (count - 1) / 2 | 1);
    double window[WINDOW];
    for (size_t j = size; j < WINDOW; j++)
        window[j] = j % 2 ? INFINITY : -INFINITY;
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < dim; k++) {
            const double *y = points->y + window_start(i, size, count) * dim + k;
            for (size_t j = 0; j < size; j++)
                window[j] = y[j * dim];
            medians[i * dim + k] = spl_median_of_7(window, 1);
        }
}

/* How far a point is from the line through its neighbours, in units of the noise of weight 1. */
static double bend(const spl_points *points, size_t row, double *line)
{
    const double *x = points->x + row, *y = points->y + row * points->dim;
    double after = x[1] > x[-1] ? (x[0] - x[-1]) / (x[1] - x[-1]) : 0.5, before = 1 - after;
    for (size_t k = 0; k < points->dim; k++)
        line[k] = before * (y - points->dim)[k] + after * (y + points->dim)[k];
    const double spread[] = {before / spl_root_weight(points, row - 1),
                             1 / spl_root_weight(points, row),
                             after / spl_root_weight(points, row + 1)};
    return spl_gap(y, line, points->dim) / spl_distance(spread, NULL, 3);
}

/* Two outliers close together spoil the median of the bends, but not the medians' own steps. */
static spl_status find_roughness(const spl_points *points, spl_survey *survey, spl_error *error)
{
    size_t count = points->count, dim = points->dim;
    if (count < WINDOW + 2)
        return SPL_OK;
    double *bends = spl_alloc(2 * count + dim, sizeof *bends, error);
    if (!bends)
        return SPL_NO_MEMORY;
    double *steps = bends + count, *line = steps + count;
    for (size_t i = 1; i + 1 < count; i++) {
        const double *at = survey->medians + i * dim;
        bends[i] = bend(points, i, line);
        steps[i] = spl_gap(at - dim, at + dim, dim) / (2 * WINDOW);
    }
    for (size_t i = 0; i < count; i++) {
        size_t first = window_start(i, WINDOW + 2, count) + 1;
        double by_bends = spl_median_of_7(bends + first, 1), by_steps = 0;
        for (size_t j = 0; j < WINDOW; j++)
            by_steps += steps[first + j];
        by_steps *= spl_root_weight(points, i);
        survey->roughness[i] = by_bends < by_steps ? by_bends : by_steps;
    }
    free(bends);
    return SPL_OK;
}

static spl_status survey_all(const spl_points *points, spl_survey *survey, spl_error *error)
{
    find_medians(points, survey->medians);
    return find_roughness(points, survey, error);
}

/* A row without a vote gets the figures of the last one with a vote, which has the same x. */
static spl_status survey_voters(const spl_points *points, spl_survey *survey, spl_error *error)
{
    size_t count = 0, dim = points->dim;
    spl_columns voters;
    if (spl_columns_alloc(points, &voters, error) != SPL_OK)
        return SPL_NO_MEMORY;
    for (size_t i = 0; i < points->count; i++)
        if (survey->weights[i] > 0)
            spl_copy_row(points, i, &voters, count++);
    spl_status status =
        survey_all(&(spl_points){count, dim, voters.x, voters.y, voters.w}, survey, error);
    for (size_t i = points->count; i-- > 0; count -= survey->weights[i] > 0) {
        memmove(survey->medians + i * dim, survey->medians + (count - 1) * dim,
                dim * sizeof(double));
        survey->roughness[i] = survey->roughness[count - 1];
    }
    free(voters.x);
    return status;
}

spl_status spl_survey_new(const spl_points *points, spl_survey *survey, spl_error *error)
{
    size_t count = points->count;
    *survey = (spl_survey){0};
    survey->weights = spl_alloc_zero(count, (2 + points->dim) * sizeof(double), error);
    if (!survey->weights)
        return SPL_NO_MEMORY;
    survey->roughness = survey->weights + count;
    survey->medians = survey->roughness + count;
    hand_out_votes(points, survey);
    spl_status status =
        (survey->voters < count ? survey_voters : survey_all)(points, survey, error);
    if (status != SPL_OK)
        spl_survey_free(survey);
    return status;
}

void spl_survey_free(spl_survey *survey)
{
    free(survey->weights);
    *survey = (spl_survey){0};
}
