/* Part of kernels_body.h: any spline, from its B-splines by the Cox-de Boor recurrence, with a
 * position in each lane. */

struct batch {
    size_t points[BATCH]; /* the first control point that acts at each position */
    size_t peaks[BATCH];  /* the one with the largest B-splines */
    bool declined[BATCH]; /* left to the general path */
    double basis[SPL_KERNEL_MAX_VARS][ORDERS][BATCH];
};

KERNEL size_t whole_vectors(size_t count)
{
    return (count + LANES - 1) / LANES * LANES;
}

KERNEL vec gather(const double *array, const size_t *indices)
{
    vec v = {0};
    UNROLLED
    for (size_t lane = 0; lane < LANES; lane++)
        v[lane] = array[indices[lane]];
    return v;
}

/* Which of the d + 1 B-splines is the largest. */
KERNEL narrow peak_of(const vec *b, size_t d)
{
    vec top = b[0], peak = {0};
    UNROLLED
    for (size_t j = 1; j <= d; j++) {
        mask larger = b[j] > top;
        top = choose(larger, b[j], top);
        peak = choose(larger, spread((double)j), peak);
    }
    return SPL_CONVERT_LANES(peak, narrow);
}

/* The two numbers at each index, as two vectors. */
KERNEL void gather_pairs(const double *array, const uint32_t *indices, vec *columns)
{
    vec even = vec_of_pairs(array, indices), odd = vec_of_pairs(array, indices + 1);
    columns[0] = even_lanes(even, odd);
    columns[1] = odd_lanes(even, odd);
}

/* The d + 1 B-splines of a span, or their derivatives, from the 2 * d knots around it. */
KERNEL void cox_de_boor(const vec *t, size_t d, size_t order, vec at, vec *b)
{
    b[0] = spread(order <= d ? 1 : 0);
    UNROLLED
    for (size_t k = 1; k <= d; k++) {
        vec carry = {0};
        UNROLLED
        for (size_t j = 0; j < k; j++) {
            vec low = t[d - k + j], high = t[d + j], share = b[j] / (high - low);
            bool value = k + order <= d;
            b[j] = vec_fma(value ? high - at : spread(-(double)k), share, carry);
            carry = (value ? at - low : spread((double)k)) * share;
        }
        b[k] = carry;
    }
}

KERNEL void basis_of_degree(const double *knots, size_t d, size_t order, const double *x,
                            const size_t *firsts, size_t count, double basis[][BATCH],
                            uint32_t *peaks)
{
    for (size_t i = 0; i < count; i += LANES) {
        vec t[2 * ORDERS] = {0}, b[ORDERS] = {0}, at = load(x + i);
        UNROLLED
        for (size_t j = 0; j < 2 * d; j++)
            t[j] = gather(knots + 1 + j, firsts + i);
        cox_de_boor(t, d, order, at, b);
        UNROLLED
        for (size_t j = 0; j <= d; j++)
            store(basis[j] + i, b[j]);
        *(narrow *)(peaks + i) = peak_of(b, d);
    }
}

TARGET static void fill_axis(const spl_plan *plan, size_t axis, size_t order, const double *x,
                             size_t count, struct batch *batch)
{
    const spl_basis *basis = &plan->spline->axes[axis];
    const spl_locator *locator = &plan->locators[axis];
    size_t d = basis->degree, vars = plan->spline->vars, firsts[BATCH];
    uint32_t pieces[BATCH], peaks[BATCH];
    double at[BATCH];
    for (size_t i = 0; i < whole_vectors(count); i++)
        at[i] = x[spl_min(i, count - 1) * vars + axis];
    locate_some(locator, at, whole_vectors(count), pieces);
    for (size_t i = 0; i < whole_vectors(count); i++) {
        batch->declined[i] |=
            !is_inside(locator, at[i]) || (plan->from_left && at[i] == locator->breaks[pieces[i]]);
        firsts[i] = spl_span_of_piece(locator, pieces[i]) - locator->degree;
        batch->points[i] = batch->points[i] * basis->count + firsts[i];
    }
    if (d == 3 && order == 0)
        basis_of_degree(basis->knots, 3, 0, at, firsts, count, batch->basis[axis], peaks);
    else
        basis_of_degree(basis->knots, d, order, at, firsts, count, batch->basis[axis], peaks);
    for (size_t i = 0; i < whole_vectors(count); i++)
        batch->peaks[i] = batch->peaks[i] * basis->count + firsts[i] + peaks[i];
}

/* The B-splines, or their derivatives `orders`, at up to BATCH positions. */
TARGET static void fill_batch(const spl_plan *plan, const size_t *orders, const double *x,
                              size_t count, struct batch *batch)
{
    memset(batch->points, 0, sizeof batch->points);
    memset(batch->peaks, 0, sizeof batch->peaks);
    memset(batch->declined, 0, sizeof batch->declined);
    for (size_t a = 0; a < plan->spline->vars; a++)
        fill_axis(plan, a, orders[a], x, count, batch);
}

/* The sum along the last axis, for one vector of positions. */
KERNEL vec sum_line(const double *coefs, size_t step, size_t d, const size_t *offsets, vec origin,
                    const double *basis)
{
    vec sum = {0};
    UNROLLED
    for (size_t j = 0; j <= d; j++)
        sum = vec_fma(load(basis + j * BATCH), gather(coefs + j * step, offsets) - origin, sum);
    return sum;
}

/* The shape of the coefficients that act at a position, with axes of degree 0 added in front. */
struct box {
    size_t degrees[SPL_KERNEL_MAX_VARS], steps[SPL_KERNEL_MAX_VARS];
};

/* Neighbours along the last axis lie `step` apart. */
static struct box box_of(const spl_spline *spline, size_t step)
{
    struct box box = {0};
    for (size_t a = spline->vars, place = SPL_KERNEL_MAX_VARS; a-- > 0;) {
        box.degrees[--place] = spline->axes[a].degree;
        box.steps[place] = step;
        step *= spline->axes[a].count;
    }
    return box;
}

/* Measuring from the coefficient with the largest B-splines keeps a constant exactly constant, and
 * costs no digits: that coefficient has a large share in the value. */
KERNEL vec sum_box(const struct box *box, size_t vars, const double *coefs, const size_t *offsets,
                   vec origin, const struct batch *batch, size_t lane)
{
    vec total = {0};
    const double *last = batch->basis[vars - 1][0] + lane;
    for (size_t i = 0; i <= box->degrees[0]; i++) {
        vec plane = {0};
        for (size_t j = 0; j <= box->degrees[1]; j++) {
            const double *line = coefs + i * box->steps[0] + j * box->steps[1];
            vec sum = box->degrees[2] == 3
                          ? sum_line(line, box->steps[2], 3, offsets, origin, last)
                          : sum_line(line, box->steps[2], box->degrees[2], offsets, origin, last);
            plane = vars < 2 ? sum : vec_fma(load(batch->basis[vars - 2][j] + lane), sum, plane);
        }
        total = vars < 3 ? plane : vec_fma(load(batch->basis[0][i] + lane), plane, total);
    }
    return origin + total;
}

/* The same bits as by_basis, with less bookkeeping, for up to BATCH positions on a cubic function.
 */
KERNEL void cubic_by_basis(const spl_plan *plan, const double *x, size_t count, double *values)
{
    const spl_locator *locator = plan->locators;
    const double *knots = plan->spline->axes[0].knots + 1, *coefs = plan->spline->coefs;
    double padded[BATCH], sums[BATCH];
    uint32_t firsts[BATCH];
    for (size_t i = 0; count < BATCH && i < BATCH; i++)
        padded[i] = x[spl_min(i, count - 1)];
    const double *at = count < BATCH ? padded : x;
    bool inside = locate(locator, at, firsts);
    for (size_t i = 0; locator->spans && i < BATCH; i++)
        firsts[i] = locator->spans[firsts[i]] - (uint32_t)locator->degree;
    for (size_t i = 0; i < count; i += LANES) {
        vec t[6], c[4], b[4];
        UNROLLED
        for (size_t j = 0; j < 6; j += 2)
            gather_pairs(knots + j, firsts + i, t + j);
        gather_pairs(coefs, firsts + i, c);
        gather_pairs(coefs + 2, firsts + i, c + 2);
        cox_de_boor(t, 3, 0, load(at + i), b);
        vec origin = c[0], top = b[0], sum = {0};
        UNROLLED
        for (size_t j = 1; j <= 3; j++) {
            origin = choose(b[j] > top, c[j], origin);
            top = choose(b[j] > top, b[j], top);
        }
        UNROLLED
        for (size_t j = 0; j <= 3; j++)
            sum = vec_fma(b[j], c[j] - origin, sum);
        store((count < BATCH ? sums : values) + i, origin + sum);
    }
    if (count < BATCH)
        memcpy(values, sums, count * sizeof *values);
    if (!inside)
        decline_outside(locator, x, count, 1, values);
}

TARGET static bool by_basis(const spl_plan *plan, const double *x, size_t count, double *values)
{
    const spl_spline *spline = plan->spline;
    if (spline->vars == 1 && spline->dim == 1 && spline->axes[0].degree == 3 && !plan->from_left) {
        for (size_t start = 0; start < count; start += BATCH)
            cubic_by_basis(plan, x + start, spl_min(BATCH, count - start), values + start);
        return spl_find_nonfinite(values, count) == count;
    }
    const struct box box = box_of(spline, spline->dim);
    const size_t orders[SPL_KERNEL_MAX_VARS] = {0};
    size_t vars = spline->vars, dim = spline->dim;
    for (size_t start = 0; start < count; start += BATCH) {
        size_t size = spl_min(BATCH, count - start);
        struct batch batch;
        fill_batch(plan, orders, x + start * vars, size, &batch);
        for (size_t i = 0; i < whole_vectors(size); i++) {
            batch.points[i] *= dim;
            batch.peaks[i] *= dim;
        }

        for (size_t k = 0; k < dim; k++) {
            double sums[BATCH];
            for (size_t i = 0; i < size; i += LANES) {
                vec origin = gather(spline->coefs + k, batch.peaks + i);
                store(sums + i,
                      sum_box(&box, vars, spline->coefs + k, batch.points + i, origin, &batch, i));
            }
            for (size_t i = 0; i < size; i++)
                values[(start + i) * dim + k] = batch.declined[i] ? NAN : sums[i];
        }
    }
    return spl_find_nonfinite(values, count * dim) == count * dim;
}
