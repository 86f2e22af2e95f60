#include "query/offset/piece.h"

#include <string.h>

#include "base/array.h"
#include "base/vector.h"

static spl_xyw blend(spl_xyw a, spl_xyw b, double u)
{
    double v = 1 - u;
    return (spl_xyw){{v * a.xy.x + u * b.xy.x, v * a.xy.y + u * b.xy.y}, v * a.w + u * b.w};
}

/* Horner's rule in Bernstein form. */
SPL_INLINE spl_xyw horner(const spl_xyw *coefs, size_t degree, double u)
{
    spl_xyw sum = coefs[0];
    double factor = 1, v = 1 - u;
#pragma GCC unroll 3
    for (size_t i = 1; i <= degree; i++) {
        factor *= u * ((double)(degree - i + 1) / (double)i);
        sum.xy = spl_xy_step((spl_xy){v * sum.xy.x, v * sum.xy.y}, factor, coefs[i].xy);
        sum.w = v * sum.w + factor * coefs[i].w;
    }
    return u == 1 ? coefs[degree] : sum;
}

void spl_xyw_restrict(const spl_xyw *coefs, size_t degree, spl_range part, spl_xyw *out)
{
    memcpy(out, coefs, (degree + 1) * sizeof *out);
    for (size_t r = 1; r <= degree && part.high < 1; r++)
        for (size_t i = degree; i >= r; i--)
            out[i] = blend(out[i - 1], out[i], part.high);
    for (size_t r = degree; r > 0 && part.low > 0; r--)
        for (size_t i = 0; i < r; i++)
            out[i] = blend(out[i], out[i + 1], part.low / part.high);
}

static bool is_zero(spl_xy vector)
{
    return vector.x == 0 && vector.y == 0;
}

double spl_cone_width(const spl_xyw *vectors, size_t degree)
{
    spl_xy mean = {0, 0};
    for (size_t i = 0; i <= degree; i++)
        mean = spl_xy_step(mean, 1, vectors[i].xy);
    spl_range slopes = {0, 0};
    for (size_t i = 0; i <= degree && degree > 0; i++) {
        double along = spl_xy_dot(mean, vectors[i].xy);
        if (along > 0)
            spl_range_include(&slopes, spl_xy_cross(mean, vectors[i].xy) / along);
        else if (!is_zero(vectors[i].xy))
            return INFINITY;
    }
    return slopes.high - slopes.low;
}

/* Where the piece starts or ends at rest, the first coefficient that is not 0 gives the limit. */
static spl_xy way_at_rest(const spl_offset_piece *piece, double u)
{
    size_t degree = piece->hodograph_degree;
    spl_xy way = {0, 0};
    for (size_t i = 0; i <= degree && spl_xy_dot(way, way) == 0; i++)
        way = spl_hodograph(piece)[u < 0.5 ? i : degree - i].xy;
    return way;
}

SPL_INLINE spl_offset_point offset_at(const spl_offset_piece *piece, size_t degree,
                                      size_t hodograph_degree, bool rational, double u,
                                      double distance)
{
    spl_xyw local = horner(piece->coefs, degree, u);
    spl_xy way = horner(piece->coefs + degree + 1, hodograph_degree, u).xy;
    spl_xy tangent = spl_xy_unit(spl_xy_dot(way, way) > 0 ? way : way_at_rest(piece, u));
    spl_xy point = spl_xy_step(piece->base, rational ? 1 / local.w : 1, local.xy);
    return (spl_offset_point){spl_xy_step(point, distance, spl_xy_left(tangent)), tangent};
}

spl_offset_point spl_offset_at(const spl_offset_piece *piece, double u, double distance)
{
    size_t degree = piece->degree;
    return piece->rational ? offset_at(piece, degree, piece->hodograph_degree, true, u, distance)
           : degree == 3   ? offset_at(piece, 3, 2, false, u, distance)
           : degree == 1   ? offset_at(piece, 1, 0, false, u, distance)
           : degree == 0   ? offset_at(piece, 0, 1, false, u, distance)
                           : offset_at(piece, degree, degree - 1, false, u, distance);
}

/* The least and greatest cross product of any vector with a later one. */
static spl_range turns_of(const spl_xyw *vectors, size_t degree)
{
    spl_range turns = {0, 0};
    for (size_t j = 1; j <= degree; j++)
        for (size_t i = 0; i < j; i++)
            spl_range_include(&turns, spl_xy_cross(vectors[i].xy, vectors[j].xy));
    return turns;
}

/* An arc whose directions lie in a cone stays in the parallelogram that the cone spans between its
 * ends, and in one half of that if it turns one way only. An offset has the directions of its
 * curve. */
spl_strip spl_offset_strip(const spl_offset_piece *piece, spl_range part, double distance)
{
    spl_xyw hodograph[SPL_HODOGRAPH_ROOM];
    spl_xyw_restrict(spl_hodograph(piece), piece->hodograph_degree, part, hodograph);
    double height = spl_lesser(spl_cone_width(hodograph, piece->hodograph_degree), 2) / 4;
    spl_range turns = turns_of(hodograph, piece->hodograph_degree);
    return (spl_strip){{spl_offset_at(piece, part.low, distance).point,
                        spl_offset_at(piece, part.high, distance).point},
                       {turns.high > 0 ? -height : 0, turns.low < 0 ? height : 0}};
}
