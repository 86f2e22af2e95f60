/* Reading ordinary numbers, a word of characters at a time. */
#include "io/number/number.h"

#include <float.h>
#include <math.h>

#include "base/memory.h"
#include "io/number/decimal.h"

enum { REACH = 56 }; /* how far the quick path may look */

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

const char *spl_number_parse_with(const char *text, const char *end, char point, double *value)
{
    const char *stop = end - text >= REACH ? read_ordinary(text, point, false, value) : NULL;
    return stop ? stop : spl_number_parse_any(text, end, point, value);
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

/* The count is a multiple of the lanes. */
static bool run_kernels(const spl_number_kernels *kernels, const spl_numerals *numerals,
                        const spl_token *tokens, size_t step, size_t count, double *values,
                        size_t stride)
{
    size_t done = 0;
#ifdef __x86_64__
    if (!numerals->json)
        done = spl_numbers_parse_fixed(numerals, tokens, step, count, values, stride) &
               -kernels->lanes;
#endif
    return done == count || kernels->parse(numerals, tokens + done * step, step, count - done,
                                           values + done * stride, stride);
}

/* What is left over goes in a vector that overlaps the last whole one. */
static bool read_in_lanes(const spl_number_kernels *kernels, const spl_numerals *numerals,
                          const spl_token *tokens, size_t step, size_t count, double *values,
                          size_t stride)
{
    size_t whole = count & -kernels->lanes, last = count - kernels->lanes;
    bool all = run_kernels(kernels, numerals, tokens, step, whole, values, stride);
    if (whole < count)
        all &= run_kernels(kernels, numerals, tokens + last * step, step, kernels->lanes,
                           values + last * stride, stride);
    if (all)
        return true;
    all = true;
    for (size_t i = 0; i < count; i++)
        if (isnan(values[i * stride]))
            all &= read_token(numerals, tokens[i * step], &values[i * stride]);
    return all;
}

bool spl_numbers_parse(const spl_numerals *numerals, const spl_token *tokens, size_t step,
                       size_t count, double *values, size_t stride)
{
    size_t first = 0;
    while (first < count && tokens[first * step].end < SPL_NUMBER_LOOKBACK)
        first++;
    const spl_number_kernels *kernels = spl_number_kernels_for(numerals->simd, count - first);
    size_t singly = kernels ? first : count;
    bool all = numerals->json ? read_tokens(numerals, true, tokens, step, singly, values, stride)
                              : read_tokens(numerals, false, tokens, step, singly, values, stride);
    if (kernels)
        all &= read_in_lanes(kernels, numerals, tokens + first * step, step, count - first,
                             values + first * stride, stride);
    return all;
}
