/* Geometric Hermite approximation (Hoschek 1988): the ends and their tangents are given, and the
 * lengths of the two outer legs are fitted. Only distances across the curve count, so the error
 * falls with the sixth power of the length, where that of a fixed parameter falls with the fourth.
 * The fit is by the Gauss-Newton method. */
#include "query/offset/cubic.h"

#include "base/vector.h"

enum { MAX_PROJECTIONS = 8, MAX_ROUNDS = 7 };

/* As shares of the chord. */
static const double LEAST_LEG = 0.05, MAX_CHANGE = 0.1;

/* A fit is given up if the linear model would leave more than this share of the sum of squares. */
static const double STALLED = 0.9;

spl_cubic spl_straight_cubic(spl_xy from, spl_xy to)
{
    spl_xy chord = spl_xy_minus(to, from);
    return (spl_cubic){
        {from, spl_xy_step(from, 1.0 / 3, chord), spl_xy_step(to, -1.0 / 3, chord), to}, true};
}

/* The cubic is start + 3 u first + 3 u^2 second + u^3 third. */
struct powers {
    spl_xy start, first, second, third;
};

static struct powers powers_of(const spl_cubic *cubic)
{
    const spl_xy *p = cubic->points, first = spl_xy_minus(p[1], p[0]),
                 middle = spl_xy_minus(p[2], p[1]);
    return (struct powers){p[0], first, spl_xy_minus(middle, first),
                           spl_xy_step(spl_xy_minus(p[3], p[0]), -3, middle)};
}

/* A step of Newton's method from u. */
SPL_INLINE spl_cubic_foot step_to_foot(const struct powers *c, spl_xy point, double u)
{
    spl_xy mean = spl_xy_step(c->first, u, spl_xy_step(c->second, u * (1.0 / 3), c->third));
    spl_xy way =
        spl_xy_step(c->first, u, spl_xy_step(spl_xy_step(c->second, 1, c->second), u, c->third));
    spl_xy miss = spl_xy_step(spl_xy_minus(point, c->start), -3 * u, mean);
    double inverse = 1 / spl_xy_dot(way, way), scale = sqrt(inverse), along = spl_xy_dot(way, miss);
    double next = u + along * (1.0 / 3) * inverse;
    spl_xy tangent = {scale * way.x, scale * way.y};
    /* This is `next` held to [0, 1], in a form that the compiler vectorises. */
    return (spl_cubic_foot){(fabs(next) - fabs(next - 1) + 1) / 2, tangent,
                            spl_xy_cross(tangent, miss), scale * along};
}

spl_cubic_foot spl_cubic_project(const spl_cubic *cubic, spl_xy point, double guess,
                                 double precision)
{
    const struct powers powers = powers_of(cubic);
    spl_cubic_foot foot = {.u = guess, .along = INFINITY};
    for (size_t steps = 0; steps < MAX_PROJECTIONS && fabs(foot.along) > precision; steps++)
        foot = step_to_foot(&powers, point, foot.u);
    return foot;
}

/* The samples and their feet, by columns, so that all take their steps together. */
struct feet {
    double x[SPL_CUBIC_SAMPLES], y[SPL_CUBIC_SAMPLES], u[SPL_CUBIC_SAMPLES];
    double tangent_x[SPL_CUBIC_SAMPLES], tangent_y[SPL_CUBIC_SAMPLES];
    double across[SPL_CUBIC_SAMPLES], along[SPL_CUBIC_SAMPLES];
};

static double largest(const double *values)
{
    double most = 0;
#pragma GCC unroll 8
    for (size_t j = 0; j < SPL_CUBIC_SAMPLES; j++)
        most = spl_greater(most, fabs(values[j]));
    return most;
}

/* Finds the feet anew, and returns the greatest distance. */
static double measure(const spl_cubic *cubic, double precision, struct feet *feet)
{
    const struct powers powers = powers_of(cubic);
    size_t steps = 0;
    do {
        for (size_t j = 0; j < SPL_CUBIC_SAMPLES; j++) {
            spl_cubic_foot foot =
                step_to_foot(&powers, (spl_xy){feet->x[j], feet->y[j]}, feet->u[j]);
            feet->u[j] = foot.u;
            feet->tangent_x[j] = foot.tangent.x;
            feet->tangent_y[j] = foot.tangent.y;
            feet->across[j] = foot.across;
            feet->along[j] = foot.along;
        }
    } while (++steps < MAX_PROJECTIONS && largest(feet->along) > precision);
    return largest(feet->across);
}

/* The normal equations for the changes of the two legs. */
struct equations {
    double aa, ab, bb, a, b;
    double squares; /* of the distances */
};

static struct equations equations_of(const spl_offset_point *ends, const struct feet *feet)
{
    struct equations sums = {0};
    for (size_t j = 0; j < SPL_CUBIC_SAMPLES; j++) {
        spl_xy tangent = {feet->tangent_x[j], feet->tangent_y[j]};
        double t = feet->u[j], bell = 3 * t * (1 - t), across = feet->across[j];
        double a = bell * (1 - t) * spl_xy_cross(tangent, ends[0].tangent);
        double b = -bell * t * spl_xy_cross(tangent, ends[1].tangent);
        sums = (struct equations){sums.aa + a * a,     sums.ab + a * b,
                                  sums.bb + b * b,     sums.a + a * across,
                                  sums.b + b * across, sums.squares + across * across};
    }
    return sums;
}

/* The legs act almost alike, and their difference is poorly determined until their sum is right. */
static spl_xy solve(const struct equations *sums, bool alike)
{
    if (alike) {
        double change = (sums->a + sums->b) / (sums->aa + 2 * sums->ab + sums->bb);
        return (spl_xy){change, change};
    }
    double damping = 1e-9 * (sums->aa + sums->bb), aa = sums->aa + damping, bb = sums->bb + damping;
    double determinant = aa * bb - sums->ab * sums->ab;
    return (spl_xy){(bb * sums->a - sums->ab * sums->b) / determinant,
                    (aa * sums->b - sums->ab * sums->a) / determinant};
}

bool spl_cubic_fit(const spl_offset_point *ends, const spl_xy *samples, double tolerance,
                   double rounding, spl_xy *shape, spl_cubic *cubic)
{
    spl_xy chord = spl_xy_minus(ends[1].point, ends[0].point), way = spl_xy_unit(chord);
    spl_xy cosines = {spl_xy_dot(way, ends[0].tangent), spl_xy_dot(way, ends[1].tangent)};
    if (cosines.x <= 0 || cosines.y <= 0)
        return false;
    double length = spl_xy_length(chord);
    struct feet feet;
    for (size_t j = 0; j < SPL_CUBIC_SAMPLES; j++) {
        double share = spl_xy_dot(way, spl_xy_minus(samples[j], ends[0].point)) / length;
        feet.x[j] = samples[j].x;
        feet.y[j] = samples[j].y;
        feet.u[j] = spl_lesser(1, spl_greater(0, share));
    }
    if (fabs(spl_xy_cross(chord, ends[0].tangent)) <= rounding &&
        fabs(spl_xy_cross(chord, ends[1].tangent)) <= rounding) {
        *cubic = spl_straight_cubic(ends[0].point, ends[1].point);
        return measure(cubic, length, &feet) <= tolerance;
    }

    double leg = 4 * length / (3 * (2 + cosines.x + cosines.y)); /* right for a circle */
    double precision = sqrt(tolerance * length) / 3;
    bool guessed = shape->x > 0;
    spl_xy legs = guessed ? (spl_xy){leg * shape->x, leg * shape->y} : (spl_xy){leg, leg};
    for (size_t round = 0; round < MAX_ROUNDS; round++) {
        if (!(legs.x >= LEAST_LEG * length && legs.y >= LEAST_LEG * length) ||
            spl_xy_dot(legs, cosines) > length)
            return false;
        *cubic = (spl_cubic){
            .points = {ends[0].point, spl_xy_step(ends[0].point, legs.x, ends[0].tangent),
                       spl_xy_step(ends[1].point, -legs.y, ends[1].tangent), ends[1].point}};
        if (measure(cubic, precision, &feet) <= tolerance) {
            if (guessed || round > 0)
                *shape = (spl_xy){legs.x / leg, legs.y / leg};
            return true;
        }
        const struct equations sums = equations_of(ends, &feet);
        spl_xy change = solve(&sums, round == 0 && !guessed);
        double hoped_for = sums.squares - change.x * sums.a - change.y * sums.b;
        if (round > 0 && hoped_for > STALLED * sums.squares)
            return false;
        legs =
            spl_xy_step(legs, spl_lesser(1, MAX_CHANGE * length / spl_xy_length(change)), change);
    }
    return false;
}
