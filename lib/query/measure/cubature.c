/* Integrals of rational splines by Gauss's rule. Only the poles of the denominator slow it down, so
 * each patch is cut into cells on which the denominator is nearly constant, and they are far away.
 *
 * The nodes form a grid, so the net is summed over one axis at a time and the sums serve all the
 * nodes along the later axes (sum factorisation). */
#include "query/measure/cubature.h"

#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "base/memory.h"
#include "bspline/units.h"
#include "linalg/gauss_legendre.h"
#include "query/patch/patch.h"

enum { EXTRA_NODES = 10, MAX_NODES = SPL_MAX_DEGREE + EXTRA_NODES, MAX_ORDER = 2 };

/* Of the weights along a line of a cell's net. If all degrees are 1, a greater ratio keeps the
 * poles as far away. */
static const double MAX_RATIO = 1.25, MAX_RATIO_MULTILINEAR = 1.6;

/* The rule along one axis of a cell. */
struct rule {
    size_t count;
    double nodes[MAX_NODES], weights[MAX_NODES]; /* on [0, 1] */
    double *splines; /* for each node and order of derivative, those of the patch's B-splines */
    double *sums;    /* the nets that are left when this axis has been summed over */
    size_t length;   /* the numbers in one of them */
};

struct cubature {
    spl_patch_reader reader;
    struct rule rules[SPL_MAX_VARS];
    spl_local_knots windows[SPL_MAX_VARS][2];
    spl_basis near[SPL_MAX_VARS][2]; /* the patch's spans, measured from each end */
    double widths[SPL_MAX_VARS];     /* of those spans, in units of 2^exponents[a] */
    int exponents[SPL_MAX_VARS];
    size_t order; /* of the derivatives needed: MAX_ORDER for the energy, else 0 */
    double ratio;
    spl_budget *budget; /* if not NULL, the cells are only charged for */
    double cell_cost;
    /* For each component, the patch's integrals in the reader's units and those of `widths`: of the
     * value, or of the square of each second derivative. Their places are as for derivatives. */
    long double *sums;
    long double *totals; /* for each component; or the energy alone */
};

/* The derivatives in the first `axes` parameters are listed axis by axis: the value; then for each
 * axis a, the first derivative in a, and the second ones in a and b for b from 0 to a. */
static size_t derivative_count(size_t order, size_t axes)
{
    return order == 0 ? 1 : (axes + 1) * (axes + 2) / 2;
}

static size_t slope_index(size_t axis)
{
    return derivative_count(MAX_ORDER, axis);
}

/* `jets` has a homogeneous point for each derivative. */
static void add_energy(struct cubature *job, const double *jets, long double volume)
{
    size_t width = job->reader.net.width, dim = width - 1;
    const double *w = jets + dim;
    for (size_t k = 0; k < dim; k++) {
        const double *p = jets + k;
        double value = *p / *w, slopes[SPL_MAX_VARS];
        for (size_t a = 0; a < job->reader.net.vars; a++) {
            size_t along = slope_index(a) * width;
            slopes[a] = (p[along] - value * w[along]) / *w;
            for (size_t b = 0; b <= a; b++) {
                size_t mixed = along + (1 + b) * width;
                long double second = p[mixed] - value * w[mixed] -
                                     slopes[a] * w[slope_index(b) * width] - slopes[b] * w[along];
                second /= (long double)job->widths[a] * job->widths[b] * *w;
                job->sums[(slope_index(a) + 1 + b) * dim + k] += volume * second * second;
            }
        }
    }
}

static void add_values(struct cubature *job, const double *point, long double volume)
{
    const spl_patch_reader *reader = &job->reader;
    size_t dim = reader->spline->dim;
    for (size_t k = 0; k < dim; k++) {
        long double excess = point[k] / (long double)point[dim];
        job->sums[k] += volume * (reader->origin[k] * reader->scales[k] + excess);
    }
}

/* Moves a patch's sums into the totals. Only here do they take the spline's own units, in which
 * the numbers on the way might have left the range of a double. */
static void add_patch_sums(struct cubature *job)
{
    size_t vars = job->reader.net.vars, dim = job->reader.spline->dim;
    int volume = 0;
    for (size_t a = 0; a < vars; a++)
        volume += job->exponents[a];
    for (size_t k = 0; k < dim; k++) {
        int scale = ilogb(job->reader.scales[k]);
        if (job->order == 0)
            job->totals[k] += ldexp((double)job->sums[k], volume - scale);
        for (size_t a = 0; a < vars && job->order > 0; a++)
            for (size_t b = 0; b <= a; b++)
                job->totals[0] +=
                    (a == b ? 1 : 2) *
                    ldexp((double)job->sums[(slope_index(a) + 1 + b) * dim + k],
                          volume - 2 * (scale + job->exponents[a] + job->exponents[b]));
    }
    for (size_t i = 0; i < derivative_count(job->order, vars) * dim; i++)
        job->sums[i] = 0;
}

/* From the nets of the derivatives in the earlier axes, makes those at a node of this one. */
static void sum_over_axis(const struct cubature *job, size_t axis, size_t node, const double *nets)
{
    const struct rule *rule = &job->rules[axis];
    size_t count = job->reader.net.counts[axis], length = rule->length, size = count * length;
    const double *values = rule->splines + node * (job->order + 1) * count;
    double *sum = rule->sums;
    for (size_t i = 0; i < derivative_count(job->order, axis); i++, sum += length)
        spl_sum_layers(nets + i * size, values, count, length, sum);
    if (job->order == 0)
        return;
    const double *slopes = values + count, *seconds = slopes + count;
    spl_sum_layers(nets, slopes, count, length, sum);
    for (size_t b = 0; b < axis; b++)
        spl_sum_layers(nets + slope_index(b) * size, slopes, count, length, sum + (1 + b) * length);
    spl_sum_layers(nets, seconds, count, length, sum + (1 + axis) * length);
}

static void apply_rule(struct cubature *job, size_t axis, const double *nets, long double volume)
{
    if (axis == job->reader.net.vars) {
        (job->order > 0 ? add_energy : add_values)(job, nets, volume);
        return;
    }
    const struct rule *rule = &job->rules[axis];
    for (size_t q = 0; q < rule->count; q++) {
        sum_over_axis(job, axis, q, nets);
        apply_rule(job, axis + 1, rule->sums, volume * rule->weights[q]);
    }
}

/* Only from the nearer end can the nodes of a narrow cell be told apart. */
static void tabulate(const struct cubature *job, size_t axis, spl_range side)
{
    const struct rule *rule = &job->rules[axis];
    size_t end = side.low >= 0.5;
    const spl_basis *basis = &job->near[axis][end];
    double low = side.low - (double)end, width = side.high - side.low, *row = rule->splines;
    for (size_t q = 0; q < rule->count; q++)
        for (size_t order = 0; order <= job->order; order++, row += basis->degree + 1)
            spl_basis_values(basis, basis->degree, low + width * rule->nodes[q], order, row);
}

static spl_status integrate_smooth_cell(struct cubature *job, const spl_subcube *cell,
                                        spl_error *error)
{
    if (job->budget)
        return spl_budget_spend(job->budget, job->cell_cost, error);
    long double volume = 1;
    for (size_t a = 0; a < job->reader.net.vars; a++) {
        tabulate(job, a, cell->sides[a]);
        volume *= (long double)job->widths[a] * (cell->sides[a].high - cell->sides[a].low);
    }
    apply_rule(job, 0, job->reader.net.values, volume);
    return SPL_OK;
}

/* Spoils the cell's Bézier weights. */
static spl_status integrate_cell(struct cubature *job, spl_subcube cell, spl_net *weights,
                                 spl_error *error)
{
    size_t axis = spl_net_roughest_axis(weights, job->ratio);
    if (axis == SIZE_MAX)
        return integrate_smooth_cell(job, &cell, error);
    spl_range side = cell.sides[axis];
    if (side.high - side.low < DBL_EPSILON)
        return spl_fail(error, SPL_LIMIT,
                        "neighbouring weights differ by more than the limit of about 15 digits");
    spl_net lower = *weights;
    lower.values = spl_alloc(lower.size, sizeof(double), error);
    if (!lower.values)
        return SPL_NO_MEMORY;
    spl_net_halve(weights, axis, lower.values);
    cell.sides[axis].high = (side.low + side.high) / 2;
    spl_status status = integrate_cell(job, cell, &lower, error);
    free(lower.values);
    cell.sides[axis] = (spl_range){cell.sides[axis].high, side.high};
    return status == SPL_OK ? integrate_cell(job, cell, weights, error) : status;
}

static spl_status integrate_patch(struct cubature *job, const spl_patch *patch, spl_net *weights,
                                  spl_error *error)
{
    spl_patch_reader *reader = &job->reader;
    const spl_spline *spline = reader->spline;
    size_t corner = spl_patch_corner(spline, patch);
    for (size_t k = 0; k < spline->dim; k++) {
        spl_range extent = spl_patch_extent(reader, corner, k);
        reader->origin[k] = fmin(extent.high, fmax(extent.low, 0));
        reader->scales[k] = spl_unit_scale(fmax(-extent.low, extent.high));
    }
    spl_read_bezier(reader, patch);
    for (size_t i = 0; i < weights->size; i++)
        weights->values[i] = reader->net.values[i * reader->net.width + spline->dim];
    spl_read_active(reader, patch);

    spl_subcube whole = {0};
    for (size_t a = 0; a < spline->vars; a++) {
        const double *t = spline->axes[a].knots + patch->spans[a];
        for (size_t end = 0; end < 2; end++)
            job->near[a][end] =
                spl_unit_span(&spline->axes[a], patch->spans[a], end, &job->windows[a][end]);
        job->widths[a] = frexp(t[1] - t[0], &job->exponents[a]);
        whole.sides[a].high = 1;
    }
    spl_status status = integrate_cell(job, whole, weights, error);
    add_patch_sums(job);
    return status;
}

static spl_status integrate(struct cubature *job, spl_error *error)
{
    const spl_spline *spline = job->reader.spline;
    spl_net weights = job->reader.net;
    weights.width = 1;
    weights.values = spl_alloc(weights.size, sizeof(double), error);
    spl_status status = weights.values ? SPL_OK : SPL_NO_MEMORY;
    spl_patch patch = spl_first_patch(spline);
    for (bool more = true; more && status == SPL_OK; more = spl_next_patch(spline, 1, &patch))
        status = integrate_patch(job, &patch, &weights, error);
    free(weights.values);
    return status;
}

static spl_status make_rules(struct cubature *job, spl_error *error)
{
    const spl_net *net = &job->reader.net;
    double nodes = 1; /* on the axes so far */
    job->ratio = MAX_RATIO_MULTILINEAR;
    for (size_t a = 0; a < net->vars; a++) {
        struct rule *rule = &job->rules[a];
        size_t count = net->counts[a];
        rule->count = count - 1 + EXTRA_NODES;
        rule->length = spl_net_stride(net, a);
        size_t table = rule->count * (job->order + 1) * count;
        size_t sums = derivative_count(job->order, a + 1) * rule->length;
        if (!(rule->splines = spl_alloc(table + sums, sizeof(double), error)))
            return SPL_NO_MEMORY;
        rule->sums = rule->splines + table;
        spl_gauss(rule->count, rule->nodes, rule->weights);
        job->ratio = count > 2 ? MAX_RATIO : job->ratio;
        nodes *= (double)rule->count;
        job->cell_cost += 2 * (double)(table * count) + nodes * (double)(sums * (count + 3));
    }
    job->cell_cost += nodes * (double)(derivative_count(job->order, net->vars) * net->width) * 4;
    return SPL_OK;
}

spl_status spl_cubature(const spl_spline *spline, spl_integrand integrand, spl_budget *budget,
                        double *results, spl_error *error)
{
    struct cubature job = {.order = integrand == SPL_OF_ENERGY ? MAX_ORDER : 0, .budget = budget};
    size_t count = job.order > 0 ? 1 : spline->dim;
    size_t sums = derivative_count(job.order, spline->vars) * spline->dim;
    job.totals = spl_alloc_zero(count + sums, sizeof *job.totals, error);
    job.sums = job.totals ? job.totals + count : NULL;
    spl_status status =
        job.totals ? spl_patch_reader_new(spline, &job.reader, error) : SPL_NO_MEMORY;
    if (status == SPL_OK)
        status = make_rules(&job, error);
    if (status == SPL_OK && budget)
        status = integrate(&job, error);
    job.budget = NULL;
    if (status == SPL_OK)
        status = integrate(&job, error);
    for (size_t k = 0; k < count && status == SPL_OK; k++)
        results[k] = (double)job.totals[k];
    for (size_t a = 0; a < spline->vars; a++)
        free(job.rules[a].splines);
    spl_patch_reader_free(&job.reader);
    free(job.totals);
    return status;
}
