/* Writing a vector of numbers at a time; see kernel_words.h. Each is scaled to 16 or 17 digits
 * before the point, as the sum of two doubles; the choice of the shortest decimal is that of
 * format.c. */

/* The magnitudes for which no part of a product overflows or loses bits. */
#define LEAST 1e-270
#define GREATEST 1e270

/* A choice that is closer than this is declined. It is far more than a scaled number's error. */
#define MARGIN 1e-6

/* (upper * 10^8 + lower) * 10^powers, unless `good` is 0. `lower` is small, but of any sign. */
typedef struct {
    doubles upper, lower;
    words powers, good;
} decimals;

KERNEL doubles size_of(doubles x)
{
    return WIDE(andnot_pd)(each_double(-0.0), x);
}

KERNEL doubles nearest_whole(doubles x)
{
    return x + 0x1.8p52 - 0x1.8p52;
}

KERNEL words differ_clearly(doubles a, doubles b)
{
    return (words)(size_of(a - b) > MARGIN);
}

/* floor(log10(2^exponent)), for the exponents of the sizes plus `offset`. */
KERNEL words decimal_exponents(doubles sizes, int offset)
{
    words exponents =
        WIDE(srli_epi64)((words)sizes, SPL_FRACTION_BITS) + (offset - SPL_EXPONENT_BIAS);
    words product = WIDE(mul_epi32)(exponents, each_word(1262611)) + (INT64_C(1024) << 22);
    return WIDE(srli_epi64)(product, 22) - 1024;
}

KERNEL void set_digits(decimals *numbers, split scaled)
{
    numbers->upper = nearest_whole(scaled.high * 1e-8);
    numbers->lower = WIDE(fnmadd_pd)(numbers->upper, each_double(1e8), scaled.high) + scaled.low;
}

/* The nearest multiple of ten if it reads back as the number, and else the nearest whole one. Below
 * a power of two the doubles are closer, so those are declined. */
KERNEL void choose_shortest(doubles sizes, decimals *numbers)
{
    numbers->powers = decimal_exponents(sizes, -SPL_FRACTION_BITS);
    split scale = powers_of_ten(-numbers->powers);
    set_digits(numbers, multiply(sizes, scale));
    doubles leading_bit = WIDE(and_pd)(sizes, each_double(__builtin_inf()));
    doubles reach = leading_bit * scale.high * 0x1p-53;

    doubles exact = numbers->lower;
    doubles units = nearest_whole(exact), tens = nearest_whole(exact * 0.1) * 10;
    doubles distance = size_of(exact - tens);
    numbers->lower = (doubles)choose((words)(distance < reach), (words)tens, (words)units);
    numbers->good &= (words)(sizes != leading_bit) & differ_clearly(distance, reach) &
                     differ_clearly(size_of(exact - units), each_double(0.5));
}

/* If the first digit's place is misjudged, the number is so near a power of ten that it rounds to
 * that either way. */
KERNEL void choose_rounded(doubles sizes, size_t digits, decimals *numbers)
{
    words places = decimal_exponents(sizes, 0);
    places -= (words)(sizes >= powers_of_ten(places + 1).high);
    split scaled = multiply(sizes, powers_of_ten((long long)digits - 1 - places));
    doubles whole = nearest_whole(scaled.high), rest = scaled.high - whole + scaled.low;
    numbers->good &= differ_clearly(size_of(rest), each_double(0.5));
    numbers->powers = places - 15;
    const split padding = {each_double((double)spl_whole_powers[16 - digits]), each_double(0)};
    set_digits(numbers, multiply(whole + nearest_whole(rest), padding));
}

KERNEL decimals choose_decimals(doubles x, size_t digits)
{
    doubles sizes = size_of(x);
    decimals numbers = {.good = (words)(sizes > LEAST) & (words)(sizes < GREATEST)};
    sizes = (doubles)choose(numbers.good, (words)sizes, (words)each_double(1));
    if (digits == 0)
        choose_shortest(sizes, &numbers);
    else
        choose_rounded(sizes, digits, &numbers);
    return numbers;
}

/* Takes the multiples of 10^8 out of whole numbers, and returns how many they were. */
KERNEL doubles take_carry(doubles *whole)
{
    doubles carry =
        nearest_whole(WIDE(fmsub_pd)(*whole, each_double(1e-8), each_double(0.499999995)));
    *whole = WIDE(fnmadd_pd)(carry, each_double(1e8), *whole);
    return carry;
}

/* The eight digits of whole numbers below 10^8. Each step halves all the groups of digits. */
KERNEL words spread_digits(doubles whole)
{
    words eights = (words)(whole + 0x1p52); /* in the lower halves of the words */
    words high = WIDE(srli_epi64)(WIDE(mul_epu32)(eights, each_word(109951163)), 40);
    words fours = high | (eights - WIDE(mul_epu32)(high, each_word(10000))) << 32;
    high = WIDE(srli_epi16)(WIDE(mulhi_epu16)(fours, WIDE(set1_epi32)(5243)), 3);
    words pairs = high | (fours - WIDE(madd_epi16)(high, WIDE(set1_epi32)(100))) << 16;
    high = WIDE(mulhi_epu16)(pairs, WIDE(set1_epi16)(6554));
    return WIDE(sub_epi16)(pairs << 8, WIDE(mullo_epi16)(high, WIDE(set1_epi16)(2559)));
}

/* Three words of digits for each number, which end in its last, and how many of them would stand
 * before the point if there were no exponent. */
typedef struct {
    words text[3];
    words points, good;
} figures;

KERNEL figures find_figures(decimals numbers)
{
    numbers.upper += take_carry(&numbers.lower);
    words first = to_words(take_carry(&numbers.upper));
    return (figures){{first << 56, spread_digits(numbers.upper), spread_digits(numbers.lower)},
                     numbers.powers + 17 + (first == 0),
                     numbers.good};
}

/* Drops 1 to 8 of the leading zeros. */
KERNEL void drop_zeros(const words *from, words counts, words *text)
{
    text[0] = move_earlier(from[0], counts) | move_later(from[1], 8 - counts);
    text[1] = move_earlier(from[1], counts) | move_later(from[2], 8 - counts);
    text[2] = move_earlier(from[2], counts);
}

/* The number of digits up to the last that is not zero. */
KERNEL words count_digits(const words *text)
{
    words most = each_word(0);
#pragma GCC unroll 3
    for (int i = 0; i < 3; i++) {
        words places = each_word(0x0807060504030201) + each_byte(8 * i);
        most = WIDE(max_epu8)(most, where_positive(places, text[i]));
    }
    most = WIDE(max_epu8)(most, WIDE(srli_epi64)(most, 8));
    most = WIDE(max_epu8)(most, WIDE(srli_epi64)(most, 16));
    most = WIDE(max_epu8)(most, WIDE(srli_epi64)(most, 32));
    return most & 0xFF;
}

/* Makes characters of the digits, with a point after so many. */
KERNEL void insert_points(words *text, words points)
{
    words before = each_word(0);
#pragma GCC unroll 3
    for (long long i = 0; i < 3; i++) {
        words later = text[i] & bytes_from(points, each_word(8 * i));
        words point = move_later(each_word('.' ^ '0'), points - 8 * i);
        text[i] = ((text[i] ^ later) | delay(later, before) | point) ^ each_byte('0');
        before = later;
    }
}

/* Turns four vectors, with a word for each number, into four words for each. */
KERNEL void store_spelled(const words *text, words last, spl_spelled *spelled)
{
    _Static_assert(sizeof *spelled == 4 * sizeof(uint64_t), "a number is four words");
    words front[] = {WIDE(unpacklo_epi64)(text[0], text[1]),
                     WIDE(unpackhi_epi64)(text[0], text[1])};
    words back[] = {WIDE(unpacklo_epi64)(text[2], last), WIDE(unpackhi_epi64)(text[2], last)};
#pragma GCC unroll 2
    for (int i = 0; i < 2; i++) {
        store_halves(spelled + i, 0, front[i]);
        store_halves(spelled + i, 16, back[i]);
    }
}

static inline void append_exponent(int exponent, spl_spelled *number)
{
    char text[SPL_NUMBER_ROOM];
    size_t length = (size_t)(spl_put_exponent(exponent, text) - text);
    memcpy(number->text + number->length, text, sizeof "e+100" - 1);
    number->length += (uint32_t)length;
}

KERNEL void lay_out(const figures *numbers, doubles x, spl_spelled *spelled)
{
    words plain = is_outside(numbers->points, SPL_FIRST_PLAIN_POINT, SPL_LAST_PLAIN_POINT) == 0;
    words points = WIDE(max_epi32)(numbers->points & plain, each_word(1));
    words zeros = (points - numbers->points) & plain;
    words text[3];
    drop_zeros(numbers->text, 7 - (numbers->text[0] == 0) - zeros, text);
    words counts = count_digits(text);
    words lengths = WIDE(max_epu8)(counts - (counts > points), points) & numbers->good;
    insert_points(text, points);
    store_spelled(text, lengths | WIDE(srli_epi64)((words)x, 63) << 32, spelled);

    for (unsigned lanes = lanes_of(numbers->good & ~plain); lanes; lanes &= lanes - 1) {
        int i = __builtin_ctz(lanes);
        append_exponent((int)numbers->points[i] - 1, &spelled[i]);
    }
}

/* Each step has its own loop, since the processor overlaps iterations only if they are short. */
TARGET static bool spell(const double *values, size_t count, size_t digits, spl_spelled *spelled)
{
    decimals chosen[SPL_SPELLED_BATCH / LANES];
    figures found[SPL_SPELLED_BATCH / LANES];
    words good = each_word(-1);
    for (size_t i = 0; i < count / LANES; i++)
        chosen[i] = choose_decimals(WIDE(loadu_pd)(values + i * LANES), digits);
    for (size_t i = 0; i < count / LANES; i++)
        found[i] = find_figures(chosen[i]);
    for (size_t i = 0; i < count / LANES; i++) {
        lay_out(&found[i], WIDE(loadu_pd)(values + i * LANES), spelled + i * LANES);
        good &= found[i].good;
    }
    return lanes_of(~good) == 0;
}
