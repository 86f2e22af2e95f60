/* Between two segments the distance is convex, so one interval is too near. It is found on the
 * exact curves, so that the two stretches that meet at a corner of the result end at one point. */
#include "query/offset/clip.h"

#include "linalg/scalar_roots.h"

enum { MAX_STEPS = 200 };

struct pair {
    const spl_offset_piece *piece, *obstacle;
    double distance;
    spl_range part; /* of the obstacle */
    spl_offset_point ends[2];
};

struct probe {
    double u;
    double clearance; /* the distance from the obstacle, less that of the offset */
    double slope;     /* has the sign of its derivative */
};

static bool is_inside(const spl_bracket *bracket, double x)
{
    return (x - bracket->x[0]) * (bracket->x[1] - x) > 0;
}

/* The way to a point from the nearest one of the obstacle. */
static spl_xy way_from_foot(const struct pair *pair, spl_xy point)
{
    spl_xy ways[2];
    spl_bracket bracket = {.x = {pair->part.low, pair->part.high}};
    for (size_t end = 0; end < 2; end++) {
        ways[end] = spl_xy_minus(point, pair->ends[end].point);
        bracket.values[end] = spl_xy_dot(ways[end], pair->ends[end].tangent);
    }
    spl_xy way = ways[spl_xy_dot(ways[1], ways[1]) < spl_xy_dot(ways[0], ways[0])];
    if (bracket.values[0] <= 0 || bracket.values[1] >= 0)
        return way;
    for (size_t steps = 0; steps < MAX_STEPS; steps++) {
        double u = spl_bracket_guess(&bracket);
        spl_offset_point foot = spl_offset_at(pair->obstacle, u, 0);
        way = spl_xy_minus(point, foot.point);
        double along = spl_xy_dot(way, foot.tangent);
        if (fabs(along) <= 4 * DBL_EPSILON || !is_inside(&bracket, u))
            break;
        spl_bracket_narrow(&bracket, u, along);
    }
    return way;
}

static struct probe probe_at(const struct pair *pair, double u)
{
    spl_offset_point here = spl_offset_at(pair->piece, u, pair->distance);
    spl_xy way = way_from_foot(pair, here.point);
    return (struct probe){u, spl_xy_length(way) - fabs(pair->distance),
                          spl_xy_dot(way, here.tangent)};
}

/* Goes towards the least clearance, but only until it is below -slack. */
static struct probe find_low(const struct pair *pair, const struct probe *ends, double slack)
{
    struct probe low = ends[ends[1].clearance < ends[0].clearance];
    if (ends[0].slope >= 0 || ends[1].slope <= 0)
        return low;
    spl_bracket bracket = {{ends[0].u, ends[1].u}, .values = {ends[0].slope, ends[1].slope}};
    for (size_t steps = 0; steps < MAX_STEPS && low.clearance >= -slack; steps++) {
        double u = spl_bracket_guess(&bracket);
        if (!is_inside(&bracket, u))
            break;
        low = probe_at(pair, u);
        if (fabs(low.slope) <= DBL_EPSILON)
            break;
        spl_bracket_narrow(&bracket, u, low.slope);
    }
    return low;
}

/* Where the clearance is 0, on the way from a point that is too near to an end. The arc round a
 * corner keeps the clearance 0 from a part that ends there, until the rest of that part comes
 * nearer. Then the edge is where the clearance has just begun to fall. */
static double find_edge(const struct pair *pair, struct probe low, struct probe end, double slack)
{
    bool on_level = pair->piece->degree == 0 && fabs(end.slope) <= slack;
    double level = on_level ? -slack / 4 : 0;
    if (end.clearance - level <= DBL_EPSILON)
        return end.u;
    spl_bracket bracket = {{low.u, end.u},
                           .values = {low.clearance - level, end.clearance - level}};
    for (size_t steps = 0; steps < MAX_STEPS; steps++) {
        double u = spl_bracket_guess(&bracket);
        if (!is_inside(&bracket, u))
            u = (bracket.x[0] + bracket.x[1]) / 2;
        if (!is_inside(&bracket, u))
            break;
        double clearance = probe_at(pair, u).clearance - level;
        if (fabs(clearance) <= DBL_EPSILON / 2)
            return u;
        spl_bracket_narrow(&bracket, u, clearance);
    }
    return bracket.x[1];
}

bool spl_offset_clip(spl_stretch stretch, double distance, const spl_offset_piece *obstacle,
                     spl_range part, double slack, spl_range *cut)
{
    const struct pair pair = {
        stretch.section->piece,
        obstacle,
        distance,
        part,
        {spl_offset_at(obstacle, part.low, 0), spl_offset_at(obstacle, part.high, 0)}};
    const struct probe ends[] = {probe_at(&pair, stretch.part.low),
                                 probe_at(&pair, stretch.part.high)};
    struct probe low = find_low(&pair, ends, slack);
    if (low.clearance >= -slack)
        return false;
    *cut =
        (spl_range){find_edge(&pair, low, ends[0], slack), find_edge(&pair, low, ends[1], slack)};
    return true;
}
