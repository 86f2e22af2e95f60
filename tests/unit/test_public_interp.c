/* The public calls for bases, control points, interpolation, parameters and quasi-interpolation:
 * their defaults, and their checks. */
#include "splineutils.h"
#include "support.h"

static const double x[] = {0, 1, 2, 3, 4}, cubes[] = {0, 1, 8, 27, 64};
static const spl_points cubic = {COUNT(x), 1, x, cubes, NULL};

/* Frees the curve. */
static void assert_value(spl_spline *curve, double at, double want)
{
    double got;
    assert_ok(spl_spline_check(curve, &fault));
    assert_ok(spl_eval(curve, NULL, &at, 1, &got, &fault));
    assert_near(got, want, 1e-12);
    spl_spline_free(curve);
}

TEST(a_basis_comes_from_a_space)
{
    spl_basis basis;
    spl_space space = {.choice = SPL_KNOTS_UNIFORM, .intervals = 2};
    assert_true(spl_space_needs_data(&space));
    assert_ok(spl_basis_from_space(&space, x, COUNT(x), 1, &basis, &fault));
    assert_int_equal(spl_knot_count(&basis), 9);
    assert_int_equal(spl_basis_freedom(&basis), 5);
    assert_true(spl_basis_is_clamped(&basis) && !spl_basis_is_short(&basis));
    assert_near(spl_knot_average(&basis, 2), 2, 0);
    assert_true(isnan(spl_knot_average(&basis, 5)));
    spl_basis_free(&basis);

    assert_int_equal(spl_basis_from_space(NULL, x, 5, 1, &basis, NULL), SPL_BAD_REQUEST);
    assert_int_equal(spl_basis_from_space(&space, NULL, 0, 1, &basis, NULL), SPL_BAD_DATA);
    assert_int_equal(spl_basis_from_space(&space, (double[]){0, NAN, 1}, 3, 1, &basis, NULL),
                     SPL_BAD_DATA);
    assert_null(basis.knots);
}

TEST(control_points_make_a_bezier_curve_by_default)
{
    spl_spline curve;
    const spl_points net = {3, 1, NULL, cubes, NULL};
    assert_ok(spl_make(&net, 1, NULL, &curve, &fault));
    double got[3], half = 0.5;
    assert_ok(spl_bezier_points(&curve, 2, got, &fault));
    assert_memory_equal(got, cubes, sizeof got);
    assert_int_equal(spl_bezier_points(&curve, 3, got, NULL), SPL_BAD_REQUEST);
    assert_int_equal(spl_basis_row_width(&curve, false), 3);
    assert_ok(spl_basis_rows(&curve, NULL, false, &half, 1, got, &fault));
    assert_memory_equal(got, ((double[]){0.25, 0.5, 0.25}), sizeof got);
    assert_ok(spl_eval_blossoms(&curve, NULL, x, &half, 1, got, &fault));
    assert_near(got[0], 1, 0);
    const spl_eval_options slope = {.derivative = {1}}, strange = {.side = (spl_side)7};
    assert_int_equal(spl_eval_blossoms(&curve, &slope, x, &half, 1, got, NULL), SPL_BAD_REQUEST);
    assert_int_equal(spl_basis_rows(&curve, &strange, false, &half, 1, got, NULL), SPL_BAD_REQUEST);
    assert_value(&curve, half, 2.5);

    const spl_net_axis closed = {.space.periodic = true, .bezier = true};
    assert_int_equal(spl_make(&net, 1, &closed, &curve, NULL), SPL_BAD_REQUEST);
    assert_int_equal(spl_make(&net, 2, NULL, &curve, NULL), SPL_BAD_DATA);
    assert_int_equal(spl_make(&net, SPL_MAX_VARS + 1, NULL, &curve, NULL), SPL_LIMIT);
}

TEST(interpolation_sorts_merges_and_reports)
{
    spl_spline curve;
    assert_ok(spl_interpolate_with(&cubic, NULL, &curve, NULL, &fault));
    assert_value(&curve, 1.5, 3.375);

    const spl_points untidy = {4, 1, (double[]){1, 2, 0, 1}, (double[]){4, 0, 0, 6}, NULL};
    spl_interp_options options = {.method = SPL_METHOD_LINEAR};
    spl_interp_report report;
    assert_int_equal(spl_interpolate_with(&untidy, &options, &curve, &report, NULL), SPL_BAD_DATA);
    assert_true(report.fault == SPL_FAULT_ORDER && report.rows[0] == 2 && report.rows[1] == 3);
    options.sort = true;
    assert_int_equal(spl_interpolate_with(&untidy, &options, &curve, &report, NULL), SPL_BAD_DATA);
    assert_true(report.fault == SPL_FAULT_REPEAT && report.rows[0] == 1 && report.rows[1] == 4);
    options.repeats = SPL_REPEATS_MEAN;
    assert_ok(spl_interpolate_with(&untidy, &options, &curve, &report, &fault));
    assert_value(&curve, 0.5, 2.5);

    options.space.periodic = true;
    assert_int_equal(spl_interpolate_with(&cubic, &options, &curve, &report, NULL), SPL_BAD_DATA);
    assert_int_equal(report.fault, SPL_FAULT_UNCLOSED);
    options.period = 5;
    assert_ok(spl_interpolate_with(&cubic, &options, &curve, &report, &fault));
    assert_value(&curve, 9.5, 32);
}

TEST(interpolation_refuses_bad_arguments)
{
    const spl_interp_options bad[] = {
        {.method = (spl_method)99},
        {.repeats = (spl_repeats)99},
        {.ends = {{(spl_end_kind)99, NULL}}},
        {.ends = {{SPL_END_SLOPE, NULL}}},
        {.period = -1},
        {.tension = NAN},
        {.space = {.has_range = true}},
        {.method = SPL_METHOD_PCHIP, .space = {.degree = 2, .has_degree = true}},
    };
    spl_spline curve;
    for (size_t i = 0; i < COUNT(bad); i++) {
        assert_int_equal(spl_interp_check(&bad[i], NULL), SPL_BAD_REQUEST);
        assert_int_equal(spl_interpolate_with(&cubic, &bad[i], &curve, NULL, NULL),
                         SPL_BAD_REQUEST);
    }
    const double hole[] = {1, NAN, 1};
    const spl_points holed[] = {{3, 1, hole, x, NULL}, {3, 1, x, hole, NULL}, {3, 1, x, x, hole}};
    for (size_t i = 0; i < COUNT(holed); i++) {
        assert_int_equal(spl_interpolate_with(&holed[i], NULL, &curve, NULL, &fault), SPL_BAD_DATA);
        assert_int_equal(fault.row, 2);
    }
    const spl_points bare = {3, 1, NULL, x, NULL};
    assert_int_equal(spl_interpolate_with(&bare, NULL, &curve, NULL, NULL), SPL_BAD_REQUEST);
    assert_int_equal(spl_interpolate(&bare, 1, NULL, &curve, NULL), SPL_BAD_REQUEST);
    const spl_grid empty = {1, 1, {3}, {x}, .values = NULL};
    assert_int_equal(spl_interpolate_grid(&empty, (size_t[]){1}, &curve, NULL), SPL_BAD_DATA);
}

TEST(no_method_hides_an_infinite_value)
{
    spl_spline curve;
    const spl_points spiked = {5, 1, x, (double[]){0, 1, INFINITY, 3, 4}, NULL};
    for (spl_method method = 0; method < SPL_METHOD_HERMITE; method++) {
        const spl_interp_options options = {.method = method};
        assert_int_equal(spl_interpolate_with(&spiked, &options, &curve, NULL, &fault),
                         SPL_BAD_DATA);
        assert_int_equal(fault.row, 3);
    }
    const spl_points stair = {5, 1, (double[]){0, 1, 2, 2, 3}, spiked.y, NULL};
    const spl_interp_options steps = {SPL_METHOD_STEP, .repeats = SPL_REPEATS_JUMP};
    assert_int_equal(spl_interpolate_with(&stair, &steps, &curve, NULL, &fault), SPL_BAD_DATA);
    assert_int_equal(fault.row, 3);
}

TEST(repeats_heed_their_weights)
{
    spl_spline curve;
    const spl_points falling = {5, 1, (double[]){2, 1, 1, 1, 0}, (double[]){8, 5, 8, 2, 2},
                                (double[]){1, 0, 1, 1, 1}};
    spl_interp_options options = {SPL_METHOD_LINEAR, .repeats = SPL_REPEATS_JUMP};
    assert_ok(spl_interpolate_with(&falling, &options, &curve, NULL, &fault));
    assert_value(&curve, 0.5, 2);

    const spl_points heavy = {5, 1, falling.x, falling.y,
                              (double[]){1, DBL_MAX, DBL_MAX, DBL_MAX / 2, 1}};
    options.repeats = SPL_REPEATS_MEAN;
    assert_ok(spl_interpolate_with(&heavy, &options, &curve, NULL, &fault));
    assert_value(&curve, 1, 5.6);
}

TEST(points_get_parameters)
{
    const spl_points corners = {4, 2, NULL, (double[]){0, 0, 3, 4, 3, 4, 3, 0}, NULL};
    spl_path path;
    assert_ok(spl_parametrize(&corners, NULL, &path, &fault));
    assert_true(path.points.count == 3 && path.dropped == 1 && path.first_dropped == 3);
    assert_memory_equal(path.points.x, ((double[]){0, 5, 9}), 3 * sizeof(double));
    spl_path_free(&path);
    const spl_param_options negative = {SPL_PARAM_POWER, .exponent = -1};
    assert_int_equal(spl_parametrize(&corners, &negative, &path, NULL), SPL_BAD_REQUEST);

    const spl_points net = {6, 1, NULL, (double[]){0, 1, 4, 1, 2, 5}, NULL};
    double u[3], v[3];
    assert_ok(spl_parametrize_net(&net, 2, 3, NULL, u, v, &fault));
    assert_true(u[1] == 1 && v[1] == 0.25);
    assert_int_equal(spl_parametrize_net(&net, 3, 3, NULL, u, v, NULL), SPL_BAD_DATA);
}

TEST(quasi_interpolation_takes_its_degree_and_range_from_the_method_and_the_samples)
{
    spl_quasi_axis axis = {SPL_QUASI_THREE_POINT,
                           .space = {.choice = SPL_KNOTS_UNIFORM, .intervals = 2}};
    spl_sites sites;
    assert_int_equal(spl_quasi_sites(1, &axis, &sites, NULL), SPL_BAD_REQUEST);
    assert_int_equal(spl_quasi_sites(1, NULL, &sites, NULL), SPL_BAD_REQUEST);
    const spl_scatter squares = {5, 1, 1, x, (double[]){0, 1, 4, 9, 16}, NULL};
    spl_spline curve, again;
    assert_ok(spl_quasi_of_samples(&squares, &axis, &curve, NULL, &fault));
    axis.method = SPL_QUASI_L2;
    assert_ok(spl_quasi_of_spline(&curve, &axis, &again, NULL, &fault));
    assert_value(&again, 2.5, 6.25);
    assert_int_equal(spl_quasi_of_samples(&squares, &axis, &again, NULL, NULL), SPL_UNDETERMINED);
    axis.method = (spl_quasi_method)99;
    assert_int_equal(spl_quasi_of_spline(&curve, &axis, &again, NULL, NULL), SPL_BAD_REQUEST);
    assert_value(&curve, 2.5, 6.25);
}

TEST(a_stream_ends_once)
{
    spl_quasi_stream *stream;
    spl_spline curve;
    assert_int_equal(spl_quasi_stream_new(0, NULL, &stream, NULL), SPL_BAD_REQUEST);
    assert_ok(spl_quasi_stream_new(1, NULL, &stream, &fault));
    assert_ok(spl_quasi_stream_add(stream, &cubic, &fault));
    assert_ok(spl_quasi_stream_finish(stream, &curve, &fault));
    assert_value(&curve, 1.5, 3.375);
    assert_int_equal(spl_quasi_stream_add(stream, &cubic, NULL), SPL_BAD_REQUEST);
    spl_quasi_stream_free(stream);

    assert_ok(spl_quasi_stream_new(2, NULL, &stream, &fault));
    assert_int_equal(spl_quasi_stream_add(stream, &cubic, NULL), SPL_BAD_DATA);
    assert_int_equal(spl_quasi_stream_finish(stream, &curve, NULL), SPL_BAD_REQUEST);
    spl_quasi_stream_free(stream);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_basis_comes_from_a_space),
        cmocka_unit_test(control_points_make_a_bezier_curve_by_default),
        cmocka_unit_test(interpolation_sorts_merges_and_reports),
        cmocka_unit_test(interpolation_refuses_bad_arguments),
        cmocka_unit_test(no_method_hides_an_infinite_value),
        cmocka_unit_test(repeats_heed_their_weights),
        cmocka_unit_test(points_get_parameters),
        cmocka_unit_test(
            quasi_interpolation_takes_its_degree_and_range_from_the_method_and_the_samples),
        cmocka_unit_test(a_stream_ends_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
