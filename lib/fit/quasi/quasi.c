/* The entry points of quasi-interpolation. The samples of a table or a spline are put on the grid
 * of sites, and a scheme is applied along each axis. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/error.h"
#include "base/memory.h"
#include "bspline/basis.h"
#include "bspline/knot_space.h"
#include "bspline/spline.h"
#include "edit/unclamp.h"
#include "fit/quasi/scheme.h"

static spl_status count_sites(const spl_scheme *schemes, size_t vars, size_t *count,
                              spl_error *error)
{
    double coefs = 1;
    *count = 1;
    for (size_t a = 0; a < vars; a++) {
        coefs *= (double)schemes[a].basis.count;
        *count = spl_product(*count, schemes[a].site_count);
    }
    if (coefs > SPL_MAX_COEFS)
        return spl_fail(error, SPL_LIMIT, "%s coefficients are past the limit of %d",
                        spl_show(coefs).text, SPL_MAX_COEFS);
    if (*count > SPL_MAX_COEFS)
        return spl_fail(error, SPL_LIMIT, "the number of sites is past the limit of %d",
                        SPL_MAX_COEFS);
    return SPL_OK;
}

static size_t count_orders(const spl_scheme *schemes, size_t vars)
{
    size_t orders = 1;
    for (size_t a = 0; a < vars; a++)
        orders = spl_product(orders, schemes[a].orders);
    return orders;
}

/* A spline without knots, which has along each axis every order at every site. */
static spl_status alloc_grid(const spl_scheme *schemes, size_t vars, size_t dim, spl_spline *grid,
                             spl_error *error)
{
    *grid = (spl_spline){.vars = vars, .dim = dim};
    for (size_t a = 0; a < vars; a++)
        grid->axes[a].count = schemes[a].site_count * schemes[a].orders;
    return spl_spline_alloc_coefs(grid, error);
}

static void put_sample(spl_spline *grid, const spl_scheme *schemes, size_t site, size_t order,
                       const double *values)
{
    size_t place = 0, stride = grid->dim;
    for (size_t a = grid->vars; a-- > 0;) {
        const spl_scheme *scheme = &schemes[a];
        place += (site % scheme->site_count * scheme->orders + order % scheme->orders) * stride;
        site /= scheme->site_count;
        order /= scheme->orders;
        stride *= grid->axes[a].count;
    }
    memcpy(grid->coefs + place, values, grid->dim * sizeof *values);
}

/* Turns the grid into the spline, in place, unless `status` is already a failure. */
static spl_status apply_schemes(spl_spline *grid, const spl_scheme *schemes, spl_status status,
                                double *loss, spl_error *error)
{
    const spl_basis *unclamped[SPL_MAX_VARS] = {0};
    for (size_t a = 0; a < grid->vars && status == SPL_OK; a++) {
        const spl_basis *basis = &schemes[a].basis;
        status = spl_replace_along_axis(grid, a, spl_scheme_apply, &schemes[a], error);
        if (schemes[a].method != SPL_QUASI_SCHOENBERG && !spl_basis_is_short(basis) &&
            !spl_basis_is_clamped(basis))
            unclamped[a] = basis;
    }
    return status == SPL_OK ? spl_unclamp_axes(grid, unclamped, loss, error)
                            : spl_spline_finish(grid, status, error);
}

static spl_status approximate_samples(const spl_scatter *samples, const spl_scheme *schemes,
                                      spl_spline *out, double *loss, spl_error *error)
{
    size_t vars = samples->vars, total, orders = count_orders(schemes, vars),
           dim = samples->dim / orders;
    if (dim == 0 || samples->dim % orders != 0)
        return spl_fail(error, SPL_BAD_DATA,
                        "each row needs a value and its %zu derivative%s, so %zu value columns or "
                        "a multiple of that, not %zu",
                        orders - 1, spl_plural(orders - 1), orders, samples->dim);
    spl_status status = count_sites(schemes, vars, &total, error);
    if (status != SPL_OK)
        return status;
    size_t *rows = spl_alloc_zero(total, sizeof *rows, error);
    if (!rows)
        return SPL_NO_MEMORY;

    status = spl_match_samples(samples, schemes, total, rows, error);
    if (status == SPL_OK)
        status = alloc_grid(schemes, vars, dim, out, error);
    for (size_t site = 0; site < total && status == SPL_OK; site++)
        for (size_t r = 0; r < orders; r++)
            put_sample(out, schemes, site, r, samples->y + ((rows[site] - 1) * orders + r) * dim);
    free(rows);
    return apply_schemes(out, schemes, status, loss, error);
}

/* If what is sampled may jump where the scheme's domain ends, the limit from the left is the one
 * that belongs to it. Only then this allocates *sites, a copy with the last one moved. */
static spl_status adapt_sites(const spl_scheme *scheme, const spl_basis *source, double **sites,
                              spl_error *error)
{
    const spl_range wanted = spl_basis_domain(&scheme->basis), given = spl_basis_domain(source);
    if (wanted.low < given.low || wanted.high > given.high)
        return spl_fail(error, SPL_OUTSIDE,
                        "the domain [%s, %s] reaches outside that of the spline, [%s, %s]",
                        spl_show_position(wanted.low).text, spl_show_position(wanted.high).text,
                        spl_show_position(given.low).text, spl_show_position(given.high).text);

    size_t times = spl_knot_multiplicity(source, wanted.high);
    size_t last = scheme->site_count - 1;
    bool goes_on = source->periodic || wanted.high < given.high;
    bool jumps = goes_on && times > 0 && times + scheme->orders > source->degree + 1;
    if (!jumps || scheme->sites[last] != wanted.high)
        return SPL_OK;
    *sites = spl_duplicate(scheme->sites, scheme->site_count, sizeof **sites, error);
    if (!*sites)
        return SPL_NO_MEMORY;
    (*sites)[last] = nextafter(wanted.high, -INFINITY);
    return SPL_OK;
}

static spl_status sample_spline(const spl_spline *function, const spl_scheme *schemes,
                                const double *const *sites, size_t total, spl_spline *grid,
                                spl_error *error)
{
    size_t vars = function->vars, dim = function->dim, orders = count_orders(schemes, vars);
    /* Values alone already have the layout of the grid. */
    double *apart = orders > 1 ? spl_alloc(total, dim * sizeof *apart, error) : NULL;
    double *values = orders > 1 ? apart : grid->coefs;
    spl_status status = values ? SPL_OK : SPL_NO_MEMORY;
    for (size_t r = 0; r < orders && status == SPL_OK; r++) {
        /* Only Schoenberg's sites can be outside the domain, and a line keeps the shape. */
        spl_eval_options options = {.extrapolation = SPL_EXTRAPOLATE_LINEAR};
        size_t counts[SPL_MAX_VARS];
        for (size_t a = vars, rest = r; a-- > 0; rest /= schemes[a].orders) {
            options.derivative[a] = rest % schemes[a].orders;
            counts[a] = schemes[a].site_count;
        }
        status = spl_eval_grid(function, &options, sites, counts, values, error);
        for (size_t site = 0; apart && site < total && status == SPL_OK; site++)
            put_sample(grid, schemes, site, r, values + site * dim);
    }
    free(apart);
    return status;
}

static spl_status approximate_spline(const spl_spline *function, const spl_scheme *schemes,
                                     spl_spline *out, double *loss, spl_error *error)
{
    size_t total, vars = function->vars;
    double *adapted[SPL_MAX_VARS] = {0};
    const double *sites[SPL_MAX_VARS] = {0};
    spl_status status = count_sites(schemes, vars, &total, error);
    for (size_t a = 0; a < vars && status == SPL_OK; a++) {
        status = adapt_sites(&schemes[a], &function->axes[a], &adapted[a], error);
        sites[a] = adapted[a] ? adapted[a] : schemes[a].sites;
    }
    if (status == SPL_OK)
        status = alloc_grid(schemes, vars, function->dim, out, error);
    if (status == SPL_OK)
        status = sample_spline(function, schemes, sites, total, out, error);
    for (size_t a = 0; a < vars; a++)
        free(adapted[a]);
    return apply_schemes(out, schemes, status, loss, error);
}

static spl_status resolve_space(const spl_quasi_axis *axis, spl_space *space, spl_error *error)
{
    spl_space given = axis->space;
    if ((unsigned)axis->method > SPL_QUASI_L2)
        return spl_fail(error, SPL_BAD_REQUEST, "there is no such method of quasi-interpolation");
    if (given.periodic || given.choice == SPL_KNOTS_OPEN || given.choice == SPL_KNOTS_QUANTILE)
        return spl_fail(error, SPL_BAD_REQUEST,
                        "quasi-interpolation needs uniform or listed knots, and no period");
    if (axis->method == SPL_QUASI_THREE_POINT && !given.has_degree) {
        given.degree = 2;
        given.has_degree = true;
    }
    spl_status status = spl_space_resolve(&given, space, error);
    return status == SPL_OK
               ? spl_scheme_check_size(axis->method, space->degree, space->intervals, error)
               : status;
}

/* Without a range, the domain is that of `source`, or if that is NULL of the samples on `axis`. */
static spl_status make_scheme(const spl_quasi_axis *options, const spl_scatter *samples,
                              size_t axis, const spl_basis *source, spl_scheme *scheme,
                              spl_error *error)
{
    spl_space space;
    spl_status status = resolve_space(options, &space, error);
    if (status != SPL_OK)
        return status;
    if (source && !space.has_range) {
        space.range = spl_basis_domain(source);
        space.has_range = true;
    }
    spl_basis basis;
    status = spl_space_basis(&space, samples->count ? samples->x + axis : NULL, samples->count,
                             samples->vars, &basis, error);
    if (status == SPL_OK)
        status = spl_scheme_new(options->method, &basis, source, scheme, error);
    spl_basis_free(&basis);
    return status;
}

/* `schemes` starts zeroed. The samples may have no rows, and `function` may be NULL. */
static spl_status make_schemes(const spl_quasi_axis *axes, const spl_scatter *samples,
                               const spl_spline *function, spl_scheme *schemes, spl_error *error)
{
    size_t vars = samples->vars;
    if (vars == 0 || vars > SPL_MAX_VARS)
        return spl_fail(error, vars ? SPL_LIMIT : SPL_BAD_REQUEST,
                        "%zu parameters are not from 1 to the limit of %d", vars, SPL_MAX_VARS);
    spl_status status = SPL_OK;
    for (size_t a = 0; a < vars && status == SPL_OK; a++) {
        status = make_scheme(axes ? &axes[a] : &(spl_quasi_axis){0}, samples, a,
                             function ? &function->axes[a] : NULL, &schemes[a], error);
        if (status != SPL_OK && vars > 1)
            spl_error_prepend_axis(error, a);
    }
    return status;
}

static void free_schemes(spl_scheme *schemes)
{
    for (size_t a = 0; a < SPL_MAX_VARS; a++)
        spl_scheme_free(&schemes[a]);
}

spl_status spl_quasi_sites(size_t vars, const spl_quasi_axis *axes, spl_sites *sites,
                           spl_error *error)
{
    *sites = (spl_sites){0};
    spl_scheme schemes[SPL_MAX_VARS] = {0};
    size_t total = 0;
    spl_status status = make_schemes(axes, &(spl_scatter){.vars = vars}, NULL, schemes, error);
    if (status == SPL_OK)
        status = count_sites(schemes, vars, &total, error);
    if (status == SPL_OK)
        *sites = (spl_sites){.vars = vars, .total = total};
    for (size_t a = 0; a < sites->vars; a++) {
        sites->counts[a] = schemes[a].site_count;
        sites->orders[a] = schemes[a].orders;
        sites->x[a] = schemes[a].sites;
        schemes[a].sites = NULL;
    }
    free_schemes(schemes);
    return status == SPL_BAD_DATA ? SPL_BAD_REQUEST : status; /* there are no data to blame */
}

void spl_sites_free(spl_sites *sites)
{
    for (size_t a = 0; a < SPL_MAX_VARS; a++)
        free(sites->x[a]);
    *sites = (spl_sites){0};
}

static spl_status check_samples(const spl_scatter *samples, spl_error *error)
{
    size_t count = samples->count, vars = samples->vars, dim = samples->dim;
    if (count == 0 || vars == 0 || dim == 0 || !samples->x || !samples->y)
        return spl_fail(error, SPL_BAD_DATA, "there are no samples");
    size_t bad = spl_min(spl_find_nonfinite(samples->x, count * vars) / vars,
                         spl_find_nonfinite(samples->y, count * dim) / dim);
    return bad < count ? spl_fail_row(error, SPL_BAD_DATA, bad, "sample %zu is not finite", bad + 1)
                       : SPL_OK;
}

spl_status spl_quasi_of_samples(const spl_scatter *samples, const spl_quasi_axis *axes,
                                spl_spline *out, double *loss, spl_error *error)
{
    *out = (spl_spline){0};
    spl_scheme schemes[SPL_MAX_VARS] = {0};
    double lost = 0;
    spl_status status = check_samples(samples, error);
    if (status == SPL_OK)
        status = make_schemes(axes, samples, NULL, schemes, error);
    if (status == SPL_OK)
        status = approximate_samples(samples, schemes, out, &lost, error);
    free_schemes(schemes);
    if (loss)
        *loss = lost;
    return status;
}

spl_status spl_quasi_of_spline(const spl_spline *function, const spl_quasi_axis *axes,
                               spl_spline *out, double *loss, spl_error *error)
{
    *out = (spl_spline){0};
    spl_scheme schemes[SPL_MAX_VARS] = {0};
    double lost = 0;
    spl_status status =
        make_schemes(axes, &(spl_scatter){.vars = function->vars}, function, schemes, error);
    if (status == SPL_OK)
        status = approximate_spline(function, schemes, out, &lost, error);
    free_schemes(schemes);
    if (loss)
        *loss = lost;
    return status;
}
