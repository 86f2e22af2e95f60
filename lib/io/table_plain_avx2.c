/* Plain rows with AVX2. The ends of a row's numbers are found all at once, so that no number waits
 * for the one before; and the digits of each are converted in one vector. */
#include "io/table_plain.h"

#ifdef __x86_64__
#include <immintrin.h>

#include "core/simd.h"
#include "io/number_inline.h"

#define KERNEL SPL_TARGET_AVX2 SPL_INLINE

enum {
    WINDOW = 64,       /* the bytes that one mask covers */
    MOST_DIGITS = 24,  /* counting leading zeros */
    EXACT_DIGITS = 15, /* so many are exact in a double */
    MARGIN = WINDOW + 16
};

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
    static const uint64_t halves[8] = {0, 0, 0, 0, UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX};
    return load((const char *)halves + count);
}

/* A bit for each byte of the window outside `least` to '9', which takes in the minus and the point.
 */
KERNEL uint64_t find_stops(const char *window, char least)
{
    __m256i shift = _mm256_set1_epi8((char)(127 - '9'));
    __m256i bound = _mm256_set1_epi8((char)(least + 127 - '9'));
    uint64_t low = mask_of(_mm256_cmpgt_epi8(bound, _mm256_add_epi8(load(window), shift)));
    uint64_t high = mask_of(_mm256_cmpgt_epi8(bound, _mm256_add_epi8(load(window + 32), shift)));
    return low | high << 32;
}

/* A number without its sign and exponent: `digits` over 10 to the `decimals`. */
typedef struct {
    uint64_t digits;
    size_t count, decimals;
} significand;

/* The value of 24 digits at the end of a vector. Fails unless it is below 10^19. */
KERNEL bool sum_digits(__m256i digits, uint64_t *sum)
{
    __m256i twos = _mm256_maddubs_epi16(digits, _mm256_set1_epi16(10 | 1 << 8));
    __m256i fours = _mm256_madd_epi16(twos, _mm256_set1_epi32(100 | 1 << 16));
    __m256i eights =
        _mm256_madd_epi16(_mm256_packus_epi32(fours, fours), _mm256_set1_epi32(10000 | 1 << 16));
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
    static const double tens[EXACT_DIGITS + 1] = {1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                  1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    if (number.count <= EXACT_DIGITS && (unsigned)-power <= EXACT_DIGITS) {
        *bits = spl_bits_of((double)(int64_t)number.digits / tens[-power]);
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
KERNEL const char *parse_row(const spl_plain_rows *rows, size_t numbers, const char *at,
                             const char *limit, size_t row)
{
    scanner scan = {at, 0};
#pragma GCC unroll 2
    for (size_t i = 0; i < numbers; i++) {
        if (scan.stops == 0) {
            if (at > limit)
                return NULL;
            scan = (scanner){at, find_stops(at, rows->point == ',' ? ',' : '-')};
        }
        const spl_plain_column *column = &rows->columns[i];
        double value;
        const char *end = scan.stops ? read_number(&scan, at, rows->point, &value) : NULL;
        if (!end || (column->is_weight && value < 0) ||
            (i + 1 < numbers && *end != rows->separator))
            return NULL;
        column->to[row * column->stride] = value;
        if (i == rows->tailed)
            rows->tails[row] = spl_cell_tail((spl_slice){at, end});
        at = end + 1;
    }
    if (at[-1] == '\n')
        return at;
    return at[-1] == '\r' && *at == '\n' ? at + 1 : NULL;
}

KERNEL const char *parse_rows(const spl_plain_rows *shared, size_t numbers, spl_slice lines,
                              size_t *count)
{
    const spl_plain_rows rows = *shared;
    const char *at = lines.text, *next;
    size_t row = *count;
    for (; (next = parse_row(&rows, numbers, at, lines.end - MARGIN, row)); row++)
        at = next;
    *count = row;
    return at;
}

SPL_TARGET_AVX2 const char *spl_plain_parse_avx2(const spl_plain_rows *rows, spl_slice lines,
                                                 size_t *count)
{
    if (spl_slice_length(lines) <= MARGIN)
        return lines.text;
    /* The usual width gets a loop of its own, unrolled. */
    return rows->numbers == 2 ? parse_rows(rows, 2, lines, count)
                              : parse_rows(rows, rows->numbers, lines, count);
}
#endif
