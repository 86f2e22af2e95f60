/* Stable sorting of doubles: by radix, or by insertion when there are few. */
#include <stdlib.h>
#include <string.h>

#include "core/array.h"
#include "core/memory.h"

enum { FEW = 64, DIGIT_BITS = 11, DIGIT_VALUES = 1 << DIGIT_BITS };

struct item {
    uint64_t key;
    size_t index;
};

/* An integer that is ordered as x is, the same for both zeros. */
static uint64_t key_of(double x)
{
    uint64_t bits;
    x += 0.0;
    memcpy(&bits, &x, sizeof bits);
    return bits >> 63 ? ~bits : bits | UINT64_C(1) << 63;
}

static void sort_few(struct item *items, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        struct item item = items[i];
        size_t j = i;
        for (; j > 0 && items[j - 1].key > item.key; j--)
            items[j] = items[j - 1];
        items[j] = item;
    }
}

static void scatter_by_digit(const struct item *from, size_t count, int shift, struct item *to)
{
    size_t place[DIGIT_VALUES + 1] = {0};
    for (size_t i = 0; i < count; i++)
        place[(from[i].key >> shift) % DIGIT_VALUES + 1]++;
    for (size_t digit = 1; digit < DIGIT_VALUES; digit++)
        place[digit] += place[digit - 1];
    for (size_t i = 0; i < count; i++)
        to[place[(from[i].key >> shift) % DIGIT_VALUES]++] = from[i];
}

/* Sorts by the highest digit in which keys differ, and then each group that shares it. After the
 * first digit or two, a group fits in the cache. */
static void sort_items(struct item *items, size_t count, struct item *spare)
{
    if (count <= FEW) {
        sort_few(items, count);
        return;
    }
    uint64_t differing = 0;
    for (size_t i = 1; i < count; i++)
        differing |= items[i].key ^ items[0].key;
    if (differing == 0)
        return;

    int width = 64 - __builtin_clzll(differing);
    int shift = width > DIGIT_BITS ? width - DIGIT_BITS : 0;
    scatter_by_digit(items, count, shift, spare);
    memcpy(items, spare, count * sizeof *items);
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && items[end].key >> shift == items[first].key >> shift)
            end++;
        sort_items(items + first, end - first, spare);
    }
}

bool spl_is_sorted(const double *keys, size_t count, size_t stride)
{
    for (size_t i = 1; i < count; i++)
        if (keys[i * stride] < keys[(i - 1) * stride])
            return false;
    return true;
}

spl_status spl_sort_order(const double *keys, size_t count, size_t stride, size_t **order,
                          spl_error *error)
{
    *order = spl_alloc(count, sizeof **order, error);
    if (!*order)
        return SPL_NO_MEMORY;
    if (spl_is_sorted(keys, count, stride)) {
        for (size_t i = 0; i < count; i++)
            (*order)[i] = i;
        return SPL_OK;
    }

    struct item *items = spl_alloc(count, 2 * sizeof *items, error);
    if (!items) {
        free(*order);
        *order = NULL;
        return SPL_NO_MEMORY;
    }
    for (size_t i = 0; i < count; i++)
        items[i] = (struct item){key_of(keys[i * stride]), i};
    sort_items(items, count, items + count);
    for (size_t i = 0; i < count; i++)
        (*order)[i] = items[i].index;
    free(items);
    return SPL_OK;
}

spl_status spl_sort(double *values, size_t count, spl_error *error)
{
    if (spl_is_sorted(values, count, 1))
        return SPL_OK;
    size_t *order = NULL;
    spl_status status = spl_sort_order(values, count, 1, &order, error);
    double *before = status == SPL_OK ? spl_duplicate(values, count, sizeof *values, error) : NULL;
    if (before)
        for (size_t i = 0; i < count; i++)
            values[i] = before[order[i]];
    status = before ? SPL_OK : SPL_NO_MEMORY;
    free(before);
    free(order);
    return status;
}
