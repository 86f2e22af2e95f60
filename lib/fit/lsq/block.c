/* Many rows are reduced at once by modified Gram-Schmidt, which works on whole columns and, unlike
 * Householder's method, does not need the heavy rows first. Rotations take the rest. */
#include "fit/lsq/block.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/basis.h"
#include "core/memory.h"

/* Sums are taken in this many strands on every processor, so that their bits are the same. */
enum { STRANDS = 8, FEWEST_ROWS = 8 };
enum { ROOT_COLUMN, FIRST_COLUMN };

typedef double quad __attribute__((vector_size(32), aligned(8), may_alias));

spl_status spl_block_alloc(size_t degree, size_t dim, spl_block *block, spl_error *error)
{
    size_t order = degree + 1;
    *block = (spl_block){.order = order, .dim = dim, .level = spl_simd_level()};
    block->columns = spl_alloc(FIRST_COLUMN + order + dim, SPL_BLOCK_ROWS * sizeof(double), error);
    block->triangle = spl_alloc(order + dim, (order + 1) * sizeof(double), error);
    block->inverses = spl_alloc(order * degree / 2, sizeof(double), error);
    if (block->columns && block->triangle && block->inverses)
        return SPL_OK;
    spl_block_free(block);
    return SPL_NO_MEMORY;
}

void spl_block_free(spl_block *block)
{
    free(block->columns);
    free(block->triangle);
    free(block->inverses);
    *block = (spl_block){0};
}

SPL_INLINE double *column(const spl_block *block, size_t index)
{
    return block->columns + index * SPL_BLOCK_ROWS;
}

/* Loads four rows from `first` into the columns, times the roots of their weights, with the
 * recurrence of spl_basis_values. Rows past `count` are 0. `t` is at the span. */
SPL_INLINE void load(const spl_block *block, const double *t, const double *rows, size_t first,
                     size_t count, size_t order, size_t dim)
{
    const double *row[4];
    for (size_t i = 0; i < 4; i++)
        row[i] = rows + spl_min(first + i, count - 1) * (SPL_ROW_VALUES + dim);
    quad x = {row[0][SPL_ROW_X], row[1][SPL_ROW_X], row[2][SPL_ROW_X], row[3][SPL_ROW_X]};
    quad values[SPL_MAX_ORDER];
    values[0] = *(const quad *)(column(block, ROOT_COLUMN) + first);
    for (size_t k = SPL_ROW_VALUES; k < SPL_ROW_VALUES + dim; k++)
        *(quad *)(column(block, FIRST_COLUMN + order + k - SPL_ROW_VALUES) + first) =
            values[0] * (quad){row[0][k], row[1][k], row[2][k], row[3][k]};

    const double *inverse = block->inverses;
#pragma GCC unroll 3
    for (size_t k = 1; k < order; k++) {
        quad carry = {0};
#pragma GCC unroll 3
        for (size_t j = 0; j < k; j++) {
            quad share = values[j] * *inverse++;
            values[j] = carry + (t[j + 1] - x) * share;
            carry = (x - (t + 1 - k)[j]) * share;
        }
        values[k] = carry;
    }
#pragma GCC unroll 4
    for (size_t j = 0; j < order; j++)
        *(quad *)(column(block, FIRST_COLUMN + j) + first) = values[j];
}

SPL_INLINE void fill_columns(const spl_block *block, const double *t, const double *rows,
                             size_t count, size_t length)
{
    double *inverse = block->inverses, *root = column(block, ROOT_COLUMN);
    for (size_t k = 1; k < block->order; k++)
        for (size_t j = 0; j < k; j++)
            *inverse++ = 1 / (t[j + 1] - (t + 1 - k)[j]);
    for (size_t i = 0; i < length; i++) {
        double w = i < count ? rows[i * (SPL_ROW_VALUES + block->dim) + SPL_ROW_WEIGHT] : 0;
        root[i] = w == 1 ? 1 : sqrt(w);
    }
    if (block->order == 4 && block->dim == 1)
        for (size_t i = 0; i < length; i += 4)
            load(block, t, rows, i, count, 4, 1);
    else
        for (size_t i = 0; i < length; i += 4)
            load(block, t, rows, i, count, block->order, block->dim);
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

/* Takes `share` of the pivot from a column, and returns its new product with `next`, which may be
 * the column itself. */
SPL_INLINE double subtract(double *from, double share, const double *pivot, const double *next,
                           size_t length)
{
    quad even = {0}, odd = {0};
    for (size_t i = 0; i < length; i += STRANDS) {
        quad *part = (quad *)(from + i);
        quad first = part[0] -= share * *(const quad *)(pivot + i);
        quad second = part[1] -= share * *(const quad *)(pivot + i + 4);
        even += first * *(const quad *)(next + i);
        odd += second * *(const quad *)(next + i + 4);
    }
    even += odd;
    return (even[0] + even[2]) + (even[1] + even[3]);
}

/* `squares` has those of the value columns, which may have overflowed or underflowed. */
static long double leftover(const spl_block *block, const double *squares, size_t length)
{
    long double sum = 0;
    for (size_t k = 0; k < block->dim; k++) {
        const double *y = column(block, FIRST_COLUMN + block->order + k);
        if (squares[k] > 1e-200 && squares[k] < 1e200)
            sum += squares[k];
        else
            for (size_t i = 0; i < length; i++)
                sum += (long double)y[i] * y[i];
    }
    return sum;
}

/* Fills the triangle and returns the sum of squares that is left; or NaN or an infinity if the
 * numbers are too large or too small for plain sums of products. Until its turn, a row of the
 * triangle holds the products of its pivot with the later columns. */
SPL_INLINE long double reduce(const spl_block *block, const double *t, const double *rows,
                              size_t count)
{
    size_t length = (count + STRANDS - 1) / STRANDS * STRANDS, order = block->order;
    size_t total = order + block->dim;
    double *row = block->triangle;
    fill_columns(block, t, rows, count, length);
    for (size_t k = 0; k < total; k++)
        row[k] = dot(column(block, FIRST_COLUMN), column(block, FIRST_COLUMN + k), length);

    for (size_t j = 0; j < order; j++, row += total) {
        const double *pivot = column(block, FIRST_COLUMN + j);
        double square = row[j];
        if (!(square > 1e-80 && square < 1e80))
            return NAN;
        memset(row, 0, j * sizeof *row);
        row[j] = sqrt(square);
        for (size_t k = j + 1; k < total; k++) {
            double *other = column(block, FIRST_COLUMN + k), share = row[k] / square;
            const double *next = j + 1 < order ? pivot + SPL_BLOCK_ROWS : other;
            row[total + k] = subtract(other, share, pivot, next, length);
            row[k] = share * row[j];
        }
    }
    return leftover(block, row + order, length);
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
    if (!(t[1] - t[0] > 1e-100 && t[block->order - 1] - (t + 1 - block->order)[1] < 1e100))
        return false;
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
