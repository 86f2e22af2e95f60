/* Every path of evaluation against de Boor's algorithm in long double. */
#include "support.h"

#include "bspline/basis.h"
#include "eval/point.h"

enum { POSITIONS = 700 };

/* What `expected` selects: the general path, the B-spline kernel, and power form. */
static const size_t paths[] = {0, 512, SIZE_MAX};
static const char *const levels[] = {"baseline", "avx2", "avx512"};

static void run_path(const spl_spline *spline, const spl_eval_options *options, size_t path,
                     const double *x, size_t count, double *values)
{
    spl_evaluator *evaluator;
    setenv("SPLINEUTILS_SIMD", levels[path / COUNT(paths)], 1);
    assert_ok(spl_evaluator_new(spline, options, paths[path % COUNT(paths)], &evaluator, &fault));
    assert_ok(spl_evaluator_run(evaluator, x, count, values, &fault));
    spl_evaluator_free(evaluator);
}

static int compare(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* For a curve the first half rises, so that runs within a span occur. */
static void draw_positions(const spl_spline *spline, double *x, size_t count)
{
    for (size_t i = 0; i < count * spline->vars; i++) {
        const spl_basis *basis = &spline->axes[i % spline->vars];
        do
            x[i] = random_position(basis);
        while (basis->periodic && (x[i] == 0 || x[i] == spl_basis_domain(basis).high));
    }
    if (spline->vars == 1)
        qsort(x, count / 2, sizeof *x, compare);
}

static void check_all_paths(const spl_spline *spline, const spl_eval_options *options, size_t count,
                            double tolerance)
{
    static double x[4 * POSITIONS], want[5 * POSITIONS], got[5 * POSITIONS];
    size_t dim = spline->dim;
    draw_positions(spline, x, count);
    for (size_t i = 0; i < count * dim; i++)
        want[i] = reference_value(spline, x + i / dim * spline->vars, options->derivative,
                                  options->side, i % dim);
    for (size_t path = 0; path < COUNT(paths) * COUNT(levels); path++) {
        run_path(spline, options, path, x, count, got);
        for (size_t i = 0; i < count * dim; i++)
            assert_near(got[i], want[i], tolerance);
    }
}

static spl_spline random_curve(size_t degree, size_t dim, bool rational)
{
    spl_basis basis =
        random_basis(degree, 30, 1 + random_below(degree + 1), random_below(END_STYLES));
    return random_spline(1, &basis, dim, rational);
}

TEST(values_keep_the_error_bound_at_every_scale)
{
    static const int exponents[][2] = {{0, 0},    {-1040, 0}, {1000, 0},
                                       {0, 1023}, {90, -390}, {0, -1000}};
    static const size_t degrees[] = {0, 1, 2, 3, 4, 5, 6, 7, 12, 63};
    seed(1);
    for (size_t trial = 0; trial < COUNT(exponents) * COUNT(degrees); trial++) {
        size_t d = degrees[trial % COUNT(degrees)];
        const int *exponent = exponents[trial / COUNT(degrees)];
        spl_spline curve = random_curve(d, 1 + trial % 3, false);
        for (size_t i = 0; i <= curve.axes[0].count + d; i++)
            curve.axes[0].knots[i] = ldexp(curve.axes[0].knots[i], exponent[0]);
        for (size_t i = 0; i < curve.axes[0].count * curve.dim; i++)
            curve.coefs[i] = 1.9 * ldexp(curve.coefs[i], exponent[1]);
        check_all_paths(&curve, &(spl_eval_options){0}, d > 7 ? 20 : POSITIONS,
                        ldexp(8 * (double)(d + 1) * DBL_EPSILON, exponent[1]));
        spl_spline_free(&curve);
    }
}

TEST(clustered_knots_and_a_far_origin_keep_it_too)
{
    seed(2);
    for (size_t d = 1; d <= 5; d++) {
        spl_basis basis = random_basis(d, 60, 1, CLAMPED);
        spl_spline curve = random_spline(1, &basis, 1, false);
        for (size_t i = 0; i <= basis.count + d; i++)
            basis.knots[i] = d % 2 ? exp(basis.knots[i]) : basis.knots[i] + 1.8e9;
        check_all_paths(&curve, &(spl_eval_options){0}, POSITIONS,
                        8 * (double)(d + 1) * DBL_EPSILON);
        spl_spline_free(&curve);
    }
}

TEST(long_runs_in_one_piece_with_strays_among_them)
{
    static double x[POSITIONS], got[5 * POSITIONS];
    seed(11);
    for (size_t trial = 0; trial < 30; trial++) {
        size_t d = trial % 6, dim = 1 + trial / 6;
        spl_basis basis = random_basis(d, 5, d + 1, CLAMPED);
        spl_spline curve = random_spline(1, &basis, dim, false);
        for (size_t i = 0; i < POSITIONS; i++)
            x[i] = spl_basis_domain(&basis).high * (double)i / (POSITIONS - 1);
        for (size_t i = 5; i < POSITIONS; i += 1 + random_below(90))
            x[i] = i % 3 ? random_position(&basis) : NAN;
        for (size_t path = 2; path < COUNT(paths) * COUNT(levels); path += COUNT(paths)) {
            run_path(&curve, NULL, path, x, POSITIONS, got);
            for (size_t i = 0; i < POSITIONS * dim; i++) {
                if (isnan(x[i / dim]))
                    assert_true(isnan(got[i]));
                else
                    assert_near(got[i],
                                reference_value(&curve, x + i / dim, NULL, SPL_FROM_RIGHT, i % dim),
                                8 * (double)(d + 1) * DBL_EPSILON);
            }
        }
        spl_spline_free(&curve);
    }
}

TEST(derivatives_from_either_side)
{
    seed(3);
    for (size_t d = 0; d <= 6; d++) {
        for (size_t order = 0; order <= d + 1; order++) {
            spl_spline curve = random_curve(d, 1 + order % 2, false);
            for (spl_side side = SPL_FROM_RIGHT; side <= SPL_FROM_LEFT; side++)
                check_all_paths(&curve, &(spl_eval_options){.derivative = {order}, .side = side},
                                200, 1e-14 * pow(40, (double)order) * tgamma((double)d + 1));
            spl_spline_free(&curve);
        }
    }
}

TEST(tensor_products_and_rational_splines)
{
    seed(4);
    for (size_t trial = 0; trial < 100; trial++) {
        size_t vars = trial < 48 ? 1 + trial % 4 : 2;
        bool rational = trial / 4 % 2;
        spl_basis axes[4];
        spl_eval_options options = {.side = random_below(2)};
        for (size_t a = 0; a < vars; a++) {
            axes[a] = random_basis(random_below(vars > 2 ? 4 : 6), 3, 2, random_below(END_STYLES));
            options.derivative[a] = !rational && random_below(3) == 0;
        }
        spl_spline spline = random_spline(vars, axes, 1 + random_below(3), rational);
        size_t orders = options.derivative[0] + options.derivative[1] + options.derivative[2] +
                        options.derivative[3];
        options.side = trial < 48 ? options.side : SPL_FROM_RIGHT;
        check_all_paths(&spline, &options, 70, orders > 0 ? 1e-11 : 16 * DBL_EPSILON);
        spl_spline_free(&spline);
    }
}

TEST(rational_derivatives_are_limits_of_differences)
{
    seed(5);
    const spl_basis axes[] = {random_basis(3, 0, 1, CLAMPED), random_basis(2, 0, 1, UNCLAMPED)};
    for (size_t vars = 2; vars > 0; vars--) {
        spl_spline spline = random_spline(vars, axes, 1, true);
        double h = 1e-6 * spl_basis_domain(&axes[0]).high, x[] = {0.02, 0.03}, slope, ends[2];
        for (size_t trial = 0; trial < 4 * COUNT(paths); trial++) {
            spl_eval_options options = {.derivative = {trial / COUNT(paths), 2}};
            for (size_t side = 0; side < 2; side++)
                run_path(&spline, &options, 0, (double[]){x[0] + (side ? h : -h), x[1]}, 1,
                         &ends[side]);
            options.derivative[0]++;
            run_path(&spline, &options, trial % COUNT(paths), x, 1, &slope);
            assert_near(slope, (ends[1] - ends[0]) / (2 * h), 1e-6 * fabs(slope));
        }
        free(spline.coefs);
        free(spline.weights);
    }
    free(axes[0].knots);
    free(axes[1].knots);
}

TEST(constants_and_clamped_ends_are_exact)
{
    static double x[POSITIONS], values[POSITIONS];
    seed(6);
    for (size_t trial = 0; trial < 9 * COUNT(paths) * COUNT(levels); trial++) {
        size_t path = trial / 9;
        spl_basis basis = random_basis(trial % 9, trial % 5, 2, CLAMPED);
        spl_spline curve = random_spline(1, &basis, 1, false);
        run_path(&curve, NULL, path, (double[]){0, spl_basis_domain(&basis).high}, 2, values);
        assert_near(values[0], curve.coefs[0], 0);
        assert_near(values[1], curve.coefs[basis.count - 1], 0);

        for (size_t i = 0; i < basis.count; i++)
            curve.coefs[i] = 0.1;
        draw_positions(&curve, x, 100);
        run_path(&curve, NULL, path, x, 100, values);
        for (size_t i = 0; i < 100; i++)
            assert_near(values[i], 0.1, 0);
        spl_spline_free(&curve);
    }
}

TEST(a_value_does_not_depend_on_its_neighbours_in_the_array)
{
    static double x[POSITIONS], together[POSITIONS];
    seed(7);
    spl_spline curve = random_curve(3, 1, false);
    draw_positions(&curve, x, POSITIONS);
    for (size_t path = 0; path < COUNT(paths) * COUNT(levels); path++) {
        run_path(&curve, NULL, path, x, POSITIONS, together);
        for (size_t i = 0; i < POSITIONS; i += 7) {
            double alone;
            run_path(&curve, NULL, path, x + i, 1, &alone);
            assert_near(alone, together[i], 0);
        }
    }
    spl_spline_free(&curve);
}

TEST(every_path_extrapolates_wraps_and_refuses_alike)
{
    double knots[] = {0, 1, 2, 3, 4, 5, 6, 7, 8}, coefs[] = {6, 0, 12, 6, 0}, got[3];
    spl_spline curve = {1, 1, {{3, 5, knots, false}}, coefs, NULL};
    const double x[] = {4, 2, NAN}, want[] = {[SPL_EXTRAPOLATE_CONSTANT] = 3, 0, 15, 4};
    for (size_t path = 0; path < COUNT(paths); path++) {
        for (spl_extrapolation mode = SPL_EXTRAPOLATE_CONSTANT; mode <= SPL_EXTRAPOLATE_BASIS;
             mode++) {
            run_path(&curve, &(spl_eval_options){.extrapolation = mode}, path, x, 3, got);
            assert_near(got[0], 9, 1e-14);
            assert_near(got[1], want[mode], 1e-13);
            assert_true(isnan(got[2]));
        }
    }
    assert_int_equal(spl_eval(&curve, NULL, x, 3, got, &fault), SPL_OUTSIDE);
    assert_int_equal(fault.row, 2);

    seed(8);
    spl_basis basis = random_basis(3, 5, 1, PERIODIC);
    spl_spline closed = random_spline(1, &basis, 1, false);
    double period = spl_basis_domain(&basis).high;
    run_path(&closed, NULL, 2, (double[]){0.25, 0.25 - 3 * period, 0.25 + period}, 3, got);
    assert_near(got[1], got[0], 1e-15);
    assert_near(got[2], got[0], 1e-15);
    run_path(&closed, NULL, 2, (double[]){0, period}, 2, got);
    assert_near(got[1], got[0], 0);
    spl_spline_free(&closed);
}

TEST(the_kernels_agree_with_the_general_path_outside_the_domain)
{
    static double x[2 * POSITIONS], want[2 * POSITIONS], got[2 * POSITIONS];
    seed(12);
    for (size_t trial = 0; trial < 120; trial++) {
        size_t vars = 1 + trial / 96, dim = 1 + trial / 6 % 2;
        spl_basis axes[2];
        for (size_t a = 0; a < vars; a++)
            axes[a] =
                random_basis(trial % 6, 7, 2, (trial / 12 + a) % 2 ? PERIODIC : trial / 24 % 2);
        spl_spline spline =
            random_spline(vars, axes, dim, trial % 7 == 0 && axes[0].periodic && vars == 1);
        for (size_t i = 0; i < POSITIONS * vars; i++) {
            const spl_basis *basis = &axes[i % vars];
            double length = spl_basis_domain(basis).high, periods = (double)random_below(9) - 4;
            x[i] = basis->periodic ? random_position(basis) + periods * length
                                   : random_between(-1, length + 1);
        }
        x[3] = NAN;
        const spl_eval_options options = {
            {trial / 48 % 2}, trial % 5 == 0, SPL_EXTRAPOLATE_POLYNOMIAL};
        run_path(&spline, &options, 0, x, POSITIONS, want);
        for (size_t path = 1; path < COUNT(paths) * COUNT(levels); path++) {
            run_path(&spline, &options, path, x, POSITIONS, got);
            for (size_t i = 0; i < POSITIONS * dim; i++) {
                assert_int_equal(isnan(got[i]) != 0, isnan(want[i]) != 0);
                if (!isnan(want[i]))
                    assert_near(got[i], want[i], 1e-11 * fmax(1, fabs(want[i])));
            }
        }
        spl_spline_free(&spline);
    }
}

TEST(wrapping_takes_exact_remainders)
{
    seed(13);
    for (size_t trial = 0; trial < 100000; trial++) {
        double length = ldexp(random_between(1, 2), (int)(trial % 2001) - 1060);
        double periods = ceil(ldexp(random_between(1, 2), (int)(trial % 57)));
        double x = length * (trial % 3 ? periods : periods + random_between(0, 1));
        x = trial % 2 ? nextafter(x, 0) : x;
        assert_near(spl_wrap((spl_range){0, length}, x, SPL_FROM_RIGHT), fmod(x, length), 0);
    }
}

TEST(a_grid_is_its_points)
{
    enum { SIDE = 13 };
    static double values[SIDE * SIDE * SIDE * 2];
    seed(9);
    for (size_t trial = 0; trial < 24; trial++) {
        size_t vars = 1 + trial % 3, counts[] = {SIDE, SIDE - 2, SIDE - 1}, total = 1;
        spl_basis axes[3];
        double lines[3][SIDE];
        for (size_t a = 0; a < vars; total *= counts[a++]) {
            axes[a] = random_basis(random_below(4), 3, 2, random_below(PERIODIC));
            for (size_t i = 0; i < SIDE; i++)
                lines[a][i] = random_position(&axes[a]);
        }
        spl_spline spline = random_spline(vars, axes, 2, trial >= 18);
        spl_eval_options options = {.derivative = {trial < 9}};
        setenv("SPLINEUTILS_SIMD", levels[trial / 3 % 3], 1);
        assert_ok(spl_eval_grid(&spline, &options, (const double *[]){lines[0], lines[1], lines[2]},
                                counts, values, &fault));
        for (size_t i = 0; i < total; i += 3) {
            double x[3];
            for (size_t a = vars, rest = i; a-- > 0; rest /= counts[a])
                x[a] = lines[a][rest % counts[a]];
            assert_near(values[2 * i + 1],
                        reference_value(&spline, x, options.derivative, SPL_FROM_RIGHT, 1), 1e-12);
        }
        spl_spline_free(&spline);
    }
}

TEST(basis_rows_and_blossoms_give_the_values_and_coefficients)
{
    const spl_eval_options options = {0};
    seed(10);
    for (size_t d = 0; d <= 5; d++) {
        const spl_basis axes[] = {random_basis(d, 3, 2, UNCLAMPED), random_basis(2, 2, 1, CLAMPED)};
        spl_spline surface = random_spline(2, axes, 1, false);
        double x[] = {random_position(&axes[0]), random_position(&axes[1])}, row[100], sum = 0;
        assert_ok(spl_basis_rows(&surface, &options, false, x, 1, row, &fault));
        for (size_t i = 0; i < spl_basis_row_width(&surface, false); i++)
            sum += row[i] * surface.coefs[i];
        assert_near(sum, reference_value(&surface, x, NULL, SPL_FROM_RIGHT, 0), 1e-14);

        assert_ok(spl_basis_rows(&surface, &options, true, x, 1, row, &fault));
        size_t i = (size_t)row[0] - 1, j = (size_t)row[1];
        double arguments[7], blossom[2];
        memcpy(arguments, axes[0].knots + i + 1, d * sizeof(double));
        memcpy(arguments + d, axes[1].knots + j + 1, 2 * sizeof(double));
        assert_ok(spl_eval_blossoms(&surface, &options, arguments, x, 1, blossom, &fault));
        assert_near(blossom[0], surface.coefs[i * axes[1].count + j], 1e-10);
        spl_spline_free(&surface);
    }
}

TEST(one_position_gives_the_bits_of_many_whatever_the_hint)
{
    static double x[POSITIONS], want[3 * POSITIONS];
    seed(21);
    for (size_t trial = 0; trial < 144; trial++) {
        size_t dim = 1 + trial / 8 % 3, hint = 0;
        spl_spline curve = random_curve(trial % 8, dim, trial % 11 == 10);
        spl_eval_options options = {.derivative = {trial % 5 == 4},
                                    .side = trial % 7 == 6 ? SPL_FROM_LEFT : SPL_FROM_RIGHT,
                                    .extrapolation = SPL_EXTRAPOLATE_POLYNOMIAL};
        draw_positions(&curve, x, POSITIONS);
        x[0] = NAN;
        x[1] = spl_basis_domain(curve.axes).high + 1;
        spl_evaluator *evaluator;
        setenv("SPLINEUTILS_SIMD", levels[trial / 48], 1);
        assert_ok(
            spl_evaluator_new(&curve, &options, trial % 13 ? SIZE_MAX : 1, &evaluator, &fault));
        assert_ok(spl_evaluator_run(evaluator, x, POSITIONS, want, &fault));
        for (size_t i = 0; i < POSITIONS; i++) {
            double got[3];
            hint = i % 9 == 0 ? SIZE_MAX - i : i % 9 == 4 ? random_below(40) : hint;
            assert_ok(spl_evaluator_at(evaluator, x + i, &hint, got, &fault));
            for (size_t k = 0; k < dim; k++)
                assert_true(got[k] == want[i * dim + k] || (i == 0 && isnan(got[k])));
        }
        spl_evaluator_free(evaluator);
        spl_spline_free(&curve);
    }
}

TEST(one_position_outside_the_domain_is_refused)
{
    double knots[] = {0, 0, 1, 1}, coefs[] = {3, 5}, value;
    spl_spline line = {1, 1, {{1, 2, knots, false}}, coefs, NULL};
    spl_evaluator *evaluator;
    size_t hint = 0;
    assert_ok(spl_evaluator_new(&line, NULL, SIZE_MAX, &evaluator, &fault));
    assert_ok(spl_evaluator_at(evaluator, &(double){0.25}, &hint, &value, &fault));
    assert_true(value == 3.5);
    assert_int_equal(spl_evaluator_at(evaluator, &(double){2}, &hint, &value, &fault), SPL_OUTSIDE);
    spl_evaluator_free(evaluator);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(values_keep_the_error_bound_at_every_scale),
        cmocka_unit_test(clustered_knots_and_a_far_origin_keep_it_too),
        cmocka_unit_test(long_runs_in_one_piece_with_strays_among_them),
        cmocka_unit_test(derivatives_from_either_side),
        cmocka_unit_test(tensor_products_and_rational_splines),
        cmocka_unit_test(rational_derivatives_are_limits_of_differences),
        cmocka_unit_test(constants_and_clamped_ends_are_exact),
        cmocka_unit_test(a_value_does_not_depend_on_its_neighbours_in_the_array),
        cmocka_unit_test(every_path_extrapolates_wraps_and_refuses_alike),
        cmocka_unit_test(the_kernels_agree_with_the_general_path_outside_the_domain),
        cmocka_unit_test(wrapping_takes_exact_remainders),
        cmocka_unit_test(one_position_gives_the_bits_of_many_whatever_the_hint),
        cmocka_unit_test(one_position_outside_the_domain_is_refused),
        cmocka_unit_test(a_grid_is_its_points),
        cmocka_unit_test(basis_rows_and_blossoms_give_the_values_and_coefficients),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
