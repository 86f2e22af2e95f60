/* The kernels for AVX2 with FMA. */
#include "base/vector.h"
#include "eval/kernels.h"

#ifdef __x86_64__
#include <immintrin.h>

#define LANES 4
#define TARGET SPL_TARGET_AVX2
#define KERNELS spl_kernels_avx2

typedef SPL_VECTOR(double, LANES) vec;

#define vec_fma(a, b, c) ((vec)_mm256_fmadd_pd(a, b, c))
#define quad_fma(a, b, c) ((quad)_mm256_fmadd_pd(a, b, c))
#define quad_of_pairs(low, high) ((quad)SPL_LOAD_HALVES(low, high))
#define quad_even_lanes _mm256_unpacklo_pd
#define quad_odd_lanes _mm256_unpackhi_pd
#define pair_fma(a, b, c) ((pair)_mm_fmadd_pd(a, b, c))
#define vec_of_pairs(array, indices) quad_of_pairs((array) + (indices)[0], (array) + (indices)[2])
#define even_lanes _mm256_unpacklo_pd
#define odd_lanes _mm256_unpackhi_pd
#define one_fma __builtin_fma
#define nan_lanes(x) ((unsigned)_mm256_movemask_pd(_mm256_cmp_pd(x, x, _CMP_UNORD_Q)))

TARGET SPL_INLINE size_t lanes_within(vec x, vec low, vec high)
{
    vec within =
        _mm256_and_pd(_mm256_cmp_pd(x, low, _CMP_GE_OQ), _mm256_cmp_pd(x, high, _CMP_LT_OQ));
    unsigned lanes = (unsigned)_mm256_movemask_pd(within);
    return lanes == 0xf ? LANES : (size_t)__builtin_ctz(~lanes);
}

#include "eval/kernels_body.h"
#endif
