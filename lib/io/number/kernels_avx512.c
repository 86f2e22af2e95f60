/* The kernels for AVX-512. */
#include "io/number/kernels.h"

#ifdef __x86_64__
#include <immintrin.h>

#define LANES 8
#define TARGET SPL_TARGET_AVX512
#define WIDE(name) _mm512_##name

typedef __m512i words;
typedef __m512d doubles;

TARGET SPL_INLINE words load_halves(const char *const *places, int offset)
{
    words all = _mm512_castsi128_si512(_mm_loadu_si128((const void *)(places[0] + offset)));
    all = _mm512_inserti32x4(all, _mm_loadu_si128((const void *)(places[2] + offset)), 1);
    all = _mm512_inserti32x4(all, _mm_loadu_si128((const void *)(places[4] + offset)), 2);
    return _mm512_inserti32x4(all, _mm_loadu_si128((const void *)(places[6] + offset)), 3);
}

TARGET SPL_INLINE words gather(const char *const *places, int offset)
{
    words all = _mm512_set1_epi64((long long)spl_load_word(places[0] + offset));
#pragma GCC unroll 7
    for (int i = 1; i < LANES; i++)
        all = _mm512_mask_set1_epi64(all, (__mmask8)(1 << i),
                                     (long long)spl_load_word(places[i] + offset));
    return all;
}

TARGET SPL_INLINE void store_halves(spl_spelled *items, int offset, words halves)
{
    _mm_storeu_si128((void *)((char *)items + offset), _mm512_castsi512_si128(halves));
    _mm_storeu_si128((void *)((char *)(items + 2) + offset), _mm512_extracti32x4_epi32(halves, 1));
    _mm_storeu_si128((void *)((char *)(items + 4) + offset), _mm512_extracti32x4_epi32(halves, 2));
    _mm_storeu_si128((void *)((char *)(items + 6) + offset), _mm512_extracti32x4_epi32(halves, 3));
}

#define choose(flags, then, otherwise) _mm512_ternarylogic_epi64(flags, then, otherwise, 0xCA)
#define where_positive(bytes, of) _mm512_maskz_mov_epi8(_mm512_test_epi8_mask(of, of), bytes)
#define share_bits(a, b) (_mm512_test_epi64_mask(a, b) != 0)
#define lanes_of(flags) ((unsigned)_mm512_movepi64_mask(flags))

#include "io/number/kernel_words.h"

#include "io/number/kernel_format.h"
#include "io/number/kernel_parse.h"

const spl_number_kernels spl_number_kernels_avx512 = {LANES, parse, spell};
#endif
