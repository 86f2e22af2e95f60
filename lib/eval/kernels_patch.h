/* Part of kernels_body.h: surfaces, from their B-splines in power form, with a B-spline in each
 * lane. Quads go by pointer, since not every instruction set can pass them by value. */

KERNEL void basis_in_piece(const spl_horner *pieces, size_t degree, size_t quads, size_t piece,
                           double x, quad *values)
{
    const double *record = spl_record_of(pieces, piece, degree, 4 * quads);
    quad at = (x - *record++) - (quad){0}, coefs;
    memcpy(values, record, quads * sizeof *values);
    for (size_t p = 1; p <= degree; p++) {
        for (size_t q = 0; q < quads; q++) {
            memcpy(&coefs, record + 4 * (p * quads + q), sizeof coefs);
            values[q] = quad_fma(values[q], at, coefs);
        }
    }
}

/* What is the same at all positions. As constants, the first three unroll the loops. */
struct patch_shape {
    size_t quads, rows, degrees[2];
    size_t row, middle;
    bool derivative;
};

KERNEL double sum_patch(struct patch_shape shape, const double *corner, const quad *u,
                        const quad *v)
{
    double origin = corner[shape.middle];
    quad total = {0}, coefs;
    for (size_t q = 0; q < shape.quads; q++) {
        quad column = {0};
        UNROLLED
        for (size_t i = 0; i < shape.rows; i++) {
            memcpy(&coefs, corner + i * shape.row + 4 * q, sizeof coefs);
            column = quad_fma(u[i / 4][i % 4] - (quad){0}, coefs - origin, column);
        }
        total = q == 0 ? column * v[0] : quad_fma(column, v[q], total);
    }
    double sum = (total[0] + total[2]) + (total[1] + total[3]);
    return shape.derivative ? sum : origin + sum;
}

/* Up to BATCH positions, an axis at a time. */
struct places {
    size_t count;
    double at[2][BATCH];
    uint32_t pieces[2][BATCH];
};

KERNEL void patches_of_shape(const spl_plan *plan, struct patch_shape shape,
                             const struct places *places, double *values)
{
    const spl_locator across = plan->locators[0], along = plan->locators[1];
    const spl_horner tables[] = {plan->pieces[0], plan->pieces[1]};
    const double *planes = plan->planes;
    size_t dim = plan->spline->dim, plane = spl_plane_size(plan->spline);
    for (size_t i = 0; i < places->count; i++, values += dim) {
        size_t first = places->pieces[0][i], second = places->pieces[1][i];
        quad u[2], v[2];
        basis_in_piece(&tables[0], shape.degrees[0], shape.quads, first, places->at[0][i], u);
        basis_in_piece(&tables[1], shape.degrees[1], shape.quads, second, places->at[1][i], v);
        const double *corner = planes +
                               (spl_span_of_piece(&across, first) - across.degree) * shape.row +
                               (spl_span_of_piece(&along, second) - along.degree);
        for (size_t k = 0; k < dim; k++)
            values[k] = sum_patch(shape, corner + k * plane, u, v);
    }
}

TARGET static bool by_patches(const spl_plan *plan, const double *x, size_t count, double *values)
{
    const spl_spline *spline = plan->spline;
    size_t p = plan->pieces[0].degree, q = plan->pieces[1].degree, row = spl_plane_row(spline);
    size_t middle = spline->axes[0].degree / 2 * row + spline->axes[1].degree / 2;
    bool derivative = plan->orders[0] + plan->orders[1] > 0, small = spl_quads_for(spline) == 1;
    for (size_t start = 0; start < count; start += BATCH) {
        fetch_ahead(x + 2 * start, (size_t)2 * BATCH);
        fetch_ahead(values + start * spline->dim, BATCH);
        struct places places;
        places.count = spl_min(BATCH, count - start);
        for (size_t i = 0; i < places.count; i++)
            for (size_t a = 0; a < 2; a++)
                places.at[a][i] = x[2 * (start + i) + a];
        bool inside = true;
        for (size_t a = 0; a < 2; a++)
            inside &= locate_some(&plan->locators[a], places.at[a], places.count, places.pieces[a]);

        double *out = values + start * spline->dim;
        if (small && p == 3 && q == 3)
            patches_of_shape(plan, (struct patch_shape){1, 4, {3, 3}, row, middle, false}, &places,
                             out);
        else if (small)
            patches_of_shape(plan, (struct patch_shape){1, 4, {p, q}, row, middle, derivative},
                             &places, out);
        else
            patches_of_shape(plan, (struct patch_shape){2, 6, {p, q}, row, middle, derivative},
                             &places, out);
        for (size_t a = 0; a < 2 && !inside; a++)
            decline_outside(&plan->locators[a], places.at[a], places.count, spline->dim, out);
    }
    return spl_find_nonfinite(values, count * spline->dim) == count * spline->dim;
}
