#include "query/intersect/plane_arc.h"

#include <math.h>
#include <string.h>

#include "base/array.h"
#include "bspline/pieces.h"
#include "bspline/units.h"

/* Outranks the multiplicity of any tangency. */
enum { KNOT_RANK = 1000 };

/* Where a piece barely moves its parameter is uncertain, but says nothing of its neighbours. So the
 * uncertainty passes its ends by at most this share of it. */
static const double OVERHANG = 1e-6;

spl_range spl_polygon_extent(const spl_polygon *polygon, double x, double y)
{
    spl_range range = spl_empty_range();
    for (size_t i = 0; i < polygon->count; i++)
        spl_range_include(&range, x * polygon->points[i][0] + y * polygon->points[i][1]);
    return range;
}

void spl_normalise(double *vector)
{
    double length = hypot(vector[0], vector[1]);
    for (size_t k = 0; k < 2 && length > 0; k++)
        vector[k] /= length;
}

void spl_polygon_of(const spl_plane_arc *arc, spl_polygon *polygon)
{
    polygon->count = arc->count;
    for (size_t k = 0; k < 2; k++) {
        for (size_t i = 0; i < arc->count; i++)
            polygon->points[i][k] = arc->points[i][k] / arc->points[i][2];
        const double *first = arc->points[0], *last = arc->points[arc->count - 1];
        polygon->chord[k] = last[k] / last[2] - first[k] / first[2];
    }
    spl_normalise(polygon->chord);
    spl_range x = spl_polygon_extent(polygon, 1, 0), y = spl_polygon_extent(polygon, 0, 1);
    polygon->size = fmax(x.high - x.low, y.high - y.low);
}

static void point_of(const spl_plane_arc *arc, double u, double *point)
{
    double left[SPL_MAX_ORDER * 3], right[SPL_MAX_ORDER * 3];
    memcpy(right, arc->points, arc->count * sizeof *arc->points);
    spl_bezier_split(right, arc->count - 1, 3, u, left);
    point[0] = right[0] / right[2];
    point[1] = right[1] / right[2];
}

spl_contact spl_arcs_contact(const spl_pairing *pairing, const spl_plane_arc *const *arcs,
                             const double *u, size_t rank, bool cusp)
{
    spl_intersection point;
    spl_range reach[2];
    double spans[2];
    bool at_knot = false;
    for (size_t c = 0; c < 2; c++) {
        const double *t = pairing->bases[c]->knots + pairing->spans[c];
        double width = arcs[c]->part.high - arcs[c]->part.low;
        double share = arcs[c]->part.low + u[c] * width;
        spl_polygon polygon;
        spl_polygon_of(arcs[c], &polygon);
        point.at[c] = spl_span_point(pairing->bases[c], pairing->spans[c], share);
        spans[c] = t[1] - t[0];
        double uncertainty = spans[c] * width * fmin(1, 8 * pairing->tolerance / polygon.size);
        reach[c] = (spl_range){fmax(point.at[c] - uncertainty, t[0] - OVERHANG * spans[c]),
                               fmin(point.at[c] + uncertainty, t[1] + OVERHANG * spans[c])};
        at_knot = at_knot || share == 0 || share == 1;
    }
    point_of(arcs[0], u[0], point.point);
    for (size_t k = 0; k < 2; k++)
        point.point[k] =
            (point.point[k] + pairing->origin[k] * pairing->scales[k]) / pairing->scales[k];
    spl_contact contact = {{reach[0], reach[1]},
                           point,
                           rank + (at_knot ? KNOT_RANK : 0),
                           .ends = {spl_empty_range(), spl_empty_range()}};
    if (at_knot || cusp)
        spl_contact_mark_end(&contact, spans);
    return contact;
}
