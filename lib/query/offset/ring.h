/* Rings around parts of a curve: the fat arcs of intersection, with true distances. A ring hugs an
 * arc to third order, and so tells apart arcs that lie closer together than their boxes are wide.
 */
#ifndef SPL_QUERY_OFFSET_RING_H
#define SPL_QUERY_OFFSET_RING_H

#include "bspline/basis.h"
#include "query/intersect/fat_arc.h"
#include "query/offset/piece.h"

/* A part of the curve itself. `arc` points into `points`. */
typedef struct {
    spl_boxed_arc arc;
    double points[3 * SPL_MAX_ORDER];
} spl_curve_part;

void spl_curve_part_read(const spl_offset_piece *piece, spl_range part, spl_curve_part *out);

/* Bounds on the signed distance of an arc's points from a circle. */
spl_range spl_ring_around(const spl_circle *circle, const spl_boxed_arc *arc);

#endif
