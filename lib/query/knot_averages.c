#include "query/knot_averages.h"

#include <math.h>
#include <stddef.h>
#include <stdlib.h>

#include "core/array.h"
#include "core/band.h"
#include "core/basis.h"
#include "core/error.h"
#include "core/memory.h"
#include "core/spline.h"

/* Up to this size, a periodic matrix of odd size is inverted whole. */
enum { SMALL_CYCLE = 1000 };

/* The error of a condition number is about its square times the rounding unit. */
#define MAX_CONDITION 1e14

/* The knots go on past the ends of a basis: periodically, or by repetition. */
static double knot_at(const spl_basis *basis, ptrdiff_t index, double origin)
{
    ptrdiff_t last = (ptrdiff_t)spl_knot_count(basis) - 1;
    if (!basis->periodic || (index >= 0 && index <= last))
        return basis->knots[index < 0 ? 0 : index > last ? last : index] - origin;
    spl_range domain = spl_basis_domain(basis);
    ptrdiff_t cycle = (ptrdiff_t)spl_basis_freedom(basis), way = index < 0 ? -1 : 1;
    return knot_at(basis, index - way * cycle, origin) + (double)way * (domain.high - domain.low);
}

/* The B-splines at knot average `index`: degree + 1 values, of which the one at `own` is that of
 * B-spline `index`. At a jump they are taken from the side where that one lives. */
struct row {
    size_t own;
    double values[SPL_MAX_ORDER];
};

static void collocate(const spl_basis *basis, size_t index, struct row *row)
{
    size_t d = basis->degree;
    /* The B-spline with `degree` others on each side, so that all its spans have a full set. */
    double knots[3 * SPL_MAX_ORDER];
    const spl_basis near = {.degree = d, .count = 2 * d + 1, .knots = knots};
    for (size_t i = 0; i < spl_knot_count(&near); i++)
        knots[i] = knot_at(basis, (ptrdiff_t)(index + i) - (ptrdiff_t)d, basis->knots[index + 1]);
    double x = spl_knot_average(&near, d);
    size_t span = spl_basis_span(&near, x, SPL_FROM_RIGHT);
    spl_basis_values(&near, span, x, 0, row->values);
    row->own = 2 * d - span;
}

/* The index of entry k of row `index` among `count` B-splines, which may repeat; or SIZE_MAX. */
static size_t column_of(size_t index, const struct row *row, size_t k, size_t count, bool periodic)
{
    if (periodic)
        return (index + k + row->own * (count - 1)) % count;
    return index + k >= row->own && index + k - row->own < count ? index + k - row->own : SIZE_MAX;
}

/* An spl_curve_map that replaces each coefficient by the value at its knot average. */
static spl_status sample(const spl_spline *curve, const void *context, spl_spline *out,
                         spl_error *error)
{
    (void)context;
    const spl_basis *basis = &curve->axes[0];
    size_t dim = curve->dim;
    spl_status status = spl_spline_alloc(1, basis, dim, out, error);
    for (size_t i = 0; i < basis->count && status == SPL_OK; i++) {
        struct row row;
        collocate(basis, i, &row);
        double *value = out->coefs + i * dim;
        for (size_t c = 0; c < dim; c++)
            value[c] = 0;
        for (size_t k = 0; k <= basis->degree; k++) {
            size_t j = column_of(i, &row, k, spl_basis_freedom(basis), basis->periodic);
            for (size_t c = 0; c < dim && j != SIZE_MAX; c++)
                value[c] += row.values[k] * curve->coefs[j * dim + c];
        }
    }
    return status;
}

static bool is_in_domain(const spl_spline *spline, size_t point)
{
    for (size_t a = spline->vars; a-- > 0; point /= spline->axes[a].count) {
        const spl_basis *basis = &spline->axes[a];
        spl_range domain = spl_basis_domain(basis);
        double x = spl_knot_average(basis, point % basis->count);
        if (!basis->periodic && (x < domain.low || x > domain.high))
            return false;
    }
    return true;
}

spl_status spl_polygon_distance(const spl_spline *spline, double *distance, spl_error *error)
{
    spl_spline values;
    spl_status status = spl_along_axes(spline, sample, NULL, &values, error);
    *distance = NAN;
    size_t dim = spline->dim, size = spl_spline_size(spline);
    for (size_t i = 0; i < size && status == SPL_OK; i++) {
        double apart = spl_distance(spline->coefs + i * dim, values.coefs + i * dim, dim);
        if (!(apart <= *distance) && is_in_domain(spline, i))
            *distance = apart;
    }
    spl_spline_free(&values);
    return status;
}

/* The matrix has `size` rows; for a periodic basis that is one period or two. */
static void fill_matrix(const spl_basis *basis, const double *weights, spl_band *band)
{
    size_t size = band->size, freedom = spl_basis_freedom(basis);
    for (size_t i = 0; i < size; i++) {
        struct row row;
        size_t columns[SPL_MAX_ORDER];
        double total = weights ? 0 : 1;
        collocate(basis, i % freedom, &row);
        for (size_t k = 0; k <= basis->degree; k++) {
            columns[k] = column_of(i, &row, k, size, basis->periodic);
            if (weights && columns[k] != SIZE_MAX)
                total += row.values[k] *= weights[columns[k] % freedom];
        }
        for (size_t k = 0; k <= basis->degree; k++) {
            if (basis->periodic)
                *spl_band_at(band, spl_fold(i, size), spl_fold(columns[k], size)) +=
                    row.values[k] / total;
            else if (columns[k] != SIZE_MAX)
                *spl_band_at(band, i, columns[k]) += row.values[k] / total;
        }
    }
}

/* The largest sum of magnitudes in a row of the solution for `width` right-hand sides. */
static double solve_for_norm(spl_band *band, double *sides, size_t width)
{
    if (!spl_band_solve(band, sides, width))
        return INFINITY;
    double norm = 0;
    for (size_t i = 0; i < band->size; i++) {
        double sum = 0;
        for (size_t j = 0; j < width; j++)
            sum += fabs(sides[i * width + j]);
        norm = sum <= norm ? norm : isnan(sum) ? INFINITY : sum;
    }
    return norm;
}

/* The matrix is totally positive, so the signs of its inverse alternate, and one solution with
 * alternating signs gives the norm. They cannot alternate around a cycle of odd length; but the
 * inverse dies away from its diagonal, so that a long cycle may be taken twice. */
static spl_status condition_of_basis(const spl_basis *basis, const double *weights,
                                     double *condition, spl_error *error)
{
    size_t size = spl_basis_freedom(basis), width = 1;
    if (basis->periodic && size % 2 == 1 && size <= SMALL_CYCLE)
        width = size;
    else if (basis->periodic && size % 2 == 1)
        size *= 2;
    size_t reach = spl_min(basis->periodic ? 2 * basis->degree : basis->degree, size - 1);
    spl_band band = {0};
    double *sides = spl_alloc_zero(size, width * sizeof *sides, error);
    spl_status status = sides ? spl_band_alloc(size, reach, reach, &band, error) : SPL_NO_MEMORY;
    if (status == SPL_OK) {
        fill_matrix(basis, weights, &band);
        for (size_t i = 0; i < size; i++)
            sides[(basis->periodic ? spl_fold(i, size) : i) * width + i % width] = i % 2 ? -1 : 1;
        *condition = solve_for_norm(&band, sides, width);
    }
    spl_band_free(&band);
    free(sides);
    return status;
}

spl_status spl_condition(const spl_spline *spline, double *condition, spl_error *error)
{
    *condition = 1;
    for (size_t a = 0; a < spline->vars; a++) {
        double factor = 1;
        spl_status status = condition_of_basis(&spline->axes[a], spline->weights, &factor, error);
        if (status != SPL_OK)
            return status;
        if (factor > MAX_CONDITION)
            return spl_fail(error, SPL_LIMIT,
                            "it is past the limit of %g, beyond which rounding hides it",
                            MAX_CONDITION);
        *condition *= factor;
    }
    return SPL_OK;
}
