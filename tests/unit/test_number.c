/* Reading and writing numbers, against the C library. */
#include "support.h"

#include "io/number/number.h"
#include "io/number/powers.h"

enum { SWEEP = 200000, PADDING = 64, LONGEST = 1200 };

static void assert_same_bits(double got, double want, const char *text)
{
    if (spl_bits_of(got) != spl_bits_of(want))
        fail_msg("%s gave %a, not %a", text, got, want);
}

/* Reads the text alone and with room after it, since these take different paths. */
static void check_reading(const char *text)
{
    char *stop, padded[LONGEST + PADDING];
    double want = strtod(text, &stop);
    size_t length = strlen(text);
    memcpy(padded, text, length + 1);
    memset(padded + length + 1, '7', PADDING - 1);
    for (size_t room = 0; room <= PADDING; room += PADDING) {
        double got = 0;
        const char *end = spl_number_parse(padded, padded + length + room, &got);
        if (end != (stop == text ? NULL : padded + (stop - text)))
            fail_msg("%s ends at the wrong place", text);
        if (end)
            assert_same_bits(got, want, text);
    }
}

static const char *written(double x, size_t digits)
{
    static char text[SPL_NUMBER_ROOM];
    *(digits ? spl_number_format_digits(x, digits, text) : spl_number_format(x, text)) = '\0';
    return text;
}

/* The digits from the first to the last that is not zero. */
static size_t significant(const char *text, char *digits)
{
    size_t count = 0;
    for (; *text && *text != 'e'; text++)
        if (*text >= (count ? '0' : '1') && *text <= '9')
            digits[count++] = *text;
    while (count > 0 && digits[count - 1] == '0')
        count--;
    digits[count] = '\0';
    return count;
}

static void assert_same_digits(const char *got, const char *want)
{
    char got_digits[SPL_NUMBER_ROOM], want_digits[SPL_NUMBER_ROOM];
    significant(got, got_digits);
    significant(want, want_digits);
    assert_string_equal(got_digits, want_digits);
}

static void check_shortest(double x)
{
    char digits[SPL_NUMBER_ROOM], other[SPL_NUMBER_ROOM];
    const char *text = written(x, 0);
    assert_same_bits(strtod(text, NULL), x, text);
    check_reading(text);
    int count = (int)significant(text, digits);
    snprintf(other, sizeof other, "%.*e", count - 1, x);
    if (strtod(other, NULL) == x)
        assert_same_digits(text, other);
    snprintf(other, sizeof other, "%.*e", count - 2, x);
    if (count > 1 && strtod(other, NULL) == x)
        fail_msg("%s is shorter than %s", other, text);
}

static void check_rounding(double x, size_t digits)
{
    char want[SPL_NUMBER_ROOM];
    snprintf(want, sizeof want, "%.*e", (int)digits - 1, x);
    const char *text = written(x, digits);
    assert_same_digits(text, want);
    assert_same_bits(strtod(text, NULL), strtod(want, NULL), text);
}

/* Not zero: of any size, of an everyday size, with few bits, or with few digits. */
static double random_number(void)
{
    double sign = random_below(2) ? 1 : -1;
    double whole = (double)((random_bits() >> (11 + random_below(53))) + 1);
    switch (random_below(4)) {
    case 0:
        return sign * spl_double_of(1 + random_bits() % spl_bits_of(DBL_MAX));
    case 1:
        return sign * exp(random_between(-20, 55));
    case 2:
        return sign * ldexp(whole, (int)random_below(80) - 50);
    default:
        return sign * whole / (double)spl_whole_powers[random_below(20)];
    }
}

TEST(numbers_are_spelled_as_in_javascript)
{
    static const char *const texts[] = {"0",
                                        "1",
                                        "-1.5",
                                        "1000000",
                                        "0.1",
                                        "0.000001",
                                        "1e-7",
                                        "1.5e-7",
                                        "-1.25e-10",
                                        "1e+21",
                                        "100000000000000000000",
                                        "123456789012345680000",
                                        "1.2345678901234568e+21",
                                        "1e+23",
                                        "1234567.125",
                                        "12345678.125",
                                        "123456789012345.67",
                                        "1234567890123456.8",
                                        "9007199254740992",
                                        "0.30000000000000004",
                                        "0.0000012345678901234567",
                                        "5e-324",
                                        "1e-323",
                                        "5e-323",
                                        "2.2250738585072014e-308",
                                        "1.7976931348623157e+308",
                                        "inf",
                                        "-inf",
                                        "nan"};
    for (size_t i = 0; i < COUNT(texts); i++)
        assert_string_equal(written(strtod(texts[i], NULL), 0), texts[i]);
    assert_string_equal(written(-0.0, 0), "0");
}

TEST(rounded_numbers_are_spelled_alike)
{
    assert_string_equal(written(1234567, 3), "1230000");
    assert_string_equal(written(0.99996, 4), "1");
    assert_string_equal(written(-9.9999e-7, 2), "-0.000001");
    assert_string_equal(written(0.125, 2), "0.12");
    assert_string_equal(written(0.375, 2), "0.38");
    assert_string_equal(written(2500, 1), "2000");
    assert_string_equal(written(0.1, 17), "0.10000000000000001");
    assert_string_equal(written(-0.0, 5), "0");
    assert_string_equal(written(NAN, 5), "nan");
}

static void check_neighbourhood(double x)
{
    const double near[] = {nextafter(x, 0), x, nextafter(x, DBL_MAX)};
    for (size_t i = near[0] == 0; i < COUNT(near); i++) {
        check_shortest(near[i]);
        for (size_t digits = 1; digits <= 17; digits++)
            check_rounding(near[i], digits);
    }
}

TEST(powers_and_their_neighbours_are_written_right)
{
    for (int exponent = -1074; exponent <= 1023; exponent++)
        check_neighbourhood(ldexp(1, exponent));
    for (int power = -323; power <= 308; power++) {
        char text[16];
        snprintf(text, sizeof text, "1e%d", power);
        check_neighbourhood(strtod(text, NULL));
    }
    for (uint64_t bits = 1; bits < 300; bits++)
        check_shortest(spl_double_of(bits));
    check_neighbourhood(DBL_MAX);
}

TEST(random_numbers_are_written_right)
{
    seed(1);
    for (size_t i = 0; i < SWEEP; i++) {
        double x = random_number();
        check_shortest(x);
        check_rounding(x, 1 + random_below(17));
    }
}

TEST(millions_of_numbers_read_back)
{
    seed(2);
    char text[SPL_NUMBER_ROOM + PADDING] = {0};
    for (size_t i = 0; i < 10 * (size_t)SWEEP; i++) {
        double x = random_number(), back = 0;
        *spl_number_format(x, text) = '\0';
        spl_number_parse(text, text + sizeof text, &back);
        assert_same_bits(back, x, text);
        assert_same_bits(strtod(text, NULL), x, text);
    }
}

TEST(odd_texts_are_read_as_strtod_reads_them)
{
    static const char *const texts[] = {"",
                                        "-",
                                        "+",
                                        ".",
                                        "-.",
                                        "e5",
                                        ".e5",
                                        "--1",
                                        "1.",
                                        ".5",
                                        "+.5",
                                        "-0",
                                        "-0.0e7",
                                        "1e",
                                        "1e+",
                                        "1e-x",
                                        "1E5",
                                        "1.e2",
                                        "1.2.3",
                                        "1,5",
                                        "1:",
                                        "1/",
                                        "1\xb1",
                                        "1e0005",
                                        "0e999999",
                                        "1e309",
                                        "1e99999999999999999999999",
                                        "-1e-99999999999999999999999",
                                        "1.7976931348623158e308",
                                        "1.7976931348623159e308",
                                        "2.4703282292062327e-324",
                                        "2.4703282292062328e-324",
                                        "2.2250738585072011e-308",
                                        "9007199254740993",
                                        "9007199254740993.000000000000000000001",
                                        "18446744073709551616",
                                        "9999999999999999999",
                                        "0.000000000000000000000000000000",
                                        "00000000000000000000000000000001.5",
                                        "0.00000000000000000000000000000123e30"};
    for (size_t i = 0; i < COUNT(texts); i++)
        check_reading(texts[i]);
}

TEST(random_texts_are_read_right)
{
    seed(3);
    for (size_t i = 0; i < 3 * (size_t)SWEEP; i++) {
        char text[80];
        size_t length = 1 + random_below(i % 4 ? 20 : 50);
        for (size_t j = 0; j < length; j++)
            text[j] = (char)('0' + random_below(10));
        text[random_below(length + 2)] = '.';
        if (i % 5 == 0)
            memcpy(text, "0.00000000", random_below(11));
        text[length] = '\0';
        if (i % 3 == 0)
            snprintf(text + length, 13, "e%d", (int)random_below(700) - 360);
        check_reading(text);
    }
}

TEST(the_last_of_a_thousand_digits_breaks_a_tie)
{
    require_wide_reference();
    seed(4);
    for (size_t i = 0; i < 3000; i++) {
        double x = i < 50 ? spl_double_of(i) : random_number();
        long double middle = ((long double)x + nextafter(x, DBL_MAX)) / 2;
        char text[LONGEST];
        snprintf(text, sizeof text, "%.*Le", 16 + (int)random_below(8), middle);
        check_reading(text);
        snprintf(text, sizeof text, "%.1000Le", middle);
        check_reading(text);
        strchr(text, 'e')[-1] = '1';
        check_reading(text);
    }
}

TEST(the_end_and_the_decimal_mark_are_respected)
{
    const char text[PADDING] = "12,5e2.75";
    double x = 0;
    assert_ptr_equal(spl_number_parse_with(text, text + sizeof text, ',', &x), text + 6);
    assert_true(x == 1250);
    assert_ptr_equal(spl_number_parse_with(text, text + 5, ',', &x), text + 4);
    assert_true(x == 12.5);
    assert_ptr_equal(spl_number_parse(text, text + 1, &x), text + 1);
    assert_true(x == 1);
}

static void check_spelling(const double *values, size_t count, size_t digits)
{
    spl_spelled spelled[SPL_SPELLED_BATCH];
    double repeated[SPL_SPELLED_BATCH];
    if (count == 8) { /* the chosen cases are too few for the widest kernel */
        for (size_t i = 0; i < 64; i++)
            repeated[i] = values[i % count];
        values = repeated;
        count = 64;
    }
    for (spl_simd level = SPL_SIMD_BASELINE; level <= spl_simd_level(); level++) {
        spl_numbers_spell(values, count, digits, level, spelled);
        for (size_t i = 0; i < count; i++) {
            char text[SPL_NUMBER_ROOM];
            *spl_spelled_put(&spelled[i], text) = '\0';
            assert_string_equal(text, written(values[i], digits));
        }
    }
}

TEST(batches_are_written_as_single_numbers_are)
{
    seed(5);
    double values[SPL_SPELLED_BATCH];
    for (size_t round = 0; round < SWEEP / 20; round++) {
        size_t count = 1 + random_below(COUNT(values));
        for (size_t i = 0; i < count; i++)
            values[i] = random_number();
        check_spelling(values, count, 0);
        check_spelling(values, count, 1 + random_below(17));
    }
    for (int power = -323; power <= 308; power++) {
        double x = pow(10, power), two = exp2(floor(log2(x)));
        const double near[] = {x,   nextafter(x, 0),   nextafter(x, DBL_MAX),   -0.99999 * x,
                               two, nextafter(two, 0), nextafter(two, DBL_MAX), 0.25 * x};
        for (size_t digits = 0; digits <= 17; digits++)
            check_spelling(near, COUNT(near), digits);
    }
    check_spelling((double[]){0, -0.0, NAN, -NAN, INFINITY, -INFINITY, DBL_MAX, 1.5}, 8, 0);
}

/* A number with so many decimals, if that is not negative; now and then with a slip in it. */
static size_t spell_token(int decimals, char *text)
{
    static const char *const formats[] = {"%.*g", "%.*e", "%.*E", "%#.*f", "%024.*f"};
    double x = random_between(-1, 1) * pow(10, random_between(-8, 16 - decimals));
    int length = decimals >= 0 ? snprintf(text, 64, "%.*f", decimals, x)
                               : snprintf(text, 64, formats[random_below(COUNT(formats))],
                                          (int)random_below(24), x);
    if (decimals < 0 && random_below(2))
        length = (int)(spl_number_format(random_number(), text) - text);
    while (random_below(decimals >= 0 ? 40 : 4) == 0)
        text[random_below((size_t)length)] = "0.-+eE/:x\xB1"[random_below(10)];
    return (size_t)length;
}

static void check_tokens(const spl_numerals *numerals, const spl_token *want, size_t count)
{
    spl_token tokens[SPL_SPELLED_BATCH + SPL_TOKENS_SLACK];
    double values[SPL_SPELLED_BATCH];
    const spl_gap_bytes gaps = {' ', {',', ';', '|'}};
    assert_int_equal(
        spl_tokens_find(numerals->text, 0, numerals->length, gaps, numerals->simd, tokens, count),
        count);
    assert_memory_equal(tokens, want, count * sizeof *want);
    bool all = spl_numbers_parse(numerals, tokens, 1, count, values, 1);
    size_t bad = 0;
    for (size_t i = 0; i < count; i++) {
        const char *start = numerals->text + want[i].start, *end = numerals->text + want[i].end;
        double x = 0;
        if ((numerals->json ? spl_number_parse_json : spl_number_parse)(start, end, &x) == end &&
            isfinite(x))
            assert_same_bits(values[i], x, start);
        else
            assert_true(isnan(values[i]) && ++bad);
    }
    assert_true(all == (bad == 0));
}

TEST(batches_are_read_as_single_numbers_are)
{
    seed(6);
    for (size_t round = 0; round < SWEEP / 20; round++) {
        char text[SPL_SPELLED_BATCH * 80] = "";
        spl_token want[SPL_SPELLED_BATCH];
        size_t count = 1 + random_below(COUNT(want)), length = 0;
        int decimals = round % 2 ? (int)random_below(17) : -1;
        for (size_t i = 0; i < count; i++) {
            while (i > 0 && (length == want[i - 1].end || random_below(8) == 0))
                text[length++] = " \n,;|"[random_below(5)];
            want[i].start = (uint32_t)length;
            want[i].end = (uint32_t)(length += spell_token(decimals, text + length));
        }
        for (spl_simd level = SPL_SIMD_BASELINE; level <= spl_simd_level(); level++)
            check_tokens(&(spl_numerals){text, length, '.', round % 3 == 0, level}, want, count);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_are_spelled_as_in_javascript),
        cmocka_unit_test(rounded_numbers_are_spelled_alike),
        cmocka_unit_test(powers_and_their_neighbours_are_written_right),
        cmocka_unit_test(random_numbers_are_written_right),
        cmocka_unit_test(millions_of_numbers_read_back),
        cmocka_unit_test(odd_texts_are_read_as_strtod_reads_them),
        cmocka_unit_test(random_texts_are_read_right),
        cmocka_unit_test(the_last_of_a_thousand_digits_breaks_a_tie),
        cmocka_unit_test(the_end_and_the_decimal_mark_are_respected),
        cmocka_unit_test(batches_are_written_as_single_numbers_are),
        cmocka_unit_test(batches_are_read_as_single_numbers_are),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
