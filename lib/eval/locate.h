/* Span search in constant time: a table over equal buckets of the domain gives the first span that
 * each meets. Only a bucket that is crowded with knots is bisected. */
#ifndef SPL_EVAL_LOCATE_H
#define SPL_EVAL_LOCATE_H

#include <stdint.h>

#include "core/array.h"
#include "splineutils.h"

typedef struct {
    const double *knots;
    double low, high; /* the domain */
    double scale;     /* buckets for each unit of x */
    uint32_t *first;
    size_t last_span;
} spl_locator;

/* The basis must not be short, and its knots must outlive the locator. The table's size suits the
 * `expected` number of searches, which may be SIZE_MAX. */
spl_status spl_locator_init(spl_locator *locator, const spl_basis *basis, size_t expected,
                            spl_error *error);
void spl_locator_free(spl_locator *locator);

static inline size_t spl_bucket_of(const spl_locator *locator, double x)
{
    return (size_t)(ptrdiff_t)((x - locator->low) * locator->scale);
}

/* The rare case of the next function, kept out of its callers' loops. */
__attribute__((pure)) size_t spl_locate_in_crowd(const double *knots, const uint32_t *first,
                                                 double x);

static inline size_t spl_locate_in_bucket(const spl_locator *locator, size_t bucket, double x)
{
    const double *ends = locator->knots + 1;
    size_t span = locator->first[bucket];
    span += x >= ends[span];
    if (__builtin_expect(x >= ends[span], 0))
        return spl_locate_in_crowd(locator->knots, locator->first + bucket, x);
    return span;
}

/* The span of x, for low <= x < high. */
static inline size_t spl_locate_inside(const spl_locator *locator, double x)
{
    return spl_locate_in_bucket(locator, spl_bucket_of(locator, x), x);
}

/* The same for low <= x <= high. */
static inline size_t spl_locate(const spl_locator *locator, double x)
{
    return x < locator->high ? spl_locate_inside(locator, x) : locator->last_span;
}

#endif
