/* Vectors in the plane, strips and capsules. Coordinates are about 1 or less, so nothing overflows.
 */
#ifndef SPL_QUERY_OFFSET_PLANE_H
#define SPL_QUERY_OFFSET_PLANE_H

#include <math.h>

#include "base/memory.h"

typedef struct {
    double x, y;
} spl_xy;

static inline spl_xy spl_xy_minus(spl_xy a, spl_xy b)
{
    return (spl_xy){a.x - b.x, a.y - b.y};
}

/* from + times * way */
static inline spl_xy spl_xy_step(spl_xy from, double times, spl_xy way)
{
    return (spl_xy){from.x + times * way.x, from.y + times * way.y};
}

static inline double spl_xy_dot(spl_xy a, spl_xy b)
{
    return a.x * b.x + a.y * b.y;
}

/* Positive if b points to the left of a. */
static inline double spl_xy_cross(spl_xy a, spl_xy b)
{
    return a.x * b.y - a.y * b.x;
}

static inline spl_xy spl_xy_left(spl_xy a)
{
    return (spl_xy){-a.y, a.x};
}

/* The coordinates of a point along a unit vector, and to the left of it. */
static inline spl_xy spl_xy_in_frame(spl_xy way, spl_xy point)
{
    return (spl_xy){spl_xy_dot(way, point), spl_xy_cross(way, point)};
}

static inline double spl_xy_length(spl_xy a)
{
    return sqrt(spl_xy_dot(a, a));
}

static inline double spl_xy_distance(spl_xy a, spl_xy b)
{
    return spl_xy_length(spl_xy_minus(a, b));
}

/* 0 stays 0. */
static inline spl_xy spl_xy_unit(spl_xy a)
{
    double length = spl_xy_length(a);
    return length > 0 ? (spl_xy){a.x / length, a.y / length} : a;
}

/* The points within `radius` of the segment between the ends, which is the axis. */
typedef struct {
    spl_xy ends[2];
    double radius;
} spl_capsule;

/* A rectangle around an arc (Ballard 1981): the arc's ends, and how far it may stray to the left of
 * the chord, as shares of that. */
typedef struct {
    spl_xy ends[2];
    spl_range bulge;
} spl_strip;

/* An end, moved to the left by a share of the chord. */
static inline spl_xy spl_strip_point(const spl_strip *strip, size_t end, double share)
{
    return spl_xy_step(strip->ends[end], share,
                       spl_xy_left(spl_xy_minus(strip->ends[1], strip->ends[0])));
}

/* Holds the arc, and every point of its axis is within the radius of the arc too. */
static inline spl_capsule spl_strip_capsule(spl_strip strip)
{
    double middle = (strip.bulge.low + strip.bulge.high) / 2;
    return (spl_capsule){{spl_strip_point(&strip, 0, middle), spl_strip_point(&strip, 1, middle)},
                         (strip.bulge.high - middle) *
                             spl_xy_distance(strip.ends[0], strip.ends[1])};
}

/* The square of the distance from the axis. */
static inline double spl_axis_square(const spl_capsule *capsule, spl_xy point)
{
    spl_xy axis = spl_xy_minus(capsule->ends[1], capsule->ends[0]);
    spl_xy away = spl_xy_minus(point, capsule->ends[0]);
    double along = spl_xy_dot(away, axis), square = spl_xy_dot(axis, axis);
    double share = along <= 0 ? 0 : along >= square ? 1 : along / square;
    away = spl_xy_step(away, -share, axis);
    return spl_xy_dot(away, away);
}

/* How far the axis of `other` gets from that of `capsule`. */
static inline double spl_axis_reach(const spl_capsule *capsule, const spl_capsule *other)
{
    return sqrt(spl_greater(spl_axis_square(capsule, other->ends[0]),
                            spl_axis_square(capsule, other->ends[1])));
}

#endif
