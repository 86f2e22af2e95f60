/* The usual case of reading a number, for inner loops. The conversion is that of Eisel and Lemire,
 * "Number parsing at a gigabyte per second" (2021). */
#ifndef SPL_IO_NUMBER_INLINE_H
#define SPL_IO_NUMBER_INLINE_H

#include <stdbool.h>

#include "io/number.h"
#include "io/powers.h"

#define SPL_ALWAYS_INLINE static inline __attribute__((always_inline))

enum {
    SPL_NUMBER_REACH = 56, /* how far the quick path may look */
    SPL_WORD_DIGITS = 19   /* so many digits always fit in 64 bits */
};

/* Does the whole job of spl_number_parse_with, without the quick path. */
const char *spl_number_parse_any(const char *text, const char *end, char point, double *value);

/* In a word of characters from which SPL_ZEROS was taken by exclusive or, the lowest bit of the
 * result marks the first that is no digit. */
static inline uint64_t spl_non_digits(uint64_t word)
{
    return (word | (word + UINT64_C(0x7676767676767676))) & UINT64_C(0x8080808080808080);
}

/* How many of such a word's characters are digits before the first that is not. */
static inline unsigned spl_leading_digits(uint64_t word)
{
    return ((unsigned)__builtin_ctzll(spl_non_digits(word) >> 7 | UINT64_C(1) << 63) + 1) / 8;
}

/* The value of eight digits, by pairs and then fours. */
static inline uint64_t spl_eight_digits(uint64_t word)
{
    word = (word * (1 + (10 << 8)) >> 8) & UINT64_C(0x00ff00ff00ff00ff);
    word = (word * (1 + (100 << 16)) >> 16) & UINT64_C(0x0000ffff0000ffff);
    return word * (1 + (UINT64_C(10000) << 32)) >> 32;
}

/* Appends the first `count` digits of a word, 0 to 8, to a number. */
static inline uint64_t spl_append_digits(uint64_t number, uint64_t word, unsigned count)
{
    unsigned half_shift = 32 - 4 * count;
    return number * spl_whole_powers[count] + spl_eight_digits(word << half_shift << half_shift);
}

/* Appends up to 24 digits to *number, which may wrap around, and returns their end. There is one
 * branch, since the length of a long run of digits cannot be predicted. */
SPL_ALWAYS_INLINE const char *spl_scan_digits(const char *text, uint64_t *number)
{
    uint64_t first = spl_load_word(text) ^ SPL_ZEROS;
    uint64_t stops = spl_non_digits(first);
    if (stops) {
        unsigned count = (unsigned)__builtin_ctzll(stops) / 8;
        *number = spl_append_digits(*number, first, count);
        return text + count;
    }
    uint64_t second = spl_load_word(text + 8) ^ SPL_ZEROS;
    uint64_t third = spl_load_word(text + 16) ^ SPL_ZEROS;
    unsigned in_second = spl_leading_digits(second);
    unsigned in_third = spl_leading_digits(third) & -(in_second / 8);
    *number = spl_append_digits(*number, first, 8);
    *number = spl_append_digits(*number, second, in_second);
    *number = spl_append_digits(*number, third, in_third);
    return text + 8 + in_second + in_third;
}

/* The bits of the double nearest to digits * 10^power, for digits > 0 and a power in the table.
 * Fails if that is no normal number, or lies too near the middle of two doubles to tell. */
SPL_ALWAYS_INLINE bool spl_decimal_to_bits(uint64_t digits, int power, uint64_t *bits)
{
    enum { HALF = 1 << 9 };
    int zeros = __builtin_clzll(digits);
    uint64_t top = spl_multiply(spl_power_of_ten(power).high, digits << zeros).high;
    unsigned carry = (unsigned)(top >> 63);
    top >>= carry;
    if (__builtin_expect(((top + 1) & (2 * HALF - 2)) == HALF, 0)) {
        spl_wide product = spl_multiply_wide(spl_power_of_ten(power), digits << zeros);
        if (product.low + 1 <= 1)
            return false;
        top = product.high >> carry;
    }
    /* The significand's leading bit, and a carry from rounding it, add to the exponent. */
    int exponent = spl_binary_exponent(power) + 62 + (int)carry - zeros + SPL_EXPONENT_BIAS;
    *bits = ((uint64_t)exponent << SPL_FRACTION_BITS) + ((top + HALF) >> 10);
    return exponent >= 0 && exponent < 2 * SPL_EXPONENT_BIAS;
}

/* Adds an exponent of one to three digits, after its letter, to *power. Returns its end, or NULL
 * for anything else. */
static inline const char *spl_scan_exponent(const char *text, int *power)
{
    bool negative = *text == '-';
    text += negative | (*text == '+');
    uint64_t word = spl_load_word(text) ^ SPL_ZEROS;
    unsigned count = spl_leading_digits(word);
    if (count < 1 || count > 3)
        return NULL;
    int exponent = (int)spl_append_digits(0, word, count);
    *power += negative ? -exponent : exponent;
    return *power >= SPL_LEAST_POWER && *power <= SPL_GREATEST_POWER ? text + count : NULL;
}

/* Whether a number of `count` digits, all scanned, starts as 0.00... with so many zeros that the
 * rest fits in a word. */
static inline bool spl_fits_without_zeros(const char *text, ptrdiff_t count)
{
    uint64_t differences = spl_load_word(text) ^ spl_load_word("0.000000");
    int zeros = __builtin_ctzll(differences | UINT64_C(1) << 48) / 8 - 1;
    return count - zeros <= SPL_WORD_DIGITS;
}

/* Reads an ordinary number from text of which SPL_NUMBER_REACH bytes may be looked at. NULL means
 * that slower code must decide. `strict` leaves to that code what JSON forbids: a leading zero, and
 * a point without a digit on each side. */
SPL_ALWAYS_INLINE const char *spl_number_scan(const char *text, char point, bool strict,
                                              double *value)
{
    uint64_t negative = *text == '-', digits = 0, bits = 0;
    const char *start = text + negative;
    const char *at = spl_scan_digits(start, &digits);
    ptrdiff_t count = at - start;
    int power = 0;
    if (strict && (count == 0 || (count > 1) + (*start == '0') == 2))
        return NULL;
    if (*at == point) {
        const char *fraction = at + 1;
        at = spl_scan_digits(fraction, &digits);
        power = (int)(fraction - at);
        count -= power;
        if (strict && power == 0)
            return NULL;
    }
    if (count < 1 || (count > SPL_WORD_DIGITS && !spl_fits_without_zeros(start, count)))
        return NULL;
    if ((*at | ' ') == 'e' && !(at = spl_scan_exponent(at + 1, &power)))
        return NULL;
    if (digits != 0 && !spl_decimal_to_bits(digits, power, &bits))
        return NULL;
    *value = spl_double_of(bits | negative << 63);
    return at;
}

/* spl_number_parse_with, inline. It is quick where `end` is the end of the whole buffer rather than
 * of the field. */
SPL_ALWAYS_INLINE const char *spl_number_parse_inline(const char *text, const char *end, char point,
                                                      double *value)
{
    bool roomy = end - text >= SPL_NUMBER_REACH;
    const char *stop = roomy ? spl_number_scan(text, point, false, value) : NULL;
    return stop ? stop : spl_number_parse_any(text, end, point, value);
}

#endif
