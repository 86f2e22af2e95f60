/* Two polynomial equations by subdivision of their Bézier nets, preconditioned with the inverse
 * Jacobian (Mourrain and Pavone 2009). A box is dropped if an equation keeps its sign there. If the
 * simplified Newton iteration is a contraction on it, as in Krawczyk's test, that iteration finds
 * its only zero. Other boxes are halved, breadth first, until they are lost in rounding or too
 * many; those that are left are gathered into clusters. */
#include "query/terrain/gradient_zeros.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/memory.h"
#include "bspline/units.h"
#include "query/roots/poly.h"
#include "query/terrain/heights.h"

/* A point of the net has the two partial derivatives, times the squared weight. For a rational
 * patch it also has the factor by which they magnify the noise in the heights. */
enum { GAIN = 2 };

/* The shares of a patch below which no box is halved, and above which no cluster is a point. */
#define NARROWEST 0x1p-44
#define WIDEST_POINT 0.25

typedef struct {
    spl_range sides[2];
} box;

struct spl_zero_finder {
    spl_patch_reader reader;
    spl_net whole, part, solved; /* the patch, a box of it, and that box preconditioned */
    double *spare;
    double noise;
    size_t room; /* of each list */
    box *boxes, *halves, *clusters;
    spl_gradient_zero *zeros;
    size_t half_count, cluster_count, zero_count;
};

spl_status spl_zero_finder_new(const spl_spline *surface, spl_zero_finder **finder,
                               spl_error *error)
{
    spl_zero_finder *f = *finder = spl_alloc_zero(1, sizeof *f, error);
    if (!f || spl_patch_reader_new(surface, &f->reader, error) != SPL_OK)
        return SPL_NO_MEMORY;
    spl_net net = {2, surface->weights ? GAIN + 1 : GAIN, .size = 1};
    for (size_t a = 0; a < 2; a++) {
        net.counts[a] = (surface->weights ? 2 : 1) * surface->axes[a].degree + 1;
        net.size *= net.counts[a];
    }
    size_t numbers = net.size * net.width;
    f->room = 2048 + 32 * f->reader.net.size;
    f->whole = f->part = f->solved = net;
    f->whole.values = spl_alloc(4 * numbers, sizeof(double), error);
    f->boxes = spl_alloc(3 * f->room, sizeof *f->boxes, error);
    f->zeros = spl_alloc(2 * f->room, sizeof *f->zeros, error);
    if (!f->whole.values || !f->boxes || !f->zeros)
        return SPL_NO_MEMORY;
    f->part.values = f->whole.values + numbers;
    f->solved.values = f->part.values + numbers;
    f->spare = f->solved.values + numbers;
    f->halves = f->boxes + f->room;
    f->clusters = f->halves + f->room;
    return SPL_OK;
}

void spl_zero_finder_free(spl_zero_finder *finder)
{
    if (!finder)
        return;
    spl_patch_reader_free(&finder->reader);
    free(finder->whole.values);
    free(finder->boxes);
    free(finder->zeros);
    free(finder);
}

/* The nets of the gradient */

/* Writes the derivative of one component along an axis, raised to the degree of the net. With a
 * `sign` of 1 in place of -1, differences become sums. */
static void differentiate(const spl_net *net, size_t component, size_t axis, double sign,
                          double *out, size_t out_stride)
{
    size_t stride = spl_net_stride(net, axis), degree = net->counts[axis] - 1;
    for (size_t p = 0; p < net->size; p++) {
        size_t i = axis == 0 ? p / net->counts[1] : p % net->counts[1];
        const double *value = net->values + p * net->width + component;
        double before = i > 0 ? value[0] + sign * *(value - stride) : 0;
        double after = i < degree ? value[stride] + sign * value[0] : 0;
        out[p * out_stride] = (double)i * before + (double)(degree - i) * after;
    }
}

/* Adds factor * spare * (a component of the patch) to a component of the whole. */
static void add_product(spl_zero_finder *f, double factor, size_t component, size_t to)
{
    const spl_net *net = &f->reader.net;
    double single[2][SPL_POLY_ROOM], twice[2][SPL_POLY_ROOM];
    for (size_t a = 0; a < 2; a++) {
        spl_binomials(net->counts[a] - 1, single[a]);
        spl_binomials(f->whole.counts[a] - 1, twice[a]);
    }
    for (size_t p = 0, n = net->counts[1]; p < net->size; p++) {
        size_t i = p / n, j = p % n;
        double first = factor * f->spare[p] * single[0][i] * single[1][j];
        for (size_t k = 0; k < net->counts[0]; k++)
            for (size_t l = 0; l < n; l++)
                f->whole.values[((i + k) * f->whole.counts[1] + j + l) * f->whole.width + to] +=
                    first * net->values[(k * n + l) * net->width + component] *
                    (single[0][k] * single[1][l] / (twice[0][i + k] * twice[1][j + l]));
    }
}

static void load_gradient(spl_zero_finder *f, const spl_patch *patch, spl_range heights)
{
    enum { NUMERATOR, WEIGHT };
    const spl_net *net = &f->reader.net;
    f->reader.origin[0] = spl_middle(heights);
    f->reader.scales[0] = spl_unit_scale(spl_magnitude(heights));
    f->noise = SPL_HEIGHT_NOISE * (spl_magnitude(heights) * f->reader.scales[0]);
    spl_read_bezier(&f->reader, patch);
    if (!f->reader.spline->weights) {
        for (size_t a = 0; a < 2; a++)
            differentiate(net, NUMERATOR, a, -1, f->whole.values + a, f->whole.width);
        f->noise *= (double)(net->counts[0] + net->counts[1] - 2);
        return;
    }
    memset(f->whole.values, 0, f->whole.size * f->whole.width * sizeof(double));
    for (size_t a = 0; a < 2; a++) {
        differentiate(net, NUMERATOR, a, -1, f->spare, 1);
        add_product(f, 1, WEIGHT, a);
        differentiate(net, WEIGHT, a, -1, f->spare, 1);
        add_product(f, -1, NUMERATOR, a);
        differentiate(net, WEIGHT, a, 1, f->spare, 1);
        add_product(f, 0.5, WEIGHT, GAIN);
    }
}

/* Most patches of a polynomial surface rise or fall throughout, and their coefficients show it. */
static bool is_sloped(const spl_spline *surface, const spl_patch *patch, double noise)
{
    size_t m = surface->axes[0].degree, n = surface->axes[1].degree, row = surface->axes[1].count;
    const double *corner = surface->coefs + spl_patch_corner(surface, patch);
    for (size_t a = 0; a < 2 && !surface->weights; a++) {
        spl_range steps = spl_empty_range();
        for (size_t i = 0; i + (a == 0) <= m; i++)
            for (const double *c = corner + i * row; c + (a == 1) <= corner + i * row + n; c++)
                spl_range_include(&steps, c[a == 0 ? row : 1] - c[0]);
        if (steps.low > noise || steps.high < -noise)
            return true;
    }
    return false;
}

/* One box */

static bool keeps_sign(const spl_net *net, size_t component, double noise)
{
    spl_range values = spl_extent(net->values + component, net->size, net->width);
    return values.low > noise || values.high < -noise;
}

/* Multiplies the box's equations by the inverse of their mean Jacobian, and writes how far `noise`
 * then moves each. Returns false if there is no inverse. */
static bool precondition(spl_zero_finder *f, double noise, double *blur, spl_stationary_kind *kind)
{
    const spl_net *net = &f->part;
    size_t last = (net->counts[1] - 1) * net->width;
    const double *low = net->values, *high = low + (net->size - net->counts[1]) * net->width;
    double jacobian[2][2];
    for (size_t k = 0; k < 2; k++) {
        double rising = high[last + k] - low[k], falling = high[k] - low[last + k];
        jacobian[k][0] = (rising + falling) / 2;
        jacobian[k][1] = (rising - falling) / 2;
    }
    double det = jacobian[0][0] * jacobian[1][1] - jacobian[0][1] * jacobian[1][0];
    *kind = det < 0                               ? SPL_STATIONARY_SADDLE
            : jacobian[0][0] + jacobian[1][1] > 0 ? SPL_STATIONARY_MIN
                                                  : SPL_STATIONARY_MAX;
    for (size_t k = 0; k < 2; k++) {
        double own = jacobian[!k][!k] / det, other = -jacobian[k][!k] / det;
        blur[k] = (fabs(own) + fabs(other)) * noise;
        if (!isfinite(blur[k]))
            return false;
        for (size_t i = 0; i < net->size * net->width; i += net->width)
            f->solved.values[i + k] = own * low[i + k] + other * low[i + !k];
    }
    return true;
}

/* Whether the Jacobian is within a half of the identity throughout. */
static bool contracts(const spl_net *net)
{
    for (size_t k = 0; k < 2; k++) {
        double distance = 0;
        for (size_t a = 0; a < 2; a++) {
            spl_range steps = spl_net_steps(net, k, a);
            double degree = (double)(net->counts[a] - 1), unit = k == a;
            distance += fmax(degree * steps.high - unit, unit - degree * steps.low);
        }
        if (!(distance <= 0.5))
            return false;
    }
    return true;
}

/* The iteration is held within the box, so that without a zero it ends on a side. */
static void find_simple_zero(spl_zero_finder *f, const box *b, const double *blur,
                             spl_stationary_kind kind)
{
    double u[] = {0.5, 0.5}, residuals[] = {0, 0}, moved = 1;
    for (int steps = 0; steps < DBL_MANT_DIG && moved > DBL_EPSILON / 2; steps++) {
        spl_factors factors;
        spl_bernstein_factors(&f->solved, u, &factors);
        moved = 0;
        for (size_t a = 0; a < 2; a++) {
            residuals[a] = spl_net_value(&f->solved, a, &factors);
            double next = fmin(fmax(u[a] - residuals[a], 0), 1);
            moved = fmax(moved, fabs(next - u[a]));
            u[a] = next;
        }
    }
    spl_gradient_zero zero = {.simple = true, .kind = kind};
    for (size_t a = 0; a < 2; a++) {
        double error_bound = blur[a] + 4 * DBL_EPSILON;
        if (fabs(residuals[a]) > error_bound)
            return;
        zero.middle[a] = b->sides[a].low + u[a] * spl_width(b->sides[a]);
        zero.radius[a] = 2 * error_bound * spl_width(b->sides[a]) + DBL_EPSILON;
    }
    if (f->zero_count < f->room)
        f->zeros[f->zero_count++] = zero;
}

/* Whether the gap between two boxes is no wider than the larger of them. */
static bool are_near(const box *one, const box *other)
{
    for (size_t a = 0; a < 2; a++) {
        spl_range p = one->sides[a], q = other->sides[a];
        double reach = fmin(fmax(spl_width(p), spl_width(q)), WIDEST_POINT / 16);
        if (p.low - q.high > reach || q.low - p.high > reach)
            return false;
    }
    return true;
}

static void add_to_clusters(spl_zero_finder *f, box b)
{
    for (size_t i = f->cluster_count; i-- > 0;) {
        if (!are_near(&b, &f->clusters[i]) && f->cluster_count < f->room)
            continue;
        for (size_t a = 0; a < 2; a++) {
            spl_range_include(&b.sides[a], f->clusters[i].sides[a].low);
            spl_range_include(&b.sides[a], f->clusters[i].sides[a].high);
        }
        f->clusters[i] = f->clusters[--f->cluster_count];
        i = f->cluster_count;
    }
    f->clusters[f->cluster_count++] = b;
}

/* Halves a box along the axis on which the gradient changes more, unless that is only noise. */
static void halve(spl_zero_finder *f, const box *b, double noise)
{
    double change[2] = {0, 0};
    for (size_t a = 0; a < 2; a++)
        for (size_t k = 0; k < 2 && spl_width(b->sides[a]) > NARROWEST; k++)
            change[a] +=
                spl_magnitude(spl_net_steps(&f->part, k, a)) * (double)(f->part.counts[a] - 1);
    size_t axis = change[1] > change[0];
    if (change[axis] <= 2 * noise) {
        add_to_clusters(f, *b);
        return;
    }
    box *halves = f->halves + f->half_count;
    halves[0] = halves[1] = *b;
    halves[0].sides[axis].high = halves[1].sides[axis].low = spl_middle(b->sides[axis]);
    f->half_count += 2;
}

static void examine(spl_zero_finder *f, const box *b)
{
    spl_net *part = &f->part;
    memcpy(part->values, f->whole.values, part->size * part->width * sizeof(double));
    spl_net_restrict(part, &(spl_subcube){{b->sides[0], b->sides[1]}});
    double noise = f->noise, blur[2];
    if (part->width > GAIN)
        noise *= spl_extent(part->values + GAIN, part->size, part->width).high;
    if (keeps_sign(part, 0, noise) || keeps_sign(part, 1, noise))
        return;
    spl_stationary_kind kind;
    bool regular = precondition(f, noise, blur, &kind);
    if (regular && (keeps_sign(&f->solved, 0, blur[0]) || keeps_sign(&f->solved, 1, blur[1])))
        return;
    if (regular && fmax(blur[0], blur[1]) <= 1.0 / 64 && contracts(&f->solved))
        find_simple_zero(f, b, blur, kind);
    else
        halve(f, b, noise);
}

/* One patch */

static void subdivide(spl_zero_finder *f)
{
    f->halves[0] = (box){{{0, 1}, {0, 1}}};
    f->half_count = 1;
    f->cluster_count = 0;
    while (f->half_count > 0 && 2 * f->half_count <= f->room) {
        size_t count = f->half_count;
        memcpy(f->boxes, f->halves, count * sizeof *f->boxes);
        f->half_count = 0;
        for (size_t i = 0; i < count; i++)
            examine(f, &f->boxes[i]);
    }
    for (size_t i = 0; i < f->half_count; i++)
        add_to_clusters(f, f->halves[i]);
}

size_t spl_find_gradient_zeros(spl_zero_finder *finder, const spl_patch *patch,
                               const spl_gradient_zero **zeros)
{
    *zeros = finder->zeros;
    finder->zero_count = 0;
    spl_range heights = spl_height_range(finder->reader.spline, patch);
    double noise = SPL_HEIGHT_NOISE * spl_magnitude(heights);
    if (spl_width(heights) <= noise || is_sloped(finder->reader.spline, patch, noise))
        return 0;
    load_gradient(finder, patch, heights);
    subdivide(finder);
    for (size_t i = 0; i < finder->cluster_count; i++) {
        const spl_range *sides = finder->clusters[i].sides;
        if (fmax(spl_width(sides[0]), spl_width(sides[1])) <= WIDEST_POINT)
            finder->zeros[finder->zero_count++] =
                (spl_gradient_zero){{spl_middle(sides[0]), spl_middle(sides[1])},
                                    .radius = {spl_width(sides[0]) / 2, spl_width(sides[1]) / 2}};
    }
    return finder->zero_count;
}
