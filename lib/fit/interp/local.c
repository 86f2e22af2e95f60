/* Interpolation in which each piece depends on the nearby points alone: steps, broken lines, and
 * cubic Hermite pieces. With double knots, a cubic's coefficients are the two inner Bézier points
 * of each piece: a third of the way along the tangents at its ends (Lyche and Mørken, Spline
 * Methods, 5.1.2). */
#include <math.h>
#include <string.h>

#include "base/error.h"
#include "base/memory.h"
#include "base/threads.h"
#include "base/vector.h"
#include "bspline/basis.h"
#include "bspline/spline.h"
#include "fit/interp/method.h"
#include "fit/interp/slopes.h"

enum { GRAIN = 1 << 15 };

/* A curve with each x as a knot `times` over, and coefficients that are not set. */
static spl_status alloc_curve(const spl_points *points, spl_basis shape, size_t times, size_t dim,
                              spl_spline *out, spl_error *error)
{
    *out = (spl_spline){.vars = 1, .dim = dim};
    spl_basis *basis = &out->axes[0];
    size_t n = points->count, d = shape.degree;
    spl_status status = spl_basis_alloc(d, shape.count, basis, error);
    if (status != SPL_OK)
        return status;

    basis->periodic = shape.periodic;
    double *knot = basis->knots + d + (shape.periodic ? times : 1);
    basis->knots[d] = knot[-1] = points->x[0];
    for (size_t i = 1; i + 1 < n; i++, knot += times)
        knot[0] = knot[times - 1] = points->x[i];
    knot[0] = points->x[n - 1];
    if (d == 0 && !shape.periodic)
        knot[1] = nextafter(knot[0], INFINITY);
    spl_basis_extend(basis);

    if (!isfinite(basis->knots[basis->count + d] - basis->knots[0]))
        return spl_fail(
            error, SPL_LIMIT, "the knots from %s to %s span more than a double can hold; rescale x",
            spl_show_position(points->x[0]).text, spl_show_position(points->x[n - 1]).text);
    return spl_spline_alloc_coefs(out, error);
}

/* Degree 1 joins the points. Degree 0 holds each value up to the next point and, unless it is
 * periodic, the last for the width of one double. */
static spl_status take_values(const spl_points *points, size_t degree, bool periodic,
                              spl_spline *out, spl_error *error)
{
    const spl_basis shape = {degree, points->count - (periodic && degree == 0), NULL, periodic};
    spl_status status = alloc_curve(points, shape, 1, points->dim, out, error);
    if (status == SPL_OK) {
        memcpy(out->coefs, points->y, shape.count * points->dim * sizeof(double));
        spl_curve_close(out);
    }
    return spl_spline_finish(out, status, error);
}

struct job {
    const spl_points *points;
    const spl_interp_options *options;
    bool periodic;
    size_t dim;
    double *pairs; /* for each point the coefficient before it, then the one after it */
};

/* The surroundings of one point. Secants are rises over `unit`, the least of the widths, so that
 * they are in range whatever the scale of x. */
struct surroundings {
    spl_secants stencil;
    const double *from[4], *to[4];
    double unit;
};

static void load_stencil(const struct job *job, size_t i, struct surroundings *near)
{
    const spl_points *points = job->points;
    size_t last = points->count - 1;
    bool at_end = !job->periodic && (i == 0 || i == last);
    size_t reach = at_end ? 2 : spl_slope_reach(job->options->method);
    spl_secants *stencil = &near->stencil;
    stencil->first = 2 - (job->periodic ? reach : spl_min(reach, i));
    stencil->stop = 2 + (job->periodic ? reach : spl_min(reach, last - i));

    near->unit = INFINITY;
    for (size_t j = stencil->first; j < stencil->stop; j++) {
        size_t row = job->periodic ? (i + j + 2 * last - 2) % last : i + j - 2;
        double width = stencil->widths[j] = points->x[row + 1] - points->x[row];
        near->unit = width < near->unit ? width : near->unit;
        near->from[j] = points->y + row * points->dim;
        near->to[j] = job->periodic && row + 1 == last ? points->y : near->from[j] + points->dim;
    }
}

/* y + SPL_SLOPE_HEADROOM * step, which overflows only if the sum does. */
static double moved(double y, double step)
{
    double sum = y + SPL_SLOPE_HEADROOM * step;
    return isfinite(sum) ? sum : SPL_SLOPE_HEADROOM * (y / SPL_SLOPE_HEADROOM + step);
}

/* The monotone methods. Their coefficients are held between the neighbouring values, so that
 * rounding cannot make positive data negative. */
static bool keeps_bounds(spl_method method)
{
    return method == SPL_METHOD_PCHIP || method == SPL_METHOD_STEFFEN;
}

/* The method that sets the slope at point i: a secant is the cardinal rule without tension. */
static spl_method rule_at(const struct job *job, size_t i, double *tension)
{
    *tension = job->options->tension;
    spl_end_kind kind = job->options->ends[i > 0].kind;
    if ((i > 0 && i + 1 < job->points->count) || (kind != SPL_END_SECANT && kind != SPL_END_BESSEL))
        return job->options->method;
    *tension = 0;
    return kind == SPL_END_SECANT ? SPL_METHOD_CARDINAL : SPL_METHOD_BESSEL;
}

/* Writes the two coefficients next to point i, from its estimated slope. */
static void estimate_any_pair(const struct job *job, size_t i, double *pair)
{
    struct surroundings near;
    load_stencil(job, i, &near);
    spl_secants *stencil = &near.stencil;
    double tension;
    spl_method rule = rule_at(job, i, &tension);

    for (size_t k = 0; k < job->dim; k++) {
        for (size_t j = stencil->first; j < stencil->stop; j++)
            stencil->secants[j] =
                (near.to[j][k] / SPL_SLOPE_HEADROOM - near.from[j][k] / SPL_SLOPE_HEADROOM) *
                (near.unit / stencil->widths[j]);
        double third = spl_slope(rule, tension, stencil) / 3;
        double y = pair[k] = pair[job->dim + k] = job->points->y[i * job->dim + k];
        bool bounded = keeps_bounds(rule) && isfinite(y); /* bounds would hide an infinity */

        for (size_t j = stencil->first; j < stencil->stop; j++) {
            if (j != 1 && j != 2)
                continue;
            double coef = moved(y, (j == 1 ? -third : third) * (stencil->widths[j] / near.unit));
            pair[(j - 1) * job->dim + k] =
                bounded ? spl_between(coef, near.from[j][k], near.to[j][k]) : coef;
        }
    }
}

/* The same, several times faster, for the value at y[0], whose neighbours lie `dim` apart. It needs
 * all its intervals on each side, and these must be moderate. */
SPL_INLINE void estimate_inner(spl_method method, double tension, const double *x, const double *y,
                               ptrdiff_t dim, double *first, double *second)
{
    double before = x[0] - x[-1], after = x[1] - x[0], both = 1 / (before + after);
    double m[4] = {0, (y[0] - y[-dim]) / before, (y[dim] - y[0]) / after, 0};
    if (spl_slope_reach(method) == 2) {
        m[0] = (y[-dim] - y[-2 * dim]) / (x[-1] - x[-2]);
        m[3] = (y[2 * dim] - y[dim]) / (x[2] - x[1]);
    }
    double third = spl_inner_slope(method, tension, before * both, after * both, m) / 3;
    double left = y[0] - third * before, right = y[0] + third * after;
    *first = keeps_bounds(method) ? spl_between(left, y[-dim], y[0]) : left;
    *second = keeps_bounds(method) ? spl_between(right, y[0], y[dim]) : right;
}

/* Whether the secant of an interval is far from overflow and underflow. */
SPL_INLINE bool is_moderate(double width, double rise)
{
    double size = fabs(rise);
    return (width > 1e-100) & (width < 1e100) & (size < 1e100) & ((size > 1e-100) | (size == 0));
}

/* Returns false if some interval needs the care of estimate_any_pair. */
static inline bool estimate_inner_pair(const struct job *job, size_t i, double *pair)
{
    spl_method method = job->options->method;
    ptrdiff_t dim = (ptrdiff_t)job->dim, reach = (ptrdiff_t)spl_slope_reach(method);
    const double *x = job->points->x + i, *y = job->points->y + i * job->dim, *stop = y + dim;
    bool moderate = true;
    for (; y < stop && moderate; y++, pair++) {
        for (ptrdiff_t j = -reach; j < reach; j++)
            moderate &= is_moderate(x[j + 1] - x[j], y[(j + 1) * dim] - y[j * dim]);
        estimate_inner(method, job->options->tension, x, y, dim, pair, pair + dim);
    }
    return moderate;
}

SPL_INLINE bool estimate_run(const spl_interp_options *options, const double *x, const double *y,
                             size_t count, double widest, double *restrict before,
                             double *restrict after)
{
    int64_t unsuited = 0;
    for (ptrdiff_t j = -2; j <= (ptrdiff_t)count; j++)
        unsuited |= !(is_moderate(x[j + 1] - x[j], y[j + 1] - y[j]) & (x[j + 1] - x[j] <= widest));
    if (unsuited)
        return false;
    /* With its method as a constant, the default's loop runs in vectors. */
    if (options->method == SPL_METHOD_PCHIP)
        for (size_t i = 0; i < count; i++)
            estimate_inner(SPL_METHOD_PCHIP, 0, x + i, y + i, 1, before + i, after + i);
    else
        for (size_t i = 0; i < count; i++)
            estimate_inner(options->method, options->tension, x + i, y + i, 1, before + i,
                           after + i);
    return true;
}

SPL_MULTIVERSION(bool, estimate_run_for,
                 (const spl_interp_options *options, const double *x, const double *y, size_t count,
                  double widest, double *before, double *after),
                 return estimate_run(options, x, y, count, widest, before, after))

bool spl_estimate_pairs(const spl_points *points, const spl_interp_options *options, size_t first,
                        size_t count, double widest, spl_simd simd, double *before, double *after)
{
    return estimate_run_for(simd)(options, points->x + first, points->y + first, count, widest,
                                  before, after);
}

static inline void estimate_pair(const struct job *job, size_t i, double *pair)
{
    size_t reach = spl_slope_reach(job->options->method);
    if (i < reach || i + reach + job->periodic >= job->points->count ||
        !estimate_inner_pair(job, i, pair))
        estimate_any_pair(job, i, pair);
}

void spl_estimate_pair(const spl_points *points, const spl_interp_options *options, size_t i,
                       double *pair)
{
    estimate_pair(&(struct job){points, options, false, points->dim, NULL}, i, pair);
}

/* The pair from the slope that the row gives. */
static void copy_pair(const struct job *job, size_t i)
{
    const double *x = job->points->x, *y = job->points->y + i * job->points->dim;
    size_t dim = job->dim, last = job->points->count - 1;
    double before = i > 0 ? x[i] - x[i - 1] : job->periodic ? x[last] - x[last - 1] : 0;
    double after = i < last ? x[i + 1] - x[i] : 0;
    double *pair = job->pairs + 2 * i * dim;
    for (size_t k = 0; k < dim; k++) {
        pair[k] = y[k] - before / 3 * y[dim + k];
        pair[dim + k] = y[k] + after / 3 * y[dim + k];
    }
}

static spl_status place_pairs(void *context, size_t worker, size_t first, size_t count,
                              spl_error *error)
{
    (void)worker;
    (void)error;
    const struct job *job = context;
    for (size_t i = first; i < first + count; i++) {
        if (spl_method_needs_slopes(job->options->method))
            copy_pair(job, i);
        else
            estimate_pair(job, i, job->pairs + 2 * i * job->dim);
    }
    return SPL_OK;
}

static bool sets_second(const spl_end *end)
{
    return end->kind == SPL_END_NATURAL || end->kind == SPL_END_SECOND;
}

/* What the condition at one end gives for component k. */
static double end_value(const spl_interp_options *options, size_t side, size_t k)
{
    const spl_end *end = &options->ends[side];
    bool given = end->kind == SPL_END_SLOPE || end->kind == SPL_END_SECOND;
    return given ? end->value[k % options->end_dims[side]] : 0;
}

/* Each of these conditions moves the one coefficient next to its end. */
static void impose_ends(const struct job *job, size_t k)
{
    const double *x = job->points->x;
    const spl_end *ends = job->options->ends;
    size_t n = job->points->count;
    const double widths[] = {x[1] - x[0], x[n - 2] - x[n - 1]};
    const ptrdiff_t steps[] = {(ptrdiff_t)job->dim, -(ptrdiff_t)job->dim};
    double *const tips[] = {job->pairs + k, job->pairs + (2 * n - 1) * job->dim + k};

    for (size_t e = 0; e < 2; e++)
        if (ends[e].kind == SPL_END_SLOPE || ends[e].kind == SPL_END_REST)
            tips[e][steps[e]] = *tips[e] + widths[e] / 3 * end_value(job->options, e, k);
    for (size_t e = 0; e < 2; e++) {
        /* Second derivatives, as second differences of the Bézier points. */
        double own = end_value(job->options, e, k) * widths[e] / 6 * widths[e];
        double other = end_value(job->options, 1 - e, k) * widths[e] / 6 * widths[e];
        if (n == 2 && sets_second(&ends[0]) && sets_second(&ends[1]))
            tips[e][steps[e]] =
                *tips[e] + (*tips[1 - e] / 3 - *tips[e] / 3) - (2 * own + other) / 3;
        else if (sets_second(&ends[e]))
            tips[e][steps[e]] = *tips[e] / 2 + tips[e][2 * steps[e]] / 2 - own / 2;
    }
}

spl_status spl_interp_local(const spl_points *points, const spl_interp_options *options,
                            spl_spline *out, spl_error *error)
{
    spl_method method = options->method;
    bool periodic = options->ends[0].kind == SPL_END_PERIODIC;
    if (!spl_method_is_hermite(method))
        return take_values(points, method == SPL_METHOD_LINEAR, periodic, out, error);

    size_t n = points->count, dim = spl_method_needs_slopes(method) ? points->dim / 2 : points->dim;
    const spl_basis shape = {3, 2 * n + periodic, NULL, periodic};
    spl_status status = alloc_curve(points, shape, 2, dim, out, error);
    if (status != SPL_OK)
        return spl_spline_finish(out, status, error);

    /* A period starts with its double knot, and so with a coefficient from the piece before. */
    struct job job = {points, options, periodic, dim, out->coefs + periodic * dim};
    status = spl_parallel(n - periodic, GRAIN / dim + 1, place_pairs, &job, error);
    if (periodic)
        memcpy(out->coefs, out->coefs + (2 * n - 2) * dim, dim * sizeof(double));
    for (size_t k = 0; k < dim && !periodic; k++)
        impose_ends(&job, k);
    spl_curve_close(out);
    return spl_spline_finish(out, status, error);
}
