#include "eval/locate.h"

#include <math.h>
#include <stdlib.h>

#include "core/basis.h"
#include "core/memory.h"

/* With four buckets to a span, a search among random knots bisects once in a hundred times. A table
 * too large for the caches gains more by being small. */
static size_t bucket_count(size_t spans, size_t expected)
{
    size_t wanted = spans <= 1 << 16 ? 4 * spans : spl_min(spans, 1 << 30);
    return expected < spans / 16 ? 1 : wanted;
}

spl_status spl_locator_init(spl_locator *locator, const spl_basis *basis, size_t expected,
                            spl_error *error)
{
    spl_range domain = spl_basis_domain(basis);
    size_t buckets = bucket_count(basis->count - basis->degree, expected);
    double scale = (double)buckets / (domain.high - domain.low);
    *locator = (spl_locator){
        .knots = basis->knots,
        .low = domain.low,
        .high = domain.high,
        .scale = buckets > 1 && isfinite(scale) ? scale : 0,
        .first = spl_alloc_zero(buckets + 2, sizeof(uint32_t), error),
        .last_span = spl_basis_span(basis, domain.high, SPL_FROM_LEFT),
    };
    if (!locator->first)
        return SPL_NO_MEMORY;

    /* Each entry is the last span that starts in an earlier bucket. Knots and positions go through
     * the same rising function, so its rounding cannot mislead a search. */
    uint32_t *first = locator->first;
    first[0] = (uint32_t)basis->degree;
    size_t span = locator->scale > 0 ? basis->degree : locator->last_span;
    for (; span <= locator->last_span; span++)
        first[spl_bucket_of(locator, basis->knots[span]) + 1] = (uint32_t)span;
    for (size_t b = 1; b < buckets + 2; b++)
        first[b] = first[b] > first[b - 1] ? first[b] : first[b - 1];
    return SPL_OK;
}

size_t spl_locate_in_crowd(const double *knots, const uint32_t *first, double x)
{
    return first[0] + spl_count_up_to(knots + first[0] + 1, first[1] - first[0], x);
}

void spl_locator_free(spl_locator *locator)
{
    free(locator->first);
    *locator = (spl_locator){0};
}
