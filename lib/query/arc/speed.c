#include "query/arc/speed.h"

#include <math.h>

#include "core/basis.h"
#include "core/gauss.h"

enum { LANES = SPL_RULE_POINTS };

void spl_length_rules_init(spl_length_rules *rules)
{
    spl_gauss(LANES, rules->nodes, rules->weights);
    spl_gauss((size_t)2 * LANES, rules->nodes + LANES, rules->weights + LANES);
}

/* De Casteljau's algorithm on one coordinate, at LANES parameters, for degree >= 1. */
static void trace(const spl_arc_shape *shape, const double *coordinate, const double *u,
                  double *values, double *slopes)
{
    double b[SPL_MAX_ORDER + 1][LANES];
    size_t d = shape->degree, j = 0;
    do
        for (size_t i = 0; i < LANES; i++)
            b[j][i] = coordinate[j * shape->width];
    while (++j <= d || j < 2);
    for (size_t k = d; k > 1; k--)
        for (j = 0; j < k; j++)
            for (size_t i = 0; i < LANES; i++)
                b[j][i] += u[i] * (b[j + 1][i] - b[j][i]);
    for (size_t i = 0; i < LANES; i++) {
        values[i] = b[0][i] + u[i] * (b[1][i] - b[0][i]);
        slopes[i] = (double)d * (b[1][i] - b[0][i]);
    }
}

/* A power of two about as large as the arc, in whose units squares are safe. */
static double unit_of(const spl_arc_shape *shape, const double *arc)
{
    double largest = 0;
    for (size_t j = 0; j <= shape->degree; j++)
        for (size_t k = 0; k < shape->dim; k++)
            largest = fmax(largest, fabs(arc[j * shape->width + k]));
    return largest > 1e-100 && largest < 1e100 ? 1 : ldexp(1, ilogb(fmax(largest, 1e-300)));
}

static void speeds_at(const spl_arc_shape *shape, const double *arc, const double *u,
                      double *speeds)
{
    bool rational = shape->width > shape->dim;
    double unit = unit_of(shape, arc), per_unit = 1 / unit;
    double weights[LANES], growths[LANES], squares[LANES] = {0};
    if (rational)
        trace(shape, arc + shape->dim, u, weights, growths);
    for (size_t k = 0; k < shape->dim; k++) {
        double values[LANES], slopes[LANES];
        trace(shape, arc + k, u, values, slopes);
        for (size_t i = 0; rational && i < LANES; i++)
            slopes[i] = (slopes[i] - values[i] / weights[i] * growths[i]) / weights[i];
        for (size_t i = 0; i < LANES; i++)
            squares[i] += slopes[i] * per_unit * (slopes[i] * per_unit);
    }
    for (size_t i = 0; i < LANES; i++)
        speeds[i] = unit * sqrt(squares[i]);
}

double spl_arc_speed(const spl_arc_shape *shape, const double *arc, double u)
{
    double at[LANES] = {u}, speeds[LANES] = {0};
    if (shape->degree > 0)
        speeds_at(shape, arc, at, speeds);
    return speeds[0];
}

double spl_arc_length(const spl_length_rules *rules, bool fine, const spl_arc_shape *shape,
                      const double *arc, double end)
{
    /* Summing what differs from one speed makes a constant speed exact. */
    double base = 0, sum = 0;
    for (size_t group = fine ? 1 : 0; shape->degree > 0 && group <= (fine ? 2 : 0); group++) {
        double u[LANES], speeds[LANES];
        for (size_t i = 0; i < LANES; i++)
            u[i] = end * rules->nodes[group * LANES + i];
        speeds_at(shape, arc, u, speeds);
        base = group < 2 ? speeds[LANES - 1] : base;
        for (size_t i = 0; i < LANES; i++)
            sum += rules->weights[group * LANES + i] * (speeds[i] - base);
    }
    return end * (base + sum);
}
