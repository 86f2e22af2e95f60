/* One cubic in place of a part of an offset. */
#ifndef SPL_QUERY_OFFSET_CUBIC_H
#define SPL_QUERY_OFFSET_CUBIC_H

#include "query/offset/piece.h"

enum { SPL_CUBIC_SAMPLES = 8 };

typedef struct {
    spl_xy points[4]; /* in Bézier form */
    bool straight;
} spl_cubic;

spl_cubic spl_straight_cubic(spl_xy from, spl_xy to);

/* Where a point lies as seen from its foot on a cubic. */
typedef struct {
    double u;
    spl_xy tangent;
    double across; /* to the left */
    double along;  /* at most `precision`, unless the point is past an end or far away */
} spl_cubic_foot;

spl_cubic_foot spl_cubic_project(const spl_cubic *cubic, spl_xy point, double guess,
                                 double precision);

/* Looks for a cubic with the two `ends` and their tangents that never turns back along its chord,
 * and passes within `tolerance` of the samples, which are about evenly spaced between the ends. It
 * is straight if the tangents allow that up to `rounding`. `shape` holds the two outer legs, over
 * those that suit a circle: the search starts there unless it is 0, and a success sets it. */
bool spl_cubic_fit(const spl_offset_point *ends, const spl_xy *samples, double tolerance,
                   double rounding, spl_xy *shape, spl_cubic *cubic);

#endif
