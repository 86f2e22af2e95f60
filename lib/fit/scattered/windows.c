#include "fit/scattered/windows.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/memory.h"
#include "base/threads.h"
#include "bspline/basis.h"
#include "fit/scattered/aspect.h"
#include "fit/scattered/choice.h"

/* Finer knots must lower REML's score by this much, and by this much more for each value: they are
 * not worth having for less than a percent of the noise. */
static const double BEYOND_CHANCE = 6, FOR_A_VALUE = 0.02;

enum { FEWEST_POINTS = 24, BINS = 1024 };

_Static_assert(SPL_WINDOWS <= 16, "a bin has a bit for each window");

struct window {
    spl_range box[2];
    size_t intervals[2];
    spl_scatter points;
    size_t *rows, capacity; /* of its points among all */
    double *storage;
    double score, coarse_score; /* on all its cells, NaN before that is known; on fewer */

    /* While lambda is chosen. */
    spl_cells cells;
    spl_surface_model model;
    spl_surface_search search;
    bool usable;
    spl_trial trial;
};

struct spl_window_set {
    const spl_windows *windows;
    const spl_basis *axes;
    double share;
    struct window each[SPL_WINDOWS];
};

spl_windows spl_windows_pick(const spl_scatter *points, const spl_survey *survey,
                             const double *aspect)
{
    spl_windows windows = {points, survey, .aspect = aspect};
    uint64_t hashes[SPL_WINDOWS];
    for (size_t i = 0; i < points->count; i++) {
        uint64_t hash = spl_hash_numbers(points->x + 2 * i, 2);
        size_t place = windows.count;
        while (place > 0 && hashes[place - 1] > hash)
            place--;
        if (place == SPL_WINDOWS || (place > 0 && hashes[place - 1] == hash) ||
            (points->w && points->w[i] == 0))
            continue;
        windows.count = spl_min(windows.count + 1, SPL_WINDOWS);
        size_t moved = windows.count - place - 1;
        memmove(hashes + place + 1, hashes + place, moved * sizeof *hashes);
        memmove(windows.centres + place + 1, windows.centres + place,
                moved * sizeof *windows.centres);
        hashes[place] = hash;
        memcpy(windows.centres[place], points->x + 2 * i, sizeof *windows.centres);
    }
    return windows;
}

static void frame(const spl_basis *axes, const double *centre, struct window *window)
{
    for (size_t a = 0; a < 2; a++) {
        size_t along = spl_cells_along(&axes[a]), intervals = spl_min(SPL_WINDOW_CELLS, along);
        size_t middle = spl_basis_span(&axes[a], centre[a], SPL_FROM_RIGHT) - axes[a].degree;
        const double *knots = axes[a].knots + axes[a].degree +
                              spl_min(middle - spl_min(middle, intervals / 2), along - intervals);
        window->box[a] = (spl_range){knots[0], knots[intervals]};
        window->intervals[a] = intervals;
    }
}

static bool holds(const struct window *window, const double *x)
{
    return (x[0] >= window->box[0].low) & (x[0] <= window->box[0].high) &
           (x[1] >= window->box[1].low) & (x[1] <= window->box[1].high);
}

/* A rising function from the domain to the bins. */
static inline size_t bin_of(double low, double scale, double x)
{
    double bin = (x - low) * scale;
    return bin >= 0 && bin < BINS ? (size_t)(int)bin : bin < 0 ? 0 : BINS - 1;
}

/* Lists the rows in each window, in one pass. Along each axis a bin has a bit for each window that
 * reaches into it, which rules out nearly all at once. */
static spl_status find_rows(spl_window_set *set, spl_error *error)
{
    const spl_scatter *all = set->windows->points;
    uint16_t reaching[2][BINS] = {{0}};
    double lows[2], scales[2];
    for (size_t a = 0; a < 2; a++) {
        const spl_range domain = spl_basis_domain(&set->axes[a]);
        lows[a] = domain.low;
        scales[a] = fmin(BINS / (domain.high - domain.low), DBL_MAX);
        for (size_t w = 0; w < set->windows->count; w++) {
            const spl_range side = set->each[w].box[a];
            for (size_t bin = bin_of(lows[a], scales[a], side.low);
                 bin <= bin_of(lows[a], scales[a], side.high); bin++)
                reaching[a][bin] |= (uint16_t)(1u << w);
        }
    }
    for (size_t i = 0; i < all->count; i++) {
        const double *x = all->x + 2 * i;
        for (unsigned bits = reaching[0][bin_of(lows[0], scales[0], x[0])] &
                             reaching[1][bin_of(lows[1], scales[1], x[1])];
             bits != 0; bits &= bits - 1) {
            struct window *window = &set->each[__builtin_ctz(bits)];
            if (!holds(window, x))
                continue;
            size_t *rows = spl_grow(window->rows, &window->capacity, window->points.count + 1,
                                    sizeof *rows, error);
            if (!rows)
                return SPL_NO_MEMORY;
            window->rows = rows;
            rows[window->points.count++] = i;
        }
    }
    return SPL_OK;
}

static spl_status fill_window(const spl_scatter *all, struct window *window, spl_error *error)
{
    size_t dim = all->dim, count = window->points.count;
    const size_t *rows = window->rows;
    double *x = window->storage = spl_alloc(count, (3 + dim) * sizeof *x, error);
    for (size_t i = 0; x && i < count; i++) {
        memcpy(x + 2 * i, all->x + 2 * rows[i], 2 * sizeof *x);
        x[2 * count + i] = all->w ? all->w[rows[i]] : 1;
        memcpy(x + 3 * count + i * dim, all->y + rows[i] * dim, dim * sizeof *x);
    }
    if (!x)
        return SPL_NO_MEMORY;
    window->points = (spl_scatter){count, 2, dim, x, x + 3 * count, x + 2 * count};
    window->score = NAN;
    return SPL_OK;
}

spl_status spl_window_set_new(const spl_windows *windows, const spl_basis axes[2],
                              spl_window_set **set, spl_error *error)
{
    *set = spl_alloc_zero(1, sizeof **set, error);
    if (!*set)
        return SPL_NO_MEMORY;
    (*set)->windows = windows;
    (*set)->axes = axes;
    for (size_t w = 0; w < windows->count; w++)
        frame(axes, windows->centres[w], &(*set)->each[w]);
    spl_status status = find_rows(*set, error);
    for (size_t w = 0; w < windows->count && status == SPL_OK; w++)
        status = fill_window(windows->points, &(*set)->each[w], error);
    return status;
}

void spl_window_set_free(spl_window_set *set)
{
    for (size_t i = 0; set && i < SPL_WINDOWS; i++) {
        spl_surface_search_free(&set->each[i].search);
        spl_surface_model_free(&set->each[i].model);
        spl_cells_free(&set->each[i].cells);
        free(set->each[i].rows);
        free(set->each[i].storage);
    }
    free(set);
}

/* On even knots, a share of as many as the window has. */
static spl_status make_cells(const spl_window_set *set, const struct window *window, double share,
                             spl_cells *cells, spl_error *error)
{
    spl_basis bases[2] = {0};
    spl_status status = SPL_OK;
    *cells = (spl_cells){0};
    for (size_t a = 0; a < 2 && status == SPL_OK; a++) {
        const spl_space space = {
            set->axes[a].degree,
            true,
            SPL_KNOTS_UNIFORM,
            spl_max((size_t)(sqrt(share) * (double)window->intervals[a] + 0.01), 1),
            .has_range = true,
            .range = window->box[a]};
        status = spl_space_basis(&space, NULL, 0, 1, &bases[a], error);
    }
    if (status == SPL_OK)
        status = spl_cells_new(2, bases, window->points.dim, cells, error);
    spl_basis_free(&bases[0]);
    spl_basis_free(&bases[1]);
    return status == SPL_OK ? spl_cells_add(cells, &window->points, error) : status;
}

static spl_status score_on(const spl_window_set *set, const struct window *window, double share,
                           double *score, spl_error *error)
{
    spl_cells cells;
    spl_status status = make_cells(set, window, share, &cells, error);
    if (status == SPL_OK)
        status = spl_aspect_score(&cells, set->windows->aspect, true, score, error);
    spl_cells_free(&cells);
    return status;
}

static spl_status score_window(void *context, size_t worker, size_t index, size_t one,
                               spl_error *error)
{
    (void)worker, (void)one;
    spl_window_set *set = context;
    struct window *window = &set->each[index];
    spl_status status =
        isnan(window->score) ? score_on(set, window, 1, &window->score, error) : SPL_OK;
    return status == SPL_OK ? score_on(set, window, set->share, &window->coarse_score, error)
                            : status;
}

spl_status spl_window_set_resolves(spl_window_set *set, double share, bool *more, spl_error *error)
{
    set->share = share;
    spl_status status = spl_parallel(set->windows->count, 1, score_window, set, error);
    double gain = 0;
    for (const struct window *window = set->each; window < set->each + set->windows->count;
         window++)
        if (isfinite(window->score) && isfinite(window->coarse_score))
            gain += window->coarse_score - window->score -
                    FOR_A_VALUE * (double)(window->points.count * window->points.dim);
    *more = gain > BEYOND_CHANCE;
    return status;
}

/* A window with few points is left out, and so is one whose smoothest fit is undetermined. */
static spl_status start_window(void *context, size_t worker, size_t index, size_t one,
                               spl_error *error)
{
    (void)worker, (void)one;
    spl_window_set *set = context;
    struct window *window = &set->each[index];
    if (window->points.count < FEWEST_POINTS)
        return SPL_OK;
    spl_status status = make_cells(set, window, 1, &window->cells, error);
    if (status == SPL_OK)
        status = spl_surface_model_new(&window->cells, true, set->windows->aspect, &window->model,
                                       error);
    if (status == SPL_OK)
        status = spl_surface_search_start(&window->model, &window->search, error);
    const spl_lambda_search *task = &window->search.task;
    if (status == SPL_OK)
        status = task->run(task->context, &(spl_trial){.log_lambda = task->bounds.high}, 1, error);
    window->usable = status == SPL_OK;
    return status == SPL_UNDETERMINED ? SPL_OK : status;
}

static spl_status try_window(void *context, size_t worker, size_t index, size_t one,
                             spl_error *error)
{
    (void)worker, (void)one;
    struct window *window = &((spl_window_set *)context)->each[index];
    const spl_lambda_search *task = &window->search.task;
    spl_status status =
        window->usable ? task->run(task->context, &window->trial, 1, error) : SPL_OK;
    if (status != SPL_UNDETERMINED)
        return status;
    window->trial.df = window->search.evidence.points;
    window->trial.log_det = INFINITY;
    return SPL_OK;
}

/* The windows are one problem, with one variance of the noise in each value column. */
static spl_status run_trial(spl_window_set *set, spl_trial *trial, spl_error *error)
{
    size_t dim = set->windows->points->dim;
    double unit = 0;
    for (size_t i = 0; i < set->windows->count; i++) {
        set->each[i].trial.log_lambda = trial->log_lambda;
        unit = fmax(unit, set->each[i].search.unit);
    }
    spl_column_sums *columns = spl_alloc_zero(dim, sizeof *columns, error);
    spl_status status =
        columns ? spl_parallel(set->windows->count, 1, try_window, set, error) : SPL_NO_MEMORY;
    *trial = (spl_trial){.log_lambda = trial->log_lambda};
    for (const struct window *window = set->each;
         window < set->each + SPL_WINDOWS && status == SPL_OK; window++) {
        double scale = window->search.unit / unit * (window->search.unit / unit);
        for (size_t k = 0; window->usable && isfinite(window->trial.log_det) && k < dim; k++) {
            const spl_column_sums *own = &window->search.columns[k];
            columns[k].rss += scale * (own->rss + own->rounding);
            columns[k].objective += scale * own->objective;
        }
        trial->df += window->usable ? window->trial.df : 0;
        trial->log_det += window->usable ? window->trial.log_det : 0;
    }
    if (status == SPL_OK)
        spl_trial_sum_columns(trial, columns, dim, false);
    free(columns);
    return status;
}

static spl_status run_trials(void *context, spl_trial *trials, size_t count, spl_error *error)
{
    spl_status status = SPL_OK;
    for (size_t i = 0; i < count && status == SPL_OK; i++)
        status = run_trial(context, &trials[i], error);
    return status;
}

spl_status spl_window_set_choose(spl_window_set *set, spl_fit_mode rule, double least,
                                 double *log_lambda, spl_fit *fit, spl_error *error)
{
    spl_status status = spl_parallel(set->windows->count, 1, start_window, set, error);
    spl_history history = {0};
    spl_lambda_search search = {run_trials, set, 1, {least, INFINITY}, &history, true};
    spl_evidence evidence = {.columns = (double)set->windows->points->dim};
    for (const struct window *window = set->each; window < set->each + SPL_WINDOWS; window++)
        if (window->usable) {
            search.bounds.high = fmin(search.bounds.high, window->search.task.bounds.high);
            evidence.points += window->search.evidence.points;
            evidence.independent = evidence.distinct += window->search.evidence.distinct;
        }
    if (status == SPL_OK && (evidence.points == 0 || search.bounds.high <= least))
        return spl_fail(error, SPL_UNDETERMINED,
                        "the points are too well aligned to choose lambda");
    spl_choice choice = {0};
    if (status == SPL_OK)
        status = spl_choose_by(rule, &search, &evidence, &choice, error);
    if (status == SPL_OK)
        status = spl_choice_follows_noise(&search, &evidence, &choice, &fit->follows_noise, error);
    *log_lambda = choice.trial.log_lambda;
    fit->report.criterion = choice.criterion;
    return status;
}
