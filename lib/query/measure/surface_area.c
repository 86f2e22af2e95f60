/* The area of a surface, and its centroid, by adaptive cubature with the rule of Clenshaw and
 * Curtis (1960) along both axes. The last Chebyshev coefficients of the area element show whether a
 * cell must be halved, and along which axis. The rule has nodes on the cell's edges, so that no
 * fold can hide between the last node and the edge. */
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/error.h"
#include "base/memory.h"
#include "base/sum.h"
#include "bspline/basis.h"
#include "bspline/units.h"
#include "query/measure/area.h"
#include "query/patch/patch.h"

enum { STEPS = 16, NODES = STEPS + 1, MAX_DEPTH = 200 };

/* For the last coefficients, as a share of the patch's area. The rule's error is far smaller. */
static const double TOLERANCE = 1e-10;

static const double MAX_WEIGHT_RATIO = 4;

struct job {
    spl_patch_reader reader; /* its origin is a corner of the patch */
    double weights[NODES];
    double tails[2][NODES];                       /* give the last two Chebyshev coefficients */
    double bernstein[2][NODES][2][SPL_MAX_ORDER]; /* by axis, node, derivative and index */
    double *rows;    /* a net summed over its first axis, and the derivative of that */
    double *jet;     /* a point, and its two derivatives */
    double *moments; /* of a cell */
    double allowed;  /* the error of a cell of this patch; 0 until that is known */
    spl_sum area, *totals;
    double noise; /* of that area */
};

struct estimate {
    double area, errors[2];
    double noise; /* what rounding may add to each of these */
};

static void make_rule(struct job *job)
{
    for (size_t q = 0; q < NODES; q++) {
        double angle = M_PI * (double)q / STEPS, share = (q % STEPS ? 1.0 : 0.5) / STEPS, sum = 1;
        for (size_t j = 2; j <= STEPS; j += 2)
            sum -= (j < STEPS ? 2 : 1) * cos((double)j * angle) / (double)(j * j - 1);
        job->weights[q] = share * sum;
        for (size_t j = 0; j < 2; j++)
            job->tails[j][q] = share * cos((double)(STEPS - j) * angle);

        double u = (1 - cos(angle)) / 2;
        spl_factors factors;
        spl_bernstein_factors(&job->reader.net, (const double[]){u, u}, &factors);
        for (size_t a = 0; a < 2; a++)
            for (size_t order = 0; order < 2; order++)
                memcpy(job->bernstein[a][q][order], factors.of[a][order],
                       job->reader.net.counts[a] * sizeof(double));
    }
}

/* At node q of the current rows. Leaves the point in `jet`, and adds to *noise the size of the
 * products whose rounding goes into the result. */
static double area_element(const struct job *job, size_t q, double *noise)
{
    size_t count = job->reader.net.counts[1], width = job->reader.net.width;
    size_t dim = job->reader.spline->dim;
    double *p = job->jet, *du = p + width, *dv = du + width, square = 0;
    spl_sum_layers(job->rows, job->bernstein[1][q][0], count, width, p);
    spl_sum_layers(job->rows + count * width, job->bernstein[1][q][0], count, width, du);
    spl_sum_layers(job->rows, job->bernstein[1][q][1], count, width, dv);
    for (size_t k = 0; k < dim; k++) {
        if (width > dim) {
            p[k] /= p[dim];
            du[k] = (du[k] - p[k] * du[dim]) / p[dim];
            dv[k] = (dv[k] - p[k] * dv[dim]) / p[dim];
        }
        for (size_t j = 0; j < k; j++) {
            double minor = du[j] * dv[k] - du[k] * dv[j];
            square += minor * minor;
            *noise +=
                (fabs(du[j]) + fabs(dv[j])) * fabs(p[k]) + (fabs(du[k]) + fabs(dv[k])) * fabs(p[j]);
        }
    }
    return sqrt(square);
}

static struct estimate apply_rule(const struct job *job, const spl_net *net)
{
    size_t dim = job->reader.spline->dim, length = net->counts[1] * net->width;
    double elements[2][NODES][NODES]; /* in lines along each axis */
    struct estimate estimate = {0};
    memset(job->moments, 0, dim * sizeof *job->moments);
    for (size_t i = 0; i < NODES; i++) {
        for (size_t order = 0; order < 2; order++)
            spl_sum_layers(net->values, job->bernstein[0][i][order], net->counts[0], length,
                           job->rows + order * length);
        double line = 0;
        for (size_t j = 0; j < NODES; j++) {
            elements[0][j][i] = elements[1][i][j] = area_element(job, j, &estimate.noise);
            double part = job->weights[i] * job->weights[j] * elements[1][i][j];
            line += part;
            for (size_t k = 0; k < dim; k++)
                job->moments[k] += part * job->jet[k];
        }
        estimate.area += line;
    }
    for (size_t a = 0; a < 2; a++)
        for (size_t i = 0; i < NODES; i++)
            for (size_t j = 0; j < 2; j++)
                estimate.errors[a] +=
                    job->weights[i] * fabs(spl_dot(job->tails[j], elements[a][i], NODES));
    estimate.noise *= spl_evaluation_error(net->counts[0] + net->counts[1]) / (NODES * NODES);
    return estimate;
}

/* Adds a cell to the totals and returns SIZE_MAX, or returns the axis along which to halve it. */
static size_t try_cell(struct job *job, const spl_net *net)
{
    const spl_spline *surface = job->reader.spline;
    size_t axis = surface->weights ? spl_net_roughest_axis(net, MAX_WEIGHT_RATIO) : SIZE_MAX;
    if (axis != SIZE_MAX)
        return axis;
    struct estimate estimate = apply_rule(job, net);
    job->allowed = fmax(job->allowed, TOLERANCE * estimate.area);
    axis = estimate.errors[1] > estimate.errors[0];
    if (estimate.errors[axis] > job->allowed + estimate.noise)
        return axis;
    spl_sum_add(&job->area, estimate.area);
    job->noise += estimate.noise;
    for (size_t k = 0; k < surface->dim; k++) {
        double corner = (job->reader.origin[k] - surface->coefs[k]) * job->reader.scales[k];
        spl_sum_add(&job->totals[k], job->moments[k] + corner * estimate.area);
    }
    return SIZE_MAX;
}

/* Spoils the Bézier net. */
static spl_status add_cell(struct job *job, spl_net *net, size_t depth, spl_error *error)
{
    size_t axis = try_cell(job, net);
    if (axis == SIZE_MAX)
        return SPL_OK;
    if (depth == MAX_DEPTH)
        return spl_fail(error, SPL_LIMIT, "neighbouring weights are too far apart");
    spl_net lower = *net;
    lower.values = spl_alloc(net->size * net->width, sizeof(double), error);
    if (!lower.values)
        return SPL_NO_MEMORY;
    spl_net_halve(net, axis, lower.values);
    spl_status status = add_cell(job, &lower, depth + 1, error);
    free(lower.values);
    return status == SPL_OK ? add_cell(job, net, depth + 1, error) : status;
}

static spl_status integrate(struct job *job, spl_error *error)
{
    spl_patch_reader *reader = &job->reader;
    const spl_spline *surface = reader->spline;
    double radius = 0;
    for (size_t k = 0; k < surface->dim; k++) {
        spl_range side = spl_extent(surface->coefs + k, spl_spline_size(surface), surface->dim);
        radius = fmax(radius, side.high / 2 - side.low / 2);
    }
    for (size_t k = 0; k < surface->dim; k++)
        reader->scales[k] = spl_unit_scale(radius);
    make_rule(job);

    spl_status status = SPL_OK;
    spl_patch patch = spl_first_patch(surface);
    for (bool more = true; more && status == SPL_OK; more = spl_next_patch(surface, 1, &patch)) {
        memcpy(reader->origin, surface->coefs + spl_patch_corner(surface, &patch) * surface->dim,
               surface->dim * sizeof(double));
        spl_read_bezier(reader, &patch);
        job->allowed = 0;
        status = add_cell(job, &reader->net, 0, error);
    }
    return status;
}

spl_status spl_surface_area(const spl_spline *surface, double *area, double *centroid,
                            spl_error *error)
{
    size_t dim = surface->dim, rows = 2 * (surface->axes[1].degree + 1);
    struct job job = {.rows = spl_alloc(rows + 4, (dim + 1) * sizeof(double), error),
                      .totals = spl_alloc_zero(dim, sizeof(spl_sum), error)};
    spl_status status =
        job.rows && job.totals ? spl_patch_reader_new(surface, &job.reader, error) : SPL_NO_MEMORY;
    if (status == SPL_OK) {
        job.jet = job.rows + rows * (dim + 1);
        job.moments = job.jet + 3 * (dim + 1);
        status = integrate(&job, error);
    }
    double total = spl_sum_value(job.area);
    if (status == SPL_OK && area)
        *area = ldexp(total, -2 * ilogb(job.reader.scales[0]));
    if (status == SPL_OK && centroid && total <= job.noise)
        status = spl_fail(error, SPL_BAD_DATA, "the surface has no area");
    for (size_t k = 0; k < dim && status == SPL_OK && centroid; k++)
        centroid[k] =
            surface->coefs[k] + spl_sum_value(job.totals[k]) / total / job.reader.scales[k];
    spl_patch_reader_free(&job.reader);
    free(job.rows);
    free(job.totals);
    return status;
}
