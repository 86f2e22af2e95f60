/* Offsets of plane curves. The raw offset is trimmed by its distance from the curve, what is left
 * is linked into chains, and only then is anything approximated. So the shape of the result does
 * not depend on the errors of the approximation. */
#include "splineutils.h"

#include <stdlib.h>

#include "base/array.h"
#include "base/error.h"
#include "base/memory.h"
#include "bspline/units.h"
#include "query/offset/approximate.h"
#include "query/prepare.h"

/* As shares of the curve's size. A coarser tolerance does not make the trimming coarser. */
static const double DEFAULT_TOLERANCE = 1e-6, COARSEST_TRIM = 1e-6;

/* The tolerance over `fine`, and the least tolerance over the slack. */
static const double FINE_PARTS = 32, LEAST_SLACKS = 64;

static spl_status choose_units(const spl_spline *curve, double distance, double tolerance,
                               spl_offset_units *units, spl_error *error)
{
    double box[4];
    spl_status status = spl_measure(
        curve, tolerance > 0 ? SPL_MEASURE_CONTROL_BOUNDS : SPL_MEASURE_BOUNDS, NULL, box, error);
    if (status != SPL_OK)
        return status;
    double size = fmax(box[1] - box[0], box[3] - box[2]);
    spl_range all = spl_extent(curve->coefs, 2 * curve->axes[0].count, 1);
    if (!isnormal(size + fabs(distance)))
        return spl_fail(error, SPL_LIMIT, "the offset is past the range of a double");
    double scale = spl_unit_scale(size + fabs(distance));
    tolerance = fmin(tolerance > 0 ? tolerance : DEFAULT_TOLERANCE * size, 1 / scale);
    *units = (spl_offset_units){.origin = {spl_middle((spl_range){box[0], box[1]}),
                                           spl_middle((spl_range){box[2], box[3]})},
                                .scale = scale,
                                .distance = distance * scale,
                                .tolerance = tolerance * scale,
                                .rounding = DBL_EPSILON * fmax(-all.low, all.high) * scale};
    return size > 0 ? SPL_OK
                    : spl_fail(error, SPL_BAD_DATA, "the curve has no length, and so no sides");
}

static spl_status require_tolerance(const spl_offset_units *units, double slack, spl_error *error)
{
    if (units->tolerance >= LEAST_SLACKS * slack)
        return SPL_OK;
    return spl_fail(error, SPL_LIMIT,
                    "a tolerance of %.3g is lost in the rounding of this curve and distance, "
                    "which need about %.2g",
                    units->tolerance / units->scale, 1.1 * LEAST_SLACKS * slack / units->scale);
}

/* Two offsets that are within the slack of each other can stay so for this far. A chord of that
 * length between points at the distance comes nearer by no more than twice the slack. */
static double blur_of(const spl_raw_offset *raw, double slack)
{
    return 4 * sqrt(slack * fabs(raw->units.distance));
}

/* The offsets of a closed curve that does not meet itself are closed. */
static spl_status check_closure(const spl_spline *curve, const spl_raw_offset *raw,
                                const spl_chain_list *chains, bool *sound, spl_error *error)
{
    *sound = true;
    for (size_t i = 0; i < chains->count && !raw->open; i++)
        *sound = *sound && chains->items[i].closed;
    if (*sound)
        return SPL_OK;
    spl_intersections found;
    spl_status status = spl_self_intersect(curve, &found, error);
    *sound = found.count > 0;
    free(found.points);
    return status;
}

/* Where the curve is twice the distance wide, to within the slack, one side of that neck may be cut
 * and not the other. More slack settles that. */
static spl_status find_chains(const spl_spline *curve, const spl_raw_offset *raw, double *slack,
                              spl_chain_list *chains, spl_error *error)
{
    for (;;) {
        spl_stretches kept = {0};
        bool sound = false;
        spl_status status = spl_offset_trim(raw, *slack, &kept, error);
        if (status == SPL_OK)
            status = spl_offset_chains(raw, &kept, blur_of(raw, *slack), chains, error);
        free(kept.items);
        if (status == SPL_OK)
            status = check_closure(curve, raw, chains, &sound, error);
        if (status != SPL_OK || sound)
            return status;
        spl_chain_list_free(chains);
        if ((*slack *= 32) > raw->units.tolerance / LEAST_SLACKS)
            return spl_fail(error, SPL_LIMIT,
                            "rounding leaves it open how the parts of the offset connect, at this "
                            "distance and tolerance");
    }
}

static spl_status approximate_all(const spl_raw_offset *raw, const spl_chain_list *chains,
                                  double blur, spl_offsets *offsets, spl_error *error)
{
    offsets->curves = spl_alloc(chains->count, sizeof *offsets->curves, error);
    spl_status status = offsets->curves ? SPL_OK : SPL_NO_MEMORY;
    for (size_t i = 0; i < chains->count && status == SPL_OK; i++)
        status = spl_offset_approximate(raw, &chains->items[i], blur,
                                        &offsets->curves[offsets->count++], error);
    return status;
}

static spl_status offset_curve(const spl_spline *curve, double distance, double tolerance,
                               spl_offsets *offsets, spl_error *error)
{
    spl_offset_units units;
    spl_status status = choose_units(curve, distance, tolerance, &units, error);
    if (status != SPL_OK)
        return status;
    double slack = fmax(2 * spl_evaluation_error(curve->axes[0].degree), units.rounding);
    units.fine = fmax(fmin(units.tolerance, COARSEST_TRIM) / FINE_PARTS, 2 * slack);
    spl_raw_offset raw = {0};
    spl_chain_list chains = {0};
    status = require_tolerance(&units, slack, error);
    if (status == SPL_OK)
        status = spl_raw_offset_new(curve, &units, &raw, error);
    slack = fmax(slack, 2 * raw.widest_gap);
    if (status == SPL_OK)
        status = require_tolerance(&units, slack, error);
    if (status == SPL_OK)
        status = find_chains(curve, &raw, &slack, &chains, error);
    if (status == SPL_OK)
        status = approximate_all(&raw, &chains, blur_of(&raw, slack), offsets, error);
    spl_chain_list_free(&chains);
    spl_raw_offset_free(&raw);
    return status;
}

static spl_status copy_curve(const spl_spline *curve, spl_offsets *offsets, spl_error *error)
{
    offsets->curves = spl_alloc(1, sizeof *offsets->curves, error);
    if (!offsets->curves)
        return SPL_NO_MEMORY;
    return spl_spline_copy(curve, &offsets->curves[offsets->count++], error);
}

spl_status spl_offset(const spl_spline *curve, double distance, const spl_offset_options *options,
                      spl_offsets *offsets, spl_error *error)
{
    *offsets = (spl_offsets){0};
    double tolerance = options ? options->tolerance : 0;
    if (!isfinite(distance))
        return spl_fail(error, SPL_BAD_REQUEST, "the distance must be finite");
    if (!isfinite(tolerance) || tolerance < 0)
        return spl_fail(error, SPL_BAD_REQUEST, "the tolerance must be finite, and not negative");
    spl_spline own = {0};
    spl_status status = spl_require_plane_curve(curve, "an offset", error);
    if (status == SPL_OK)
        status = spl_check_weight_ratios(curve, error);
    if (status == SPL_OK)
        status = spl_prepare_shape(&curve, &own, error);
    if (status == SPL_OK)
        status = distance == 0 ? copy_curve(curve, offsets, error)
                               : offset_curve(curve, distance, tolerance, offsets, error);
    spl_spline_free(&own);
    if (status != SPL_OK)
        spl_offsets_free(offsets);
    return status;
}

void spl_offsets_free(spl_offsets *offsets)
{
    for (size_t i = 0; i < offsets->count; i++)
        spl_spline_free(&offsets->curves[i]);
    free(offsets->curves);
    *offsets = (spl_offsets){0};
}
