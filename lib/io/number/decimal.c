/* Numbers of any length, with strtod for the rare hard case. */
#include "io/number/decimal.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    DECIDING_DIGITS = 768, /* the middle of two doubles never has more significant digits */
    FAR_POWER = 9999       /* beyond this, so many digits give zero or an infinity */
};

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

const char *spl_number_parse_any(const char *text, const char *end, char point, double *value)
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
