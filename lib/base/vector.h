/* Vector types, and the choice of an instruction set at run time.
 *
 * A kernel is written once, as SPL_INLINE functions of plain loops or vector types, and
 * SPL_MULTIVERSION compiles it for the baseline and for AVX2. One that needs intrinsics or a width
 * of its own marks its functions with a target instead. Away from x86-64 the marks are empty and
 * the level is always the baseline. */
#ifndef SPL_BASE_VECTOR_H
#define SPL_BASE_VECTOR_H

#include <stddef.h>

#if __FLT_EVAL_METHOD__ == 2
#error "Each operation must round to a double: on 32-bit x86, compile with -msse2 -mfpmath=sse."
#endif

/* Each level has all those before it. */
typedef enum { SPL_SIMD_BASELINE, SPL_SIMD_AVX2, SPL_SIMD_AVX512, SPL_SIMD_AVX512_BYTES } spl_simd;

/* The best that the processor has, capped by SPLINEUTILS_SIMD. Ask once for each job. */
spl_simd spl_simd_level(void);

/* Types for a typedef. A loose vector may be laid over any part of an array of its items. */
#define SPL_VECTOR(item, lanes) item __attribute__((vector_size((lanes) * sizeof(item))))
#define SPL_LOOSE_VECTOR(item, lanes) \
    item __attribute__((vector_size((lanes) * sizeof(item)), aligned(sizeof(item)), may_alias))

typedef SPL_VECTOR(double, 4) quad;

/* Converts each lane, as a cast would. */
#if defined(__clang__) || __GNUC__ >= 9
#define SPL_CONVERT_LANES __builtin_convertvector
#else
#define SPL_CONVERT_LANES(vector, type)                                \
    ({                                                                 \
        __auto_type from_ = (vector);                                  \
        type to_;                                                      \
        for (size_t i_ = 0; i_ < sizeof from_ / sizeof from_[0]; i_++) \
            to_[i_] = (__typeof__(to_[0]))from_[i_];                   \
        to_;                                                           \
    })
#endif

#define SPL_INLINE static inline __attribute__((always_inline))

#ifdef __x86_64__
#define SPL_TARGET_AVX2 __attribute__((target("avx2,fma,bmi,bmi2")))
#define SPL_TARGET_AVX512 __attribute__((target("avx512f,avx512bw,avx512dq,avx2,fma,bmi,bmi2")))
#define SPL_TARGET_AVX512_BYTES \
    __attribute__((target("avx512bw,avx512dq,avx512vbmi2,avx2,fma,bmi,bmi2")))

/* An AVX register from 16 bytes at each of two addresses. gcc has an intrinsic only since 10. */
#define SPL_LOAD_HALVES(low, high)                                                        \
    _mm256_insertf128_si256(_mm256_castsi128_si256(_mm_loadu_si128((const void *)(low))), \
                            _mm_loadu_si128((const void *)(high)), 1)
#else
#define SPL_TARGET_AVX2
#endif

/* Compiles the statements that follow `parameters` as a function for each of the two instruction
 * sets, and defines name(level), which returns the one to call:
 *
 *     SPL_MULTIVERSION(double, sum_for, (const double *x, size_t n), return sum(x, n))
 *     ... sum_for(level)(x, n) ... */
#define SPL_MULTIVERSION(result, name, parameters, ...)                \
    static result name##_baseline parameters                           \
    {                                                                  \
        __VA_ARGS__;                                                   \
    }                                                                  \
    SPL_TARGET_AVX2 static result name##_avx2 parameters               \
    {                                                                  \
        __VA_ARGS__;                                                   \
    }                                                                  \
    static __typeof__(name##_baseline) *name(spl_simd level)           \
    {                                                                  \
        return level >= SPL_SIMD_AVX2 ? name##_avx2 : name##_baseline; \
    }

#endif
