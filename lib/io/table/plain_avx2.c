/* Plain rows with AVX2. The ends of a row's numbers are found all at once, so that no number waits
 * for the one before; and the digits of each are converted in one vector. */
#include "io/table/plain.h"

#ifdef __x86_64__
#include <immintrin.h>

#include "core/simd.h"
#include "io/number_inline.h"

#define KERNEL SPL_TARGET_AVX2 SPL_INLINE

enum {
    WINDOW = 64,       /* the bytes that one mask covers */
    MOST_DIGITS = 24,  /* counting leading zeros */
    EXACT_DIGITS = 15, /* so many are exact in a double */
    MARGIN = WINDOW + 16,
    STRETCH = 64 /* the rows read one number at a time, before pairs are tried again */
};

/* 32 bytes of zeros lie before ONES, and 32 of ones from there on. */
static const uint64_t RAMP[8] = {0, 0, 0, 0, UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX};
#define ONES ((const char *)RAMP + 32)

/* The last is for a short number without a point. */
static const double TENS[EXACT_DIGITS + 2] = {1e0, 1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7, 1e8,
                                              1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1};

KERNEL __m256i load(const void *bytes)
{
    return _mm256_loadu_si256(bytes);
}

KERNEL uint32_t mask_of(__m256i flags)
{
    return (uint32_t)_mm256_movemask_epi8(flags);
}

/* All ones in the last `count` of 32 bytes. */
KERNEL __m256i last_bytes(size_t count)
{
    return load(ONES - 32 + count);
}

/* A bit for each of 32 bytes that lies outside the characters from the minus or the point to '9'.
 */
KERNEL uint64_t find_32_stops(const char *text, char point)
{
    __m256i moved = _mm256_add_epi8(load(text), _mm256_set1_epi8(127 - '9'));
    char least = (char)((point == ',' ? ',' : '-') + 127 - '9');
    return mask_of(_mm256_cmpgt_epi8(_mm256_set1_epi8(least), moved));
}

KERNEL const char *pass_line_end(const char *at)
{
    if (*at == '\n')
        return at + 1;
    return *at == '\r' && at[1] == '\n' ? at + 2 : NULL;
}

/* Turns the 16 digits in each half into two numbers of 8 digits, and those two again. */
KERNEL __m256i sum_eights(__m256i digits)
{
    __m256i twos = _mm256_maddubs_epi16(digits, _mm256_set1_epi16(10 | 1 << 8));
    __m256i fours = _mm256_madd_epi16(twos, _mm256_set1_epi32(100 | 1 << 16));
    return _mm256_madd_epi16(_mm256_packus_epi32(fours, fours), _mm256_set1_epi32(10000 | 1 << 16));
}

/* A number without its sign and exponent: `digits` over 10 to the `decimals`. */
typedef struct {
    uint64_t digits;
    size_t count, decimals;
} significand;

/* The value of 24 digits at the end of a vector. Fails unless it is below 10^19. */
KERNEL bool sum_digits(__m256i digits, uint64_t *sum)
{
    __m256i eights = sum_eights(digits);
    uint64_t top = (uint64_t)_mm256_extract_epi64(eights, 0) >> 32;
    uint64_t rest = (uint64_t)_mm256_extract_epi64(eights, 2);
    *sum = top * 10000000000000000u + (rest & UINT32_MAX) * 100000000u + (rest >> 32);
    return top < 1000;
}

/* Reads the `length` bytes before `end`, if they are digits with at most one point. */
KERNEL bool read_significand(const char *end, size_t length, char point, significand *number)
{
    __m256i text = load(end - 32);
    uint32_t points = mask_of(_mm256_cmpeq_epi8(text, _mm256_set1_epi8(point)));
    size_t after = (size_t)__builtin_clz(points | 1);
    bool pointed = after < length;
    number->count = length - pointed;
    number->decimals = pointed ? after : 0;
    if (number->count - 1 >= MOST_DIGITS)
        return false;

    /* What stands before the point moves up over it. */
    text = _mm256_blendv_epi8(load(end - 33), text, last_bytes(after));
    __m256i digits =
        _mm256_and_si256(_mm256_sub_epi8(text, _mm256_set1_epi8('0')), last_bytes(number->count));
    return mask_of(digits) == 0 && sum_digits(digits, &number->digits);
}

KERNEL bool convert(significand number, int power, uint64_t *bits)
{
    if (number.count <= EXACT_DIGITS && (unsigned)-power <= EXACT_DIGITS) {
        *bits = spl_bits_of((double)(int64_t)number.digits / TENS[-power]);
        return true;
    }
    *bits = 0;
    return number.digits == 0 || spl_decimal_to_bits(number.digits, power, bits);
}

/* The stops of a window that are not yet passed. */
typedef struct {
    const char *window;
    uint64_t stops;
} scanner;

/* Reads the number at `start`, and returns its end or NULL. */
KERNEL const char *read_number(scanner *scan, const char *start, char point, double *value)
{
    const char *end = scan->window + __builtin_ctzll(scan->stops);
    scan->stops &= scan->stops - 1;
    uint64_t negative = *start == '-', bits;
    significand number;
    if (!read_significand(end, (size_t)(end - start) - negative, point, &number))
        return NULL;
    int power = -(int)number.decimals;
    if (__builtin_expect((*end | ' ') == 'e', 0)) {
        if (!(end = spl_scan_exponent(end + 1, &power)))
            return NULL;
        size_t passed = (size_t)(end - scan->window);
        scan->stops = passed < WINDOW ? scan->stops & ~UINT64_C(1) << passed : 0;
    }
    if (!convert(number, power, &bits))
        return NULL;
    *value = spl_double_of(bits | negative << 63);
    return end;
}

/* Returns the start of the next line, or NULL. No window starts after `limit`. */
KERNEL const char *parse_row(const spl_plain_rows *rows, const char *at, const char *limit,
                             size_t row)
{
    scanner scan = {at, 0};
    for (size_t i = 0; i < rows->numbers; i++) {
        if (scan.stops == 0) {
            if (at > limit)
                return NULL;
            scan = (scanner){at, find_32_stops(at, rows->point) |
                                     find_32_stops(at + 32, rows->point) << 32};
        }
        const spl_plain_column *column = &rows->columns[i];
        double value;
        const char *end = scan.stops ? read_number(&scan, at, rows->point, &value) : NULL;
        if (!end || (column->is_weight && value < 0) ||
            (i + 1 < rows->numbers && *end != rows->separator))
            return NULL;
        column->to[row * column->stride] = value;
        if (i == rows->tailed)
            rows->tails[row] = spl_cell_tail((spl_slice){at, end});
        at = end + 1;
    }
    return pass_line_end(at - 1);
}

/* The commonest row of all is two short numbers, which share a vector: one in each half. */

KERNEL __m256i load_pair(const char *first, const char *second)
{
    return _mm256_loadu2_m128i((const void *)second, (const void *)first);
}

/* Reads the `length[i]` <= EXACT_DIGITS bytes before `end[i]`, if they are digits with at most one
 * point. */
KERNEL bool read_pair(const char *const *end, const size_t *length, char point, __m128d *values)
{
    __m256i text = load_pair(end[0] - 16, end[1] - 16);
    __m256i within = load_pair(ONES - 16 + length[0], ONES - 16 + length[1]);
    uint32_t points =
        mask_of(_mm256_and_si256(within, _mm256_cmpeq_epi8(text, _mm256_set1_epi8(point))));
    /* The digits after the point, or 16 if there is none. */
    size_t after[2] = {(size_t)__builtin_clz(points << 16 | 0x8000),
                       (size_t)__builtin_clz(points | 0x8000)};
    text = _mm256_and_si256(_mm256_sub_epi8(text, _mm256_set1_epi8('0')), within);
    __m256i digits = _mm256_blendv_epi8(_mm256_slli_si256(text, 1), text,
                                        load_pair(ONES - 16 + after[0], ONES - 16 + after[1]));

    /* Set in the fraction of 2^52, a whole number becomes a double. */
    __m256i eights = sum_eights(digits);
    __m128i both =
        _mm_blend_epi32(_mm256_castsi256_si128(eights), _mm256_extracti128_si256(eights, 1), 0xC);
    __m128i whole =
        _mm_add_epi64(_mm_mul_epu32(both, _mm_set1_epi64x(100000000)), _mm_srli_epi64(both, 32));
    __m128d bias = _mm_set1_pd(0x1p52);
    __m128d exact = _mm_sub_pd(_mm_or_pd(_mm_castsi128_pd(whole), bias), bias);
    *values = _mm_div_pd(exact, _mm_set_pd(TENS[after[1]], TENS[after[0]]));

    /* A number must end in a digit, which leaves out a lone point and an empty field. */
    return mask_of(digits) == 0 &&
           (mask_of(_mm256_andnot_si256(text, within)) & 0x80008000) == 0x80008000;
}

KERNEL const char *parse_pair(const spl_plain_rows *rows, const char *at, size_t row)
{
    uint64_t stops = find_32_stops(at, rows->point) | UINT64_C(3) << 32;
    const char *end[2] = {at + __builtin_ctzll(stops), at + __builtin_ctzll(stops & (stops - 1))};
    uint64_t negative[2] = {*at == '-', end[0][1] == '-'};
    size_t length[2] = {(size_t)(end[0] - at) - negative[0],
                        (size_t)(end[1] - end[0]) - 1 - negative[1]};
    __m128d values;
    if ((length[0] | length[1]) > EXACT_DIGITS || *end[0] != rows->separator ||
        !read_pair(end, length, rows->point, &values))
        return NULL;
    values =
        _mm_or_pd(values, _mm_castsi128_pd(_mm_slli_epi64(
                              _mm_set_epi64x((int64_t)negative[1], (int64_t)negative[0]), 63)));
    _mm_storel_pd(&rows->columns[0].to[row * rows->columns[0].stride], values);
    _mm_storeh_pd(&rows->columns[1].to[row * rows->columns[1].stride], values);
    rows->tails[row] = 0;
    return pass_line_end(end[1]);
}

/* Reads short pairs for as long as there are any. */
KERNEL const char *parse_pairs(const spl_plain_rows *shared, const char *at, const char *limit,
                               size_t *count)
{
    /* Copies can stay in registers. */
    const spl_plain_column columns[2] = {shared->columns[0], shared->columns[1]};
    spl_plain_rows rows = *shared;
    rows.columns = columns;
    size_t row = *count;
    for (const char *next; at <= limit && (next = parse_pair(&rows, at, row)); row++)
        at = next;
    *count = row;
    return at;
}

SPL_TARGET_AVX2 const char *spl_plain_parse_avx2(const spl_plain_rows *rows, spl_slice lines,
                                                 size_t *count)
{
    if (spl_slice_length(lines) <= MARGIN)
        return lines.text;
    const spl_plain_rows copy = *rows;
    const char *at = lines.text, *limit = lines.end - MARGIN, *next;
    if (rows->numbers == 2 && !rows->columns[0].is_weight && !rows->columns[1].is_weight)
        at = parse_pairs(rows, at, limit, count);
    size_t row = *count;
    for (size_t last = row + STRETCH; row < last && (next = parse_row(&copy, at, limit, row));
         row++)
        at = next;
    *count = row;
    return at;
}
#endif
