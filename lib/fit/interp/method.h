/* The methods behind interp.c. They take resolved options and checked points, which for a periodic
 * spline include the closing one. */
#ifndef SPL_FIT_INTERP_METHOD_H
#define SPL_FIT_INTERP_METHOD_H

#include "base/vector.h"
#include "splineutils.h"

/* Whether each row holds its values and then as many slopes. */
static inline bool spl_method_needs_slopes(spl_method method)
{
    return method == SPL_METHOD_HERMITE;
}

/* Whether the spline depends linearly on the values. If not, it matters in which order the axes of
 * a grid are taken. */
static inline bool spl_method_is_linear(spl_method method)
{
    return method < SPL_METHOD_PCHIP || method > SPL_METHOD_STEFFEN;
}

/* Whether each piece is a cubic with given or estimated slopes at its ends. */
static inline bool spl_method_is_hermite(spl_method method)
{
    return (method >= SPL_METHOD_BESSEL && method <= SPL_METHOD_STEFFEN) ||
           method == SPL_METHOD_HERMITE;
}

/* The local methods: local.c */

static inline size_t spl_method_degree(spl_method local)
{
    return spl_method_is_hermite(local) ? 3 : local == SPL_METHOD_LINEAR;
}

/* For a cubic with estimated slopes and open ends: writes the Bézier points before and after point
 * i, `dim` numbers each. They depend on the two points on each side of it. */
void spl_estimate_pair(const spl_points *points, const spl_interp_options *options, size_t i,
                       double *pair);

/* At a not-a-knot end the method's own rule applies. The range is not looked at. */
spl_status spl_interp_local(const spl_points *points, const spl_interp_options *options,
                            spl_spline *out, spl_error *error);

/* The same bits, several times faster, for `count` points of one value from `first` on, which all
 * have two more on each side. Returns false, having written nothing, if an interval among those is
 * wider than `widest`, or empty, or if the scale of x or y needs more care. */
bool spl_estimate_pairs(const spl_points *points, const spl_interp_options *options, size_t first,
                        size_t count, double widest, spl_simd simd, double *before, double *after);

/* SPL_METHOD_SPLINE and SPL_METHOD_POLYNOMIAL: spline.c */

spl_status spl_check_spline_ends(const spl_interp_options *options, spl_error *error);

/* Fails unless the domain holds the points or, if it is a period, ends where they do. */
spl_status spl_check_coverage(const spl_points *points, spl_range domain, bool periodic,
                              spl_error *error);

/* For `perturb` see spl_collocation. */
spl_status spl_interp_spline(const spl_points *points, const spl_interp_options *asked,
                             bool perturb, spl_spline *out, spl_error *error);

/* Whether the knots come from the points alone, and no point is repeated. */
static inline bool spl_has_default_knots(const spl_interp_options *options)
{
    return options->space.choice == SPL_KNOTS_OPEN && !options->space.has_range &&
           options->repeats != SPL_REPEATS_DERIVATIVES;
}

/* Repeats as derivatives: repeats.c */

/* Which derivative a row gives. */
static inline size_t spl_order_of_row(const double *x, size_t row)
{
    size_t order = 0;
    while (order < row && x[row - order - 1] == x[row])
        order++;
    return order;
}

/* Checks the derivatives against the basis and the ends. Where knots were left open and those at
 * the points would make a given derivative jump, it moves the interior ones. */
spl_status spl_suit_repeats(const spl_points *points, const spl_interp_options *options,
                            spl_basis *basis, spl_error *error);

/* Repeats as jumps: jump.c */

/* How to interpolate the points between two jumps. */
typedef struct {
    spl_status (*fit)(const spl_points *side, const spl_interp_options *options,
                      const void *context, spl_spline *out, spl_error *error);
    const spl_interp_options *options;
    const void *context;
} spl_side_method;

spl_status spl_interp_jumps(const spl_points *points, const spl_side_method *method,
                            spl_spline *out, spl_error *error);

/* Periods that start between two knots: seam.c */

/* A periodic basis without one copy of its seam. Its domain ends at the last knot before that. */
spl_status spl_basis_without_seam(const spl_basis *basis, spl_basis *seamless, spl_error *error);

/* Gives the coefficients of a curve on such a basis to `out`, which has only the first basis. */
spl_status spl_insert_seam(const spl_spline *seamless, spl_spline *out, spl_error *error);

#endif
