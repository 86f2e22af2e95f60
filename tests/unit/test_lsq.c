/* Least-squares curves, against dense normal equations in long double. */
#include "dense.h"

#include "base/array.h"
#include "base/sort.h"
#include "bspline/basis.h"
#include "splineutils.h"

static void compare(const spl_fit *fit, const dense *system, const spl_points *points)
{
    const spl_basis *basis = &fit->spline.axes[0];
    size_t size = system->size;
    double df = 0, rss = 0;
    for (size_t i = 0; i < size; i++)
        for (size_t j = 0; j < size; j++)
            df += (double)(system->inverse[i][j] * system->gram[i][j]);
    for (size_t r = 0; r < points->count; r++) {
        double value = reference_value(&fit->spline, points->x + r, NULL, SPL_FROM_RIGHT, 0);
        rss += points->w[r] * pow(points->y[r] - value, 2);
    }
    assert_near(fit->report.df, df, 1e-7);
    assert_near(fit->report.rss, rss, 1e-9 * rss);

    double variance = rss / ((double)points->count - df);
    for (size_t i = 0; i < basis->count && size > 0; i++) {
        const long double *inverse = system->inverse[i % size];
        long double coef = 0;
        for (size_t j = 0; j < size; j++)
            coef += inverse[j] * system->side[j];
        assert_near(fit->spline.coefs[i], (double)coef, 1e-7 * (1 + fabs((double)coef)));
        for (size_t j = 0; j <= basis->degree; j++) {
            double want = i + j < basis->count ? variance * (double)inverse[(i + j) % size] : 0;
            assert_near(fit->report.covariance[i * fit->report.band + j], want,
                        1e-7 * (1 + fabs(want)));
        }
    }
}

static void check_standard_error(const spl_fit *fit, double x)
{
    const spl_basis *basis = &fit->spline.axes[0];
    size_t d = basis->degree, span = spl_basis_span(basis, x, SPL_FROM_RIGHT);
    double values[SPL_MAX_ORDER], variance = 0, found = NAN;
    spl_basis_values(basis, span, x, 0, values);
    for (size_t i = 0; i <= d; i++)
        for (size_t j = i; j <= d; j++)
            variance += (j > i ? 2 : 1) * values[i] * values[j] *
                        fit->report.covariance[(span - d + i) * fit->report.band + j - i];
    assert_ok(spl_standard_errors(&fit->spline, &fit->report, NULL, &x, 1, &found, &fault));
    assert_near(found, sqrt(variance), 1e-9);
}

TEST(fits_solve_their_normal_equations)
{
    static sample data;
    static dense system;
    seed(1);
    for (size_t round = 0; round < 150; round++) {
        size_t degree = round % 5;
        spl_basis basis = random_basis(degree, random_below(5), 1 + round % 2 * degree,
                                       (end_style)(round % END_STYLES));
        draw_sample(&basis, round % 7 == 0 ? 150 : 2 * degree + 3, &data);
        const spl_lsq_spec spec = {SPL_LSQ_LAMBDA, round % 4 ? random_between(0, 0.1) : 0,
                                   random_below(degree + 1), .covariance = true};
        spl_fit fit;
        assert_ok(spl_lsq_in_basis(&data.points, &basis, &spec, &fit, &fault));
        dense_set_up(&basis, &data.points, &spec, &system);
        compare(&fit, &system, &data.points);
        check_standard_error(&fit, data.x[0]);
        spl_fit_free(&fit);
        spl_basis_free(&basis);
    }
}

TEST(the_order_of_many_rows_does_not_matter)
{
    enum { MANY = 50000 };
    static double x[MANY], y[2 * MANY], w[MANY];
    seed(7);
    for (size_t round = 0; round < 6; round++) {
        spl_basis basis = random_basis(round, 9, round + 1, CLAMPED);
        for (size_t i = 0; i < MANY; i++) {
            x[i] = spl_range_point(spl_basis_domain(&basis), random_below(20001), 20000);
            y[2 * i] = random_between(-1, 1);
            y[2 * i + 1] = x[i];
            w[i] = (double)random_below(4);
        }
        const spl_points points = {MANY, 2, x, y, w};
        spl_columns rows;
        assert_ok(spl_columns_alloc(&points, &rows, &fault));
        assert_ok(spl_sort_points(&points, spl_basis_domain(&basis), &rows, &fault));
        assert_true(spl_is_sorted(rows.x, MANY, 1));

        const spl_points sorted = {MANY, 2, rows.x, rows.y, rows.w};
        const spl_lsq_spec spec = {.pinned = round % 2 == 1};
        spl_fit got, want;
        assert_ok(spl_lsq_in_basis(&points, &basis, &spec, &want, &fault));
        assert_ok(spl_lsq_in_basis(&sorted, &basis, &spec, &got, &fault));
        assert_same_values(&got.spline, &want.spline, 1e-11);
        assert_int_equal(got.report.points, want.report.points);
        assert_near(got.report.rms, want.report.rms, 1e-12);
        spl_fit_free(&got);
        spl_fit_free(&want);
        free(rows.x);
        spl_basis_free(&basis);
    }
}

/* Rows without weights take a shorter way, which must not depend on the instruction set. */
TEST(no_weights_are_weights_of_one)
{
    enum { MANY = 20000 };
    static double x[MANY], y[3 * MANY], ones[MANY];
    static const char *const levels[] = {"baseline", "avx2", "avx512"};
    seed(8);
    for (size_t round = 0; round < 20; round++) {
        spl_basis basis = random_basis(round % 10, 6, 1, CLAMPED);
        size_t dim = 1 + round % 3;
        for (size_t i = 0; i < MANY; i++) {
            x[i] = spl_range_point(spl_basis_domain(&basis), random_below(701), 700);
            for (size_t k = 0; k < dim; k++)
                y[i * dim + k] = 1e3 * (double)k + random_between(-1, 1);
            ones[i] = 1;
        }
        spl_fit want, got[COUNT(levels)];
        assert_ok(spl_lsq_in_basis(&(spl_points){MANY, dim, x, y, ones}, &basis, &(spl_lsq_spec){0},
                                   &want, &fault));
        for (size_t level = 0; level < COUNT(levels); level++) {
            setenv("SPLINEUTILS_SIMD", levels[level], 1);
            assert_ok(spl_lsq_in_basis(&(spl_points){MANY, dim, x, y, NULL}, &basis,
                                       &(spl_lsq_spec){0}, &got[level], &fault));
            assert_memory_equal(got[level].spline.coefs, got->spline.coefs,
                                basis.count * dim * sizeof(double));
        }
        assert_same_values(&got->spline, &want.spline, 1e-9);
        assert_near(got->report.rss, want.report.rss, 1e-11 * want.report.rss);
        for (size_t level = 0; level < COUNT(levels); level++)
            spl_fit_free(&got[level]);
        spl_fit_free(&want);
        spl_basis_free(&basis);
    }
}

TEST(many_columns_of_a_spline_are_recovered)
{
    static sample data;
    seed(2);
    for (end_style ends = CLAMPED; ends < END_STYLES; ends++) {
        spl_basis basis = random_basis(3, 3, 2, ends);
        draw_sample(&basis, 20, &data);
        spl_spline want = random_spline(1, &basis, 300, false), got;
        double *y = calloc(data.points.count * want.dim, sizeof *y);
        assert_ok(spl_eval(&want, NULL, data.x, data.points.count, y, &fault));
        const spl_points points = {data.points.count, want.dim, data.x, y, data.w};
        assert_ok(spl_least_squares(&points, &want.axes[0], &got, &fault));
        for (size_t i = 0; i < basis.count * want.dim; i++)
            assert_near(got.coefs[i], want.coefs[i], 1e-10);
        spl_spline_free(&got);
        spl_spline_free(&want);
        free(y);
    }
}

TEST(a_lone_b_spline_is_fitted_and_smoothed)
{
    const spl_basis hat = {1, 1, (double[]){0, 1, 2}, false};
    const spl_points points = {3, 1, (double[]){0.5, 1, 2}, (double[]){1, 3, 7}, NULL};
    for (int lambda = 0; lambda < 2; lambda++) {
        spl_fit fit;
        const spl_lsq_spec spec = {SPL_LSQ_LAMBDA, lambda, 1, .covariance = true};
        assert_ok(spl_lsq_in_basis(&points, &hat, &spec, &fit, &fault));
        assert_near(fit.spline.coefs[0], 3.5 / (1.25 + 2 * lambda), 1e-14);
        assert_near(fit.report.df, 1.25 / (1.25 + 2 * lambda), 1e-14);
        spl_fit_free(&fit);
    }
}

TEST(the_public_call_refuses_bad_points)
{
    const spl_basis line = {1, 2, (double[]){0, 0, 1, 1}, false};
    double x[] = {0, 2}, y[] = {1, NAN}, w[] = {1, -1};
    const spl_points points = {2, 1, x, y, w};
    spl_spline out;
    assert_int_equal(spl_least_squares(&points, &line, &out, &fault), SPL_BAD_DATA);
    y[1] = 1;
    assert_int_equal(spl_least_squares(&points, &line, &out, &fault), SPL_BAD_DATA);
    w[1] = 0;
    assert_int_equal(spl_least_squares(&points, &line, &out, &fault), SPL_OUTSIDE);
    assert_int_equal(fault.row, 2);
    x[1] = 1;
    assert_int_equal(spl_least_squares(&points, &line, &out, NULL), SPL_UNDETERMINED);
    assert_null(out.coefs);
}

TEST(heavy_repeats_leave_the_light_rows_their_say)
{
    static double x[600], y[600], w[600];
    for (size_t i = 0; i < COUNT(x); i++) {
        bool heavy = i % 3 == 2;
        x[i] = heavy ? 0.3 : (double)i / 600;
        y[i] = 1 + 2 * x[i] + (heavy ? (i % 2 ? 5 : -5) : 0);
        w[i] = heavy ? 1e12 : 1;
    }
    const spl_basis line = {1, 2, (double[]){0, 0, 1, 1}, false};
    spl_spline out;
    assert_ok(spl_least_squares(&(spl_points){COUNT(x), 1, x, y, w}, &line, &out, &fault));
    assert_near(out.coefs[0], 1, 1e-12);
    assert_near(out.coefs[1], 3, 1e-12);
    spl_spline_free(&out);
}

/* Gaussian elimination on the B-splines at the points. */
static bool has_full_rank(const spl_basis *basis, const double *x, size_t count)
{
    double rows[MOST][MOST];
    size_t size = spl_basis_freedom(basis);
    for (size_t r = 0; r < count; r++)
        basis_row(basis, x[r], 0, rows[r]);
    for (size_t j = 0; j < size; j++) {
        size_t best = 0;
        for (size_t r = 0; r < count; r++)
            best = fabs(rows[r][j]) > fabs(rows[best][j]) ? r : best;
        double pivot[MOST];
        memcpy(pivot, rows[best], sizeof pivot);
        if (fabs(pivot[j]) < 1e-11)
            return false;
        for (size_t r = 0; r < count; r++)
            for (size_t k = size; k-- > j;)
                rows[r][k] -= rows[r][j] / pivot[j] * pivot[k];
    }
    return true;
}

TEST(undetermined_means_a_lack_of_rank)
{
    size_t verdicts[2] = {0};
    seed(3);
    for (size_t round = 0; round < 1500; round++) {
        size_t degree = round % 4, count = 1 + random_below(14);
        spl_basis basis = random_basis(degree, random_below(4), degree + 1, (end_style)(round % 3));
        double x[MOST], y[MOST] = {0};
        for (size_t i = 0; i < count; i++) {
            const double *t = basis.knots + degree + random_below(basis.count - degree);
            x[i] = t[0] + (t[1] - t[0]) * (double)random_below(4) / 4;
        }
        spl_spline out;
        spl_status status =
            spl_least_squares(&(spl_points){count, 1, x, y, NULL}, &basis, &out, NULL);
        bool regular = has_full_rank(&basis, x, count);
        assert_int_equal(status, regular ? SPL_OK : SPL_UNDETERMINED);
        verdicts[regular]++;
        spl_spline_free(&out);
        spl_basis_free(&basis);
    }
    assert_true(verdicts[0] > 200 && verdicts[1] > 200);
}

TEST(a_huge_lambda_leaves_a_polynomial_on_any_knots)
{
    static double x[ROWS], y[ROWS];
    seed(4);
    for (size_t i = 0; i < ROWS; i++) {
        x[i] = i % 100 < 5 && i > 5 ? nextafter(x[i - 1], 2) : (double)i / ROWS;
        y[i] = sin(9 * x[i]) + random_between(-1, 1);
    }
    const spl_points points = {ROWS, 1, x, y, NULL};
    for (size_t order = 1; order <= 3; order++) {
        spl_fit smooth, plain;
        const spl_space one_piece = {order - 1, .choice = SPL_KNOTS_UNIFORM, .intervals = 1};
        assert_ok(fit_by_spec(&points, &one_piece, false, &(spl_lsq_spec){0}, &plain, &fault));
        assert_ok(fit_by_spec(&points, &(spl_space){.degree = 3}, false,
                              &(spl_lsq_spec){SPL_LSQ_LAMBDA, 1e20, .penalty = order}, &smooth,
                              &fault));
        assert_same_values(&smooth.spline, &plain.spline, 1e-11);
        assert_near(smooth.report.df, (double)order, 1e-10);
        spl_fit_free(&smooth);
        spl_fit_free(&plain);
    }
}

TEST(a_period_can_determine_what_an_open_curve_cannot)
{
    /* With a kink at 1 and 3, one point on each piece fixes a closed line. */
    const spl_basis basis = {2, 7, (double[]){-1, -1, 0, 1, 1, 3, 3, 4, 5, 5}, true};
    const spl_points points = {2, 1, (double[]){1.5, 3.25}, (double[]){2, 2}, NULL};
    spl_fit fit;
    assert_ok(spl_lsq_in_basis(&points, &basis, &(spl_lsq_spec){SPL_LSQ_LAMBDA, 1, .penalty = 2},
                               &fit, &fault));
    for (size_t i = 0; i < basis.count; i++)
        assert_near(fit.spline.coefs[i], 2, 1e-12);
    spl_fit_free(&fit);
}

/* The gradient of the objective at `coefs`, along `direction`. */
static double slope_along(const dense *system, const double *coefs, const double *direction)
{
    long double sum = 0;
    for (size_t i = 0; i < system->size; i++) {
        sum -= direction[i] * system->side[i];
        for (size_t j = 0; j < system->size; j++)
            sum += direction[i] * system->matrix[i][j] * coefs[j];
    }
    return (double)sum;
}

/* Sums of steps are all that rises, and sums of hinges all that is convex. The fit is the best in
 * such a cone if it is inside, no generator leads downhill, and scaling it gains nothing. */
static void check_cone(const spl_spline *spline, const dense *system, bool convex, bool rising)
{
    const spl_basis *basis = &spline->axes[0];
    const double *c = spline->coefs;
    double direction[MOST] = {0}, slope = rising ? 0 : -INFINITY;
    for (size_t j = 0; j < basis->count; j++) {
        double corner = spl_knot_average(basis, j ? j - 1 : 0);
        for (size_t i = 0; i < basis->count; i++)
            direction[i] = i < j ? 0 : convex && j > 0 ? spl_knot_average(basis, i) - corner : 1;
        double gain = slope_along(system, c, direction);
        assert_true(gain > -1e-9 && (gain < 1e-9 || j > !rising));
        double next = j ? (c[j] - c[j - 1]) / (spl_knot_average(basis, j) - corner) : slope;
        assert_true(next >= (convex ? slope - 1e-11 : 0));
        slope = next;
    }
    assert_near(slope_along(system, c, c), 0, 1e-9);
}

TEST(shaped_fits_are_the_best_of_their_shape)
{
    static const unsigned shapes[] = {SPL_KEEP_INCREASING, SPL_KEEP_CONVEX,
                                      SPL_KEEP_INCREASING | SPL_KEEP_CONVEX};
    static sample data;
    static dense system;
    seed(5);
    for (size_t round = 0; round < 72; round++) {
        size_t degree = 1 + round % 4;
        spl_basis basis = random_basis(degree, random_below(7), degree, CLAMPED);
        draw_sample(&basis, 2 * degree + 3, &data);
        for (size_t i = 0; i < data.points.count; i++)
            data.y[i] += pow(data.x[i] / basis.knots[basis.count] - 0.3, 2) * 4;
        const spl_lsq_spec spec = {SPL_LSQ_LAMBDA, round % 5 < 2 ? 0.01 : 0,
                                   1 + random_below(degree), .shapes = shapes[round % 3]};
        spl_fit fit;
        assert_ok(spl_lsq_in_basis(&data.points, &basis, &spec, &fit, &fault));
        dense_set_up(&basis, &data.points, &spec, &system);
        check_cone(&fit.spline, &system, spec.shapes & SPL_KEEP_CONVEX,
                   spec.shapes & SPL_KEEP_INCREASING);
        spl_fit_free(&fit);
        spl_basis_free(&basis);
    }
}

TEST(targets_are_met_at_every_degree)
{
    double x[80], y[2 * COUNT(x)], values[COUNT(y)];
    seed(6);
    for (size_t round = 0; round < 20; round++) {
        for (size_t i = 0; i < COUNT(y); i++) {
            x[i / 2] = i % 2 ? x[i / 2] : random_between(0, 6);
            y[i] = sin(x[i / 2] + (double)(i % 2)) + random_between(-0.01, 0.01);
        }
        const spl_space space = {round % 5, .has_range = true, .range = {0, 2 * M_PI},
                                 .periodic = round >= 10};
        const spl_lsq_spec spec = {round % 2 ? SPL_LSQ_RMS : SPL_LSQ_MAX_ERROR, .amount = 0.1};
        spl_fit fit;
        assert_ok(fit_by_spec(&(spl_points){COUNT(x), 2, x, y, NULL}, &space, false, &spec, &fit,
                              &fault));
        assert_ok(spl_eval(&fit.spline, NULL, x, COUNT(x), values, &fault));
        double largest = 0, squares = 0;
        for (size_t i = 0; i < COUNT(y); i += 2) {
            double miss = hypot(values[i] - y[i], values[i + 1] - y[i + 1]);
            largest = fmax(largest, miss);
            squares += miss * miss / 80;
        }
        assert_near(fit.report.max_error, largest, 1e-14);
        assert_true((round % 2 ? sqrt(squares) : largest) <= 0.1);
        assert_true(spl_basis_freedom(&fit.spline.axes[0]) <= (space.degree > 0 ? 11 : 40));
        spl_fit_free(&fit);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fits_solve_their_normal_equations),
        cmocka_unit_test(the_order_of_many_rows_does_not_matter),
        cmocka_unit_test(no_weights_are_weights_of_one),
        cmocka_unit_test(many_columns_of_a_spline_are_recovered),
        cmocka_unit_test(a_lone_b_spline_is_fitted_and_smoothed),
        cmocka_unit_test(the_public_call_refuses_bad_points),
        cmocka_unit_test(heavy_repeats_leave_the_light_rows_their_say),
        cmocka_unit_test(undetermined_means_a_lack_of_rank),
        cmocka_unit_test(a_huge_lambda_leaves_a_polynomial_on_any_knots),
        cmocka_unit_test(a_period_can_determine_what_an_open_curve_cannot),
        cmocka_unit_test(shaped_fits_are_the_best_of_their_shape),
        cmocka_unit_test(targets_are_met_at_every_degree),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
