/* Part of kernels_body.h: curves, from their pieces in power form. */

/* Horner's rule on whole vectors of positions, while they stay in [low, high). Returns how many. */
KERNEL size_t run_in_span(const double *record, size_t degree, double low, double high,
                          const double *x, size_t count, double *values)
{
    vec coefs[SPL_PIECES_MAX_DEGREE + 1], origin = spread(record[0]);
    UNROLLED
    for (size_t p = 0; p <= degree; p++)
        coefs[p] = spread(record[1 + p]);

    size_t i = 0;
    for (; i + LANES <= count; i += LANES) {
        vec at = load(x + i), sum = coefs[0];
        if (!all_set((vec)((at >= spread(low)) & (at < spread(high)))))
            break;
        at -= origin;
        UNROLLED
        for (size_t p = 1; p <= degree; p++)
            sum = vec_fma(sum, at, coefs[p]);
        store(values + i, sum);
    }
    return i;
}

KERNEL void point_in_span(const spl_pieces *pieces, size_t degree, size_t dim, size_t span,
                          double x, double *values)
{
    const double *record = pieces->records + (span - pieces->first_span) * (1 + (degree + 1) * dim);
    double at = x - *record++;
    for (size_t k = 0; k < dim; k++) {
        double sum = record[k];
        UNROLLED
        for (size_t p = 1; p <= degree; p++)
            sum = one_fma(sum, at, record[p * dim + k]);
        values[k] = sum;
    }
}

/* Up to BATCH positions anywhere. */
KERNEL bool scatter_in_spans(const spl_plan *plan, size_t degree, size_t dim, const double *x,
                             size_t count, double *values)
{
    const spl_locator locator = plan->locators[0];
    const spl_pieces pieces = plan->pieces[0];
    int32_t buckets[BATCH];
    if (count == BATCH && find_buckets(&locator, x, buckets)) {
        /* Finding all the spans first lets their cache misses overlap. */
        size_t spans[BATCH];
        PAIRED
        for (size_t i = 0; i < BATCH; i++)
            spans[i] = spl_locate_in_bucket(&locator, (size_t)buckets[i], x[i]);
        PAIRED
        for (size_t i = 0; i < BATCH; i++)
            point_in_span(&pieces, degree, dim, spans[i], x[i], values + i * dim);
        return true;
    }
    bool complete = true;
    for (size_t i = 0; i < count; i++, values += dim) {
        if (is_inside(&locator, x[i])) {
            point_in_span(&pieces, degree, dim, spl_locate_inside(&locator, x[i]), x[i], values);
        } else {
            values[0] = NAN;
            complete = false;
        }
    }
    return complete;
}

KERNEL bool function_by_pieces(const spl_plan *plan, size_t degree, const double *x, size_t count,
                               double *values)
{
    const spl_locator *locator = plan->locators;
    const double least = nextafter(locator->low, INFINITY);
    bool complete = true;
    for (size_t i = 0; i < count;) {
        size_t done = 0;
        if (is_inside(locator, x[i])) {
            size_t span = spl_locate_inside(locator, x[i]);
            const double *t = locator->knots + span;
            done = run_in_span(
                plan->pieces->records + (span - plan->pieces->first_span) * (degree + 2), degree,
                t[0] > least ? t[0] : least, t[1], x + i, count - i, values + i);
            i += done;
        }
        /* After a run, one vector straddles the knot and another run is likely. */
        size_t batch = spl_min(done > 0 ? LANES : BATCH, count - i);
        complete &= scatter_in_spans(plan, degree, 1, x + i, batch, values + i);
        i += batch;
    }
    return complete;
}

KERNEL bool curve_by_pieces(const spl_plan *plan, size_t degree, size_t dim, const double *x,
                            size_t count, double *values)
{
    bool complete = true;
    for (size_t i = 0; i < count; i += BATCH)
        complete &=
            scatter_in_spans(plan, degree, dim, x + i, spl_min(BATCH, count - i), values + i * dim);
    return complete;
}

KERNEL bool by_pieces_of_degree(const spl_plan *plan, size_t degree, const double *x, size_t count,
                                double *values)
{
    switch (plan->spline->dim) {
    case 1:
        return function_by_pieces(plan, degree, x, count, values);
    case 2:
        return curve_by_pieces(plan, degree, 2, x, count, values);
    case 3:
        return curve_by_pieces(plan, degree, 3, x, count, values);
    default:
        return curve_by_pieces(plan, degree, plan->spline->dim, x, count, values);
    }
}

TARGET static bool by_pieces(const spl_plan *plan, const double *x, size_t count, double *values)
{
    switch (plan->pieces->degree) {
    case 0:
        return by_pieces_of_degree(plan, 0, x, count, values);
    case 1:
        return by_pieces_of_degree(plan, 1, x, count, values);
    case 2:
        return by_pieces_of_degree(plan, 2, x, count, values);
    case 3:
        return by_pieces_of_degree(plan, 3, x, count, values);
    case 4:
        return by_pieces_of_degree(plan, 4, x, count, values);
    default:
        return by_pieces_of_degree(plan, SPL_PIECES_MAX_DEGREE, x, count, values);
    }
}
