/* The offset at distance D moves at 1 - D k times the speed of its curve, where k is the curvature
 * (Farouki and Neff 1990). With the hodograph h and the weight w, D k = B / |h|^3 for the
 * polynomial B = D w^2 (h x h'). So the signs of B and of |h|^6 - B^2 decide, and their Bernstein
 * coefficients bound those. Here the coefficients include the binomials, which makes a product a
 * convolution. */
#include "query/offset/cusps.h"

#include <string.h>

#include "base/array.h"
#include "query/roots/poly.h"

struct polynomial {
    size_t count;
    double coefs[6 * SPL_HODOGRAPH_ROOM];
};

/* Adds factor * a * b to a sum of that degree, or to one whose count is 0. */
static void add_product(struct polynomial *sum, double factor, const struct polynomial *a,
                        const struct polynomial *b)
{
    if (sum->count == 0) {
        sum->count = a->count + b->count - 1;
        memset(sum->coefs, 0, sum->count * sizeof *sum->coefs);
    }
    for (size_t i = 0; i < a->count; i++)
        for (size_t j = 0; j < b->count; j++)
            sum->coefs[i + j] += factor * a->coefs[i] * b->coefs[j];
}

static void multiply(const struct polynomial *a, const struct polynomial *b, struct polynomial *out)
{
    out->count = 0;
    add_product(out, 1, a, b);
}

static void set_one(size_t degree, struct polynomial *one)
{
    one->count = degree + 1;
    spl_binomials(degree, one->coefs);
}

static void differentiate(const struct polynomial *of, struct polynomial *slope)
{
    slope->count = of->count - 1;
    for (size_t i = 1; i < of->count; i++)
        slope->coefs[i - 1] = (double)i * of->coefs[i] - (double)(of->count - i) * of->coefs[i - 1];
}

/* A polynomial piece gets 1, in the degree that gives B^2 that of |h|^6. */
static void square_weight(const spl_offset_piece *piece, spl_range part, struct polynomial *square)
{
    if (!piece->rational) {
        set_one(piece->hodograph_degree + 1, square);
        return;
    }
    spl_xyw points[SPL_MAX_DEGREE + 1];
    spl_xyw_restrict(piece->coefs, piece->degree, part, points);
    struct polynomial weight;
    set_one(piece->degree, &weight);
    for (size_t i = 0; i < weight.count; i++)
        weight.coefs[i] *= points[i].w;
    multiply(&weight, &weight, square);
}

/* A cheap test that most parts pass: the greatest B can be, against the least that |h|^3 can. */
static bool bends_gently(const spl_offset_piece *piece, spl_range part, const spl_xyw *hodograph,
                         double distance)
{
    size_t degree = piece->hodograph_degree;
    spl_xy way = spl_xy_unit(hodograph[degree / 2].xy);
    double bend = 0, speed = INFINITY, weight = 0;
    for (size_t i = 0; i <= degree; i++) {
        speed = spl_lesser(speed, spl_xy_dot(way, hodograph[i].xy));
        for (size_t j = 0; j < degree; j++) {
            spl_xy change = spl_xy_minus(hodograph[j + 1].xy, hodograph[j].xy);
            bend = spl_greater(bend, distance * spl_xy_cross(hodograph[i].xy, change));
        }
    }
    for (size_t i = 0; i <= piece->degree; i++)
        weight = spl_greater(weight, piece->coefs[i].w);
    return bend * (double)degree * weight * weight < speed * speed * speed * (part.high - part.low);
}

/* Writes B and |h|^6 for the part's hodograph over its greatest length. */
static void expand(const spl_offset_piece *piece, spl_range part, const spl_xyw *hodograph,
                   double distance, struct polynomial *bend, struct polynomial *speed)
{
    size_t degree = piece->hodograph_degree;
    double unit = 0;
    for (size_t i = 0; i <= degree; i++)
        unit = spl_greater(unit, fabs(hodograph[i].xy.x) + fabs(hodograph[i].xy.y));
    struct polynomial x, y, a, b, c;
    set_one(degree, &x);
    y.count = x.count;
    for (size_t i = 0; i < x.count; i++) {
        y.coefs[i] = x.coefs[i] * (hodograph[i].xy.y / unit);
        x.coefs[i] *= hodograph[i].xy.x / unit;
    }

    double factor = distance / (unit * (part.high - part.low));
    a.count = 0;
    differentiate(&y, &b);
    add_product(&a, factor, &x, &b);
    differentiate(&x, &b);
    add_product(&a, -factor, &y, &b);
    square_weight(piece, part, &b);
    multiply(&a, &b, bend);

    multiply(&x, &x, &a);
    add_product(&a, 1, &y, &y);
    multiply(&a, &a, &b);
    set_one(piece->rational ? 2 : 0, &x);
    multiply(&a, &x, &c);
    multiply(&b, &c, speed);
}

spl_offset_run spl_offset_run_of(const spl_offset_piece *piece, spl_range part, double distance,
                                 double negligible)
{
    spl_xyw hodograph[SPL_HODOGRAPH_ROOM];
    spl_xyw_restrict(spl_hodograph(piece), piece->hodograph_degree, part, hodograph);
    if (piece->hodograph_degree == 0 || bends_gently(piece, part, hodograph, distance))
        return SPL_RUNS_FORWARD;
    struct polynomial bend, speed, square;
    expand(piece, part, hodograph, distance, &bend, &speed);
    spl_range bends = spl_extent(bend.coefs, bend.count, 1);
    if (bends.high <= 0)
        return SPL_RUNS_FORWARD;

    multiply(&bend, &bend, &square);
    spl_range excess = spl_empty_range(); /* of 1 - (D k)^2 */
    for (size_t i = 0; i < speed.count; i++)
        spl_range_include(&excess, 1 - square.coefs[i] / speed.coefs[i]);
    if (excess.low >= 0)
        return SPL_RUNS_FORWARD;
    if (excess.high <= 0 && bends.low >= 0)
        return SPL_RUNS_BACKWARD;

    double pace = bends.low >= 0 ? spl_greater(-excess.low, excess.high) : 2 - excess.low;
    double turning = spl_cone_width(hodograph, piece->hodograph_degree);
    double length = (1 + turning / 2) * spl_xy_distance(spl_offset_at(piece, part.low, 0).point,
                                                        spl_offset_at(piece, part.high, 0).point);
    if (length * pace <= negligible)
        return SPL_RUNS_NOWHERE;

    /* Where the curve is at rest its curvature has no bound, but its turning has. */
    return length + fabs(distance) * turning <= negligible ? SPL_RUNS_NOWHERE : SPL_RUNS_UNKNOWN;
}
