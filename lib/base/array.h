/* Plain arrays of doubles. */
#ifndef SPL_BASE_ARRAY_H
#define SPL_BASE_ARRAY_H

#include <math.h>

#include "splineutils.h"

/* The index of the first NaN or infinity, or `count`. */
size_t spl_find_nonfinite(const double *values, size_t count);

/* Whether each number is above the one before. */
bool spl_rises(const double *values, size_t count);

/* The range that holds nothing, and that widens to hold whatever is put in. */
static inline spl_range spl_empty_range(void)
{
    return (spl_range){INFINITY, -INFINITY};
}

/* A NaN changes nothing. */
static inline void spl_range_include(spl_range *range, double x)
{
    *range = (spl_range){x < range->low ? x : range->low, x > range->high ? x : range->high};
}

/* The least and the greatest of count >= 1 numbers that lie `stride` apart. */
spl_range spl_extent(const double *values, size_t count, size_t stride);

/* Point i of the n + 1 that cut a range evenly; the ends are exact. */
double spl_range_point(spl_range range, size_t i, size_t n);

/* The same for `count` points from point `first` on, and several times faster. */
void spl_range_points(spl_range range, size_t first, size_t count, size_t n, double *points);

/* The number of leading entries of a sorted array that are below x; that are at most x. */
size_t spl_count_below(const double *sorted, size_t count, double x);
size_t spl_count_up_to(const double *sorted, size_t count, double x);

/* Drops the repeats from a sorted array, and returns the new count. */
size_t spl_unique(double *sorted, size_t count);

static inline void spl_exchange(double *restrict a, double *restrict b, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        double kept = a[i];
        a[i] = b[i];
        b[i] = kept;
    }
}

/* Takes a multiple of one row from another. */
static inline void spl_subtract(double *restrict from, double factor, const double *restrict row,
                                size_t count)
{
    for (size_t i = 0; i < count; i++)
        from[i] -= factor * row[i];
}

/* The sum of the products a[i] * b[i]. */
double spl_dot(const double *a, const double *b, size_t count);

/* The vector product in space. */
static inline void spl_cross(const double *a, const double *b, double *product)
{
    for (size_t k = 0; k < 3; k++)
        product[k] = a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3];
}

/* The Euclidean distance, without overflow or underflow on the way. A NULL b is the origin. */
double spl_distance(const double *a, const double *b, size_t dim);

/* Transposes a rows x columns matrix whose entries are `width` numbers each. */
void spl_transpose(const double *from, size_t rows, size_t columns, size_t width, double *to);

#endif
