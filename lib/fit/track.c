/* Curves for tracks and outlines. With corners, the stretches between them are fitted one by one,
 * each through its two ends, and joined. */
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/error.h"
#include "base/memory.h"
#include "base/sort.h"
#include "fit/freeknot/freeknot.h"
#include "fit/lsq/result.h"
#include "fit/reparametrize.h"
#include "splineutils.h"

/* The rows of positive weight, sorted, and the fits of their stretches. */
struct outline {
    spl_points points;
    double *moved;
    spl_fit_options options;
    spl_track_options track;
    spl_spline *parts;
    size_t count, capacity;
    bool missed;
    double df;
};

/* `x` is a copy of the points' parameters, which may be moved. */
static spl_status fit_smooth(const spl_points *points, const spl_fit_options *options,
                             bool reparametrize, spl_fit *fit, double *x, spl_error *error)
{
    return reparametrize ? spl_fit_moving(points, options, fit, x, error)
                         : spl_fit_curve(points, options, fit, error);
}

/* Component k of the chord from a row to the next. A function stands for its graph. */
static double chord_part(const spl_points *points, size_t row, size_t k)
{
    const double *y = points->y + row * points->dim;
    return k < points->dim ? y[points->dim + k] - y[k] : points->x[row + 1] - points->x[row];
}

static double chord_length(const spl_points *points, size_t row)
{
    double length = 0;
    for (size_t k = 0; k < spl_max(points->dim, 2); k++)
        length = hypot(length, chord_part(points, row, k));
    return length;
}

/* The angle between two chords, from the difference and the sum of their directions. */
static double degrees_between(const spl_points *points, size_t first, size_t second)
{
    double lengths[] = {chord_length(points, first), chord_length(points, second)};
    double apart = 0, together = 0;
    for (size_t k = 0; k < spl_max(points->dim, 2); k++) {
        double a = chord_part(points, first, k) / lengths[0];
        double b = chord_part(points, second, k) / lengths[1];
        apart += (a - b) * (a - b);
        together += (a + b) * (a + b);
    }
    return atan2(sqrt(apart), sqrt(together)) * (360 / M_PI);
}

/* The first corner after row `start`, or the last row. Repeated points are passed over. */
static size_t next_corner(const spl_points *points, size_t start, double degrees)
{
    const double *x = points->x;
    size_t before = SIZE_MAX;
    for (size_t i = start; i + 1 < points->count; i++) {
        if (chord_length(points, i) == 0)
            continue;
        bool advances = x[i] < x[i + 1];
        if (advances && before != SIZE_MAX && degrees_between(points, before, i) > degrees)
            return i;
        before = advances ? i : SIZE_MAX;
    }
    return points->count - 1;
}

/* A stretch may have too few rows for the degree. Its first row is also the last of the one before,
 * and must not count twice towards an rms. */
static spl_fit_options options_for(const struct outline *outline, const spl_points *stretch)
{
    spl_fit_options options = outline->options;
    size_t steps = 0;
    double weight = 0;
    for (size_t i = 1; i < stretch->count; i++) {
        steps += stretch->x[i] > stretch->x[i - 1];
        weight += spl_weight_of(stretch, i);
    }
    options.space.degree = spl_min(options.space.degree, spl_max(steps, 1));
    if (options.mode == SPL_FIT_RMS && outline->count > 0)
        options.amount *= sqrt(weight / (weight + spl_weight_of(stretch, 0)));
    options.pinned = true;
    return options;
}

static spl_status add_stretch(struct outline *outline, size_t first, size_t last, spl_error *error)
{
    spl_spline *parts =
        spl_grow(outline->parts, &outline->capacity, outline->count + 1, sizeof *parts, error);
    if (!parts)
        return SPL_NO_MEMORY;
    outline->parts = parts;
    const spl_points *all = &outline->points;
    const spl_points stretch = {last - first + 1, all->dim, all->x + first,
                                all->y + first * all->dim, all->w ? all->w + first : NULL};
    const spl_fit_options options = options_for(outline, &stretch);
    spl_fit fit;
    spl_status status = fit_smooth(&stretch, &options, outline->track.reparametrize, &fit,
                                   outline->moved + first, error);
    if (status != SPL_OK && status != SPL_MISSED)
        return status;
    outline->missed |= status == SPL_MISSED;
    outline->df += fit.report.df;
    parts[outline->count++] = fit.spline;
    fit.spline = (spl_spline){0};
    spl_fit_free(&fit);
    return SPL_OK;
}

static spl_status join_stretches(const struct outline *outline, spl_spline *out, spl_error *error)
{
    const spl_space *space = &outline->options.space;
    spl_spline joined;
    spl_status status = spl_join(outline->parts, outline->count, 0, &joined, error);
    if (status != SPL_OK)
        return status;
    size_t by = space->has_degree ? space->degree - joined.axes[0].degree : 0;
    status = spl_elevate(&joined, 0, by, out, error);
    spl_spline_free(&joined);
    return status;
}

/* The whole may meet an rms that one stretch misses. */
static spl_status check_target(const struct outline *outline, const spl_report *report,
                               spl_error *error)
{
    const spl_points *points = &outline->points;
    bool disagree = false;
    for (size_t i = 0; i + 1 < points->count && !outline->track.reparametrize; i++)
        disagree |= points->x[i] == points->x[i + 1] && chord_length(points, i) > 0;
    return spl_lsq_check_target(report, outline->options.mode == SPL_FIT_RMS,
                                outline->options.amount, disagree, error);
}

static spl_status fit_outline(struct outline *outline, spl_fit *fit, spl_error *error)
{
    const spl_points *points = &outline->points;
    spl_status status;
    size_t first = 0;
    do {
        size_t last = next_corner(points, first, outline->track.corners);
        status = add_stretch(outline, first, last, error);
        first = last;
    } while (status == SPL_OK && first + 1 < points->count);

    if (status == SPL_OK)
        status = join_stretches(outline, &fit->spline, error);
    fit->report = (spl_report){.lambda = NAN, .df = outline->df, .gcv = NAN, .correlation = NAN};
    if (status == SPL_OK)
        status = spl_report_distances(points, outline->moved, fit, error);
    for (size_t i = 0; i < outline->count; i++)
        spl_spline_free(&outline->parts[i]);
    free(outline->parts);
    if (status != SPL_OK)
        spl_fit_free(fit);
    return status == SPL_OK && outline->missed ? check_target(outline, &fit->report, error)
                                               : status;
}

static spl_status fit_with_corners(const spl_points *points, const spl_fit_options *options,
                                   const spl_track_options *track, spl_fit *fit, double *x,
                                   spl_error *error)
{
    size_t *order = NULL, count = 0;
    spl_columns sorted = {0};
    spl_status status = spl_sort_order(points->x, points->count, 1, &order, error);
    if (status == SPL_OK)
        status = spl_columns_alloc(points, &sorted, error);
    for (size_t i = 0; status == SPL_OK && i < points->count; i++)
        if (spl_weight_of(points, order[i]) > 0) {
            spl_copy_row(points, order[i], &sorted, count);
            order[count++] = order[i];
        }
    if (status == SPL_OK && count == 0)
        status = spl_fail(error, SPL_BAD_DATA, "no data: no row has a positive weight");
    double *moved = status == SPL_OK ? spl_duplicate(sorted.x, count, sizeof *moved, error) : NULL;
    if (moved) {
        struct outline outline = {
            {count, points->dim, sorted.x, sorted.y, sorted.w}, moved, *options, .track = *track};
        status = fit_outline(&outline, fit, error);
        for (size_t i = 0; i < count; i++)
            x[order[i]] = moved[i];
    } else if (status == SPL_OK) {
        status = SPL_NO_MEMORY;
    }
    free(moved);
    free(sorted.x);
    free(order);
    return status;
}

static spl_status check_corners(const spl_fit_options *options, double degrees, spl_error *error)
{
    const spl_space *space = &options->space;
    if (!(degrees >= 0 && degrees < 180))
        return spl_fail(error, SPL_BAD_REQUEST, "a corner's angle must lie between 0 and 180");
    if (degrees == 0)
        return SPL_OK;
    if (options->mode != SPL_FIT_TOLERANCE && options->mode != SPL_FIT_RMS)
        return spl_fail(error, SPL_BAD_REQUEST, "corners need a target");
    if (space->has_range || space->periodic || options->shapes || options->covariance)
        return spl_fail(error, SPL_BAD_REQUEST,
                        "a fit with corners has no range, period, shape or covariance");
    if (space->has_degree && space->degree == 0)
        return spl_fail(error, SPL_BAD_REQUEST, "corners need a degree of 1 or more");
    return SPL_OK;
}

spl_status spl_fit_track(const spl_points *points, const spl_fit_options *options,
                         const spl_track_options *track, spl_fit *fit, double *moved,
                         spl_error *error)
{
    static const spl_fit_options default_options;
    static const spl_track_options default_track;
    *fit = (spl_fit){0};
    options = options ? options : &default_options;
    track = track ? track : &default_track;
    spl_status status = spl_fit_check(options, NULL, error);
    if (status == SPL_OK)
        status = check_corners(options, track->corners, error);
    if (status == SPL_OK)
        status = spl_check_rows(
            &(spl_scatter){points->count, 1, points->dim, points->x, points->y, points->w}, error);
    if (status != SPL_OK)
        return status;
    if (track->reparametrize && points->dim < 2)
        return spl_fail(error, SPL_BAD_DATA,
                        "only points of two or more coordinates have parameters to move, and these "
                        "rows have one value");

    double *x = spl_duplicate(points->x, points->count, sizeof *x, error);
    if (!x)
        return SPL_NO_MEMORY;
    status = track->corners > 0 ? fit_with_corners(points, options, track, fit, x, error)
                                : fit_smooth(points, options, track->reparametrize, fit, x, error);
    if (moved)
        memcpy(moved, x, points->count * sizeof *x);
    free(x);
    return status;
}
