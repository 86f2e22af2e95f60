/* Measured series: properties on untidy data, and streams against whole tables. */
#include "splineutils.h"
#include "support.h"

enum { ROWS = 120, DIM = 3, POSITIONS = 300, ROUNDS = 400, METHODS = SPL_METHOD_STEFFEN + 1 };

struct series {
    size_t count;
    double x[ROWS], y[ROWS * DIM], at[POSITIONS];
};

static spl_points points_of(const struct series *series)
{
    return (spl_points){series->count, DIM, series->x, series->y, NULL};
}

static int by_value(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Uneven steps, outages, flat stretches, and columns with few, many and long holes. The values are
 * positive, and the positions rise. */
static struct series untidy_series(bool repeats)
{
    struct series series = {.count = 1 + random_below(ROWS)};
    double x = random_below(2) ? 1 : 1.7e9, scale = pow(10, random_between(-3, 3));
    for (size_t i = 0; i < series.count; i++) {
        x += repeats && random_below(6) == 0 ? 0 : random_below(12) ? random_between(0.1, 2) : 20;
        series.x[i] = x;
        const bool missing[DIM] = {random_below(10) == 0, random_below(3) > 0, i / 15 % 2 == 0};
        for (size_t k = 0; k < DIM; k++)
            series.y[i * DIM + k] =
                missing[k] ? NAN : scale * (random_below(4) ? random_between(1, 9) : 5);
    }
    for (size_t i = 0; i < POSITIONS; i++)
        series.at[i] =
            i % 4 ? random_between(series.x[0] - 0.9, x + 3) : series.x[random_below(series.count)];
    qsort(series.at, POSITIONS, sizeof *series.at, by_value);
    return series;
}

static spl_resample_options options_for(size_t round)
{
    return (spl_resample_options){(spl_method)(round % METHODS), true,
                                  .max_gap = round / METHODS % 2 ? 5 : 0};
}

static void assert_alike(double got, double want, double tolerance)
{
    assert_int_equal(isnan(got) != 0, isnan(want) != 0);
    if (!isnan(want))
        assert_near(got, want, tolerance);
}

/* The values of column k between the gaps around x. There are none if x lies in a gap. */
static size_t side_of(const struct series *series, size_t k, double gap, double at, double *x,
                      double *y)
{
    size_t count = 0;
    for (size_t i = 0; i < series->count; i++) {
        if (isnan(series->y[i * DIM + k]))
            continue;
        if (count > 0 && gap > 0 && series->x[i] - x[count - 1] > gap) {
            if (series->x[i] > at)
                break;
            count = 0;
        }
        x[count] = series->x[i];
        y[count++] = series->y[i * DIM + k];
    }
    return count > 0 && at >= x[0] && at <= x[count - 1] ? count : 0;
}

TEST(each_side_of_each_column_is_interpolated_alone)
{
    seed(1);
    for (size_t round = 0; round < ROUNDS; round++) {
        const struct series series = untidy_series(false);
        const spl_points rows = points_of(&series);
        const spl_resample_options options = options_for(round);
        double got[POSITIONS * DIM], x[ROWS], y[ROWS];
        assert_ok(spl_resample(&rows, &options, series.at, POSITIONS, got, &fault));
        for (size_t i = round % 7; i < COUNT(got); i += 7) {
            const double *at = series.at + i / DIM;
            size_t count = side_of(&series, i % DIM, options.max_gap, *at, x, y);
            double want = count == 1 ? y[0] : NAN;
            spl_spline curve = {0};
            if (count > 1) {
                assert_ok(spl_interpolate_with(&(spl_points){count, 1, x, y, NULL},
                                               &(spl_interp_options){.method = options.method},
                                               &curve, NULL, &fault));
                assert_ok(spl_eval(&curve, NULL, at, 1, &want, &fault));
            }
            assert_alike(got[i], want, count > 0 ? 1e-11 * (fabs(want) + y[0]) : 0);
            spl_spline_free(&curve);
        }
    }
}

/* Feeds the rows a few at a time, and takes each result as soon as it is said to be final. Returns
 * how many that was before the end. */
static size_t stream(const struct series *series, const spl_resample_options *options,
                     double *values)
{
    spl_resampler *resampler;
    assert_ok(spl_resampler_new(DIM, options, &resampler, &fault));
    size_t done = 0, early = 0;
    for (size_t first = 0, count = 1; count > 0; first += count) {
        count = 1 + random_below(4);
        count = count < series->count - first ? count : series->count - first;
        const spl_points rows = {count, DIM, series->x + first, series->y + first * DIM, NULL};
        assert_ok(spl_resampler_add(resampler, count > 0 ? &rows : NULL, &fault));
        double settled = spl_resampler_state_of(resampler).settled;
        for (early = done; done < POSITIONS && series->at[done] < settled; done++)
            assert_ok(spl_resampler_run(resampler, series->at + done, NULL, 1, values + done * DIM,
                                        &fault));
        spl_resampler_forget(resampler, settled);
    }
    spl_resampler_free(resampler);
    assert_int_equal(done, POSITIONS);
    return early;
}

TEST(a_stream_gives_the_bits_of_the_whole)
{
    static const spl_repeats rules[] = {SPL_REPEATS_MEAN, SPL_REPEATS_FIRST, SPL_REPEATS_LAST};
    static const spl_series_column logs[DIM] = {{.scale = SPL_SCALE_LOG}};
    size_t early = 0;
    seed(2);
    for (size_t round = 0; round < (size_t)4 * ROUNDS; round++) {
        const struct series series = untidy_series(true);
        const spl_points rows = points_of(&series);
        spl_resample_options options = options_for(round);
        options.repeats = rules[random_below(COUNT(rules))];
        options.derivative = random_below(3);
        options.columns = random_below(3) ? NULL : logs;
        options.extrapolation = (spl_extrapolation)(SPL_EXTRAPOLATE_NAN + random_below(4));
        options.has_extrapolation = random_below(2);
        double whole[POSITIONS * DIM], streamed[POSITIONS * DIM] = {0};
        assert_ok(spl_resample(&rows, &options, series.at, POSITIONS, whole, &fault));
        early += stream(&series, &options, streamed);
        for (size_t i = 0; i < COUNT(whole); i++)
            assert_true(streamed[i] == whole[i] || (isnan(streamed[i]) && isnan(whole[i])));
    }
    assert_true(early > (size_t)ROUNDS * POSITIONS);
}

/* Many positions among inner rows take another path than a few do. */
TEST(a_result_does_not_depend_on_the_other_positions)
{
    static const spl_series_column scales[DIM] = {{.scale = SPL_SCALE_LOG},
                                                  {.scale = SPL_SCALE_ANGLE}};
    seed(6);
    for (size_t round = 0; round < (size_t)4 * ROUNDS; round++) {
        struct series series = untidy_series(round % 5 == 1);
        for (size_t i = 0; round % 3 == 0 && i < series.count * DIM; i++) /* at the same x */
            series.y[i] = isnan(series.y[i]) ? 2 : series.y[i];
        for (size_t i = 1; i < POSITIONS; i++) /* that path needs them distinct */
            series.at[i] = fmax(series.at[i], nextafter(series.at[i - 1], INFINITY));
        const spl_points rows = points_of(&series);
        spl_resample_options options = options_for(round);
        options.repeats = round % 5 == 1 ? SPL_REPEATS_MEAN : SPL_REPEATS_ERROR;
        options.columns = round % 7 == 2 ? scales : NULL;
        double all[POSITIONS * DIM], some[POSITIONS * DIM], falling[POSITIONS];
        size_t first = random_below(POSITIONS / 2), count = 1 + random_below(POSITIONS / 4);
        assert_ok(spl_resample(&rows, &options, series.at, POSITIONS, all, &fault));
        assert_ok(spl_resample(&rows, &options, series.at + first, count, some, &fault));
        for (size_t i = 0; i < count * DIM; i++)
            assert_alike(some[i], all[first * DIM + i], 0);
        for (size_t i = 0; i < POSITIONS; i++) /* falling positions take the plain path */
            falling[i] = series.at[POSITIONS - 1 - i];
        assert_ok(spl_resample(&rows, &options, falling, POSITIONS, some, &fault));
        for (size_t i = 0; i < COUNT(all); i++)
            assert_alike(some[(POSITIONS - 1 - i / DIM) * DIM + i % DIM], all[i], 0);
    }
}

TEST(filling_keeps_what_is_known_and_stays_in_range_in_any_order)
{
    seed(3);
    for (size_t round = 0; round < ROUNDS; round++) {
        const struct series series = untidy_series(false);
        struct series mixed = series;
        size_t n = series.count, shift = round % 2 ? random_below(n) : 0;
        for (size_t i = 0; i < n; i++) {
            size_t place = (n - 1 - i + shift) % n;
            mixed.x[place] = series.x[i];
            memcpy(mixed.y + place * DIM, series.y + i * DIM, sizeof(double[DIM]));
        }
        const spl_points rows = points_of(&series), others = points_of(&mixed);
        double got[ROWS * DIM], again[ROWS * DIM];
        assert_ok(spl_resample(&rows, NULL, NULL, 0, got, &fault));
        assert_ok(spl_resample(&others, &(spl_resample_options){.sort = shift > 0}, NULL, 0, again,
                               &fault));
        for (size_t i = 0; i < n * DIM; i++) {
            assert_true(isnan(series.y[i]) ? !(got[i] <= 0) : got[i] == series.y[i]);
            assert_alike(again[(n - 1 - i / DIM + shift) % n * DIM + i % DIM], got[i], 0);
        }
    }
}

TEST(a_power_law_and_its_derivatives_are_exact_on_logarithms)
{
    static const double x[] = {0.5, 2, 3, 40, 900}, at[] = {0.1, 0.5, 2.5, 40, 77, 2000};
    double y[COUNT(x)], got[COUNT(at)];
    for (size_t i = 0; i < COUNT(x); i++)
        y[i] = 3 * pow(x[i], -1.5);
    for (size_t round = 0; round < (size_t)4 * METHODS; round++) {
        const spl_resample_options options = {(spl_method)(round % METHODS),
                                              true,
                                              .log_x = true,
                                              .columns =
                                                  &(spl_series_column){.scale = SPL_SCALE_LOG},
                                              .derivative = round / METHODS,
                                              .extrapolation = SPL_EXTRAPOLATE_LINEAR,
                                              .has_extrapolation = true};
        if (options.method == SPL_METHOD_STEP)
            continue;
        assert_ok(spl_resample(&(spl_points){COUNT(x), 1, x, y, NULL}, &options, at, COUNT(at), got,
                               &fault));
        for (size_t i = 0; i < COUNT(at); i++) {
            double want = 3 * pow(at[i], -1.5);
            for (size_t r = 0; r < options.derivative; r++)
                want *= (-1.5 - (double)r) / at[i];
            assert_near(got[i], want, 1e-11 * fabs(want));
        }
    }
}

TEST(angles_are_a_wrapped_walk)
{
    seed(4);
    for (size_t round = 0; round < ROUNDS; round++) {
        struct series walk = untidy_series(false), wrapped = walk;
        double low = round % 3 ? 0 : -180, angles[DIM] = {0};
        for (size_t i = 0; i < walk.count * DIM; i++)
            if (!isnan(walk.y[i])) {
                double *angle = &angles[i % DIM];
                walk.y[i] = *angle += *angle == 0 ? -20 : random_between(-170, 170);
                wrapped.y[i] = spl_wrap((spl_range){low, low + 360}, *angle, SPL_FROM_RIGHT);
            }
        const spl_series_column column = {.scale = SPL_SCALE_ANGLE};
        const spl_points plain = points_of(&walk), turned = points_of(&wrapped);
        spl_resample_options options = options_for(round);
        double want[POSITIONS * DIM], got[POSITIONS * DIM];
        assert_ok(spl_resample(&plain, &options, walk.at, POSITIONS, want, &fault));
        options.columns = (spl_series_column[]){column, column, column};
        assert_ok(spl_resample(&turned, &options, walk.at, POSITIONS, got, &fault));
        for (size_t i = 0; i < COUNT(got); i++) {
            assert_false(got[i] < low || got[i] >= low + 360);
            assert_alike(remainder(got[i] - want[i], 360), 0 * want[i], 1e-6);
        }
    }
}

TEST(smoothing_takes_sides_of_any_length)
{
    seed(5);
    for (size_t round = 0; round < ROUNDS / 10; round++) {
        struct series series = untidy_series(true);
        for (size_t i = 0; i < series.count * DIM; i++)
            series.y[i] = 0 * series.y[i] + 2 * (series.x[i / DIM] - series.x[0]);
        const spl_points rows = points_of(&series);
        const spl_resample_options options = {
            .smooth = true, .max_gap = 2, .degree = 2 + round % 5, .has_degree = round % 2};
        double got[ROWS * DIM];
        assert_ok(spl_resample(&rows, &options, NULL, 0, got, &fault));
        for (size_t i = 0; i < series.count * DIM; i++)
            if (!isnan(series.y[i]))
                assert_near(got[i], series.y[i], 1e-6);
    }
}

TEST(jumps_and_derivatives_read_alike_in_both_directions)
{
    static const double x[][4] = {{0, 1, 1, 2}, {2, 1, 1, 0}}, at[] = {0.5, 1, 1.5};
    static const double jumps[][4] = {{0, 2, 10, 14}, {14, 10, 2, 0}};
    static const double cubes[][4] = {{0, 1, 3, 8}, {8, 1, 3, 0}};
    double got[3];
    for (size_t round = 0; round < 4; round++) {
        size_t way = round % 2;
        spl_resample_options options = {.has_method = round / 2, .repeats = SPL_REPEATS_JUMP};
        assert_ok(spl_resample(&(spl_points){4, 1, x[way], jumps[way], NULL}, &options, at, 3, got,
                               &fault));
        assert_near(fabs(got[0] - 1) + fabs(got[1] - 10) + fabs(got[2] - 12), 0, 1e-13);
        options = (spl_resample_options){.has_method = true, .repeats = SPL_REPEATS_DERIVATIVES};
        assert_ok(spl_resample(&(spl_points){4, 1, x[way], cubes[way], NULL}, &options, at, 3, got,
                               &fault));
        assert_near(fabs(got[0] - 0.125) + fabs(got[1] - 1) + fabs(got[2] - 3.375), 0, 1e-13);
    }
}

TEST(bad_arguments_are_refused)
{
    const spl_resample_options bad[] = {
        {SPL_METHOD_HERMITE, .has_method = true},
        {(spl_method)99, .has_method = true},
        {.smooth = true, .has_method = true},
        {.degree = 5, .has_degree = true},
        {.max_gap = NAN},
        {.turn = -1},
        {.extrapolation = SPL_EXTRAPOLATE_BASIS, .has_extrapolation = true},
    };
    for (size_t i = 0; i < COUNT(bad); i++)
        assert_int_equal(spl_resample_check(&bad[i], NULL), SPL_BAD_REQUEST);

    static const double x[] = {0, 1, 2, 3, 4, 5}, spoilt[] = {0, INFINITY, 2};
    double value;
    const spl_points wrong[] = {
        {3, 1, spoilt, x, NULL}, {3, 1, x, spoilt, NULL}, {3, 1, x, x, spoilt}};
    for (size_t i = 0; i < COUNT(wrong); i++) {
        assert_int_equal(spl_resample(&wrong[i], NULL, x, 1, &value, &fault), SPL_BAD_DATA);
        assert_int_equal(fault.row, 2);
    }

    spl_resampler *resampler;
    const spl_points rows = {COUNT(x), 1, x, x, NULL};
    assert_ok(spl_resampler_new(1, NULL, &resampler, &fault));
    assert_ok(spl_resampler_add(resampler, &rows, &fault));
    spl_resampler_forget(resampler, 1);
    assert_ok(spl_resampler_run(resampler, x + 1, NULL, 1, &value, &fault));
    assert_int_equal(spl_resampler_run(resampler, x, NULL, 1, &value, NULL), SPL_BAD_REQUEST);
    assert_int_equal(spl_resampler_run(resampler, x + 5, NULL, 1, &value, NULL), SPL_BAD_REQUEST);
    assert_int_equal(spl_resampler_add(resampler, &rows, NULL), SPL_BAD_DATA);
    assert_int_equal(spl_resampler_state_of(resampler).fault, SPL_FAULT_ORDER);
    assert_int_equal(spl_resampler_add(resampler, NULL, NULL), SPL_BAD_REQUEST);
    spl_resampler_free(resampler);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_side_of_each_column_is_interpolated_alone),
        cmocka_unit_test(a_stream_gives_the_bits_of_the_whole),
        cmocka_unit_test(a_result_does_not_depend_on_the_other_positions),
        cmocka_unit_test(filling_keeps_what_is_known_and_stays_in_range_in_any_order),
        cmocka_unit_test(a_power_law_and_its_derivatives_are_exact_on_logarithms),
        cmocka_unit_test(angles_are_a_wrapped_walk),
        cmocka_unit_test(smoothing_takes_sides_of_any_length),
        cmocka_unit_test(jumps_and_derivatives_read_alike_in_both_directions),
        cmocka_unit_test(bad_arguments_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
