/* Spline interpolation meets its points and its end conditions. */
#include "support.h"

#include "fit/interp/cubic.h"

enum { MOST = 40 };

static double x[MOST], y[2 * MOST];

static spl_points random_points(size_t count, size_t dim)
{
    for (size_t i = 0; i < count; i++)
        x[i] = i == 0 ? 0 : x[i - 1] + (double)(16 + random_below(32)) / 32;
    for (size_t i = 0; i < count * dim; i++)
        y[i] = random_between(-1, 1);
    return (spl_points){count, dim, x, y, NULL};
}

static double derivative(const spl_spline *spline, double at, size_t order, size_t component)
{
    return reference_value(spline, &at, &order, SPL_FROM_RIGHT, component);
}

static void assert_through(const spl_spline *spline, const spl_points *points, double tolerance)
{
    assert_ok(spl_spline_check(spline, &fault));
    for (size_t i = 0; i < points->count * points->dim; i++)
        assert_near(derivative(spline, x[i / points->dim], 0, i % points->dim), y[i], tolerance);
}

TEST(not_a_knot_natural_and_periodic_at_any_degree)
{
    seed(1);
    for (size_t trial = 0; trial < 400; trial++) {
        size_t d = trial % 10, count = random_below(14) + 2, dim = 1 + trial / 10 % 2;
        spl_end ends[2] = {{d % 2 * random_below(2), NULL}, {d % 2 * random_below(2), NULL}};
        bool periodic = trial >= 300;
        if (periodic)
            ends[0].kind = ends[1].kind = SPL_END_PERIODIC;
        spl_points points = random_points(periodic ? count : count + d, dim);
        if (periodic)
            memcpy(y + (count - 1) * dim, y, dim * sizeof *y);

        spl_spline spline;
        assert_ok(spl_interpolate(&points, d, ends, &spline, &fault));
        assert_through(&spline, &points, 1e-10);
        double last = x[points.count - 1];
        for (size_t order = 1; order < d; order++) {
            if (periodic)
                assert_near(derivative(&spline, 0, order, 0), derivative(&spline, last, order, 0),
                            1e-7);
            for (size_t side = 0; side < 2; side++)
                if (ends[side].kind == SPL_END_NATURAL && 2 * order > d)
                    assert_near(derivative(&spline, side ? last : 0, order, 0), 0, 1e-4);
        }
        spl_spline_free(&spline);
    }
}

static void assert_end(const spl_spline *spline, const spl_end *end, size_t point, ptrdiff_t inward)
{
    const double *t = x + point, *v = y + 2 * point + 1;
    double slope = derivative(spline, t[0], 1, 1), second = derivative(spline, t[0], 2, 1);
    double secant = (v[2 * inward] - v[0]) / (t[inward] - t[0]);
    double next = (v[4 * inward] - v[2 * inward]) / (t[2 * inward] - t[inward]);
    if (end->kind == SPL_END_SLOPE || end->kind == SPL_END_SECOND)
        assert_near(end->kind == SPL_END_SLOPE ? slope : second, end->value[1], 1e-12);
    if (end->kind == SPL_END_SECANT)
        assert_near(slope, secant, 1e-12);
    if (end->kind == SPL_END_BESSEL)
        assert_near(slope, secant + (next - secant) / (t[2 * inward] - t[0]) * (t[0] - t[inward]),
                    1e-12);
}

TEST(every_pair_of_cubic_ends_at_every_scale)
{
    static const spl_end_kind kinds[] = {SPL_END_NOT_A_KNOT, SPL_END_NATURAL, SPL_END_SECANT,
                                         SPL_END_BESSEL,     SPL_END_SLOPE,   SPL_END_SECOND};
    seed(2);
    for (size_t trial = 0; trial < 288; trial++) {
        const spl_end ends[] = {{kinds[trial % 6], (double[]){1, -2}},
                                {kinds[trial / 6 % 6], (double[]){0, 3}}};
        spl_points points = random_points(4 + trial / 36, 2);
        spl_spline spline, scaled;
        assert_ok(spl_interpolate(&points, 3, ends, &spline, &fault));
        assert_through(&spline, &points, 1e-13);
        assert_end(&spline, &ends[0], 0, 1);
        assert_end(&spline, &ends[1], points.count - 1, -1);

        assert_ok(spl_interpolate_in(&points, &spline.axes[0], ends, &scaled, &fault));
        assert_same_values(&scaled, &spline, 1e-13);
        spl_spline_free(&scaled);

        for (size_t i = 0; i < points.count; i++)
            x[i] = trial % 5 == 0 ? x[i] + 1.8e9 : x[i] * (trial % 5 < 3 ? 1e-250 : 1e250);
        if (trial % 6 < 4 && trial / 6 % 6 < 4) {
            assert_ok(spl_interpolate(&points, 3, ends, &scaled, &fault));
            for (size_t i = 0; i < 2 * spline.axes[0].count; i++)
                assert_near(scaled.coefs[i], spline.coefs[i], 1e-12);
        }
        spl_spline_free(&scaled);
        spl_spline_free(&spline);
    }
}

TEST(a_long_function_is_the_same_alone_and_in_a_curve)
{
    static double sites[999], alone[999], both[2 * 999];
    seed(4);
    for (size_t trial = 0; trial < 60; trial++) {
        size_t count = trial < 40 ? 8 + trial : 940 + trial;
        for (size_t i = 0; i < count; i++) {
            sites[i] = i == 0 ? 0 : sites[i - 1] + exp(random_between(0, (double)(trial % 4 * 3)));
            alone[i] = both[2 * i] = both[2 * i + 1] =
                trial % 5 || i < 9 ? random_between(-1, 1) : 0;
        }
        const spl_end ends[] = {{trial / 2 % 2, NULL}, {trial / 3 % 2, NULL}};
        spl_spline function, curve;
        assert_ok(spl_interpolate(&(spl_points){count, 1, sites, alone, NULL}, 3, ends, &function,
                                  &fault));
        assert_ok(
            spl_interpolate(&(spl_points){count, 2, sites, both, NULL}, 3, ends, &curve, &fault));
        double size = 1;
        for (size_t i = 0; i < function.axes[0].count; i++)
            size = fmax(size, fabs(function.coefs[i]));
        for (size_t i = 0; i < count; i++) {
            assert_near(function.coefs[i], curve.coefs[2 * i + 1], 1e-12 * size);
            assert_near(derivative(&function, sites[i], 0, 0), alone[i], 1e-14 * size);
        }
        spl_spline_free(&function);
        spl_spline_free(&curve);
    }
}

/* Given the knots, the solver takes its general path. A spike must not disturb values far away. */
TEST(a_cubic_solved_in_windows_is_the_one_solved_whole)
{
    enum { LONG = 2 * SPL_CUBIC_WINDOW + 2000, LONGEST = 9 * SPL_CUBIC_WINDOW };
    static double sites[LONGEST], values[2 * LONGEST];
    seed(5);
    for (size_t trial = 0; trial < 22; trial++) {
        size_t count = trial < 12   ? SPL_CUBIC_WINDOW + trial
                       : trial < 18 ? LONG
                                    : LONGEST,
               dim = 1 + trial / 3 % 2;
        for (size_t i = 0; i < count; i++)
            sites[i] = i == 0 ? 0 : sites[i - 1] + exp(random_between(0, (double)(trial % 4)));
        /* The inverses of these spacings overflow, far from the last rows. */
        for (size_t i = 0; trial == 21 && i < count; i++)
            sites[i] = ((double)i - 50) * (i >= 50 && i < 70 ? 1e-310 : 1e-300);
        for (size_t i = 0; i < count * dim; i++)
            values[i] = i % 9001 == 6800 && trial < 21 ? 1e200 : random_between(-1, 1);
        memcpy(values + (count - 1) * dim, values, dim * sizeof *values);

        const spl_points points = {count, dim, sites, values, NULL};
        const spl_end ends[] = {{trial % 3, NULL}, {trial % 3, NULL}};
        spl_spline got, want;
        setenv("SPLINEUTILS_SIMD", trial % 5 ? "avx2" : "baseline", 1);
        assert_ok(spl_interpolate(&points, 3, ends, &got, &fault));
        assert_ok(spl_spline_check(&got, &fault));
        assert_ok(spl_interpolate_in(&points, &got.axes[0], ends, &want, &fault));
        for (size_t i = 0; i < want.axes[0].count * dim; i++)
            assert_near(got.coefs[i], want.coefs[i], 1e-11 * fmax(1, fabs(want.coefs[i])));
        spl_spline_free(&got);
        spl_spline_free(&want);
    }
}

TEST(a_spline_is_recovered_from_its_knot_averages)
{
    seed(3);
    for (size_t trial = 0; trial < 60; trial++) {
        size_t d = 1 + trial % 7;
        spl_basis basis = random_basis(d, 4, d, CLAMPED);
        spl_spline want = random_spline(1, &basis, 1, false), got;
        for (size_t i = 0; i < basis.count; i++) {
            x[i] = 0;
            for (size_t j = 1; j <= d; j++)
                x[i] += basis.knots[i + j];
            x[i] /= (double)d;
            y[i] = derivative(&want, x[i], 0, 0);
        }
        assert_ok(spl_interpolate_in(&(spl_points){basis.count, 1, x, y, NULL}, &basis, NULL, &got,
                                     &fault));
        assert_same_values(&got, &want, 1e-12);
        spl_spline_free(&want);
        spl_spline_free(&got);
    }
}

TEST(bad_points_and_knots_are_refused_by_row)
{
    double knots[] = {0, 0, 0.5, 1, 3, 3};
    spl_points points = {4, 1, (double[]){0, 1, 2, 3}, (double[]){1, 2, 3, 4}, NULL};
    spl_spline spline;
    assert_int_equal(
        spl_interpolate_in(&points, &(spl_basis){1, 4, knots, false}, NULL, &spline, &fault),
        SPL_UNDETERMINED);
    assert_int_equal(fault.row, 2);
    assert_int_equal(spl_interpolate(&points, 4, NULL, &spline, &fault), SPL_BAD_DATA);
    points.x = (double[]){0, 1, 1, 3};
    assert_int_equal(spl_interpolate(&points, 3, NULL, &spline, &fault), SPL_BAD_DATA);
    assert_int_equal(fault.row, 3);
    points.x = (double[]){0, 1, 2, 3};
    points.y = (double[]){0, NAN, 2, 3};
    assert_int_equal(spl_interpolate(&points, 3, NULL, &spline, &fault), SPL_BAD_DATA);
    assert_int_equal(fault.row, 2);
    assert_null(spline.coefs);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(not_a_knot_natural_and_periodic_at_any_degree),
        cmocka_unit_test(every_pair_of_cubic_ends_at_every_scale),
        cmocka_unit_test(a_long_function_is_the_same_alone_and_in_a_curve),
        cmocka_unit_test(a_cubic_solved_in_windows_is_the_one_solved_whole),
        cmocka_unit_test(a_spline_is_recovered_from_its_knot_averages),
        cmocka_unit_test(bad_points_and_knots_are_refused_by_row),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
