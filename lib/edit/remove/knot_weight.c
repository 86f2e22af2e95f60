/* The weight of a knot (Lyche and Mørken 1987): how far the coefficients are, in the maximum norm,
 * from any that inserting this knot could have made. Those satisfy one linear relation, so the
 * distance is its residual. */
#include <float.h>
#include <math.h>

#include "edit/remove/knot_list.h"

/* Noise with lower weights fits within the tolerance even if overstated, and with higher ones lets
 * hardly a knot go. A curve is rough if one knot in ROUGH_SHARE has noise in between. */
static const double LEAST_NOISE = 0.35, MOST_NOISE = 4;
enum { ROUGH_SHARE = 64 };

/* The factors, with magnitudes that add up to 1, of the one relation between the degree + 2
 * coefficients of Böhm's method. `t` are the 2 * degree + 2 knots up to `degree` past the new one.
 */
static void find_relation(const double *t, size_t d, double *factors)
{
    double knot = t[d + 1], product = 1, sum = 0;
    factors[0] = factors[1] = 1;
    for (size_t i = 1; i <= d; i++)
        factors[i + 1] = factors[i] * ((knot - t[i]) / (t[i + d + 1] - t[i]));
    for (size_t i = d + 2; i-- > 0;) {
        factors[i] *= i % 2 ? -product : product;
        sum += fabs(factors[i]);
        if (i >= 1 && i <= d)
            product *= (t[i + d + 1] - knot) / (t[i + d + 1] - t[i]);
    }
    for (size_t i = 0; sum > 0 && i <= d + 1; i++)
        factors[i] /= sum;
}

static float find_weight(const spl_knot_list *list, uint32_t node)
{
    size_t d = list->curve->axes[0].degree, dim = list->curve->dim;
    uint32_t nodes[2 * SPL_MAX_ORDER];
    double knots[2 * SPL_MAX_ORDER], factors[SPL_MAX_ORDER + 1];
    spl_knot_list_window(list, node, d + 1, nodes, knots);
    find_relation(knots, d, factors);
    for (size_t k = 0; k < dim; k++) {
        double sum = 0;
        for (size_t i = 0; i <= d + 1; i++)
            sum += factors[i] * list->coefs[nodes[i] * dim + k];
        list->change[k] = sum;
    }
    double weight = spl_tolerance_used(&list->tolerance, node - (d + 1) / 2, list->change,
                                       list->tolerance.largest);
    return weight < FLT_MAX ? (float)weight : FLT_MAX;
}

double spl_knot_weight(spl_knot_list *list, uint32_t node)
{
    if (isnan(list->nodes[node].weight))
        list->nodes[node].weight = find_weight(list, node);
    return list->nodes[node].weight;
}

/* The residual has the sign of the jump in the highest derivative. With noise it alternates from
 * knot to knot, which it does not on a smooth curve, however few its knots. */
bool spl_curve_is_rough(const spl_spline *curve, double tolerance)
{
    const spl_basis *basis = &curve->axes[0];
    size_t d = basis->degree, dim = curve->dim, zigzags = 0;
    double earlier = 0, last = 0;
    for (size_t first = 0; first + d + 1 < basis->count; first++) {
        double factors[SPL_MAX_ORDER + 1], weight = 0;
        find_relation(basis->knots + first, d, factors);
        for (size_t i = 0; i <= d + 1; i++)
            for (size_t k = 0; k < dim; k++)
                weight += factors[i] * curve->coefs[(first + i) * dim + k];
        weight /= tolerance;
        if (!(fabs(weight) > LEAST_NOISE && fabs(weight) < MOST_NOISE))
            weight = 0;
        zigzags += earlier * last < 0 && last * weight < 0;
        earlier = last;
        last = weight;
    }
    return zigzags > basis->count / ROUGH_SHARE;
}
