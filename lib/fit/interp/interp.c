/* The entry points of interpolation, and what all its methods share: the checks, closing a period,
 * and the range. */
#include "fit/interp/interp.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/error.h"
#include "base/memory.h"
#include "bspline/basis.h"
#include "edit/insert/insert.h"
#include "edit/slivers.h"
#include "fit/interp/arrange.h"
#include "fit/interp/error_estimate.h"
#include "fit/interp/method.h"

/* One solution. */
struct job {
    spl_interp_options options; /* resolved */
    bool perturb;               /* see spl_collocation */
    spl_interp_fault *fault;
};

static const char *const method_names[] = {"spline",      "linear",   "step",       "bessel",
                                           "catmull-rom", "cardinal", "pchip",      "akima",
                                           "makima",      "steffen",  "polynomial", "hermite"};

static bool allows_end(spl_method method, spl_end_kind kind)
{
    if (kind == SPL_END_NOT_A_KNOT)
        return true;
    if (kind == SPL_END_PERIODIC)
        return method != SPL_METHOD_POLYNOMIAL;
    if (method == SPL_METHOD_LINEAR)
        return kind == SPL_END_NATURAL || kind == SPL_END_REST;
    return spl_method_is_hermite(method) && !spl_method_needs_slopes(method);
}

/* The methods other than SPL_METHOD_SPLINE leave little to choose. */
static spl_status check_method(const spl_interp_options *options, spl_error *error)
{
    spl_method method = options->method;
    const char *name = method_names[method];
    bool polynomial = method == SPL_METHOD_POLYNOMIAL;
    size_t degree = spl_method_degree(method);
    if (options->space.choice != SPL_KNOTS_OPEN)
        return spl_fail(error, SPL_BAD_REQUEST,
                        "the method %s has knots of its own; leave them out", name);
    if (options->space.has_degree && options->space.degree != degree && !polynomial)
        return spl_fail(error, SPL_BAD_REQUEST,
                        "the method %s has degree %zu, not %zu; leave out the degree", name, degree,
                        options->space.degree);
    if (options->repeats == SPL_REPEATS_DERIVATIVES && !polynomial)
        return spl_fail(error, SPL_BAD_REQUEST,
                        "repeats are derivatives for the methods spline and polynomial, not %s",
                        name);
    if (!allows_end(method, options->ends[0].kind) || !allows_end(method, options->ends[1].kind) ||
        (polynomial && options->period > 0))
        return spl_fail(error, SPL_BAD_REQUEST, "the method %s takes no end conditions%s", name,
                        polynomial ? " and no period" : " but periodic ones");
    return SPL_OK;
}

static spl_status check_members(const spl_interp_options *options, size_t dim, spl_error *error)
{
    if ((unsigned)options->method > SPL_METHOD_HERMITE ||
        (unsigned)options->repeats > SPL_REPEATS_JUMP)
        return spl_fail(error, SPL_BAD_REQUEST, "there is no such method, or rule for repeats");
    if (!(options->period >= 0) || !isfinite(options->period) || !isfinite(options->tension))
        return spl_fail(error, SPL_BAD_REQUEST,
                        "the period and the tension must be finite, and the period not negative");
    for (size_t side = 0; side < 2; side++) {
        const spl_end *end = &options->ends[side];
        size_t count = options->end_dims[side];
        if ((unsigned)end->kind > SPL_END_REST)
            return spl_fail(error, SPL_BAD_REQUEST, "there is no such end condition");
        if (end->kind != SPL_END_SLOPE && end->kind != SPL_END_SECOND)
            continue;
        if (!end->value || spl_find_nonfinite(end->value, count) < count)
            return spl_fail(error, SPL_BAD_REQUEST, "an end's value is missing, or not finite");
        if (count > 0 && dim % count != 0)
            return spl_fail(error, SPL_BAD_DATA, "an end's value has %zu numbers, but a point %zu",
                            count, dim);
    }
    return SPL_OK;
}

static spl_status check_conflicts(const spl_interp_options *options, spl_error *error)
{
    bool left = options->ends[0].kind == SPL_END_PERIODIC;
    bool right = options->ends[1].kind == SPL_END_PERIODIC;
    if (left != right)
        return spl_fail(error, SPL_BAD_REQUEST, "either both ends are periodic, or neither");
    if (options->period > 0 && !left &&
        (options->ends[0].kind != SPL_END_NOT_A_KNOT ||
         options->ends[1].kind != SPL_END_NOT_A_KNOT))
        return spl_fail(error, SPL_BAD_REQUEST, "a period leaves no ends to put conditions on");
    if (options->repeats == SPL_REPEATS_JUMP &&
        (left || options->period > 0 || options->space.choice != SPL_KNOTS_OPEN))
        return spl_fail(error, SPL_BAD_REQUEST,
                        "the sides of a jump are treated alone, and take no period and no knots");
    if (options->method != SPL_METHOD_SPLINE)
        return check_method(options, error);
    for (size_t side = 0; side < 2 && options->repeats == SPL_REPEATS_DERIVATIVES; side++)
        if (options->ends[side].kind == SPL_END_SECANT ||
            options->ends[side].kind == SPL_END_BESSEL)
            return spl_fail(error, SPL_BAD_REQUEST,
                            "secant and bessel ends do not go with repeats as derivatives");
    return spl_check_spline_ends(options, error);
}

/* Checks a caller's options for these points, which may be none, and fills in the defaults. */
static spl_status resolve(const spl_interp_options *given, const spl_points *points,
                          spl_interp_options *options, spl_error *error)
{
    size_t dim = points->dim;
    if (points->count > 0 && (!points->x || !points->y))
        return spl_fail(error, SPL_BAD_REQUEST, "each point needs a parameter and a value");
    *options = given ? *given : (spl_interp_options){0};
    const spl_space space = options->space;
    for (size_t side = 0; side < 2; side++) {
        if (options->end_dims[side] == 0)
            options->end_dims[side] = dim;
        if (space.periodic && options->ends[side].kind == SPL_END_NOT_A_KNOT)
            options->ends[side].kind = SPL_END_PERIODIC;
    }
    spl_status status = spl_space_resolve(&space, &options->space, error);
    if (status == SPL_OK)
        status = check_members(options, dim, error);
    return status == SPL_OK ? check_conflicts(options, error) : status;
}

spl_status spl_interp_check(const spl_interp_options *options, spl_error *error)
{
    spl_interp_options resolved;
    return resolve(options, &(spl_points){0}, &resolved, error);
}

static spl_status check_points(const spl_points *points, const spl_interp_options *options,
                               spl_error *error)
{
    size_t m = points->count, dim = points->dim, needed = options->period > 0 ? 1 : 2;
    if (m < needed || dim == 0)
        return spl_fail(error, SPL_BAD_DATA,
                        "interpolation needs at least 2 points with values, and there %s %zu",
                        m == 1 ? "is" : "are", m);
    if (spl_method_needs_slopes(options->method) && dim % 2 != 0)
        return spl_fail(error, SPL_BAD_DATA,
                        "the method hermite needs a slope for each value, but x is followed by %zu "
                        "column%s; bessel and pchip estimate the slopes",
                        dim, spl_plural(dim));
    /* Between finite ends, numbers that rise are finite. */
    size_t bad = !isfinite(points->x[0]) ? 0 : !isfinite(points->x[m - 1]) ? m - 1 : m;
    if (bad < m)
        return spl_fail_row(error, SPL_BAD_DATA, bad, "point %zu is not finite", bad + 1);
    for (size_t i = spl_rises(points->x, m) ? m : 1; i < m; i++)
        if (!(points->x[i] > points->x[i - 1]) &&
            !(options->repeats >= SPL_REPEATS_DERIVATIVES && points->x[i] == points->x[i - 1]))
            return spl_fail_row(error, SPL_BAD_DATA, i, "x must rise, but %s follows %s",
                                spl_show_position(points->x[i]).text,
                                spl_show_position(points->x[i - 1]).text);
    bool has_length = options->space.has_range && options->ends[0].kind != SPL_END_PERIODIC;
    if (points->x[0] == points->x[m - 1] && options->period == 0 && !has_length)
        return spl_fail(
            error, SPL_BAD_DATA,
            "every row is at %s, so the domain has no length; give %sa range and open ends",
            spl_show_position(points->x[0]).text,
            options->method == SPL_METHOD_POLYNOMIAL ? "" : "a period, or ");
    return SPL_OK;
}

/* A closing row must repeat its counterpart, up to rounding on the scale of each component. */
static spl_status check_closed(const spl_points *points, size_t row, spl_interp_fault *fault,
                               spl_error *error)
{
    size_t order = spl_order_of_row(points->x, row);
    if (points->x[order] != points->x[0] || order == row)
        return spl_fail_row(error, SPL_BAD_DATA, row,
                            "periodic data must end as they begin, but derivative %zu is given "
                            "at the end alone; give it at the start",
                            order);
    const double *first = points->y + order * points->dim, *last = points->y + row * points->dim;
    for (size_t k = 0; k < points->dim; k++) {
        if (first[k] == last[k])
            continue;
        spl_range extent = spl_extent(points->y + k, points->count, points->dim);
        if (!(fabs(first[k] - last[k]) > 1e-12 * fmax(fabs(extent.low), fabs(extent.high))))
            continue;
        *fault = SPL_FAULT_UNCLOSED;
        return spl_fail_row(error, SPL_BAD_DATA, row,
                            "periodic data must end as they begin, but the last value is %s and "
                            "the first %s",
                            spl_show(last[k]).text, spl_show(first[k]).text);
    }
    return SPL_OK;
}

static spl_status run_polynomial(const spl_points *points, const struct job *job, spl_spline *out,
                                 spl_error *error)
{
    const spl_interp_options *options = &job->options;
    size_t degree = points->count - 1;
    if (degree > SPL_MAX_DEGREE)
        return spl_fail(error, SPL_LIMIT,
                        "one polynomial through %zu points has degree %zu, past the limit of %d; "
                        "use a spline",
                        points->count, degree, SPL_MAX_DEGREE);
    if (options->space.has_degree && options->space.degree != degree)
        return spl_fail(error, SPL_BAD_DATA,
                        "one polynomial through %zu points has degree %zu, not %zu; leave out the "
                        "degree, or use least squares",
                        points->count, degree, options->space.degree);
    spl_interp_options whole = *options;
    whole.space.degree = degree;
    return spl_interp_spline(points, &whole, job->perturb, out, error);
}

static spl_status run_local(const spl_points *points, const spl_interp_options *options,
                            spl_spline *out, spl_error *error)
{
    const spl_range data = {points->x[0], points->x[points->count - 1]};
    const spl_range range = options->space.has_range ? options->space.range : data;
    bool periodic = options->ends[0].kind == SPL_END_PERIODIC;
    spl_status status = spl_check_coverage(points, range, periodic, error);
    if (status == SPL_OK)
        status = spl_interp_local(points, options, out, error);
    if (status == SPL_OK && !periodic && (range.low < data.low || range.high > data.high))
        status = spl_widen(out, range, error);
    return status;
}

static spl_status run_method(const spl_points *points, const struct job *job, spl_spline *out,
                             spl_error *error)
{
    const spl_interp_options *options = &job->options;
    spl_points used = *points;
    if (options->ends[0].kind == SPL_END_PERIODIC) {
        used.count -= spl_order_of_row(points->x, points->count - 1);
        for (size_t row = used.count - 1; row < points->count; row++)
            if (check_closed(points, row, job->fault, error) != SPL_OK)
                return SPL_BAD_DATA;
    }
    if (options->method == SPL_METHOD_SPLINE && options->space.degree == 1 &&
        spl_has_default_knots(options)) {
        spl_interp_options linear = *options;
        linear.method = SPL_METHOD_LINEAR;
        return spl_interp_local(&used, &linear, out, error);
    }
    if (options->method == SPL_METHOD_SPLINE)
        return spl_interp_spline(&used, options, job->perturb, out, error);
    return options->method == SPL_METHOD_POLYNOMIAL ? run_polynomial(&used, job, out, error)
                                                    : run_local(&used, options, out, error);
}

/* Whether the last row is the first again, and falls short of the period only by rounding. */
static bool closes_by_rounding(const spl_points *points, double end)
{
    const double *x = points->x;
    size_t last = points->count - 1;
    return last > 0 && x[last - 1] < x[last] &&
           spl_within_rounding((spl_range){x[0], end}, end, x[last], x[last] - x[last - 1]) &&
           check_closed(points, last, &(spl_interp_fault){0}, NULL) == SPL_OK;
}

/* Adds the first point again, a period later. */
static spl_status run_with_period(const spl_points *points, const struct job *job, spl_spline *out,
                                  spl_error *error)
{
    const spl_interp_options *options = &job->options;
    size_t m = points->count, dim = points->dim;
    double first = points->x[0], last = points->x[m - 1], end = first + options->period;
    if (!(last < end) || !isfinite(end)) {
        *job->fault = SPL_FAULT_PAST_PERIOD;
        return spl_fail_row(error, SPL_BAD_DATA, m - 1,
                            "the data run from %s to %s, and must stay short of a period of %s",
                            spl_show_position(first).text, spl_show_position(last).text,
                            spl_show(options->period).text);
    }
    m -= closes_by_rounding(points, end);
    double *x = spl_alloc(m + 1, (dim + 1) * sizeof *x, error);
    if (!x)
        return SPL_NO_MEMORY;
    double *y = x + m + 1;
    memcpy(x, points->x, m * sizeof *x);
    x[m] = end;
    memcpy(y, points->y, m * dim * sizeof *y);
    memcpy(y + m * dim, points->y, dim * sizeof *y);

    struct job closed = *job;
    closed.options.ends[0].kind = closed.options.ends[1].kind = SPL_END_PERIODIC;
    spl_status status = run_method(&(spl_points){m + 1, dim, x, y, NULL}, &closed, out, error);
    free(x);
    return status;
}

static spl_status run_side(const spl_points *side, const spl_interp_options *options,
                           const void *context, spl_spline *out, spl_error *error)
{
    struct job job = *(const struct job *)context;
    job.options = *options;
    /* Without a range, the default knots take the fast path. */
    job.options.space.has_range = options->space.range.low < side->x[0] ||
                                  options->space.range.high > side->x[side->count - 1];
    return run_method(side, &job, out, error);
}

static spl_status run(const spl_points *points, const struct job *job, spl_spline *out,
                      spl_error *error)
{
    *out = (spl_spline){0};
    spl_status status = check_points(points, &job->options, error);
    if (status != SPL_OK)
        return status;
    if (job->options.repeats == SPL_REPEATS_JUMP)
        status =
            spl_interp_jumps(points, &(spl_side_method){run_side, &job->options, job}, out, error);
    else
        status = (job->options.period > 0 ? run_with_period : run_method)(points, job, out, error);

    /* A value that is not finite spoils a coefficient, unless it only closes a period or is a
     * repeat. */
    size_t m = points->count, dim = points->dim;
    size_t from = status == SPL_OK && job->options.repeats < SPL_REPEATS_DERIVATIVES ? m - 1 : 0;
    size_t bad = from + spl_find_nonfinite(points->y + from * dim, (m - from) * dim) / dim;
    if (bad == m)
        return status;
    spl_spline_free(out);
    return spl_fail_row(error, SPL_BAD_DATA, bad, "point %zu is not finite", bad + 1);
}

spl_status spl_interp(const spl_points *points, const spl_interp_options *options, spl_spline *out,
                      spl_error *error)
{
    *out = (spl_spline){0};
    struct job job = {.fault = &(spl_interp_fault){0}};
    spl_status status = resolve(options, points, &job.options, error);
    return status == SPL_OK ? run(points, &job, out, error) : status;
}

/* The forward error of the values, estimated by solving again with other rounding errors. If a
 * rounding can make the system singular, it has no bound. */
static spl_status estimate_error(const spl_points *points, struct job job, const spl_spline *curve,
                                 double *estimate, spl_error *error)
{
    job.perturb = true;
    *estimate = INFINITY;
    spl_spline again;
    spl_status status = run(points, &job, &again, error);
    if (status == SPL_OK && again.axes[0].count != curve->axes[0].count)
        *estimate = 0; /* the sides of a jump meet in just one of the two */
    else if (status == SPL_OK)
        status = spl_relative_change(curve, &again, estimate, error);
    spl_spline_free(&again);
    return status == SPL_NO_MEMORY ? status : SPL_OK;
}

/* Evaluation errs by some roundings of the largest coefficient. At a high degree or among near
 * ties, solving for the coefficients may have lost more. */
static spl_status count_lost_digits(const spl_points *points, const struct job *job,
                                    const spl_spline *curve, spl_interp_report *report,
                                    spl_error *error)
{
    enum { HIGH_DEGREE = 6, ALL_DIGITS = 16 };
    spl_method method = job->options.method;
    size_t degree = curve->axes[0].degree;
    bool global = method == SPL_METHOD_SPLINE || method == SPL_METHOD_POLYNOMIAL;
    report->uneven = degree > 1 && global && spl_interp_is_uneven(points);
    bool may_grow = degree > 3 || job->options.space.choice != SPL_KNOTS_OPEN;
    double growth = may_grow ? spl_interp_growth(points, curve) : 0, estimate = 0;
    spl_status status = degree >= HIGH_DEGREE || report->uneven
                            ? estimate_error(points, *job, curve, &estimate, error)
                            : SPL_OK;
    double loss = fmax(isfinite(growth) ? growth : 0, estimate / DBL_EPSILON);
    report->lost_digits = fmin(log10(fmax(loss, 1)), ALL_DIGITS);
    return status;
}

spl_status spl_interpolate_with(const spl_points *points, const spl_interp_options *options,
                                spl_spline *out, spl_interp_report *report, spl_error *error)
{
    *out = (spl_spline){0};
    spl_interp_report found = {0};
    spl_arranged arranged = {0};
    struct job job = {.fault = &found.fault};
    spl_status status = resolve(options, points, &job.options, error);
    if (status == SPL_OK)
        status = spl_arrange(points, &job.options, &arranged, &found, error);
    if (status == SPL_OK) {
        status = run(&arranged.points, &job, out, error);
        if (status != SPL_OK && arranged.rows && error && error->row > 0 &&
            error->row <= arranged.points.count)
            error->row = arranged.rows[error->row - 1] + 1;
    }
    if (status == SPL_OK && report)
        status = count_lost_digits(&arranged.points, &job, out, &found, error);
    if (status != SPL_OK)
        spl_spline_free(out);
    spl_arranged_free(&arranged);
    if (report)
        *report = found;
    return status;
}

static spl_interp_options options_for(size_t degree, const spl_end *ends)
{
    spl_interp_options options = {.space = {.degree = degree, .has_degree = true}};
    if (ends)
        memcpy(options.ends, ends, sizeof options.ends);
    return options;
}

spl_status spl_interpolate(const spl_points *points, size_t degree, const spl_end *ends,
                           spl_spline *out, spl_error *error)
{
    const spl_interp_options options = options_for(degree, ends);
    return spl_interp(points, &options, out, error);
}

spl_status spl_interpolate_in(const spl_points *points, const spl_basis *basis, const spl_end *ends,
                              spl_spline *out, spl_error *error)
{
    spl_interp_options options = options_for(basis->degree, ends);
    options.space.choice = SPL_KNOTS_VECTOR;
    options.space.knots = basis->knots;
    options.space.knot_count = spl_knot_count(basis);
    if (basis->periodic && !ends)
        options.ends[0].kind = options.ends[1].kind = SPL_END_PERIODIC;
    return spl_interp(points, &options, out, error);
}
