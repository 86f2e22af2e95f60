#include "fit/grid.h"

#include <stdlib.h>
#include <string.h>

#include "core/array.h"
#include "core/basis.h"
#include "core/error.h"
#include "core/memory.h"
#include "core/spline.h"
#include "fit/lsq/lsq.h"

enum { STRIP_LINES = 16, STRIP_NUMBERS = 1 << 13 };

size_t spl_grid_size(const spl_grid *grid)
{
    size_t size = 1;
    for (size_t a = 0; a < grid->vars; a++)
        size = spl_product(size, grid->counts[a]);
    return size;
}

double spl_grid_weight(const spl_grid *grid, size_t place)
{
    double weight = 1;
    for (size_t a = grid->vars; a-- > 0; place /= grid->counts[a])
        if (grid->w[a])
            weight *= grid->w[a][place % grid->counts[a]];
    return weight;
}

static bool needs_closing(const spl_axis_fit *fit)
{
    return !fit->least_squares && fit->interp.ends[0].kind == SPL_END_PERIODIC;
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
static spl_status start(const spl_grid *grid, const spl_axis_fit *fits, spl_spline *data,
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
    const spl_axis_fit *fit;
    const double *x, *w;
};

static spl_status fit_lines(const spl_spline *lines, const void *context, spl_spline *out,
                            spl_error *error)
{
    const struct axis_job *job = context;
    spl_points points = {lines->axes[0].count, lines->dim, job->x, lines->coefs, NULL};
    if (!job->fit->least_squares)
        return spl_interp(&points, &job->fit->interp, out, error);

    spl_basis basis;
    points.w = job->w;
    spl_status status =
        spl_space_basis(&job->fit->interp.space, job->x, points.count, 1, &basis, error);
    if (status == SPL_OK && job->fit->pinned) {
        spl_lsq_fit fit;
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

static enum turn turn_of(const spl_axis_fit *fit)
{
    if (fit->least_squares)
        return LEAST_SQUARES;
    return spl_method_is_linear(fit->interp.method) ? LINEAR : NONLINEAR;
}

static void release(spl_spline *spline, const spl_grid *grid)
{
    if (spline->coefs == grid->values)
        spline->coefs = NULL;
    spl_spline_free(spline);
}

/* Not-a-knot interpolation leaves as many coefficients as it finds values. */
static bool keeps_count(const spl_axis_fit *fit)
{
    const spl_interp_spec *spec = &fit->interp;
    return !fit->least_squares && spec->method == SPL_METHOD_SPLINE && spec->period == 0 &&
           spec->ends[0].kind == SPL_END_NOT_A_KNOT && spec->ends[1].kind == SPL_END_NOT_A_KNOT;
}

/* Such an axis is done in place, a strip of lines at a time, so that turning them to lie side by
 * side stays in the cache and takes no fresh memory. */
static spl_status fit_in_strips(spl_spline *spline, size_t axis, const struct axis_job *job,
                                spl_error *error)
{
    size_t count = spline->axes[axis].count, inner = spl_spline_stride(spline, axis) * spline->dim;
    size_t outer = spl_spline_size(spline) * spline->dim / (count * inner);
    size_t step = spl_max(STRIP_LINES / inner, spl_max(STRIP_NUMBERS / (count * inner), 1));
    spl_status status = SPL_OK;
    for (size_t first = 0; first < outer && status == SPL_OK; first += step) {
        size_t height = spl_min(step, outer - first);
        double *coefs = spline->coefs + first * count * inner;
        spl_spline strip = {2, inner, {{.count = height}, {.count = count}}, coefs, NULL}, fitted;
        status = spl_along_axis(&strip, 1, fit_lines, job, &fitted, error);
        if (status == SPL_OK)
            memcpy(coefs, fitted.coefs, height * count * inner * sizeof *coefs);
        if (status == SPL_OK && first == 0)
            status = spl_basis_copy(&fitted.axes[1], &spline->axes[axis], error);
        spl_spline_free(&fitted);
    }
    return status;
}

static spl_status fit_axis(const spl_grid *grid, size_t axis, const spl_axis_fit *fit,
                           spl_spline *spline, spl_error *error)
{
    const struct axis_job job = {fit, grid->x[axis], grid->w[axis]};
    if (axis > 0 && keeps_count(fit) && spline->coefs != grid->values)
        return fit_in_strips(spline, axis, &job, error);
    spl_spline next;
    spl_status status = spl_along_axis(spline, axis, fit_lines, &job, &next, error);
    release(spline, grid);
    *spline = next;
    return status;
}

spl_status spl_fit_grid(const spl_grid *grid, const spl_axis_fit *fits, spl_spline *out,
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
            spl_error_prepend(error, "axis %zu: ", a + 1);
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
    if (spl_grid_size(grid) == 0 || grid->dim == 0)
        return spl_fail(error, SPL_BAD_DATA, "the grid has no values");
    spl_axis_fit fits[SPL_MAX_VARS] = {0};
    for (size_t a = 0; a < grid->vars; a++)
        fits[a].interp.space = (spl_space){.degree = degrees[a], .has_degree = true};
    return spl_fit_grid(grid, fits, out, error);
}

spl_status spl_grid_report(const spl_grid *grid, const spl_spline *spline, spl_report *report,
                           spl_error *error)
{
    size_t size = spl_grid_size(grid), dim = grid->dim;
    double *fitted = spl_alloc(size, dim * sizeof *fitted, error);
    if (!fitted)
        return SPL_NO_MEMORY;
    spl_status status = spl_eval_grid(spline, NULL, grid->x, grid->counts, fitted, error);
    long double rss = 0, total = 0;
    *report = spl_report_new(0);
    for (size_t i = 0; i < size && status == SPL_OK; i++) {
        double weight = spl_grid_weight(grid, i);
        for (size_t k = i * dim; k < (i + 1) * dim; k++) {
            long double residual = grid->values[k] - fitted[k];
            rss += weight * residual * residual;
        }
        total += weight;
        report->points += weight > 0;
    }
    spl_lsq_report_misfit(report, rss, total);
    free(fitted);
    return status;
}
