#include "fit/multigrid/stencil.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/threads.h"

spl_status spl_stencil_alloc(const spl_basis axes[2], spl_stencil *matrix, spl_error *error)
{
    /* With an odd number of cache lines in each line, those of one unknown do not evict each other.
     */
    size_t per_line = SPL_CACHE_LINE / sizeof(double);
    size_t stride = ((axes[1].count + 2 * axes[1].degree + per_line - 1) / per_line | 1) * per_line;
    *matrix = (spl_stencil){axes[0].count,
                            axes[1].count,
                            (ptrdiff_t)axes[0].degree,
                            (ptrdiff_t)axes[1].degree,
                            stride,
                            spl_simd_level(),
                            NULL};
    matrix->entries =
        spl_alloc_zero(matrix->rows, spl_stencil_row_size(matrix) * sizeof(double), error);
    return matrix->entries ? SPL_OK : SPL_NO_MEMORY;
}

void spl_stencil_free(spl_stencil *matrix)
{
    free(matrix->entries);
    matrix->entries = NULL;
}

/* Takes the products of the 2 across + 1 lines of one row offset, whose entries lie `step` apart.
 */
SPL_INLINE void subtract_lines(const double *restrict lines, ptrdiff_t step,
                               const double *restrict x, ptrdiff_t across, ptrdiff_t count,
                               double *restrict out)
{
    for (ptrdiff_t j = 0; j < count; j++) {
        double sum = 0;
#pragma GCC unroll 7
        for (ptrdiff_t k = -across; k <= across; k++)
            sum += lines[k * step + j] * x[j + k];
        out[j] -= sum;
    }
}

SPL_INLINE void subtract_product(const spl_stencil *matrix, size_t row, const double *x,
                                 double *out)
{
    ptrdiff_t count = (ptrdiff_t)matrix->columns, stride = (ptrdiff_t)matrix->stride;
    size_t reach = (size_t)matrix->down;
    for (size_t other = row - spl_min(row, reach); other < spl_min(row + reach + 1, matrix->rows);
         other++) {
        const double *lines = spl_stencil_line(matrix, row, (ptrdiff_t)other - (ptrdiff_t)row, 0);
        const double *values = x + spl_stencil_start(matrix, other);
        ptrdiff_t step = other < row ? 1 - stride : stride;
        if (matrix->across == 3)
            subtract_lines(lines, step, values, 3, count, out);
        else
            subtract_lines(lines, step, values, matrix->across, count, out);
    }
}

SPL_MULTIVERSION(void, subtract_for,
                 (const spl_stencil *matrix, size_t row, const double *x, double *out),
                 subtract_product(matrix, row, x, out))

void spl_stencil_residual_row(const spl_stencil *matrix, size_t row, const double *side,
                              const double *x, double *out)
{
    if (side)
        memcpy(out, side + spl_stencil_start(matrix, row), matrix->columns * sizeof *out);
    else
        memset(out, 0, matrix->columns * sizeof *out);
    subtract_for(matrix->level)(matrix, row, x, out);
}

struct product {
    const spl_stencil *matrix;
    const double *side, *x;
    double *out;
};

static spl_status residual_rows(void *context, size_t worker, size_t first, size_t count,
                                spl_error *error)
{
    (void)worker, (void)error;
    const struct product *job = context;
    for (size_t row = first; row < first + count; row++)
        spl_stencil_residual_row(job->matrix, row, job->side, job->x,
                                 job->out + spl_stencil_start(job->matrix, row));
    return SPL_OK;
}

spl_status spl_stencil_residual(const spl_stencil *matrix, const double *side, const double *x,
                                double *out, spl_error *error)
{
    struct product job = {matrix, side, x, NULL};
    job.out = out;
    return spl_parallel(matrix->rows, 16 + spl_grain(spl_stencil_row_size(matrix)), residual_rows,
                        &job, error);
}
