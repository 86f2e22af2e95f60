#include "fit/scattered/normal.h"

#include <stdlib.h>

#include "base/array.h"
#include "base/error.h"
#include "base/memory.h"
#include "base/threads.h"
#include "fit/scattered/thin_plate.h"

enum { MOST_WIDTH = (SPL_NORMAL_MOST_DEGREE + 1) * (SPL_NORMAL_MOST_DEGREE + 1) };

/* The deviation need not be accurate, and is kept clear of the rounding of the mean. */
static void find_units(spl_normal *normal)
{
    for (size_t k = 0; k < normal->equations->dim; k++) {
        double rms;
        spl_equations_moments(normal->equations, k, &normal->means[k], &rms);
        double share = rms > 0 ? normal->means[k] / rms : 0;
        normal->units[k] = rms > 0 ? rms * sqrt(fmax(1 - share * share, 1e-12)) : 1;
    }
}

/* The SplitMix64 finaliser (Steele, Lea and Flood 2014) gives signs without a pattern. */
static double random_sign(uint64_t seed)
{
    uint64_t bits = (seed + 1) * UINT64_C(0x9e3779b97f4a7c15);
    bits = (bits ^ bits >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    return (bits ^ bits >> 27) * UINT64_C(0x94d049bb133111eb) >> 63 ? 1 : -1;
}

/* For each equation, what it brings to the sides: its scaled values, and a random sign. B-splines
 * add up to 1, so the sum of its entries is its side for the constant 1. */
SPL_INLINE void scale_sides(const spl_normal *normal, const spl_cell_block *block, size_t width,
                            double *sides)
{
    size_t dim = normal->equations->dim;
    for (size_t n = 0; n < block->count; n++) {
        const double *entries = block->numbers + n * (width + dim);
        double halves[2] = {0};
#pragma GCC unroll 16
        for (size_t j = 0; j < width; j++)
            halves[j % 2] += entries[j];
        for (size_t k = 0; k < dim; k++)
            *sides++ = normal->gain * normal->gain *
                       ((entries[width + k] - (halves[0] + halves[1]) * normal->means[k]) /
                        normal->units[k]);
        *sides++ = normal->gain * random_sign(block->seed + n);
    }
}

/* Sums `count` entries from `first` on over the block's equations, each times its factor. */
SPL_INLINE void sum_entries(const spl_cell_block *block, size_t length, size_t first, size_t count,
                            const double *factors, size_t step, double *restrict sums)
{
#pragma GCC unroll 16
    for (size_t j = 0; j < count; j++)
        sums[j] = 0;
    const double *entries = block->numbers + first;
    for (size_t n = 0; n < block->count; n++, entries += length, factors += step)
#pragma GCC unroll 16
        for (size_t j = 0; j < count; j++)
            sums[j] += *factors * entries[j];
}

/* The cell has rows x columns B-splines. Each is coupled to those in its own row and below. */
SPL_INLINE void add_products(const spl_normal *normal, const spl_cell_block *block, size_t rows,
                             size_t columns, double *sides)
{
    const spl_stencil matrix = normal->matrix;
    size_t width = rows * columns, dim = normal->equations->dim;
    double square = normal->gain * normal->gain, sums[MOST_WIDTH] = {0};
#pragma GCC unroll 4
    for (size_t i = 0; i < rows; i++)
        for (size_t j = 0; j < columns; j++) {
            sum_entries(block, width + dim, i * columns, width - i * columns,
                        block->numbers + i * columns + j, width + dim, sums);
            double *line =
                spl_stencil_line(&matrix, block->row + i, 0, -(ptrdiff_t)j) + block->column + j;
#pragma GCC unroll 4
            for (size_t down = 0; down + i < rows;
                 down++, line += (2 * columns - 1) * matrix.stride)
#pragma GCC unroll 4
                for (size_t other = 0; other < columns; other++)
                    line[other * matrix.stride] += square * sums[down * columns + other];
        }
    scale_sides(normal, block, width, sides);
    for (size_t k = 0; k <= dim; k++) {
        sum_entries(block, width + dim, 0, width, sides + k, dim + 1, sums);
        double *side = normal->sides + k * spl_stencil_length(&matrix) +
                       spl_stencil_start(&matrix, block->row) + block->column;
        for (size_t i = 0; i < rows; i++)
            for (size_t j = 0; j < columns; j++)
                side[i * matrix.stride + j] += sums[i * columns + j];
    }
}

SPL_MULTIVERSION(void, add_bicubic_for,
                 (const spl_normal *normal, const spl_cell_block *block, double *sides),
                 add_products(normal, block, 4, 4, sides))

static void add_block(void *context, const spl_cell_block *block, void *scratch)
{
    const spl_normal *normal = context;
    size_t rows = (size_t)normal->matrix.down + 1, columns = (size_t)normal->matrix.across + 1;
    if (rows == 4 && columns == 4)
        add_bicubic_for(normal->matrix.level)(normal, block, scratch);
    else
        add_products(normal, block, rows, columns, scratch);
}

/* The coefficients of 1, x or y. */
static void write_plane(const spl_normal *normal, size_t which, double *plane)
{
    const spl_stencil *matrix = &normal->matrix;
    const spl_basis *axes = normal->equations->axes;
    double *first = plane + spl_stencil_start(matrix, 0);
    for (size_t j = 0; j < matrix->columns; j++)
        first[j] = which == 2 ? spl_ramp(&axes[1], j) : 1;
    for (size_t i = matrix->rows; i-- > 0;) {
        double factor = which == 1 ? spl_ramp(&axes[0], i) : 1;
        for (size_t j = 0; j < matrix->columns; j++)
            plane[spl_stencil_start(matrix, i) + j] = factor * first[j];
    }
}

/* Points on one line leave no variance across it. */
static spl_status check_planes(const spl_normal *normal, spl_error *error)
{
    size_t size = spl_stencil_length(&normal->matrix);
    double *planes = spl_alloc_zero(4 * size, sizeof *planes, error), moments[3][3] = {{0}};
    spl_status status = planes ? SPL_OK : SPL_NO_MEMORY;
    for (size_t a = 0; a < 3 && status == SPL_OK; a++) {
        write_plane(normal, a, planes + a * size);
        status = spl_stencil_residual(&normal->matrix, NULL, planes + a * size, planes + 3 * size,
                                      error);
        for (size_t b = 0; b <= a; b++)
            moments[a][b] = spl_dot(planes + b * size, planes + 3 * size, size);
    }
    free(planes);
    if (status != SPL_OK)
        return status;
    double x = moments[1][0] / moments[0][0], y = moments[2][0] / moments[0][0];
    double xx = moments[1][1] / moments[0][0] - x * x, yy = moments[2][2] / moments[0][0] - y * y;
    double xy = moments[2][1] / moments[0][0] - x * y;
    if (xx + yy > 1e-12 && xx * yy - xy * xy > 1e-12 * (xx + yy))
        return SPL_OK;
    return spl_fail(error, SPL_UNDETERMINED,
                    "the fit is undetermined: the points are too well aligned");
}

spl_status spl_normal_new(const spl_equations *equations, size_t order, spl_normal *normal,
                          spl_error *error)
{
    const spl_basis *axes = equations->axes;
    size_t dim = equations->dim;
    double cells = (double)(spl_cells_along(&axes[0]) * spl_cells_along(&axes[1]));
    *normal = (spl_normal){equations, .gain = sqrt(cells / equations->weight)};
    if (!isnormal(normal->gain))
        return spl_fail(error, SPL_LIMIT,
                        "sums of the weights overflow a double; rescale the data");
    if (spl_stencil_alloc(axes, &normal->matrix, error) != SPL_OK)
        return SPL_NO_MEMORY;
    normal->means = spl_alloc_zero(2 * dim, sizeof(double), error);
    normal->sides =
        spl_alloc_zero(dim + 1, spl_stencil_length(&normal->matrix) * sizeof(double), error);
    if (!normal->means || !normal->sides)
        return SPL_NO_MEMORY;
    normal->units = normal->means + dim;
    find_units(normal);
    spl_status status = spl_equations_visit(equations, add_block, normal, error);
    return status == SPL_OK && order == 2 ? check_planes(normal, error) : status;
}

void spl_normal_free(spl_normal *normal)
{
    spl_stencil_free(&normal->matrix);
    free(normal->means);
    free(normal->sides);
    *normal = (spl_normal){0};
}

/* The energy is a sum of tensor products of the Gram matrices of the derivatives along each axis.
 */
struct energy {
    const spl_stencil *matrix;
    size_t order;
    double multiple;
    double *grams[2][3];
};

static spl_status add_energy_rows(void *context, size_t worker, size_t first, size_t count,
                                  spl_error *error)
{
    (void)worker, (void)error;
    const struct energy *energy = context;
    const spl_stencil *matrix = energy->matrix;
    for (size_t row = first; row < first + count; row++)
        for (ptrdiff_t down = 0; down <= matrix->down; down++)
            for (size_t r = 0; r <= energy->order; r++) {
                double factor =
                    (energy->order == 2 && r == 1 ? 2 : 1) * energy->multiple *
                    energy->grams[0][r][(size_t)(matrix->down + down) * matrix->rows + row];
                for (ptrdiff_t across = -matrix->across; across <= matrix->across; across++)
                    spl_subtract(spl_stencil_line(matrix, row, down, across), -factor,
                                 energy->grams[1][energy->order - r] +
                                     (size_t)(matrix->across + across) * matrix->columns,
                                 matrix->columns);
            }
    return SPL_OK;
}

spl_status spl_normal_add_energy(spl_normal *normal, size_t order, const double units[2],
                                 double multiple, spl_error *error)
{
    struct energy energy = {&normal->matrix, order, .multiple = multiple};
    spl_status status = SPL_OK;
    for (size_t a = 0; a < 2; a++)
        for (size_t r = 0; r <= order && status == SPL_OK; r++) {
            energy.grams[a][r] =
                spl_gram_diagonals(&normal->equations->axes[a], r, units[a], error);
            status = energy.grams[a][r] ? SPL_OK : SPL_NO_MEMORY;
        }
    if (status == SPL_OK)
        status = spl_parallel(normal->matrix.rows, 32, add_energy_rows, &energy, error);
    for (size_t a = 0; a < 2; a++)
        for (size_t r = 0; r <= order; r++)
            free(energy.grams[a][r]);
    return status;
}
