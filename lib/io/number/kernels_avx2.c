/* The kernels for AVX2. */
#include "io/number/kernels.h"

#ifdef __x86_64__
#include <immintrin.h>

#define LANES 4
#define TARGET SPL_TARGET_AVX2
#define WIDE(name) _mm256_##name

typedef __m256i words;
typedef __m256d doubles;

TARGET SPL_INLINE words gather(const char *const *places, int offset)
{
    words each[LANES];
#pragma GCC unroll 4
    for (size_t i = 0; i < LANES; i++)
        each[i] = _mm256_set1_epi64x((long long)spl_load_word(places[i] + offset));
    return _mm256_blend_epi32(_mm256_blend_epi32(each[0], each[1], 0x0C),
                              _mm256_blend_epi32(each[2], each[3], 0xC0), 0xF0);
}

TARGET SPL_INLINE words load_halves(const char *const *places, int offset)
{
    return SPL_LOAD_HALVES(places[0] + offset, places[2] + offset);
}

TARGET SPL_INLINE void store_halves(spl_spelled *items, int offset, words halves)
{
    _mm_storeu_si128((void *)((char *)items + offset), _mm256_castsi256_si128(halves));
    _mm_storeu_si128((void *)((char *)(items + 2) + offset), _mm256_extractf128_si256(halves, 1));
}

#define choose(flags, then, otherwise) _mm256_blendv_epi8(otherwise, then, flags)
#define where_positive _mm256_sign_epi8
#define lanes_of(flags) ((unsigned)_mm256_movemask_pd((doubles)(flags)))
#define share_bits(a, b) (!_mm256_testz_si256(a, b))

#include "io/number/kernel_words.h"

#include "io/number/kernel_format.h"
#include "io/number/kernel_parse.h"

#include "io/number/kernel_fixed.h"

const spl_number_kernels spl_number_kernels_avx2 = {LANES, parse, spell};
#endif
