/* Shapes that enclose a stretch of an offset, and bound its distance from parts of the curve. */
#ifndef SPL_QUERY_OFFSET_ENVELOPE_H
#define SPL_QUERY_OFFSET_ENVELOPE_H

#include "query/offset/obb_tree.h"

/* The holder sets the first five members, and spl_envelope_fit the rest. */
typedef struct {
    const spl_raw_offset *raw;
    double slack;
    double limit;  /* the distance less the slack: whatever is nearer than this is too near */
    bool in_doubt; /* it only matters whether all of the stretch is too near */
    spl_stretch stretch;
    spl_strip strip;
    spl_capsule capsule;
    spl_xy way; /* a unit vector along those two */

    bool crowded;          /* it has met a node with rings, and so has a ring too */
    spl_curve_part source; /* of which the stretch is the offset */
    spl_circle circle;     /* along the source */
    spl_range ring;        /* around the source */
} spl_envelope;

/* Makes the stretch that part of its section. */
void spl_envelope_fit(spl_envelope *envelope, spl_range part);

/* Lower bounds on the stretch's distance; if it is in doubt, on that of its farther end. What is
 * known not to be too near may get infinity. */
double spl_envelope_from_capsule(const spl_envelope *envelope, const spl_capsule *other);
double spl_envelope_from_tree(const spl_envelope *envelope, spl_obb_tree tree);

/* Raises the bounds for a node's two children. */
void spl_envelope_from_rings(spl_envelope *envelope, const spl_rings *rings, double *bounds);

/* Whether the ring of a crowded stretch shows that a part of the curve is not too near. */
bool spl_envelope_is_off_ring(const spl_envelope *envelope, const spl_offset_piece *piece,
                              spl_range part);

/* Whether all of the stretch is surely too near the part of the curve that has this capsule. */
bool spl_envelope_is_too_near(const spl_envelope *envelope, const spl_capsule *arc);

#endif
