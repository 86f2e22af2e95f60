#include "fit/rows.h"

#include <stdlib.h>

#include "core/array.h"
#include "core/basis.h"
#include "core/memory.h"
#include "fit/order.h"
#include "fit/place/place.h"
#include "fit/robust/robust.h"

enum { MAX_OPEN_KNOTS = 10000, MAX_UNSORTED_INTERVALS = 2000 };

/* The rows that take part, in the given arrays if those will do. */
struct selection {
    spl_points points;
    spl_space space; /* with a range */
    double *storage;
};

static void adopt(struct selection *kept, const spl_columns *columns, size_t count)
{
    free(kept->storage);
    kept->storage = columns->x;
    kept->points = (spl_points){count, kept->points.dim, columns->x, columns->y, columns->w};
}

static bool takes_part(const struct selection *kept, size_t row, bool fold)
{
    double x = kept->points.x[row];
    bool inside = x >= kept->space.range.low && x <= kept->space.range.high;
    return (inside || fold) && spl_weight_of(&kept->points, row) > 0;
}

static spl_status select_rows(struct selection *kept, bool fold, spl_error *error)
{
    const spl_points *points = &kept->points;
    const spl_space *space = &kept->space;
    size_t count = 0;
    while (count < points->count && takes_part(kept, count, fold))
        count++;
    if (count == points->count && count > 0 && !space->periodic)
        return SPL_OK;

    spl_columns columns;
    if (spl_columns_alloc(points, &columns, error) != SPL_OK)
        return SPL_NO_MEMORY;
    count = 0;
    for (size_t i = 0; i < points->count; i++)
        if (takes_part(kept, i, fold))
            spl_copy_row(points, i, &columns, count++);
    if (!fold)
        spl_lsq_keep_from_seam(space, columns.x, count);
    for (size_t i = 0; i < count && space->periodic; i++)
        columns.x[i] = spl_wrap(space->range, columns.x[i], SPL_FROM_RIGHT);
    adopt(kept, &columns, count);
    if (count == 0)
        return spl_fail(error, SPL_BAD_DATA, "no data: no row in the range has a positive weight");
    return SPL_OK;
}

void spl_lsq_keep_from_seam(const spl_space *space, double *x, size_t count)
{
    spl_range range = space->range;
    size_t repeats = space->choice != SPL_KNOTS_VECTOR
                         ? 1
                         : spl_count_up_to(space->knots, space->knot_count, range.low) -
                               spl_count_below(space->knots, space->knot_count, range.low);
    for (size_t i = 0; i < count && space->periodic && repeats > space->degree; i++)
        if (x[i] == range.high)
            x[i] = nextafter(range.high, range.low);
}

/* Unsorted rows are digested as quickly only while all intervals can gather theirs at once. */
static bool needs_order(const spl_space *space, const spl_lsq_spec *spec)
{
    return spec->robust || space->choice == SPL_KNOTS_OPEN || space->choice == SPL_KNOTS_QUANTILE ||
           space->intervals + space->knot_count > MAX_UNSORTED_INTERVALS;
}

static spl_status sort_rows(struct selection *kept, spl_error *error)
{
    if (spl_is_sorted(kept->points.x, kept->points.count, 1))
        return SPL_OK;
    spl_columns columns;
    spl_status status = spl_columns_alloc(&kept->points, &columns, error);
    if (status == SPL_OK)
        status = spl_sort_points(&kept->points, kept->space.range, &columns, error);
    adopt(kept, &columns, kept->points.count);
    return status;
}

/* Every distinct x of sorted rows or, if they are too many, an even choice of them. */
static spl_status basis_at_sites(const struct selection *kept, spl_basis *basis, spl_error *error)
{
    const double *x = kept->points.x;
    size_t distinct = 1;
    for (size_t i = 1; i < kept->points.count; i++)
        distinct += x[i] > x[i - 1];
    size_t taken = spl_min(distinct, MAX_OPEN_KNOTS);
    double *knots = spl_alloc(taken, sizeof *knots, error);
    if (!knots)
        return SPL_NO_MEMORY;

    spl_space space = kept->space;
    space.choice = SPL_KNOTS_INTERIOR;
    space.knots = knots;
    space.knot_count = 0;
    for (size_t i = 0, rank = 0; i < taken; i++) {
        size_t wanted = taken < distinct ? (size_t)((uint64_t)i * (distinct - 1) / (taken - 1)) : i;
        for (; rank < wanted; x++)
            rank += x[1] > x[0];
        if (*x > space.range.low && *x < space.range.high)
            knots[space.knot_count++] = *x;
    }
    spl_status status = spl_space_basis(&space, NULL, 0, 1, basis, error);
    free(knots);
    return status;
}

static spl_status fit_selection(const struct selection *kept, const spl_lsq_spec *spec,
                                spl_lsq_fit *fit, spl_error *error)
{
    const spl_points *points = &kept->points;
    if (spl_lsq_places_knots(spec))
        return spl_lsq_place_knots(points, &kept->space, spec, fit, error);

    spl_basis basis = {0};
    spl_status status =
        kept->space.choice == SPL_KNOTS_OPEN
            ? basis_at_sites(kept, &basis, error)
            : spl_space_basis(&kept->space, points->x, points->count, 1, &basis, error);
    if (status == SPL_OK)
        status =
            (spec->robust ? spl_lsq_robust : spl_lsq_in_basis)(points, &basis, spec, fit, error);
    spl_basis_free(&basis);
    return status;
}

spl_status spl_lsq_from_rows(const spl_points *points, const spl_space *space, bool fold,
                             const spl_lsq_spec *spec, spl_lsq_fit *fit, spl_error *error)
{
    *fit = (spl_lsq_fit){0};
    struct selection kept = {*points, *space, NULL};
    kept.space.has_range = true;
    spl_status status =
        spl_space_range(space, points->x, points->count, 1, &kept.space.range, error);
    if (status == SPL_OK)
        status = select_rows(&kept, fold, error);
    if (status == SPL_OK && needs_order(space, spec))
        status = sort_rows(&kept, error);
    if (status == SPL_OK)
        status = fit_selection(&kept, spec, fit, error);
    free(kept.storage);
    return status;
}
