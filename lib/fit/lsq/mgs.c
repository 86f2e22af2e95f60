/* The kernel takes many rows at once, and rotations take what it declines. */
#include "fit/lsq/mgs.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "bspline/basis.h"
#include "fit/lsq/mgs_kernel.h"

enum { FEWEST_ROWS = 8 };

spl_status spl_mgs_alloc(size_t degree, size_t dim, spl_mgs *block, spl_error *error)
{
    size_t order = degree + 1;
    *block = (spl_mgs){.order = order, .dim = dim, .level = spl_simd_level()};
    block->storage =
        spl_alloc((order + dim + 2) * SPL_MGS_COLUMN + SPL_CACHE_LINE, sizeof(double), error);
    block->columns = block->storage ? spl_line_up(block->storage) : NULL;
    block->triangle = spl_alloc(order + dim, (order + 1) * sizeof(double), error);
    block->inverses = spl_alloc(order * degree / 2, sizeof(double), error);
    block->rests = spl_alloc(dim, sizeof *block->rests, error);
    if (block->columns && block->triangle && block->inverses && block->rests)
        return SPL_OK;
    spl_mgs_free(block);
    return SPL_NO_MEMORY;
}

void spl_mgs_free(spl_mgs *block)
{
    free(block->storage);
    free(block->triangle);
    free(block->inverses);
    free(block->rests);
    *block = (spl_mgs){0};
}

static bool add_at_once(spl_mgs *block, spl_mgs_task task, spl_qr *factor, size_t first)
{
    const double *t = task.t;
    size_t order = block->order, width = order + block->dim;
    if (task.count < spl_max(FEWEST_ROWS, 2 * order) ||
        !(t[1] - t[0] > 1e-100 && t[order - 1] - (t + 1 - order)[1] < 1e100) ||
        !spl_mgs_reduce(*block, task))
        return false;
    spl_qr_add_rests(factor, block->rests);
    for (size_t j = 0; j < order && !task.above; j++)
        spl_qr_add(factor, first, block->triangle + j * width);
    for (size_t j = 0; j < order && task.above; j++) {
        const double *from = block->triangle + j * width;
        double *row = spl_qr_row(factor, j);
        for (size_t k = 0; k < width; k++)
            row[k] = k >= order ? from[k] : j + k < order ? from[j + k] : 0;
    }
    return true;
}

/* The triangle's own equations are reduced along with the rows, which takes no rotations. */
bool spl_mgs_add_unweighted(spl_mgs *block, const spl_basis *basis, size_t span, const double *rows,
                            size_t count, spl_qr *triangle)
{
    const spl_mgs_task task = {basis->knots + span, rows, count, false,
                               block->order <= SPL_MGS_STRANDS ? triangle : NULL};
    return add_at_once(block, task, triangle, 0);
}

static void add_singly(spl_mgs *block, const spl_basis *basis, size_t span, const double *row,
                       spl_qr *factor, size_t first)
{
    double *equation = block->triangle, root = sqrt(row[SPL_ROW_WEIGHT]);
    spl_basis_values(basis, span, row[SPL_ROW_X], 0, equation);
    for (size_t j = 0; j < block->order; j++)
        equation[j] *= root;
    for (size_t k = 0; k < block->dim; k++)
        equation[block->order + k] = root * row[SPL_ROW_VALUES + k];
    spl_qr_add(factor, first, equation);
}

void spl_mgs_add(spl_mgs *block, const spl_basis *basis, size_t span, const double *rows,
                 size_t count, spl_qr *factor, size_t first)
{
    size_t stride = SPL_ROW_VALUES + block->dim;
    for (size_t done = 0; done < count; done += SPL_MGS_ROWS) {
        size_t part = spl_min(count - done, SPL_MGS_ROWS);
        const double *start = rows + done * stride;
        if (add_at_once(block, (spl_mgs_task){basis->knots + span, start, part, true, NULL}, factor,
                        first))
            continue;
        for (size_t i = 0; i < part; i++)
            add_singly(block, basis, span, start + i * stride, factor, first);
    }
}
