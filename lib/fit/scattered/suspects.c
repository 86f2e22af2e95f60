/* The domain is cut into bins of a few points each. The mean product of two different residuals in
 * a bin is about 0 for noise, even with an outlier, and the square of the misfit otherwise. */
#include "fit/scattered/suspects.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/threads.h"

enum { POINTS_IN_A_BIN = 3, GRAIN = 1 << 15, STRETCH = 64 };

/* In units of the mean square residual. Normal noise gets there in one bin of 1e8. */
static const double SUSPECT = 16;

struct bin {
    double sum, squares;
    size_t count, point;
};

static inline size_t bin_of(const spl_range *domain, size_t side, const double *x)
{
    size_t bin = 0;
    for (size_t a = 0; a < 2; a++) {
        double part = (x[a] - domain[a].low) / (domain[a].high - domain[a].low);
        bin = bin * side + spl_min((size_t)(int64_t)(part * (double)(int64_t)side), side - 1);
    }
    return bin;
}

/* Each stretch of points fetches its bins, which lie all over, before it uses them. */
static void fill_bins(const spl_scatter *points, const spl_fit *fit, const double *fitted,
                      size_t column, size_t side, struct bin *bins)
{
    const spl_range domain[] = {spl_basis_domain(&fit->spline.axes[0]),
                                spl_basis_domain(&fit->spline.axes[1])};
    memset(bins, 0, side * side * sizeof *bins);
    for (size_t first = 0; first < points->count; first += STRETCH) {
        size_t count = spl_min(STRETCH, points->count - first);
        struct bin *homes[STRETCH];
        for (size_t j = 0; j < count; j++) {
            homes[j] = &bins[bin_of(domain, side, points->x + 2 * (first + j))];
            __builtin_prefetch(homes[j], 1);
        }
        for (size_t j = 0; j < count; j++) {
            size_t i = first + j, at = i * points->dim + column;
            double residual = (points->y[at] - fitted[at]) / fit->report.rms;
            struct bin *bin = homes[j];
            if (!points->w || points->w[i] > 0)
                *bin = (struct bin){bin->sum + residual, bin->squares + residual * residual,
                                    bin->count + 1, i};
        }
    }
}

/* `scores` are those of the windows, falling. */
static void consider(const struct bin *bin, double *scores, spl_windows *windows)
{
    double pairs = (double)bin->count * ((double)bin->count - 1);
    double score = pairs > 0 ? (bin->sum * bin->sum - bin->squares) / pairs : 0;
    if (!(score > SUSPECT && score > scores[SPL_WINDOWS - 1]))
        return;
    size_t place = SPL_WINDOWS - 1;
    for (; place > 0 && scores[place - 1] < score; place--) {
        scores[place] = scores[place - 1];
        memcpy(windows->centres[place], windows->centres[place - 1], sizeof *windows->centres);
    }
    scores[place] = score;
    memcpy(windows->centres[place], windows->points->x + 2 * bin->point, sizeof *windows->centres);
    windows->count = spl_min(windows->count + 1, SPL_WINDOWS);
}

struct evaluation {
    const spl_evaluator *evaluator;
    const spl_scatter *points;
    double *fitted;
};

static spl_status evaluate_rows(void *context, size_t worker, size_t first, size_t count,
                                spl_error *error)
{
    (void)worker;
    const struct evaluation *job = context;
    return spl_evaluator_run(job->evaluator, job->points->x + 2 * first, count,
                             job->fitted + first * job->points->dim, error);
}

spl_status spl_windows_to_suspects(const spl_fit *fit, spl_windows *windows, spl_error *error)
{
    const spl_scatter *points = windows->points;
    size_t side = (size_t)sqrt((double)points->count / POINTS_IN_A_BIN) + 1;
    double *fitted = spl_alloc(points->count, points->dim * sizeof *fitted, error);
    struct bin *bins = spl_alloc(side * side, sizeof *bins, error);
    spl_evaluator *evaluator = NULL;
    spl_status status =
        fitted && bins ? spl_evaluator_new(&fit->spline, NULL, points->count, &evaluator, error)
                       : SPL_NO_MEMORY;
    if (status == SPL_OK)
        status = spl_parallel(points->count, GRAIN, evaluate_rows,
                              &(struct evaluation){evaluator, points, fitted}, error);
    spl_evaluator_free(evaluator);
    double scores[SPL_WINDOWS] = {0};
    windows->count = 0;
    for (size_t k = 0; k < points->dim && status == SPL_OK; k++) {
        fill_bins(points, fit, fitted, k, side, bins);
        for (size_t i = 0; i < side * side; i++)
            consider(&bins[i], scores, windows);
    }
    free(fitted);
    free(bins);
    return status;
}
