/* The public calls that fit: their defaults, their checks, and that all ways to a fit agree. */
#include "support.h"

#include <stdio.h>

#include "splineutils.h"

enum { SIDE = 12, MANY = SIDE * SIDE };

static double x[2 * MANY], y[MANY];

static spl_points noisy_curve(double scale)
{
    seed(1);
    for (size_t i = 0; i < MANY; i++) {
        x[i] = random_between(0, 6);
        y[i] = scale * (sin(x[i]) + random_between(-0.2, 0.2));
    }
    return (spl_points){MANY, 1, x, y, NULL};
}

static spl_scatter hills(bool on_grid)
{
    seed(2);
    for (size_t i = 0, line = 0; i < MANY; line += ++i % SIDE == 0) {
        x[2 * i] = on_grid ? (double)line / (SIDE - 1) : random_between(0, 1);
        x[2 * i + 1] = on_grid ? (double)(i % SIDE) / (SIDE - 1) : random_between(0, 1);
        y[i] = sin(3 * x[2 * i]) * cos(3 * x[2 * i + 1]) + random_between(-0.05, 0.05);
    }
    return (spl_scatter){MANY, 2, 1, x, y, NULL};
}

TEST(no_options_smooth_a_curve_in_any_unit)
{
    static const double scales[] = {1, 1e-170, 1e170};
    double df = 0, rms = 0;
    for (size_t i = 0; i < COUNT(scales); i++) {
        const spl_points points = noisy_curve(scales[i]);
        spl_fit fit;
        assert_ok(spl_fit_curve(&points, i % 2 ? NULL : &(spl_fit_options){0}, &fit, &fault));
        assert_near(reference_value(&fit.spline, &(double){2}, NULL, SPL_FROM_RIGHT, 0) / scales[i],
                    sin(2), 0.06);
        assert_true(fit.spline.axes[0].degree == 3 && fit.report.criterion != SPL_CRITERION_NONE);
        df = i == 0 ? fit.report.df : df;
        rms = i == 0 ? fit.report.rms : rms;
        assert_near(fit.report.df, df, 1e-5);
        assert_near(fit.report.rms / scales[i], rms, 1e-7);
        spl_fit_free(&fit);
    }
}

TEST(bad_options_and_points_are_refused)
{
    const struct {
        spl_fit_options options;
        const char *member;
    } cases[] = {
        {{.penalty = 4, .has_penalty = true}, "penalty"},
        {{.mode = (spl_fit_mode)99}, "mode"},
        {{.mode = SPL_FIT_LAMBDA, .amount = NAN}, "amount"},
        {{.mode = SPL_FIT_RMS, .robust = true}, "robust"},
        {{.fold = true}, "fold"},
        {{.shapes = SPL_KEEP_CONVEX | SPL_KEEP_CONCAVE}, "shapes"},
        {{.shapes = SPL_KEEP_CONVEX, .covariance = true}, "covariance"},
        {{.features = 8}, "features"},
        {{.space.periodic = true, .pinned = true}, "pinned"},
        {{.space.choice = SPL_KNOTS_UNIFORM}, "space"},
    };
    const spl_points points = noisy_curve(1);
    spl_fit fit;
    for (size_t i = 0; i < COUNT(cases); i++) {
        const char *member = NULL;
        assert_int_equal(spl_fit_check(&cases[i].options, &member, NULL), SPL_BAD_REQUEST);
        assert_string_equal(member, cases[i].member);
        assert_int_equal(spl_fit_curve(&points, &cases[i].options, &fit, NULL), SPL_BAD_REQUEST);
        assert_null(fit.spline.coefs);
    }
    y[7] = NAN;
    assert_int_equal(spl_fit_curve(&points, NULL, &fit, &fault), SPL_BAD_DATA);
    assert_int_equal(fault.row, 8);
    assert_int_equal(spl_fit_curve(&(spl_points){0}, NULL, &fit, NULL), SPL_BAD_DATA);
    assert_int_equal(spl_fit_surface(&(spl_scatter){.vars = 9}, NULL, &fit, NULL), SPL_BAD_REQUEST);
    assert_int_equal(spl_fit_grid(&(spl_grid){.vars = 2}, NULL, &fit, NULL), SPL_BAD_DATA);
    spl_accumulator *accumulator;
    assert_int_equal(spl_accumulate_curve(1, NULL, false, &accumulator, NULL), SPL_BAD_REQUEST);
    assert_int_equal(spl_accumulate_surface(2, 1, NULL, false, &accumulator, NULL),
                     SPL_BAD_REQUEST);
    assert_null(accumulator);
}

static spl_summary *through_text(spl_summary *summary)
{
    static char text[1 << 18];
    FILE *stream = tmpfile();
    assert_ok(spl_summary_write(stream, summary, &fault));
    spl_summary_free(summary);
    rewind(stream);
    assert_ok(spl_summary_parse(text, fread(text, 1, sizeof text, stream), &summary, &fault));
    fclose(stream);
    return summary;
}

TEST(held_streamed_and_merged_rows_give_one_fit)
{
    const spl_space space = {
        .choice = SPL_KNOTS_UNIFORM, .intervals = 5, .has_range = true, .range = {0, 1}};
    const spl_fit_options curve = {space, .mode = SPL_FIT_REML};
    const spl_surface_options surface = {{{.interp.space = space}, {.interp.space = space}},
                                         .mode = SPL_FIT_REML};
    for (size_t vars = 1; vars <= 2; vars++) {
        spl_scatter rows = hills(false);
        spl_fit held, streamed, merged;
        for (size_t i = 0; i < MANY && vars == 1; i++)
            x[i] = 1.1 * x[2 * i];
        rows.vars = vars;
        assert_ok(vars == 1
                      ? spl_fit_curve(&(spl_points){MANY, 1, x, y, NULL}, &curve, &held, &fault)
                      : spl_fit_surface(&rows, &surface, &held, &fault));
        spl_accumulator *parts[3];
        spl_summary *total = NULL, *share;
        size_t outside = 0;
        for (size_t i = 0; i < 3; i++)
            assert_ok(vars == 1 ? spl_accumulate_curve(1, &curve, i < 2, &parts[i], &fault)
                                : spl_accumulate_surface(2, 1, &surface, i < 2, &parts[i], &fault));
        for (size_t i = 0; i < 2; i++) {
            const spl_scatter half = {MANY / 2,         vars, 1, x + i * vars * MANY / 2,
                                      y + i * MANY / 2, NULL};
            assert_ok(spl_accumulator_add(parts[2], &half, &outside, &fault));
            assert_ok(spl_accumulator_add(parts[i], &half, NULL, &fault));
            assert_ok(spl_accumulator_summarise(parts[i], &share, &fault));
            assert_int_equal(spl_accumulator_add(parts[i], &half, NULL, NULL), SPL_BAD_REQUEST);
            assert_ok(spl_summary_merge(&total, through_text(share), &fault));
            spl_accumulator_free(parts[i]);
        }
        assert_ok(spl_accumulator_fit(parts[2], &streamed, &fault));
        assert_true(spl_summary_points(total) == MANY - outside &&
                    spl_summary_shape(total).vars == vars);
        assert_ok(vars == 1 ? spl_summary_fit_curve(total, &curve, &merged, &fault)
                            : spl_summary_fit_surface(total, &surface, &merged, &fault));
        assert_same_values(&streamed.spline, &held.spline, 1e-7);
        assert_same_values(&merged.spline, &held.spline, 1e-7);
        spl_accumulator_free(parts[2]);
        spl_summary_free(total);
        spl_fit_free(&held);
        spl_fit_free(&streamed);
        spl_fit_free(&merged);
    }
}

TEST(a_full_grid_is_interpolated_and_one_with_a_hole_is_smoothed)
{
    const spl_scatter points = hills(true);
    double lines[SIDE];
    for (size_t i = 0; i < SIDE; i++)
        lines[i] = x[2 * i + 1];
    const spl_grid grid = {2, 1, {SIDE, SIDE}, {lines, lines}, .values = y};
    spl_fit of_points, of_grid;
    assert_ok(spl_fit_surface(&points, NULL, &of_points, &fault));
    assert_ok(spl_fit_grid(&grid, NULL, &of_grid, &fault));
    assert_true(of_points.layout.kind == SPL_LAYOUT_FULL && of_points.report.points == 0);
    assert_near(reference_value(&of_grid.spline, x + 60, NULL, SPL_FROM_RIGHT, 0), y[30], 1e-14);
    assert_same_values(&of_points.spline, &of_grid.spline, 0);
    spl_fit_free(&of_points);
    spl_fit_free(&of_grid);

    y[30] = NAN;
    assert_ok(spl_fit_grid(&grid, NULL, &of_grid, &fault));
    assert_true(of_grid.layout.holes == 1 && of_grid.layout.hole[1] == x[61] &&
                of_grid.report.df < 60);
    spl_fit_free(&of_grid);
    const spl_surface_options linear = {.axes[1].interp.method = SPL_METHOD_LINEAR};
    assert_ok(spl_fit_grid(&grid, &linear, &of_grid, &fault));
    assert_true(of_grid.layout.filled && of_grid.layout.holes == 1);
    assert_near(reference_value(&of_grid.spline, x + 62, NULL, SPL_FROM_RIGHT, 0), y[31], 1e-14);
    spl_fit_free(&of_grid);
    y[31] = INFINITY;
    assert_int_equal(spl_fit_grid(&grid, &linear, &of_grid, NULL), SPL_BAD_DATA);
}

TEST(an_accumulator_that_has_lost_rows_gives_no_fit)
{
    /* Only a full grid allows such degrees, and more rows than a batch are taken as scattered. */
    enum { MANY = 200000 };
    const spl_space high = {27, true, SPL_KNOTS_UNIFORM, 1, .has_range = true, .range = {0, 1}};
    const spl_surface_options options = {.axes = {{.interp.space = high}, {.interp.space = high}}};
    spl_accumulator *accumulator;
    assert_ok(spl_accumulate_surface(2, 1, &options, false, &accumulator, &fault));
    double *zeros = calloc(MANY, 2 * sizeof *zeros);
    const spl_scatter rows = {MANY, 2, 1, zeros, zeros, NULL};
    assert_int_equal(spl_accumulator_add(accumulator, &rows, NULL, NULL), SPL_LIMIT);
    spl_fit fit;
    assert_int_equal(spl_accumulator_fit(accumulator, &fit, &fault), SPL_BAD_REQUEST);
    assert_non_null(strstr(fault.message, "has ended"));
    spl_accumulator_free(accumulator);
    free(zeros);
}

static void assert_missed(spl_status status, double target, spl_fit *fit)
{
    assert_int_equal(status, SPL_MISSED);
    const char *asked = strstr(fault.message, "tolerance of "),
               *got = strstr(fault.message, "residual of ");
    assert_near(strtod(asked + strlen("tolerance of "), NULL), target, 0);
    assert_near(strtod(got + strlen("residual of "), NULL), fit->report.rms, 0);
    spl_fit_free(fit);
}

TEST(a_track_is_held_to_its_target_as_a_whole)
{
    /* After the corner, two rows at one parameter lie 0.2 apart: an rms of 0.05 over all eight. */
    const double t[] = {0, 1, 2, 3, 4, 5, 5, 6};
    const double places[] = {0, 0, 1, 0, 2, 0, 3, 0, 3, 1, 2.9, 2, 3.1, 2, 3, 3};
    const spl_points bend = {COUNT(t), 2, t, places, NULL};
    const spl_track_options corners = {.corners = 60}, moving = {.reparametrize = true};
    spl_fit_options options = {.mode = SPL_FIT_RMS, .amount = 0.06};
    spl_fit fit;
    assert_ok(spl_fit_track(&bend, &options, &corners, &fit, NULL, &fault));
    assert_near(fit.report.rms, 0.05, 1e-12);
    spl_fit_free(&fit);

    options.amount = 0.001;
    assert_missed(spl_fit_track(&bend, &options, &corners, &fit, NULL, &fault), 0.001, &fit);
    assert_non_null(strstr(fault.message, "equal x"));
    options.shapes = SPL_KEEP_CONCAVE;
    assert_missed(spl_fit_track(&bend, &options, &moving, &fit, NULL, &fault), 0.001, &fit);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_options_smooth_a_curve_in_any_unit),
        cmocka_unit_test(bad_options_and_points_are_refused),
        cmocka_unit_test(held_streamed_and_merged_rows_give_one_fit),
        cmocka_unit_test(a_full_grid_is_interpolated_and_one_with_a_hole_is_smoothed),
        cmocka_unit_test(an_accumulator_that_has_lost_rows_gives_no_fit),
        cmocka_unit_test(a_track_is_held_to_its_target_as_a_whole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
