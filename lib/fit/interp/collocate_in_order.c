/* Band Gaussian elimination without row exchanges, which takes each equation as it is set up. That
 * is stable because a collocation matrix is totally positive (de Boor and Pinkus 1977). */
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/memory.h"
#include "fit/interp/collocate.h"
#include "fit/interp/cubic.h"

/* The rows of U so far, divided by their diagonals, which are left out, and packed end to end. */
struct upper {
    double *entries, *end;
    unsigned char *lengths;
};

static bool eliminate(spl_equation *equation, size_t index, struct upper *upper, spl_spline *curve)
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
        spl_subtract(values + j + 1, values[j], row, length);
        spl_subtract(side, values[j], side - (before - j) * dim, dim);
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
            spl_subtract(side, upper->end[j], side + (j + 1) * dim, dim);
    }
}

static spl_status eliminate_rows(const spl_collocation *system, size_t first, size_t end,
                                 struct upper *upper, spl_spline *curve, spl_error *error)
{
    spl_equation equation = {0};
    for (size_t i = first; i < end; i++) {
        spl_equation_set_up(system, &curve->axes[0], i, &equation);
        spl_status status = spl_equation_check(system, &curve->axes[0], i, &equation, error);
        if (status != SPL_OK)
            return status;
        if (!eliminate(&equation, i, upper, curve))
            return spl_fail_singular(error);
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
        status = spl_cubic_eliminate(&cubic, error);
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

spl_status spl_collocate_in_order(const spl_collocation *system, spl_spline *curve,
                                  spl_error *error)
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
