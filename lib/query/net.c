#include "query/net.h"

#include <stdlib.h>
#include <string.h>

#include "core/memory.h"
#include "edit/pieces.h"
#include "query/local.h"

spl_patch spl_first_patch(const spl_spline *spline)
{
    spl_patch patch = {{0}};
    for (size_t a = 0; a < spline->vars; a++)
        patch.spans[a] = spl_first_span(&spline->axes[a]);
    return patch;
}

bool spl_next_patch(const spl_spline *spline, spl_patch *patch)
{
    for (size_t a = spline->vars; a-- > 0;) {
        patch->spans[a] = spl_next_span(&spline->axes[a], patch->spans[a]);
        if (patch->spans[a] < spline->axes[a].count)
            return true;
        patch->spans[a] = spl_first_span(&spline->axes[a]);
    }
    return false;
}

size_t spl_patch_corner(const spl_spline *spline, const spl_patch *patch)
{
    size_t corner = 0;
    for (size_t a = 0; a < spline->vars; a++)
        corner = corner * spline->axes[a].count + patch->spans[a] - spline->axes[a].degree;
    return corner;
}

spl_patch spl_patch_at(const spl_spline *spline, size_t corner)
{
    spl_patch patch = {{0}};
    for (size_t a = spline->vars; a-- > 0; corner /= spline->axes[a].count)
        patch.spans[a] = corner % spline->axes[a].count + spline->axes[a].degree;
    return patch;
}

size_t spl_net_stride(const spl_net *net, size_t axis)
{
    size_t stride = net->width;
    for (size_t a = axis + 1; a < net->vars; a++)
        stride *= net->counts[a];
    return stride;
}

void spl_net_halve(spl_net *net, size_t axis, double *lower)
{
    size_t stride = spl_net_stride(net, axis), count = net->counts[axis];
    for (size_t at = 0; at < net->size * net->width; at += count * stride)
        spl_bezier_split(net->values + at, count - 1, stride, 0.5, lower + at);
}

static void set_offsets(const spl_spline *spline, const spl_net *net, size_t *offsets)
{
    for (size_t i = 0; i < net->size; i++) {
        offsets[i] = 0;
        for (size_t a = net->vars, rest = i, stride = 1; a-- > 0; rest /= net->counts[a]) {
            offsets[i] += rest % net->counts[a] * stride;
            stride *= spline->axes[a].count;
        }
    }
}

spl_status spl_patch_reader_new(const spl_spline *spline, spl_patch_reader *reader,
                                spl_error *error)
{
    *reader = (spl_patch_reader){.spline = spline};
    spl_net *net = &reader->net;
    *net = (spl_net){.vars = spline->vars, .width = spl_piece_width(spline), .size = 1};
    for (size_t a = 0; a < spline->vars; a++) {
        net->counts[a] = spline->axes[a].degree + 1;
        net->size *= net->counts[a];
    }
    net->values = spl_alloc(net->size * net->width + 2 * spline->dim, sizeof(double), error);
    reader->offsets = spl_alloc(net->size, sizeof(size_t), error);
    if (!net->values || !reader->offsets)
        return SPL_NO_MEMORY;

    set_offsets(spline, net, reader->offsets);
    reader->origin = net->values + net->size * net->width;
    reader->scales = reader->origin + spline->dim;
    for (size_t k = 0; k < spline->dim; k++) {
        reader->origin[k] = 0;
        reader->scales[k] = 1;
    }
    return SPL_OK;
}

void spl_patch_reader_free(spl_patch_reader *reader)
{
    free(reader->net.values);
    free(reader->offsets);
    *reader = (spl_patch_reader){0};
}

static spl_range extent_at(const spl_patch_reader *reader, const double *values, size_t stride)
{
    spl_range extent = {values[0], values[0]};
    for (size_t i = 1; i < reader->net.size; i++) {
        double value = values[reader->offsets[i] * stride];
        extent.low = value < extent.low ? value : extent.low;
        extent.high = value > extent.high ? value : extent.high;
    }
    return extent;
}

spl_range spl_patch_extent(const spl_patch_reader *reader, size_t corner, size_t component)
{
    size_t dim = reader->spline->dim;
    return extent_at(reader, reader->spline->coefs + corner * dim + component, dim);
}

void spl_read_active(spl_patch_reader *reader, const spl_patch *patch)
{
    const spl_spline *spline = reader->spline;
    size_t dim = spline->dim, corner = spl_patch_corner(spline, patch);
    const double *weights = spline->weights ? spline->weights + corner : NULL;
    const double *scales = reader->scales;
    double unit = weights ? spl_unit_scale(extent_at(reader, weights, 1).high) : 1;
    for (size_t i = 0; i < reader->net.size; i++) {
        const double *coefs = spline->coefs + (corner + reader->offsets[i]) * dim;
        double *point = reader->net.values + i * reader->net.width;
        double weight = weights ? weights[reader->offsets[i]] * unit : 1;
        for (size_t k = 0; k < dim; k++)
            point[k] = weight * (coefs[k] * scales[k] - reader->origin[k] * scales[k]);
        if (weights)
            point[dim] = weight;
    }
}

void spl_read_bezier(spl_patch_reader *reader, const spl_patch *patch)
{
    spl_read_active(reader, patch);
    spl_net *net = &reader->net;
    for (size_t a = 0; a < net->vars; a++) {
        const spl_basis *basis = &reader->spline->axes[a];
        size_t span = patch->spans[a], stride = spl_net_stride(net, a);
        spl_range whole = {basis->knots[span], basis->knots[span + 1]};
        for (size_t at = 0; at < net->size * net->width; at += net->counts[a] * stride)
            spl_bezier_in_place(basis, span, whole, net->values + at, stride);
    }
}

/* From `count` Bernstein polynomials at u to the count + 1 of the next degree. */
static void raise_degree(double *row, size_t count, double u)
{
    double carry = 0;
    for (size_t i = 0; i < count; i++) {
        double value = row[i];
        row[i] = (1 - u) * value + carry;
        carry = u * value;
    }
    row[count] = carry;
}

/* From `count` of them, or their derivatives, to the next derivative of the next degree. */
static void raise_order(const double *row, size_t count, double *out)
{
    double before = 0;
    for (size_t i = 0; i < count; i++) {
        double value = row[i];
        out[i] = (double)count * (before - value);
        before = value;
    }
    out[count] = (double)count * before;
}

void spl_bernstein_factors(const spl_net *net, const double *u, spl_factors *factors)
{
    for (size_t a = 0; a < net->vars; a++) {
        double *values = factors->of[a][0], *slopes = factors->of[a][1], *bends = factors->of[a][2];
        values[0] = 1;
        slopes[0] = bends[0] = 0;
        for (size_t k = 1, count = net->counts[a]; k < count; k++) {
            if (k + 1 == count)
                raise_order(slopes, k, bends);
            if (k + 2 >= count)
                raise_order(values, k, slopes);
            raise_degree(values, k, u[a]);
        }
    }
}

static double value_from(const spl_net *net, const double *values, const spl_factors *factors,
                         size_t axis)
{
    size_t stride = spl_net_stride(net, axis);
    double sum = 0;
    for (size_t i = 0; i < net->counts[axis]; i++, values += stride)
        sum += factors->of[axis][0][i] *
               (axis + 1 < net->vars ? value_from(net, values, factors, axis + 1) : *values);
    return sum;
}

double spl_net_value(const spl_net *net, size_t component, const spl_factors *factors)
{
    return value_from(net, net->values + component, factors, 0);
}

static void jet_of_line(const spl_net *net, const double *values, const spl_factors *factors,
                        spl_jet *jet)
{
    size_t axis = net->vars - 1;
    double value = 0, slope = 0, bend = 0;
    for (size_t i = 0; i < net->counts[axis]; i++, values += net->width) {
        value += factors->of[axis][0][i] * *values;
        slope += factors->of[axis][1][i] * *values;
        bend += factors->of[axis][2][i] * *values;
    }
    jet->value = value;
    jet->gradient[axis] = slope;
    jet->hessian[axis][axis] = bend;
}

/* Fills in the entries for the axes from `axis` on, below the diagonal. */
static void jet_from(const spl_net *net, const double *values, const spl_factors *factors,
                     size_t axis, spl_jet *jet)
{
    if (axis + 1 >= net->vars) {
        jet_of_line(net, values, factors, jet);
        return;
    }
    jet->value = 0;
    for (size_t a = axis; a < net->vars; a++) {
        jet->gradient[a] = 0;
        memset(jet->hessian[a], 0, sizeof jet->hessian[a]);
    }
    size_t stride = spl_net_stride(net, axis);
    for (size_t i = 0; i < net->counts[axis]; i++, values += stride) {
        spl_jet inner;
        jet_from(net, values, factors, axis + 1, &inner);
        double value = factors->of[axis][0][i], slope = factors->of[axis][1][i];
        jet->value += value * inner.value;
        jet->gradient[axis] += slope * inner.value;
        jet->hessian[axis][axis] += factors->of[axis][2][i] * inner.value;
        for (size_t a = axis + 1; a < net->vars; a++) {
            jet->gradient[a] += value * inner.gradient[a];
            jet->hessian[a][axis] += slope * inner.gradient[a];
            for (size_t b = axis + 1; b <= a; b++)
                jet->hessian[a][b] += value * inner.hessian[a][b];
        }
    }
}

void spl_net_jet(const spl_net *net, size_t component, const spl_factors *factors, spl_jet *jet)
{
    jet_from(net, net->values + component, factors, 0, jet);
    for (size_t a = 0; a < net->vars; a++)
        for (size_t b = 0; b < a; b++)
            jet->hessian[b][a] = jet->hessian[a][b];
}
