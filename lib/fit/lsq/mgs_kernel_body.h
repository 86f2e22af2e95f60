/* Many rows are reduced at once by modified Gram-Schmidt, which works on whole columns and, unlike
 * Householder's method, does not need the heavy rows first. The file that includes this one defines
 * LANES, the number of doubles in a vector. */
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "bspline/basis.h"
#include "fit/lsq/mgs_kernel.h"

#define UNROLLED _Pragma("GCC unroll 4")

enum {
    STRANDS = SPL_MGS_STRANDS,
    PARTS = STRANDS / LANES,
    GROUP = 4 /* columns that are swept together */
};

typedef SPL_VECTOR(double, LANES) vec;
typedef SPL_LOOSE_VECTOR(double, LANES) slice;

#include "fit/lsq/basis_kernel.h"

SPL_INLINE double *column(const spl_mgs *block, size_t index)
{
    return block->columns + index * SPL_MGS_COLUMN;
}

/* Puts the values in their columns, and x and the roots of the weights in the two after
 * them. The rows from `count` to `length` have no weight. */
SPL_INLINE void split_rows(const spl_mgs *block, const spl_mgs_task *task, size_t length,
                           size_t dim, bool weighted)
{
    double *y = column(block, block->order), *x = y + dim * SPL_MGS_COLUMN,
           *root = x + SPL_MGS_COLUMN;
    const double *restrict rows = task->rows;
    size_t width = 1 + weighted + dim, count = task->count;
    for (size_t i = 0; i < count; i++) {
        x[i] = rows[i * width + SPL_ROW_X];
        root[i] = weighted ? sqrt(rows[i * width + SPL_ROW_WEIGHT]) : 1;
        for (size_t k = 0; k < dim; k++)
            y[k * SPL_MGS_COLUMN + i] = rows[i * width + 1 + weighted + k];
    }
    for (size_t i = count; i < length; i++) {
        x[i] = x[0];
        root[i] = 0;
        for (size_t k = 0; k < dim; k++)
            y[k * SPL_MGS_COLUMN + i] = 0;
    }
}

/* Fills in the B-splines, and multiplies them and the values by the roots of the weights. */
SPL_INLINE void weigh_columns(const spl_mgs *block, const double *restrict t,
                              const double *restrict inverses, size_t length, size_t order,
                              size_t dim)
{
    for (size_t first = 0; first < length; first += LANES) {
        vec x = *(const slice *)(column(block, order + dim) + first), values[SPL_MAX_ORDER];
        values[0] = *(const slice *)(column(block, order + dim + 1) + first);
        for (size_t k = 0; k < dim; k++)
            *(slice *)(column(block, order + k) + first) *= values[0];

        spl_basis_in_lanes(t, inverses, order, &x, values);
        UNROLLED
        for (size_t j = 0; j < order; j++)
            *(slice *)(column(block, j) + first) = values[j];
    }
}

/* Puts the equations of a triangle in the STRANDS rows from `first` on. */
SPL_INLINE void append_triangle(const spl_mgs *block, const spl_qr *triangle, size_t first)
{
    size_t order = block->order;
    for (size_t k = 0; k < order + block->dim; k++) {
        double *part = memset(column(block, k) + first, 0, STRANDS * sizeof *part);
        for (size_t j = 0; j < order && j <= k; j++)
            part[j] = spl_qr_row(triangle, j)[k < order ? k - j : k];
    }
}

/* Returns the length of the columns. */
SPL_INLINE size_t fill_columns(const spl_mgs *block, const spl_mgs_task *task)
{
    size_t length = (task->count + STRANDS - 1) / STRANDS * STRANDS;
    if (block->dim > 1)
        split_rows(block, task, length, block->dim, task->weighted);
    else if (task->weighted)
        split_rows(block, task, length, 1, true);
    else
        split_rows(block, task, length, 1, false);
    spl_invert_lengths(task->t, block->order, block->inverses);
    if (block->order == 4 && block->dim == 1)
        weigh_columns(block, task->t, block->inverses, length, 4, 1);
    else
        weigh_columns(block, task->t, block->inverses, length, block->order, block->dim);
    if (!task->above)
        return length;
    append_triangle(block, task->above, length);
    return length + STRANDS;
}

/* One pass over `width` neighbouring columns, which gives their products with `next`; that may
 * be the first of them. Before that, each may lose its share of the pivot. */
struct pass {
    double *columns;
    size_t length;
    const double *pivot, *next;
    double shares[GROUP], *products;
};

SPL_INLINE void sweep_group(const struct pass *pass, size_t width, bool subtracts)
{
    vec sums[GROUP][PARTS] = {0};
    for (size_t i = 0; i < pass->length; i += STRANDS)
        UNROLLED
    for (size_t part = 0; part < PARTS; part++) {
        size_t row = i + part * LANES;
        vec pivot = {0}, next = {0};
        if (subtracts)
            pivot = *(const slice *)(pass->pivot + row);
        UNROLLED
        for (size_t k = 0; k < width; k++) {
            slice *place = (slice *)(pass->columns + k * SPL_MGS_COLUMN + row);
            vec entries = *place;
            if (subtracts)
                *place = entries -= pass->shares[k] * pivot;
            if (k == 0)
                next = *(const slice *)(pass->next + row);
            sums[k][part] += entries * next;
        }
    }
    UNROLLED
    for (size_t k = 0; k < width; k++) {
        double half[4];
        UNROLLED
        for (size_t i = 0; i < 4; i++)
            half[i] = sums[k][0][i] + sums[k][PARTS - 1][LANES - 4 + i];
        pass->products[k] = (half[0] + half[2]) + (half[1] + half[3]);
    }
}

SPL_INLINE void sweep_any(const struct pass *pass, size_t width, bool subtracts)
{
    switch (width) {
    case 1:
        sweep_group(pass, 1, subtracts);
        break;
    case 2:
        sweep_group(pass, 2, subtracts);
        break;
    case 3:
        sweep_group(pass, 3, subtracts);
        break;
    default:
        sweep_group(pass, GROUP, subtracts);
    }
}

/* `squares` has those of the value columns, which may have overflowed or underflowed. */
SPL_INLINE bool find_rests(const spl_mgs *block, const double *squares, size_t length)
{
    for (size_t k = 0; k < block->dim; k++) {
        const double *y = column(block, block->order + k);
        bool plain = squares[k] > 1e-200 && squares[k] < 1e200;
        spl_squares sum = {.medium = plain ? squares[k] : 0};
        for (size_t i = 0; !plain && i < length; i++)
            spl_squares_add(&sum, y[i]);
        if (!isfinite(sum.medium + sum.large))
            return false;
        block->rests[k] = sum;
    }
    return true;
}

/* Until its turn, a row of the triangle holds the products of its pivot with the later columns. */
SPL_INLINE bool reduce(const spl_mgs *block, const spl_mgs_task *task)
{
    size_t length = fill_columns(block, task), order = block->order, total = order + block->dim;
    double *row = block->triangle;
    for (size_t k = 0; k < total; k += GROUP) {
        const struct pass pass = {column(block, k), length, NULL, column(block, 0), {0}, row + k};
        sweep_any(&pass, total - k, false);
    }
    for (size_t j = 0; j < order; j++, row += total) {
        double square = row[j];
        if (!(square > 1e-80 && square < 1e80))
            return false;
        memset(row, 0, j * sizeof *row);
        row[j] = sqrt(square);
        /* After the last pivot, each column of values needs its product with itself. */
        bool last = j + 1 == order;
        for (size_t k = j + 1, width; k < total; k += width) {
            struct pass pass = {
                column(block, k), length, column(block, j), column(block, last ? k : j + 1), {0},
                row + total + k};
            width = last ? 1 : spl_min(total - k, GROUP);
            for (size_t i = 0; i < width; i++) {
                pass.shares[i] = row[k + i] / square;
                row[k + i] = pass.shares[i] * row[j];
            }
            sweep_any(&pass, width, true);
        }
    }
    return find_rests(block, row + order, length);
}
