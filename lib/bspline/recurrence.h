/* The Cox-de Boor recurrence with its divisions taken out, for many positions in one span. The span
 * starts at the knot t[0]. Unlike spl_basis_values it is not exact at the knots. */
#ifndef SPL_BSPLINE_RECURRENCE_H
#define SPL_BSPLINE_RECURRENCE_H

#include "base/vector.h"

/* Writes the order * (order - 1) / 2 factors that take the place of the divisions. */
SPL_INLINE void spl_invert_lengths(const double *t, size_t order, double *inverses)
{
#pragma GCC unroll 3
    for (size_t k = 1; k < order; k++)
#pragma GCC unroll 3
        for (size_t j = 0; j < k; j++)
            *inverses++ = 1 / (t[j + 1] - (t + 1 - k)[j]);
}

/* Writes the blossoms of the `order` B-splines at order - 1 arguments. */
SPL_INLINE void spl_blossoms_by_inverses(const double *t, const double *inverses, size_t order,
                                         const double *arguments, double *values)
{
    values[0] = 1;
#pragma GCC unroll 3
    for (size_t k = 1; k < order; k++) {
        double x = arguments[k - 1], carry = 0;
#pragma GCC unroll 3
        for (size_t j = 0; j < k; j++) {
            double share = values[j] * *inverses++;
            values[j] = carry + (t[j + 1] - x) * share;
            carry = (x - (t + 1 - k)[j]) * share;
        }
        values[k] = carry;
    }
}

#endif
