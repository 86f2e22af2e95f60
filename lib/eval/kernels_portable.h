/* What kernels_body.h needs, for any processor and any number of LANES. */
#include <stdint.h>

#include "core/simd.h"
#include "splineutils.h"

#define TARGET

typedef double vec __attribute__((vector_size(LANES * sizeof(double))));

#define vec_fma(a, b, c) ((a) * (b) + (c))
#define one_fma(a, b, c) ((a) * (b) + (c))

SPL_INLINE bool all_set(vec mask)
{
    typedef int64_t bits __attribute__((vector_size(sizeof(vec))));
    int64_t all = -1;
    for (size_t lane = 0; lane < LANES; lane++)
        all &= ((bits)mask)[lane];
    return all != 0;
}
