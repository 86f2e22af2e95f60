/* Writing numbers. The shortest decimal is chosen as in Giulietti, "The Schubfach way to render
 * doubles" (2020); one product in fixed point decides all but the close calls. */
#include "io/number/number.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "io/number/kernels.h"
#include "io/number/powers.h"

#define HIDDEN_BIT (UINT64_C(1) << SPL_FRACTION_BITS)
#define ONE_HALF (UINT64_C(1) << 63)

enum {
    MOST_DIGITS = 17,
    LEAST_EXPONENT = 1 - SPL_EXPONENT_BIAS - SPL_FRACTION_BITS,
    LAST_EXACT_POWER = 55
};

/* significand * 2^exponent */
struct binary {
    uint64_t significand;
    int exponent;
};

/* digits * 10^power */
struct decimal {
    uint64_t digits;
    int power;
};

static struct binary decompose(double x)
{
    uint64_t bits = spl_bits_of(fabs(x));
    int field = (int)(bits >> SPL_FRACTION_BITS);
    if (field == 0)
        return (struct binary){bits, LEAST_EXPONENT};
    return (struct binary){bits % HIDDEN_BIT + HIDDEN_BIT, LEAST_EXPONENT + field - 1};
}

/* floor(log10(2^exponent)), or of three quarters of that. */
static int decimal_exponent(int exponent, bool three_quarters)
{
    return (exponent * 1262611 - (three_quarters ? 524031 : 0)) >> 22;
}

/* Pads the digits with zeros until there are MOST_DIGITS. */
static struct decimal widen(struct decimal number)
{
    while (number.digits < spl_whole_powers[MOST_DIGITS - 1])
        number = (struct decimal){10 * number.digits, number.power - 1};
    return number;
}

/* The whole part of a product, made odd if there is a fraction, so that it compares with even
 * numbers as the exact product would. */
static uint64_t round_to_odd(spl_wide scale, uint64_t factor)
{
    spl_wide product = spl_multiply_wide(scale, factor);
    return product.high | (product.low > 1);
}

/* Schubfach. The number and the ends of the interval that reads back as it are scaled to quarters
 * of 10^power. The interval holds at most one multiple of ten units, and at least one of a unit. */
static __attribute__((noinline)) struct decimal shortest_exactly(struct binary x)
{
    bool lopsided = x.significand == HIDDEN_BIT && x.exponent > LEAST_EXPONENT;
    int power = decimal_exponent(x.exponent, lopsided);
    int shift = x.exponent + spl_binary_exponent(-power) + 1;
    spl_wide scale = spl_power_of_ten(-power);
    scale.low += power > 0 || -power > LAST_EXACT_POWER;

    uint64_t open = x.significand & 1;
    uint64_t low = round_to_odd(scale, (4 * x.significand - 2 + lopsided) << shift) + open;
    uint64_t middle = round_to_odd(scale, 4 * x.significand << shift);
    uint64_t high = round_to_odd(scale, (4 * x.significand + 2) << shift) - open;

    uint64_t units = middle / 4, tens = units / 10 * 10;
    if (low <= 4 * tens || 4 * (tens + 10) <= high)
        return widen((struct decimal){low <= 4 * tens ? tens : tens + 10, power});
    bool nearer_above = middle % 4 + units % 2 > 2;
    bool up = low > 4 * units || (nearer_above && 4 * (units + 1) <= high);
    return widen((struct decimal){units + up, power});
}

static bool is_close(uint64_t a, uint64_t b)
{
    return a - b + 4 <= 8;
}

/* The fast path to the same choice. `rest` is the last digit with its fraction, and `radius` half
 * the interval, both with 60 binary places. Close calls go to shortest_exactly. */
SPL_INLINE struct decimal shortest(struct binary x)
{
    const uint64_t ten = UINT64_C(10) << 60;
    int power = decimal_exponent(x.exponent, false);
    int shift = x.exponent + spl_binary_exponent(-power) + 1;
    spl_wide scale = spl_power_of_ten(-power);
    spl_wide scaled = spl_multiply_wide(scale, x.significand << shift);

    uint64_t tens = scaled.high / 10 * 10;
    uint64_t rest = (scaled.high - tens) << 60 | scaled.low >> 4;
    uint64_t radius = scale.high >> (5 - shift);
    if (x.significand <= HIDDEN_BIT || is_close(rest, radius) || is_close(rest + radius, ten) ||
        is_close(scaled.low, ONE_HALF))
        return shortest_exactly(x);

    /* Masks rather than branches, for these choices are as good as random. */
    uint64_t up = -(uint64_t)(rest + radius > ten), by_tens = up | -(uint64_t)(rest < radius);
    uint64_t digits =
        ((tens + (up & 10)) & by_tens) | ((scaled.high + (scaled.low >> 63)) & ~by_tens);
    uint64_t is_short = digits < UINT64_C(10000000000000000);
    return (struct decimal){digits + (9 * digits & -is_short), power - (int)is_short};
}

/* Whatever the locale's decimal mark is, it is passed over. */
static struct decimal round_with_libc(double x, int count)
{
    char text[64];
    snprintf(text, sizeof text, "%.*e", count - 1, fabs(x));
    const char *letter = strrchr(text, 'e');
    struct decimal number = {0, (int)strtol(letter + 1, NULL, 10) - count + 1};
    for (const char *at = text; at < letter; at++)
        if (*at >= '0' && *at <= '9')
            number.digits = 10 * number.digits + (uint64_t)(*at - '0');
    return widen(number);
}

/* x / 10^power with 64 binary places, rounded down; the quotient lies between 0.99 and 2^58. */
static spl_wide divide_by_power(struct binary x, int power)
{
    spl_wide product = spl_multiply_wide(spl_power_of_ten(-power), x.significand);
    int shift = -(x.exponent + spl_binary_exponent(-power) + 1);
    return (spl_wide){product.high >> shift, product.high << (64 - shift) | product.low >> shift};
}

/* Whether x / 10^power is an odd multiple of one half, for a power that is not positive. */
static bool is_tie(struct binary x, int power)
{
    return power <= 0 && x.exponent + __builtin_ctzll(x.significand) - power == -1;
}

/* Rounds to `count` digits, ties to even. */
static struct decimal round_to_digits(double number, int count)
{
    struct binary x = decompose(number);
    int zeros = __builtin_clzll(x.significand);
    x = (struct binary){x.significand << zeros, x.exponent - zeros};

    /* The first digit's place is one of two; the leading bits of the power between tell which. */
    int place = decimal_exponent(x.exponent + 63, false);
    int past_power = x.significand > spl_power_of_ten(place + 1).high;
    place += past_power & (spl_binary_exponent(place + 1) == x.exponent + 63);
    int power = place - count + 1;
    spl_wide scaled = divide_by_power(x, power);
    uint64_t up = scaled.low >> 63;
    if (is_close(scaled.low, ONE_HALF)) {
        if (!is_tie(x, power))
            return round_with_libc(number, count);
        up = scaled.high & 1;
    }
    uint64_t digits = (scaled.high + up) * spl_whole_powers[MOST_DIGITS - count];
    if (digits == spl_whole_powers[MOST_DIGITS])
        return (struct decimal){digits / 10, place - MOST_DIGITS + 2};
    return (struct decimal){digits, place - MOST_DIGITS + 1};
}

/* Seventeen digits as characters, and how many come before the trailing zeros. */
struct figures {
    uint64_t first, second;
    char last;
    int count;
};

/* The eight digits of a number, the first in the lowest byte. Each step halves all the groups. */
static inline uint64_t spread_digits(uint64_t number)
{
    uint64_t fours = number + (number * 109951163 >> 40) * ((UINT64_C(1) << 32) - 10000);
    uint64_t pairs = fours + (fours * 5243 >> 19 & UINT64_C(0x0000007f0000007f)) * (65536 - 100);
    uint64_t ones = pairs + (pairs * 103 >> 10 & UINT64_C(0x000f000f000f000f)) * (256 - 10);
    return __builtin_bswap64(ones);
}

static inline struct figures find_figures(uint64_t digits)
{
    uint64_t upper = digits / 1000000000, tens = digits / 10, last = digits - 10 * tens;
    uint64_t first = spread_digits(upper), second = spread_digits(tens - upper * 100000000);
    int count = (second ? 16 : 8) - __builtin_clzll(second ? second : first) / 8;
    count += (MOST_DIGITS - count) & -(last != 0);
    return (struct figures){first + SPL_ZEROS, second + SPL_ZEROS, (char)('0' + last), count};
}

static inline void put_figures(const struct figures *figures, char *text)
{
    spl_store_word(text, figures->first);
    spl_store_word(text + 8, figures->second);
    text[16] = figures->last;
}

/* Puts the point after 1 to 21 digits. They are all stored one place late, and then those before
 * the point again, so nothing has to be read back. */
static inline char *put_with_point(const struct figures *figures, int point, char *text)
{
    put_figures(figures, text + 1);
    if (point < 16) {
        uint64_t word = point < 8 ? figures->first : figures->second;
        uint64_t before = (UINT64_C(1) << 8 * (point & 7)) - 1;
        spl_store_word(text, figures->first);
        spl_store_word(text + (point & 8), (word & before) | (word << 8 & ~before));
    } else {
        put_figures(figures, text);
        if (point > 16)
            spl_store_word(text + MOST_DIGITS, SPL_ZEROS);
    }
    text[point] = '.';
    return text + (figures->count > point ? figures->count + 1 : point);
}

/* Writes a number that has MOST_DIGITS digits. */
SPL_INLINE char *put_decimal(bool negative, struct decimal number, char *text)
{
    const struct figures figures = find_figures(number.digits);
    int point = number.power + MOST_DIGITS;
    *text = '-';
    text += negative;
    if (point < SPL_FIRST_PLAIN_POINT || point > SPL_LAST_PLAIN_POINT)
        return spl_put_exponent(point - 1, put_with_point(&figures, 1, text));
    if (point > 0)
        return put_with_point(&figures, point, text);
    spl_store_word(text, spl_load_word("0.000000"));
    put_figures(&figures, text + 2 - point);
    return text + 2 - point + figures.count;
}

static bool has_digits(double x)
{
    return spl_bits_of(fabs(x)) - 1 < spl_bits_of(INFINITY) - 1;
}

static char *put_special(double x, char *text)
{
    return stpcpy(text, x == 0 ? "0" : isnan(x) ? "nan" : x > 0 ? "inf" : "-inf");
}

char *spl_number_format(double x, char *text)
{
    if (!has_digits(x))
        return put_special(x, text);
    return put_decimal(x < 0, shortest(decompose(x)), text);
}

char *spl_number_format_digits(double x, size_t digits, char *text)
{
    if (!has_digits(x))
        return put_special(x, text);
    return put_decimal(x < 0, round_to_digits(x, (int)digits), text);
}

/* Formats straight into *spelled, since text that was just written in parts is slow to copy. The
 * bytes written past the text fall within `length` and `negative`, which are set afterwards. */
static inline void spell_one(double x, size_t digits, spl_spelled *spelled)
{
    char *text = (char *)spelled;
    const char *end = digits == 0 && has_digits(x)
                          ? put_decimal(false, shortest(decompose(x)), text)
                          : spl_number_format_digits(fabs(x), digits, text);
    spelled->length = (uint32_t)(end - text);
    spelled->negative = x < 0;
}

void spl_numbers_spell(const double *values, size_t count, size_t digits, spl_simd simd,
                       spl_spelled *spelled)
{
    const spl_number_kernels *kernels =
        digits <= DBL_DIG ? spl_number_kernels_for(simd, count) : NULL;
    if (kernels) {
        /* What is left over goes in a vector that overlaps the last whole one. */
        size_t whole = count & -kernels->lanes, last = count - kernels->lanes;
        bool all = kernels->spell(values, whole, digits, spelled);
        if (whole < count)
            all &= kernels->spell(values + last, kernels->lanes, digits, spelled + last);
        if (all)
            return;
    }
    for (size_t i = 0; i < count; i++)
        if (!kernels || spelled[i].length == 0)
            spell_one(values[i], digits, &spelled[i]);
}
