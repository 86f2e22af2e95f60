/* Sorting, span search, quadrature and the pipeline of threads. */
#include "support.h"

#include <time.h>

#include "base/array.h"
#include "base/error.h"
#include "base/sort.h"
#include "base/threads.h"
#include "bspline/basis.h"
#include "eval/kernels.h"
#include "linalg/gauss_legendre.h"

TEST(sorting_is_stable_over_all_magnitudes)
{
    static double keys[20000], sorted[COUNT(keys)];
    seed(1);
    for (size_t count = 1; count <= COUNT(keys); count *= 11) {
        for (size_t i = 0; i < count; i++)
            keys[i] =
                ldexp(round(random_between(-300, 300)), i % 3 ? 0 : (int)random_below(2000) - 1000);
        size_t *order;
        assert_ok(spl_sort_order(keys, count, 1, &order, &fault));
        for (size_t i = 1; i < count; i++)
            assert_true(keys[order[i - 1]] < keys[order[i]] ||
                        (keys[order[i - 1]] == keys[order[i]] && order[i - 1] < order[i]));
        assert_ok(spl_sort(memcpy(sorted, keys, sizeof keys), count, &fault));
        for (size_t i = 0; i < count; i++)
            assert_memory_equal(sorted + i, keys + order[i], sizeof *keys);
        free(order);
    }
}

TEST(a_repeat_anywhere_ends_a_rise)
{
    for (size_t count = 0; count < 12; count++) {
        double values[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10};
        assert_true(spl_rises(values, count));
        for (size_t i = 1; i < count; i++) {
            values[i]--;
            assert_false(spl_rises(values, count));
            values[i]++;
        }
    }
}

TEST(many_points_of_a_range_are_the_single_ones)
{
    static const spl_range ranges[] = {
        {0, 1}, {-0.3, 1.7e9}, {5, 5}, {-1e308, 1.5e308}, {0, 1e307}};
    seed(9);
    for (size_t trial = 0; trial < 200; trial++) {
        const spl_range range = ranges[trial % COUNT(ranges)];
        size_t n = random_below(60), first = random_below(n + 1),
               count = random_below(n + 2 - first);
        double points[61];
        spl_range_points(range, first, count, n, points);
        for (size_t i = 0; i < count; i++)
            assert_true(points[i] == spl_range_point(range, first + i, n));
    }
}

TEST(the_locator_finds_the_spans_that_bisection_does)
{
    seed(2);
    for (size_t trial = 0; trial < 200; trial++) {
        spl_basis basis = random_basis(trial % 4, random_below(90), 4, trial % END_STYLES);
        for (size_t i = 0; trial % 2 && i < spl_knot_count(&basis); i++)
            basis.knots[i] = pow(basis.knots[i], 9);
        spl_locator locator;
        assert_ok(spl_locator_init(&locator, &basis, trial % 5 ? SIZE_MAX : 0, &fault));
        setenv("SPLINEUTILS_SIMD", (const char *[]){"baseline", "avx2", "avx512"}[trial % 3], 1);
        for (size_t round = 0, span = basis.degree; round < 5; round++) {
            double x[SPL_KERNEL_BATCH];
            uint32_t pieces[SPL_KERNEL_BATCH];
            for (size_t i = 0; i < COUNT(x); i++) {
                x[i] = random_position(&basis);
                x[i] = i % 2 && x[i] > 0 ? nextafter(x[i], 0) : x[i];
            }
            bool inside = spl_kernels_best()->locate(&locator, x, pieces), at_end = false;
            for (size_t i = 0; i < COUNT(x); i++) {
                span = spl_basis_span_after(&basis, span, x[i]);
                assert_true(basis.knots[span] <= x[i]);
                assert_true(x[i] < basis.knots[span + 1] || x[i] == locator.high);
                assert_int_equal(spl_locate(&locator, x[i]), span);
                if (x[i] == locator.low || x[i] == locator.high)
                    at_end = true;
                else
                    assert_int_equal(spl_span_of_piece(&locator, pieces[i]), span);
            }
            assert_true(inside != at_end);
        }
        spl_locator_free(&locator);
        spl_basis_free(&basis);
    }
}

/* Such a table is filled in parts. */
TEST(a_long_locator_finds_every_piece)
{
    seed(12);
    spl_basis basis = random_basis(2, 300000, 2, CLAMPED);
    for (size_t round = 0; round < 2; round++) {
        for (size_t i = 0; round == 1 && i < spl_knot_count(&basis); i++)
            basis.knots[i] = pow(basis.knots[i], 4);
        spl_locator locator;
        assert_ok(spl_locator_init(&locator, &basis, round ? basis.count : SIZE_MAX, &fault));
        for (size_t piece = 0; piece < locator.count; piece++) {
            assert_int_equal(spl_piece_of(&locator, locator.breaks[piece]), piece);
            assert_int_equal(spl_piece_of(&locator, nextafter(locator.breaks[piece + 1], 0)),
                             piece);
        }
        spl_locator_free(&locator);
    }
    spl_basis_free(&basis);
}

TEST(gauss_rules_integrate_their_highest_power)
{
    double nodes[70], weights[70];
    for (size_t n = 1; n <= COUNT(nodes); n++) {
        double sum = 0;
        spl_gauss(n, nodes, weights);
        for (size_t i = 0; i < n; i++)
            sum += weights[i] * pow(nodes[i], (double)(2 * n - 1));
        assert_near(sum * 2 * (double)n, 1, 2e-14);
    }
}

struct numbers {
    size_t taken, finished, failing;
    size_t held[SPL_MAX_THREADS];
    bool disordered;
};

static spl_status take(void *context, size_t worker, bool *done, spl_error *error)
{
    (void)error;
    struct numbers *numbers = context;
    numbers->held[worker] = numbers->taken++;
    *done = numbers->held[worker] == 500;
    return SPL_OK;
}

static spl_status work(void *context, size_t worker, spl_error *error)
{
    const struct numbers *numbers = context;
    size_t piece = numbers->held[worker];
    return piece >= numbers->failing ? spl_fail_row(error, SPL_BAD_DATA, piece, "bad") : SPL_OK;
}

static spl_status finish(void *context, size_t worker, spl_error *error)
{
    (void)error;
    struct numbers *numbers = context;
    numbers->disordered |= numbers->held[worker] != numbers->finished++;
    return SPL_OK;
}

TEST(a_pipeline_finishes_in_order_up_to_the_first_failure)
{
    static const char *const threads[] = {"1", "2", "7"};
    for (size_t trial = 0; trial < 12; trial++) {
        struct numbers numbers = {.failing = (size_t[]){0, 1, 333, 500}[trial % 4]};
        setenv("SPLINEUTILS_THREADS", threads[trial / 4], 1);
        spl_status status = spl_pipeline(&(spl_stages){take, work, finish}, &numbers, &fault);
        assert_int_equal(status, numbers.failing < 500 ? SPL_BAD_DATA : SPL_OK);
        assert_true(status == SPL_OK || fault.row == numbers.failing + 1);
        assert_int_equal(numbers.finished, numbers.failing);
        assert_false(numbers.disordered);
    }
}

/* From item 3 on every item fails, and the earlier ones take longer to do so. */
static spl_status fail_slowly(void *context, size_t worker, size_t first, size_t count,
                              spl_error *error)
{
    (void)worker;
    nanosleep(&(struct timespec){.tv_nsec = 1000000 / (long)(first + 1)}, NULL);
    memset((char *)context + first, 1, count);
    return first < 3 ? SPL_OK : spl_fail_row(error, SPL_BAD_DATA, first, "bad");
}

TEST(a_loop_reports_its_earliest_failure)
{
    setenv("SPLINEUTILS_THREADS", "9", 1);
    for (size_t total = 0; total < 12; total++) {
        char done[12] = {0};
        spl_status status = spl_parallel(total, 1, fail_slowly, done, &fault);
        assert_int_equal(status, total > 3 ? SPL_BAD_DATA : SPL_OK);
        assert_true(status == SPL_OK || fault.row == 4);
        assert_null(memchr(done, 0, total < 4 ? total : 4));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sorting_is_stable_over_all_magnitudes),
        cmocka_unit_test(a_repeat_anywhere_ends_a_rise),
        cmocka_unit_test(many_points_of_a_range_are_the_single_ones),
        cmocka_unit_test(the_locator_finds_the_spans_that_bisection_does),
        cmocka_unit_test(a_long_locator_finds_every_piece),
        cmocka_unit_test(gauss_rules_integrate_their_highest_power),
        cmocka_unit_test(a_pipeline_finishes_in_order_up_to_the_first_failure),
        cmocka_unit_test(a_loop_reports_its_earliest_failure),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
