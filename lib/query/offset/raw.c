/* Each piece is halved until its hodograph lies in a narrow cone, and those parts again until the
 * offset is known to run forward or not. At a cusp of the curve the hodograph cancels; the little
 * that has no direction is left out, and the cusp becomes a corner. */
#include "query/offset/raw.h"

#include <stdlib.h>

#include "base/array.h"
#include "base/error.h"
#include "base/memory.h"
#include "bspline/units.h"
#include "query/offset/cusps.h"
#include "query/patch/seam.h"

/* In radians. BREAK is any angle past pi. Within HAIRPIN of a half turn, the tangents cannot tell
 * which side of a corner is the outer one. */
static const double MAX_CONE = 0.5, BREAK = 4, HAIRPIN = 1e-8;

static const double MAX_WEIGHT_RATIO = 4;

/* A vector that has cancelled to less than this share has no direction to rely on. */
static const double LEAST_SHARE = 1e-7;

struct spl_corner {
    struct spl_corner *next;
    spl_offset_piece piece;
    spl_xyw coefs[3];
};

struct builder {
    spl_raw_offset *raw;
    spl_section first, last; /* of the narrow parts so far; `piece` is NULL before the first */
    double turning;          /* where the next section starts */
    double kink;             /* the angle of a negligible corner, which that section takes on */
    double joined;           /* pieces with no wider gap are joined */
    spl_error *error;
};

static spl_status add_section(struct builder *builder, spl_section section, double angle)
{
    spl_raw_offset *raw = builder->raw;
    spl_section *sections =
        spl_grow(raw->sections, &raw->capacity, raw->count + 1, sizeof *sections, builder->error);
    if (!sections)
        return SPL_NO_MEMORY;
    raw->sections = sections;
    section.turning.low = builder->turning;
    section.turning.high = builder->turning += builder->kink + (section.forward ? angle : BREAK);
    builder->kink = 0;
    sections[raw->count++] = section;
    return SPL_OK;
}

/* The arc about a vertex, from the normal of one tangent to that of another. */
static spl_status add_arc(struct builder *builder, spl_xy vertex, spl_xy from, spl_xy to,
                          double angle)
{
    size_t parts = (size_t)ceil(angle / MAX_CONE);
    double step = copysign(angle / (double)parts, -builder->raw->units.distance);
    spl_status status = SPL_OK;
    for (size_t i = 1; i <= parts && status == SPL_OK; i++) {
        struct spl_corner *corner = spl_alloc(1, sizeof *corner, builder->error);
        if (!corner)
            return SPL_NO_MEMORY;
        spl_xy next =
            i == parts ? to : spl_xy_unit(spl_xy_step(from, tan(step), spl_xy_left(from)));
        *corner = (struct spl_corner){builder->raw->corners,
                                      {vertex, 0, 1, false, corner->coefs},
                                      {{{0, 0}, 1}, {from, 1}, {next, 1}}};
        builder->raw->corners = corner;
        status = add_section(builder, (spl_section){&corner->piece, {0, 1}, .forward = true},
                             fabs(step));
        from = next;
    }
    return status;
}

/* The way from the tip to the point at `radius` from it, between the parameters near and far. */
static spl_xy leg_of(const spl_offset_piece *piece, double near, double far, double radius)
{
    spl_xy tip = spl_offset_at(piece, near, 0).point, leg = {0, 0};
    for (size_t i = 0; i < DBL_MANT_DIG; i++) {
        double middle = (near + far) / 2;
        leg = spl_xy_minus(spl_offset_at(piece, middle, 0).point, tip);
        *(spl_xy_length(leg) < radius ? &near : &far) = middle;
    }
    return leg;
}

/* Where the curve turns straight back, its branches show which way. If they coincide, both sides
 * are outer ones. */
static bool is_outer_hairpin(const spl_offset_units *units, const spl_section *before,
                             const spl_section *after)
{
    spl_strip a = spl_offset_strip(before->piece, before->part, 0);
    spl_strip b = spl_offset_strip(after->piece, after->part, 0);
    double radius =
        fmin(spl_xy_distance(a.ends[0], a.ends[1]), spl_xy_distance(b.ends[0], b.ends[1]));
    spl_xy back = leg_of(before->piece, before->part.high, before->part.low, radius);
    spl_xy ahead = leg_of(after->piece, after->part.low, after->part.high, radius);
    double inward = copysign(1, units->distance) * spl_xy_cross(ahead, back);
    return inward <= 4 * units->rounding * radius;
}

/* Goes from the last narrow part to this one. */
static spl_status turn_corner(struct builder *builder, const spl_section *after)
{
    spl_raw_offset *raw = builder->raw;
    const spl_section *before = &builder->last;
    spl_offset_point from = spl_offset_at(before->piece, before->part.high, 0);
    spl_offset_point to = spl_offset_at(after->piece, after->part.low, 0);
    double gap = spl_xy_distance(from.point, to.point), distance = raw->units.distance;
    bool past_cusp = before->part.high < 1 || after->part.low > 0;
    if (gap > builder->joined + (past_cusp ? raw->units.fine : 0)) {
        raw->open = true;
        builder->turning += BREAK;
        return SPL_OK;
    }
    raw->widest_gap = spl_greater(raw->widest_gap, gap);
    double outward = -copysign(1, distance) * spl_xy_cross(from.tangent, to.tangent);
    double angle = atan2(fabs(outward), spl_xy_dot(from.tangent, to.tangent));
    if (angle * fabs(distance) <= raw->units.fine / 2) {
        builder->kink += angle;
        return SPL_OK;
    }
    if (angle < M_PI - HAIRPIN ? outward > 0 : is_outer_hairpin(&raw->units, before, after))
        return add_arc(builder, from.point, from.tangent, to.tangent, angle);
    builder->turning += BREAK;
    return SPL_OK;
}

static bool can_halve(spl_range part)
{
    return part.high - part.low > 4 * DBL_EPSILON * part.high && part.high > 0x1p-100;
}

/* `part` lies in builder->last, which turns by `angle` at most. */
static spl_status cut_at_cusps(struct builder *builder, spl_range part, double angle)
{
    spl_raw_offset *raw = builder->raw;
    const spl_offset_piece *piece = builder->last.piece;
    spl_offset_run run = spl_offset_run_of(piece, part, raw->units.distance, raw->units.fine / 2);
    if (run == SPL_RUNS_UNKNOWN && can_halve(part)) {
        spl_status status = cut_at_cusps(builder, (spl_range){part.low, spl_middle(part)}, angle);
        if (status != SPL_OK)
            return status;
        return cut_at_cusps(builder, (spl_range){spl_middle(part), part.high}, angle);
    }
    bool forward = run == SPL_RUNS_FORWARD;
    if (part.low == builder->last.part.low || raw->sections[raw->count - 1].forward != forward)
        return add_section(builder, (spl_section){piece, part, .forward = forward}, angle);
    raw->sections[raw->count - 1].part.high = part.high;
    return SPL_OK;
}

static spl_status add_narrow_part(struct builder *builder, spl_section narrow, double angle)
{
    spl_status status = SPL_OK;
    if (!builder->last.piece)
        builder->first = narrow;
    else if (builder->last.piece != narrow.piece || builder->last.part.high != narrow.part.low)
        status = turn_corner(builder, &narrow);
    builder->last = narrow;
    return status == SPL_OK ? cut_at_cusps(builder, narrow.part, angle) : status;
}

static bool has_even_weights(const spl_offset_piece *piece, spl_range part)
{
    spl_xyw points[SPL_MAX_DEGREE + 1];
    spl_xyw_restrict(piece->coefs, piece->degree, part, points);
    spl_range weights = spl_empty_range();
    for (size_t i = 0; i <= piece->degree; i++)
        spl_range_include(&weights, points[i].w);
    return weights.high <= MAX_WEIGHT_RATIO * weights.low;
}

static spl_status add_part(struct builder *builder, const spl_offset_piece *piece, spl_range part)
{
    spl_xyw hodograph[SPL_HODOGRAPH_ROOM];
    spl_xyw_restrict(spl_hodograph(piece), piece->hodograph_degree, part, hodograph);
    spl_range shares = spl_empty_range();
    for (size_t i = 0; i <= piece->hodograph_degree; i++)
        spl_range_include(&shares, spl_xy_length(hodograph[i].xy) / hodograph[i].w);
    if (shares.high < 4 * LEAST_SHARE)
        return SPL_OK;
    double angle = spl_cone_width(hodograph, piece->hodograph_degree);
    if (shares.low >= LEAST_SHARE && angle <= MAX_CONE &&
        (!piece->rational || has_even_weights(piece, part)))
        return add_narrow_part(builder, (spl_section){piece, .part = part}, angle);
    if (!can_halve(part))
        return spl_fail(builder->error, SPL_LIMIT,
                        "the curve turns too abruptly for doubles to follow its direction");
    spl_status status = add_part(builder, piece, (spl_range){part.low, spl_middle(part)});
    if (status != SPL_OK)
        return status;
    return add_part(builder, piece, (spl_range){spl_middle(part), part.high});
}

/* A point between two jumps has no sides, but offsets must keep away from it too. It is no
 * section's neighbour. */
static spl_status add_lone_points(struct builder *builder)
{
    spl_raw_offset *raw = builder->raw;
    for (size_t i = 0; i < raw->source.count; i++) {
        const spl_offset_piece *piece = &raw->source.pieces[i];
        if (piece->degree > 1 || spl_hodograph(piece)->w > 0)
            continue;
        if (add_section(builder, (spl_section){piece, .part = {0, 1}}, 0) != SPL_OK)
            return SPL_NO_MEMORY;
        raw->sections[raw->count - 1].turning = (spl_range){-INFINITY, INFINITY};
        raw->open = true;
    }
    return SPL_OK;
}

spl_status spl_raw_offset_new(const spl_spline *curve, const spl_offset_units *units,
                              spl_raw_offset *raw, spl_error *error)
{
    bool closed = spl_curve_is_closed(curve);
    *raw = (spl_raw_offset){.units = *units, .period = INFINITY, .open = !closed};
    struct builder builder = {
        .raw = raw, .joined = 2 * spl_curve_rounding(curve) * units->scale, .error = error};
    spl_status status = spl_offset_source_new(curve, units, &raw->source, error);
    for (size_t i = 0; i < raw->source.count && status == SPL_OK; i++)
        status = add_part(&builder, &raw->source.pieces[i], (spl_range){0, 1});
    if (status == SPL_OK && raw->count == 0)
        return spl_fail(error, SPL_BAD_DATA, "the curve has no length, and so no sides");
    if (status == SPL_OK && closed) {
        status = turn_corner(&builder, &builder.first);
        raw->sections[raw->count - 1].turning.high += builder.kink;
        raw->period = builder.turning + builder.kink;
    }
    return status == SPL_OK ? add_lone_points(&builder) : status;
}

void spl_raw_offset_free(spl_raw_offset *raw)
{
    while (raw->corners) {
        struct spl_corner *corner = raw->corners;
        raw->corners = corner->next;
        free(corner);
    }
    free(raw->sections);
    spl_offset_source_free(&raw->source);
    *raw = (spl_raw_offset){0};
}
