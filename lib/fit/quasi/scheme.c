/* Where each method of quasi-interpolation samples (Lyche and Mørken, Spline Methods: 5.4 for
 * Schoenberg's, chapter 8 for the point and Taylor functionals). The best approximation in L2
 * samples at Gauss-Legendre nodes. */
#include "fit/quasi/scheme.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/error.h"
#include "base/memory.h"
#include "bspline/basis.h"
#include "edit/insert/insert.h"
#include "linalg/gauss_legendre.h"

enum { EXTRA_NODES = 5 };

/* The five-point rule magnifies rounding by the ratio of its two spans. */
static const double MOST_UNEVEN = 1e6;

static spl_rule single_site(double x)
{
    return (spl_rule){.count = 1, .sites = {x}};
}

/* Where the limit from the left is sampled at knot `index`, the first of its value. */
static double from_left(const spl_basis *basis, size_t index)
{
    const double *t = basis->knots;
    bool jumps = index < basis->count && t[index + basis->degree] == t[index];
    return jumps ? nextafter(t[index], -INFINITY) : t[index];
}

static spl_rule at_knot_average(const spl_basis *basis, size_t j)
{
    double x = spl_knot_average(basis, j);
    return single_site(x == basis->knots[j + basis->degree + 1] ? from_left(basis, j + 1) : x);
}

/* The widest span between the inner knots of B-spline j. Of those that are equal up to rounding it
 * is the most central, so that the choice does not depend on the units. */
static size_t widest_span(const spl_basis *basis, size_t j)
{
    const double *t = basis->knots;
    size_t d = basis->degree, best = j + d / 2;
    double noise = 4 * DBL_EPSILON * fmax(fabs(t[j + 1]), fabs(t[j + d]));
    for (size_t step = 1; step + 1 < d; step++) {
        size_t span = step % 2 ? j + d / 2 + (step + 1) / 2 : j + d / 2 - step / 2;
        double width = t[best + 1] - t[best];
        if (t[span + 1] - t[span] > width + fmin(noise + 1e-9 * width, width / 2))
            best = span;
    }
    return best;
}

static spl_rule on_widest_span(const spl_basis *basis, size_t j)
{
    size_t d = basis->degree, span = widest_span(basis, j);
    const spl_range range = {basis->knots[span], basis->knots[span + 1]};
    spl_rule rule = {.count = d + 1, .spans = 1, .breaks = {range.low, range.high}};
    for (size_t k = 0; k < d; k++)
        rule.sites[k] = spl_range_point(range, k, d);
    rule.sites[d] = from_left(basis, span + 1);
    return rule;
}

/* The two spans round the middle inner knot; at an end or a multiple knot, those of the neighbour.
 * Where no simple knot has spans to suit, one span must do. */
static spl_rule on_two_spans(const spl_basis *basis, size_t j)
{
    const double *t = basis->knots;
    size_t middle = t[j + 1] == t[j + 2] ? j + 3 : t[j + 2] == t[j + 3] ? j + 1 : j + 2;
    const spl_range left = {t[middle - 1], t[middle]}, right = {t[middle], t[middle + 1]};
    double before = left.high - left.low, after = right.high - right.low;
    if (!(fmin(before, after) * MOST_UNEVEN >= fmax(before, after)))
        return on_widest_span(basis, j);
    return (spl_rule){
        .count = 5,
        .sites = {left.low, spl_range_point(left, 1, 2), left.high, spl_range_point(right, 1, 2),
                  from_left(basis, middle + 1)},
        .spans = 2,
        .breaks = {left.low, left.high, right.high},
    };
}

/* The median of the inner knots, as in (8.12) of Spline Methods; but not a multiple knot inside the
 * domain, where the function may have no derivatives. */
static spl_rule for_taylor(const spl_basis *basis, size_t j)
{
    const double *t = basis->knots;
    size_t d = basis->degree, low = j + (d + 1) / 2, high = j + d / 2 + 1;
    double x = spl_range_point((spl_range){t[low], t[high]}, 1, 2);
    bool inside = x > t[d] && x < t[basis->count];
    bool multiple = (x == t[low] && x == t[low - 1]) || (x == t[low] && x == t[low + 1]) ||
                    (x == t[high] && x == t[high + 1]);
    if (!inside || !multiple)
        return single_site(x);
    size_t span = widest_span(basis, j);
    x = spl_range_point((spl_range){t[span], t[span + 1]}, 1, 2);
    return single_site(x < t[span + 1] ? x : t[span]);
}

spl_rule spl_rule_for(const spl_scheme *scheme, size_t index)
{
    const spl_basis *basis = spl_rule_basis(scheme);
    const double *t = basis->knots + index;
    if (scheme->method == SPL_QUASI_SCHOENBERG || basis->degree == 0 || t[1] == t[basis->degree])
        return at_knot_average(basis, index);
    if (scheme->method == SPL_QUASI_TAYLOR)
        return for_taylor(basis, index);
    if (scheme->method == SPL_QUASI_FIVE_POINT)
        return on_two_spans(basis, index);
    return on_widest_span(basis, index);
}

/* The most sites that one coefficient needs. */
static size_t most_sites(spl_quasi_method method, size_t degree)
{
    if (method == SPL_QUASI_SCHOENBERG || method == SPL_QUASI_TAYLOR)
        return 1;
    return degree + (method == SPL_QUASI_L2 ? EXTRA_NODES : 2);
}

/* Inserts a site in order, unless it is there. A rule's sites lie among its inner knots, so the
 * place is never far from the end. */
static void add_site(spl_scheme *scheme, double x)
{
    double *end = scheme->sites + scheme->site_count, *place = end;
    while (place > scheme->sites && place[-1] >= x)
        place--;
    if (place < end && *place == x)
        return;
    memmove(place + 1, place, (size_t)(end - place) * sizeof *place);
    *place = x;
    scheme->site_count++;
}

static spl_status collect_sites(spl_scheme *scheme, spl_error *error)
{
    size_t count = spl_rule_basis(scheme)->count;
    size_t most = most_sites(scheme->method, scheme->basis.degree);
    scheme->sites = spl_alloc(count, most * sizeof(double), error);
    if (!scheme->sites)
        return SPL_NO_MEMORY;

    for (size_t j = 0; j < count; j++) {
        spl_rule rule = spl_rule_for(scheme, j);
        for (size_t k = 1; k < rule.count; k++)
            if (rule.sites[k] <= rule.sites[k - 1])
                return spl_fail(error, SPL_BAD_DATA,
                                "there is no room for %zu sites between the knots %s and %s; "
                                "make them equal, or move them apart",
                                rule.count, spl_show_position(rule.breaks[0]).text,
                                spl_show_position(rule.breaks[rule.spans]).text);
        for (size_t k = 0; k < rule.count; k++)
            add_site(scheme, rule.sites[k]);
    }
    return SPL_OK;
}

/* The first knot above x, or infinity. It is sought from *index, which is left there. */
static double next_knot(const spl_basis *basis, size_t *index, double x)
{
    size_t length = basis ? spl_knot_count(basis) : 0;
    while (*index < length && basis->knots[*index] <= x)
        ++*index;
    return *index < length ? basis->knots[*index] : INFINITY;
}

/* Nodes that fall on one double, in a very narrow span, become one site. */
static void add_node(spl_scheme *scheme, double x, double weight)
{
    size_t n = scheme->site_count;
    if (n > 0 && scheme->sites[n - 1] == x) {
        scheme->weights[n - 1] = hypot(scheme->weights[n - 1], weight);
        return;
    }
    scheme->sites[n] = x;
    scheme->weights[n] = weight;
    scheme->site_count++;
}

static spl_status place_nodes(spl_scheme *scheme, const spl_basis *source, spl_error *error)
{
    size_t d = scheme->basis.degree;
    size_t count = spl_max(d + EXTRA_NODES, source ? (d + source->degree) / 2 + 1 : 0);
    size_t spans = scheme->clamped.count - d + (source ? spl_knot_count(source) : 0);
    scheme->sites = spl_alloc(spans, count * sizeof(double), error);
    scheme->weights = spl_alloc(spans, count * sizeof(double), error);
    if (!scheme->sites || !scheme->weights)
        return SPL_NO_MEMORY;

    double nodes[SPL_MAX_DEGREE + EXTRA_NODES], weights[SPL_MAX_DEGREE + EXTRA_NODES];
    spl_gauss(count, nodes, weights);
    const spl_range domain = spl_basis_domain(&scheme->basis);
    size_t own = 0, foreign = 0;
    for (double low = domain.low; low < domain.high;) {
        double high =
            fmin(next_knot(&scheme->clamped, &own, low), next_knot(source, &foreign, low));
        double last = nextafter(high, low);
        double share = sqrt(high - low) / sqrt(domain.high - domain.low);
        for (size_t i = 0; i < count; i++)
            add_node(scheme, fmin(low + nodes[i] * (high - low), last), share * sqrt(weights[i]));
        low = high;
    }
    return SPL_OK;
}

spl_status spl_scheme_check_size(spl_quasi_method method, size_t degree, size_t intervals,
                                 spl_error *error)
{
    /* Three knot vectors; and the sites, with their weights or their samples. */
    size_t numbers = 3 + 2 * most_sites(method, degree);
    return spl_memory_allows(intervals, numbers * sizeof(double), error) ? SPL_OK : SPL_NO_MEMORY;
}

spl_status spl_scheme_new(spl_quasi_method method, const spl_basis *basis, const spl_basis *source,
                          spl_scheme *scheme, spl_error *error)
{
    size_t d = basis->degree;
    bool too_high = method == SPL_QUASI_POINTS && d > SPL_MAX_POINTS_DEGREE;
    *scheme = (spl_scheme){.method = too_high ? SPL_QUASI_L2 : method,
                           .orders = method == SPL_QUASI_TAYLOR ? d + 1 : 1};
    if (method == SPL_QUASI_THREE_POINT && d != 2)
        return spl_fail(error, SPL_BAD_REQUEST, "the three-point rule has degree 2, not %zu", d);
    if (method == SPL_QUASI_FIVE_POINT && d != 3)
        return spl_fail(error, SPL_BAD_REQUEST, "the five-point rule has degree 3, not %zu", d);

    spl_status status = spl_basis_copy(basis, &scheme->basis, error);
    if (status == SPL_OK)
        status = spl_basis_clamped_to(basis, spl_basis_domain(basis), &scheme->clamped, error);
    if (status == SPL_OK)
        status = scheme->method == SPL_QUASI_L2 ? place_nodes(scheme, source, error)
                                                : collect_sites(scheme, error);
    if (status != SPL_OK)
        spl_scheme_free(scheme);
    return status;
}

void spl_scheme_free(spl_scheme *scheme)
{
    spl_basis_free(&scheme->basis);
    spl_basis_free(&scheme->clamped);
    free(scheme->sites);
    free(scheme->weights);
    *scheme = (spl_scheme){0};
}
