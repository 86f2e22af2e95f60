/* Matching the rows of a table, which may be rounded and in any order, to the sites. */
#include <float.h>
#include <math.h>
#include <string.h>

#include "base/array.h"
#include "base/error.h"
#include "base/memory.h"
#include "fit/quasi/scheme.h"

enum { MOST_NAMED = 3 };

/* How far a sample may be from its site: as shares of the largest site, for arithmetic and for six
 * printed digits, and as a share of the way to the next site. */
static const double ARITHMETIC = 1e-13, SIX_DIGITS = 5e-6, HARMLESS = 1e-3;

/* The sites of a tensor product form a grid, whose last axis runs fastest. */
static void site_position(const spl_scheme *schemes, size_t vars, size_t index, double *position)
{
    for (size_t a = vars; a-- > 0; index /= schemes[a].site_count)
        position[a] = schemes[a].sites[index % schemes[a].site_count];
}

/* Whether x could be `site` rounded to some decimal place. */
static bool is_rounding(double x, double site)
{
    double unit = pow(10, ceil(log10(1.999 * fabs(x - site)))), units = x / unit;
    return fabs(units - round(units)) <= 4 * DBL_EPSILON * fabs(units);
}

static size_t nearest_site(const spl_scheme *scheme, double x)
{
    size_t above = spl_count_below(scheme->sites, scheme->site_count - 1, x);
    return above - (above > 0 && x - scheme->sites[above - 1] < scheme->sites[above] - x);
}

static bool is_at_site(const spl_scheme *scheme, size_t index, double x)
{
    const double *site = scheme->sites + index;
    double miss = fabs(x - *site);
    if (miss <= 2 * DBL_EPSILON * fabs(x))
        return true;
    const spl_range domain = spl_basis_domain(&scheme->basis);
    double size = fmax(fabs(domain.low), fabs(domain.high)), gap = domain.high - domain.low;
    if (index > 0)
        gap = fmin(gap, site[0] - site[-1]);
    if (index + 1 < scheme->site_count)
        gap = fmin(gap, site[1] - site[0]);
    return miss <= HARMLESS * gap &&
           (miss <= ARITHMETIC * size || (miss <= SIX_DIGITS * size && is_rounding(x, *site)));
}

/* Finds the nearest site of the grid, and returns whether the position counts as being there. */
static bool locate(const spl_scheme *schemes, size_t vars, const double *position, size_t *site)
{
    bool there = true;
    *site = 0;
    for (size_t a = 0; a < vars; a++) {
        size_t index = nearest_site(&schemes[a], position[a]);
        there = there && is_at_site(&schemes[a], index, position[a]);
        *site = *site * schemes[a].site_count + index;
    }
    return there;
}

static void append_position(spl_error *error, const double *position, size_t vars)
{
    for (size_t a = 0; a < vars; a++)
        spl_error_append(error, "%s%s",
                         a > 0      ? ", "
                         : vars > 1 ? "("
                                    : "",
                         spl_show_position(position[a]).text);
    spl_error_append(error, "%s", vars > 1 ? ")" : "");
}

static void append_site(spl_error *error, const spl_scheme *schemes, size_t vars, size_t site)
{
    double position[SPL_MAX_VARS];
    site_position(schemes, vars, site, position);
    append_position(error, position, vars);
}

static spl_status fail_strays(const spl_scatter *samples, const spl_scheme *schemes, size_t vars,
                              size_t first, spl_error *error)
{
    size_t strays = 0, site, named[MOST_NAMED], most = vars > 2 ? 1 : MOST_NAMED;
    for (size_t i = first; i < samples->count; i++)
        if (!locate(schemes, vars, samples->x + i * vars, &site) && strays++ < most)
            named[strays - 1] = i;

    spl_error_set(error, first + 1, 0, "%zu of %zu samples %s not at a site: ", strays,
                  samples->count, strays == 1 ? "is" : "are");
    for (size_t i = 0; i < spl_min(strays, most); i++) {
        const double *position = samples->x + named[i] * vars;
        locate(schemes, vars, position, &site);
        spl_error_append(error, "%s", i > 0 ? ", " : "");
        append_position(error, position, vars);
        spl_error_append(error, " (nearest site ");
        append_site(error, schemes, vars, site);
        spl_error_append(error, ")");
    }
    spl_error_append(error, "%s", strays > most ? ", ..." : "");
    return SPL_UNDETERMINED;
}

static spl_status fail_missing(const size_t *rows, size_t total, size_t missing,
                               const spl_scheme *schemes, size_t vars, spl_error *error)
{
    size_t most = spl_min(missing, vars > 2 ? 1 : MOST_NAMED);
    spl_error_set(error, 0, 0, "%zu of %zu sites %s no sample: ", missing, total,
                  missing == 1 ? "has" : "have");
    for (size_t site = 0, named = 0; named < most; site++) {
        if (rows[site] > 0)
            continue;
        spl_error_append(error, "%s", named++ > 0 ? ", " : "");
        append_site(error, schemes, vars, site);
    }
    spl_error_append(error, "%s", missing > most ? ", ..." : "");
    return SPL_UNDETERMINED;
}

/* Most samples come back as they were printed, and so need no search. */
static bool is_site(const spl_scheme *schemes, size_t vars, size_t site, const double *position)
{
    double exact[SPL_MAX_VARS];
    site_position(schemes, vars, site, exact);
    return memcmp(exact, position, vars * sizeof *exact) == 0;
}

spl_status spl_match_samples(const spl_scatter *samples, const spl_scheme *schemes, size_t total,
                             size_t *rows, spl_error *error)
{
    size_t vars = samples->vars;
    for (size_t i = 0; i < samples->count; i++) {
        size_t site = i;
        if (!(i < total && is_site(schemes, vars, i, samples->x + i * vars)) &&
            !locate(schemes, vars, samples->x + i * vars, &site))
            return fail_strays(samples, schemes, vars, i, error);
        if (rows[site] > 0) {
            spl_error_set(error, i + 1, 0, "a second sample for the site ");
            append_site(error, schemes, vars, site);
            return SPL_UNDETERMINED;
        }
        rows[site] = i + 1;
    }
    if (samples->count < total)
        return fail_missing(rows, total, total - samples->count, schemes, vars, error);
    return SPL_OK;
}
