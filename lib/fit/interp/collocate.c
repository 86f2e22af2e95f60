#include "fit/interp/collocate.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/band.h"
#include "core/error.h"
#include "core/memory.h"
#include "core/spline.h"
#include "core/window.h"
#include "fit/interp/cubic.h"
#include "fit/interp/repeats.h"

/* The nonzero entries of one equation. `span` carries the search on to the next. */
struct equation {
    size_t point, order, span;
    size_t first, count;
    size_t repeat; /* how many equal points come before its own */
    double unit;   /* of x, in a derivative */
    double values[SPL_MAX_ORDER];
};

static void identify(const spl_collocation *system, size_t index, struct equation *equation)
{
    size_t last = system->count - 1, from_end = last + system->leading + system->trailing - index;
    equation->order = 0;
    if (index <= system->leading) {
        equation->point = 0;
        equation->order = index > 0 ? system->lowest[0] + index - 1 : 0;
    } else if (from_end <= system->trailing) {
        equation->point = last;
        equation->order = from_end > 0 ? system->lowest[1] + from_end - 1 : 0;
    } else {
        equation->point = index - system->leading;
    }
    equation->repeat = system->repeats ? spl_order_of_row(system->x, equation->point) : 0;
    equation->order += equation->repeat;
}

/* The conditions of a natural end, which is at 0, say that derivatives `lowest` to `order` vanish.
 * Written so, they are nearly dependent, and lose all digits by degree 21. This equivalent takes
 * the blossom of derivative `lowest` at the end and the next order - lowest knots. */
static void natural_row(const spl_basis *local, size_t lowest, size_t order, double *values)
{
    size_t d = local->degree;
    const double *t = local->knots;
    double arguments[SPL_MAX_ORDER] = {0};
    for (size_t i = 0; i < order - lowest; i++)
        arguments[d - order + i] = t[d + 1] > -t[d] ? t[d + 1 + i] : t[d - i];
    spl_basis_derived_blossoms(local, d, arguments, lowest, values);
}

static void evaluate(const spl_collocation *system, const spl_basis *basis,
                     struct equation *equation)
{
    size_t d = basis->degree;
    double x = system->x[equation->point];
    if (basis->periodic)
        x = spl_wrap(spl_basis_domain(basis), x, SPL_FROM_RIGHT);
    if (equation->order == 0 && !spl_basis_is_short(basis)) {
        equation->span = spl_basis_span_after(basis, spl_max(equation->span, d), x);
        equation->first = equation->span - d;
        equation->count = d + 1;
        spl_basis_values(basis, equation->span, x, 0, equation->values);
        return;
    }

    /* In the end's own unit, powers of the knot spacing neither overflow nor underflow. */
    spl_window window;
    bool at_end = x == spl_basis_domain(basis).high;
    size_t interval = spl_window_find(basis, x, at_end ? SPL_FROM_LEFT : SPL_FROM_RIGHT);
    const spl_basis local = spl_window_open(basis, interval, &window);
    equation->unit = equation->repeat > 0  ? window.knots[d + 1] - window.knots[d]
                     : equation->order > 0 ? system->units[equation->point > 0]
                                           : 1;
    for (size_t j = 0; j < 2 * d + 2; j++)
        window.knots[j] = (window.knots[j] - x) / equation->unit;
    size_t lowest = system->lowest[equation->point > 0];
    if (equation->repeat == 0 && equation->order > lowest)
        natural_row(&local, lowest, equation->order, equation->values);
    else
        spl_basis_values(&local, d, 0, equation->order, equation->values);
    memmove(equation->values, equation->values + window.skipped, window.count * sizeof(double));
    equation->first = window.first;
    equation->count = window.count;
}

static void set_up(const spl_collocation *system, const spl_basis *basis, size_t index,
                   struct equation *equation)
{
    identify(system, index, equation);
    evaluate(system, basis, equation);
    for (size_t j = 0; system->jitter && j < equation->count; j++)
        equation->values[j] *=
            (index * index + 3 * j * j + index * j) % 7 < 3 ? 1 + DBL_EPSILON : 1 - DBL_EPSILON;
    while (equation->count > 0 && equation->values[equation->count - 1] == 0)
        equation->count--;
}

/* The Schoenberg-Whitney condition: each B-spline must be nonzero at its own point. */
static spl_status check_diagonal(const spl_collocation *system, const spl_basis *basis,
                                 size_t index, const struct equation *equation, spl_error *error)
{
    bool reached = index >= equation->first && index < equation->first + equation->count;
    if (equation->order > equation->repeat ||
        (reached && equation->values[index - equation->first] != 0))
        return SPL_OK;
    /* A derivative may vanish inside the support, and at the right end they pair off backwards. */
    double x = system->x[equation->point], low = basis->knots[index];
    double high = basis->knots[index + basis->degree + 1];
    if (system->repeats && x > low &&
        (x < high || (x == high && x == spl_basis_domain(basis).high)))
        return SPL_OK;
    return spl_fail_row(error, SPL_UNDETERMINED, equation->point,
                        "the knots break the Schoenberg-Whitney condition: the point at %s must "
                        "lie between %s and %s, where B-spline %zu is nonzero; move knots to the "
                        "%s, in among the points",
                        spl_show(x).text, spl_show(low).text, spl_show(high).text, index + 1,
                        x <= low ? "left" : "right");
}

static spl_status fail_singular(spl_error *error)
{
    return spl_fail(error, SPL_UNDETERMINED,
                    "the points and end conditions do not determine a spline on these knots, or "
                    "not within a double's precision; use other knots or a lower degree");
}

/* Without row exchanges */

/* The rows of U so far, divided by their diagonals, which are left out, and packed end to end. */
struct upper {
    double *entries, *end;
    unsigned char *lengths;
};

static void subtract(double *restrict from, double factor, const double *restrict row, size_t count)
{
    for (size_t k = 0; k < count; k++)
        from[k] -= factor * row[k];
}

static bool eliminate(struct equation *equation, size_t index, struct upper *upper,
                      spl_spline *curve)
{
    size_t dim = curve->dim, before = index - equation->first;
    double *values = equation->values, *side = curve->coefs + index * dim;
    const double *row = upper->end;
    for (size_t j = equation->first; j < index; j++)
        row -= upper->lengths[j];
    for (size_t j = 0; j < before; j++) {
        size_t length = upper->lengths[equation->first + j];
        while (equation->count < j + 1 + length)
            values[equation->count++] = 0;
        subtract(values + j + 1, values[j], row, length);
        subtract(side, values[j], side - (before - j) * dim, dim);
        row += length;
    }

    double pivot = values[before];
    for (size_t j = before + 1; j < equation->count; j++)
        *upper->end++ = values[j] / pivot;
    upper->lengths[index] = (unsigned char)(equation->count - before - 1);
    for (size_t k = 0; k < dim; k++)
        side[k] /= pivot;
    return pivot != 0;
}

/* Of the rows `first` to end - 1, whose entries end at upper->end. */
static void substitute(struct upper *upper, size_t first, size_t end, spl_spline *curve)
{
    size_t dim = curve->dim;
    for (size_t i = end; i-- > first;) {
        double *side = curve->coefs + i * dim;
        upper->end -= upper->lengths[i];
        for (size_t j = 0; j < upper->lengths[i]; j++)
            subtract(side, upper->end[j], side + (j + 1) * dim, dim);
    }
}

static spl_status eliminate_rows(const spl_collocation *system, size_t first, size_t end,
                                 struct upper *upper, spl_spline *curve, spl_error *error)
{
    struct equation equation = {0};
    for (size_t i = first; i < end; i++) {
        set_up(system, &curve->axes[0], i, &equation);
        spl_status status = check_diagonal(system, &curve->axes[0], i, &equation, error);
        if (status != SPL_OK)
            return status;
        if (!eliminate(&equation, i, upper, curve))
            return fail_singular(error);
    }
    return SPL_OK;
}

static spl_status sweep(const spl_collocation *system, struct upper *upper, spl_spline *curve,
                        spl_error *error)
{
    size_t n = curve->axes[0].count, dim = curve->dim, inner = spl_inner_rows(system);
    size_t first = inner > 0 ? SPL_END_ROWS : 0, end = first + inner;
    spl_status status = eliminate_rows(system, 0, first, upper, curve, error);
    spl_cubic_rows cubic = {.count = inner,
                            .dim = dim,
                            .knots = curve->axes[0].knots + first,
                            .above = upper->end,
                            .sides = curve->coefs + first * dim};
    if (status == SPL_OK && inner > 0) {
        cubic.y = system->y + (first - system->leading) * dim;
        spl_cubic_eliminate(&cubic);
        upper->end += cubic.count;
        memset(upper->lengths + end - SPL_END_ROWS, 1, SPL_END_ROWS);
    }
    if (status == SPL_OK)
        status = eliminate_rows(system, end, n, upper, curve, error);
    if (status != SPL_OK)
        return status;

    substitute(upper, end, n, curve);
    spl_cubic_substitute(&cubic);
    upper->end = cubic.above;
    substitute(upper, 0, first, curve);
    return SPL_OK;
}

static spl_status solve_in_order(const spl_collocation *system, spl_spline *curve, spl_error *error)
{
    const spl_basis *basis = &curve->axes[0];
    size_t room = system->at_knots ? spl_min(basis->count, SPL_CUBIC_WINDOW) + 16
                                   : spl_product(basis->count, basis->degree);
    struct upper upper = {.entries = spl_alloc(room, sizeof(double), error)};
    upper.end = upper.entries;
    upper.lengths = upper.entries ? spl_alloc_zero(basis->count, 1, error) : NULL;
    spl_status status = upper.lengths ? sweep(system, &upper, curve, error) : SPL_NO_MEMORY;
    free(upper.lengths);
    free(upper.entries);
    return status;
}

/* With row exchanges */

/* Where equations and coefficients go in the band. A periodic system is turned by `shift`, which
 * brings its entries near the diagonal, and folded. */
struct layout {
    size_t size, shift;
    bool periodic;
};

static size_t row_of(const struct layout *layout, size_t index)
{
    return layout->periodic ? spl_fold(index, layout->size) : index;
}

static size_t column_of(const struct layout *layout, size_t index)
{
    return row_of(layout, (index + layout->size - layout->shift) % layout->size);
}

static spl_status measure(const spl_collocation *system, const spl_basis *basis,
                          struct layout *layout, spl_band *band, spl_error *error)
{
    struct equation equation = {0};
    size_t below = 0, above = 0;
    for (size_t i = 0; i < layout->size; i++) {
        set_up(system, basis, i, &equation);
        if (i == 0 && layout->periodic)
            layout->shift = (equation.first + equation.count / 2) % layout->size;
        if (!layout->periodic && check_diagonal(system, basis, i, &equation, error) != SPL_OK)
            return SPL_UNDETERMINED;
        for (size_t j = 0; j < equation.count; j++) {
            size_t row = row_of(layout, i), column = column_of(layout, equation.first + j);
            below = spl_max(below, row - spl_min(row, column));
            above = spl_max(above, column - spl_min(row, column));
        }
    }
    /* Points that run this far ahead of their knots leave some B-spline without one. */
    if (spl_max(below, above) > 4 * basis->degree + 4)
        return spl_fail(error, SPL_UNDETERMINED,
                        "the knots break the Schoenberg-Whitney condition: they must be spread "
                        "over the period as the points are");
    return spl_band_alloc(layout->size, below, above, band, error);
}

/* Scales every equation to a largest entry of 1, for the choice of pivots. */
static void assemble(const spl_collocation *system, const spl_spline *curve,
                     const struct layout *layout, spl_band *band, double *sides)
{
    struct equation equation = {0};
    for (size_t i = 0; i < layout->size; i++) {
        set_up(system, &curve->axes[0], i, &equation);
        double largest = equation.order > 0 ? 0 : 1;
        for (size_t j = 0; equation.order > 0 && j < equation.count; j++)
            largest = fmax(largest, fabs(equation.values[j]));
        size_t row = row_of(layout, i);
        for (size_t j = 0; j < equation.count; j++)
            *spl_band_at(band, row, column_of(layout, equation.first + j)) +=
                equation.values[j] / largest;
        for (size_t k = 0; k < curve->dim; k++) {
            double side = curve->coefs[i * curve->dim + k];
            for (size_t r = 0; r < equation.repeat; r++)
                side *= equation.unit;
            sides[row * curve->dim + k] = side / largest;
        }
    }
}

/* A periodic system has no diagonal to check, and rounding may hide that it is singular. */
static bool has_tiny_pivot(const spl_band *band)
{
    for (size_t i = 0; i < band->size; i++)
        if (fabs(*spl_band_at(band, i, i)) < 1e-14)
            return true;
    return false;
}

static spl_status solve_with_pivots(const spl_collocation *system, spl_spline *curve,
                                    spl_error *error)
{
    const spl_basis *basis = &curve->axes[0];
    struct layout layout = {.size = spl_basis_freedom(basis), .periodic = basis->periodic};
    size_t dim = curve->dim;
    spl_band band = {0};
    spl_status status = measure(system, basis, &layout, &band, error);
    double *sides = status == SPL_OK ? spl_alloc(layout.size, dim * sizeof *sides, error) : NULL;
    if (sides) {
        assemble(system, curve, &layout, &band, sides);
        if (!spl_band_solve(&band, sides, dim) || (layout.periodic && has_tiny_pivot(&band)))
            status = fail_singular(error);
        for (size_t i = 0; i < basis->count; i++)
            memcpy(curve->coefs + i * dim, sides + column_of(&layout, i) * dim,
                   dim * sizeof *sides);
    } else if (status == SPL_OK) {
        status = SPL_NO_MEMORY;
    }
    free(sides);
    spl_band_free(&band);
    return status;
}

spl_status spl_collocate(const spl_collocation *system, spl_spline *curve, spl_error *error)
{
    /* Collocation at points is totally positive, so it needs no exchanges. Nor does a cubic at its
     * knots: an end condition there only enlarges the next pivot. */
    bool values_only = system->leading + system->trailing == 0 && !system->repeats;
    if (!curve->axes[0].periodic && (values_only || system->at_knots))
        return solve_in_order(system, curve, error);
    return solve_with_pivots(system, curve, error);
}
