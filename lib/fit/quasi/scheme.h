/* A method of quasi-interpolation on the knots of one axis. */
#ifndef SPL_FIT_QUASI_SCHEME_H
#define SPL_FIT_QUASI_SCHEME_H

#include "splineutils.h"

/* Past this degree SPL_QUASI_POINTS would magnify rounding a million times, and so becomes
 * SPL_QUASI_L2, which reproduces the same splines. */
enum { SPL_MAX_POINTS_DEGREE = 7 };

/* A method on the knots of one axis, and where it samples. It owns its arrays. */
typedef struct {
    spl_quasi_method method;
    spl_basis basis;
    spl_basis clamped; /* the same space on the domain, or for a short basis a wider one */
    size_t site_count;
    double *sites;   /* strictly rising; a limit from the left is taken one double below a knot */
    double *weights; /* for SPL_QUASI_L2, the roots of the quadrature's weights */
    size_t orders;   /* the samples at each site: the value, and orders - 1 derivatives */
} spl_scheme;

/* Refuses, before any knots are laid, a scheme on so many intervals that its arrays together would
 * not fit in memory. */
spl_status spl_scheme_check_size(spl_quasi_method method, size_t degree, size_t intervals,
                                 spl_error *error);

/* `basis` is not periodic. `source` is NULL, or an axis of the spline that will be sampled, whose
 * pieces are then integrated one by one. */
spl_status spl_scheme_new(spl_quasi_method method, const spl_basis *basis, const spl_basis *source,
                          spl_scheme *scheme, spl_error *error);
void spl_scheme_free(spl_scheme *scheme);

/* With a scheme for each axis, sets rows[site] to the row of its sample, from 1, for each of the
 * `total` sites of their grid. `rows` starts zeroed. */
spl_status spl_match_samples(const spl_scatter *samples, const spl_scheme *schemes, size_t total,
                             size_t *rows, spl_error *error);

/* An spl_curve_map, with a scheme as its context, from the site_count * orders samples. Except
 * by Schoenberg's method or for a short basis, the result is on the clamped knots. */
spl_status spl_scheme_apply(const spl_spline *samples, const void *scheme, spl_spline *out,
                            spl_error *error);

enum { SPL_RULE_SITES = SPL_MAX_POINTS_DEGREE + 1 };

/* Where a local method samples for one coefficient. With several sites, the coefficient is that of
 * the interpolant on the spans between `breaks`. */
typedef struct {
    size_t count;
    double sites[SPL_RULE_SITES];
    size_t spans; /* 1 or 2 */
    double breaks[3];
} spl_rule;

/* The basis whose coefficients the rules give. */
static inline const spl_basis *spl_rule_basis(const spl_scheme *scheme)
{
    return scheme->method == SPL_QUASI_SCHOENBERG ? &scheme->basis : &scheme->clamped;
}

spl_rule spl_rule_for(const spl_scheme *scheme, size_t index);

#endif
