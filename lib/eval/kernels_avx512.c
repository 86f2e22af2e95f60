/* The kernels for AVX-512. */
#include "base/vector.h"
#include "eval/kernels.h"

#ifdef __x86_64__
#include <immintrin.h>

#define LANES 8
#define TARGET SPL_TARGET_AVX512
#define KERNELS spl_kernels_avx512

typedef SPL_VECTOR(double, LANES) vec;

#define vec_fma(a, b, c) ((vec)_mm512_fmadd_pd(a, b, c))
#define quad_fma(a, b, c) ((quad)_mm256_fmadd_pd(a, b, c))
#define quad_of_pairs(low, high) ((quad)SPL_LOAD_HALVES(low, high))
#define quad_even_lanes _mm256_unpacklo_pd
#define quad_odd_lanes _mm256_unpackhi_pd
#define pair_fma(a, b, c) ((pair)_mm_fmadd_pd(a, b, c))
#define even_lanes _mm512_unpacklo_pd
#define odd_lanes _mm512_unpackhi_pd
#define one_fma __builtin_fma
#define nan_lanes(x) ((unsigned)_mm512_cmp_pd_mask(x, x, _CMP_UNORD_Q))

TARGET SPL_INLINE vec vec_of_pairs(const double *array, const uint32_t *indices)
{
    __m512d all = _mm512_castpd128_pd512(_mm_loadu_pd(array + indices[0]));
    all = _mm512_insertf64x2(all, _mm_loadu_pd(array + indices[2]), 1);
    all = _mm512_insertf64x2(all, _mm_loadu_pd(array + indices[4]), 2);
    return _mm512_insertf64x2(all, _mm_loadu_pd(array + indices[6]), 3);
}

TARGET SPL_INLINE size_t lanes_within(vec x, vec low, vec high)
{
    unsigned lanes =
        _mm512_mask_cmp_pd_mask(_mm512_cmp_pd_mask(x, low, _CMP_GE_OQ), x, high, _CMP_LT_OQ);
    return lanes == 0xff ? LANES : (size_t)__builtin_ctz(~lanes);
}

#include "eval/kernels_body.h"
#endif
