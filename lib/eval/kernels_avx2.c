/* The kernels for AVX2 with FMA. */
#include "core/simd.h"
#include "eval/kernels.h"

#ifdef __x86_64__
#include <immintrin.h>

#define LANES 4
#define TARGET SPL_TARGET_AVX2
#define KERNELS spl_kernels_avx2

typedef double vec __attribute__((vector_size(32)));

#define vec_fma(a, b, c) ((vec)_mm256_fmadd_pd(a, b, c))
#define quad_fma(a, b, c) ((quad)_mm256_fmadd_pd(a, b, c))
#define one_fma __builtin_fma

TARGET SPL_INLINE bool all_set(vec mask)
{
    return _mm256_movemask_pd(mask) == 0xf;
}

#include "eval/kernels_body.h"
#endif
