/* From the samples along one axis to coefficients.
 *
 * All methods but Schoenberg's work on the clamped knots, and so sample inside the domain alone. */
#include <stdlib.h>
#include <string.h>

#include "core/array.h"
#include "core/basis.h"
#include "core/blossom.h"
#include "core/error.h"
#include "core/memory.h"
#include "core/spline.h"
#include "fit/quasi/patch.h"
#include "fit/quasi/rule.h"

/* The samples at a site. */
static const double *samples_at(const spl_scheme *scheme, const spl_spline *samples, double site)
{
    size_t index = spl_count_below(scheme->sites, scheme->site_count, site);
    return samples->coefs + index * scheme->orders * samples->dim;
}

/* De Boor and Fix: the blossom, at the d knots t, of the Taylor polynomial about x. That of the
 * k-th power is the mean of the products of k distances, which are taken in units of their sum. */
static void blend_derivatives(const double *t, size_t d, double x, const double *derivatives,
                              size_t dim, double *coef)
{
    double sums[SPL_MAX_ORDER] = {1}, unit = t[d - 1] - t[0];
    for (size_t i = 0; i < d; i++)
        for (size_t k = i + 1; k > 0; k--)
            sums[k] += (t[i] - x) / unit * sums[k - 1];

    memset(coef, 0, dim * sizeof *coef);
    for (size_t k = d + 1; k-- > 0;) {
        double step = k < d ? unit / (double)(d - k) : 0;
        for (size_t c = 0; c < dim; c++)
            coef[c] = sums[k] * derivatives[k * dim + c] + step * coef[c];
    }
}

/* `rows` has room for the samples of a rule. */
static bool interpolate_rule(const spl_scheme *scheme, const spl_spline *samples,
                             const spl_rule *rule, const double *inner, spl_patch *patch,
                             double *rows, double *coef)
{
    size_t dim = samples->dim;
    for (size_t k = 0; k < rule->count; k++)
        memcpy(rows + k * dim, samples_at(scheme, samples, rule->sites[k]), dim * sizeof *rows);
    const spl_points points = {rule->count, dim, rule->sites, rows, NULL};
    return spl_patch_fit(patch, &points, rule->breaks, rule->spans, inner, coef);
}

static spl_status fail_crowded(spl_error *error)
{
    return spl_fail(error, SPL_BAD_DATA,
                    "some knots lie so close that the sites between them do not determine the "
                    "spline; make them equal, or move them apart");
}

static spl_status apply_rules(const spl_scheme *scheme, const spl_spline *samples, spl_spline *out,
                              spl_error *error)
{
    const spl_basis *basis = &out->axes[0];
    size_t d = basis->degree, dim = out->dim;
    spl_patch patch;
    spl_status status = spl_patch_alloc(d, dim, &patch, error);
    double *rows = spl_alloc(SPL_RULE_SITES, dim * sizeof *rows, error);
    if (!rows)
        status = SPL_NO_MEMORY;

    for (size_t j = 0; j < basis->count && status == SPL_OK; j++) {
        const spl_rule rule = spl_rule_for(scheme, j);
        const double *inner = basis->knots + j + 1;
        double *coef = out->coefs + j * dim;
        if (rule.count > 1) {
            if (!interpolate_rule(scheme, samples, &rule, inner, &patch, rows, coef))
                status = fail_crowded(error);
        } else if (scheme->orders > 1 && inner[0] < inner[d - 1]) {
            blend_derivatives(inner, d, rule.sites[0], samples_at(scheme, samples, rule.sites[0]),
                              dim, coef);
        } else {
            memcpy(coef, samples_at(scheme, samples, rule.sites[0]), dim * sizeof *coef);
        }
    }
    free(rows);
    spl_patch_free(&patch);
    return status;
}

/* What to add to the index of a B-spline for that of its counterpart on the clamped knots. */
static ptrdiff_t clamping_shift(const spl_scheme *scheme)
{
    const spl_basis *basis = &scheme->basis;
    size_t passed = spl_count_up_to(basis->knots, spl_knot_count(basis), scheme->clamped.knots[0]);
    return (ptrdiff_t)(basis->degree + 1) - (ptrdiff_t)passed;
}

/* Adds an equation for each node, in the clamped B-splines from `start` on. */
static void add_nodes(const spl_scheme *scheme, const spl_spline *samples, size_t start, spl_qr *qr,
                      double *row)
{
    const spl_basis *basis = &scheme->clamped;
    size_t d = basis->degree, dim = samples->dim;
    for (size_t i = 0, span = d; i < scheme->site_count; i++) {
        double values[SPL_MAX_ORDER], weight = scheme->weights[i];
        span = spl_basis_span_after(basis, span, scheme->sites[i]);
        spl_basis_values(basis, span, scheme->sites[i], 0, values);
        size_t first = spl_min(spl_max(span - d, start) - start, qr->size - qr->width);
        for (size_t j = 0, column = start + first; j < qr->width; j++, column++)
            row[j] = column + d >= span && column <= span ? weight * values[column + d - span] : 0;
        for (size_t k = 0; k < dim; k++)
            row[qr->width + k] = weight * samples->coefs[i * dim + k];
        spl_qr_add(qr, first, row);
    }
}

/* A short basis has only some of the clamped B-splines. The others get no coefficient. */
static spl_status project(const spl_scheme *scheme, const spl_spline *samples, spl_spline *out,
                          spl_error *error)
{
    bool is_short = spl_basis_is_short(&scheme->basis);
    size_t start = is_short ? (size_t)clamping_shift(scheme) : 0;
    size_t count = is_short ? scheme->basis.count : scheme->clamped.count;
    size_t width = spl_min(scheme->basis.degree + 1, count);
    double *row = spl_alloc(width + out->dim, sizeof *row, error);
    spl_qr qr = {0};
    spl_status status = row ? spl_qr_alloc(count, width, out->dim, &qr, error) : SPL_NO_MEMORY;
    if (status == SPL_OK) {
        add_nodes(scheme, samples, start, &qr, row);
        if (!spl_qr_solve(&qr, out->coefs + start * out->dim))
            status = fail_crowded(error);
    }
    spl_qr_free(&qr);
    free(row);
    return status;
}

/* The widest span on which B-spline `index` acts; for an index out of range, the nearest. */
static size_t best_span(const spl_basis *basis, ptrdiff_t index)
{
    const double *t = basis->knots;
    size_t d = basis->degree, j = index < 0 ? 0 : spl_min((size_t)index, basis->count - 1);
    size_t best = spl_max(j, d);
    for (size_t span = best + 1; span <= j + d && span < basis->count; span++)
        if (t[span + 1] - t[span] > t[best + 1] - t[best])
            best = span;
    return best;
}

/* A coefficient whose inner knots reach outside the domain is the blossom of a piece inside. */
static spl_status unclamp(const spl_scheme *scheme, const spl_spline *clamped, spl_spline *out,
                          spl_error *error)
{
    const spl_basis *basis = &scheme->basis;
    size_t d = basis->degree, dim = clamped->dim, point = dim * sizeof(double);
    spl_status status = spl_spline_alloc(1, basis, dim, out, error);
    double *points = status == SPL_OK ? spl_alloc(d + 1, point, error) : NULL;
    if (!points)
        return status == SPL_OK ? SPL_NO_MEMORY : status;

    const spl_range domain = spl_basis_domain(basis);
    ptrdiff_t index = clamping_shift(scheme);
    for (size_t j = 0; j < basis->count; j++, index++) {
        const double *t = basis->knots + j;
        bool acts = index >= 0 && (size_t)index < scheme->clamped.count;
        if (acts && t[1] >= domain.low && t[d] <= domain.high) {
            memcpy(out->coefs + j * dim, clamped->coefs + (size_t)index * dim, point);
            continue;
        }
        size_t first = best_span(&scheme->clamped, index) - d;
        memcpy(points, clamped->coefs + first * dim, (d + 1) * point);
        spl_blossom_in_place(scheme->clamped.knots + first + 1, d, t + 1, points, dim);
        memcpy(out->coefs + j * dim, points, point);
    }
    free(points);
    return SPL_OK;
}

spl_status spl_scheme_apply(const spl_spline *samples, const void *scheme, spl_spline *out,
                            spl_error *error)
{
    const spl_scheme *own = scheme;
    bool direct = own->method == SPL_QUASI_SCHOENBERG || spl_basis_is_clamped(&own->basis);
    spl_spline clamped = {0}, *first = direct ? out : &clamped;
    spl_status status = spl_spline_alloc(1, spl_rule_basis(own), samples->dim, first, error);
    if (status == SPL_OK)
        status = own->method == SPL_QUASI_L2 ? project(own, samples, first, error)
                                             : apply_rules(own, samples, first, error);
    if (status == SPL_OK && !direct)
        status = unclamp(own, &clamped, out, error);
    spl_spline_free(&clamped);
    return status;
}
