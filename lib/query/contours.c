/* Contour lines: the patches that may reach a level are traced one by one, and their pieces joined
 * at the edges. The contour of a rational surface is that of its numerator, less the level times
 * its denominator. */
#include "splineutils.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/error.h"
#include "base/memory.h"
#include "bspline/pieces.h"
#include "bspline/units.h"
#include "query/prepare.h"
#include "query/terrain/heights.h"
#include "query/terrain/trace.h"

/* Shares of the domain's width. */
#define DEFAULT_TOLERANCE 1e-4
#define LEAST_TOLERANCE 1e-13

/* The rounding of a height, as a share of it. */
#define MARGIN (16 * DBL_EPSILON)

/* Crossings within this share of a patch's edge are one. */
#define SAME_PLACE 1e-9

/* So many spans of the second axis are passed over at once, if they cannot reach the level. */
enum { RUN = 8 };

struct spl_contourer {
    const spl_spline *surface;
    spl_spline own;
    double leeway[2]; /* half the tolerance: once for tracing, and once for thinning */
    double highest, weight_scale;
    size_t runs;       /* for each span of the first axis */
    spl_range *ranges; /* of the coefficients that act on each run */
};

static spl_status set_leeway(spl_contourer *contourer, double tolerance, spl_error *error)
{
    for (size_t a = 0; a < 2; a++) {
        spl_range domain = spl_basis_domain(&contourer->surface->axes[a]);
        double least =
            fmax(LEAST_TOLERANCE * spl_width(domain), 2 * DBL_EPSILON * spl_magnitude(domain));
        if (tolerance > 0 && tolerance < least)
            return spl_fail(error, SPL_LIMIT,
                            "a tolerance of %s is past the limit of a double's precision on this "
                            "domain; give %.2g or more",
                            spl_show(tolerance).text, 1.1 * least);
        double wanted = tolerance > 0 ? tolerance : DEFAULT_TOLERANCE * spl_width(domain);
        contourer->leeway[a] = fmin(wanted, spl_width(domain)) / 2;
    }
    return SPL_OK;
}

static spl_status measure_runs(spl_contourer *contourer, spl_error *error)
{
    const spl_spline *surface = contourer->surface;
    const spl_basis *axes = surface->axes;
    size_t runs = contourer->runs = (axes[1].count - axes[1].degree + RUN - 1) / RUN;
    spl_range *ranges = contourer->ranges = spl_alloc(axes[0].count * runs, sizeof *ranges, error);
    if (!ranges)
        return SPL_NO_MEMORY;
    for (size_t i = 0; i < axes[0].count; i++) {
        for (size_t r = 0; r < runs; r++) {
            size_t length = spl_min(RUN + axes[1].degree, axes[1].count - r * RUN);
            spl_range own = spl_extent(surface->coefs + i * axes[1].count + r * RUN, length, 1);
            ranges[i * runs + r] = own;
            for (size_t k = i - spl_min(i, axes[0].degree); k < i; k++) {
                spl_range_include(&ranges[k * runs + r], own.low);
                spl_range_include(&ranges[k * runs + r], own.high);
            }
            contourer->highest = fmax(contourer->highest, spl_magnitude(own));
        }
    }
    if (surface->weights)
        contourer->weight_scale =
            spl_unit_scale(spl_extent(surface->weights, spl_spline_size(surface), 1).high);
    return SPL_OK;
}

spl_status spl_contourer_new(const spl_spline *surface, const spl_contour_options *options,
                             spl_contourer **contourer, spl_error *error)
{
    *contourer = NULL;
    const spl_contour_options chosen = options ? *options : (spl_contour_options){0};
    if (!(chosen.tolerance >= 0 && isfinite(chosen.tolerance)))
        return spl_fail(error, SPL_BAD_REQUEST, "the tolerance must be positive and finite, not %s",
                        spl_show(chosen.tolerance).text);
    spl_contourer *made = spl_alloc_zero(1, sizeof *made, error);
    if (!made)
        return SPL_NO_MEMORY;
    made->surface = surface;
    spl_status status = spl_prepare_heights(&made->surface, chosen.component, &made->own, error);
    if (status == SPL_OK)
        status = set_leeway(made, chosen.tolerance, error);
    if (status == SPL_OK)
        status = measure_runs(made, error);
    if (status == SPL_OK)
        *contourer = made;
    else
        spl_contourer_free(made);
    return status;
}

void spl_contourer_free(spl_contourer *contourer)
{
    if (!contourer)
        return;
    spl_spline_free(&contourer->own);
    free(contourer->ranges);
    free(contourer);
}

void spl_contours_free(spl_contours *contours)
{
    free(contours->starts);
    free(contours->points);
    *contours = (spl_contours){0};
}

/* Crossings of the far edges of patches, in the order in which their neighbours will come. */
typedef struct {
    struct loose_end {
        spl_patch patch;
        spl_crossing crossing;
    } * ends;
    size_t first, count, capacity;
} queue;

typedef struct {
    const spl_contourer *contourer;
    double level;
    double scale; /* of the heights; negative, to outline the ground below */
    spl_tracer tracer;
    queue waiting[2]; /* for the next patch along each axis */
} sweep;

/* How far a coefficient is above the level, in both versions. One within rounding is on it. */
static void find_excess(const sweep *s, double coef, double *excess)
{
    double larger = fabs(coef) > fabs(s->level) ? fabs(coef) : fabs(s->level);
    double actual = coef * s->scale - s->level * s->scale;
    double margin = MARGIN * (larger * fabs(s->scale));
    bool on_level = fabs(actual) <= margin;
    excess[SPL_ACTUAL] = on_level ? 0 : actual;
    excess[SPL_LOWERED] = on_level ? 0 : actual - margin;
}

static bool straddles(const sweep *s, spl_range coefs)
{
    double low[SPL_VERSIONS], high[SPL_VERSIONS];
    find_excess(s, coefs.low, low);
    find_excess(s, coefs.high, high);
    return (low[SPL_LOWERED] > 0) != (high[SPL_LOWERED] > 0);
}

/* Makes Bézier points whose last has the very bits of the next span's first, since both come from
 * de Boor's algorithm. So neighbouring patches agree on the crossings of their edge. */
static void to_bezier(const spl_basis *basis, size_t span, double *points, size_t width,
                      double *spare)
{
    size_t d = basis->degree;
    spl_range whole = {basis->knots[span], basis->knots[span + 1]};
    double arguments[SPL_MAX_DEGREE];
    for (size_t i = 0; i < d; i++)
        arguments[i] = whole.high;
    memcpy(spare, points, (d + 1) * width * sizeof *spare);
    spl_blossom_in_place(basis->knots + span + 1 - d, d, arguments, spare, width);
    spl_bezier_in_place(basis, span, whole, points, width);
    memcpy(points + d * width, spare, width * sizeof *spare);
}

static void load_patch(sweep *s)
{
    const spl_spline *surface = s->tracer.surface;
    const spl_net *net = &s->tracer.net;
    const size_t *spans = s->tracer.patch.spans;
    size_t corner = spl_patch_corner(surface, &s->tracer.patch);
    double *point = net->values;
    for (size_t i = 0; i < net->counts[0]; i++) {
        for (size_t j = 0; j < net->counts[1]; j++, point += SPL_VERSIONS) {
            size_t index = corner + i * surface->axes[1].count + j;
            find_excess(s, surface->coefs[index], point);
            for (size_t k = 0; surface->weights && k < SPL_VERSIONS; k++)
                point[k] *= surface->weights[index] * s->contourer->weight_scale;
        }
    }
    size_t row = net->counts[1] * SPL_VERSIONS;
    double *spare = net->values + net->size * SPL_VERSIONS;
    to_bezier(&surface->axes[0], spans[0], net->values, row, spare);
    for (size_t i = 0; i < net->counts[0]; i++)
        to_bezier(&surface->axes[1], spans[1], net->values + i * row, SPL_VERSIONS, spare);
}

/* Negative if a loose end comes before a crossing of the patch's near edge, and 0 if they meet. */
static int compare_ends(const struct loose_end *end, const spl_patch *patch,
                        const spl_crossing *crossing)
{
    for (size_t a = 0; a < 2; a++)
        if (end->patch.spans[a] != patch->spans[a])
            return end->patch.spans[a] < patch->spans[a] ? -1 : 1;
    double gap = end->crossing.at - crossing->at;
    if (fabs(gap) <= SAME_PLACE && end->crossing.rises == crossing->rises)
        return 0;
    return gap <= 0 ? -1 : 1;
}

/* Joins the patch's lines to those of the one before it along an axis. At a jump they do not meet.
 */
static void join_ends(sweep *s, size_t axis)
{
    queue *waiting = &s->waiting[axis];
    const spl_cut *edge = &s->tracer.edges[axis][0];
    for (size_t i = 0; i < edge->count && waiting->first < waiting->count;) {
        const struct loose_end *end = &waiting->ends[waiting->first];
        const spl_crossing *here = &edge->crossings[i];
        int order = compare_ends(end, &s->tracer.patch, here);
        if (order == 0 && here->rises == (axis == 0))
            spl_chains_link(s->tracer.chains, end->crossing.link, here->link);
        else if (order == 0)
            spl_chains_link(s->tracer.chains, here->link, end->crossing.link);
        waiting->first += order <= 0;
        i += order >= 0;
    }
}

static spl_status leave_ends(sweep *s, size_t axis, spl_error *error)
{
    queue *waiting = &s->waiting[axis];
    const spl_cut *edge = &s->tracer.edges[axis][1];
    if (edge->count == 0)
        return SPL_OK;
    if (waiting->first > waiting->count / 2) {
        waiting->count -= waiting->first;
        memmove(waiting->ends, waiting->ends + waiting->first,
                waiting->count * sizeof *waiting->ends);
        waiting->first = 0;
    }
    struct loose_end *ends = spl_grow(waiting->ends, &waiting->capacity,
                                      waiting->count + edge->count, sizeof *ends, error);
    if (!ends)
        return SPL_NO_MEMORY;
    waiting->ends = ends;
    spl_patch next = s->tracer.patch;
    next.spans[axis] = spl_next_span(&s->tracer.surface->axes[axis], next.spans[axis]);
    for (size_t i = 0; i < edge->count; i++)
        ends[waiting->count++] = (struct loose_end){next, edge->crossings[i]};
    return SPL_OK;
}

static spl_status trace_run(sweep *s, size_t run, spl_error *error)
{
    const spl_basis *basis = &s->tracer.surface->axes[1];
    size_t first = basis->degree + run * RUN;
    spl_status status = SPL_OK;
    for (size_t j = first; j < spl_min(first + RUN, basis->count) && status == SPL_OK; j++) {
        s->tracer.patch.spans[1] = j;
        if (basis->knots[j] == basis->knots[j + 1] ||
            !straddles(s, spl_height_range(s->tracer.surface, &s->tracer.patch)))
            continue;
        load_patch(s);
        status = spl_trace_patch(&s->tracer, error);
        for (size_t a = 0; a < 2 && status == SPL_OK; a++) {
            join_ends(s, a);
            status = leave_ends(s, a, error);
        }
    }
    return status;
}

static spl_status trace_level(const spl_contourer *contourer, double level, spl_chains *chains,
                              spl_error *error)
{
    const spl_basis *axes = contourer->surface->axes;
    double scale = spl_unit_scale(fmax(contourer->highest, fabs(level)));
    sweep s = {contourer, level, chains->reversed ? -scale : scale,
               .tracer = {contourer->surface,
                          {contourer->leeway[0], contourer->leeway[1]},
                          .chains = chains}};
    spl_net *net = &s.tracer.net;
    *net = (spl_net){2, SPL_VERSIONS, .counts = {axes[0].degree + 1, axes[1].degree + 1}};
    net->size = net->counts[0] * net->counts[1];
    net->values = spl_alloc((SPL_TRACE_DEPTH + 1) * net->size, sizeof(double[SPL_VERSIONS]), error);
    spl_status status = net->values ? SPL_OK : SPL_NO_MEMORY;
    for (size_t i = spl_first_span(axes); i < axes->count; i = spl_next_span(axes, i)) {
        const spl_range *ranges = contourer->ranges + (i - axes->degree) * contourer->runs;
        s.tracer.patch.spans[0] = i;
        for (size_t run = 0; run < contourer->runs && status == SPL_OK; run++)
            if (straddles(&s, ranges[run]))
                status = trace_run(&s, run, error);
    }
    free(net->values);
    free(s.waiting[0].ends);
    free(s.waiting[1].ends);
    return status;
}

spl_status spl_contourer_run(const spl_contourer *contourer, double level, spl_contours *contours,
                             spl_error *error)
{
    *contours = (spl_contours){0};
    if (!isfinite(level))
        return spl_fail(error, SPL_BAD_REQUEST, "the level must be finite");
    spl_chains chains = {0};
    spl_status status = trace_level(contourer, level, &chains, error);
    if (status == SPL_OK && chains.count == 0) {
        chains.reversed = true;
        status = trace_level(contourer, level, &chains, error);
    }
    if (status == SPL_OK)
        status = spl_chains_collect(&chains, contourer->leeway, contours, error);
    if (status != SPL_OK)
        spl_contours_free(contours);
    free(chains.links);
    return status;
}
