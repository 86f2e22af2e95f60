/* What kernels_body.h needs, for any processor and any number of LANES. */
#include <math.h>

#include "base/vector.h"
#include "splineutils.h"

#define TARGET

typedef SPL_VECTOR(double, LANES) vec;

#define vec_fma(a, b, c) ((a) * (b) + (c))
#define pair_fma(a, b, c) ((a) * (b) + (c))
#define one_fma(a, b, c) ((a) * (b) + (c))

SPL_INLINE vec vec_of_pairs(const double *array, const uint32_t *indices)
{
    vec pairs = {0};
    for (size_t lane = 0; lane < LANES; lane++)
        pairs[lane] = array[indices[lane - lane % 2] + lane % 2];
    return pairs;
}

SPL_INLINE vec in_turns(vec a, vec b, size_t odd)
{
    vec mixed = {0};
    for (size_t lane = 0; lane < LANES; lane += 2) {
        mixed[lane] = a[lane + odd];
        mixed[lane + 1] = b[lane + odd];
    }
    return mixed;
}

#define even_lanes(a, b) in_turns(a, b, 0)
#define odd_lanes(a, b) in_turns(a, b, 1)

SPL_INLINE size_t lanes_within(vec x, vec low, vec high)
{
    size_t lane = 0;
    while (lane < LANES && x[lane] >= low[lane] && x[lane] < high[lane])
        lane++;
    return lane;
}

SPL_INLINE unsigned nan_lanes(vec x)
{
    unsigned bits = 0;
    for (size_t lane = 0; lane < LANES; lane++)
        bits |= (unsigned)(isnan(x[lane]) != 0) << lane;
    return bits;
}
