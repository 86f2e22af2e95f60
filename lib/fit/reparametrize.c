/* Parameter correction (Hoschek, "Intrinsic parametrization for approximation", Computer Aided
 * Geometric Design 5, 1988): fit, move each parameter to the foot of the perpendicular, and repeat.
 * A foot is sought downhill from the old parameter, so a track that crosses itself keeps its way.
 */
#include "fit/reparametrize.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/error.h"
#include "base/memory.h"
#include "fit/freeknot/freeknot.h"
#include "fit/lsq/result.h"
#include "splineutils.h"

/* A curve that chooses its own lambda gets few rounds, as each lets it follow more of the noise. */
enum { CHOOSING_ROUNDS = 3, TARGET_ROUNDS = 8, PLAIN_ROUNDS = 200, MOST_STEPS = 30 };

/* A round that lowers the rms by less than this share is the last. */
static const double LEAST_GAIN = 1e-4;

static bool has_target(const spl_fit_options *options)
{
    return options->mode == SPL_FIT_TOLERANCE || options->mode == SPL_FIT_RMS;
}

static bool is_inside(spl_range range, double x)
{
    return x >= range.low && x <= range.high;
}

spl_status spl_report_distances(const spl_points *points, const double *x, spl_fit *fit,
                                spl_error *error)
{
    size_t dim = points->dim, count = points->count;
    double *errors = spl_alloc(2 * count + dim, sizeof *errors, error);
    if (!errors)
        return SPL_NO_MEMORY;
    double *weights = errors + count, *value = weights + count, largest = 0;
    spl_range domain = spl_basis_domain(&fit->spline.axes[0]);
    spl_evaluator *curve;
    spl_status status = spl_evaluator_new(&fit->spline, NULL, count, &curve, error);
    size_t used = 0;
    for (size_t i = 0; i < count && status == SPL_OK; i++) {
        if (spl_weight_of(points, i) == 0 || !is_inside(domain, x[i]))
            continue;
        status = spl_evaluator_run(curve, x + i, 1, value, error);
        double distance = spl_distance(value, points->y + i * dim, dim);
        largest = fmax(largest, distance);
        weights[used] = spl_weight_of(points, i);
        errors[used] = sqrt(weights[used]) * distance;
        used++;
    }
    if (status == SPL_OK) {
        spl_lsq_report_errors(&fit->report, &(spl_points){.count = used, .w = weights}, errors);
        fit->report.max_error = isnan(fit->report.max_error) ? NAN : largest;
    }
    spl_evaluator_free(curve);
    free(errors);
    return status;
}

struct projection {
    size_t dim;
    spl_range domain;
    bool periodic;
    spl_evaluator *derivatives[3];
    double *room; /* for three vectors */
};

/* Leaves the curve's point at the start of the room. */
static spl_status distance_at(const struct projection *onto, const double *point, double x,
                              double *distance, spl_error *error)
{
    spl_status status = spl_evaluator_run(onto->derivatives[0], &x, 1, onto->room, error);
    *distance = spl_distance(onto->room, point, onto->dim);
    return status;
}

/* Newton's step for the squared distance, after distance_at; but at most four times the step to the
 * foot on the tangent, since near a centre of curvature it has no bound. */
static spl_status newton_step(const struct projection *onto, const double *point, double x,
                              double *step, spl_error *error)
{
    size_t dim = onto->dim;
    double *first = onto->room + dim, *second = first + dim, along = 0, inward = 0;
    spl_status status = spl_evaluator_run(onto->derivatives[1], &x, 1, first, error);
    if (status == SPL_OK)
        status = spl_evaluator_run(onto->derivatives[2], &x, 1, second, error);
    double speed = status == SPL_OK ? spl_distance(first, NULL, dim) : 0;
    for (size_t k = 0; k < dim && speed > 0; k++) {
        double gap = (point[k] - onto->room[k]) / speed;
        along += gap * (first[k] / speed);
        inward += gap * (second[k] / speed);
    }
    *step = along / fmax(1 - inward, 0.25);
    return status;
}

static double confine(const struct projection *onto, double x)
{
    if (is_inside(onto->domain, x))
        return x;
    return onto->periodic ? spl_wrap(onto->domain, x, SPL_FROM_RIGHT)
                          : fmin(fmax(x, onto->domain.low), onto->domain.high);
}

static spl_status find_foot(const struct projection *onto, const double *point, double *x,
                            spl_error *error)
{
    double best, distance, step = 0, least = 1e-13 * (onto->domain.high - onto->domain.low);
    spl_status status = distance_at(onto, point, *x, &best, error);
    bool moved = true;
    for (size_t i = 0; i < MOST_STEPS && status == SPL_OK; i++) {
        step /= 2;
        if (moved)
            status = newton_step(onto, point, *x, &step, error);
        if (status != SPL_OK || !isfinite(step) || fabs(step) <= least)
            break;
        double next = confine(onto, *x + step);
        status = distance_at(onto, point, next, &distance, error);
        moved = distance < best;
        if (!moved && (next == *x || distance - best <= 1e-14 * best))
            break;
        *x = moved ? next : *x;
        best = fmin(best, distance);
    }
    return status;
}

static spl_range extent_in_use(const spl_points *points, const double *x, spl_range domain)
{
    spl_range extent = spl_empty_range();
    for (size_t i = 0; i < points->count; i++)
        if (spl_weight_of(points, i) > 0 && is_inside(domain, x[i]))
            spl_range_include(&extent, x[i]);
    return extent;
}

/* Pinned rows stay the outermost, and alone there. */
static spl_status move_parameters(const spl_points *points, bool pinned, spl_fit *fit, double *x,
                                  spl_error *error)
{
    const spl_basis *basis = &fit->spline.axes[0];
    struct projection onto = {points->dim, spl_basis_domain(basis), basis->periodic,
                              .room = spl_alloc(points->dim, 3 * sizeof(double), error)};
    spl_status status = onto.room ? SPL_OK : SPL_NO_MEMORY;
    for (size_t order = 0; order < 3 && status == SPL_OK; order++)
        status = spl_evaluator_new(&fit->spline, &(spl_eval_options){.derivative = {order}},
                                   points->count, &onto.derivatives[order], error);
    spl_range pins =
        pinned ? extent_in_use(points, x, onto.domain) : (spl_range){-INFINITY, INFINITY};
    for (size_t i = 0; i < points->count && status == SPL_OK; i++) {
        double foot = x[i];
        if (is_inside(onto.domain, foot) && foot > pins.low && foot < pins.high)
            status = find_foot(&onto, points->y + i * points->dim, &foot, error);
        x[i] = foot > pins.low && foot < pins.high ? foot : x[i];
    }
    for (size_t order = 0; order < 3; order++)
        spl_evaluator_free(onto.derivatives[order]);
    free(onto.room);
    return status == SPL_OK ? spl_report_distances(points, x, fit, error) : status;
}

/* Maps the parameters linearly onto a range, so that the curve ends where the points do. */
static void stretch(double *x, size_t count, spl_range to)
{
    spl_range from = spl_extent(x, count, 1);
    for (size_t i = 0; i < count && from.low < from.high; i++) {
        double share = (x[i] - from.low) / (from.high - from.low);
        x[i] = share < 1 ? fmin(to.low + share * (to.high - to.low), to.high) : to.high;
    }
}

/* Chords that follow the noise are a poor start. Those of a curve that is smoothed against the
 * rows' numbers, which know nothing of the noise, take their place. */
static spl_status steady_chords(const spl_points *points, double *x, spl_error *error)
{
    size_t count = points->count, dim = points->dim;
    double *smoothed = spl_alloc(count, dim * sizeof *smoothed, error);
    if (!smoothed)
        return SPL_NO_MEMORY;
    for (size_t i = 0; i < count; i++)
        x[i] = (double)i;
    spl_fit pilot;
    spl_status status = spl_fit_curve(&(spl_points){count, dim, x, points->y, points->w},
                                      &(spl_fit_options){.mode = SPL_FIT_REML}, &pilot, error);
    if (status == SPL_OK)
        status = spl_eval(&pilot.spline, NULL, x, count, smoothed, error);
    for (size_t i = 1; i < count && status == SPL_OK; i++)
        x[i] = x[i - 1] + spl_distance(smoothed + i * dim, smoothed + (i - 1) * dim, dim);
    if (x[count - 1] > 0)
        stretch(x, count, spl_extent(points->x, count, 1));
    else
        memcpy(x, points->x, count * sizeof *x);
    spl_fit_free(&pilot);
    free(smoothed);
    return status;
}

static bool has_result(spl_status status)
{
    return status == SPL_OK || status == SPL_MISSED;
}

/* One round. Moving the parameters may bring a missed target within reach. */
static spl_status fit_and_move(const spl_points *points, const spl_fit_options *options,
                               spl_fit *fit, double *x, spl_error *error)
{
    const spl_points rows = {points->count, points->dim, x, points->y, points->w};
    spl_status status = spl_fit_curve(&rows, options, fit, error);
    if (!has_result(status) || fit->report.points == 0)
        return status;
    for (size_t i = 0; i < points->count && options->fold; i++)
        x[i] = spl_wrap(spl_basis_domain(&fit->spline.axes[0]), x[i], SPL_FROM_RIGHT);
    spl_status moved = move_parameters(points, options->pinned, fit, x, error);
    if (moved != SPL_OK || status == SPL_OK)
        return moved;
    return spl_lsq_check_target(&fit->report, options->mode == SPL_FIT_RMS, options->amount, false,
                                error);
}

static bool is_no_worse(const spl_fit_options *options, const spl_fit *next, spl_status status,
                        const spl_fit *last, spl_status last_status)
{
    if (!has_result(status))
        return false;
    if (status != last_status)
        return status == SPL_OK;
    return !has_target(options) || next->spline.axes[0].count <= last->spline.axes[0].count;
}

/* Goes on from a first round that ended in `status`, and keeps the last fit that was no worse. */
static spl_status improve(const spl_points *points, spl_fit_options options, spl_status status,
                          spl_fit *fit, double *x, spl_error *error)
{
    size_t count = points->count;
    double *trial = spl_duplicate(x, count, sizeof *x, error);
    if (!trial)
        return SPL_NO_MEMORY;
    spl_space *space = &options.space;
    spl_range domain = spl_basis_domain(&fit->spline.axes[0]);
    bool fixed = space->has_range || space->choice == SPL_KNOTS_VECTOR;
    if (!fixed) {
        space->has_range = true;
        space->range = domain;
    }
    size_t rounds = has_target(&options)                          ? TARGET_ROUNDS
                    : fit->report.criterion != SPL_CRITERION_NONE ? CHOOSING_ROUNDS
                                                                  : PLAIN_ROUNDS;
    for (bool gains = true; gains && --rounds > 0;) {
        if (!fixed && !space->periodic)
            stretch(trial, count, domain);
        spl_fit next;
        spl_error fault = {0};
        spl_status outcome = fit_and_move(points, &options, &next, trial, &fault);
        bool keep = is_no_worse(&options, &next, outcome, fit, status);
        gains = has_result(outcome) &&
                (has_target(&options) || next.report.rms < (1 - LEAST_GAIN) * fit->report.rms);
        if (keep || outcome == SPL_NO_MEMORY) {
            spl_fit_free(fit);
            *fit = next;
            memcpy(x, trial, count * sizeof *x);
            status = outcome;
            if (error && outcome != SPL_OK)
                *error = fault;
        } else {
            spl_fit_free(&next);
        }
    }
    free(trial);
    return status;
}

spl_status spl_fit_moving(const spl_points *points, const spl_fit_options *options, spl_fit *fit,
                          double *x, spl_error *error)
{
    *fit = (spl_fit){0};
    spl_fit_options chosen = *options;
    bool open = chosen.space.choice == SPL_KNOTS_OPEN || chosen.features & SPL_ADAPTIVE;
    if (chosen.mode == SPL_FIT_AUTO || (chosen.mode == SPL_FIT_DEFAULT && open))
        chosen.mode = SPL_FIT_REML;
    chosen.suggest = false;
    bool noisy = !chosen.space.has_range && spl_diagnose_rows(points) == SPL_ROWS_NOISY_CHORDS;
    spl_status status = noisy ? steady_chords(points, x, error) : SPL_OK;
    if (status == SPL_OK)
        status = fit_and_move(points, &chosen, fit, x, error);
    if (has_result(status) && fit->report.points > 0)
        status = improve(points, chosen, status, fit, x, error);
    if (!has_result(status))
        spl_fit_free(fit);
    return status;
}
