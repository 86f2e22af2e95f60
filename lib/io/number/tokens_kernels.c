/* Each block of text becomes a mask of its gaps. Where that changes, a token starts or ends. */
#include "io/number/tokens.h"

#include <string.h>

#include "base/memory.h"
#include "io/number/powers.h"

enum {
    BLOCK = 64,
    LONG_TEXT = 1024 /* bytes that repay AVX-512; see kernels.h */
};

/* A bit for each byte of a block that belongs to a gap. */
typedef uint64_t gap_finder(const char *block, spl_gap_bytes gaps);

/* Writes offset + i for each bit i that is set, and returns the end. It may overwrite BLOCK
 * entries. `gaps` is the mask of which the bits are the edges. */
typedef uint32_t *bit_lister(uint64_t bits, uint64_t gaps, uint32_t offset, uint32_t *list);

SPL_INLINE size_t find_tokens(gap_finder *find_gaps, bit_lister *list_bits, const char *text,
                              size_t from, size_t length, spl_gap_bytes gaps, spl_token *tokens,
                              size_t most)
{
    uint32_t *first = (uint32_t *)tokens, *edge = first;
    uint64_t after_gap = 1;
    char last[BLOCK];
    for (size_t at = from; at <= length && edge < first + 2 * most; at += BLOCK) {
        const char *block = text + at;
        if (__builtin_expect(length - at < BLOCK, 0))
            block = memcpy(memset(last, 0, BLOCK), block, length - at);
        uint64_t mask = find_gaps(block, gaps);
        edge = list_bits(mask ^ (mask << 1 | after_gap), mask, (uint32_t)at, edge);
        after_gap = mask >> (BLOCK - 1);
    }
    return spl_min((size_t)(edge - first) / 2, most);
}

SPL_INLINE uint64_t find_gaps_baseline(const char *block, spl_gap_bytes gaps)
{
    char flags[BLOCK];
    for (size_t i = 0; i < BLOCK; i++)
        flags[i] = (char)spl_is_gap_byte(gaps, block[i]);
    /* The product gathers the lowest bits of eight bytes in the highest byte. */
    uint64_t mask = 0;
#pragma GCC unroll 8
    for (size_t i = 0; i < BLOCK; i += 8)
        mask |= spl_load_word(flags + i) * UINT64_C(0x0102040810204080) >> 56 << i;
    return mask;
}

SPL_INLINE uint32_t *list_bits_baseline(uint64_t bits, uint64_t gaps, uint32_t offset,
                                        uint32_t *list)
{
    (void)gaps;
    for (; bits; bits &= bits - 1)
        *list++ = offset + (uint32_t)__builtin_ctzll(bits);
    return list;
}

#ifdef __x86_64__
#include <immintrin.h>

SPL_TARGET_AVX2 SPL_INLINE uint64_t find_gaps_avx2(const char *block, spl_gap_bytes gaps)
{
    uint64_t mask = 0;
#pragma GCC unroll 2
    for (size_t half = 0; half < BLOCK; half += 32) {
        __m256i bytes = _mm256_loadu_si256((const void *)(block + half));
        __m256i flags =
            _mm256_cmpeq_epi8(bytes, _mm256_min_epu8(bytes, _mm256_set1_epi8(gaps.last))) |
            _mm256_cmpeq_epi8(bytes, _mm256_set1_epi8(gaps.others[0])) |
            _mm256_cmpeq_epi8(bytes, _mm256_set1_epi8(gaps.others[1])) |
            _mm256_cmpeq_epi8(bytes, _mm256_set1_epi8(gaps.others[2]));
        mask |= (uint64_t)(uint32_t)_mm256_movemask_epi8(flags) << half;
    }
    return mask;
}

/* Several at a time, since the exact count cannot be predicted. `volatile` keeps the compiler from
 * packing them into a vector, which is slower. */
SPL_TARGET_AVX2 SPL_INLINE uint32_t *list_bits_avx2(uint64_t bits, uint64_t gaps, uint32_t offset,
                                                    uint32_t *list)
{
    typedef volatile uint64_t __attribute__((aligned(4), may_alias)) two_entries;
    uint32_t *end = list + __builtin_popcountll(bits);
    uint64_t ends = bits & gaps, starts = bits & ~gaps;
    if ((starts & ~UINT64_C(1)) == ends << 1) {
        /* All gaps are one byte wide, so an end and the next start go in one store. */
        const uint64_t both = (UINT64_C(1) << 32) + 1, first = offset * both + (UINT64_C(1) << 32);
        *list = offset;
        for (list += starts & 1; list < end; list += 8) {
#pragma GCC unroll 4
            for (size_t i = 0; i < 4; i++, ends = _blsr_u64(ends))
                ((two_entries *)list)[i] = first + _tzcnt_u64(ends) * both;
        }
        return end;
    }
    for (; list < end; list += 8) {
#pragma GCC unroll 8
        for (size_t i = 0; i < 8; i++, bits = _blsr_u64(bits))
            ((volatile uint32_t *)list)[i] = offset + (uint32_t)_tzcnt_u64(bits);
    }
    return end;
}

SPL_TARGET_AVX2 static size_t find_avx2(const char *text, size_t from, size_t length,
                                        spl_gap_bytes gaps, spl_token *tokens, size_t most)
{
    return find_tokens(find_gaps_avx2, list_bits_avx2, text, from, length, gaps, tokens, most);
}

SPL_TARGET_AVX512 SPL_INLINE uint64_t find_gaps_avx512(const char *block, spl_gap_bytes gaps)
{
    __m512i bytes = _mm512_loadu_si512(block);
    __mmask64 rest = _mm512_cmpgt_epu8_mask(bytes, _mm512_set1_epi8(gaps.last));
#pragma GCC unroll 3
    for (size_t i = 0; i < sizeof gaps.others; i++)
        rest = _mm512_mask_cmpneq_epi8_mask(rest, bytes, _mm512_set1_epi8(gaps.others[i]));
    return ~rest;
}

SPL_TARGET_AVX512 static size_t find_avx512(const char *text, size_t from, size_t length,
                                            spl_gap_bytes gaps, spl_token *tokens, size_t most)
{
    return find_tokens(find_gaps_avx512, list_bits_avx2, text, from, length, gaps, tokens, most);
}

SPL_TARGET_AVX512_BYTES SPL_INLINE uint32_t *list_bits_avx512(uint64_t bits, uint64_t gaps,
                                                              uint32_t offset, uint32_t *list)
{
    (void)gaps;
    const __m512i each = _mm512_set1_epi64(0x0706050403020100) +
                         _mm512_setr_epi64(0, 1, 2, 3, 4, 5, 6, 7) * 0x0808080808080808;
    __m512i places = _mm512_mask_compress_epi8(each, bits, each);
    uint32_t *end = list + __builtin_popcountll(bits);
    for (; list < end; list += 16, places = _mm512_alignr_epi32(places, places, 4)) {
        __m512i first = _mm512_cvtepu8_epi32(_mm512_castsi512_si128(places));
        _mm512_storeu_si512(list, _mm512_add_epi32(first, _mm512_set1_epi32((int)offset)));
    }
    return end;
}

SPL_TARGET_AVX512_BYTES static size_t find_by_compress(const char *text, size_t from, size_t length,
                                                       spl_gap_bytes gaps, spl_token *tokens,
                                                       size_t most)
{
    return find_tokens(find_gaps_avx512, list_bits_avx512, text, from, length, gaps, tokens, most);
}
#endif

size_t spl_tokens_find(const char *text, size_t from, size_t length, spl_gap_bytes gaps,
                       spl_simd simd, spl_token *tokens, size_t most)
{
#ifdef __x86_64__
    if (simd >= SPL_SIMD_AVX512_BYTES)
        return find_by_compress(text, from, length, gaps, tokens, most);
    if (simd >= SPL_SIMD_AVX512 && length >= LONG_TEXT)
        return find_avx512(text, from, length, gaps, tokens, most);
    if (simd >= SPL_SIMD_AVX2)
        return find_avx2(text, from, length, gaps, tokens, most);
#else
    (void)simd;
#endif
    return find_tokens(find_gaps_baseline, list_bits_baseline, text, from, length, gaps, tokens,
                       most);
}
