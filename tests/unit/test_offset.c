/* Offsets, against nearest points: a result lies at the distance, and misses no point that does. */
#include <float.h>

#include "splineutils.h"
#include "support.h"

enum { SAMPLES = 7 };

static double distance_to(const spl_projector *projector, const double *point)
{
    double row[4];
    assert_ok(spl_projector_run(projector, point, 1, row, &fault));
    return row[3];
}

static spl_projector *projector_of(const spl_spline *curve)
{
    spl_projector *projector;
    assert_ok(spl_projector_new(curve, SIZE_MAX, &projector, &fault));
    return projector;
}

static double place_in(const spl_basis *basis, size_t span)
{
    return random_between(basis->knots[span], basis->knots[span + 1]);
}

static void assert_at_distance(const spl_spline *offset, const spl_projector *curve,
                               double distance, double tolerance)
{
    assert_ok(spl_spline_check(offset, &fault));
    const spl_basis *basis = &offset->axes[0];
    for (size_t span = basis->degree; span < basis->count; span++) {
        for (size_t i = 0; i < (basis->knots[span] < basis->knots[span + 1] ? SAMPLES : 1); i++) {
            double x = place_in(basis, span), point[2];
            assert_ok(spl_eval(offset, NULL, &x, 1, point, &fault));
            assert_near(distance_to(curve, point), fabs(distance), tolerance);
        }
    }
}

/* Every point along a normal to which nothing is nearer than its foot must be on a result. */
static void assert_complete(const spl_spline *curve, const spl_projector *source, double distance,
                            const spl_offsets *offsets, double tolerance)
{
    spl_projector **results = calloc(offsets->count + 1, sizeof(spl_projector *));
    for (size_t j = 0; j < offsets->count; j++)
        results[j] = projector_of(&offsets->curves[j]);
    spl_range domain = spl_basis_domain(&curve->axes[0]);
    double rounding = 4 * DBL_EPSILON * (1 + fabs(distance));
    for (size_t i = 0; i < 100; i++) {
        double x = random_between(domain.low, domain.high), p[2], v[2], nearest = INFINITY;
        assert_ok(spl_eval(curve, NULL, &x, 1, p, &fault));
        assert_ok(spl_eval(curve, &(spl_eval_options){.derivative = {1}}, &x, 1, v, &fault));
        double speed = hypot(v[0], v[1]);
        const double point[] = {p[0] - distance * v[1] / speed, p[1] + distance * v[0] / speed};
        if (speed < 1e-6 || distance_to(source, point) < fabs(distance) - rounding)
            continue;
        for (size_t j = 0; j < offsets->count; j++)
            nearest = fmin(nearest, distance_to(results[j], point));
        /* Unless all that is left there is a point. */
        if (nearest > tolerance && offsets->count > 0)
            fail_msg("(%g, %g) is %g from the offset", point[0], point[1], nearest);
    }
    for (size_t j = 0; j < offsets->count; j++)
        spl_projector_free(results[j]);
    free(results);
}

static bool is_closed(const spl_spline *curve)
{
    const double *last = curve->coefs + 2 * (curve->axes[0].count - 1);
    return curve->coefs[0] == last[0] && curve->coefs[1] == last[1];
}

/* Frees the curve. */
static void check_offsets(spl_spline *curve, double distance, double tolerance, bool closed)
{
    spl_offsets offsets;
    assert_ok(spl_offset(curve, distance, &(spl_offset_options){.tolerance = tolerance}, &offsets,
                         &fault));
    spl_projector *source = projector_of(curve);
    for (size_t j = 0; j < offsets.count; j++) {
        assert_at_distance(&offsets.curves[j], source, distance, tolerance);
        assert_true(!closed || is_closed(&offsets.curves[j]));
    }
    assert_complete(curve, source, distance, &offsets, tolerance);
    spl_projector_free(source);
    spl_offsets_free(&offsets);
    spl_spline_free(curve);
}

static double random_distance(void)
{
    return (random_below(2) ? 1 : -1) * pow(10, random_between(-2.5, 0.5));
}

static double random_tolerance(void)
{
    return pow(10, random_between(-9, -2));
}

static spl_spline random_curve(size_t degree, size_t breaks, end_style ends)
{
    spl_basis basis = random_basis(degree, breaks, degree + (random_below(8) == 0), ends);
    return random_spline(1, &basis, 2, random_below(3) == 0);
}

static void wrap(spl_spline *curve)
{
    const spl_basis *basis = &curve->axes[0];
    size_t free_count = basis->count - basis->degree;
    for (size_t i = 2 * free_count; i < 2 * basis->count && basis->periodic; i++)
        curve->coefs[i] = curve->coefs[i - 2 * free_count];
}

TEST(tangled_curves_keep_their_distance)
{
    seed(1);
    for (size_t i = 0; i < 60; i++) {
        spl_spline curve = random_curve(1 + i % 6, 1 + random_below(6), random_below(END_STYLES));
        double distance = random_distance();
        check_offsets(&curve, distance, random_tolerance(), false);
    }
}

/* Points on a coarse grid give cusps, repeated points, retraced lines, and necks of exactly twice
 * the distance. */
TEST(degenerate_curves_keep_their_distance)
{
    seed(2);
    for (size_t i = 0; i < 100; i++) {
        spl_spline curve = random_curve(1 + i % 4, 2 + random_below(5), i % 3 ? CLAMPED : PERIODIC);
        for (size_t k = 0; k < 2 * curve.axes[0].count; k++)
            curve.coefs[k] = k < 4 ? floor((double)k / 2) : round(1.5 * curve.coefs[k]);
        wrap(&curve);
        double distance =
            i % 5 ? ((double)random_below(6) - 2.5) / 2.5 / (i % 2 ? 2 : 1) : random_distance();
        check_offsets(&curve, distance, fmax(random_tolerance(), 1e-6), false);
    }
}

TEST(simple_outlines_give_closed_offsets)
{
    seed(3);
    for (size_t i = 0; i < 40; i++) {
        size_t degree = 1 + i % 3;
        spl_basis basis = random_basis(degree, 12 + random_below(30), degree, PERIODIC);
        spl_spline curve = random_spline(1, &basis, 2, i % 4 == 0);
        size_t count = basis.count - degree;
        double roughness = pow(10, random_between(-4, -0.2));
        for (size_t j = 0; j < count; j++) {
            double angle = 2 * M_PI * (double)j / (double)count;
            double radius = 1 + roughness * random_between(-1, 1);
            curve.coefs[2 * j] = radius * cos(angle);
            curve.coefs[2 * j + 1] = radius * sin(angle);
        }
        wrap(&curve);
        double distance = random_distance();
        check_offsets(&curve, distance, random_tolerance(), true);
    }
}

/* The turns lie far closer together than the pieces are curved, and some of them too close. */
TEST(tight_spirals_keep_their_distance)
{
    enum { COUNT = 200 };
    seed(4);
    for (size_t i = 0; i < 8; i++) {
        double x[COUNT], points[2 * COUNT], weights[COUNT], gap = 1e-3;
        double step = random_between(0.2, 0.5), squeeze = i % 2 ? 1 : 0.8;
        for (size_t j = 0; j < COUNT; j++) {
            x[j] = step * (double)j;
            double radius = 1 + gap * (x[j] + 3 * sin(x[j] / 7)) / (2 * M_PI);
            points[2 * j] = radius * cos(x[j]);
            points[2 * j + 1] = radius * sin(x[j]) * squeeze;
            weights[j] = 1 + x[j] / 1000;
        }
        spl_spline plain, curve;
        assert_ok(spl_interpolate(&(spl_points){COUNT, 2, x, points, NULL}, i % 4 < 2 ? 3 : 5, NULL,
                                  &plain, &fault));
        spl_spline weighted = plain;
        weighted.weights = i % 3 ? NULL : weights;
        assert_ok(spl_spline_copy(&weighted, &curve, &fault));
        spl_spline_free(&plain);
        check_offsets(&curve, (i < 4 ? 1 : -1) * random_between(0.2, 0.6) * gap, 1e-6, false);
    }
}

TEST(distances_may_dwarf_the_features)
{
    seed(5);
    for (size_t i = 0; i < 12; i++) {
        spl_basis basis = random_basis(1 + i % 3, 60, 1, CLAMPED);
        spl_spline curve = random_spline(1, &basis, 2, i % 4 == 0);
        for (size_t j = 0; j < basis.count; j++)
            curve.coefs[2 * j] += (double)j;
        check_offsets(&curve, (i % 2 ? 1 : -1) * pow(10, random_between(0.5, 3)), 1e-5, false);
    }
}

TEST(arguments_are_checked)
{
    double knots[] = {0, 0, 1, 1}, coefs[] = {0, 0, 3, 4, 0, 0};
    spl_spline line = {1, 2, {{1, 2, knots, false}}, coefs, NULL};
    spl_offsets offsets;
    assert_int_equal(spl_offset(&line, NAN, NULL, &offsets, NULL), SPL_BAD_REQUEST);
    assert_int_equal(spl_offset(&line, 1, &(spl_offset_options){.tolerance = -1}, &offsets, NULL),
                     SPL_BAD_REQUEST);
    assert_int_equal(
        spl_offset(&line, 1, &(spl_offset_options){.tolerance = 1e-16}, &offsets, NULL), SPL_LIMIT);
    assert_int_equal(offsets.count, 0);

    assert_ok(spl_offset(&line, 5, NULL, &offsets, &fault));
    assert_int_equal(offsets.count, 1);
    assert_int_equal(offsets.curves[0].axes[0].count, 2);
    for (size_t k = 0; k < 4; k++)
        assert_near(offsets.curves[0].coefs[k], coefs[k] + (k % 2 ? 3 : -4), 1e-14);
    spl_offsets_free(&offsets);

    line.dim = 3;
    spl_intersections found;
    assert_int_equal(spl_offset(&line, 1, NULL, &offsets, NULL), SPL_BAD_DATA);
    assert_int_equal(spl_self_intersect(&line, &found, NULL), SPL_BAD_DATA);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tangled_curves_keep_their_distance),
        cmocka_unit_test(degenerate_curves_keep_their_distance),
        cmocka_unit_test(simple_outlines_give_closed_offsets),
        cmocka_unit_test(tight_spirals_keep_their_distance),
        cmocka_unit_test(distances_may_dwarf_the_features),
        cmocka_unit_test(arguments_are_checked),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
