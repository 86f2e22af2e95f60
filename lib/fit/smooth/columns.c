#include "fit/smooth/columns.h"

#include <stdlib.h>

/* The steps of the scan in log lambda, and its batches. */
static const double STEP = 3;
enum { BATCHES = 3 };

/* A gain in REML's score that chance does not give. */
static const double BEYOND_DOUBT = 20;

/* One column's own figures at one lambda. */
struct standing {
    double score, rss, df;
};

struct column {
    struct standing shared, own;
    double variation; /* the largest rss of the scan */
};

static struct standing standing_of(const spl_scorer *scorer, spl_trial trial,
                                   const spl_column_sums *sums)
{
    spl_trial_sum_columns(&trial, sums, 1, true);
    return (struct standing){spl_score(scorer, &trial), trial.rss, trial.df};
}

/* The batch numbered 0 has the chosen lambda first, and the upper bound last. Those with negative
 * numbers go on downwards. */
static spl_status scan(spl_influence *trials, const spl_scorer *scorer, double chosen, int number,
                       struct column *columns, spl_error *error)
{
    const spl_lambda_search *search = &trials->search;
    spl_trial batch[SPL_MAX_TRIALS];
    for (int i = 0; i < SPL_MAX_TRIALS; i++)
        batch[i].log_lambda =
            fmin(fmax(chosen + STEP * (number * SPL_MAX_TRIALS + i), search->bounds.low),
                 search->bounds.high);
    if (number == 0)
        batch[SPL_MAX_TRIALS - 1].log_lambda = search->bounds.high;
    spl_status status = search->run(search->context, batch, SPL_MAX_TRIALS, error);
    size_t dim = trials->model->filter.dim;
    for (size_t i = 0; i < SPL_MAX_TRIALS * dim && status == SPL_OK; i++) {
        struct column *column = &columns[i % dim];
        struct standing standing = standing_of(scorer, batch[i / dim], &trials->columns[i]);
        if (number == 0 && i < dim)
            column->shared = column->own = standing;
        if (standing.score < column->own.score)
            column->own = standing;
        column->variation = fmax(column->variation, standing.rss);
    }
    return status;
}

/* A column is flattened if it loses several times what the noise would cost its own fit, and more
 * than a hundredth of its spread. It is roughened if it would predict new rows a fifth worse. */
static bool is_ill_served(const struct column *column, double rows)
{
    const struct standing *shared = &column->shared, *own = &column->own;
    if (shared->score - own->score < BEYOND_DOUBT)
        return false;
    if (own->df < shared->df)
        return spl_gcv(rows, shared->rss, shared->df) > 1.2 * spl_gcv(rows, own->rss, own->df) &&
               own->rss > 0.1 * column->variation;
    double lost = shared->rss - own->rss, noise = own->rss / fmax(rows - own->df, 1);
    return lost > 4 * noise * own->df && lost > 1e-4 * column->variation &&
           own->df > 2 * shared->df;
}

spl_status spl_lsq_find_ill_served(spl_influence *trials, const spl_trial *chosen, spl_fit *fit,
                                   spl_error *error)
{
    size_t dim = trials->model->filter.dim;
    if (dim == 1 || trials->model->summary->pooled_rests)
        return SPL_OK;
    struct column *columns = spl_alloc_zero(dim, sizeof *columns, error);
    if (!columns)
        return SPL_NO_MEMORY;
    const spl_history *history = &trials->history;
    const spl_scorer scorer = {SPL_CRITERION_REML, trials->evidence.independent,
                               round(history->trials[history->count - 1].df), 1};
    spl_status status = SPL_OK;
    for (int number = 0; number < BATCHES && status == SPL_OK; number++)
        status = scan(trials, &scorer, chosen->log_lambda, -number, columns, error);

    double worst = 0;
    for (size_t k = 0; k < dim && status == SPL_OK; k++) {
        double loss = columns[k].shared.score - columns[k].own.score;
        if (!trials->columns[k].exact && loss > worst &&
            is_ill_served(&columns[k], scorer.points)) {
            fit->lone_column = k + 1;
            fit->lone_df = columns[k].own.df;
            worst = loss;
        }
    }
    free(columns);
    return status;
}
