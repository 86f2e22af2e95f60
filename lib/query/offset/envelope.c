#include "query/offset/envelope.h"

/* With room for the rounding of long sums. */
static const double HALF_TURN = M_PI + 1e-8;

void spl_envelope_fit(spl_envelope *envelope, spl_range part)
{
    envelope->stretch.part = part;
    envelope->crowded = false;
    envelope->strip =
        spl_offset_strip(envelope->stretch.section->piece, part, envelope->raw->units.distance);
    envelope->capsule = spl_strip_capsule(envelope->strip);
    spl_xy chord = spl_xy_minus(envelope->strip.ends[1], envelope->strip.ends[0]);
    envelope->way = spl_xy_dot(chord, chord) > 0 ? spl_xy_unit(chord) : (spl_xy){1, 0};
}

/* The curve is at exactly the distance from its own offset, which no capsule could show. But while
 * it turns by at most pi it is a graph, and a graph that never bends upwards more sharply than a
 * circle stays below each such circle that touches it. So those neighbours need no look. */
static bool is_neighbour(const spl_envelope *envelope, spl_range turning)
{
    spl_range own = envelope->stretch.section->turning;
    double period = envelope->raw->period;
    return (turning.high - own.low <= HALF_TURN && own.high - turning.low <= HALF_TURN) ||
           turning.high + period - own.low <= HALF_TURN ||
           own.high + period - turning.low <= HALF_TURN;
}

static bool straddles(const spl_capsule *line, const spl_capsule *other)
{
    spl_xy axis = spl_xy_minus(line->ends[1], line->ends[0]);
    return (spl_xy_cross(axis, spl_xy_minus(other->ends[0], line->ends[0])) < 0) !=
           (spl_xy_cross(axis, spl_xy_minus(other->ends[1], line->ends[0])) < 0);
}

/* Whether the stretch is an arc round a corner, and all of a capsule lies behind that corner as
 * seen from there. This settles at once the parts that end in the corner. */
static bool is_behind_corner(const spl_envelope *envelope, const spl_capsule *other)
{
    const spl_offset_piece *piece = envelope->stretch.section->piece;
    if (piece->degree > 0)
        return false;
    double room = (envelope->slack / 2 - other->radius) * envelope->limit;
    for (size_t i = 0; i < 2; i++)
        for (size_t j = 0; j < 2; j++)
            if (spl_xy_dot(spl_xy_minus(envelope->strip.ends[i], piece->base),
                           spl_xy_minus(other->ends[j], piece->base)) > room)
                return false;
    return true;
}

double spl_envelope_from_capsule(const spl_envelope *envelope, const spl_capsule *other)
{
    const spl_capsule *own = &envelope->capsule;
    if (is_behind_corner(envelope, other))
        return INFINITY;
    if (envelope->in_doubt)
        return sqrt(spl_greater(spl_axis_square(other, envelope->strip.ends[0]),
                                spl_axis_square(other, envelope->strip.ends[1]))) -
               other->radius;
    double least = straddles(own, other) && straddles(other, own) ? 0 : INFINITY;
    for (size_t end = 0; end < 2; end++)
        least = spl_lesser(least, spl_lesser(spl_axis_square(own, other->ends[end]),
                                             spl_axis_square(other, own->ends[end])));
    return sqrt(least) - own->radius - other->radius;
}

/* How far a box reaches from its centre along a vector, which is given in the box's frame. */
static double reach_of(const spl_obb_node *box, spl_xy way)
{
    return box->half.x * fabs(way.x) + box->half.y * fabs(way.y);
}

/* The square of the distance of a point from an upright box about the origin. */
static double box_square(spl_xy point, spl_xy half)
{
    spl_xy gap = {spl_greater(fabs(point.x), half.x) - half.x,
                  spl_greater(fabs(point.y), half.y) - half.y};
    return spl_xy_dot(gap, gap);
}

static spl_xy seen_from(const spl_obb_node *box, spl_xy point)
{
    return spl_xy_minus(spl_xy_in_frame(box->way, point), box->centre);
}

static bool box_is_behind_corner(const spl_envelope *envelope, const spl_obb_node *box)
{
    const spl_offset_piece *piece = envelope->stretch.section->piece;
    if (piece->degree > 0)
        return false;
    for (size_t i = 0; i < 2; i++) {
        spl_xy ray = spl_xy_in_frame(box->way, spl_xy_minus(envelope->strip.ends[i], piece->base));
        if (reach_of(box, ray) - spl_xy_dot(ray, seen_from(box, piece->base)) >
            envelope->slack / 2 * envelope->limit)
            return false;
    }
    return true;
}

static double bound_of_box(const spl_envelope *envelope, const spl_obb_node *box)
{
    if (envelope->in_doubt)
        return sqrt(spl_greater(box_square(seen_from(box, envelope->strip.ends[0]), box->half),
                                box_square(seen_from(box, envelope->strip.ends[1]), box->half)));
    spl_xy a = seen_from(box, envelope->capsule.ends[0]),
           b = seen_from(box, envelope->capsule.ends[1]);
    spl_xy middle = {(a.x + b.x) / 2, (a.y + b.y) / 2}, half = spl_xy_minus(b, middle);
    double square =
        box_square(middle, (spl_xy){box->half.x + fabs(half.x), box->half.y + fabs(half.y)});
    double far = envelope->limit + envelope->capsule.radius;
    if (square >= far * far || box_is_behind_corner(envelope, box))
        return INFINITY;
    spl_xy way = spl_xy_in_frame(box->way, envelope->way);
    square = spl_greater(square, box_square(spl_xy_in_frame(way, middle),
                                            (spl_xy){reach_of(box, way) + spl_xy_dot(way, half),
                                                     reach_of(box, spl_xy_left(way))}));
    return sqrt(square) - envelope->capsule.radius;
}

double spl_envelope_from_tree(const spl_envelope *envelope, spl_obb_tree tree)
{
    if (is_neighbour(envelope, spl_obb_turning(tree)))
        return INFINITY;
    return tree.count > 1 ? bound_of_box(envelope, tree.nodes)
                          : spl_envelope_from_capsule(envelope, &tree.leaves->capsule);
}

/* An offset bends towards its curve no more sharply than a circle whose radius is the distance. So
 * it cannot leave a smaller disc on the other side and come back, however long it is. */
static bool disc_holds_all(const spl_envelope *envelope, spl_xy centre, double radius)
{
    const spl_strip *strip = &envelope->strip;
    double inward = envelope->raw->units.distance > 0 ? strip->bulge.low : strip->bulge.high;
    for (size_t i = 0; i < 4; i++) {
        spl_xy away = spl_xy_minus(spl_strip_point(strip, i % 2, i < 2 ? 0 : inward), centre);
        if (spl_xy_dot(away, away) >= radius * radius)
            return false;
    }
    return true;
}

bool spl_envelope_is_too_near(const spl_envelope *envelope, const spl_capsule *arc)
{
    double radius = envelope->limit - arc->radius;
    return radius > 0 &&
           (spl_axis_reach(arc, &envelope->capsule) + envelope->capsule.radius < radius ||
            disc_holds_all(envelope, arc->ends[0], radius) ||
            disc_holds_all(envelope, arc->ends[1], radius));
}

/* For the rings of the stretch's source and of something else, about one circle. The stretch is
 * nearer than its source by the distance at most. */
static double bound_of_rings(const spl_envelope *envelope, spl_range own, spl_range other)
{
    return spl_greater(own.low - other.high, other.low - own.high) -
           fabs(envelope->raw->units.distance);
}

bool spl_envelope_is_off_ring(const spl_envelope *envelope, const spl_offset_piece *piece,
                              spl_range part)
{
    spl_curve_part other;
    spl_curve_part_read(piece, part, &other);
    return bound_of_rings(envelope, envelope->ring,
                          spl_ring_around(&envelope->circle, &other.arc)) >= envelope->limit;
}

void spl_envelope_from_rings(spl_envelope *envelope, const spl_rings *rings, double *bounds)
{
    if (!envelope->crowded) {
        envelope->crowded = true;
        spl_curve_part_read(envelope->stretch.section->piece, envelope->stretch.part,
                            &envelope->source);
        envelope->circle = spl_circle_along(&envelope->source.arc);
        envelope->ring = spl_ring_around(&envelope->circle, &envelope->source.arc);
    }
    spl_range own = spl_ring_around(&rings->circle, &envelope->source.arc);
    for (size_t i = 0; i < 2; i++)
        bounds[i] = spl_greater(bounds[i], bound_of_rings(envelope, own, rings->children[i]));
}
