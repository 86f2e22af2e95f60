/* Part of kernels_body.h: curves, from the table of their pieces. The degree is a constant in
 * every copy of this code, and so is `dim` up to NARROW. */

enum {
    NARROW = 4,
    SHORTEST_RUN = 16 /* positions in one piece that repay loading it into registers */
};

/* LANES positions give `dim` vectors of values. These are the positions of vector j. */
KERNEL vec repeat_lanes(vec at, size_t dim, size_t j)
{
    vec repeated = at;
    UNROLLED
    for (size_t lane = 0; lane < LANES; lane++)
        repeated[lane] = at[(j * LANES + lane) / dim];
    return repeated;
}

/* Horner's rule on whole vectors of positions, for those at the front that lie in [low, high).
 * Returns their number; the values of a few more are left wrong. */
KERNEL size_t run_in_piece(const double *record, size_t degree, size_t dim, spl_range range,
                           const double *x, size_t count, double *values)
{
    vec coefs[NARROW][SPL_HORNER_MAX_DEGREE + 1] = {0}, origin = spread(*record++);
    UNROLLED
    for (size_t j = 0; j < dim; j++)
        UNROLLED
    for (size_t p = 0; p <= degree; p++)
        UNROLLED
    for (size_t lane = 0; lane < LANES; lane++)
        coefs[j][p][lane] = record[p * dim + (j * LANES + lane) % dim];

    size_t i = 0;
    for (; i + LANES <= count; i += LANES) {
        vec at = load(x + i);
        fetch_ahead(x + i, LANES);
        fetch_ahead(values + i * dim, LANES * dim);
        UNROLLED
        for (size_t j = 0; j < dim; j++) {
            vec offset = repeat_lanes(at - origin, dim, j), sum = coefs[j][0];
            UNROLLED
            for (size_t p = 1; p <= degree; p++)
                sum = vec_fma(sum, offset, coefs[j][p]);
            store(values + i * dim + j * LANES, sum);
        }
        size_t within = lanes_within(at, spread(range.low), spread(range.high));
        if (within < LANES)
            return i + within;
    }
    return i;
}

/* De Casteljau's algorithm, on the piece between two `ends`. Each step goes from the nearer point
 * at most half way to the other, and so keeps their sign, and a constant. */
KERNEL void point_in_bezier(const double *points, size_t degree, size_t dim, const double *ends,
                            double x, double *values)
{
    double before = x - ends[0], after = ends[1] - x;
    double share = (after < before ? after : before) / (ends[1] - ends[0]);
    ptrdiff_t late = after < before, step = (1 - 2 * late) * (ptrdiff_t)dim;
    points += (size_t)late * degree * dim;
    for (size_t k = 0; k < dim; k++) {
        double row[SPL_HORNER_MAX_DEGREE + 1] = {0};
        UNROLLED
        for (size_t j = 0; j <= degree; j++)
            row[j] = (points + k)[(ptrdiff_t)j * step];
        UNROLLED
        for (size_t left = degree; left > 0; left--)
            UNROLLED
        for (size_t j = 0; j < left; j++)
            row[j] = one_fma(share, row[j + 1] - row[j], row[j]);
        values[k] = row[0];
    }
}

/* The same for a run, as in run_in_piece. */
KERNEL size_t run_in_bezier(const double *points, size_t degree, size_t dim, const double *ends,
                            spl_range range, const double *x, size_t count, double *values)
{
    size_t i = 0;
    for (; i + LANES <= count; i += LANES) {
        vec at = load(x + i), before = at - ends[0], after = ends[1] - at;
        mask late = after < before;
        vec share = choose(late, after, before) / (ends[1] - ends[0]);
        for (size_t k = 0; k < dim; k++) {
            vec row[SPL_HORNER_MAX_DEGREE + 1];
            UNROLLED
            for (size_t j = 0; j <= degree; j++)
                row[j] = choose(late, spread(points[(degree - j) * dim + k]),
                                spread(points[j * dim + k]));
            UNROLLED
            for (size_t left = degree; left > 0; left--)
                UNROLLED
            for (size_t j = 0; j < left; j++)
                row[j] = vec_fma(share, row[j + 1] - row[j], row[j]);
            UNROLLED
            for (size_t lane = 0; lane < LANES; lane++)
                values[(i + lane) * dim + k] = row[0][lane];
        }
        size_t within = lanes_within(at, spread(range.low), spread(range.high));
        if (within < LANES)
            return i + within;
    }
    return i;
}

/* A run is SHORTEST_RUN or more positions in a row that share a piece. Evaluates the one that
 * starts at x, and returns its length, or 0. */
KERNEL size_t try_run(const spl_plan *plan, size_t degree, size_t dim, const double *x,
                      size_t count, double *values)
{
    const spl_locator *locator = plan->locators;
    if (dim > NARROW || count < SHORTEST_RUN || !is_inside(locator, x[0]))
        return 0;
    size_t piece = spl_piece_of(locator, x[0]);
    spl_range range = {piece > 0 ? locator->breaks[piece] : locator->least,
                       locator->breaks[piece + 1]};
    if (!((x[SHORTEST_RUN - 1] >= range.low) & (x[SHORTEST_RUN - 1] < range.high)))
        return 0;
    const double *record = spl_record_of(&plan->pieces, piece, degree, dim);
    if (isnan(*record))
        return run_in_bezier(record + 1, degree, dim, locator->breaks + piece, range, x, count,
                             values);
    return run_in_piece(record, degree, dim, range, x, count, values);
}

/* Components k and k + 1 go in one register. */
KERNEL void point_in_piece(const double *record, size_t degree, size_t dim, double x,
                           double *values)
{
    double at = x - *record++;
    size_t k = 0;
    for (; k + 2 <= dim; k += 2) {
        pair sum, coefs;
        memcpy(&sum, record + k, sizeof sum);
        UNROLLED
        for (size_t p = 1; p <= degree; p++) {
            memcpy(&coefs, record + p * dim + k, sizeof coefs);
            sum = pair_fma(sum, ((pair){at, at}), coefs);
        }
        memcpy(values + k, &sum, sizeof sum);
    }
    if (k < dim) {
        double sum = record[k];
        UNROLLED
        for (size_t p = 1; p <= degree; p++)
            sum = one_fma(sum, at, record[p * dim + k]);
        values[k] = sum;
    }
}

#ifdef quad_fma
/* A function's values at four positions. Their records are read two numbers at a time, and
 * transposed so that each has a lane. */
KERNEL void four_points(const spl_horner *table, size_t degree, const uint32_t *pieces,
                        const double *x, double *values)
{
    const double *records[4];
    UNROLLED
    for (size_t i = 0; i < 4; i++)
        records[i] = spl_record_of(table, pieces[i], degree, 1);
    quad columns[SPL_HORNER_MAX_DEGREE + 2], at;
    UNROLLED
    for (size_t next = 0; next < degree + 2; next += 2) {
        size_t j = spl_min(next, degree);
        quad even = quad_of_pairs(records[0] + j, records[2] + j);
        quad odd = quad_of_pairs(records[1] + j, records[3] + j);
        columns[j] = quad_even_lanes(even, odd);
        columns[j + 1] = quad_odd_lanes(even, odd);
    }
    memcpy(&at, x, sizeof at);
    quad sum = columns[1];
    UNROLLED
    for (size_t p = 1; p <= degree; p++)
        sum = quad_fma(sum, at - columns[0], columns[1 + p]);
    memcpy(values, &sum, sizeof sum);
}
#endif

KERNEL void points_in_pieces(spl_horner table, size_t degree, size_t dim, const uint32_t *pieces,
                             const double *x, size_t count, double *values)
{
    size_t i = 0;
#ifdef quad_fma
    for (; dim == 1 && i + 4 <= count; i += 4)
        four_points(&table, degree, pieces + i, x + i, values + i);
#endif
    PAIRED
    for (; i < count; i++)
        point_in_piece(spl_record_of(&table, pieces[i], degree, dim), degree, dim, x[i],
                       values + i * dim);
}

/* Whether a whole batch of values holds a NaN. They are far from overflow. */
KERNEL bool has_nan(const double *values, size_t dim)
{
    vec sum = {0};
    for (size_t k = 0; k < dim; k++, values += BATCH)
        UNROLLED
    for (size_t i = 0; i < BATCH; i += (size_t)2 * LANES)
        sum += load(values + i) + load(values + i + LANES);
    return nan_lanes(sum) != 0;
}

/* A bit for each position whose first value is NaN. */
KERNEL uint64_t find_nans(const double *values, size_t count, size_t dim)
{
    uint64_t bits = 0;
    if (count == BATCH && !has_nan(values, dim))
        return 0;
    if (count == BATCH && dim == 1) {
        UNROLLED
        for (size_t i = 0; i < BATCH; i += LANES)
            bits |= (uint64_t)nan_lanes(load(values + i)) << i;
        return bits;
    }
    for (size_t i = 0; i < count; i++)
        bits |= (uint64_t)(isnan(values[i * dim]) != 0) << i;
    return bits;
}

/* Horner's rule has made NaN of the values in pieces of Bézier form. This computes them. */
KERNEL void fill_bezier_values(const spl_plan *plan, size_t degree, size_t dim,
                               const uint32_t *pieces, const double *x, size_t count,
                               double *values)
{
    for (uint64_t bits = find_nans(values, count, dim); bits != 0; bits &= bits - 1) {
        size_t i = (size_t)__builtin_ctzll(bits);
        point_in_bezier(spl_record_of(&plan->pieces, pieces[i], degree, dim) + 1, degree, dim,
                        plan->locators->breaks + pieces[i], x[i], values + i * dim);
    }
}

KERNEL bool curve_by_pieces(const spl_plan *plan, size_t degree, size_t dim, const double *x,
                            size_t count, double *values)
{
    bool complete = true;
    for (size_t done; count > 0; count -= done, x += done, values += done * dim) {
        done = try_run(plan, degree, dim, x, count, values);
        if (done > 0)
            continue;
        uint32_t pieces[BATCH];
        done = spl_min(BATCH, count);
        fetch_ahead(x, BATCH);
        fetch_ahead(values, BATCH * spl_min(dim, NARROW));
        bool inside = locate_some(plan->locators, x, done, pieces);
        points_in_pieces(plan->pieces, degree, dim, pieces, x, done, values);
        if (plan->pieces.mixed)
            fill_bezier_values(plan, degree, dim, pieces, x, done, values);
        if (!inside)
            decline_outside(plan->locators, x, done, dim, values);
        complete &= inside;
    }
    return complete;
}

KERNEL bool by_pieces_of_degree(const spl_plan *plan, size_t degree, const double *x, size_t count,
                                double *values)
{
    size_t dim = plan->spline->dim;
    if (dim > NARROW)
        return curve_by_pieces(plan, degree, dim, x, count, values);
    switch (dim) {
    case 1:
        return curve_by_pieces(plan, degree, 1, x, count, values);
    case 2:
        return curve_by_pieces(plan, degree, 2, x, count, values);
    case 3:
        return curve_by_pieces(plan, degree, 3, x, count, values);
    default:
        return curve_by_pieces(plan, degree, NARROW, x, count, values);
    }
}

TARGET static bool by_pieces(const spl_plan *plan, const double *x, size_t count, double *values)
{
    switch (plan->pieces.degree) {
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
        return by_pieces_of_degree(plan, SPL_HORNER_MAX_DEGREE, x, count, values);
    }
}

KERNEL spl_status one_in_piece(const spl_plan *plan, size_t degree, size_t dim, size_t piece,
                               double x, double *values)
{
    const double *record = spl_record_of(&plan->pieces, piece, degree, dim);
    if (__builtin_expect(isnan(*record), 0))
        point_in_bezier(record + 1, degree, dim, plan->locators->breaks + piece, x, values);
    else
        point_in_piece(record, degree, dim, x, values);
    return SPL_OK;
}

TARGET static spl_status curve_at(const spl_plan *plan, size_t piece, double x, double *values)
{
    size_t degree = spl_min(plan->pieces.degree, SPL_HORNER_MAX_DEGREE);
    return one_in_piece(plan, degree, plan->spline->dim, piece, x, values);
}

TARGET static spl_status cubic_at(const spl_plan *plan, size_t piece, double x, double *values)
{
    return one_in_piece(plan, 3, 1, piece, x, values);
}
