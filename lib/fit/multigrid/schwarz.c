/* A strip's unknowns are numbered column by column, which makes its matrix a narrow band. LANES
 * strips of one colour go through band Cholesky side by side. A smoother need not be exact, so the
 * factors are stored as floats. */
#include "fit/multigrid/schwarz.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/threads.h"

enum { LANES = 8, AHEAD = 3 };

/* Raises the diagonal, so that rounding cannot make a pivot negative. */
static const double SHIFT = 1 + 1e-11;

typedef double lanes[LANES];
typedef float stored[LANES];

/* LANES strips. Those past the last are empty, and have the identity for their matrix. */
struct group {
    size_t size, band;
    size_t first_rows[LANES], heights[LANES];
    stored *
        factor; /* for each unknown its band entries before the diagonal, and the inverse of that */
};

static size_t groups_of(const spl_schwarz *smoother, size_t colour)
{
    return ((smoother->strips + 1 - colour) / 2 + LANES - 1) / LANES;
}

static struct group group_at(const spl_schwarz *smoother, size_t colour, size_t index)
{
    size_t rows = smoother->matrix->rows, before = (colour ? groups_of(smoother, 0) : 0) + index;
    struct group group = {smoother->width * smoother->matrix->columns, .band = smoother->band};
    group.factor = (stored *)smoother->factors + before * group.size * (group.band + 1);
    for (size_t l = 0; l < LANES; l++) {
        size_t strip = 2 * (index * LANES + l) + colour;
        group.first_rows[l] = strip * (smoother->width - smoother->overlap);
        group.heights[l] =
            strip < smoother->strips ? spl_min(smoother->width, rows - group.first_rows[l]) : 0;
    }
    return group;
}

/* Writes the entries of an unknown that come before the diagonal, and then that. */
static void load_row(const spl_schwarz *smoother, const struct group *group, size_t unknown,
                     lanes *row)
{
    const spl_stencil *matrix = smoother->matrix;
    ptrdiff_t width = (ptrdiff_t)smoother->width, own = (ptrdiff_t)unknown % width;
    size_t column = unknown / smoother->width;
    lanes *diagonal = (lanes *)memset(row, 0, (group->band + 1) * sizeof *row) + group->band;
    for (size_t l = 0; l < LANES; l++) {
        ptrdiff_t height = (ptrdiff_t)group->heights[l];
        (*diagonal)[l] = 1;
        for (ptrdiff_t down = own < matrix->down ? -own : -matrix->down;
             own < height && down <= matrix->down && own + down < height; down++) {
            const double *entry =
                spl_stencil_line(matrix, group->first_rows[l] + (size_t)own, down, 0) + column;
            ptrdiff_t step = down < 0 ? 1 - (ptrdiff_t)matrix->stride : (ptrdiff_t)matrix->stride;
            for (ptrdiff_t across = -matrix->across; across < (down <= 0); across++)
                diagonal[across * width + down][l] = entry[across * step];
        }
    }
}

/* One row of the factor. `latest` has the band + 1 latest rows, in a ring that starts as zeros. */
SPL_INLINE void eliminate(size_t band, size_t unknown, lanes *latest)
{
    lanes *row = latest + unknown % (band + 1) * (band + 1);
    for (size_t t = 0; t <= band; t++) {
        lanes *other = latest + (unknown + t + 1) % (band + 1) * (band + 1) + band - t;
        double sum[LANES], diagonal[LANES];
        for (size_t l = 0; l < LANES; l++)
            diagonal[l] = sum[l] = t < band ? row[t][l] : SHIFT * row[t][l];
        for (size_t s = 0; s < t; s++)
            for (size_t l = 0; l < LANES; l++)
                sum[l] -= row[s][l] * other[s][l];
        for (size_t l = 0; l < LANES && t < band; l++)
            row[t][l] = sum[l] * other[t][l];
        for (size_t l = 0; l < LANES && t == band; l++)
            row[t][l] = 1 / sqrt(sum[l] > 1e-13 * diagonal[l] ? sum[l] : diagonal[l]);
    }
}

SPL_MULTIVERSION(void, eliminate_for, (size_t band, size_t unknown, lanes *latest),
                 eliminate(band, unknown, latest))

static spl_status factor_group(void *context, size_t worker, size_t index, size_t count,
                               spl_error *error)
{
    (void)worker, (void)count;
    const spl_schwarz *smoother = context;
    size_t even = groups_of(smoother, 0), length = smoother->band + 1;
    const struct group group =
        group_at(smoother, index >= even, index < even ? index : index - even);
    lanes *latest = spl_alloc_zero(length * length, sizeof *latest, error);
    if (!latest)
        return SPL_NO_MEMORY;
    for (size_t k = 0; k < group.size; k++) {
        lanes *row = latest + k % length * length;
        load_row(smoother, &group, k, row);
        eliminate_for(smoother->matrix->level)(group.band, k, latest);
        for (size_t t = 0; t < length; t++)
            for (size_t l = 0; l < LANES; l++)
                group.factor[k * length + t][l] = fabs(row[t][l]) > 1e-30 ? (float)row[t][l] : 0;
    }
    free(latest);
    return SPL_OK;
}

size_t spl_schwarz_width(size_t degree)
{
    return 3 * spl_max(degree, 2);
}

spl_status spl_schwarz_new(const spl_stencil *matrix, spl_schwarz *smoother, spl_error *error)
{
    size_t width = spl_schwarz_width((size_t)matrix->down), overlap = width / 3;
    size_t strips = matrix->rows > width ? (matrix->rows - overlap - 1) / (width - overlap) + 1 : 1;
    *smoother = (spl_schwarz){
        matrix, overlap, width, strips, (size_t)matrix->across * width + (size_t)matrix->down,
        NULL};
    size_t groups = groups_of(smoother, 0) + groups_of(smoother, 1);
    smoother->factors =
        spl_alloc(groups * width * matrix->columns, (smoother->band + 1) * sizeof(stored), error);
    return smoother->factors ? spl_parallel(groups, 1, factor_group, smoother, error)
                             : SPL_NO_MEMORY;
}

void spl_schwarz_free(spl_schwarz *smoother)
{
    free(smoother->factors);
    smoother->factors = NULL;
}

/* The factors outgrow the caches, and the processor's own guesses stop at each page. */
SPL_INLINE void fetch_row(stored *row, size_t band)
{
    for (size_t t = 0; t <= band; t += SPL_CACHE_LINE / sizeof *row)
        __builtin_prefetch(row + t);
}

/* `values` has `band` zeros before the right-hand sides, which become the solution. */
SPL_INLINE void substitute(size_t size, size_t band, stored *restrict factor,
                           lanes *restrict values)
{
    for (size_t k = 0; k < size; k++) {
        stored *row = factor + k * (band + 1);
        fetch_row(factor + spl_min(k + AHEAD, size - 1) * (band + 1), band);
        double sum[LANES];
        memcpy(sum, values[k + band], sizeof sum);
        for (size_t t = 0; t < band; t++)
            for (size_t l = 0; l < LANES; l++)
                sum[l] -= row[t][l] * values[k + t][l];
        for (size_t l = 0; l < LANES; l++)
            values[k + band][l] = sum[l] * row[band][l];
    }
    for (size_t k = size; k-- > 0;) {
        stored *row = factor + k * (band + 1);
        fetch_row(factor + (k - spl_min(k, AHEAD)) * (band + 1), band);
        double own[LANES];
        for (size_t l = 0; l < LANES; l++)
            own[l] = values[k + band][l] *= row[band][l];
        for (size_t t = band; t-- > 0;)
            for (size_t l = 0; l < LANES; l++)
                values[k + t][l] -= row[t][l] * own[l];
    }
}

SPL_MULTIVERSION(void, substitute_for, (const struct group *group, lanes *values),
                 substitute(group->size, group->band, group->factor, values))

struct sweep {
    const spl_schwarz *smoother;
    size_t colour;
    const double *side;
    double *x;
    bool from_zero;
};

static spl_status sweep_group(void *context, size_t worker, size_t index, size_t count,
                              spl_error *error)
{
    (void)worker, (void)count;
    const struct sweep *sweep = context;
    const spl_stencil *matrix = sweep->smoother->matrix;
    const struct group group = group_at(sweep->smoother, sweep->colour, index);
    size_t width = sweep->smoother->width;
    lanes *padded = spl_alloc_zero(group.band + group.size + matrix->columns / LANES + 1,
                                   sizeof *padded, error);
    if (!padded)
        return SPL_NO_MEMORY;
    lanes *values = padded + group.band;
    double *line = values[group.size];
    for (size_t l = 0; l < LANES; l++)
        for (size_t i = 0, row = group.first_rows[l]; i < group.heights[l]; i++, row++) {
            if (!sweep->from_zero)
                spl_stencil_residual_row(matrix, row, sweep->side, sweep->x, line);
            const double *residual =
                sweep->from_zero ? sweep->side + spl_stencil_start(matrix, row) : line;
            for (size_t j = 0; j < matrix->columns; j++)
                values[j * width + i][l] = residual[j];
        }
    substitute_for(matrix->level)(&group, padded);
    for (size_t l = 0; l < LANES; l++)
        for (size_t i = 0; i < group.heights[l]; i++) {
            double *x = sweep->x + spl_stencil_start(matrix, group.first_rows[l] + i);
            for (size_t j = 0; j < matrix->columns; j++)
                x[j] += values[j * width + i][l];
        }
    free(padded);
    return SPL_OK;
}

spl_status spl_schwarz_sweep(const spl_schwarz *smoother, size_t colour, const double *side,
                             double *x, bool from_zero, spl_error *error)
{
    struct sweep sweep = {smoother, colour, side, .from_zero = from_zero};
    sweep.x = x;
    return spl_parallel(groups_of(smoother, colour), 1, sweep_group, &sweep, error);
}
