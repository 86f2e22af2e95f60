#include "fit/rows.h"

#include <stdlib.h>
#include <string.h>

#include "core/array.h"
#include "core/basis.h"
#include "core/memory.h"
#include "fit/place/place.h"

enum { MAX_OPEN_KNOTS = 10000 };

/* The rows that take part, in the given arrays if those will do. */
struct selection {
    spl_points points;
    spl_space space; /* with a range */
    double *storage;
};

/* Rearranges the points, `count` of them, as `order` says. */
static spl_status reorder(struct selection *kept, const size_t *order, size_t count,
                          spl_error *error)
{
    const spl_points *from = &kept->points;
    size_t dim = from->dim;
    double *x = spl_alloc(count, (1 + dim + (from->w != NULL)) * sizeof *x, error);
    if (!x)
        return SPL_NO_MEMORY;
    double *y = x + count, *w = from->w ? y + count * dim : NULL;
    for (size_t i = 0; i < count; i++) {
        x[i] = from->x[order[i]];
        memcpy(y + i * dim, from->y + order[i] * dim, dim * sizeof *y);
        if (w)
            w[i] = from->w[order[i]];
    }
    free(kept->storage);
    kept->storage = x;
    kept->points = (spl_points){count, dim, x, y, w};
    return SPL_OK;
}

static bool takes_part(const struct selection *kept, size_t row, bool fold)
{
    double x = kept->points.x[row];
    bool inside = x >= kept->space.range.low && x <= kept->space.range.high;
    return (inside || fold) && (!kept->points.w || kept->points.w[row] > 0);
}

static spl_status find_range(const spl_points *points, spl_space *space, spl_error *error)
{
    spl_basis whole;
    const spl_space plain = {.choice = SPL_KNOTS_UNIFORM, .intervals = 1};
    spl_status status = spl_space_basis(&plain, points->x, points->count, 1, &whole, error);
    if (status == SPL_OK)
        space->range = spl_basis_domain(&whole);
    space->has_range = true;
    spl_basis_free(&whole);
    return status;
}

static spl_status select_rows(const spl_points *points, const spl_space *space, bool fold,
                              struct selection *kept, spl_error *error)
{
    *kept = (struct selection){*points, *space, NULL};
    spl_status status = space->has_range ? SPL_OK : find_range(points, &kept->space, error);
    size_t count = 0;
    while (count < points->count && takes_part(kept, count, fold))
        count++;
    if (status != SPL_OK || (count == points->count && !space->periodic))
        return status;

    size_t *order = spl_alloc(points->count, sizeof *order, error);
    if (!order)
        return SPL_NO_MEMORY;
    count = 0;
    for (size_t i = 0; i < points->count; i++)
        if (takes_part(kept, i, fold))
            order[count++] = i;
    if (count == 0)
        status =
            spl_fail(error, SPL_BAD_DATA, "no data: no row in the range has a positive weight");
    else
        status = reorder(kept, order, count, error);
    for (size_t i = 0; i < count && status == SPL_OK && space->periodic; i++)
        kept->storage[i] = spl_wrap(kept->space.range, kept->storage[i], SPL_FROM_RIGHT);
    free(order);
    return status;
}

static spl_status sort_rows(struct selection *kept, spl_error *error)
{
    size_t *order = NULL;
    spl_status status = spl_sort_order(kept->points.x, kept->points.count, 1, &order, error);
    if (status == SPL_OK)
        status = reorder(kept, order, kept->points.count, error);
    free(order);
    return status;
}

/* Every distinct x or, if they are too many, an even choice of them. */
static spl_status basis_at_sites(const struct selection *kept, spl_basis *basis, spl_error *error)
{
    *basis = (spl_basis){0};
    spl_space space = kept->space;
    double *sites = spl_duplicate(kept->points.x, kept->points.count, sizeof *sites, error);
    if (!sites || spl_sort(sites, kept->points.count, error) != SPL_OK) {
        free(sites);
        return SPL_NO_MEMORY;
    }
    size_t count = spl_unique(sites, kept->points.count), taken = spl_min(count, MAX_OPEN_KNOTS);
    space.choice = SPL_KNOTS_INTERIOR;
    space.knots = sites;
    space.knot_count = 0;
    for (size_t i = 0; i < taken; i++) {
        double x = sites[taken < count ? (uint64_t)i * (count - 1) / (taken - 1) : i];
        if (x > space.range.low && x < space.range.high)
            sites[space.knot_count++] = x;
    }
    spl_status status = spl_space_basis(&space, NULL, 0, 1, basis, error);
    free(sites);
    return status;
}

static spl_status basis_for(const struct selection *kept, spl_basis *basis, spl_error *error)
{
    if (kept->space.choice == SPL_KNOTS_OPEN)
        return basis_at_sites(kept, basis, error);
    return spl_space_basis(&kept->space, kept->points.x, kept->points.count, 1, basis, error);
}

static spl_status fit_selection(struct selection *kept, const spl_lsq_spec *spec, spl_lsq_fit *fit,
                                spl_error *error)
{
    spl_status status = SPL_OK;
    if (spec->robust || spl_lsq_places_knots(spec))
        status = sort_rows(kept, error);
    if (status != SPL_OK)
        return status;
    if (spl_lsq_places_knots(spec))
        return spl_lsq_place_knots(&kept->points, &kept->space, spec, fit, error);

    spl_basis basis;
    status = basis_for(kept, &basis, error);
    if (status == SPL_OK)
        status = (spec->robust ? spl_lsq_robust : spl_lsq_in_basis)(&kept->points, &basis, spec,
                                                                    fit, error);
    spl_basis_free(&basis);
    return status;
}

spl_status spl_lsq_from_rows(const spl_points *points, const spl_space *space, bool fold,
                             const spl_lsq_spec *spec, spl_lsq_fit *fit, spl_error *error)
{
    *fit = (spl_lsq_fit){0};
    struct selection kept;
    spl_status status = select_rows(points, space, fold, &kept, error);
    if (status == SPL_OK)
        status = fit_selection(&kept, spec, fit, error);
    free(kept.storage);
    return status;
}
