/* Rows are taken four at a time on every processor, so that the bits of the sums are the same. */
#include <string.h>

#include "base/memory.h"
#include "base/vector.h"
#include "bspline/basis.h"
#include "fit/freeknot/normal_kernel.h"

typedef quad vec;
#include "fit/lsq/basis_kernel.h"

enum { MAX_PAIRS = SPL_MAX_ORDER * (SPL_MAX_ORDER + 1) / 2 };

/* Four rows. Past the end of the interval, its last row is repeated with the weight 0. */
struct group {
    size_t rows[4];
    quad w, basis[SPL_MAX_ORDER];
};

SPL_INLINE void fetch(const struct group *group, const double *column, size_t stride, quad *out)
{
    const size_t *rows = group->rows;
    *out = (quad){column[rows[0] * stride], column[rows[1] * stride], column[rows[2] * stride],
                  column[rows[3] * stride]};
}

/* Takes `count` rows from `first`. `t` is at the span. */
SPL_INLINE void load(const spl_points *points, size_t first, size_t count, const double *t,
                     const double *inverses, size_t order, struct group *group)
{
    static const quad present[] = {{1, 0, 0, 0}, {1, 1, 0, 0}, {1, 1, 1, 0}, {1, 1, 1, 1}};
#pragma GCC unroll 4
    for (size_t i = 0; i < 4; i++)
        group->rows[i] = first + spl_min(i, count - 1);
    quad x, *values = group->basis;
    fetch(group, points->x, 1, &x);
    values[0] = group->w = present[3];
    if (points->w)
        fetch(group, points->w, 1, &group->w);
    group->w *= present[count - 1];
    spl_basis_in_lanes(t, inverses, order, &x, values);
}

SPL_INLINE double total_of(const quad *sum)
{
    return ((*sum)[0] + (*sum)[2]) + ((*sum)[1] + (*sum)[3]);
}

/* For each B-spline, `sums` has its products with itself, with the later ones and with y. */
SPL_INLINE void add_products(const struct group *group, const double *column, size_t order,
                             size_t dim, quad *sums)
{
    quad y;
    fetch(group, column, dim, &y);
#pragma GCC unroll 4
    for (size_t i = 0; i < order; i++) {
        quad weighted = group->w * group->basis[i];
#pragma GCC unroll 4
        for (size_t j = i; j < order; j++)
            *sums++ += weighted * group->basis[j];
        *sums++ += weighted * y;
    }
}

/* The matrix is added along with the first value column. */
SPL_INLINE void add_column(const spl_span_rows *rows, const spl_basis *basis, size_t k,
                           double weight, spl_qr *equations, size_t order, size_t dim)
{
    const double *t = basis->knots + rows->span, *column = rows->points->y + k;
    double inverses[MAX_PAIRS];
    quad sums[MAX_PAIRS + SPL_MAX_ORDER];
    spl_invert_lengths(t, order, inverses);
    memset(sums, 0, order * (order + 3) / 2 * sizeof *sums);

    struct group group;
    size_t first = rows->first;
    for (; first + 4 <= rows->end; first += 4) {
        load(rows->points, first, 4, t, inverses, order, &group);
        add_products(&group, column, order, dim, sums);
    }
    if (first < rows->end) {
        load(rows->points, first, rows->end - first, t, inverses, order, &group);
        add_products(&group, column, order, dim, sums);
    }

    const quad *sum = sums;
#pragma GCC unroll 4
    for (size_t i = 0; i < order; i++) {
        double *row = spl_qr_row(equations, rows->span + 1 - order + i);
#pragma GCC unroll 4
        for (size_t j = 0; i + j < order; j++, sum++)
            if (k == 0)
                row[j] += weight * total_of(sum);
        row[equations->width + k] += weight * total_of(sum++);
    }
}

SPL_INLINE void add(const spl_span_rows *rows, const spl_basis *basis, double weight,
                    spl_qr *equations)
{
    if (basis->degree == 3 && equations->dim == 1)
        add_column(rows, basis, 0, weight, equations, 4, 1);
    else
        for (size_t k = 0; k < equations->dim; k++)
            add_column(rows, basis, k, weight, equations, basis->degree + 1, equations->dim);
}

SPL_MULTIVERSION(void, add_for,
                 (const spl_span_rows *rows, const spl_basis *basis, double weight,
                  spl_qr *equations),
                 add(rows, basis, weight, equations))

void spl_span_add_normal(const spl_span_rows *rows, const spl_basis *basis, double weight,
                         spl_qr *equations)
{
    add_for(rows->level)(rows, basis, weight, equations);
}

struct tally {
    const double *y, *coefs;
    double scale, share;
    quad squares;
    double peaks[4];
};

SPL_INLINE void add_errors(const struct group *group, size_t order, size_t dim, struct tally *tally)
{
    quad square = {0};
    for (size_t k = 0; k < dim; k++) {
        quad miss;
        fetch(group, tally->y + k, dim, &miss);
#pragma GCC unroll 4
        for (size_t j = 0; j < order; j++)
            miss -= group->basis[j] * tally->coefs[j * dim + k];
        miss *= tally->scale;
        square += miss * miss;
    }
    tally->squares += group->w * tally->share * square;
#pragma GCC unroll 4
    for (size_t i = 0; i < 4; i++)
        tally->peaks[i] = square[i] > tally->peaks[i] ? square[i] : tally->peaks[i];
}

SPL_INLINE spl_misfit misfit_of_shape(const spl_span_rows *rows, const spl_spline *curve,
                                      double scale, double share, size_t order, size_t dim)
{
    const double *t = curve->axes[0].knots + rows->span;
    const double *coefs = curve->coefs + (rows->span + 1 - order) * dim;
    struct tally tally = {rows->points->y, coefs, scale, share, {0}, {0}};
    double inverses[MAX_PAIRS];
    spl_invert_lengths(t, order, inverses);

    struct group group;
    size_t first = rows->first;
    for (; first + 4 <= rows->end; first += 4) {
        load(rows->points, first, 4, t, inverses, order, &group);
        add_errors(&group, order, dim, &tally);
    }
    if (first < rows->end) {
        load(rows->points, first, rows->end - first, t, inverses, order, &group);
        add_errors(&group, order, dim, &tally);
    }

    spl_misfit misfit = {total_of(&tally.squares), 0};
#pragma GCC unroll 4
    for (size_t i = 0; i < 4; i++)
        misfit.peak = tally.peaks[i] > misfit.peak ? tally.peaks[i] : misfit.peak;
    return misfit;
}

SPL_INLINE spl_misfit misfit(const spl_span_rows *rows, const spl_spline *curve, double scale,
                             double share)
{
    size_t order = curve->axes[0].degree + 1;
    return order == 4 && curve->dim == 1
               ? misfit_of_shape(rows, curve, scale, share, 4, 1)
               : misfit_of_shape(rows, curve, scale, share, order, curve->dim);
}

SPL_MULTIVERSION(spl_misfit, misfit_for,
                 (const spl_span_rows *rows, const spl_spline *curve, double scale, double share),
                 return misfit(rows, curve, scale, share))

spl_misfit spl_span_misfit(const spl_span_rows *rows, const spl_spline *curve, double scale,
                           double share)
{
    return misfit_for(rows->level)(rows, curve, scale, share);
}
