#include "samples.h"

spl_basis sample_basis(size_t highest)
{
    size_t degree = random_below(highest + 1), breaks = random_below(6);
    size_t most = 1 + random_below(degree + 1);
    return random_basis(degree, breaks, most, (end_style)random_below(END_STYLES));
}

spl_spline sample_spline(size_t vars, size_t highest, bool rational)
{
    spl_basis axes[SPL_MAX_VARS];
    for (size_t a = 0; a < vars; a++)
        axes[a] = sample_basis(highest);
    return random_spline(vars, axes, 1 + random_below(2), rational);
}

spl_spline clustered_curve(size_t degree)
{
    enum { BREAKS = 6 };
    spl_basis basis = random_basis(degree, BREAKS, 1, CLAMPED);
    double *t = basis.knots + degree;
    for (size_t i = 1; i <= BREAKS; i++)
        t[i] = t[i - 1] + random_between(0.1, 0.3) * (i % 3 == 1 ? 1 : i % 3 == 2 ? 1e-12 : 1e-6);
    for (size_t i = 0; i <= degree; i++)
        basis.knots[basis.count + i] = 1;
    return random_spline(1, &basis, 1, false);
}

position sample_position(const spl_spline *spline)
{
    position at = {{0}};
    for (size_t a = 0; a < spline->vars; a++)
        at.x[a] = random_position(&spline->axes[a]);
    return at;
}

double value_at(const spl_spline *spline, position at, size_t component)
{
    return reference_value(spline, at.x, NULL, SPL_FROM_RIGHT, component);
}
