/* Reading and writing a vector of numbers at a time. The kernels decline whatever is rare or a
 * close call, and so agree in every bit with the plain code, which then does the job. */
#ifndef SPL_IO_NUMBER_KERNELS_H
#define SPL_IO_NUMBER_KERNELS_H

#include <stdlib.h>

#include "io/number/number.h"
#include "io/number/powers.h"

/* A token must end at least so far into its text. */
enum { SPL_NUMBER_LOOKBACK = 32 };

/* JavaScript uses no exponent while the point comes after so many digits. */
enum { SPL_FIRST_PLAIN_POINT = -5, SPL_LAST_PLAIN_POINT = 21 };

/* Writes the exponent of a number, in room for 10 bytes, and returns its end. */
static inline char *spl_put_exponent(int exponent, char *text)
{
    unsigned size = (unsigned)abs(exponent);
    int length = 1 + (size >= 10) + (size >= 100);
    uint64_t digits = size / 100 | size / 10 % 10 << 8 | size % 10 << 16;
    text[0] = 'e';
    text[1] = exponent < 0 ? '-' : '+';
    spl_store_word(text + 2, (digits + SPL_ZEROS) >> 8 * (3 - length));
    return text + 2 + length;
}

/* As spl_numbers_parse, but a number that it declines is NaN. */
typedef bool spl_parse_kernel(const spl_numerals *numerals, const spl_token *tokens, size_t step,
                              size_t count, double *values, size_t stride);

/* As spl_numbers_spell, for at most 15 digits. A number that it declines has the length 0. Returns
 * whether there is none. */
typedef bool spl_spell_kernel(const double *values, size_t count, size_t digits,
                              spl_spelled *spelled);

typedef struct {
    size_t lanes; /* a power of two; the counts are positive multiples of it */
    spl_parse_kernel *parse;
    spl_spell_kernel *spell;
} spl_number_kernels;

/* With AVX2: reads the leading tokens that are short, with as many decimals as the first, and
 * counts them. It may spoil the other values. */
size_t spl_numbers_parse_fixed(const spl_numerals *numerals, const spl_token *tokens, size_t step,
                               size_t count, double *values, size_t stride);

extern const spl_number_kernels spl_number_kernels_avx2, spl_number_kernels_avx512;

/* The widest kernels that a level allows and `count` numbers repay, or NULL. AVX-512 lowers
 * some processors' clock, which costs a small job more than it gains. */
static inline const spl_number_kernels *spl_number_kernels_for(spl_simd simd, size_t count)
{
#ifdef __x86_64__
    if (simd >= SPL_SIMD_AVX512 && count >= 8 * spl_number_kernels_avx512.lanes)
        return &spl_number_kernels_avx512;
    if (simd >= SPL_SIMD_AVX2 && count >= spl_number_kernels_avx2.lanes)
        return &spl_number_kernels_avx2;
#else
    (void)simd, (void)count;
#endif
    return NULL;
}

#endif
