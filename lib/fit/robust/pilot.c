#include "fit/robust/pilot.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/sort.h"
#include "fit/smooth/fit.h"

enum { WINDOW = 7, BATCH = 256 };

static bool are_copies(const spl_points *points, size_t a, size_t b)
{
    return spl_value_distance(points->y + a * points->dim, points->y + b * points->dim,
                              points->dim) == 0;
}

/* The rows at one x. */
struct site {
    size_t first, end;
    size_t leader, copies; /* if more than half are copies: one of them, and their number; else 0 */
};

/* The site that starts at row `first`. Its leader wins a Boyer-Moore majority vote. */
static struct site site_at(const spl_points *points, size_t first)
{
    struct site site = {first, first + 1, first, 0};
    for (size_t lead = 1; site.end < points->count && points->x[site.end] == points->x[first];
         site.end++) {
        site.leader = lead == 0 ? site.end : site.leader;
        lead = are_copies(points, site.end, site.leader) ? lead + 1 : lead - 1;
    }
    for (size_t i = first; i < site.end && site.end > first + 1; i++)
        site.copies += are_copies(points, i, site.leader);
    site.copies = 2 * site.copies > site.end - first ? site.copies : 0;
    return site;
}

static bool has_copies(const spl_points *points)
{
    struct site site = {0};
    while (site.end < points->count && site.copies == 0)
        site = site_at(points, site.end);
    return site.copies > 0;
}

/* Of the copies, one more than there are other rows keep their weight. The last of these also gets
 * that of the rest. */
static void hand_out_votes(const spl_points *points, struct site site, spl_pilot *pilot)
{
    size_t votes = site.end - site.first - site.copies + 1, heir = site.first;
    for (size_t i = site.first; i < site.end; i++) {
        pilot->weights[i] = spl_weight_of(points, i);
        if (site.copies == 0 || !are_copies(points, i, site.leader))
            continue;
        if (votes > 0) {
            votes--;
            heir = i;
        } else {
            pilot->weights[heir] += pilot->weights[i];
            pilot->weights[i] = 0;
        }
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

/* A pseudo-residual: how far a point is from the line through its neighbours, in units of the noise
 * of weight 1. */
static double pseudo_residual(const spl_points *points, size_t row, double *line)
{
    const double *x = points->x + row, *y = points->y + row * points->dim;
    double after = x[1] > x[-1] ? (x[0] - x[-1]) / (x[1] - x[-1]) : 0.5, before = 1 - after;
    for (size_t k = 0; k < points->dim; k++)
        line[k] = before * (y - points->dim)[k] + after * (y + points->dim)[k];
    const double spread[] = {before / spl_root_weight(points, row - 1),
                             1 / spl_root_weight(points, row),
                             after / spl_root_weight(points, row + 1)};
    return spl_value_distance(y, line, points->dim) / spl_distance(spread, NULL, 3);
}

/* The roughness is the median of the pseudo-residuals nearby, or the mean step of the running
 * medians if that is less: two outliers close together spoil the first, but not the second. */
static spl_status find_roughness(const spl_points *points, spl_pilot *pilot, spl_error *error)
{
    size_t count = points->count, dim = points->dim;
    if (count < WINDOW + 2)
        return SPL_OK;
    double *line = spl_alloc(dim, sizeof *line, error);
    if (!line)
        return SPL_NO_MEMORY;
    double residuals[BATCH + WINDOW], steps[BATCH + WINDOW];
    for (size_t start = 0; start < count; start += BATCH) {
        size_t end = spl_min(start + BATCH, count), base = window_start(start, WINDOW + 2, count);
        size_t needed = window_start(end - 1, WINDOW + 2, count) - base + WINDOW;
        for (size_t j = 0; j < needed; j++) {
            const double *at = pilot->medians + (base + 1 + j) * dim;
            residuals[j] = pseudo_residual(points, base + 1 + j, line);
            steps[j] = spl_value_distance(at - dim, at + dim, dim) / (2 * WINDOW);
        }
        for (size_t i = start; i < end; i++) {
            size_t first = window_start(i, WINDOW + 2, count) - base;
            double by_residuals = spl_median_of_7(residuals + first, 1), by_steps = 0;
            for (size_t j = 0; j < WINDOW; j++)
                by_steps += steps[first + j];
            by_steps *= spl_root_weight(points, i);
            pilot->roughness[i] = by_residuals < by_steps ? by_residuals : by_steps;
        }
    }
    free(line);
    return SPL_OK;
}

static spl_status estimate_rows(const spl_points *points, spl_pilot *pilot, spl_error *error)
{
    find_medians(points, pilot->medians);
    return find_roughness(points, pilot, error);
}

/* Spreads the figures of the rows that were used, at `x`, over all those they stand for. */
static void spread_figures(const spl_points *points, const double *x, size_t count,
                           spl_pilot *pilot)
{
    size_t dim = points->dim, from = count - 1;
    for (size_t i = points->count - 1; i > from; i--) {
        memcpy(pilot->medians + i * dim, pilot->medians + from * dim, dim * sizeof(double));
        pilot->roughness[i] = pilot->roughness[from];
        from -= from > 0 && (x[from - 1] == x[from] || points->x[i - 1] < x[from]);
    }
}

/* A site with a leader is represented by that row alone, or its copies would fill the windows. */
static spl_status estimate_sites(const spl_points *points, spl_pilot *pilot, spl_error *error)
{
    size_t count = 0;
    spl_columns kept;
    pilot->weights = spl_alloc(points->count, sizeof *pilot->weights, error);
    if (!pilot->weights || spl_columns_alloc(points, &kept, error) != SPL_OK)
        return SPL_NO_MEMORY;
    for (struct site site = {0}; site.end < points->count;) {
        site = site_at(points, site.end);
        hand_out_votes(points, site, pilot);
        for (size_t i = site.first; i < site.end; i++)
            if (site.copies == 0 || i == site.leader)
                spl_copy_row(points, i, &kept, count++);
    }
    spl_status status =
        estimate_rows(&(spl_points){count, points->dim, kept.x, kept.y, kept.w}, pilot, error);
    spread_figures(points, kept.x, count, pilot);
    pilot->used = count;
    free(kept.x);
    return status;
}

spl_status spl_pilot_new(const spl_points *points, spl_pilot *pilot, spl_error *error)
{
    *pilot = (spl_pilot){.used = points->count};
    pilot->roughness = spl_alloc_zero(points->count, (1 + points->dim) * sizeof(double), error);
    if (!pilot->roughness)
        return SPL_NO_MEMORY;
    pilot->medians = pilot->roughness + points->count;
    spl_status status = (has_copies(points) ? estimate_sites : estimate_rows)(points, pilot, error);
    if (status != SPL_OK)
        spl_pilot_free(pilot);
    return status;
}

void spl_pilot_free(spl_pilot *pilot)
{
    free(pilot->weights);
    free(pilot->roughness);
    *pilot = (spl_pilot){0};
}
