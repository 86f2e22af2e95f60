/* The search for lambda, on fits that are given by their eigenvalues. */
#include "support.h"

#include "fit/lambda.h"

enum { PARTS = 40, POINTS = 50 };

/* Each part of the data keeps the share 1 / (1 + lambda * stiffness). */
typedef struct {
    double log_stiffness[PARTS], size[PARTS];
    size_t trials;
} spectrum;

static spl_status run(void *context, spl_trial *trials, size_t count, spl_error *error)
{
    (void)error;
    spectrum *fit = context;
    for (spl_trial *trial = trials; trial < trials + count; trial++, fit->trials++) {
        trial->rss = POINTS - PARTS - 2;
        trial->df = 2;
        for (size_t i = 0; i < PARTS; i++) {
            double kept = 1 / (1 + exp(trial->log_lambda + fit->log_stiffness[i]));
            trial->rss += pow((1 - kept) * fit->size[i], 2);
            trial->df += kept;
        }
    }
    return SPL_OK;
}

static spectrum random_spectrum(void)
{
    spectrum fit = {.trials = 0};
    for (size_t i = 0; i < PARTS; i++) {
        fit.log_stiffness[i] = random_between(-25, 25);
        fit.size[i] = random_between(0, random_below(5) == 0 ? 4 : 1.7);
    }
    return fit;
}

TEST(the_lowest_of_many_dips_is_found)
{
    seed(1);
    for (size_t round = 0; round < 60; round++) {
        spectrum fit = random_spectrum();
        const spl_lambda_search search = {run, &fit, 1 + round % SPL_MAX_TRIALS, {-60, 60}, POINTS};
        spl_trial best;
        assert_ok(spl_search_gcv(&search, &best, &fault));
        assert_true(fit.trials < 130);
        double score = spl_gcv(POINTS, best.rss, best.df);
        for (int i = -1200; i <= 1200; i++) {
            spl_trial other = {.log_lambda = i / 20.0};
            assert_ok(run(&fit, &other, 1, NULL));
            assert_true(score <= spl_gcv(POINTS, other.rss, other.df) * (1 + 1e-7));
        }
    }
}

TEST(degrees_of_freedom_are_hit_or_refused)
{
    seed(2);
    spectrum fit = random_spectrum();
    const spl_lambda_search search = {run, &fit, 1, {-60, 60}, POINTS};
    spl_trial found;
    for (int halves = 4; halves <= 2 * (PARTS + 2); halves++) {
        assert_ok(spl_search_df(&search, halves / 2.0, &found, &fault));
        assert_near(found.df, halves / 2.0, 1e-9);
    }
    assert_int_equal(spl_search_df(&search, 1.5, &found, &fault), SPL_BAD_DATA);
    assert_non_null(strstr(fault.message, "from 2 to 42"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_lowest_of_many_dips_is_found),
        cmocka_unit_test(degrees_of_freedom_are_hit_or_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
