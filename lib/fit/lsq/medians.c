#include "fit/lsq/medians.h"

#include <stddef.h>

#include "core/array.h"
#include "core/memory.h"

enum { WINDOW = 7 };

double spl_median(double *values, size_t count)
{
    ptrdiff_t middle = (ptrdiff_t)count / 2, low = 0, high = (ptrdiff_t)count - 1;
    while (low < high) {
        double pivot = values[middle];
        ptrdiff_t i = low, j = high;
        while (i <= j) {
            while (values[i] < pivot)
                i++;
            while (values[j] > pivot)
                j--;
            if (i <= j) {
                double moved = values[i];
                values[i++] = values[j];
                values[j--] = moved;
            }
        }
        low = j < middle ? i : low;
        high = i > middle ? j : high;
    }
    return values[middle];
}

/* The first of `size` neighbours, as nearly centred on `index` as `count` items allow. */
static size_t window_start(size_t index, size_t size, size_t count)
{
    return spl_min(index - spl_min(index, size / 2), count - size);
}

void spl_running_medians(const spl_points *points, double *medians)
{
    size_t count = points->count, dim = points->dim, size = spl_min(WINDOW, (count - 1) / 2 | 1);
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < dim; k++) {
            double window[WINDOW] = {0};
            for (size_t j = 0; j < size; j++)
                window[j] = points->y[(window_start(i, size, count) + j) * dim + k];
            medians[i * dim + k] = spl_median(window, size);
        }
}

/* How far a point is from the line through its neighbours, in units of the noise of weight 1. */
static double bend(const spl_points *points, size_t row, double *line)
{
    const double *x = points->x + row, *y = points->y + row * points->dim;
    double after = x[1] > x[-1] ? (x[0] - x[-1]) / (x[1] - x[-1]) : 0.5, before = 1 - after;
    for (size_t k = 0; k < points->dim; k++)
        line[k] = before * (y - points->dim)[k] + after * (y + points->dim)[k];
    const double spread[] = {before / spl_root_weight(points, row - 1),
                             1 / spl_root_weight(points, row),
                             after / spl_root_weight(points, row + 1)};
    return spl_distance(y, line, points->dim) / spl_distance(spread, NULL, 3);
}

/* Two outliers close together spoil the median of the bends, but not the medians' own steps. */
void spl_local_roughness(const spl_points *points, const double *medians, double *spare,
                         double *roughness)
{
    size_t count = points->count, dim = points->dim;
    for (size_t i = 0; i < count; i++) {
        roughness[i] = 0;
        if (count < WINDOW + 2)
            continue;
        size_t first = window_start(i, WINDOW + 2, count);
        double bends[WINDOW], steps = 0;
        for (size_t j = 0; j < WINDOW; j++) {
            const double *at = medians + (first + j + 1) * dim;
            bends[j] = bend(points, first + j + 1, spare);
            steps += spl_distance(at - dim, at + dim, dim) / (2 * WINDOW);
        }
        roughness[i] = fmin(spl_median(bends, WINDOW), steps * spl_root_weight(points, i));
    }
}
