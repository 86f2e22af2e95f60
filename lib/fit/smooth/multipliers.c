/* Least squares in which the data outweigh the penalty by far, or infinitely, by the method of
 * multipliers with a weight for each equation (Powell 1969).
 *
 * Back substitution along heavy equations magnifies rounding errors until the penalty checks them,
 * by the inverse root of lambda. So each of the data's equations is made just heavy enough to
 * prevail where it is, and aims past its target by what it would otherwise miss. */
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/memory.h"
#include "fit/smooth/srif.h"

enum { MAX_ROUNDS = 60 };

/* An equation starts with this many times the scale of the penalty nearby. If its miss does not
 * shrink to this share of the worst before, the scale grows by at most that factor again. */
static const double LEAD = 100, PROGRESS = 1e-3;

struct search {
    spl_srif filter; /* its sides are the aims */
    const spl_stiff_problem *problem;
    double *coefs, *values, *factor;
    double *sizes; /* of each column's values */
    /* For each equation: its scale beside a penalty of scale 1; the norm of its entries; the scale
     * in use; and its miss, in units of the tolerance. */
    double *weights, *norms, *scales, *misses;
};

static bool is_data(const struct search *search, size_t index)
{
    return search->filter.rows[index].role == SPL_SRIF_DATA;
}

static void start_equation(struct search *search, size_t index)
{
    const spl_srif *filter = &search->filter;
    const double *row = filter->entries + index * (filter->width + filter->border);
    double order = (double)search->problem->order, norm = spl_distance(row, NULL, filter->width);
    double gap = order > 0 ? spl_srif_gap(filter, 0, filter->rows[index].step) : 1;
    double penalty = pow(2 / gap, order) * sqrt(gap);
    search->norms[index] = norm;
    search->weights[index] =
        fmin(search->problem->gain * LEAD * penalty / norm, search->problem->data_scale);
}

/* The heaviest of the data's equations gets the size 1, as in any other fit. */
static spl_status solve(struct search *search, spl_error *error)
{
    const spl_srif *filter = &search->filter;
    double heaviest = 0;
    for (size_t i = 0; i < filter->count; i++)
        heaviest = fmax(heaviest, search->weights[i] * search->norms[i]);
    heaviest /= search->problem->gain;
    for (size_t i = 0; i < filter->count; i++) {
        spl_srif_role role = filter->rows[i].role;
        search->scales[i] = role == SPL_SRIF_DATA         ? search->weights[i] / heaviest
                            : role == SPL_SRIF_PENALTY    ? 1 / heaviest
                            : role == SPL_SRIF_INEQUALITY ? 0
                                                          : SPL_SRIF_EXACT;
    }
    spl_status status =
        spl_srif_reduce(filter, search->scales, filter->sides, search->factor, error);
    if (status == SPL_OK)
        status = spl_srif_solve(filter, search->factor, search->coefs, search->values, error);
    if (status == SPL_OK && search->problem->bounded)
        status = spl_srif_solve_bounded(filter, search->scales, search->coefs, search->values, NULL,
                                        error);
    return status;
}

/* The share of its full weight that an equation has. */
static double share_of(const struct search *search, size_t index)
{
    double ratio = search->weights[index] / search->problem->data_scale;
    return ratio * ratio;
}

/* At the solution, the equation pulls as hard towards its aim as it would towards its target if it
 * had its full weight. */
static double miss_of(const struct search *search, size_t index)
{
    const spl_srif *filter = &search->filter;
    size_t dim = filter->dim, step = filter->rows[index].step;
    double worst = 0;
    for (size_t k = 0, at = index * dim; k < dim; k++, at++) {
        double size = search->sizes[k] + DBL_MIN;
        for (size_t j = step; j < spl_min(step + filter->width, filter->size); j++)
            size = fmax(size, fabs(search->coefs[j * dim + k]));
        double miss = search->problem->targets[at] - search->values[at] -
                      share_of(search, index) * (filter->sides[at] - search->values[at]);
        worst = fmax(worst, fabs(miss) / search->norms[index] / size);
    }
    return worst / search->problem->tolerance;
}

static void aim_anew(struct search *search, size_t index, double worst_before)
{
    double before = search->weights[index], lag = search->misses[index] / (PROGRESS * worst_before);
    if (lag > 1 && search->misses[index] > 100)
        search->weights[index] =
            fmin(before * fmin(3 * sqrt(lag), LEAD), search->problem->data_scale);
    double ratio = before / search->weights[index];
    double carried = ratio * ratio * (1 - share_of(search, index));
    for (size_t at = index * search->filter.dim; at < (index + 1) * search->filter.dim; at++)
        search->filter.sides[at] = search->problem->targets[at] +
                                   carried * (search->filter.sides[at] - search->values[at]);
}

static spl_status iterate(struct search *search, double *miss, spl_error *error)
{
    double before = 1 / search->problem->tolerance;
    for (int round = 0; round < MAX_ROUNDS; round++) {
        spl_status status = solve(search, error);
        if (status != SPL_OK)
            return status;
        double worst = 0;
        for (size_t i = 0; i < search->filter.count; i++) {
            search->misses[i] = is_data(search, i) ? miss_of(search, i) : 0;
            worst = fmax(worst, search->misses[i]);
        }
        *miss = worst * search->problem->tolerance;
        if (worst <= 1 || (worst <= 100 && worst > before / 2))
            break;
        for (size_t i = 0; i < search->filter.count; i++)
            if (is_data(search, i))
                aim_anew(search, i, before);
        before = worst;
    }
    return SPL_OK;
}

spl_status spl_srif_solve_stiff(const spl_srif *filter, const spl_stiff_problem *problem,
                                double *coefs, double *values, double *miss, spl_error *error)
{
    size_t count = filter->count, dim = filter->dim, size = spl_srif_factor_size(filter);
    struct search search = {*filter, .problem = problem};
    search.coefs = coefs;
    search.values = values;
    search.factor = spl_alloc_zero(size + dim + count * (4 + dim), sizeof(double), error);
    if (!search.factor)
        return SPL_NO_MEMORY;
    search.sizes = search.factor + size;
    search.weights = search.sizes + dim;
    search.norms = search.weights + count;
    search.scales = search.norms + count;
    search.misses = search.scales + count;
    search.filter.sides =
        memcpy(search.misses + count, problem->targets, count * dim * sizeof(double));
    for (size_t i = 0; i < count; i++)
        if (is_data(&search, i))
            start_equation(&search, i);
    double largest = spl_extent(search.norms, count, 1).high;
    for (size_t i = 0; i < count * dim; i++)
        search.sizes[i % dim] = fmax(search.sizes[i % dim], fabs(problem->targets[i]) / largest);
    spl_status status = iterate(&search, miss, error);
    free(search.factor);
    return status;
}
