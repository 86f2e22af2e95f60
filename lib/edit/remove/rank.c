/* How much a knot matters. */
#include <float.h>
#include <math.h>

#include "edit/remove/reducer.h"

/* The weights, with magnitudes that add up to 1, of the one relation between the degree + 2
 * coefficients of Böhm's method. `t` are the 2 * degree + 2 knots up to `degree` past the new one.
 */
static void find_relation(const double *t, size_t d, double *weights)
{
    double knot = t[d + 1], product = 1, sum = 0;
    weights[0] = weights[1] = 1;
    for (size_t i = 1; i <= d; i++)
        weights[i + 1] = weights[i] * ((knot - t[i]) / (t[i + d + 1] - t[i]));
    for (size_t i = d + 2; i-- > 0;) {
        weights[i] *= i % 2 ? -product : product;
        sum += fabs(weights[i]);
        if (i >= 1 && i <= d)
            product *= (t[i + d + 1] - knot) / (t[i + d + 1] - t[i]);
    }
    for (size_t i = 0; sum > 0 && i <= d + 1; i++)
        weights[i] /= sum;
}

static float find_rank(const spl_reducer *reducer, uint32_t node)
{
    size_t d = reducer->curve->axes[0].degree, dim = reducer->curve->dim;
    uint32_t nodes[2 * SPL_MAX_ORDER];
    double knots[2 * SPL_MAX_ORDER], weights[SPL_MAX_ORDER + 1];
    spl_reducer_window(reducer, node, d + 1, nodes, knots);
    find_relation(knots, d, weights);
    for (size_t k = 0; k < dim; k++) {
        double sum = 0;
        for (size_t i = 0; i <= d + 1; i++)
            sum += weights[i] * reducer->coefs[nodes[i] * dim + k];
        reducer->change[k] = sum;
    }
    double rank = spl_allowance_used(&reducer->allowance, node - (d + 1) / 2, reducer->change,
                                     reducer->allowance.largest);
    return rank < FLT_MAX ? (float)rank : FLT_MAX;
}

double spl_reducer_rank(spl_reducer *reducer, uint32_t node)
{
    if (isnan(reducer->nodes[node].rank))
        reducer->nodes[node].rank = find_rank(reducer, node);
    return reducer->nodes[node].rank;
}
