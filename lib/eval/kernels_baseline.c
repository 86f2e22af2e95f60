/* The kernels for every processor: two lanes suit both SSE2 and NEON. */
#define LANES 2
#define KERNELS spl_kernels_baseline

#include "eval/kernels_portable.h"

#include "eval/kernels_body.h"

const spl_kernels *spl_kernels_best(void)
{
#ifdef __x86_64__
    spl_simd level = spl_simd_level();
    if (level != SPL_SIMD_BASELINE)
        return level >= SPL_SIMD_AVX512 ? &spl_kernels_avx512 : &spl_kernels_avx2;
#endif
    return &spl_kernels_baseline;
}
