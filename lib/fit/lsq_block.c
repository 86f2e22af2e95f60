/* Many rows are reduced at once by modified Gram-Schmidt, which works on whole columns and, unlike
 * Householder's method, does not need the heavy rows first. Rotations take the rest. */
#include "fit/lsq_block.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/basis.h"
#include "core/memory.h"

/* Sums are taken in this many strands on every processor, so that their bits are the same. */
enum { STRANDS = 8, FEWEST_ROWS = 8 };
enum { X_COLUMN, ROOT_COLUMN, FIRST_COLUMN };

typedef double quad __attribute__((vector_size(32), aligned(8), may_alias));

spl_status spl_block_alloc(size_t degree, size_t dim, spl_block *block, spl_error *error)
{
    size_t order = degree + 1;
    *block = (spl_block){.order = order, .dim = dim, .level = spl_simd_level()};
    block->columns = spl_alloc(FIRST_COLUMN + order + dim, SPL_BLOCK_ROWS * sizeof(double), error);
    block->triangle = spl_alloc(order + dim, order * sizeof(double), error);
    if (block->columns && block->triangle)
        return SPL_OK;
    spl_block_free(block);
    return SPL_NO_MEMORY;
}

void spl_block_free(spl_block *block)
{
    free(block->columns);
    free(block->triangle);
    *block = (spl_block){0};
}

SPL_INLINE double *column(const spl_block *block, size_t index)
{
    return block->columns + index * SPL_BLOCK_ROWS;
}

/* Turns the rows into columns, with rows of weight 0 up to `length`. */
SPL_INLINE void load(const spl_block *block, const double *rows, size_t count, size_t length)
{
    size_t stride = SPL_ROW_VALUES + block->dim;
    double *restrict x = column(block, X_COLUMN), *restrict root = column(block, ROOT_COLUMN);
    for (size_t i = 0; i < count; i++) {
        x[i] = rows[i * stride + SPL_ROW_X];
        root[i] = rows[i * stride + SPL_ROW_WEIGHT];
    }
    for (size_t i = count; i < length; i++) {
        x[i] = rows[SPL_ROW_X];
        root[i] = 0;
    }
    for (size_t i = 0; i < length; i++)
        root[i] = sqrt(root[i]);
    for (size_t k = 0; k < block->dim; k++) {
        double *restrict y = column(block, FIRST_COLUMN + block->order + k);
        for (size_t i = 0; i < count; i++)
            y[i] = root[i] * rows[i * stride + SPL_ROW_VALUES + k];
        for (size_t i = count; i < length; i++)
            y[i] = 0;
    }
}

/* The recurrence of spl_basis_values, on the roots of the weights. `t` is at the span. */
SPL_INLINE void fill_splines(const spl_block *block, const double *t, size_t length)
{
    const double *restrict x = column(block, X_COLUMN);
    memcpy(column(block, FIRST_COLUMN), column(block, ROOT_COLUMN), length * sizeof *x);
    for (size_t k = 1; k < block->order; k++) {
        double *restrict carry = memset(column(block, FIRST_COLUMN + k), 0, length * sizeof *x);
        for (size_t j = 0; j < k; j++) {
            double *restrict values = column(block, FIRST_COLUMN + j);
            double left = (t + 1 - k)[j], right = t[j + 1], inverse = 1 / (right - left);
            for (size_t i = 0; i < length; i++) {
                double value = values[i];
                values[i] = carry[i] + (right - x[i]) * inverse * value;
                carry[i] = (x[i] - left) * inverse * value;
            }
        }
    }
}

SPL_INLINE double dot(const double *a, const double *b, size_t length)
{
    quad even = {0}, odd = {0};
    for (size_t i = 0; i < length; i += STRANDS) {
        even += *(const quad *)(a + i) * *(const quad *)(b + i);
        odd += *(const quad *)(a + i + 4) * *(const quad *)(b + i + 4);
    }
    even += odd;
    return (even[0] + even[2]) + (even[1] + even[3]);
}

SPL_INLINE void subtract(double *from, double share, const double *pivot, size_t length)
{
    for (size_t i = 0; i < length; i += STRANDS) {
        *(quad *)(from + i) -= share * *(const quad *)(pivot + i);
        *(quad *)(from + i + 4) -= share * *(const quad *)(pivot + i + 4);
    }
}

SPL_INLINE long double leftover(const spl_block *block, size_t length)
{
    long double sum = 0;
    for (size_t k = 0; k < block->dim; k++) {
        const double *y = column(block, FIRST_COLUMN + block->order + k);
        double square = dot(y, y, length);
        if (square > 1e-200 && square < 1e200)
            sum += square;
        else
            for (size_t i = 0; i < length; i++)
                sum += (long double)y[i] * y[i];
    }
    return sum;
}

/* Fills the triangle and returns the sum of squares that is left; or NaN or an infinity if the
 * numbers are too large or too small for plain sums of products. */
SPL_INLINE long double reduce(const spl_block *block, const double *t, const double *rows,
                              size_t count)
{
    size_t length = (count + STRANDS - 1) / STRANDS * STRANDS, total = block->order + block->dim;
    load(block, rows, count, length);
    fill_splines(block, t, length);
    for (size_t j = 0; j < block->order; j++) {
        const double *pivot = column(block, FIRST_COLUMN + j);
        double square = dot(pivot, pivot, length), *row = block->triangle + j * total;
        if (!(square > 1e-80 && square < 1e80))
            return NAN;
        memset(row, 0, j * sizeof *row);
        row[j] = sqrt(square);
        for (size_t k = j + 1; k < total; k++) {
            double *other = column(block, FIRST_COLUMN + k);
            double share = dot(pivot, other, length) / square;
            subtract(other, share, pivot, length);
            row[k] = share * row[j];
        }
    }
    return leftover(block, length);
}

static long double reduce_baseline(const spl_block *block, const double *t, const double *rows,
                                   size_t count)
{
    return reduce(block, t, rows, count);
}

SPL_TARGET_AVX2 static long double reduce_avx2(const spl_block *block, const double *t,
                                               const double *rows, size_t count)
{
    return reduce(block, t, rows, count);
}

static bool add_at_once(spl_block *block, const double *t, const double *rows, size_t count,
                        spl_qr *factor, size_t first)
{
    long double rss = block->level >= SPL_SIMD_AVX2 ? reduce_avx2(block, t, rows, count)
                                                    : reduce_baseline(block, t, rows, count);
    if (!isfinite(rss))
        return false;
    factor->rss += rss;
    for (size_t j = 0; j < block->order; j++)
        spl_qr_add(factor, first, block->triangle + j * (block->order + block->dim));
    return true;
}

static void add_singly(spl_block *block, const spl_basis *basis, size_t span, const double *row,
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

void spl_block_add(spl_block *block, const spl_basis *basis, size_t span, const double *rows,
                   size_t count, spl_qr *factor, size_t first)
{
    size_t stride = SPL_ROW_VALUES + block->dim;
    for (size_t done = 0; done < count; done += SPL_BLOCK_ROWS) {
        size_t part = spl_min(count - done, SPL_BLOCK_ROWS);
        const double *start = rows + done * stride;
        if (part >= spl_max(FEWEST_ROWS, 2 * block->order) &&
            add_at_once(block, basis->knots + span, start, part, factor, first))
            continue;
        for (size_t i = 0; i < part; i++)
            add_singly(block, basis, span, start + i * stride, factor, first);
    }
}
