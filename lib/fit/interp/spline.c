/* Interpolation by splines of full smoothness, by collocation in the B-spline basis (de Boor, A
 * Practical Guide to Splines, chapter XIII; Lyche and Mørken, Spline Methods, 5.2 and 5.3.1). This
 * file chooses the knots, the end conditions and the solver. */
#include <float.h>
#include <math.h>
#include <string.h>

#include "base/array.h"
#include "base/error.h"
#include "base/memory.h"
#include "bspline/basis.h"
#include "bspline/knot_space.h"
#include "bspline/spline.h"
#include "bspline/straight.h"
#include "fit/interp/collocate.h"
#include "fit/interp/cubic.h"
#include "fit/interp/method.h"

spl_status spl_check_spline_ends(const spl_interp_options *options, spl_error *error)
{
    size_t degree = options->space.degree;
    for (size_t side = 0; side < 2; side++) {
        spl_end_kind kind = options->ends[side].kind;
        if ((kind == SPL_END_NATURAL || kind == SPL_END_REST) && degree % 2 == 0)
            return spl_fail(error, SPL_BAD_REQUEST, "%s ends need an odd degree, not %zu",
                            kind == SPL_END_REST ? "rest" : "natural", degree);
        if (kind >= SPL_END_SLOPE && kind <= SPL_END_BESSEL && degree != 3)
            return spl_fail(error, SPL_BAD_REQUEST,
                            "slope, second, secant and bessel ends need degree 3, not %zu", degree);
    }
    return SPL_OK;
}

/* How many equations an end adds. */
static size_t end_equations(const spl_interp_options *options, size_t side, size_t degree)
{
    spl_end_kind kind = options->ends[side].kind;
    return kind == SPL_END_NOT_A_KNOT || kind == SPL_END_PERIODIC ? 0 : degree / 2;
}

/* Every polynomial of degree (d - 1)/2 meets natural end conditions, so the points must be enough
 * to determine one. */
static size_t points_needed(const spl_interp_options *options, size_t degree)
{
    if (options->ends[0].kind == SPL_END_PERIODIC)
        return 2;
    size_t left_open =
        degree + 1 - end_equations(options, 0, degree) - end_equations(options, 1, degree);
    bool rests = options->ends[0].kind == SPL_END_REST || options->ends[1].kind == SPL_END_REST;
    return spl_max(spl_max(2, rests ? 0 : (degree + 1) / 2), left_open);
}

/* The highest degree up to the one asked for that `count` points and the ends allow. */
static size_t feasible_degree(const spl_interp_options *options, size_t count)
{
    size_t degree = options->space.degree;
    size_t step = end_equations(options, 0, degree) + end_equations(options, 1, degree) > 0 ? 2 : 1;
    while (degree > step && count < points_needed(options, degree))
        degree -= step;
    return degree;
}

/* Strictly above a, even if b is the next double. */
static double midpoint(double a, double b)
{
    double middle = a + (b - a) / 2;
    return middle > a ? middle : b;
}

/* The knots of SciPy's make_interp_spline: every point or midpoint, but for those next to an end
 * without conditions. A period of even degree also has a knot at its seam; see seam.c. */
static spl_status default_basis(const spl_points *points, const spl_interp_options *options,
                                size_t d, spl_basis *basis, spl_error *error)
{
    const double *x = points->x;
    size_t m = points->count, leading = end_equations(options, 0, d);
    bool periodic = options->ends[0].kind == SPL_END_PERIODIC && d > 0;
    size_t count = periodic ? m - d % 2 + d : m + leading + end_equations(options, 1, d);
    spl_status status = spl_basis_alloc(d, count, basis, error);
    if (status != SPL_OK)
        return status;

    const double *from = x + 1 + (periodic ? 0 : d / 2 - leading);
    double *inner = basis->knots + d + 1;
    if (d % 2 == 1)
        memcpy(inner, from, (count - d - 1) * sizeof *inner);
    for (size_t i = 0; d % 2 == 0 && i < count - d - 1; i++)
        inner[i] = midpoint(*(from + i - 1), from[i]);
    basis->knots[d] = options->space.has_range ? options->space.range.low : x[0];
    basis->knots[count] = options->space.has_range ? options->space.range.high : x[m - 1];
    basis->periodic = periodic;
    spl_basis_extend(basis);
    /* Rising points make valid knots, unless they are at the edge of what doubles can hold. */
    bool may_be_invalid = periodic || d == 0 || !isfinite(basis->knots[count] - basis->knots[d]);
    return may_be_invalid && options->repeats != SPL_REPEATS_DERIVATIVES
               ? spl_basis_check(basis, error)
               : SPL_OK;
}

static spl_status choose_basis(const spl_points *points, const spl_interp_options *options,
                               spl_basis *basis, spl_error *error)
{
    spl_space space = options->space;
    space.periodic = options->ends[0].kind == SPL_END_PERIODIC;
    bool given = space.choice != SPL_KNOTS_OPEN;
    bool free_ends =
        options->ends[0].kind == SPL_END_NOT_A_KNOT && options->ends[1].kind == SPL_END_NOT_A_KNOT;
    if (!space.has_degree && free_ends && !given)
        space.degree = spl_min(space.degree, points->count - 1);
    if (!(given && free_ends) && points->count < points_needed(options, space.degree))
        return spl_fail(error, SPL_BAD_DATA,
                        "degree %zu with these ends needs at least %zu points, and there are %zu; "
                        "lower the degree to %zu",
                        space.degree, points_needed(options, space.degree), points->count,
                        feasible_degree(options, points->count));
    return given ? spl_space_basis(&space, points->x, points->count, 1, basis, error)
                 : default_basis(points, options, space.degree, basis, error);
}

spl_status spl_check_coverage(const spl_points *points, spl_range domain, bool periodic,
                              spl_error *error)
{
    double first = points->x[0], last = points->x[points->count - 1];
    double slack = 8 * DBL_EPSILON * fmax(fabs(domain.low), fabs(domain.high));
    if (periodic && (fabs(first - domain.low) > slack || fabs(last - domain.high) > slack))
        return spl_fail(error, SPL_BAD_DATA,
                        "the domain [%s, %s] must be the period of the data, [%s, %s]",
                        spl_show_position(domain.low).text, spl_show_position(domain.high).text,
                        spl_show_position(first).text, spl_show_position(last).text);
    if (!periodic && (first < domain.low || last > domain.high))
        return spl_fail(error, SPL_OUTSIDE, "the point at %s is outside the domain [%s, %s]",
                        spl_show_position(first < domain.low ? first : last).text,
                        spl_show_position(domain.low).text, spl_show_position(domain.high).text);
    return SPL_OK;
}

static spl_status check_counts(const spl_points *points, const spl_collocation *system,
                               const spl_basis *basis, spl_error *error)
{
    size_t equations = system->count + system->leading + system->trailing;
    size_t lost = basis->periodic ? 1 : basis->degree + 1;
    if (equations < lost && equations != spl_basis_freedom(basis))
        return spl_fail(error, SPL_BAD_DATA, "%zu points are too few for degree %zu", points->count,
                        basis->degree);
    if (equations != spl_basis_freedom(basis))
        return spl_fail(error, SPL_BAD_DATA,
                        "the knots give %zu coefficients, but the points and end conditions fix "
                        "%zu; interpolation needs %zu interior knots (%zu intervals), and least "
                        "squares takes fewer",
                        spl_basis_freedom(basis), equations, equations - lost,
                        equations - lost + 1);
    return SPL_OK;
}

/* What an end's condition asks of component k, with the end's interval as the unit of x. */
static double end_value(const spl_points *points, const spl_interp_options *options, size_t side,
                        size_t k)
{
    ptrdiff_t inward = side == 0 ? 1 : -1, dim = (ptrdiff_t)points->dim;
    size_t end = side == 0 ? 0 : points->count - 1;
    const double *x = points->x + end, *y = points->y + end * points->dim + k;
    double h = fabs(x[inward] - x[0]), rise = (double)inward * (y[inward * dim] - y[0]);

    switch (options->ends[side].kind) {
    case SPL_END_SLOPE:
        return options->ends[side].value[k % options->end_dims[side]] * h;
    case SPL_END_SECOND:
        return options->ends[side].value[k % options->end_dims[side]] * h * h;
    case SPL_END_SECANT:
        return rise;
    case SPL_END_BESSEL:
        if (points->count > 2) {
            double next_h = fabs(x[2 * inward] - x[inward]);
            double next_rise = (double)inward * (y[2 * inward * dim] - y[inward * dim]);
            return rise + h / (h + next_h) * (rise - next_rise * (h / next_h));
        }
        return rise;
    default:
        return 0;
    }
}

static spl_collocation system_of(const spl_points *points, const spl_interp_options *options,
                                 bool perturb, const spl_basis *basis)
{
    const double *x = points->x;
    size_t d = basis->degree, m = points->count;
    spl_collocation system = {
        .x = x,
        .y = points->y,
        .count = basis->periodic ? m - 1 : m,
        .leading = end_equations(options, 0, d),
        .trailing = end_equations(options, 1, d),
        .units = {x[1] - x[0], x[m - 1] - x[m - 2]},
        .at_knots = d == 3 && spl_has_default_knots(options) && !perturb &&
                    (!basis->periodic || m - 1 > SPL_CUBIC_WINDOW),
        .repeats = options->repeats == SPL_REPEATS_DERIVATIVES,
        .perturb = perturb,
    };
    for (size_t side = 0; side < 2; side++) {
        spl_end_kind kind = options->ends[side].kind;
        system.lowest[side] = kind == SPL_END_NATURAL || kind == SPL_END_SECOND ? (d + 1) / 2 : 1;
    }
    return system;
}

/* The right-hand sides, in the order of the equations, but for those of spl_inner_rows. */
static void fill_sides(const spl_points *points, const spl_interp_options *options,
                       const spl_collocation *system, double *sides)
{
    size_t dim = points->dim, last = system->count - 1;
    size_t inner = spl_inner_rows(system), early = inner > 0 ? SPL_END_ROWS - system->leading : 0;
    double *values = sides + system->leading * dim;
    memcpy(values, points->y, early * dim * sizeof *sides);
    memcpy(values + (early + inner) * dim, points->y + (early + inner) * dim,
           (system->count - early - inner) * dim * sizeof *sides);
    double *tail = sides + (system->leading + last) * dim;
    for (size_t k = 0; k < dim; k++) {
        for (size_t i = 1; i <= system->leading; i++)
            sides[i * dim + k] = end_value(points, options, 0, k);
        for (size_t i = 0; i < system->trailing; i++)
            tail[i * dim + k] = end_value(points, options, 1, k);
        sides[k] = points->y[k];
        tail[system->trailing * dim + k] = points->y[last * dim + k];
    }
}

static spl_status solve(const spl_points *points, const spl_interp_options *options,
                        const spl_collocation *system, spl_spline *curve, spl_error *error)
{
    bool periodic = curve->axes[0].periodic;
    if (periodic && system->at_knots)
        return spl_cubic_solve_period(points->y, curve, error);
    fill_sides(points, options, system, curve->coefs);

    /* Collocation at points is totally positive, so it needs no exchanges. Nor does a cubic at its
     * knots: an end condition there only enlarges the next pivot. */
    bool values_only = system->leading + system->trailing == 0 && !system->repeats;
    if (!periodic && (values_only || system->at_knots))
        return spl_collocate_in_order(system, curve, error);
    return spl_collocate_with_pivots(system, curve, error);
}

/* The tridiagonal solver inverts knot spacings, and may overflow where the general one does not.
 * An overflow spreads over a window and to the last coefficients, so only a few need a look. */
static bool has_overflowed(const spl_spline *cubic)
{
    size_t dim = cubic->dim, count = cubic->axes[0].count;
    for (size_t i = 0; i < count; i += SPL_CUBIC_WINDOW / 2)
        if (spl_find_nonfinite(cubic->coefs + i * dim, dim) < dim)
            return true;
    return spl_find_nonfinite(cubic->coefs + (count - 4) * dim, 4 * dim) < 4 * dim;
}

static bool meets_end(const spl_straight *line, const spl_interp_options *options, size_t side,
                      size_t k)
{
    const spl_end *end = &options->ends[side];
    if (end->kind != SPL_END_SLOPE && end->kind != SPL_END_SECOND)
        return (end->kind != SPL_END_PERIODIC && end->kind != SPL_END_REST) || line->slope == 0;
    double wanted = end->value[k % options->end_dims[side]];
    double own = end->kind == SPL_END_SLOPE ? line->slope : 0;
    return fabs(wanted - own) <= 4 * DBL_EPSILON * fabs(own);
}

/* A clamped end at a point keeps that point's value exactly. */
static void put_line(const spl_points *points, const spl_straight *line, size_t k,
                     spl_spline *curve)
{
    const spl_basis *basis = &curve->axes[0];
    size_t dim = curve->dim, last = points->count - 1;
    for (size_t j = 0; j < basis->count; j++) {
        const double *inner = basis->knots + j + 1;
        double *coef = curve->coefs + j * dim + k;
        size_t row = j == 0 ? 0 : last;
        bool at_point = inner[0] == points->x[row] && inner[basis->degree - 1] == points->x[row];
        *coef = at_point ? points->y[row * dim + k] : spl_straight_coef(line, inner, basis->degree);
    }
}

/* Gives each component whose interpolant is a line the coefficients of that. Returns whether all
 * are. */
static bool straighten(const spl_points *points, const spl_interp_options *options,
                       spl_spline *curve)
{
    const spl_basis *basis = &curve->axes[0];
    if (basis->degree == 0 || spl_basis_is_short(basis) ||
        options->repeats == SPL_REPEATS_DERIVATIVES)
        return false;
    size_t straight = 0;
    for (size_t k = 0; k < curve->dim; k++) {
        spl_straight line;
        if (!spl_find_straight(points, k, &line) || !meets_end(&line, options, 0, k) ||
            !meets_end(&line, options, 1, k))
            continue;
        put_line(points, &line, k, curve);
        straight++;
    }
    spl_curve_close(curve);
    return straight == curve->dim;
}

/* Gives coefficients to a curve that has only its basis. */
static spl_status collocate(const spl_points *points, const spl_interp_options *options,
                            bool perturb, spl_spline *curve, spl_error *error)
{
    spl_collocation system = system_of(points, options, perturb, &curve->axes[0]);
    spl_status status = check_counts(points, &system, &curve->axes[0], error);
    if (status == SPL_OK)
        status = spl_spline_alloc_coefs(curve, error);
    if (status == SPL_OK)
        status = solve(points, options, &system, curve, error);
    if (status == SPL_OK && system.at_knots && has_overflowed(curve)) {
        system.at_knots = false;
        status = solve(points, options, &system, curve, error);
    }
    /* Knots that come from the points determine the spline, even if rounding hides that. */
    bool determined =
        status == SPL_OK || (status == SPL_UNDETERMINED && spl_has_default_knots(options));
    return determined && straighten(points, options, curve) ? SPL_OK : status;
}

static spl_status collocate_without_seam(const spl_points *points,
                                         const spl_interp_options *options, bool perturb,
                                         spl_spline *curve, spl_error *error)
{
    spl_spline seamless = {.vars = 1, .dim = curve->dim};
    spl_status status = spl_basis_without_seam(&curve->axes[0], &seamless.axes[0], error);
    if (status == SPL_OK)
        status = collocate(points, options, perturb, &seamless, error);
    if (status == SPL_OK)
        status = spl_insert_seam(&seamless, curve, error);
    spl_spline_free(&seamless);
    return status;
}

/* Two points have no knot to leave out. Across from a condition, such an end of a cubic takes the
 * slope of the chord, as in SciPy's CubicSpline. */
static spl_interp_options suit_two_points(const spl_points *points, spl_interp_options options)
{
    if (points->count != 2 || points->x[0] == points->x[1] || options.space.degree != 3)
        return options;
    for (size_t side = 0; side < 2; side++)
        if (options.ends[side].kind == SPL_END_NOT_A_KNOT &&
            end_equations(&options, 1 - side, 3) > 0)
            options.ends[side].kind = SPL_END_SECANT;
    return options;
}

spl_status spl_interp_spline(const spl_points *points, const spl_interp_options *asked,
                             bool perturb, spl_spline *out, spl_error *error)
{
    const spl_interp_options options = suit_two_points(points, *asked);
    *out = (spl_spline){.vars = 1, .dim = points->dim};
    spl_basis *basis = &out->axes[0];
    spl_status status = choose_basis(points, &options, basis, error);
    if (status == SPL_OK && options.repeats == SPL_REPEATS_DERIVATIVES)
        status = spl_suit_repeats(points, &options, basis, error);
    if (status == SPL_OK)
        status = spl_check_coverage(points, spl_basis_domain(basis), basis->periodic, error);
    bool has_seam =
        basis->periodic && basis->degree % 2 == 0 && options.space.choice == SPL_KNOTS_OPEN;
    if (status == SPL_OK)
        status =
            (has_seam ? collocate_without_seam : collocate)(points, &options, perturb, out, error);
    /* Degree 0 is solved on an open basis, with a step for the closing point, and marked now. */
    basis->periodic = options.ends[0].kind == SPL_END_PERIODIC;
    return spl_spline_finish(out, status, error);
}
