/* A patch is read with one of its control points as the origin, so that neither a far target nor a
 * far patch costs digits. On a curve the candidates are the roots of a polynomial; on a surface the
 * squared distance is minimised. */
#include "query/patch/foot.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/array.h"
#include "core/memory.h"
#include "query/roots/isolate.h"
#include "query/units.h"

/* Writes the product of the binomial coefficients of each point of a surface's net. */
static void set_binomials(const spl_net *net, double *binomials)
{
    double along[2][SPL_POLY_ROOM];
    spl_binomials(net->counts[0] - 1, along[0]);
    spl_binomials(net->counts[1] - 1, along[1]);
    for (size_t i = 0; i < net->counts[0]; i++)
        for (size_t j = 0; j < net->counts[1]; j++)
            *binomials++ = along[0][i] * along[1][j];
}

static spl_status prepare_surface(spl_foot_work *work, spl_error *error)
{
    const spl_net *net = &work->reader.net;
    size_t rows = 2 * net->counts[0] - 1, columns = 2 * net->counts[1] - 1, size = rows * columns;
    size_t width = work->reader.spline->weights ? 2 : 1;
    double *values = spl_alloc(size * (width + 1) + 3 * net->size, sizeof *values, error);
    work->objective = (spl_net){2, width, size, {rows, columns}, values};
    if (!values)
        return SPL_NO_MEMORY;
    work->binomials = values + size * width;
    work->terms = work->binomials + net->size + size;
    set_binomials(net, work->binomials);
    set_binomials(&work->objective, work->binomials + net->size);
    return SPL_OK;
}

spl_status spl_foot_work_new(const spl_spline *spline, spl_foot_work *work, spl_error *error)
{
    *work = (spl_foot_work){.offset = spl_alloc(spline->dim, 2 * sizeof(double), error)};
    spl_status status =
        work->offset ? spl_patch_reader_new(spline, &work->reader, error) : SPL_NO_MEMORY;
    return status == SPL_OK && spline->vars == 2 ? prepare_surface(work, error) : status;
}

void spl_foot_work_free(spl_foot_work *work)
{
    spl_patch_reader_free(&work->reader);
    free(work->offset);
    free(work->objective.values);
    free(work->room.numbers);
    *work = (spl_foot_work){0};
}

static void read_patch(spl_foot_work *work, const spl_patch *patch, const spl_foot *foot)
{
    spl_patch_reader *reader = &work->reader;
    const spl_spline *spline = reader->spline;
    size_t corner = spl_patch_corner(spline, patch), heaviest = corner;
    for (size_t i = 1; spline->weights && i < reader->net.size; i++)
        if (spline->weights[corner + reader->offsets[i]] > spline->weights[heaviest])
            heaviest = corner + reader->offsets[i];
    const double *origin = spline->coefs + heaviest * spline->dim;
    for (size_t k = 0; k < spline->dim; k++) {
        reader->origin[k] = origin[k];
        reader->scales[k] = foot->scale;
        work->offset[k] = foot->target[k] * foot->scale - origin[k] * foot->scale;
    }
    spl_read_bezier(reader, patch);
}

static void point_at(const spl_patch_reader *reader, const double *u, double *point)
{
    spl_factors factors;
    spl_bernstein_factors(&reader->net, u, &factors);
    size_t dim = reader->spline->dim;
    double weight = reader->spline->weights ? spl_net_value(&reader->net, dim, &factors) : 1;
    for (size_t k = 0; k < dim; k++)
        point[k] = spl_net_value(&reader->net, k, &factors) / weight;
}

/* Near a minimum the distance hardly changes, so the side of a neighbouring patch may tie with the
 * true foot. A tie therefore goes to the point that fewer sides have stopped. */
static void offer(spl_foot_work *work, const spl_patch *patch, const double *u, spl_foot *foot)
{
    const spl_spline *spline = work->reader.spline;
    double *point = work->offset + spline->dim;
    point_at(&work->reader, u, point);
    double distance = spl_distance(point, work->offset, spline->dim);
    size_t sides = 0;
    for (size_t a = 0; a < spline->vars; a++)
        sides += u[a] == 0 || u[a] == 1;
    double margin = sides < foot->sides ? foot->slack : sides > foot->sides ? -foot->slack : 0;
    if (distance < foot->distance + margin) {
        foot->distance = distance;
        foot->slack = 8 * DBL_EPSILON * (distance + spl_distance(point, NULL, spline->dim));
        foot->sides = sides;
        foot->patch = *patch;
        memcpy(foot->u, u, spline->vars * sizeof *u);
    }
}

static void component_poly(const spl_net *net, size_t k, spl_poly *poly, spl_poly *slope)
{
    poly->count = net->size;
    for (size_t i = 0; i < net->size; i++) {
        poly->coefs[i] = net->values[i * net->width + k];
        poly->slack[i] = 0;
    }
    spl_poly_differentiate(poly, slope);
}

/* The scalar product of the tangent and the way from the target, times a power of the weight. */
static void recession(const spl_foot_work *work, spl_poly *rate)
{
    const spl_net *net = &work->reader.net;
    size_t dim = work->reader.spline->dim;
    bool rational = net->width > dim;
    spl_poly weight, weight_slope, way, slope, tangent;
    if (rational)
        component_poly(net, dim, &weight, &weight_slope);
    rate->count = 0;
    for (size_t k = 0; k < dim; k++) {
        component_poly(net, k, &way, &slope);
        tangent.count = 0;
        if (rational)
            spl_poly_add_wronskian(&tangent, &weight, &weight_slope, &way, &slope);
        for (size_t i = 0; i < net->size; i++)
            way.coefs[i] -= work->offset[k] * (rational ? weight.coefs[i] : 1);
        spl_poly_add_product(rate, 1, &way, rational ? &tangent : &slope);
    }
}

static void search_curve(spl_foot_work *work, const spl_patch *patch, spl_foot *foot)
{
    spl_poly rate;
    spl_nodes roots;
    recession(work, &rate);
    spl_poly_roots(&rate, &roots);
    /* An end counts only if the distance grows from there into the piece. */
    size_t first = spl_poly_value(&rate, 0) < 0,
           stop = roots.count - (spl_poly_value(&rate, 1) > 0);
    for (size_t i = first; i < stop; i++)
        offer(work, patch, &roots.nodes[i].u, foot);
}

/* Adds p * (p - 2 * shift * weight), where p is component k, to a part of the objective. All is
 * scaled by binomials, which makes a product a convolution. */
static void add_square(spl_foot_work *work, size_t k, double shift, size_t part)
{
    const spl_net *net = &work->reader.net;
    spl_net *objective = &work->objective;
    size_t rows = net->counts[0], columns = net->counts[1], width = objective->width;
    double *left = work->terms, *right = left + net->size;
    for (size_t i = 0; i < net->size; i++) {
        const double *point = net->values + i * net->width;
        left[i] = work->binomials[i] * point[k];
        right[i] =
            left[i] - work->binomials[i] * 2 * shift * (width == 2 ? point[net->width - 1] : 1);
    }
    for (size_t i = 0; i < rows; i++) {
        for (size_t j = 0; j < rows; j++) {
            double *sums = objective->values + (i + j) * objective->counts[1] * width + part;
            for (size_t m = 0; m < columns; m++)
                for (size_t n = 0; n < columns; n++)
                    sums[(m + n) * width] += left[i * columns + m] * right[j * columns + n];
        }
    }
}

/* The squared distance, less that of the origin. */
static void set_objective(spl_foot_work *work)
{
    spl_net *objective = &work->objective;
    size_t dim = work->reader.spline->dim;
    memset(objective->values, 0, objective->size * objective->width * sizeof(double));
    for (size_t k = 0; k < dim; k++)
        add_square(work, k, work->offset[k], 0);
    if (objective->width == 2)
        add_square(work, dim, 0, 1);
    for (size_t i = 0; i < objective->size; i++)
        for (size_t part = 0; part < objective->width; part++)
            objective->values[i * objective->width + part] /=
                work->binomials[work->reader.net.size + i];
}

static spl_status search_surface(spl_foot_work *work, const spl_patch *patch, spl_foot *foot,
                                 spl_error *error)
{
    set_objective(work);
    const spl_net *objective = &work->objective;
    double origin = spl_distance(work->offset, NULL, work->reader.spline->dim);
    double reach = foot->distance + foot->slack;
    /* The last term lets through what the rounding of the squares might hide. */
    double bar = (reach - origin) * (reach + origin) + 64 * DBL_EPSILON * origin * origin;
    spl_low_point lowest;
    spl_status status = spl_minimise(objective, bar, &work->room, &lowest, error);
    if (status == SPL_OK && lowest.value < bar)
        offer(work, patch, lowest.u, foot);
    return status;
}

spl_status spl_foot_improve(spl_foot_work *work, size_t corner, spl_foot *foot, spl_error *error)
{
    spl_patch patch = spl_patch_at(work->reader.spline, corner);
    read_patch(work, &patch, foot);
    if (work->reader.spline->vars == 2)
        return search_surface(work, &patch, foot, error);
    search_curve(work, &patch, foot);
    return SPL_OK;
}

void spl_foot_write(spl_foot_work *work, const spl_foot *foot, double *row)
{
    spl_patch_reader *reader = &work->reader;
    const spl_spline *spline = reader->spline;
    for (size_t a = 0; a < spline->vars; a++)
        row[a] = spl_unseamed(&spline->axes[a],
                              spl_span_point(&spline->axes[a], foot->patch.spans[a], foot->u[a]));
    for (size_t k = 0; k < spline->dim; k++) {
        reader->origin[k] = 0;
        reader->scales[k] = 1;
    }
    spl_read_bezier(reader, &foot->patch);
    point_at(reader, foot->u, row + spline->vars);
    row[spline->vars + spline->dim] = foot->distance / foot->scale;
}
