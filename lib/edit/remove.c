/* Knot removal and data reduction, after Lyche and Mørken, "Knot removal for parametric B-spline
 * curves and surfaces" (CAGD 4, 1987). remove/ does one axis; this file shares the tolerance among
 * the axes, and checks the result against it.
 *
 * On rough data the coefficients of a difference overstate it, for cubics up to threefold on each
 * axis. So a spline that is small, or a curve that is rough, is first subdivided, and all bounds
 * are taken there. */
#include <math.h>
#include <stdlib.h>

#include "base/array.h"
#include "base/error.h"
#include "base/memory.h"
#include "bspline/basis.h"
#include "bspline/spline.h"
#include "edit/insert/insert.h"
#include "edit/remove/bound.h"
#include "edit/remove/knot_list.h"

enum { EVERY_AXIS = SPL_MAX_VARS };

/* Subdivision stops at so many parts, entries of the insertion matrix of one axis, and numbers in
 * all. A rough curve has only the last limit, and a higher one. */
enum { MOST_PARTS = 4, MOST_ENTRIES = 1 << 18, MOST_NUMBERS = 1 << 20, MOST_IF_ROUGH = 1 << 24 };

/* The most trials of the axes' common tolerance: once one has succeeded, and otherwise. */
enum { ENOUGH_TRIALS = 5, MOST_TRIALS = 16 };

/* A curve of so many coefficients first gets a prepass, with the tolerance divided by this. */
enum { LONG = 1 << 16, PREPASS_DIVISOR = 256 };

struct job {
    const spl_spline *spline;
    size_t axis;
    double tolerance;
    const double *knots; /* the ones to remove; or NULL for all that can go */
    size_t count;
    spl_removal_strategy *strategy; /* in that case */
};

struct axis_job {
    const struct job *job;
    size_t axis;
    double tolerance;
};

static spl_status reduce_curve(const spl_spline *curve, const void *context, spl_spline *out,
                               spl_error *error)
{
    const struct axis_job *part = context;
    const struct job *job = part->job;
    bool rational = job->spline->weights != NULL;
    const spl_tolerance tolerance = {part->tolerance, job->spline->dim + (rational ? 1 : 0),
                                     .rational = rational};
    spl_knot_list list;
    spl_status status = spl_knot_list_open(curve, tolerance, &list, error);
    if (status == SPL_OK)
        status = spl_knot_list_keep_to(&list, &job->spline->axes[part->axis], error);
    if (status == SPL_OK && (job->axis == part->axis || job->axis == EVERY_AXIS))
        status = job->knots ? spl_knots_remove_listed(&list, job->knots, job->count, error)
                            : spl_knots_apply_strategy(&list, job->strategy, error);
    if (status == SPL_OK)
        status = spl_knot_list_result(&list, out, error);
    spl_knot_list_close(&list);
    return status;
}

/* Lets each axis move the spline by `tolerance`. The job's own axis always takes part. */
static spl_status reduce_axes(const struct job *job, const spl_spline *fine, double tolerance,
                              spl_spline *out, spl_error *error)
{
    *out = (spl_spline){0};
    spl_status status = SPL_OK;
    for (size_t a = 0; a < fine->vars && status == SPL_OK; a++) {
        if (job->axis != a && job->axis != EVERY_AXIS &&
            fine->axes[a].count == job->spline->axes[a].count)
            continue;
        const struct axis_job part = {job, a, tolerance};
        status = out->vars > 0 ? spl_replace_along_axis(out, a, reduce_curve, &part, error)
                               : spl_along_axis(fine, a, reduce_curve, &part, out, error);
    }
    return status;
}

/* The errors of several axes seldom peak at one place, so their common tolerance is found by trial.
 * `best` is left empty if none succeeds. */
static spl_status search(const struct job *job, const spl_spline *fine, spl_spline *best,
                         spl_error *error)
{
    bool several = job->axis == EVERY_AXIS && fine->vars > 1 && job->tolerance > 0;
    spl_range open = {0, INFINITY};
    double tried = job->tolerance;
    for (size_t trial = 0; trial < (best->vars > 0 ? ENOUGH_TRIALS : MOST_TRIALS); trial++) {
        spl_spline result;
        double bound = 0;
        spl_status status = reduce_axes(job, fine, tried, &result, error);
        if (status == SPL_OK && tried > 0)
            status = spl_distance_bound(fine, &result, &bound, error);
        if (status != SPL_OK) {
            spl_spline_free(&result);
            return status;
        }
        bool valid = bound <= job->tolerance;
        if (valid && (best->vars == 0 || spl_spline_size(&result) < spl_spline_size(best))) {
            spl_spline_free(best);
            *best = result;
        } else {
            spl_spline_free(&result);
        }
        if (job->knots || (valid && (!several || bound >= 0.95 * job->tolerance)))
            break;
        *(valid ? &open.low : &open.high) = tried;
        if (open.low > 0 && isfinite(open.high))
            tried = open.low + (open.high - open.low) / 2;
        else
            tried *= fmin(fmax(0.97 * job->tolerance / bound, 0.5), 1.5);
    }
    return SPL_OK;
}

/* The control polygon of a degree below 2 is the curve itself. */
static size_t choose_parts(const struct job *job)
{
    const spl_spline *spline = job->spline;
    size_t parts = job->tolerance > 0 ? MOST_PARTS : 1;
    for (; parts > 1; parts /= 2) {
        size_t numbers = spl_spline_size(spline) * spline->dim, entries = 0;
        for (const spl_basis *basis = spline->axes; basis < spline->axes + spline->vars; basis++)
            if (basis->degree > 1) {
                numbers = spl_product(numbers, parts);
                entries = spl_max(entries, basis->count * parts * (basis->degree + 1));
            }
        if (entries == 0)
            return 1;
        if (entries <= MOST_ENTRIES && numbers <= MOST_NUMBERS)
            break;
        if (spline->vars == 1 && numbers <= MOST_IF_ROUGH &&
            spl_curve_is_rough(spline, job->tolerance))
            break;
    }
    return parts;
}

static spl_status search_subdivided(const struct job *job, size_t parts, spl_spline *best,
                                    spl_error *error)
{
    spl_spline fine;
    spl_status status = spl_spline_copy(job->spline, &fine, error);
    for (size_t a = 0; a < job->spline->vars && status == SPL_OK; a++) {
        spl_spline old = fine;
        const spl_refine_options steps = {.parts = old.axes[a].degree > 1 ? parts : 1};
        status = spl_refine(&old, a, &steps, &fine, error);
        spl_spline_free(&old);
    }
    if (status == SPL_OK)
        status = search(job, &fine, best, error);
    spl_spline_free(&fine);
    return status;
}

static spl_status run(const struct job *job, spl_spline *out, spl_error *error)
{
    size_t parts = choose_parts(job);
    spl_status status = parts > 1 ? search_subdivided(job, parts, out, error) : SPL_OK;

    /* With a tolerance near rounding, even the knots of the subdivision may not go. */
    if (status != SPL_NO_MEMORY && out->vars == 0)
        status = search(job, job->spline, out, error);
    if (status == SPL_UNDETERMINED && out->vars > 0)
        status = SPL_OK;
    if (status == SPL_OK && job->knots && out->vars == 0)
        return spl_fail(error, SPL_UNDETERMINED,
                        "without these knots the spline might change by more than %s",
                        spl_show(job->tolerance).text);

    /* A spline that loses no knot keeps every bit. */
    if (status == SPL_OK &&
        (out->vars == 0 || spl_spline_size(out) == spl_spline_size(job->spline))) {
        spl_spline_free(out);
        status = spl_spline_copy(job->spline, out, error);
    }
    return spl_spline_finish(out, status, error);
}

/* Every attempt costs as much as the original has knots under its local fit. So where they are far
 * too dense, most go first, for a small share of the tolerance, and the result serves as the
 * original. */
static spl_status run_with_prepass(const struct job *job, spl_spline *out, spl_error *error)
{
    struct job first = *job, second = *job;
    first.strategy = spl_knots_prepass;
    spl_spline coarser;
    double share = job->tolerance / PREPASS_DIVISOR, bound = INFINITY;
    spl_status status = reduce_axes(&first, job->spline, share, &coarser, error);
    if (status == SPL_OK && spl_spline_size(&coarser) < spl_spline_size(job->spline) / 2)
        status = spl_distance_bound(job->spline, &coarser, &bound, error);
    if (status == SPL_OK && bound <= 2 * share) {
        second.spline = &coarser;
        second.tolerance -= bound;
    } else {
        spl_spline_free(&coarser);
    }
    if (status == SPL_OK)
        status = run(&second, out, error);
    spl_spline_free(&coarser);
    return status;
}

static spl_status remove_all(const spl_spline *spline, const spl_remove_options *options,
                             spl_spline *out, spl_error *error)
{
    const struct job job = {spline, options->has_axis ? options->axis : EVERY_AXIS,
                            options->tolerance, .strategy = spl_knots_remove_all};
    bool prepass =
        job.tolerance / PREPASS_DIVISOR > 0 && spline->vars == 1 && spline->axes[0].count >= LONG;
    return prepass ? run_with_prepass(&job, out, error) : run(&job, out, error);
}

static spl_status remove_listed(const spl_spline *spline, const spl_remove_options *options,
                                spl_spline *out, spl_error *error)
{
    const struct job job = {spline,
                            options->has_axis ? options->axis : 0,
                            options->tolerance,
                            options->knots,
                            options->count,
                            NULL};
    /* They must be knots of the spline itself, not only of its subdivision. */
    uint32_t *nodes = spl_alloc(job.count, sizeof *nodes, error);
    if (!nodes)
        return SPL_NO_MEMORY;
    spl_status status =
        spl_locate_knots(&spline->axes[job.axis], job.knots, job.count, nodes, error);
    free(nodes);
    if (status == SPL_OK)
        status = run(&job, out, error);
    if (status != SPL_OK)
        spl_error_set_axis(error, job.axis);
    return status;
}

static spl_status check_options(const spl_spline *spline, const spl_remove_options *options,
                                spl_error *error)
{
    if (!(options->tolerance >= 0 && isfinite(options->tolerance)))
        return spl_fail(error, SPL_BAD_REQUEST,
                        "the tolerance is %s; it must be finite and at least 0",
                        spl_show(options->tolerance).text);
    if (options->count > 0 &&
        (!options->knots || spl_find_nonfinite(options->knots, options->count) < options->count))
        return spl_fail(error, SPL_BAD_REQUEST, "the knots to remove are missing or not finite");
    if (!options->has_axis && options->axis > 0)
        return spl_fail(error, SPL_BAD_REQUEST, "an axis is given, but has_axis is not set");
    return spl_check_axis(spline, options->axis, error);
}

static bool has_short_axis(const spl_spline *spline)
{
    for (size_t a = 0; a < spline->vars; a++)
        if (spl_basis_is_short(&spline->axes[a]))
            return true;
    return false;
}

spl_status spl_remove_knots(const spl_spline *spline, const spl_remove_options *options,
                            spl_spline *out, spl_error *error)
{
    const spl_remove_options defaults = {0};
    options = options ? options : &defaults;
    *out = (spl_spline){0};
    spl_spline clamped = {0};
    spl_status status = check_options(spline, options, error);
    if (status == SPL_OK && has_short_axis(spline)) {
        status = spl_spline_copy(spline, &clamped, error);
        if (status == SPL_OK)
            status = spl_clamp_axes(&clamped, false, error);
        spline = &clamped;
    }
    if (status == SPL_OK)
        status = (options->count > 0 ? remove_listed : remove_all)(spline, options, out, error);
    spl_spline_free(&clamped);
    return status;
}
