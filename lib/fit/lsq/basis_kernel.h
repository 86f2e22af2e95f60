/* The recurrence of bspline/recurrence.h for a vector of positions in one span, which starts at the
 * knot t[0]. The file that includes this one defines the type `vec`. Vectors go by pointer, since
 * not every instruction set can pass them by value. */
#ifndef SPL_FIT_LSQ_BASIS_KERNEL_H
#define SPL_FIT_LSQ_BASIS_KERNEL_H

#include "bspline/recurrence.h"

/* Writes the `order` B-splines at x, times what values[0] was. */
SPL_INLINE void spl_basis_in_lanes(const double *t, const double *inverses, size_t order,
                                   const vec *x, vec *values)
{
#pragma GCC unroll 3
    for (size_t k = 1; k < order; k++) {
        vec carry = {0};
#pragma GCC unroll 3
        for (size_t j = 0; j < k; j++) {
            vec share = values[j] * *inverses++;
            vec falling = (t[j + 1] - *x) * share;
            values[j] = j > 0 ? carry + falling : falling;
            carry = (*x - (t + 1 - k)[j]) * share;
        }
        values[k] = carry;
    }
}

#endif
