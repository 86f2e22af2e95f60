/* Surfaces from curves, frames and tracks, through the public calls. */
#include "support.h"

#include "splineutils.h"

static spl_spline random_curve(size_t degree, size_t dim, bool rational)
{
    spl_basis basis = random_basis(degree, 3, 1, (end_style)random_below(END_STYLES));
    return random_spline(1, &basis, dim, rational);
}

static void evaluate(const spl_spline *spline, double u, double v, double *point)
{
    assert_ok(spl_eval(spline, NULL, (double[]){u, v}, 1, point, &fault));
}

static double dot(const double *a, const double *b)
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

TEST(lofts_pass_through_their_curves)
{
    seed(1);
    for (size_t count = 2; count < 8; count++) {
        spl_spline curves[8], surface;
        for (size_t j = 0; j < count; j++)
            curves[j] = random_curve(1 + random_below(4), 3, count == 2);
        assert_ok(spl_loft(curves, count, &surface, &fault));
        for (size_t j = 0; j < count; j++) {
            double u = random_between(0, 1), got[3], want[3];
            evaluate(&surface, u, (double)j, got);
            evaluate(&curves[j], u * spl_basis_domain(&curves[j].axes[0]).high, 0, want);
            for (size_t k = 0; k < 3; k++)
                assert_near(got[k], want[k], 1e-11);
            spl_spline_free(&curves[j]);
        }
        spl_spline_free(&surface);
    }
}

TEST(lofts_of_level_curves_on_their_own_knots_stay_level)
{
    seed(6);
    for (size_t degree = 1; degree < 6; degree++) {
        spl_spline curves[2], surface;
        for (size_t j = 0; j < 2; j++) {
            curves[j] = random_curve(degree, 3, false);
            for (size_t i = 0; i < curves[j].axes[0].count; i++)
                curves[j].coefs[3 * i + 2] = 0.1;
        }
        assert_ok(spl_loft(curves, 2, &surface, &fault));
        for (size_t i = 0; i < 2 * surface.axes[0].count; i++)
            assert_near(surface.coefs[3 * i + 2], 0.1, 0);
        for (size_t j = 0; j < 2; j++) {
            double u = random_between(0, 1), got[3], want[3];
            evaluate(&surface, u, (double)j, got);
            evaluate(&curves[j], u * spl_basis_domain(&curves[j].axes[0]).high, 0, want);
            for (size_t k = 0; k < 3; k++)
                assert_near(got[k], want[k], 1e-13);
            spl_spline_free(&curves[j]);
        }
        spl_spline_free(&surface);
    }
}

TEST(normals_do_not_turn_about_the_tangent)
{
    seed(2);
    for (size_t trial = 0; trial < 10; trial++) {
        spl_spline curve = random_curve(3 + trial % 3, 3, trial % 2);
        spl_transport *transport;
        assert_ok(spl_transport_new(&curve, NULL, &transport, &fault));
        double step = spl_basis_domain(&curve.axes[0]).high / 4001, frames[18];
        for (size_t i = 0; i < 4000; i++) {
            const double x[] = {(double)i * step, (double)(i + 1) * step};
            assert_ok(spl_transport_run(transport, x, 2, frames, NULL, &fault));
            double twist = dot(frames + 3, frames + 15) - dot(frames + 6, frames + 12);
            assert_near(twist, 0, 1e-5 + 4 * (1 - dot(frames, frames + 9)));
            assert_near(dot(frames, frames + 3), 0, 1e-14);
        }
        spl_transport_free(transport);
        spl_spline_free(&curve);
    }
}

TEST(sweeps_keep_their_tolerance)
{
    seed(3);
    for (size_t trial = 0; trial < 8; trial++) {
        spl_spline profile = random_curve(2, 2, trial % 2), surface;
        spl_spline path = random_curve(2 + trial % 4, 3, trial > 3);
        double tolerance = trial % 3 ? 1e-3 : 1e-7;
        spl_transport *transport;
        assert_ok(spl_sweep(&profile, &path, tolerance, &surface, &fault));
        assert_ok(spl_transport_new(&path, NULL, &transport, &fault));
        for (size_t i = 0; i < 500; i++) {
            double u = random_position(&profile.axes[0]), v = random_position(&path.axes[0]);
            double got[3], at[2], centre[3], frame[9];
            evaluate(&surface, u, v, got);
            evaluate(&profile, u, 0, at);
            evaluate(&path, v, 0, centre);
            assert_ok(spl_transport_run(transport, &v, 1, frame, NULL, &fault));
            for (size_t k = 0; k < 3; k++)
                got[k] -= centre[k] + at[0] * frame[3 + k] + at[1] * frame[6 + k];
            assert_near(sqrt(dot(got, got)), 0, tolerance);
        }
        spl_transport_free(transport);
        spl_spline_free(&surface);
        spl_spline_free(&path);
        spl_spline_free(&profile);
    }
}

TEST(bad_arguments_are_refused)
{
    spl_spline curve = random_curve(2, 2, false), out;
    assert_int_equal(spl_extrude(&curve, NULL, &out, NULL), SPL_BAD_REQUEST);
    assert_int_equal(spl_extrude(&curve, (double[]){0, NAN, 1}, &out, NULL), SPL_BAD_REQUEST);
    assert_int_equal(spl_revolve(&curve, 3, 90, &out, NULL), SPL_BAD_REQUEST);
    assert_int_equal(spl_revolve(&curve, 0, NAN, &out, NULL), SPL_BAD_REQUEST);
    assert_int_equal(spl_loft(&curve, 1, &out, NULL), SPL_BAD_DATA);
    assert_int_equal(spl_sweep(&curve, &curve, -1, &out, NULL), SPL_BAD_REQUEST);
    spl_spline_free(&curve);
}

TEST(parameters_move_to_their_feet)
{
    const double x[] = {0, 1, 2, 3}, y[] = {0, 0, 1, 1, 2, 2, 9, 9};
    const spl_points points = {4, 2, x, y, NULL};
    const spl_fit_options line = {.space = {1, true, SPL_KNOTS_UNIFORM, .intervals = 1}};
    spl_fit fit;
    double moved[4];
    assert_ok(spl_fit_track(&points, &line, &(spl_track_options){.reparametrize = true}, &fit,
                            moved, &fault));
    assert_near(fit.report.rms, 0, 1e-9);
    assert_near(moved[1], 1.0 / 3, 1e-9);
    spl_fit_free(&fit);

    assert_ok(spl_fit_track(&points, NULL, NULL, &fit, moved, &fault));
    assert_memory_equal(moved, x, sizeof x);
    spl_fit_free(&fit);
    assert_int_equal(
        spl_fit_track(&points, NULL, &(spl_track_options){.corners = 30}, &fit, NULL, NULL),
        SPL_BAD_REQUEST);
    assert_int_equal(spl_diagnose_rows(&points), SPL_ROWS_ORDINARY);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lofts_pass_through_their_curves),
        cmocka_unit_test(lofts_of_level_curves_on_their_own_knots_stay_level),
        cmocka_unit_test(normals_do_not_turn_about_the_tangent),
        cmocka_unit_test(sweeps_keep_their_tolerance),
        cmocka_unit_test(bad_arguments_are_refused),
        cmocka_unit_test(parameters_move_to_their_feet),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
