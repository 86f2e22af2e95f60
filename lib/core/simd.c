#include "core/simd.h"

#include <stdlib.h>
#include <string.h>

static spl_simd available(void)
{
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return __builtin_cpu_supports("avx512f") ? SPL_SIMD_AVX512 : SPL_SIMD_AVX2;
#endif
    return SPL_SIMD_BASELINE;
}

spl_simd spl_simd_level(void)
{
    const char *cap = getenv("SPLINEUTILS_SIMD");
    spl_simd level = available();
    if (cap && strcmp(cap, "baseline") == 0)
        return SPL_SIMD_BASELINE;
    if (cap && strcmp(cap, "avx2") == 0 && level > SPL_SIMD_AVX2)
        return SPL_SIMD_AVX2;
    return level;
}
