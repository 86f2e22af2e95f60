#include "bspline/knot_space.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/error.h"
#include "base/memory.h"
#include "base/sort.h"
#include "bspline/basis.h"

enum { DEFAULT_DEGREE = 3 };

bool spl_space_needs_data(const spl_space *space)
{
    if (!space || space->choice == SPL_KNOTS_OPEN || space->choice == SPL_KNOTS_QUANTILE)
        return true;
    return !space->has_range && space->choice != SPL_KNOTS_VECTOR;
}

spl_status spl_space_resolve(const spl_space *given, spl_space *space, spl_error *error)
{
    *space = given ? *given : (spl_space){0};
    space->degree = space->has_degree ? space->degree : DEFAULT_DEGREE;
    bool counted = space->choice == SPL_KNOTS_UNIFORM || space->choice == SPL_KNOTS_QUANTILE;
    bool listed = space->choice == SPL_KNOTS_INTERIOR || space->choice == SPL_KNOTS_VECTOR;
    if (space->degree > SPL_MAX_DEGREE)
        return spl_fail(error, SPL_LIMIT, "degree %zu is past the limit of %d", space->degree,
                        SPL_MAX_DEGREE);
    if (!counted && !listed && space->choice != SPL_KNOTS_OPEN)
        return spl_fail(error, SPL_BAD_REQUEST, "there is no such choice of knots");
    if (counted && (space->intervals == 0 || space->intervals > SPL_MAX_COEFS))
        return spl_fail(error, space->intervals ? SPL_LIMIT : SPL_BAD_REQUEST,
                        "%zu intervals are not from 1 to the limit of %d coefficients",
                        space->intervals, SPL_MAX_COEFS);
    space->intervals = counted ? space->intervals : 0;
    space->knot_count = listed ? space->knot_count : 0;
    if (space->knot_count > 0 &&
        (!space->knots || spl_find_nonfinite(space->knots, space->knot_count) < space->knot_count))
        return spl_fail(error, SPL_BAD_REQUEST, "the knots are missing, or not finite");
    if (space->choice == SPL_KNOTS_VECTOR) {
        if (space->knot_count < space->degree + 2)
            return spl_fail(error, SPL_BAD_REQUEST, "degree %zu needs at least %zu knots, not %zu",
                            space->degree, space->degree + 2, space->knot_count);
        const spl_basis basis = {space->degree, space->knot_count - space->degree - 1,
                                 (double *)space->knots, space->periodic};
        space->range = spl_basis_domain(&basis);
        space->has_range = true;
        return spl_basis_check(&basis, error);
    }
    if (space->has_range &&
        !(space->range.low < space->range.high && isfinite(space->range.high - space->range.low)))
        return spl_fail(error, SPL_BAD_REQUEST, "the range must rise, and have a finite length");
    return SPL_OK;
}

spl_status spl_space_range(const spl_space *space, const double *x, size_t count, size_t stride,
                           spl_range *range, spl_error *error)
{
    *range = space->range;
    if (space->has_range)
        return SPL_OK;
    if (count == 0)
        return spl_fail(error, SPL_BAD_DATA, "there are no points to take a range from");
    *range = spl_extent(x, count, stride);
    if (range->low == range->high)
        return spl_fail(error, SPL_BAD_DATA,
                        "every point is at %s, so the domain has no length; two distinct "
                        "positions are needed",
                        spl_show_position(range->low).text);
    return SPL_OK;
}

static spl_status place_interior(const spl_space *space, spl_range range, double *inner,
                                 spl_error *error)
{
    for (size_t i = 0; i < space->knot_count; i++) {
        inner[i] = space->knots[i];
        if (!(inner[i] > range.low && inner[i] < range.high))
            return spl_fail(error, SPL_BAD_DATA,
                            "the interior knot %s is not strictly inside the domain [%s, %s]; "
                            "leave it out, or give a wider range",
                            spl_show_position(inner[i]).text, spl_show_position(range.low).text,
                            spl_show_position(range.high).text);
    }
    return SPL_OK;
}

static spl_status place_quantiles(size_t intervals, spl_range range, const double *x, size_t count,
                                  size_t stride, double *inner, spl_error *error)
{
    double *sites = spl_alloc(count, sizeof *sites, error);
    if (!sites)
        return SPL_NO_MEMORY;
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (x[i * stride] >= range.low && x[i * stride] <= range.high)
            sites[kept++] = x[i * stride];

    spl_status status = spl_sort(sites, kept, error);
    kept = spl_unique(sites, kept);
    if (status == SPL_OK && kept < 2)
        status = spl_fail(error, SPL_BAD_DATA,
                          "quantiles need two distinct positions in the domain, and there are %zu",
                          kept);
    for (size_t i = 1; i < intervals && status == SPL_OK; i++) {
        uint64_t place = (uint64_t)i * (kept - 1);
        const double *site = sites + place / intervals;
        inner[i - 1] = spl_range_point((spl_range){site[0], site[1]}, place % intervals, intervals);
    }
    free(sites);
    return status;
}

static spl_status place_knots(const spl_space *space, const double *x, size_t count, size_t stride,
                              spl_basis *basis, spl_error *error)
{
    spl_range range;
    spl_status status = spl_space_range(space, x, count, stride, &range, error);
    if (status != SPL_OK)
        return status;

    double *inner = basis->knots + basis->degree + 1;
    if (space->choice == SPL_KNOTS_INTERIOR)
        status = place_interior(space, range, inner, error);
    else if (space->choice == SPL_KNOTS_QUANTILE)
        status = place_quantiles(space->intervals, range, x, count, stride, inner, error);
    else
        for (size_t i = 1; i < space->intervals; i++)
            inner[i - 1] = spl_range_point(range, i, space->intervals);
    if (status != SPL_OK)
        return status;

    basis->knots[basis->degree] = range.low;
    basis->knots[basis->count] = range.high;
    spl_basis_extend(basis);
    return SPL_OK;
}

static size_t count_of(const spl_space *space)
{
    if (space->choice == SPL_KNOTS_VECTOR)
        return space->knot_count - space->degree - 1;
    if (space->choice == SPL_KNOTS_INTERIOR)
        return space->knot_count + space->degree + 1;
    return space->intervals + space->degree;
}

spl_status spl_space_basis(const spl_space *space, const double *x, size_t count, size_t stride,
                           spl_basis *basis, spl_error *error)
{
    *basis = (spl_basis){0};
    /* Whoever asks for a basis will need coefficients and a band too: refuse before filling it. */
    size_t size = count_of(space);
    if (size <= SPL_MAX_COEFS &&
        !spl_memory_allows(size, (space->degree + 3) * sizeof(double), error))
        return SPL_NO_MEMORY;
    spl_status status = spl_basis_alloc(space->degree, size, basis, error);
    if (status != SPL_OK)
        return status;

    basis->periodic = space->periodic;
    if (space->choice == SPL_KNOTS_VECTOR)
        memcpy(basis->knots, space->knots, space->knot_count * sizeof(double));
    else
        status = place_knots(space, x, count, stride, basis, error);
    if (status == SPL_OK)
        status = spl_basis_check(basis, error);
    if (status != SPL_OK)
        spl_basis_free(basis);
    return status;
}

spl_status spl_basis_from_space(const spl_space *space, const double *x, size_t count,
                                size_t stride, spl_basis *basis, spl_error *error)
{
    *basis = (spl_basis){0};
    spl_space resolved;
    spl_status status = spl_space_resolve(space, &resolved, error);
    if (status != SPL_OK)
        return status;
    if (resolved.choice == SPL_KNOTS_OPEN)
        return spl_fail(error, SPL_BAD_REQUEST, "the knots, or their number, must be given");
    if (spl_space_needs_data(&resolved) && count > 0) {
        if (!x || stride == 0)
            return spl_fail(error, SPL_BAD_REQUEST, "the parameters or their stride are missing");
        for (size_t i = 0; i < count; i++)
            if (!isfinite(x[i * stride]))
                return spl_fail_row(error, SPL_BAD_DATA, i, "point %zu is not finite", i + 1);
    }
    return spl_space_basis(&resolved, x, count, stride, basis, error);
}
