#include "query/roots/piece_poly.h"

#include <math.h>

#include "core/array.h"
#include "core/basis.h"
#include "edit/pieces.h"
#include "query/units.h"

/* The B-spline coefficients that act on a span, each followed by its slack. */
struct active {
    const spl_basis *basis;
    size_t span;
    double scale;
    double pairs[SPL_MAX_ORDER][2];
};

/* Whether the knot at the start of a span occurs degree + 1 times. */
static bool may_jump(const spl_basis *basis, size_t span)
{
    return basis->knots[span - basis->degree] == basis->knots[span];
}

static double magnitude(spl_component of, size_t span)
{
    size_t d = of.curve->axes[0].degree, dim = of.curve->dim;
    spl_range extent = spl_extent(of.curve->coefs + (span - d) * dim + of.index, d + 1, dim);
    double largest = -extent.low > extent.high ? -extent.low : extent.high;
    return largest > of.floor ? largest : of.floor;
}

static void gather_weights(const spl_spline *curve, size_t span, struct active *weights)
{
    size_t d = curve->axes[0].degree;
    const double *w = curve->weights + span - d;
    weights->basis = &curve->axes[0];
    weights->span = span;
    weights->scale = spl_unit_scale(spl_extent(w, d + 1, 1).high);
    for (size_t j = 0; j <= d; j++) {
        weights->pairs[j][0] = w[j] * weights->scale;
        weights->pairs[j][1] = spl_evaluation_error(d) * weights->pairs[j][0];
    }
}

/* The numerator of the component less `shift`. */
static void gather(spl_component of, size_t span, double shift, struct active *active)
{
    const spl_spline *curve = of.curve;
    size_t d = curve->axes[0].degree;
    double largest = magnitude(of, span), scale = spl_unit_scale(fmax(largest, fabs(shift)));
    struct active weights;
    if (curve->weights)
        gather_weights(curve, span, &weights);
    active->basis = &curve->axes[0];
    active->span = span;
    active->scale = scale;
    for (size_t j = 0; j <= d; j++) {
        double coef = curve->coefs[(span - d + j) * curve->dim + of.index];
        double weight = curve->weights ? weights.pairs[j][0] : 1;
        active->pairs[j][0] = weight * (coef * scale - shift * scale);
        active->pairs[j][1] = weight * spl_evaluation_error(d) * (largest * scale);
    }
}

/* Differences are taken before the change to Bézier form, where a short span would lose them. */
static void to_poly(const struct active *active, size_t order, spl_poly *poly)
{
    spl_basis basis = *active->basis;
    poly->count = 0;
    if (order > basis.degree)
        return;
    const double *t = basis.knots + active->span;
    double pairs[SPL_MAX_ORDER][2];
    for (size_t j = 0; j <= basis.degree; j++) {
        pairs[j][0] = active->pairs[j][0];
        pairs[j][1] = active->pairs[j][1];
    }
    for (; order > 0; order--, basis.degree--) {
        const double *starts = t + 1 - basis.degree;
        for (size_t j = 0; j < basis.degree; j++) {
            double factor = (double)basis.degree * ((t[1] - t[0]) / (t[j + 1] - starts[j]));
            pairs[j][0] = factor * (pairs[j + 1][0] - pairs[j][0]);
            pairs[j][1] = factor * (pairs[j + 1][1] + pairs[j][1]);
        }
    }
    spl_bezier_in_place(&basis, active->span, (spl_range){t[0], t[1]}, (double *)pairs, 2);
    poly->count = basis.degree + 1;
    for (size_t j = 0; j < poly->count; j++) {
        poly->coefs[j] = pairs[j][0];
        poly->slack[j] = pairs[j][1];
    }
}

/* The value at a knot can be had from either side, and so has the lesser of the two errors. */
static void tighten_ends(spl_component of, size_t span, spl_poly *poly)
{
    const spl_basis *basis = &of.curve->axes[0];
    size_t next = spl_next_span(basis, span);
    double own = magnitude(of, span), knot = basis->knots[span];
    if (spl_poly_sign(poly, 0) == 0 && knot > basis->knots[basis->degree] && !may_jump(basis, span))
        poly->slack[0] *= fmin(1, magnitude(of, spl_basis_span(basis, knot, SPL_FROM_LEFT)) / own);
    if (next < basis->count && !may_jump(basis, next))
        poly->slack[poly->count - 1] *= fmin(1, magnitude(of, next) / own);
}

bool spl_piece_excess(spl_component of, size_t span, double level, spl_poly *excess)
{
    struct active active;
    gather(of, span, level, &active);
    size_t count = active.basis->degree + 1, above = 0, below = 0;
    for (size_t j = 0; j < count; j++) {
        above += active.pairs[j][0] > active.pairs[j][1];
        below += active.pairs[j][0] < -active.pairs[j][1];
    }
    if (above == count || below == count) {
        excess->count = 1;
        excess->coefs[0] = above > 0 ? 1 : -1;
        excess->slack[0] = 0;
        return false;
    }
    to_poly(&active, 0, excess);
    tighten_ends(of, span, excess);
    return above + below == 0;
}

/* Derivatives 0 to 2 of a numerator or of the denominator. */
struct orders {
    spl_poly of[3];
};

static void to_orders(const struct active *active, struct orders *orders)
{
    for (size_t order = 0; order < 3; order++)
        to_poly(active, order, &orders->of[order]);
}

/* No derivative depends on the shift. That by the heaviest control point keeps the quotient rule
 * from cancelling. */
static void gather_shifted(spl_component of, size_t span, struct active *active)
{
    const double *weights = of.curve->weights;
    size_t heaviest = span - of.curve->axes[0].degree;
    for (size_t j = heaviest + 1; weights && j <= span; j++)
        heaviest = weights[j] > weights[heaviest] ? j : heaviest;
    gather(of, span, of.curve->coefs[heaviest * of.curve->dim + of.index], active);
}

/* Makes `out` the determinant of derivatives i and j of a and b. */
static const spl_poly *minor_of(const struct orders *a, const struct orders *b, size_t i, size_t j,
                                spl_poly *out)
{
    out->count = 0;
    spl_poly_add_wronskian(out, 1, &a->of[i], &a->of[j], &b->of[i], &b->of[j]);
    return out;
}

static void denominator_orders(const spl_spline *curve, size_t span, struct orders *orders)
{
    struct active weights;
    gather_weights(curve, span, &weights);
    to_orders(&weights, orders);
}

void spl_piece_derivative(spl_component of, size_t span, size_t order, spl_poly *derivative)
{
    struct active active;
    gather_shifted(of, span, &active);
    if (!of.curve->weights) {
        to_poly(&active, order, derivative);
        return;
    }
    struct orders p, w;
    to_orders(&active, &p);
    denominator_orders(of.curve, span, &w);
    if (order == 1) {
        minor_of(&w, &p, 0, 1, derivative);
        return;
    }
    spl_poly room;
    derivative->count = 0;
    spl_poly_add_product(derivative, 1, &w.of[0], minor_of(&w, &p, 0, 2, &room));
    spl_poly_add_product(derivative, -2, &w.of[1], minor_of(&w, &p, 0, 1, &room));
}

void spl_piece_curvature(const spl_spline *curve, size_t span, spl_poly *curvature)
{
    struct orders xy[2], w;
    for (size_t k = 0; k < 2; k++) {
        struct active active;
        gather_shifted((spl_component){curve, k, 0}, span, &active);
        to_orders(&active, &xy[k]);
    }
    if (!curve->weights) {
        minor_of(&xy[0], &xy[1], 1, 2, curvature);
        return;
    }
    spl_poly room;
    denominator_orders(curve, span, &w);
    curvature->count = 0;
    spl_poly_add_product(curvature, 1, &w.of[0], minor_of(&xy[0], &xy[1], 1, 2, &room));
    spl_poly_add_product(curvature, -1, &w.of[1], minor_of(&xy[0], &xy[1], 0, 2, &room));
    spl_poly_add_product(curvature, 1, &w.of[2], minor_of(&xy[0], &xy[1], 0, 1, &room));
}

void spl_piece_ends(spl_component of, size_t span, size_t order, spl_estimate ends[2])
{
    struct active active, weights;
    spl_poly top, bottom;
    gather(of, span, 0, &active);
    if (order == 0)
        to_poly(&active, 0, &top);
    else
        spl_piece_derivative(of, span, 1, &top);
    if (of.curve->weights) {
        gather_weights(of.curve, span, &weights);
        to_poly(&weights, 0, &bottom);
    }
    const double *t = active.basis->knots + span;
    for (size_t end = 0; end < 2; end++) {
        long double weight = of.curve->weights ? spl_poly_value(&bottom, (double)end) : 1;
        long double unit = active.scale * weight * (order == 0 ? 1 : weight * (t[1] - t[0]));
        double value = spl_poly_value(&top, (double)end);
        double slack = top.count > 0 ? top.slack[end * (top.count - 1)] : 0;
        ends[end] = (spl_estimate){(value - slack) / unit, (value + slack) / unit};
    }
}

int spl_piece_jump(spl_component of, size_t span, size_t next)
{
    if (!may_jump(&of.curve->axes[0], next))
        return 0;
    spl_estimate left[2], right[2];
    spl_piece_ends(of, span, 0, left);
    spl_piece_ends(of, next, 0, right);
    return (right[0].least > left[1].most) - (right[0].most < left[1].least);
}
