/* The public calls for fits whose rows are streamed.
 *
 * A curve's rows go to its buckets at once. A surface's are held until there is a batch for its
 * cells; if there never is, they may turn out to be a full grid, which has a cheaper fit. */
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "bspline/basis.h"
#include "fit/lsq/buckets.h"
#include "fit/scattered/knots.h"
#include "fit/scattered/work.h"
#include "fit/smooth/fit.h"
#include "fit/smooth/options.h"
#include "fit/surface_plan.h"

struct column {
    double *numbers;
    size_t capacity;
};

struct surface {
    spl_surface_plan plan;
    spl_basis bases[SPL_MAX_VARS];
    struct column x, y, w;
    size_t held, batch;
    spl_cells cells; /* they have factors once a batch has gone in */
};

struct spl_accumulator {
    size_t vars, dim;
    bool partial, ended;
    bool started, weighted;
    struct surface *surface; /* or NULL, for a curve */
    spl_buckets *buckets;
    spl_lsq_spec spec;
    bool fold;
};

void spl_accumulator_free(spl_accumulator *accumulator)
{
    struct surface *surface = accumulator ? accumulator->surface : NULL;
    if (surface) {
        free(surface->x.numbers);
        free(surface->y.numbers);
        free(surface->w.numbers);
        spl_cells_free(&surface->cells);
        for (size_t a = 0; a < SPL_MAX_VARS; a++)
            spl_basis_free(&surface->bases[a]);
    }
    if (accumulator)
        spl_buckets_free(accumulator->buckets);
    free(surface);
    free(accumulator);
}

static spl_status refuse_space(spl_error *error)
{
    return spl_fail(error, SPL_BAD_REQUEST,
                    "rows can be streamed only into least squares on knots and a range that do not "
                    "depend on them");
}

static spl_status keep_if_made(spl_status status, spl_accumulator **accumulator)
{
    if (status != SPL_OK) {
        spl_accumulator_free(*accumulator);
        *accumulator = NULL;
    }
    return status;
}

spl_status spl_accumulate_curve(size_t dim, const spl_fit_options *options, bool partial,
                                spl_accumulator **accumulator, spl_error *error)
{
    spl_accumulator *made = *accumulator = spl_alloc_zero(1, sizeof *made, error);
    if (!made)
        return SPL_NO_MEMORY;
    *made = (spl_accumulator){1, dim, partial, .fold = options && options->fold};
    spl_space space;
    spl_basis basis = {0};
    spl_status status = spl_lsq_resolve(options, &space, &made->spec, NULL, error);
    if (status == SPL_OK)
        status = spl_space_needs_data(&space) ? refuse_space(error)
                                              : spl_lsq_check_streamable(&made->spec, error);
    if (status == SPL_OK)
        status = spl_space_basis(&space, NULL, 0, 1, &basis, error);
    if (status == SPL_OK)
        status = spl_buckets_new(&basis, dim, NULL, &made->buckets, error);
    if (status == SPL_OK && (partial || spl_lsq_chooses_lambda(&made->spec)))
        status = spl_buckets_tally(made->buckets, error);
    spl_basis_free(&basis);
    return keep_if_made(status, accumulator);
}

static spl_scatter held_rows(const spl_accumulator *accumulator)
{
    const struct surface *surface = accumulator->surface;
    return (spl_scatter){surface->held,      accumulator->vars,  accumulator->dim,
                         surface->x.numbers, surface->y.numbers, surface->w.numbers};
}

/* Moves the rows that are held to the cells. */
static spl_status pass_on(spl_accumulator *accumulator, spl_error *error)
{
    struct surface *surface = accumulator->surface;
    const spl_scatter rows = held_rows(accumulator);
    spl_status status = SPL_OK;
    if (!surface->cells.factors && !accumulator->partial)
        status = spl_surface_check_work(rows.vars, surface->bases, SIZE_MAX,
                                        surface->plan.smoothing, error);
    if (!surface->cells.factors && status == SPL_OK)
        status = spl_cells_new(rows.vars, surface->bases, rows.dim, &surface->cells, error);
    surface->held = 0;
    return status == SPL_OK ? spl_cells_add(&surface->cells, &rows, error) : status;
}

/* The options come to refer to our own knots, so that the caller's need not last. */
static spl_status start_surface(spl_accumulator *accumulator, spl_error *error)
{
    struct surface *surface = accumulator->surface;
    size_t vars = accumulator->vars;
    for (size_t a = 0; a < vars; a++)
        if (surface->plan.needs_grid || spl_space_needs_data(&surface->plan.spaces[a]))
            return refuse_space(error);
    if (accumulator->partial && vars == 1)
        return spl_fail(error, SPL_BAD_REQUEST, "a summary of one parameter is that of a curve");
    const spl_scatter none = held_rows(accumulator);
    spl_status status =
        spl_scatter_bases(&none, surface->plan.spaces, (spl_knot_plan){0}, surface->bases, error);
    if (status != SPL_OK)
        return status;
    for (size_t a = 0; a < vars; a++) {
        spl_space *space = &surface->plan.options.axes[a].interp.space;
        space->choice = SPL_KNOTS_VECTOR;
        space->knots = surface->bases[a].knots;
        space->knot_count = spl_knot_count(&surface->bases[a]);
    }
    surface->batch = spl_cells_batch(vars, surface->bases, accumulator->dim);
    if (accumulator->partial)
        return pass_on(accumulator, error);
    return surface->plan.allows_grid ? SPL_OK : spl_cells_check(vars, surface->bases, error);
}

spl_status spl_accumulate_surface(size_t vars, size_t dim, const spl_surface_options *options,
                                  bool partial, spl_accumulator **accumulator, spl_error *error)
{
    spl_accumulator *made = *accumulator = spl_alloc_zero(1, sizeof *made, error);
    if (!made)
        return SPL_NO_MEMORY;
    *made = (spl_accumulator){vars, dim, partial,
                              .surface = spl_alloc_zero(1, sizeof *made->surface, error)};
    spl_status status = made->surface
                            ? spl_surface_plan_of(vars, options, &made->surface->plan, error)
                            : SPL_NO_MEMORY;
    return keep_if_made(status == SPL_OK ? start_surface(made, error) : status, accumulator);
}

/* Appends `count` rows of `width` numbers to `held` of them. */
static bool append(struct column *column, size_t held, const double *rows, size_t count,
                   size_t width, spl_error *error)
{
    double *numbers =
        spl_grow(column->numbers, &column->capacity, (held + count) * width, sizeof *rows, error);
    if (numbers) {
        column->numbers = numbers;
        memcpy(numbers + held * width, rows, count * width * sizeof *rows);
    }
    return numbers != NULL;
}

static spl_status hold(struct surface *surface, spl_scatter rows, spl_error *error)
{
    if (!append(&surface->x, surface->held, rows.x, rows.count, rows.vars, error) ||
        !append(&surface->y, surface->held, rows.y, rows.count, rows.dim, error) ||
        (rows.w && !append(&surface->w, surface->held, rows.w, rows.count, 1, error)))
        return SPL_NO_MEMORY;
    surface->held += rows.count;
    return SPL_OK;
}

/* Takes each stretch of rows that are in the range and that the batch has room for. */
static spl_status add_to_surface(spl_accumulator *accumulator, const spl_scatter *rows,
                                 size_t *outside, spl_error *error)
{
    struct surface *surface = accumulator->surface;
    spl_status status = SPL_OK;
    for (size_t first = 0, end = 0; first < rows->count && status == SPL_OK; first = end) {
        size_t limit = first + spl_min(rows->count - first, surface->batch - surface->held);
        while (end < limit &&
               spl_surface_plan_covers(&surface->plan, rows->x + end * rows->vars, rows->vars))
            end++;
        if (end > first)
            status = hold(surface, spl_scatter_slice(rows, first, end - first), error);
        if (end < limit) {
            ++*outside;
            end++;
        }
        if (status == SPL_OK && surface->held == surface->batch)
            status = pass_on(accumulator, error);
    }
    return status;
}

spl_status spl_accumulator_add(spl_accumulator *accumulator, const spl_scatter *rows,
                               size_t *outside, spl_error *error)
{
    if (rows->count == 0)
        return SPL_OK;
    bool weighted = rows->w != NULL;
    if (accumulator->ended || rows->vars != accumulator->vars || rows->dim != accumulator->dim ||
        (accumulator->started && weighted != accumulator->weighted))
        return spl_fail(error, SPL_BAD_REQUEST,
                        "these rows do not suit the accumulator, or it has ended");
    spl_status status = spl_check_rows(rows, error);
    if (status != SPL_OK)
        return status;
    accumulator->started = true;
    accumulator->weighted = weighted;
    size_t ignored = 0;
    outside = outside ? outside : &ignored;
    if (accumulator->surface) {
        status = add_to_surface(accumulator, rows, outside, error);
        accumulator->ended = status != SPL_OK; /* as rows have been lost */
        return status;
    }
    const spl_points points = {rows->count, rows->dim, rows->x, rows->y, rows->w};
    *outside += spl_buckets_add(accumulator->buckets, &points, rows->dim, accumulator->fold);
    return SPL_OK;
}

/* Frees the working space as soon as it has served, since the summary may be as large. */
static spl_status end_in_summary(spl_accumulator *accumulator, spl_summary *summary,
                                 spl_error *error)
{
    struct surface *surface = accumulator->surface;
    spl_status status = surface ? pass_on(accumulator, error)
                                : spl_buckets_finish(accumulator->buckets, summary, error);
    if (surface && status == SPL_OK) {
        status = spl_cells_to_summary(&surface->cells, summary, error);
        spl_cells_free(&surface->cells);
    }
    spl_buckets_free(accumulator->buckets);
    accumulator->buckets = NULL;
    return status;
}

static spl_status end(spl_accumulator *accumulator, spl_error *error)
{
    bool before = accumulator->ended;
    accumulator->ended = true;
    return before ? spl_fail(error, SPL_BAD_REQUEST, "the accumulator has ended") : SPL_OK;
}

spl_status spl_accumulator_summarise(spl_accumulator *accumulator, spl_summary **summary,
                                     spl_error *error)
{
    *summary = NULL;
    if (!accumulator->partial)
        return spl_fail(error, SPL_BAD_REQUEST, "the accumulator was not made for a summary");
    spl_status status = end(accumulator, error);
    if (status == SPL_OK)
        *summary = spl_alloc_zero(1, sizeof **summary, error);
    if (status == SPL_OK)
        status = *summary ? end_in_summary(accumulator, *summary, error) : SPL_NO_MEMORY;
    if (status != SPL_OK) {
        spl_summary_free(*summary);
        *summary = NULL;
    }
    return status;
}

spl_status spl_accumulator_fit(spl_accumulator *accumulator, spl_fit *fit, spl_error *error)
{
    *fit = (spl_fit){0};
    struct surface *surface = accumulator->surface;
    spl_status status = end(accumulator, error);
    if (status != SPL_OK)
        return status;
    if (surface && !surface->cells.factors) {
        const spl_scatter rows = held_rows(accumulator);
        return spl_fit_surface(&rows, &surface->plan.options, fit, error);
    }
    if (surface) {
        status = pass_on(accumulator, error);
        return status == SPL_OK
                   ? spl_fit_cells(&surface->cells, surface->plan.smoothing, fit, error)
                   : status;
    }
    spl_summary summary = {0};
    status = end_in_summary(accumulator, &summary, error);
    if (status == SPL_OK)
        status = spl_lsq_from_summary(&summary, &accumulator->spec, fit, error);
    spl_summary_clear(&summary);
    return status;
}
