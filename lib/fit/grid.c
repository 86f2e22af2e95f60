#include "fit/grid.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/error.h"
#include "base/memory.h"
#include "base/threads.h"
#include "bspline/basis.h"
#include "bspline/grid.h"
#include "bspline/spline.h"
#include "fit/interp/interp.h"
#include "fit/smooth/fit.h"

enum { STRIP_LINES = 16, STRIP_NUMBERS = 1 << 13, SLAB_NUMBERS = 1 << 16 };

static bool is_fitted(const spl_axis_options *fit)
{
    return fit->method == SPL_AXIS_FITTED || fit->method == SPL_AXIS_PINNED;
}

static bool needs_closing(const spl_axis_options *fit)
{
    return !is_fitted(fit) && fit->interp.ends[0].kind == SPL_END_PERIODIC;
}

/* Makes the last line along an axis a copy of the first, which it must equal up to rounding. That
 * is judged on the scale of the whole grid, since a line through a pole may be all rounding. */
static spl_status close_axis(const spl_grid *grid, size_t axis, spl_spline *data, spl_error *error)
{
    size_t count = grid->counts[axis], dim = grid->dim, size = spl_grid_size(grid);
    size_t inner = spl_spline_stride(data, axis);
    for (size_t k = 0; k < dim; k++) {
        spl_range extent = spl_extent(data->coefs + k, size, dim);
        double slack = 1e-12 * fmax(-extent.low, extent.high);
        for (size_t i = 0; i < size / count; i++) {
            double *first = data->coefs + (i / inner * inner * count + i % inner) * dim + k;
            double *last = first + (count - 1) * inner * dim;
            if (fabs(*last - *first) > slack)
                return spl_fail(error, SPL_BAD_DATA,
                                "axis %zu: periodic data must end as they begin, but a value of %s "
                                "on the first line is %s on the last; add the closing line",
                                axis + 1, spl_show(*first).text, spl_show(*last).text);
            *last = *first;
        }
    }
    return SPL_OK;
}

/* The grid as a spline without knots. It borrows the values, unless they have to change. */
static spl_status start(const spl_grid *grid, const spl_axis_options *fits, spl_spline *data,
                        spl_error *error)
{
    *data = (spl_spline){.vars = grid->vars, .dim = grid->dim, .coefs = (double *)grid->values};
    for (size_t a = 0; a < grid->vars; a++)
        data->axes[a].count = grid->counts[a];
    spl_status status = SPL_OK;
    for (size_t a = 0; a < grid->vars && status == SPL_OK; a++) {
        if (!needs_closing(&fits[a]))
            continue;
        if (data->coefs == grid->values)
            data->coefs =
                spl_duplicate(grid->values, spl_grid_size(grid), grid->dim * sizeof(double), error);
        status = data->coefs ? close_axis(grid, a, data, error) : SPL_NO_MEMORY;
    }
    return status;
}

struct axis_job {
    const spl_axis_options *fit;
    const double *x, *w;
};

static spl_status fit_lines(const spl_spline *lines, const void *context, spl_spline *out,
                            spl_error *error)
{
    const struct axis_job *job = context;
    spl_points points = {lines->axes[0].count, lines->dim, job->x, lines->coefs, NULL};
    if (!is_fitted(job->fit))
        return spl_interp(&points, &job->fit->interp, out, error);

    spl_basis basis;
    points.w = job->w;
    spl_status status =
        spl_space_basis(&job->fit->interp.space, job->x, points.count, 1, &basis, error);
    if (status == SPL_OK && job->fit->method == SPL_AXIS_PINNED) {
        spl_fit fit;
        status = spl_lsq_in_basis(&points, &basis, &(spl_lsq_spec){.pinned = true}, &fit, error);
        *out = fit.spline;
    } else if (status == SPL_OK) {
        status = spl_least_squares(&points, &basis, out, error);
    }
    spl_basis_free(&basis);
    return status;
}

/* Least squares comes before interpolation, as it leaves fewer lines to work on. */
enum turn { NONLINEAR, LEAST_SQUARES, LINEAR, TURNS };

static enum turn turn_of(const spl_axis_options *fit)
{
    if (is_fitted(fit))
        return LEAST_SQUARES;
    return spl_method_is_linear(fit->interp.method) ? LINEAR : NONLINEAR;
}

static void release(spl_spline *spline, const spl_grid *grid)
{
    if (spline->coefs == grid->values)
        spline->coefs = NULL;
    spl_spline_free(spline);
}

/* Lines along a later axis are interpolated a strip at a time, so that turning them to lie side by
 * side stays in the cache and takes no fresh memory. The coefficients are an array of outer x count
 * x inner numbers, and a strip is `height` of the outer. */
struct strips {
    const struct axis_job *job;
    size_t outer, count, inner, height;
    const double *from;
    double *to; /* may be the same, if the count stays */
};

static struct strips strips_of(const spl_spline *spline, size_t axis, const struct axis_job *job)
{
    size_t count = spline->axes[axis].count, inner = spl_spline_stride(spline, axis) * spline->dim;
    size_t outer = spl_spline_size(spline) * spline->dim / (count * inner);
    size_t height = spl_max(STRIP_LINES / inner, spl_max(STRIP_NUMBERS / (count * inner), 1));
    return (struct strips){job, outer, count, inner, height, spline->coefs, NULL};
}

static spl_status fit_strip(const struct strips *strips, size_t first, size_t height,
                            spl_spline *fitted, spl_error *error)
{
    spl_spline strip = {.vars = 2,
                        .dim = strips->inner,
                        .axes = {{.count = height}, {.count = strips->count}},
                        .coefs = (double *)strips->from + first * strips->count * strips->inner};
    return spl_along_axis(&strip, 1, fit_lines, strips->job, fitted, error);
}

static spl_status store_strip(void *context, size_t worker, size_t first, size_t height,
                              spl_error *error)
{
    (void)worker;
    const struct strips *strips = context;
    spl_spline fitted;
    spl_status status = fit_strip(strips, first, height, &fitted, error);
    size_t length = fitted.axes[1].count * strips->inner;
    if (status == SPL_OK)
        memcpy(strips->to + first * length, fitted.coefs, height * length * sizeof(double));
    spl_spline_free(&fitted);
    return status;
}

/* The thinnest of strips is fitted beforehand, for the basis. */
static spl_status fit_in_strips(const spl_grid *grid, struct strips *strips, spl_spline *spline,
                                size_t axis, spl_error *error)
{
    spl_spline sample;
    spl_status status = fit_strip(strips, 0, 1, &sample, error);
    if (status == SPL_OK)
        status = spl_basis_copy(&sample.axes[1], &spline->axes[axis], error);
    spl_spline_free(&sample);
    if (status != SPL_OK)
        return status;

    double *old = spline->coefs;
    bool borrowed = old == grid->values,
         in_place = !borrowed && spline->axes[axis].count == strips->count;
    if (!in_place) {
        spline->coefs = NULL;
        status = spl_spline_alloc_coefs(spline, error);
    }
    strips->to = spline->coefs;
    if (status == SPL_OK)
        status = spl_parallel(strips->outer, strips->height, store_strip, strips, error);
    if (!in_place && !borrowed)
        free(old);
    return status;
}

static spl_status fit_axis(const spl_grid *grid, size_t axis, const spl_axis_options *fit,
                           spl_spline *spline, spl_error *error)
{
    const struct axis_job job = {fit, grid->x[axis], grid->w[axis]};
    struct strips strips = strips_of(spline, axis, &job);
    if (!is_fitted(fit) && strips.outer > strips.height)
        return fit_in_strips(grid, &strips, spline, axis, error);
    spl_spline next;
    spl_status status = spl_along_axis(spline, axis, fit_lines, &job, &next, error);
    release(spline, grid);
    *spline = next;
    return status;
}

spl_status spl_fit_along_axes(const spl_grid *grid, const spl_axis_options *fits, spl_spline *out,
                              spl_error *error)
{
    spl_status status = start(grid, fits, out, error);
    for (size_t step = 0; step < TURNS * grid->vars && status == SPL_OK; step++) {
        size_t a = step % grid->vars;
        if (turn_of(&fits[a]) != step / grid->vars)
            continue;
        status = fit_axis(grid, a, &fits[a], out, error);
        if (status != SPL_OK && error) {
            error->row = 0;
            spl_error_prepend_axis(error, a);
        }
    }
    if (status != SPL_OK)
        release(out, grid);
    return status;
}

spl_status spl_interpolate_grid(const spl_grid *grid, const size_t *degrees, spl_spline *out,
                                spl_error *error)
{
    *out = (spl_spline){0};
    if (grid->vars == 0 || grid->vars > SPL_MAX_VARS)
        return spl_fail(error, SPL_BAD_REQUEST, "a grid has from 1 to %d axes, not %zu",
                        SPL_MAX_VARS, grid->vars);
    if (spl_grid_size(grid) == 0 || grid->dim == 0 || !grid->values)
        return spl_fail(error, SPL_BAD_DATA, "the grid has no values");
    spl_axis_options fits[SPL_MAX_VARS] = {0};
    for (size_t a = 0; a < grid->vars; a++)
        fits[a].interp.space = (spl_space){.degree = degrees[a], .has_degree = true};
    return spl_fit_along_axes(grid, fits, out, error);
}

struct tally {
    spl_squares rss;
    double weight;
    size_t points;
};

/* Adds the crossings from `first` to `end` - 1, where the spline has the values `fitted`. */
static struct tally add_misfit(struct tally tally, const spl_grid *grid, size_t first, size_t end,
                               const double *fitted)
{
    bool weighted = false;
    for (size_t a = 0; a < grid->vars; a++)
        weighted = weighted || grid->w[a];
    for (size_t i = first; i < end; i++) {
        double weight = weighted ? spl_grid_weight(grid, i) : 1;
        double root = weighted ? sqrt(weight) : 1;
        for (size_t k = 0; k < grid->dim; k++)
            spl_squares_add(&tally.rss, root * (grid->values[i * grid->dim + k] - *fitted++));
        tally.weight += weight;
        tally.points += weight > 0;
    }
    return tally;
}

/* The spline is evaluated on a few lines of the first axis at a time. */
spl_status spl_grid_report(const spl_grid *grid, const spl_spline *spline, spl_report *report,
                           spl_error *error)
{
    size_t lines = grid->counts[0], inner = spl_grid_size(grid) / lines;
    size_t step = spl_min(spl_max(SLAB_NUMBERS / (inner * grid->dim), STRIP_LINES), lines);
    double *fitted = spl_alloc(step * inner, grid->dim * sizeof *fitted, error);
    spl_status status = fitted ? SPL_OK : SPL_NO_MEMORY;
    struct tally tally = {0};
    spl_grid slab = *grid;
    for (size_t first = 0; first < lines && status == SPL_OK; first += step) {
        slab.x[0] = grid->x[0] + first;
        slab.counts[0] = spl_min(step, lines - first);
        status = spl_eval_grid(spline, NULL, slab.x, slab.counts, fitted, error);
        if (status == SPL_OK)
            tally =
                add_misfit(tally, grid, first * inner, (first + slab.counts[0]) * inner, fitted);
    }
    *report = spl_report_new(tally.points);
    spl_lsq_report_misfit(report, tally.rss, tally.weight);
    free(fitted);
    return status;
}
