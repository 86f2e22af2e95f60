#include "info/facts.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "splineutils.h"

struct request {
    const spl_document *document;
    const spl_spline *spline;
    const struct key *key;
    spl_effort *effort;
    info_fact *fact;
    spl_error *error;
};

typedef spl_status finder(const struct request *request);

enum extent { ONCE, PER_AXIS, PER_COMPONENT, PER_COORDINATE, PER_POINT };
enum { PAIRS = 1, WHOLE = 2, CURVES_ONLY = 4, SEARCHED = 8, UNLISTED = 16 };

struct key {
    const char *name;
    finder *find;
    enum extent extent;
    unsigned flags;
    size_t which; /* for `find`: a measure, a derivative, or the offset of a figure of the fit */
};

static spl_status find_degree(const struct request *request)
{
    for (size_t a = 0; a < request->spline->vars; a++)
        request->fact->values[a] = (double)request->spline->axes[a].degree;
    return SPL_OK;
}

static spl_status find_domain(const struct request *request)
{
    request->fact->time = request->document->time;
    for (size_t a = 0; a < request->spline->vars; a++) {
        spl_range domain = spl_basis_domain(&request->spline->axes[a]);
        request->fact->values[2 * a] = domain.low;
        request->fact->values[2 * a + 1] = domain.high;
    }
    return SPL_OK;
}

static spl_status find_size(const struct request *request)
{
    for (size_t a = 0; a < request->spline->vars; a++)
        request->fact->values[a] = (double)request->spline->axes[a].count;
    return SPL_OK;
}

static spl_status find_dimension(const struct request *request)
{
    *request->fact->values = (double)request->spline->dim;
    return SPL_OK;
}

static spl_status find_measure(const struct request *request)
{
    return spl_measure(request->spline, (spl_measure_kind)request->key->which, request->effort,
                       request->fact->values, request->error);
}

static spl_status find_area(const struct request *request)
{
    spl_status status = find_measure(request);
    if (status != SPL_OK && request->spline->vars == 1 && request->spline->dim == 1)
        spl_error_append(request->error, "; the area under a function is --get integral");
    return status;
}

static spl_status find_trend(const struct request *request)
{
    static const char *const words[][4] = {{"constant", "increasing", "decreasing", "no"},
                                           {"linear", "convex", "concave", "no"}};
    request->fact->words = words[request->key->which];
    spl_status status = SPL_OK;
    for (size_t k = 0; k < request->spline->dim && status == SPL_OK; k++) {
        spl_trend trend;
        status = spl_find_trend(request->spline, k, request->key->which, &trend, request->error);
        request->fact->values[k] = trend;
    }
    return status;
}

static spl_status find_polygon_distance(const struct request *request)
{
    spl_status status = find_measure(request);
    if (status == SPL_OK && isnan(*request->fact->values))
        return spl_fail(request->error, SPL_BAD_DATA,
                        "no knot average lies in the domain; see knot-insert --clamp");
    return status;
}

static spl_status find_points(const struct request *request)
{
    *request->fact->values = (double)request->document->fit.points;
    if (request->document->fit.points > 0)
        return SPL_OK;
    return spl_fail(request->error, SPL_BAD_DATA,
                    "the document has no \"fit\"; spline-lsq and surface-fit write one");
}

static spl_status find_figure(const struct request *request)
{
    spl_status status = find_points(request);
    memcpy(request->fact->values, (const char *)&request->document->fit + request->key->which,
           sizeof(double));
    if (status == SPL_OK && isnan(*request->fact->values))
        return spl_fail(request->error, SPL_BAD_DATA, "the document's \"fit\" does not have it");
    return status;
}

static spl_status find_covariance(const struct request *request)
{
    const spl_report *fit = &request->document->fit;
    if (!fit->covariance)
        return spl_fail(request->error, SPL_BAD_DATA,
                        "the document does not have it; fit with spline-lsq --covariance");
    request->fact->group = fit->band;
    request->fact->tabular = true;
    memcpy(request->fact->values, fit->covariance, request->fact->count * sizeof(double));
    return SPL_OK;
}

static const struct key keys[] = {
    {"degree", find_degree, PER_AXIS, WHOLE, 0},
    {"domain", find_domain, PER_AXIS, PAIRS, 0},
    {"size", find_size, PER_AXIS, WHOLE, 0},
    {"dimension", find_dimension, ONCE, WHOLE, 0},
    {"continuity", find_measure, PER_AXIS, WHOLE, SPL_MEASURE_CONTINUITY},
    {"bounds", find_measure, PER_COMPONENT, PAIRS | SEARCHED, SPL_MEASURE_BOUNDS},
    {"control_bounds", find_measure, PER_COMPONENT, PAIRS, SPL_MEASURE_CONTROL_BOUNDS},
    {"integral", find_measure, PER_COMPONENT, 0, SPL_MEASURE_INTEGRAL},
    {"length", find_measure, ONCE, CURVES_ONLY, SPL_MEASURE_LENGTH},
    {"energy", find_measure, ONCE, 0, SPL_MEASURE_ENERGY},
    {"sign_changes", find_measure, PER_COMPONENT, WHOLE | CURVES_ONLY, SPL_MEASURE_SIGN_CHANGES},
    {"monotone", find_trend, PER_COMPONENT, CURVES_ONLY | SEARCHED, 0},
    {"convex", find_trend, PER_COMPONENT, CURVES_ONLY | SEARCHED, 1},
    {"polygon_distance", find_polygon_distance, ONCE, 0, SPL_MEASURE_POLYGON_DISTANCE},
    {"condition", find_measure, ONCE, 0, SPL_MEASURE_CONDITION},
    {"points", find_points, ONCE, WHOLE, 0},
    {"rss", find_figure, ONCE, 0, offsetof(spl_report, rss)},
    {"rms", find_figure, ONCE, 0, offsetof(spl_report, rms)},
    {"max_error", find_figure, ONCE, 0, offsetof(spl_report, max_error)},
    {"lambda", find_figure, ONCE, 0, offsetof(spl_report, lambda)},
    {"df", find_figure, ONCE, 0, offsetof(spl_report, df)},
    {"gcv", find_figure, ONCE, 0, offsetof(spl_report, gcv)},
    {"covariance", find_covariance, PER_POINT, UNLISTED, 0},
    {"area", find_area, ONCE, UNLISTED, SPL_MEASURE_AREA},
    {"centroid", find_measure, PER_COORDINATE, UNLISTED, SPL_MEASURE_CENTROID},
};

_Static_assert(sizeof keys / sizeof *keys == INFO_KEY_COUNT, "the keys must match INFO_KEYS");

bool info_is_listed(size_t key)
{
    return !(keys[key].flags & UNLISTED);
}

static spl_status answer(const struct request *request)
{
    const spl_spline *spline = request->spline;
    const struct key *key = request->key;
    if (key->flags & CURVES_ONLY && spline->vars > 1)
        return spl_fail(request->error, SPL_BAD_DATA,
                        "the spline has %zu parameters, and this key needs one; fix the others "
                        "with spline-calc --slice",
                        spline->vars);
    const size_t counts[] = {
        [ONCE] = 1,
        [PER_AXIS] = spline->vars,
        [PER_COMPONENT] = spline->dim,
        [PER_COORDINATE] = spline->dim == 1 ? spline->vars + 1 : spline->dim,
        [PER_POINT] = spl_spline_size(spline) * request->document->fit.band,
    };
    info_fact *fact = request->fact;
    fact->count = counts[key->extent] * (key->flags & PAIRS ? 2 : 1);
    fact->values = spl_alloc(fact->count, sizeof *fact->values, request->error);
    return fact->values ? key->find(request) : SPL_NO_MEMORY;
}

spl_status info_find(const spl_document *document, size_t key, bool asked, info_fact *fact,
                     spl_error *error)
{
    *fact = (info_fact){.key = keys[key].name,
                        .group = keys[key].flags & PAIRS ? 2 : 0,
                        .whole = keys[key].flags & WHOLE,
                        .searched = keys[key].flags & SEARCHED};
    spl_effort effort = {.limited = !asked};
    spl_status status =
        answer(&(struct request){document, &document->spline, &keys[key], &effort, fact, error});
    if (effort.exceeded)
        spl_error_append(error, "; --get %s finds it all the same", fact->key);
    if (status != SPL_OK) {
        spl_error_prepend(error, "no %s: ", fact->key);
        free(fact->values);
        fact->values = NULL;
    }
    return status;
}
