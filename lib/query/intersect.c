#include "query/intersect.h"

#include <math.h>
#include <stdlib.h>

#include "core/memory.h"
#include "query/crossing/encounter.h"
#include "query/patch/box_tree.h"
#include "query/patch/patch.h"
#include "query/units.h"

struct pairing {
    spl_box_tree trees[2];
    spl_patch_reader readers[2];
    spl_encounter encounter;
};

static double magnitude(spl_range a, spl_range b)
{
    return fmax(fmax(-a.low, a.high), fmax(-b.low, b.high));
}

static void read_arc(spl_patch_reader *reader, size_t span, spl_plane_arc *arc)
{
    spl_read_bezier(reader, &(spl_patch){{span}});
    const spl_net *net = &reader->net;
    arc->count = net->size;
    arc->part = (spl_range){0, 1};
    for (size_t i = 0; i < net->size; i++)
        for (size_t k = 0; k < 3; k++)
            arc->points[i][k] = k < net->width ? net->values[i * net->width + k] : 1;
}

/* Each coordinate is scaled by itself, so that the units of the two do not matter. */
static spl_status meet_pieces(struct pairing *pairing, const size_t *corners)
{
    spl_encounter *encounter = &pairing->encounter;
    spl_patch_reader *readers = pairing->readers;
    for (size_t k = 0; k < 2; k++) {
        spl_range own = spl_patch_extent(&readers[0], corners[0], k);
        encounter->origin[k] = own.low > 0 ? own.low : own.high < 0 ? own.high : 0;
        encounter->scales[k] =
            spl_unit_scale(magnitude(own, spl_patch_extent(&readers[1], corners[1], k)));
    }
    spl_plane_arc arcs[2];
    for (size_t c = 0; c < 2; c++) {
        for (size_t k = 0; k < 2; k++) {
            readers[c].origin[k] = encounter->origin[k];
            readers[c].scales[k] = encounter->scales[k];
        }
        encounter->spans[c] = corners[c] + encounter->bases[c]->degree;
        read_arc(&readers[c], encounter->spans[c], &arcs[c]);
    }
    return spl_meet_arcs(encounter, (const spl_plane_arc *[]){&arcs[0], &arcs[1]});
}

/* The tolerance of two pieces goes by their control points, which may reach beyond their boxes. So
 * the margin here goes by the whole curves. */
static bool boxes_meet(const struct pairing *pairing, size_t first, size_t second)
{
    const spl_box_tree *trees = pairing->trees;
    for (size_t k = 0; k < 2; k++) {
        spl_range a = spl_box(&trees[0], first)[k], b = spl_box(&trees[1], second)[k];
        double gap = a.low > b.high ? a.low - b.high : b.low - a.high;
        if (gap > 0 && gap > 2 * pairing->encounter.tolerance *
                                 magnitude(spl_box(&trees[0], 0)[k], spl_box(&trees[1], 0)[k]))
            return false;
    }
    return true;
}

/* Opens a node of each tree in turn; `c` says whose turn it is. */
static spl_status meet_nodes(struct pairing *pairing, size_t first, size_t second, size_t c)
{
    if (!boxes_meet(pairing, first, second))
        return SPL_OK;
    const struct spl_box_node links[] = {pairing->trees[0].nodes[first],
                                         pairing->trees[1].nodes[second]};
    if (links[0].second == 0 && links[1].second == 0)
        return meet_pieces(pairing, (const size_t[]){links[0].corner, links[1].corner});
    c = links[c].second == 0 ? 1 - c : c;
    size_t nodes[] = {first, second};
    nodes[c]++;
    spl_status status = meet_nodes(pairing, nodes[0], nodes[1], 1 - c);
    nodes[c] = links[c].second;
    return status == SPL_OK ? meet_nodes(pairing, nodes[0], nodes[1], 1 - c) : status;
}

static int compare_spots(const void *first, const void *second)
{
    const double *a = ((const spl_spot *)first)->at, *b = ((const spl_spot *)second)->at;
    size_t c = a[0] == b[0];
    return (a[c] > b[c]) - (a[c] < b[c]);
}

static spl_status list_spots(const spl_contacts *contacts, spl_meetings *meetings, spl_error *error)
{
    spl_spot *spots = meetings->spots = spl_alloc(contacts->count, 2 * sizeof *spots, error);
    if (!spots)
        return SPL_NO_MEMORY;
    for (size_t i = 0; i < contacts->count; i++) {
        const spl_contact *contact = &contacts->items[i];
        if (!spl_contact_is_overlap(contact)) {
            spots[meetings->count++] = contact->best;
            continue;
        }
        spots[meetings->count++] = contact->first;
        spots[meetings->count++] = contact->last;
        if (meetings->overlaps++ == 0 || contact->firm[0].low < meetings->first_overlap.low)
            meetings->first_overlap = contact->firm[0];
    }
    qsort(spots, meetings->count, sizeof *spots, compare_spots);
    return SPL_OK;
}

spl_status spl_intersect(const spl_spline *first, const spl_spline *second, spl_meetings *meetings,
                         spl_error *error)
{
    *meetings = (spl_meetings){0};
    const spl_spline *curves[] = {first, second};
    spl_contacts contacts = {0};
    struct pairing pairing = {.encounter = {.contacts = &contacts, .error = error}};
    spl_status status = SPL_OK;
    for (size_t c = 0; c < 2 && status == SPL_OK; c++) {
        pairing.encounter.bases[c] = &curves[c]->axes[0];
        pairing.encounter.tolerance += spl_evaluation_error(curves[c]->axes[0].degree);
        status = spl_box_tree_new(curves[c], &pairing.trees[c], error);
        if (status == SPL_OK)
            status = spl_patch_reader_new(curves[c], &pairing.readers[c], error);
    }
    if (status == SPL_OK)
        status = meet_nodes(&pairing, 0, 0, 0);
    if (status == SPL_OK) {
        spl_contacts_unite(&contacts, pairing.encounter.bases);
        status = list_spots(&contacts, meetings, error);
    }
    for (size_t c = 0; c < 2; c++) {
        spl_box_tree_free(&pairing.trees[c]);
        spl_patch_reader_free(&pairing.readers[c]);
    }
    free(contacts.items);
    return status;
}
