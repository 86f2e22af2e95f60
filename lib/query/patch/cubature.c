/* Only the poles of the denominator slow Gauss's rule down, so each
 * patch is cut into cells on which the denominator is nearly constant, and they are far away. */
#include "query/patch/cubature.h"

#include <math.h>
#include <stdlib.h>

#include "core/error.h"
#include "core/gauss.h"
#include "core/memory.h"
#include "query/patch/patch.h"
#include "query/units.h"

enum { EXTRA_NODES = 10, MAX_NODES = SPL_MAX_DEGREE + EXTRA_NODES };

/* Of the weights along a line of a cell's net. */
#define MAX_RATIO 1.25

struct cubature {
    spl_patch_reader reader;
    double nodes[SPL_MAX_VARS][MAX_NODES], weights[SPL_MAX_VARS][MAX_NODES];
    spl_window windows[SPL_MAX_VARS][2];
    spl_basis near[SPL_MAX_VARS][2]; /* the patch's spans, measured from each end */
    long double widths[SPL_MAX_VARS];
    spl_factors factors;
    bool wants_energy;
    long double *sums; /* for each component; or the energy alone */
};

static void add_energy(struct cubature *job, long double volume)
{
    const spl_net *net = &job->reader.net;
    size_t dim = net->width - 1;
    spl_jet w, p;
    spl_net_jet(net, dim, &job->factors, &w);
    for (size_t k = 0; k < dim; k++) {
        spl_net_jet(net, k, &job->factors, &p);
        double value = p.value / w.value, slopes[SPL_MAX_VARS];
        for (size_t a = 0; a < net->vars; a++) {
            slopes[a] = (p.gradient[a] - value * w.gradient[a]) / w.value;
            for (size_t b = 0; b <= a; b++) {
                long double bend = p.hessian[a][b] - value * w.hessian[a][b] -
                                   slopes[a] * w.gradient[b] - slopes[b] * w.gradient[a];
                bend /= job->widths[a] * job->widths[b] * w.value * job->reader.scales[k];
                job->sums[0] += (a == b ? 1 : 2) * volume * bend * bend;
            }
        }
    }
}

static void add_values(struct cubature *job, long double volume)
{
    const spl_patch_reader *reader = &job->reader;
    size_t dim = reader->spline->dim;
    long double weight = spl_net_value(&reader->net, dim, &job->factors);
    for (size_t k = 0; k < dim; k++) {
        long double excess = spl_net_value(&reader->net, k, &job->factors) / weight;
        job->sums[k] += volume * (reader->origin[k] + excess / reader->scales[k]);
    }
}

static void apply_rule(struct cubature *job, const spl_subcube *cell, size_t axis,
                       long double volume)
{
    if (axis == job->reader.net.vars) {
        (job->wants_energy ? add_energy : add_values)(job, volume);
        return;
    }
    /* Only from the nearer end can the nodes of a narrow cell be told apart. */
    spl_range side = cell->sides[axis];
    size_t end = side.low >= 0.5;
    const spl_basis *basis = &job->near[axis][end];
    double low = side.low - (double)end, width = side.high - side.low;
    for (size_t q = 0; q < basis->degree + EXTRA_NODES; q++) {
        for (size_t order = 0; order < (job->wants_energy ? 3 : 1); order++)
            spl_basis_values(basis, basis->degree, low + width * job->nodes[axis][q], order,
                             job->factors.of[axis][order]);
        apply_rule(job, cell, axis + 1, volume * job->widths[axis] * width * job->weights[axis][q]);
    }
}

/* Spoils the cell's Bézier weights. */
static spl_status integrate_cell(struct cubature *job, spl_subcube cell, spl_net *weights,
                                 spl_error *error)
{
    size_t axis = spl_net_roughest_axis(weights, MAX_RATIO);
    if (axis == SIZE_MAX) {
        apply_rule(job, &cell, 0, 1);
        return SPL_OK;
    }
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
        job->widths[a] = t[1] - t[0];
        whole.sides[a].high = 1;
    }
    return integrate_cell(job, whole, weights, error);
}

static spl_status integrate(struct cubature *job, spl_error *error)
{
    const spl_spline *spline = job->reader.spline;
    for (size_t a = 0; a < spline->vars; a++)
        spl_gauss(spline->axes[a].degree + EXTRA_NODES, job->nodes[a], job->weights[a]);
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

spl_status spl_cubature(const spl_spline *spline, spl_integrand integrand, double *results,
                        spl_error *error)
{
    struct cubature job = {.wants_energy = integrand == SPL_OF_BENDS};
    size_t count = job.wants_energy ? 1 : spline->dim;
    job.sums = spl_alloc_zero(count, sizeof *job.sums, error);
    spl_status status = job.sums ? spl_patch_reader_new(spline, &job.reader, error) : SPL_NO_MEMORY;
    if (status == SPL_OK)
        status = integrate(&job, error);
    for (size_t k = 0; k < count && status == SPL_OK; k++)
        results[k] = (double)job.sums[k];
    spl_patch_reader_free(&job.reader);
    free(job.sums);
    return status;
}
