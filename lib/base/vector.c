#include "base/vector.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

/* glibc since 2.34 has asked the processor already. The compiler's own test asks again at every
 * start, and in a virtual machine that is a tenth of a short run. */
#if defined(__x86_64__) && __has_include(<sys/platform/x86.h>)
#include <sys/platform/x86.h>
#endif
#if defined(__x86_64__) && defined(CPU_FEATURE_ACTIVE)
#define HAS(glibc_name, compiler_name) CPU_FEATURE_ACTIVE(glibc_name)
#elif defined(__x86_64__)
#define HAS(glibc_name, compiler_name) __builtin_cpu_supports(compiler_name)
#else
#define HAS(glibc_name, compiler_name) false
#endif

static spl_simd available(void)
{
    if (!HAS(AVX2, "avx2") || !HAS(FMA, "fma") || !HAS(BMI1, "bmi") || !HAS(BMI2, "bmi2"))
        return SPL_SIMD_BASELINE;
    if (!HAS(AVX512F, "avx512f") || !HAS(AVX512BW, "avx512bw") || !HAS(AVX512DQ, "avx512dq"))
        return SPL_SIMD_AVX2;
    return HAS(AVX512_VBMI2, "avx512vbmi2") ? SPL_SIMD_AVX512_BYTES : SPL_SIMD_AVX512;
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
