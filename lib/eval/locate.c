#include "eval/locate.h"

#include <math.h>
#include <stdlib.h>

#include "base/array.h"
#include "base/memory.h"
#include "base/threads.h"

static spl_status find_breaks(spl_locator *locator, const spl_basis *basis, spl_error *error)
{
    size_t spans = basis->count - basis->degree;
    double *knots = basis->knots + basis->degree;
    if (spl_rises(knots, spans + 1)) {
        locator->count = spans;
        locator->breaks = knots;
        return SPL_OK;
    }
    locator->spans = spl_alloc(spans, sizeof *locator->spans, error);
    locator->breaks = locator->spans ? spl_alloc(spans + 1, sizeof *knots, error) : NULL;
    if (!locator->breaks)
        return SPL_NO_MEMORY;
    size_t count = 0;
    for (size_t i = 0; i < spans; i++) {
        locator->breaks[count] = knots[i];
        locator->spans[count] = (uint32_t)(basis->degree + i);
        count += knots[i] < knots[i + 1];
    }
    locator->breaks[count] = knots[spans];
    locator->count = count;
    return SPL_OK;
}

/* Among random knots, one bucket in 140 is crowded if there are eight to a piece, and one in 11 if
 * there are two. A table too large for the caches gains more by being small, and so does one
 * that serves only a few searches for each piece. */
static size_t bucket_count(size_t pieces, size_t expected)
{
    if (expected < pieces / 16)
        return 1;
    size_t each = expected / 4 < pieces ? 1 : 2;
    size_t cached = expected / 4 < pieces ? 2 * pieces : 8 * pieces;
    return spl_min(spl_min(cached, spl_max(each * pieces, 1 << 17)), 1 << 30);
}

/* The number of inner breaks in the buckets before this one. */
static size_t breaks_before(const spl_locator *locator, size_t bucket)
{
    size_t low = 0, high = locator->count - 1;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (spl_tick_of(locator, locator->breaks[middle + 1]) >> locator->shift < bucket)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* Breaks and positions go through the same rising function, so its rounding cannot mislead a
 * search. The table starts as zeros. */
static spl_status fill_buckets(void *context, size_t worker, size_t start, size_t count,
                               spl_error *error)
{
    (void)worker, (void)error;
    const spl_locator at = *(const spl_locator *)context;
    size_t before = breaks_before(&at, start), end = breaks_before(&at, start + count);
    uint32_t last_bucket = UINT32_MAX, one_piece = UINT32_C(1) << at.shift;
    for (size_t i = before + 1; i <= end; i++) {
        uint32_t tick = spl_tick_of(&at, at.breaks[i]), bucket = tick >> at.shift;
        uint32_t own = bucket == last_bucket ? SPL_CROWDED : spl_within_bucket(&at, ~tick);
        at.table[bucket] = (uint32_t)i << at.shift | own;
        last_bucket = bucket;
    }
    /* So far an entry has the piece in which its bucket ends, and only if it has a break. */
    uint32_t first = (uint32_t)before << at.shift, piece_bits = ~SPL_CROWDED - (one_piece - 1);
    for (size_t bucket = start; bucket < start + count; bucket++) {
        uint32_t last = at.table[bucket] & piece_bits;
        at.table[bucket] += first - last;
        first = last > first ? last : first;
    }
    return SPL_OK;
}

spl_status spl_locator_init(spl_locator *locator, const spl_basis *basis, size_t expected,
                            spl_error *error)
{
    spl_range domain = spl_basis_domain(basis);
    *locator = (spl_locator){.low = domain.low, .high = domain.high, .degree = basis->degree};
    locator->least = nextafter(domain.low, INFINITY);
    if (find_breaks(locator, basis, error) != SPL_OK)
        return SPL_NO_MEMORY;

    /* The right end may start a bucket of its own, and a bisection reads the entry after that. */
    size_t buckets = bucket_count(locator->count, expected), entries = buckets + 2;
    while (spl_max(entries, locator->count) << (locator->shift + 1) <= SPL_CROWDED)
        locator->shift++;
    double scale = (double)(buckets << locator->shift) / (domain.high - domain.low);
    locator->scale = isfinite(scale) ? scale : 0;
    locator->table = spl_alloc_zero(entries, sizeof *locator->table, error);
    if (!locator->table)
        return SPL_NO_MEMORY;
    return spl_parallel(entries, spl_grain(2), fill_buckets, locator, error);
}

size_t spl_bisect_bucket(const spl_locator *locator, double x)
{
    size_t bucket = spl_tick_of(locator, x) >> locator->shift;
    size_t first = spl_first_piece(locator, bucket), last = spl_first_piece(locator, bucket + 1);
    return first + spl_count_up_to(locator->breaks + first + 1, last - first, x);
}

void spl_locator_free(spl_locator *locator)
{
    if (locator->spans)
        free(locator->breaks);
    free(locator->spans);
    free(locator->table);
    *locator = (spl_locator){0};
}
