/* Places where two curves meet. A search by parts finds the same one many times, and an overlap
 * bit by bit; here they are put together. Index 0 is the first curve, and 1 the second. */
#ifndef SPL_QUERY_INTERSECT_CONTACTS_H
#define SPL_QUERY_INTERSECT_CONTACTS_H

#include "splineutils.h"

/* A connected set in which rounding cannot tell the curves apart. */
typedef struct {
    spl_range reach[2];    /* of the parameters, with their uncertainty */
    spl_intersection best; /* stands for it, if it is one point */
    size_t rank;           /* of that point: of several, the highest stands for all */

    /* An overlap can start and end only at a knot or a cusp. These are the points that are such. */
    spl_range ends[2];            /* their parameters; low > high if there are none */
    spl_intersection first, last; /* along the first curve */
    double least[2];              /* the extent of `ends` that makes an overlap */
} spl_contact;

/* Zeroed, it is empty. The holder frees `items`. */
typedef struct {
    spl_contact *items;
    size_t count, capacity;
} spl_contacts;

/* Notes that a contact's one point could end an overlap. `spans` are the widths of the two knot
 * intervals. */
void spl_contact_mark_end(spl_contact *contact, const double *spans);

void spl_contact_absorb(spl_contact *contact, const spl_contact *other);
bool spl_contact_is_overlap(const spl_contact *contact);

spl_status spl_contacts_add(spl_contacts *contacts, const spl_contact *contact, spl_error *error);

/* Unites those that touch, counting a periodic seam of `bases` once. */
void spl_contacts_unite(spl_contacts *contacts, const spl_basis *const *bases);

#endif
