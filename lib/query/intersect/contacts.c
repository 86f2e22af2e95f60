#include "query/intersect/contacts.h"

#include <math.h>
#include <stdlib.h>

#include "base/array.h"
#include "base/memory.h"

/* The share of a knot interval below which an overlap may be a mere tangency. */
#define LEAST_OVERLAP 1e-6

void spl_contact_mark_end(spl_contact *contact, const double *spans)
{
    contact->first = contact->last = contact->best;
    for (size_t c = 0; c < 2; c++) {
        contact->ends[c] = (spl_range){contact->best.at[c], contact->best.at[c]};
        contact->least[c] = LEAST_OVERLAP * spans[c];
    }
}

static spl_range hull_of(spl_range a, spl_range b)
{
    return (spl_range){fmin(a.low, b.low), fmax(a.high, b.high)};
}

void spl_contact_absorb(spl_contact *contact, const spl_contact *other)
{
    if (other->rank > contact->rank) {
        contact->best = other->best;
        contact->rank = other->rank;
    }
    /* A crossing beside the end of an overlap must not pass for that end. */
    double lead = (double)spl_contact_is_overlap(contact) - (double)spl_contact_is_overlap(other);
    lead *= LEAST_OVERLAP * fmax(contact->least[0], other->least[0]);
    if (other->ends[0].low < contact->ends[0].low - lead)
        contact->first = other->first;
    if (other->ends[0].high > contact->ends[0].high + lead)
        contact->last = other->last;
    for (size_t c = 0; c < 2; c++) {
        contact->reach[c] = hull_of(contact->reach[c], other->reach[c]);
        contact->ends[c] = hull_of(contact->ends[c], other->ends[c]);
        contact->least[c] = fmax(contact->least[c], other->least[c]);
    }
}

bool spl_contact_is_overlap(const spl_contact *contact)
{
    return contact->ends[0].high - contact->ends[0].low > contact->least[0] &&
           contact->ends[1].high - contact->ends[1].low > contact->least[1];
}

static bool touch(const spl_contact *a, const spl_contact *b)
{
    return a->reach[0].low <= b->reach[0].high && b->reach[0].low <= a->reach[0].high &&
           a->reach[1].low <= b->reach[1].high && b->reach[1].low <= a->reach[1].high;
}

spl_status spl_contacts_add(spl_contacts *contacts, const spl_contact *contact, spl_error *error)
{
    if (contacts->count > 0 && touch(&contacts->items[contacts->count - 1], contact)) {
        spl_contact_absorb(&contacts->items[contacts->count - 1], contact);
        return SPL_OK;
    }
    spl_contact *items =
        spl_grow(contacts->items, &contacts->capacity, contacts->count + 1, sizeof *items, error);
    if (!items)
        return SPL_NO_MEMORY;
    contacts->items = items;
    items[contacts->count++] = *contact;
    return SPL_OK;
}

static int compare_reach(const void *first, const void *second)
{
    const spl_range *a = ((const spl_contact *)first)->reach;
    const spl_range *b = ((const spl_contact *)second)->reach;
    size_t c = a[0].low == b[0].low;
    return (a[c].low > b[c].low) - (a[c].low < b[c].low);
}

/* A sweep along the first curve. Those before `passed` lie behind it, and can touch no more. */
static void sweep(spl_contacts *contacts)
{
    spl_contact *items = contacts->items;
    qsort(items, contacts->count, sizeof *items, compare_reach);
    size_t passed = 0, kept = 0;
    for (size_t i = 0; i < contacts->count; i++) {
        spl_contact next = items[i];
        double front = next.reach[0].low;
        for (size_t j = passed; j < kept;) {
            spl_contact earlier = items[j];
            if (touch(&earlier, &next)) {
                spl_contact_absorb(&earlier, &next);
                next = earlier;
                items[j] = items[--kept];
                continue;
            }
            if (earlier.reach[0].high < front) {
                items[j] = items[passed];
                items[passed++] = earlier;
            }
            j++;
        }
        items[kept++] = next;
    }
    contacts->count = kept;
}

/* A contact that has grown may touch one that the sweep had passed. */
static void sweep_until_apart(spl_contacts *contacts)
{
    for (size_t before = 0; before != contacts->count;) {
        before = contacts->count;
        sweep(contacts);
    }
}

/* Moves a single point from the end of a periodic domain to its start. */
static void unseam(spl_contact *contact, size_t c, spl_range domain)
{
    if (spl_contact_is_overlap(contact) || contact->reach[c].high < domain.high)
        return;
    contact->best.at[c] = domain.low;
    contact->reach[c] = (spl_range){domain.low, domain.low};
    contact->ends[0] = contact->ends[1] = spl_empty_range();
}

/* Whether a single point at a periodic seam is the far end of an overlap. */
static bool ends_an_overlap(const spl_contacts *contacts, const spl_contact *point,
                            const spl_basis *const *bases)
{
    for (unsigned moved = 1; moved < 4; moved++) {
        spl_contact image = *point;
        bool exists = true;
        for (size_t c = 0; c < 2; c++) {
            spl_range domain = spl_basis_domain(bases[c]);
            if (moved >> c & 1) {
                exists = exists && bases[c]->periodic && point->reach[c].low <= domain.low;
                image.reach[c] = (spl_range){domain.high, domain.high};
            }
        }
        for (size_t i = 0; exists && i < contacts->count; i++)
            if (touch(&contacts->items[i], &image))
                return true;
    }
    return false;
}

void spl_contacts_unite(spl_contacts *contacts, const spl_basis *const *bases)
{
    sweep_until_apart(contacts);
    if (!bases[0]->periodic && !bases[1]->periodic)
        return;
    for (size_t c = 0; c < 2; c++)
        for (size_t i = 0; bases[c]->periodic && i < contacts->count; i++)
            unseam(&contacts->items[i], c, spl_basis_domain(bases[c]));
    sweep_until_apart(contacts);
    for (size_t i = contacts->count; i-- > 0;)
        if (!spl_contact_is_overlap(&contacts->items[i]) &&
            ends_an_overlap(contacts, &contacts->items[i], bases))
            contacts->items[i] = contacts->items[--contacts->count];
}
