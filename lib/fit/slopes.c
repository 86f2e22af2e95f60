/* No rule multiplies two secants, so none overflows or underflows before its result does. */
#include "fit/slopes.h"

#include <math.h>

/* Akima's weights count as 0 below this share of the bend at the point: they are rounding then. */
static const double AKIMA_NOISE = 1e-9;

static bool same_sign(double a, double b)
{
    return (a > 0 && b > 0) || (a < 0 && b < 0);
}

/* `slope`, cut back to lie between 0 and `most`. */
static double limited(double slope, double most)
{
    if (!same_sign(slope, most))
        return 0;
    return fabs(slope) > fabs(most) ? most : slope;
}

static double mean(double a, double a_weight, double b, double b_weight)
{
    double total = a_weight + b_weight;
    return a_weight > b_weight ? a + b_weight / total * (b - a) : b + a_weight / total * (a - b);
}

/* Fritsch and Butland's weighted harmonic mean of secants, the lesser in size first. */
static double harmonic_mean(double less, double less_width, double more, double more_width)
{
    double share = less_width / (less_width + more_width);
    return 3 * less / (2 - share + (1 + share) * (less / more));
}

static double inner_slope(spl_method method, double tension, const double *h, const double *m)
{
    if (method == SPL_METHOD_CARDINAL)
        return (1 - tension) * mean(m[0], h[0], m[1], h[1]);
    if (spl_method_is_linear(method))
        return mean(m[0], h[1], m[1], h[0]);
    if (!same_sign(m[0], m[1]))
        return 0;

    size_t less = fabs(m[1]) < fabs(m[0]), more = 1 - less;
    if (method == SPL_METHOD_PCHIP)
        return harmonic_mean(m[less], h[less], m[more], h[more]);
    return limited(mean(m[0], h[1], m[1], h[0]), 2 * m[less]);
}

/* `outer` is the interval at the end, and `inner` its neighbour. */
static double end_slope(spl_method method, double tension, const spl_stencil *stencil, size_t outer,
                        size_t inner)
{
    const double *h = stencil->widths, *m = stencil->secants;
    if (method == SPL_METHOD_CARDINAL)
        return (1 - tension) * m[outer];
    double parabola = m[outer] + h[outer] / (h[outer] + h[inner]) * (m[outer] - m[inner]);
    if (spl_method_is_linear(method))
        return parabola;
    return limited(parabola, (method == SPL_METHOD_PCHIP ? 3 : 2) * m[outer]);
}

static double akima_slope(bool modified, const spl_stencil *stencil)
{
    double m[4] = {0};
    for (size_t j = stencil->first; j < stencil->stop; j++)
        m[j] = stencil->secants[j];
    for (size_t j = stencil->first; j-- > 0;)
        m[j] = 2 * m[j + 1] - m[j + 2];
    for (size_t j = stencil->stop; j < 4; j++)
        m[j] = 2 * m[j - 1] - m[j - 2];

    double before = fabs(m[1] - m[0]), after = fabs(m[3] - m[2]);
    if (modified) {
        before += fabs(m[1] + m[0]) / 2;
        after += fabs(m[3] + m[2]) / 2;
    }
    if (before + after <= AKIMA_NOISE * fabs(m[2] - m[1]))
        return (m[1] + m[2]) / 2;
    return mean(m[1], after, m[2], before);
}

double spl_slope(spl_method method, double tension, const spl_stencil *stencil)
{
    if (stencil->stop - stencil->first == 1)
        return stencil->secants[stencil->first];
    if (spl_slope_reach(method) == 2)
        return akima_slope(method == SPL_METHOD_MAKIMA, stencil);
    if (stencil->first == 2)
        return end_slope(method, tension, stencil, 2, 3);
    if (stencil->stop == 2)
        return end_slope(method, tension, stencil, 1, 0);
    return inner_slope(method, tension, stencil->widths + 1, stencil->secants + 1);
}
