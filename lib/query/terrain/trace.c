/* Implicit curves by subdivision of Bézier nets (Geisow 1983). A box is halved until its net has
 * one sign, or is monotone along an axis and so flat that a chord can stand for the curve.
 *
 * The crossings of each cut are found once, and handed to the boxes on both sides. The sign at an
 * end of a cut is taken from the crossings already on the side that it meets. So the pieces always
 * join up, whatever rounding does. */
#include "query/terrain/trace.h"

#include "base/array.h"
#include "base/memory.h"
#include "bspline/pieces.h"
#include "bspline/units.h"
#include "linalg/scalar_roots.h"
#include "query/roots/poly.h"
#include "query/terrain/heights.h"

/* A point is moved from the lowered to the actual level only if that is this near, in the patch. */
#define LONGEST_CORRECTION 1e-9

/* Where the surface touches the level along a curve, no box on it is ever monotone. Past this many
 * such boxes of one depth, for each point of the net, the search for loops in them ends; sooner in
 * those that are within the leeway, and are seen to lie on that curve. */
enum { CROWD = 64, STRIP_CROWD = 2 };

typedef struct {
    const spl_crossing *crossings;
    size_t count;
    bool starts_above;
} side;

typedef struct {
    spl_net net;
    spl_range ranges[2];
    side sides[2][2];
    size_t depth;
} box;

typedef struct {
    spl_tracer *tracer;
    size_t undecided[SPL_TRACE_DEPTH + 1]; /* boxes so far, at each depth */
    spl_error *error;
} descent;

/* Crossings of a line */

typedef struct {
    size_t count;
    double coefs[SPL_MAX_ORDER];
} bernstein;

static double value_and_slope(const void *context, double u, double *slope)
{
    const bernstein *poly = context;
    return spl_bernstein_value(poly->coefs, poly->count, u, slope);
}

/* For coefficients that pass the level once, just before number `after`. */
static double only_root(const bernstein *poly, size_t after)
{
    const double *c = poly->coefs;
    bool rises = c[after] > 0, dips = false;
    for (size_t i = 0; i < poly->count; i++)
        dips |= c[i] < 0;
    if (!dips)
        return rises ? 0 : 1;
    double guess = (double)(after - 1) + c[after - 1] / (c[after - 1] - c[after]);
    return spl_newton_root(value_and_slope, poly, (spl_range){0, 1}, rises,
                           guess / (double)(poly->count - 1), 4 * DBL_EPSILON);
}

/* Halving never adds a change of sign, so the crossings are fewer than the coefficients. */
static void isolate(const bernstein *poly, spl_range range, spl_cut *cut)
{
    size_t changes = 0, after = 0;
    for (size_t i = 1; i < poly->count; i++) {
        if ((poly->coefs[i] > 0) != (poly->coefs[i - 1] > 0)) {
            changes++;
            after = i;
        }
    }
    if (changes > 1 && spl_width(range) > DBL_EPSILON) {
        bernstein lower, upper = *poly;
        lower.count = poly->count;
        spl_bezier_split(upper.coefs, poly->count - 1, 1, 0.5, lower.coefs);
        isolate(&lower, (spl_range){range.low, spl_middle(range)}, cut);
        isolate(&upper, (spl_range){spl_middle(range), range.high}, cut);
    } else if (changes % 2 == 1) {
        double u = changes == 1 ? only_root(poly, after) : 0.5;
        cut->crossings[cut->count++] =
            (spl_crossing){.at = range.low + u * spl_width(range), .rises = poly->coefs[after] > 0};
    }
}

static void read_side(const spl_net *net, size_t axis, size_t end, size_t version, bernstein *poly)
{
    const size_t strides[] = {net->counts[1] * SPL_VERSIONS, SPL_VERSIONS};
    const double *first = net->values + end * (net->counts[axis] - 1) * strides[axis] + version;
    poly->count = net->counts[!axis];
    poly->coefs[0] = *first;
    for (size_t i = 1; i < poly->count; i++)
        poly->coefs[i] = first[i * strides[!axis]];
}

/* One step of Newton's method, for a polynomial on `range`. */
static double corrected(const bernstein *actual, spl_range range, double at)
{
    double slope, value = value_and_slope(actual, (at - range.low) / spl_width(range), &slope);
    double step = value / slope * spl_width(range);
    return fabs(step) <= LONGEST_CORRECTION ? fmin(fmax(at - step, 0), 1) : at;
}

/* Finds the crossings of a side of a box, and adds their points. Unless `ends_above` is NULL, it
 * overrules the signs at the side's ends. */
static spl_status cut_side(const descent *run, const box *b, size_t axis, size_t end,
                           const bool *ends_above, spl_cut *cut, side *found)
{
    bernstein poly;
    read_side(&b->net, axis, end, SPL_LOWERED, &poly);
    for (size_t e = 0; ends_above && e < 2; e++) {
        double *coef = &poly.coefs[e * (poly.count - 1)];
        if ((*coef > 0) != ends_above[e])
            *coef = ends_above[e] ? DBL_MIN : 0;
    }
    cut->count = 0;
    isolate(&poly, b->ranges[!axis], cut);
    *found = (side){cut->crossings, cut->count, poly.coefs[0] > 0};

    const spl_tracer *tracer = run->tracer;
    spl_status status = SPL_OK;
    read_side(&b->net, axis, end, SPL_ACTUAL, &poly);
    for (size_t i = 0; i < cut->count && status == SPL_OK; i++) {
        double point[2];
        point[axis] = end ? b->ranges[axis].high : b->ranges[axis].low;
        point[!axis] = corrected(&poly, b->ranges[!axis], cut->crossings[i].at);
        for (size_t a = 0; a < 2; a++)
            point[a] = spl_span_point(&tracer->surface->axes[a], tracer->patch.spans[a], point[a]);
        cut->crossings[i].link = tracer->chains->count;
        status = spl_chains_add(tracer->chains, point, run->error);
    }
    return status;
}

/* Chords */

static size_t count_crossings(const box *b)
{
    return b->sides[0][0].count + b->sides[0][1].count + b->sides[1][0].count +
           b->sides[1][1].count;
}

/* The crossings of a box's outline, anticlockwise. They go down and up by turns. */
typedef struct {
    size_t count, first_down;
    size_t links[4 * SPL_MAX_ORDER];
    double places[4 * SPL_MAX_ORDER][2]; /* from 0 to 1 across the box */
} outline;

/* `places` is not indexed by `along`, since gcc 12 at -O2 then loses track of the stores. */
static void add_side(const box *b, size_t along, size_t end, bool backwards, outline *round)
{
    const side *own = &b->sides[!along][end];
    spl_range range = b->ranges[along];
    for (size_t i = 0; i < own->count; i++) {
        const spl_crossing *crossing = &own->crossings[backwards ? own->count - 1 - i : i];
        double share = (crossing->at - range.low) / spl_width(range);
        round->places[round->count][0] = along == 0 ? share : (double)end;
        round->places[round->count][1] = along == 0 ? (double)end : share;
        round->links[round->count++] = crossing->link;
    }
}

static void go_round(const box *b, outline *round)
{
    round->count = 0;
    round->first_down = !b->sides[1][0].starts_above;
    add_side(b, 0, 0, false, round);
    add_side(b, 1, 1, false, round);
    add_side(b, 0, 1, true, round);
    add_side(b, 1, 0, true, round);
}

/* Whether the ground amid the crossings is above the level. */
static bool is_middle_above(const box *b, const outline *round)
{
    double middle[2] = {0, 0};
    for (size_t i = 0; i < round->count; i++)
        for (size_t a = 0; a < 2; a++)
            middle[a] += round->places[i][a] / (double)round->count;
    spl_factors factors;
    spl_bernstein_factors(&b->net, middle, &factors);
    return spl_net_value(&b->net, SPL_LOWERED, &factors) > 0;
}

/* A chord starts where the outline goes down, and ends at the next crossing if the middle is above
 * the level, or else at the one before. */
static size_t chord_end(const outline *round, size_t start, bool middle_above)
{
    return (start + (middle_above ? 1 : round->count - 1)) % round->count;
}

static double chords_length(const outline *round, bool middle_above)
{
    double length = 0;
    for (size_t i = round->first_down; i < round->count; i += 2)
        length +=
            spl_distance(round->places[i], round->places[chord_end(round, i, middle_above)], 2);
    return length;
}

/* With several chords, whether they run along a thin strip that holds the middle. */
static bool are_chords_plain(const box *b)
{
    outline round;
    go_round(b, &round);
    if (round.count <= 2)
        return true;
    bool middle_above = is_middle_above(b, &round);
    return chords_length(&round, middle_above) >= 4 * chords_length(&round, !middle_above);
}

static void draw_chords(spl_chains *chains, const box *b, spl_range heights)
{
    outline round;
    go_round(b, &round);
    bool middle_above = heights.low > 0;
    if (round.count > 2 && heights.low <= 0 && heights.high > 0)
        middle_above = is_middle_above(b, &round);
    for (size_t i = round.first_down; i < round.count; i += 2)
        spl_chains_link(chains, round.links[i], round.links[chord_end(&round, i, middle_above)]);
}

/* Subdivision */

/* In units of the leeway. */
static double size_along(const spl_tracer *tracer, const box *b, size_t axis)
{
    const double *knots = tracer->surface->axes[axis].knots + tracer->patch.spans[axis];
    return spl_width(b->ranges[axis]) * (knots[1] - knots[0]) / tracer->leeway[axis];
}

/* The net lies between two parallel planes, and so the contour and its chord between two lines.
 * Returns the share of the box that separates those along an axis. */
static double strip_share(const spl_net *net, size_t axis)
{
    size_t m = net->counts[0] - 1, n = net->counts[1] - 1, row = (n + 1) * SPL_VERSIONS;
    const double *low = net->values, *high = low + m * row;
    double rising = high[n * SPL_VERSIONS] - low[0], falling = high[0] - low[n * SPL_VERSIONS];
    const double slopes[] = {(rising + falling) / 2, (rising - falling) / 2};
    double across = slopes[0] / (double)spl_max(m, 1), along = slopes[1] / (double)spl_max(n, 1);
    spl_range gaps = spl_empty_range();
    for (size_t i = 0; i <= m; i++)
        for (size_t j = 0; j <= n; j++)
            spl_range_include(&gaps, low[i * row + j * SPL_VERSIONS] - (double)i * across -
                                         (double)j * along);
    return spl_width(gaps) < fabs(slopes[axis]) ? spl_width(gaps) / fabs(slopes[axis]) : 1;
}

enum { SETTLED = 2 };

/* The axis along which to halve a box whose net has both signs, or SETTLED. */
static size_t choose_axis(descent *run, const box *b)
{
    const spl_net *net = &b->net;
    size_t crossings = count_crossings(b);
    double change[2], size[2];
    bool monotone = false;
    for (size_t a = 0; a < 2; a++) {
        spl_range steps = spl_net_steps(net, SPL_LOWERED, a);
        size[a] = size_along(run->tracer, b, a);
        if (steps.low >= 0 || steps.high <= 0) {
            if (crossings == 0 || (crossings == 2 && size[a] * strip_share(net, a) <= 1))
                return SETTLED;
            monotone = true;
        }
        bool divisible = spl_width(b->ranges[a]) > 1.0 / ((uint64_t)1 << SPL_TRACE_HALVINGS);
        change[a] = divisible ? spl_magnitude(steps) * (double)(net->counts[a] - 1) : 0;
    }
    size_t axis = change[1] > change[0];
    if (change[axis] == 0)
        return SETTLED;
    if (crossings > 0 && size[0] * size[0] + size[1] * size[1] > 1)
        return axis;
    double margin = net->values[SPL_ACTUAL] - net->values[SPL_LOWERED];
    size_t crowd = (crossings > 2 ? STRIP_CROWD : CROWD) * net->size;
    bool crowded = !monotone && ++run->undecided[b->depth] > crowd && are_chords_plain(b);
    return crowded || change[axis] <= margin / 16 ? SETTLED : axis;
}

static void split_side(side *upper, double at, side *lower)
{
    const spl_crossing *c = upper->crossings;
    size_t count = 0;
    while (count < upper->count && (c[count].at < at || (c[count].at == at && !c[count].rises)))
        count++;
    *lower = (side){c, count, upper->starts_above};
    *upper = (side){c + count, upper->count - count, upper->starts_above != (count % 2 == 1)};
}

static spl_status trace_box(descent *run, box *b)
{
    spl_range heights = spl_extent(b->net.values, b->net.size, SPL_VERSIONS);
    size_t axis = heights.low > 0 || heights.high <= 0 ? SETTLED : choose_axis(run, b);
    if (axis == SETTLED) {
        draw_chords(run->tracer->chains, b, heights);
        return SPL_OK;
    }
    b->depth++;
    box lower = *b;
    lower.net.values = run->tracer->net.values + b->depth * b->net.size * SPL_VERSIONS;
    spl_net_halve(&b->net, axis, lower.net.values);
    double middle = lower.ranges[axis].high = b->ranges[axis].low = spl_middle(b->ranges[axis]);
    bool ends_above[2];
    for (size_t end = 0; end < 2; end++) {
        split_side(&b->sides[!axis][end], middle, &lower.sides[!axis][end]);
        ends_above[end] = b->sides[!axis][end].starts_above;
    }
    spl_cut cut;
    spl_status status = cut_side(run, b, axis, 0, ends_above, &cut, &lower.sides[axis][1]);
    box upper = *b;
    upper.sides[axis][0] = lower.sides[axis][1];
    if (status == SPL_OK)
        status = trace_box(run, &lower);
    return status == SPL_OK ? trace_box(run, &upper) : status;
}

spl_status spl_trace_patch(spl_tracer *tracer, spl_error *error)
{
    descent run = {tracer, .error = error};
    box whole = {tracer->net, .ranges = {{0, 1}, {0, 1}}};
    spl_status status = SPL_OK;
    for (size_t a = 0; a < 2; a++)
        for (size_t end = 0; end < 2 && status == SPL_OK; end++)
            status =
                cut_side(&run, &whole, a, end, NULL, &tracer->edges[a][end], &whole.sides[a][end]);
    return status == SPL_OK ? trace_box(&run, &whole) : status;
}
