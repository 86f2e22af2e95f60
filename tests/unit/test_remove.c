/* Knot removal: it undoes insertion, and data reduction keeps its tolerance. */
#include "base/array.h"
#include "bspline/basis.h"
#include "bspline/spline.h"
#include "samples.h"
#include "splineutils.h"

static void assert_same_knots(const spl_spline *got, const spl_spline *want)
{
    assert_ok(spl_spline_check(got, &fault));
    for (size_t a = 0; a < want->vars; a++) {
        const spl_basis *basis = &want->axes[a];
        assert_int_equal(got->axes[a].count, basis->count);
        assert_int_equal(got->axes[a].periodic, basis->periodic);
        for (size_t i = 0; i < spl_knot_count(basis); i++)
            assert_near(got->axes[a].knots[i], basis->knots[i], 0);
    }
}

static void refine(spl_spline *spline, size_t axis, spl_refine_options steps)
{
    spl_spline old = *spline;
    assert_ok(spl_refine(&old, axis, &steps, spline, &fault));
    spl_spline_free(&old);
}

/* Refines every axis, and expects to get the spline back. */
static void assert_undone(const spl_spline *spline, spl_refine_options steps, double tolerance)
{
    spl_spline finer, back;
    assert_ok(spl_spline_copy(spline, &finer, &fault));
    for (size_t a = 0; a < spline->vars; a++)
        refine(&finer, a, steps);
    assert_ok(spl_remove_knots(&finer, NULL, &back, &fault));
    assert_same_knots(&back, spline);
    assert_same_values(&back, spline, tolerance);
    spl_spline_free(&finer);
    spl_spline_free(&back);
}

TEST(exact_removal_undoes_refinement)
{
    seed(1);
    for (size_t trial = 0; trial < 600; trial++) {
        spl_spline spline = sample_spline(trial % 5 == 0 ? 2 : 1, 5, trial % 3 == 0);
        spl_refine_options steps = {.parts = 1 + random_below(5),
                                    .bezier = trial % 2 == 0,
                                    .algorithm = (spl_insertion)random_below(3)};
        assert_undone(&spline, steps, 1e-13);
        spl_spline_free(&spline);
    }
}

TEST(exact_removal_undoes_heavy_refinement)
{
    seed(2);
    for (size_t trial = 0; trial < 24; trial++) {
        spl_spline spline = sample_spline(1, 3, false);
        assert_undone(&spline, (spl_refine_options){.parts = 500, .algorithm = trial % 2}, 1e-13);
        spl_spline_free(&spline);
    }
}

TEST(exact_removal_works_at_high_degree)
{
    seed(3);
    for (size_t degree = 8; degree <= 24; degree += 8) {
        spl_basis basis = random_basis(degree, 3, 1, CLAMPED);
        spl_spline spline = random_spline(1, &basis, 1, false);
        double knot = basis.knots[degree + 1] / 2;
        assert_undone(&spline, (spl_refine_options){.knots = &knot, .count = 1, .times = 2}, 1e-13);
        assert_undone(&spline, (spl_refine_options){.bezier = true}, 1e-13);
        spl_spline_free(&spline);
    }
}

TEST(a_knot_is_found_among_its_close_neighbours)
{
    seed(8);
    for (size_t trial = 0; trial < 60; trial++) {
        spl_basis basis = random_basis(2 + trial % 10, 4, 1, (end_style)(trial % END_STYLES));
        spl_spline spline = random_spline(1, &basis, 1 + trial % 2, false), finer, back;
        double knots[10];
        for (size_t i = 0; i < COUNT(knots); i++)
            knots[i] = basis.knots[basis.degree + 2] + random_between(-1e-5, 1e-5);
        assert_ok(
            spl_insert_knots(&spline, 0, knots, COUNT(knots), SPL_INSERT_FASTEST, &finer, &fault));
        assert_ok(spl_remove_knots(&finer, NULL, &back, &fault));
        assert_int_equal(back.axes[0].count, basis.count);
        assert_same_values(&back, &spline, 1e-13);
        spl_spline_free(&back);
        spl_spline_free(&finer);
        spl_spline_free(&spline);
    }
}

TEST(rounding_is_judged_locally)
{
    seed(4);
    for (size_t trial = 0; trial < 100; trial++) {
        spl_basis basis = random_basis(1 + trial % 4, 30, 1, CLAMPED);
        spl_spline spline = random_spline(1, &basis, 2, false);
        for (size_t j = 0; j < basis.count; j++) {
            spline.coefs[2 * j] *= pow(10, -(double)j);
            spline.coefs[2 * j + 1] = 1;
        }
        spl_spline same;
        assert_ok(spl_remove_knots(&spline, NULL, &same, &fault));
        assert_same_knots(&same, &spline);
        spl_spline_free(&same);
        spl_spline_free(&spline);
    }
}

TEST(exact_removal_copes_with_zeros_and_spikes)
{
    seed(5);
    for (size_t trial = 0; trial < 200; trial++) {
        size_t degree = 1 + trial % 4;
        spl_basis basis = random_basis(degree, 12, 1, CLAMPED);
        spl_spline spline = random_spline(1, &basis, 1, false);
        if (trial % 2)
            memset(spline.coefs + 4, 0, (degree + 1) * sizeof(double));
        else
            spline.coefs[6] *= 1e8;
        assert_undone(&spline, (spl_refine_options){.parts = 3}, trial % 2 ? 1e-14 : 1e-6);
        spl_spline_free(&spline);
    }
}

TEST(listed_knots_go_or_are_refused)
{
    seed(6);
    for (size_t trial = 0; trial < 300; trial++) {
        spl_spline spline = sample_spline(1 + trial % 2, 4, trial % 3 == 0), finer, back;
        size_t axis = random_below(spline.vars);
        const spl_basis *basis = &spline.axes[axis];
        double knots[4], high = spl_basis_domain(basis).high;
        for (size_t i = 0; i < 3; i++)
            knots[i] = ldexp(floor(ldexp(random_between(0.01, high), 24)), -24);
        assert_ok(spl_insert_knots(&spline, axis, knots, 3, SPL_INSERT_FASTEST, &finer, &fault));
        assert_ok(spl_remove_knots(
            &finer,
            &(spl_remove_options){.knots = knots, .count = 3, .has_axis = true, .axis = axis},
            &back, &fault));
        assert_same_knots(&back, &spline);
        assert_same_values(&back, &spline, 1e-13);
        spl_spline_free(&back);

        knots[3] = basis->knots[basis->degree + 1];
        assert_int_equal(
            spl_remove_knots(
                &finer,
                &(spl_remove_options){.knots = knots, .count = 4, .has_axis = true, .axis = axis},
                &back, &fault),
            knots[3] < high ? SPL_UNDETERMINED : SPL_BAD_DATA);
        spl_spline_free(&finer);
        spl_spline_free(&spline);
    }
}

static double sampled_distance(const spl_spline *a, const spl_spline *b)
{
    double most = 0;
    for (size_t trial = 0; trial < 150; trial++) {
        position at = sample_position(a);
        double square = 0;
        for (size_t k = 0; k < a->dim; k++)
            square += pow(value_at(a, at, k) - value_at(b, at, k), 2);
        most = fmax(most, sqrt(square));
    }
    return most;
}

TEST(reduction_keeps_the_tolerance)
{
    seed(7);
    size_t before = 0, after = 0;
    for (size_t trial = 0; trial < 300; trial++) {
        spl_spline spline = sample_spline(trial % 5 == 0 ? 2 : 1, 4, trial % 3 == 0), reduced;
        for (size_t a = 0; a < spline.vars; a++)
            refine(&spline, a, (spl_refine_options){.parts = 3});
        double tolerance = pow(10, random_between(-2, 0.3));
        assert_ok(spl_remove_knots(&spline, &(spl_remove_options){.tolerance = tolerance}, &reduced,
                                   &fault));
        assert_ok(spl_spline_check(&reduced, &fault));
        assert_int_equal(reduced.axes[0].periodic, spline.axes[0].periodic);
        assert_near(sampled_distance(&spline, &reduced), 0, tolerance);
        before += spline.axes[0].count;
        after += reduced.axes[0].count;
        spl_spline_free(&spline);
        spl_spline_free(&reduced);
    }
    assert_in_range(after, 1, before * 6 / 10);
}

/* A cubic close to the sine on one period, at any scale. */
static spl_spline sine_wave(size_t intervals, bool periodic, double scale)
{
    spl_basis basis;
    assert_ok(spl_basis_alloc(3, intervals + 3, &basis, &fault));
    basis.periodic = periodic;
    for (size_t i = 0; i <= intervals; i++)
        basis.knots[3 + i] = scale * (double)i;
    spl_basis_extend(&basis);
    spl_spline wave = random_spline(1, &basis, 1, false);
    for (size_t j = 0; j < basis.count; j++)
        wave.coefs[j] =
            scale * sin(spl_knot_average(&basis, j) / scale * 2 * M_PI / (double)intervals);
    spl_curve_close(&wave);
    return wave;
}

TEST(dense_data_shrink_to_few_knots_at_any_scale)
{
    for (size_t trial = 0; trial < 6; trial++) {
        double scale = ldexp(1, 600 * ((int)(trial / 2) - 1));
        spl_spline wave = sine_wave(2000, trial % 2, scale), reduced;
        assert_ok(spl_remove_knots(&wave, &(spl_remove_options){.tolerance = 1e-4 * scale},
                                   &reduced, &fault));
        assert_in_range(reduced.axes[0].count, 12, 19);
        assert_same_values(&reduced, &wave, 1e-4 * scale);
        spl_spline_free(&wave);
        spl_spline_free(&reduced);
    }
}

TEST(long_curves_are_reduced_in_sections)
{
    for (size_t trial = 0; trial < 2; trial++) {
        spl_spline wave = sine_wave(100000, trial, 1), reduced;
        assert_ok(
            spl_remove_knots(&wave, &(spl_remove_options){.tolerance = 1e-4}, &reduced, &fault));
        assert_in_range(reduced.axes[0].count, 12, 19);
        assert_same_values(&reduced, &wave, 1e-4);
        spl_spline_free(&wave);
        spl_spline_free(&reduced);
    }
    seed(9);
    spl_basis basis = random_basis(3, 700, 2, CLAMPED);
    spl_spline spline = random_spline(1, &basis, 1, false);
    assert_undone(&spline, (spl_refine_options){.parts = 100}, 1e-13);
    spl_spline_free(&spline);
}

/* Noise that stays within half the tolerance, though its coefficients do not. */
TEST(long_rough_curves_lose_their_noise)
{
    seed(10);
    for (size_t trial = 0; trial < 2; trial++) {
        spl_spline wave = sine_wave(trial ? 66000 : 34000, trial, 1), reduced;
        for (size_t j = 0; j < wave.axes[0].count; j++)
            wave.coefs[j] += (j % 2 ? 1e-2 : -1e-2) * random_between(1, 1.4);
        spl_curve_close(&wave);
        assert_ok(
            spl_remove_knots(&wave, &(spl_remove_options){.tolerance = 1e-2}, &reduced, &fault));
        assert_ok(spl_spline_check(&reduced, &fault));
        assert_in_range(reduced.axes[0].count, 4, 50);
        assert_same_values(&reduced, &wave, 1e-2);
        spl_spline_free(&wave);
        spl_spline_free(&reduced);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(exact_removal_undoes_refinement),
        cmocka_unit_test(exact_removal_undoes_heavy_refinement),
        cmocka_unit_test(exact_removal_works_at_high_degree),
        cmocka_unit_test(a_knot_is_found_among_its_close_neighbours),
        cmocka_unit_test(rounding_is_judged_locally),
        cmocka_unit_test(exact_removal_copes_with_zeros_and_spikes),
        cmocka_unit_test(listed_knots_go_or_are_refused),
        cmocka_unit_test(reduction_keeps_the_tolerance),
        cmocka_unit_test(dense_data_shrink_to_few_knots_at_any_scale),
        cmocka_unit_test(long_curves_are_reduced_in_sections),
        cmocka_unit_test(long_rough_curves_lose_their_noise),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
