#include "base/array.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/vector.h"

enum { WAYS = SPL_CACHE_LINE / sizeof(double) };

static uint64_t bits_of(double x)
{
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    return bits;
}

size_t spl_find_nonfinite(const double *values, size_t count)
{
    /* Adding 1 to an exponent of all ones carries into the sign bit. The inner loop vectorises. */
    const uint64_t exponent = UINT64_C(0x7ff) << 52, one = UINT64_C(1) << 52;
    uint64_t carries[WAYS] = {0}, any = 0;
    size_t whole = count - count % WAYS;
    for (size_t i = 0; i < whole; i += WAYS) {
        spl_fetch_ahead(values + i);
#pragma GCC unroll 8
        for (size_t j = 0; j < WAYS; j++)
            carries[j] |= (bits_of(values[i + j]) & exponent) + one;
    }
    for (size_t j = 0; j < WAYS; j++)
        any |= carries[j];

    size_t i = any >> 63 ? 0 : whole;
    while (i < count && isfinite(values[i]))
        i++;
    return i;
}

bool spl_rises(const double *values, size_t count)
{
    typedef SPL_LOOSE_VECTOR(double, 2) two;
    SPL_VECTOR(int64_t, 2) flags = {-1, -1};
    size_t i = 0;
    for (; i + WAYS < count; i += WAYS) {
        spl_fetch_ahead(values + i);
#pragma GCC unroll 4
        for (size_t j = i; j < i + WAYS; j += 2)
            flags &=
                (__typeof__(flags))(*(const two *)(values + j) < *(const two *)(values + j + 1));
    }
    bool rises = flags[0] & flags[1];
    for (; i + 1 < count; i++)
        rises &= values[i] < values[i + 1];
    return rises;
}

spl_range spl_extent(const double *values, size_t count, size_t stride)
{
    spl_range extent = {values[0], values[0]};
    for (size_t i = 1; i < count; i++) {
        double value = values[i * stride];
        extent.low = value < extent.low ? value : extent.low;
        extent.high = value > extent.high ? value : extent.high;
    }
    return extent;
}

double spl_range_point(spl_range range, size_t i, size_t n)
{
    if (i == 0 || i == n)
        return i == 0 ? range.low : range.high;
    /* Dividing last gives 0.3 for 3 of 10, not 0.30000000000000004. */
    double offset = (range.high - range.low) * (double)i / (double)n;
    if (isfinite(offset))
        return range.low + offset;
    double share = (double)i / (double)n;
    return range.low * (1 - share) + range.high * share;
}

void spl_range_points(spl_range range, size_t first, size_t count, size_t n, double *points)
{
    double length = range.high - range.low;
    if (count == 0 || count > INT32_MAX || (double)n > 0x1p53 || !isfinite(length * (double)n)) {
        for (size_t i = 0; i < count; i++)
            points[i] = spl_range_point(range, first + i, n);
        return;
    }
    for (int32_t i = 0; i < (int32_t)count; i++) /* a narrow index converts in vectors */
        points[i] = range.low + length * ((double)first + i) / (double)n;
    points[0] = spl_range_point(range, first, n);
    points[count - 1] = spl_range_point(range, first + count - 1, n);
}

size_t spl_count_below(const double *sorted, size_t count, double x)
{
    size_t below = 0;
    for (; count > 1; count -= count / 2)
        below += sorted[below + count / 2 - 1] < x ? count / 2 : 0;
    return below + (count == 1 && sorted[below] < x);
}

size_t spl_count_up_to(const double *sorted, size_t count, double x)
{
    size_t within = 0;
    for (; count > 1; count -= count / 2)
        within += sorted[within + count / 2 - 1] <= x ? count / 2 : 0;
    return within + (count == 1 && sorted[within] <= x);
}

size_t spl_unique(double *sorted, size_t count)
{
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (kept == 0 || sorted[i] != sorted[kept - 1])
            sorted[kept++] = sorted[i];
    return kept;
}

/* In four partial sums, so that an addition need not wait for the one before. */
double spl_dot(const double *a, const double *b, size_t count)
{
    double sums[4] = {0};
    size_t i = 0;
    for (; i + 4 <= count; i += 4)
        for (size_t s = 0; s < 4; s++)
            sums[s] += a[i + s] * b[i + s];
    for (; i < count; i++)
        sums[0] += a[i] * b[i];
    return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

double spl_distance(const double *a, const double *b, size_t dim)
{
    double sum = 0;
    for (size_t k = 0; k < dim; k++) {
        double step = b ? a[k] - b[k] : a[k];
        sum += step * step;
    }
    if (sum >= DBL_MIN / DBL_EPSILON && sum <= DBL_MAX)
        return sqrt(sum);

    double distance = 0;
    for (size_t k = 0; k < dim; k++)
        distance = hypot(distance, b ? a[k] - b[k] : a[k]);
    return distance;
}

void spl_transpose(const double *from, size_t rows, size_t columns, size_t width, double *to)
{
    enum { TILE = 32 };
    for (size_t top = 0; top < rows; top += TILE) {
        size_t bottom = spl_min(top + TILE, rows);
        for (size_t j = 0; j < columns; j++) {
            for (size_t i = top; i < bottom; i++) {
                if (width == 1)
                    to[j * rows + i] = from[i * columns + j];
                else
                    memcpy(to + (j * rows + i) * width, from + (i * columns + j) * width,
                           width * sizeof *to);
            }
        }
    }
}
