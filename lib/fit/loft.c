/* Lofting, or skinning (Piegl and Tiller, The NURBS Book, chapter 10): the curves are put in one
 * basis, and their control points are interpolated, in homogeneous coordinates if any has weights.
 */
#include <stdlib.h>

#include "base/array.h"
#include "base/error.h"
#include "base/memory.h"
#include "bspline/basis.h"
#include "bspline/spline.h"
#include "edit/elevate.h"
#include "edit/slivers.h"
#include "edit/surfaces.h"
#include "splineutils.h"

struct loft {
    size_t count;
    spl_spline *sections; /* in space, on [0, 1] */
    size_t degree, width; /* the highest degree; the numbers of a control point, 3 or 4 */
    spl_basis common;
};

static spl_status take_sections(struct loft *loft, const spl_spline *curves, spl_error *error)
{
    for (size_t j = 0; j < loft->count; j++) {
        spl_spline curve, *section = &loft->sections[j];
        spl_status status = spl_curve_in_space(&curves[j], "a section", &curve, error);
        if (status == SPL_OK)
            status = spl_move_domain(&curve, 0, (spl_range){0, 1}, section, error);
        spl_spline_free(&curve);
        if (status != SPL_OK) {
            if (error)
                error->row = j + 1;
            return status;
        }
        loft->degree = spl_max(loft->degree, section->axes[0].degree);
        loft->width = section->weights ? 4 : loft->width;
    }
    return SPL_OK;
}

/* Moving the domains has rounded the knots, so those that were meant to agree are made to. */
static spl_status merge_knots(struct loft *loft, spl_error *error)
{
    const spl_basis *first = &loft->sections[0].axes[0];
    spl_status status = spl_common_basis(first, first, loft->degree, &loft->common, error);
    for (size_t j = 1; j < loft->count && status == SPL_OK; j++) {
        spl_basis before = loft->common, *basis = &loft->sections[j].axes[0];
        loft->common = (spl_basis){0};
        spl_snap_knots_to(&before, basis);
        status = spl_common_basis(&before, basis, loft->degree, &loft->common, error);
        spl_basis_free(&before);
    }
    return status;
}

/* Writes a curve's control points, homogeneous ones if the loft has weights, over `unit`. */
static void write_points(const struct loft *loft, const spl_spline *curve, double unit, double *row)
{
    for (size_t i = 0; i < curve->axes[0].count; i++, row += loft->width) {
        double weight = curve->weights ? curve->weights[i] / unit : 1;
        for (size_t k = 0; k < loft->width; k++)
            row[k] = k < 3 ? weight * curve->coefs[3 * i + k] : weight;
    }
}

/* The first Oslo algorithm, for the points of a clamped basis that lacks only knots. Each sum
 * starts from its heaviest point, so that a constant stays exact. */
static void refine_points(const struct loft *loft, const spl_basis *basis, const double *points,
                          double *row)
{
    size_t d = basis->degree, width = loft->width;
    for (size_t i = 0, span = d; i < loft->common.count; i++, row += width) {
        double shares[SPL_MAX_ORDER];
        span = spl_basis_span_after(basis, span, loft->common.knots[i]);
        spl_basis_blossoms(basis, span, loft->common.knots + i + 1, shares);
        size_t heaviest = 0;
        for (size_t j = 1; j <= d; j++)
            heaviest = shares[j] > shares[heaviest] ? j : heaviest;
        const double *active = points + (span - d) * width;
        for (size_t k = 0; k < width; k++) {
            double base = active[heaviest * width + k], step = 0;
            for (size_t j = 0; j <= d; j++)
                step += shares[j] * (active[j * width + k] - base);
            row[k] = base + step;
        }
    }
}

/* Writes a section's control points in the common basis. A curve's weights have a free factor,
 * which is chosen so that the largest is 1. */
static spl_status write_row(const struct loft *loft, const spl_spline *section, double *row,
                            spl_error *error)
{
    const spl_basis *basis = &section->axes[0];
    double unit = section->weights ? spl_extent(section->weights, basis->count, 1).high : 1;
    if (basis->degree == loft->degree && basis->count < loft->common.count &&
        spl_basis_is_clamped(basis)) {
        double *points = spl_alloc(basis->count, loft->width * sizeof *points, error);
        if (!points)
            return SPL_NO_MEMORY;
        write_points(loft, section, unit, points);
        refine_points(loft, basis, points, row);
        free(points);
        return SPL_OK;
    }
    spl_spline fine;
    spl_status status = spl_express_in(section, &loft->common, &fine, error);
    if (status == SPL_OK)
        write_points(loft, &fine, unit, row);
    spl_spline_free(&fine);
    return status;
}

/* The curve in v whose values are whole rows of control points. `rows` is room for those. */
static spl_status interpolate_rows(const struct loft *loft, double *rows, spl_spline *across,
                                   spl_error *error)
{
    size_t dim = loft->common.count * loft->width;
    double *v = spl_alloc(loft->count, sizeof *v, error);
    spl_status status = v ? SPL_OK : SPL_NO_MEMORY;
    for (size_t j = 0; j < loft->count && status == SPL_OK; j++) {
        v[j] = (double)j;
        status = write_row(loft, &loft->sections[j], rows + j * dim, error);
    }
    if (status == SPL_OK)
        status = spl_interpolate_with(&(spl_points){loft->count, dim, v, rows, NULL}, NULL, across,
                                      NULL, error);
    free(v);
    return status;
}

/* The surface has a control point for each section and each common B-spline. */
static spl_status skin(const struct loft *loft, spl_spline *out, spl_error *error)
{
    *out = (spl_spline){.vars = 2, .dim = loft->width, .axes[1].count = loft->count};
    spl_spline across = {0};
    spl_status status = spl_basis_copy(&loft->common, &out->axes[0], error);
    if (status == SPL_OK)
        status = spl_spline_alloc_coefs(out, error);
    if (status == SPL_OK)
        status = interpolate_rows(loft, out->coefs, &across, error);
    if (status == SPL_OK) {
        spl_transpose(across.coefs, loft->count, loft->common.count, loft->width, out->coefs);
        status = spl_basis_copy(&across.axes[0], &out->axes[1], error);
    }
    spl_spline_free(&across);
    return status;
}

static spl_status divide_by_weights(spl_spline *surface, spl_error *error)
{
    if (spl_extent(surface->coefs + 3, spl_spline_size(surface), 4).low <= 0)
        return spl_fail(
            error, SPL_BAD_DATA,
            "the weights differ so much from curve to curve that the surface would need "
            "negative ones; put more curves between them, or loft them in pairs");
    return spl_project(surface, error);
}

spl_status spl_loft(const spl_spline *curves, size_t count, spl_spline *out, spl_error *error)
{
    *out = (spl_spline){0};
    if (!curves || count < 2)
        return spl_fail(error, SPL_BAD_DATA, "a loft needs at least 2 curves, not %zu",
                        curves ? count : 0);
    struct loft loft = {count, spl_alloc_zero(count, sizeof(spl_spline), error), .width = 3};
    if (!loft.sections)
        return SPL_NO_MEMORY;
    spl_status status = take_sections(&loft, curves, error);
    if (status == SPL_OK)
        status = merge_knots(&loft, error);
    if (status == SPL_OK)
        status = skin(&loft, out, error);
    if (status == SPL_OK && loft.width == 4)
        status = divide_by_weights(out, error);
    spl_basis_free(&loft.common);
    for (size_t j = 0; j < count; j++)
        spl_spline_free(&loft.sections[j]);
    free(loft.sections);
    return spl_spline_finish(out, status, error);
}
