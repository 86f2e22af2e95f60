/* Each span is halved until Gauss quadrature is exact to rounding on every part. A cusp could hide
 * from both rules between an end and the first node, so a part must also keep its direction, which
 * its control polygon shows. */
#include "query/length.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "core/array.h"
#include "core/basis.h"
#include "core/error.h"
#include "core/memory.h"
#include "edit/insert.h"
#include "edit/pieces.h"
#include "query/arc/speed.h"

enum { MAX_HALVINGS = 60 };

struct spl_ruler {
    const spl_spline *curve;
    spl_arc_shape shape;
    spl_length_rules rules;
    bool keeps_parts;
    size_t count, capacities[2];
    double *starts, *lengths; /* of each part and, last, of the end */
    double total, lost;       /* a compensated sum */
};

/* An arc and three points. */
static double *scratch_for(const spl_ruler *ruler, spl_error *error)
{
    return spl_alloc(ruler->shape.size + 3 * ruler->shape.dim, sizeof(double), error);
}

static void load(const spl_ruler *ruler, size_t span, spl_range part, double *arc)
{
    spl_arc_load(ruler->curve, span, part, span, part.low, arc);
}

/* The length of an arc's control polygon, and whether every leg is within 60 degrees of the chord.
 */
static double measure_polygon(const spl_arc_shape *shape, double *arc, bool *straight)
{
    size_t dim = shape->dim;
    double *chord = arc + shape->size, *from = chord + dim, *to = from + dim;
    spl_arc_point(shape, arc, 0, from);
    spl_arc_point(shape, arc, shape->degree, to);
    double reach = spl_distance(to, from, dim), total = 0;
    for (size_t k = 0; k < dim; k++)
        chord[k] = reach > 0 ? (to[k] - from[k]) / reach : 0;

    *straight = true;
    for (size_t j = 1; j <= shape->degree; j++) {
        spl_arc_point(shape, arc, j, to);
        double leg = spl_distance(to, from, dim), along = 0;
        for (size_t k = 0; k < dim; k++) {
            along += chord[k] * (to[k] - from[k]);
            from[k] = to[k];
        }
        *straight &= along >= leg / 2;
        total += leg;
    }
    return total;
}

static spl_status add_mark(spl_ruler *ruler, double start, spl_error *error)
{
    if (!ruler->keeps_parts)
        return SPL_OK;
    double **arrays[] = {&ruler->starts, &ruler->lengths};
    const double values[] = {start, ruler->total + ruler->lost};
    for (size_t i = 0; i < 2; i++) {
        double *grown =
            spl_grow(*arrays[i], &ruler->capacities[i], ruler->count + 1, sizeof *grown, error);
        if (!grown)
            return SPL_NO_MEMORY;
        grown[ruler->count] = values[i];
        *arrays[i] = grown;
    }
    ruler->count++;
    return SPL_OK;
}

static void add_length(spl_ruler *ruler, double length)
{
    double sum = ruler->total + length;
    ruler->lost += (fmax(ruler->total, length) - sum) + fmin(ruler->total, length);
    ruler->total = sum;
}

/* `noise` is the rounding error of the span's points, or negative at the start of a span. */
static spl_status measure(spl_ruler *ruler, size_t span, spl_range part, size_t halvings,
                          double noise, double *arc, spl_error *error)
{
    const spl_arc_shape *shape = &ruler->shape;
    bool straight;
    load(ruler, span, part, arc);
    double polygon = measure_polygon(shape, arc, &straight);
    if (!isfinite(polygon))
        return spl_fail(error, SPL_LIMIT, "the length overflows a double; rescale the curve");
    if (noise < 0)
        noise = DBL_EPSILON * fmax(polygon, spl_distance(arc, NULL, shape->dim));

    double middle = part.low + (part.high - part.low) / 2;
    bool last = halvings == MAX_HALVINGS || middle <= part.low || middle >= part.high ||
                polygon <= 8 * (double)shape->degree * noise;
    if (straight || last) {
        double length = spl_arc_length(&ruler->rules, true, shape, arc, 1);
        double doubt = fabs(length - spl_arc_length(&ruler->rules, false, shape, arc, 1));
        if (last || doubt <= 1e-13 * length + 8 * noise) {
            spl_status status = add_mark(ruler, part.low, error);
            add_length(ruler, length);
            return status;
        }
    }
    spl_status status =
        measure(ruler, span, (spl_range){part.low, middle}, halvings + 1, noise, arc, error);
    if (status != SPL_OK)
        return status;
    return measure(ruler, span, (spl_range){middle, part.high}, halvings + 1, noise, arc, error);
}

static spl_status measure_all(spl_ruler *ruler, spl_error *error)
{
    const spl_basis *basis = &ruler->curve->axes[0];
    ruler->shape = spl_arc_shape_of(ruler->curve);
    spl_length_rules_init(&ruler->rules);
    double *arc = scratch_for(ruler, error);
    spl_status status = arc ? SPL_OK : SPL_NO_MEMORY;
    for (size_t span = spl_first_span(basis); span < basis->count && status == SPL_OK;
         span = spl_next_span(basis, span)) {
        spl_range whole = {basis->knots[span], basis->knots[span + 1]};
        status = measure(ruler, span, whole, 0, -1, arc, error);
    }
    free(arc);
    if (status == SPL_OK && !isfinite(spl_ruler_total(ruler)))
        return spl_fail(error, SPL_LIMIT, "the length overflows a double; rescale the curve");
    return status == SPL_OK ? add_mark(ruler, spl_basis_domain(basis).high, error) : status;
}

spl_status spl_length(const spl_spline *curve, double *length, spl_error *error)
{
    spl_spline clamped = {0};
    spl_ruler ruler = {.curve = curve};
    spl_status status = spl_require_curve(curve, "a length", error);
    if (status == SPL_OK && spl_basis_is_short(&curve->axes[0])) {
        status = spl_clamp(curve, 0, &clamped, error);
        ruler.curve = &clamped;
    }
    if (status == SPL_OK)
        status = measure_all(&ruler, error);
    *length = spl_ruler_total(&ruler);
    spl_spline_free(&clamped);
    return status;
}

spl_status spl_ruler_new(const spl_spline *curve, spl_ruler **ruler, spl_error *error)
{
    *ruler = NULL;
    spl_status status = spl_require_curve(curve, "arc length", error);
    if (status != SPL_OK)
        return status;
    spl_ruler *made = spl_alloc(1, sizeof *made, error);
    if (!made)
        return SPL_NO_MEMORY;
    *made = (spl_ruler){.curve = curve, .keeps_parts = true};
    status = measure_all(made, error);
    if (status == SPL_OK)
        *ruler = made;
    else
        spl_ruler_free(made);
    return status;
}

void spl_ruler_free(spl_ruler *ruler)
{
    if (ruler) {
        free(ruler->starts);
        free(ruler->lengths);
    }
    free(ruler);
}

double spl_ruler_total(const spl_ruler *ruler)
{
    return ruler->total + ruler->lost;
}

static spl_range load_part(const spl_ruler *ruler, size_t index, double *arc)
{
    spl_range part = {ruler->starts[index], ruler->starts[index + 1]};
    load(ruler, spl_basis_span(&ruler->curve->axes[0], part.low, SPL_FROM_RIGHT), part, arc);
    return part;
}

static double length_at(const spl_ruler *ruler, double x, double *arc)
{
    spl_range domain = spl_basis_domain(&ruler->curve->axes[0]);
    double total = spl_ruler_total(ruler), before = 0;
    if (ruler->curve->axes[0].periodic && x != domain.high) {
        double wrapped = spl_wrap(domain, x, SPL_FROM_RIGHT);
        before = total * round((x - wrapped) / (domain.high - domain.low));
        x = wrapped;
    }
    if (!(x >= domain.low && x < domain.high))
        return x == domain.high ? total : NAN;
    size_t index = spl_count_up_to(ruler->starts, ruler->count, x) - 1;
    spl_range part = load_part(ruler, index, arc);
    double u = (x - part.low) / (part.high - part.low);
    return before + ruler->lengths[index] +
           spl_arc_length(&ruler->rules, true, &ruler->shape, arc, u);
}

/* Newton's method, kept within a shrinking bracket. */
static double share_of_length(const spl_ruler *ruler, const double *arc, double wanted,
                              double whole)
{
    spl_range bracket = {0, 1};
    double u = fmin(wanted / whole, 1);
    for (size_t step = 0; step < MAX_HALVINGS; step++) {
        double excess = spl_arc_length(&ruler->rules, true, &ruler->shape, arc, u) - wanted;
        if (fabs(excess) <= DBL_EPSILON * whole)
            break;
        *(excess > 0 ? &bracket.high : &bracket.low) = u;
        double next = u - excess / spl_arc_speed(&ruler->shape, arc, u);
        if (fabs(next - u) <= 1e-10 * fmin(u, 1 - u))
            return next;
        u = next > bracket.low && next < bracket.high ? next : (bracket.low + bracket.high) / 2;
    }
    return u;
}

static double position_past_end(const spl_ruler *ruler, double length, double *arc)
{
    bool start = length <= 0;
    double total = spl_ruler_total(ruler), beyond = start ? length : length - total;
    spl_range part = load_part(ruler, start ? 0 : ruler->count - 2, arc);
    double end = start ? part.low : part.high;
    if (fabs(beyond) <= SPL_LENGTH_SLACK * total)
        return end;
    double speed = spl_arc_speed(&ruler->shape, arc, start ? 0 : 1);
    double x = end + beyond / speed * (part.high - part.low);
    return x != end ? x : nextafter(end, start ? -INFINITY : INFINITY);
}

static double position_at(const spl_ruler *ruler, double length, double *arc)
{
    double total = spl_ruler_total(ruler);
    if (ruler->curve->axes[0].periodic && total > 0 && length != total)
        length = spl_wrap((spl_range){0, total}, length, SPL_FROM_RIGHT);
    if (isnan(length))
        return NAN;
    if (length <= 0 || length >= total)
        return position_past_end(ruler, length, arc);

    size_t index = spl_count_up_to(ruler->lengths, ruler->count - 1, length) - 1;
    spl_range part = load_part(ruler, index, arc);
    const double *marks = ruler->lengths + index;
    double u = share_of_length(ruler, arc, length - marks[0], marks[1] - marks[0]);
    return fmin(part.low + u * (part.high - part.low), part.high);
}

static spl_status convert(const spl_ruler *ruler,
                          double (*one)(const spl_ruler *, double, double *), const double *from,
                          size_t count, double *to, spl_error *error)
{
    double *arc = scratch_for(ruler, error);
    if (!arc)
        return SPL_NO_MEMORY;
    for (size_t i = 0; i < count; i++)
        to[i] = one(ruler, from[i], arc);
    free(arc);
    return SPL_OK;
}

spl_status spl_ruler_lengths(const spl_ruler *ruler, const double *x, size_t count, double *lengths,
                             spl_error *error)
{
    return convert(ruler, length_at, x, count, lengths, error);
}

spl_status spl_ruler_positions(const spl_ruler *ruler, const double *lengths, size_t count,
                               double *x, spl_error *error)
{
    return convert(ruler, position_at, lengths, count, x, error);
}
