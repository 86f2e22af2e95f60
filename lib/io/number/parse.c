/* Reading numbers. The conversion is that of Eisel and Lemire, "Number parsing at a gigabyte per
 * second" (2021), with strtod for the rare hard case. */
#include "io/number.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/memory.h"
#include "io/number/kernels.h"
#include "io/powers.h"

enum {
    REACH = 56,            /* how far the quick path may look */
    WORD_DIGITS = 19,      /* so many digits always fit in 64 bits */
    DECIDING_DIGITS = 768, /* the middle of two doubles never has more significant digits */
    FAR_POWER = 9999       /* beyond this, so many digits give zero or an infinity */
};

/* The quick path, a word of characters at a time */

/* In a word of characters from which SPL_ZEROS was taken by exclusive or, the lowest bit of the
 * result marks the first that is no digit. */
static inline uint64_t non_digits(uint64_t word)
{
    return (word | (word + UINT64_C(0x7676767676767676))) & UINT64_C(0x8080808080808080);
}

/* How many of such a word's characters are digits before the first that is not. */
static inline unsigned leading_digits(uint64_t word)
{
    return ((unsigned)__builtin_ctzll(non_digits(word) >> 7 | UINT64_C(1) << 63) + 1) / 8;
}

/* The value of eight digits, by pairs and then fours. */
static inline uint64_t eight_digits(uint64_t word)
{
    word = (word * (1 + (10 << 8)) >> 8) & UINT64_C(0x00ff00ff00ff00ff);
    word = (word * (1 + (100 << 16)) >> 16) & UINT64_C(0x0000ffff0000ffff);
    return word * (1 + (UINT64_C(10000) << 32)) >> 32;
}

/* Appends the first `count` digits of a word, 0 to 8, to a number. */
static inline uint64_t append_digits(uint64_t number, uint64_t word, unsigned count)
{
    unsigned half_shift = 32 - 4 * count;
    return number * spl_whole_powers[count] + eight_digits(word << half_shift << half_shift);
}

/* Appends up to 24 digits to *number, which may wrap around, and returns their end. There is one
 * branch, since the length of a long run of digits cannot be predicted. */
SPL_INLINE const char *scan_digits(const char *text, uint64_t *number)
{
    uint64_t first = spl_load_word(text) ^ SPL_ZEROS;
    uint64_t stops = non_digits(first);
    if (stops) {
        unsigned count = (unsigned)__builtin_ctzll(stops) / 8;
        *number = append_digits(*number, first, count);
        return text + count;
    }
    uint64_t second = spl_load_word(text + 8) ^ SPL_ZEROS;
    uint64_t third = spl_load_word(text + 16) ^ SPL_ZEROS;
    unsigned in_second = leading_digits(second);
    unsigned in_third = leading_digits(third) & -(in_second / 8);
    *number = append_digits(*number, first, 8);
    *number = append_digits(*number, second, in_second);
    *number = append_digits(*number, third, in_third);
    return text + 8 + in_second + in_third;
}

/* The bits of the double nearest to digits * 10^power, for digits > 0 and a power in the table.
 * Fails if that is no normal number, or lies too near the middle of two doubles to tell. */
SPL_INLINE bool decimal_to_bits(uint64_t digits, int power, uint64_t *bits)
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
static inline const char *scan_exponent(const char *text, int *power)
{
    bool negative = *text == '-';
    text += negative | (*text == '+');
    uint64_t word = spl_load_word(text) ^ SPL_ZEROS;
    unsigned count = leading_digits(word);
    if (count < 1 || count > 3)
        return NULL;
    int exponent = (int)append_digits(0, word, count);
    *power += negative ? -exponent : exponent;
    return *power >= SPL_LEAST_POWER && *power <= SPL_GREATEST_POWER ? text + count : NULL;
}

/* Whether a number of `count` digits, all scanned, starts as 0.00... with so many zeros that the
 * rest fits in a word. */
static inline bool fits_without_zeros(const char *text, ptrdiff_t count)
{
    uint64_t differences = spl_load_word(text) ^ spl_load_word("0.000000");
    int zeros = __builtin_ctzll(differences | UINT64_C(1) << 48) / 8 - 1;
    return count - zeros <= WORD_DIGITS;
}

/* Reads an ordinary number from text of which REACH bytes may be looked at. NULL means
 * that slower code must decide, as it must about what JSON forbids if `json`. */
SPL_INLINE const char *read_ordinary(const char *text, char point, bool json, double *value)
{
    uint64_t negative = *text == '-', digits = 0, bits = 0;
    const char *start = text + negative;
    const char *at = scan_digits(start, &digits);
    ptrdiff_t count = at - start;
    int power = 0;
    if (json && (count == 0 || ((count > 1) & (*start == '0'))))
        return NULL;
    if (*at == point) {
        const char *fraction = at + 1;
        at = scan_digits(fraction, &digits);
        power = (int)(fraction - at);
        count -= power;
        if (json && power == 0)
            return NULL;
    }
    if (count < 1 || (count > WORD_DIGITS && !fits_without_zeros(start, count)))
        return NULL;
    if ((*at | ' ') == 'e') {
        if (!(at = scan_exponent(at + 1, &power)))
            return NULL;
    } else if (count <= DBL_DIG && FLT_EVAL_METHOD == 0) {
        /* Both operands are exact, so the quotient is rounded once. */
        double size = (double)(int64_t)digits / (double)(int64_t)spl_whole_powers[-power];
        *value = spl_double_of(spl_bits_of(size) | negative << 63);
        return at;
    }
    if (digits != 0 && !decimal_to_bits(digits, power, &bits))
        return NULL;
    *value = spl_double_of(bits | negative << 63);
    return at;
}

/* Numbers of any length */

/* The digits in [start, stop), which may have a decimal mark among them, times 10^power. */
struct numeral {
    const char *start, *stop;
    int64_t power;
    uint64_t value; /* of the digits, modulo 2^64 */
    int64_t count;  /* of the digits */
};

static inline const char *read_digits(const char *text, const char *end, uint64_t *value)
{
    uint64_t number = *value;
    for (; end - text >= 8 && !non_digits(spl_load_word(text) ^ SPL_ZEROS); text += 8)
        number = append_digits(number, spl_load_word(text) ^ SPL_ZEROS, 8);
    for (; text < end && spl_is_digit(*text); text++)
        number = 10 * number + (uint64_t)(*text - '0');
    *value = number;
    return text;
}

static struct numeral read_numeral(const char *text, const char *end, char point)
{
    struct numeral numeral = {.start = text};
    numeral.stop = read_digits(text, end, &numeral.value);
    numeral.count = numeral.stop - text;
    if (numeral.stop < end && *numeral.stop == point) {
        const char *fraction = numeral.stop + 1;
        numeral.stop = read_digits(fraction, end, &numeral.value);
        numeral.power = fraction - numeral.stop;
        numeral.count -= numeral.power;
    }
    return numeral;
}

/* Adds an exponent, if there is one, to *power. Returns where the number ends. */
static const char *read_exponent(const char *text, const char *end, int64_t *power)
{
    if (end - text < 2 || (*text != 'e' && *text != 'E'))
        return text;
    bool negative = text[1] == '-';
    const char *at = text + 1 + (negative || text[1] == '+');
    if (at == end || !spl_is_digit(*at))
        return text;
    int64_t exponent = 0;
    for (; at < end && spl_is_digit(*at); at++)
        if (exponent < INT64_MAX / 100)
            exponent = 10 * exponent + (*at - '0');
    *power += negative ? -exponent : exponent;
    return at;
}

static void drop_leading_zeros(struct numeral *numeral)
{
    for (; numeral->count > 0 && (*numeral->start == '0' || !spl_is_digit(*numeral->start));
         numeral->start++)
        numeral->count -= *numeral->start == '0';
}

static bool try_convert(uint64_t digits, int64_t power, uint64_t *bits)
{
    return power >= SPL_LEAST_POWER && power <= SPL_GREATEST_POWER &&
           decimal_to_bits(digits, (int)power, bits);
}

/* The digits that a word cannot hold matter only if rounding the others up changes the result. */
static bool try_convert_long(const struct numeral *numeral, uint64_t *bits)
{
    uint64_t digits = 0, above;
    int taken = 0;
    for (const char *at = numeral->start; taken < WORD_DIGITS; at++) {
        if (spl_is_digit(*at)) {
            digits = 10 * digits + (uint64_t)(*at - '0');
            taken++;
        }
    }
    int64_t power = numeral->power + numeral->count - taken;
    return try_convert(digits, power, bits) && try_convert(digits + 1, power, &above) &&
           *bits == above;
}

/* strtod is given no decimal mark, so the locale plays no part. */
static double convert_exactly(const struct numeral *numeral)
{
    char text[DECIDING_DIGITS + 16];
    int length = 0;
    for (const char *at = numeral->start; at < numeral->stop && length <= DECIDING_DIGITS; at++) {
        /* One digit more stands for all that are left, if any of them is not zero. */
        if (spl_is_digit(*at) && (length < DECIDING_DIGITS || *at != '0'))
            text[length++] = *at;
    }
    int64_t power = numeral->power + numeral->count - length;
    power = power < -FAR_POWER ? -FAR_POWER : power > FAR_POWER ? FAR_POWER : power;
    snprintf(text + length, sizeof text - (size_t)length, "e%d", (int)power);
    return strtod(text, NULL);
}

static double convert(struct numeral *numeral)
{
    if (numeral->count > WORD_DIGITS)
        drop_leading_zeros(numeral);
    bool fits = numeral->count <= WORD_DIGITS;
    if (fits && numeral->value == 0)
        return 0;
    uint64_t bits;
    if (fits ? try_convert(numeral->value, numeral->power, &bits)
             : try_convert_long(numeral, &bits))
        return spl_double_of(bits);
    return convert_exactly(numeral);
}

static const char *read_any(const char *text, const char *end, char point, double *value)
{
    if (text == end)
        return NULL;
    uint64_t negative = *text == '-';
    struct numeral numeral = read_numeral(text + (negative | (*text == '+')), end, point);
    if (numeral.count == 0)
        return NULL;
    const char *stop = read_exponent(numeral.stop, end, &numeral.power);
    *value = spl_double_of(spl_bits_of(convert(&numeral)) | negative << 63);
    return stop;
}

const char *spl_number_parse_with(const char *text, const char *end, char point, double *value)
{
    const char *stop = end - text >= REACH ? read_ordinary(text, point, false, value) : NULL;
    return stop ? stop : read_any(text, end, point, value);
}

const char *spl_number_parse(const char *text, const char *end, double *value)
{
    return spl_number_parse_with(text, end, '.', value);
}

const char *spl_number_parse_json(const char *text, const char *end, double *value)
{
    const char *stop = spl_number_parse(text, end, value);
    if (!stop)
        return NULL;
    const char *first = text + (*text == '-'), *at = first;
    while (at < stop && spl_is_digit(*at))
        at++;
    bool bare_point = at < stop && *at == '.' && (at + 1 == stop || !spl_is_digit(at[1]));
    return at == first || (*first == '0' && at > first + 1) || bare_point ? NULL : stop;
}

/* Many at a time */

static bool read_token(const spl_numerals *numerals, spl_token token, double *value)
{
    const char *start = numerals->text + token.start, *end = numerals->text + numerals->length;
    const char *stop = numerals->json ? spl_number_parse_json(start, end, value)
                                      : spl_number_parse_with(start, end, numerals->point, value);
    if (stop != numerals->text + token.end || isinf(*value))
        *value = NAN;
    return !isnan(*value);
}

SPL_INLINE bool read_tokens(const spl_numerals *numerals, bool json, const spl_token *tokens,
                            size_t step, size_t count, double *values, size_t stride)
{
    const char *text = numerals->text, point = numerals->point;
    size_t roomy = numerals->length - spl_min(numerals->length, REACH);
    bool all = true;
    for (size_t i = 0; i < count; i++) {
        const spl_token token = tokens[i * step];
        double *value = values + i * stride;
        if (token.start >= roomy ||
            read_ordinary(text + token.start, point, json, value) != text + token.end)
            all &= read_token(numerals, token, value);
    }
    return all;
}

#ifdef __x86_64__
static bool read_tokens_in_lanes(const spl_numerals *numerals, const spl_token *tokens, size_t step,
                                 size_t count, double *values, size_t stride)
{
    size_t first = 0;
    while (first < count && tokens[first * step].end < SPL_NUMBER_LOOKBACK)
        first++;
    size_t end = count - (count - first) % SPL_NUMBER_LANES;
    bool all = true;
    if (end > first && !spl_numbers_parse_avx2(numerals, tokens + first * step, step, end - first,
                                               values + first * stride, stride))
        for (size_t i = first; i < end; i++)
            if (isnan(values[i * stride]))
                all &= read_token(numerals, tokens[i * step], &values[i * stride]);
    for (size_t i = 0; i < first; i++)
        all &= read_token(numerals, tokens[i * step], &values[i * stride]);
    for (size_t i = end; i < count; i++)
        all &= read_token(numerals, tokens[i * step], &values[i * stride]);
    return all;
}
#endif

bool spl_numbers_parse(const spl_numerals *numerals, const spl_token *tokens, size_t step,
                       size_t count, double *values, size_t stride)
{
#ifdef __x86_64__
    if (numerals->simd >= SPL_SIMD_AVX2)
        return read_tokens_in_lanes(numerals, tokens, step, count, values, stride);
#endif
    return numerals->json ? read_tokens(numerals, true, tokens, step, count, values, stride)
                          : read_tokens(numerals, false, tokens, step, count, values, stride);
}
