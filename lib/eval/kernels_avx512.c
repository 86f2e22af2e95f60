/* The kernels for AVX-512. */
#include "core/simd.h"
#include "eval/kernels.h"

#ifdef __x86_64__
#include <immintrin.h>

#define LANES 8
#define TARGET SPL_TARGET_AVX512
#define KERNELS spl_kernels_avx512

typedef double vec __attribute__((vector_size(64)));

#define vec_fma(a, b, c) ((vec)_mm512_fmadd_pd(a, b, c))
#define quad_fma(a, b, c) ((quad)_mm256_fmadd_pd(a, b, c))
#define one_fma __builtin_fma

TARGET SPL_INLINE bool all_set(vec mask)
{
    __m512i bits = _mm512_castpd_si512(mask);
    return _mm512_test_epi64_mask(bits, bits) == 0xff;
}

#include "eval/kernels_body.h"
#endif
