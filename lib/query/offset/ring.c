#include "query/offset/ring.h"

void spl_curve_part_read(const spl_offset_piece *piece, spl_range part, spl_curve_part *out)
{
    spl_xyw local[SPL_MAX_ORDER];
    spl_xyw_restrict(piece->coefs, piece->degree, part, local);
    for (size_t i = 0; i <= piece->degree; i++) {
        out->points[3 * i] = local[i].xy.x + local[i].w * piece->base.x;
        out->points[3 * i + 1] = local[i].xy.y + local[i].w * piece->base.y;
        out->points[3 * i + 2] = local[i].w;
    }
    out->arc = (spl_boxed_arc){.count = piece->degree + 1, .points = out->points};
    spl_boxed_arc_measure(&out->arc);
}

/* At the distance d from the circle, its function has the level d - curvature d^2 / 2. */
static double distance_at(const spl_circle *circle, double level)
{
    return isinf(level) ? level
                        : 2 * level / (1 + sqrt(spl_greater(0, 1 - 2 * circle->curvature * level)));
}

spl_range spl_ring_around(const spl_circle *circle, const spl_boxed_arc *arc)
{
    static const double no_margins[] = {0, 0};
    spl_range levels = spl_circle_levels(circle, arc, no_margins);
    return (spl_range){distance_at(circle, levels.low), distance_at(circle, levels.high)};
}
