/* The lines that stand for a curve. */
#include <float.h>
#include <stdlib.h>

#include "core/array.h"
#include "core/basis.h"
#include "core/memory.h"
#include "edit/pieces.h"
#include "io/plot/sketch.h"

enum { SIZE_SAMPLES = 200, LINE_SAMPLES = 1000, BATCH = 100000 };

/* Whether a curve jumps where a span starts. */
static bool jumps_at(const spl_spline *curve, size_t span)
{
    const spl_basis *basis = &curve->axes[0];
    size_t first = span - basis->degree;
    const double *after = curve->coefs + first * curve->dim;
    return basis->knots[first] == basis->knots[span] && span != spl_first_span(basis) &&
           spl_distance(after, after - curve->dim, curve->dim) > 0;
}

void spl_sketch_pieces(const spl_spline *curve, spl_polyline *line)
{
    const spl_basis *basis = &curve->axes[0];
    size_t first = spl_first_span(basis);
    for (size_t span = first; span < basis->count; span = spl_next_span(basis, span)) {
        bool jump = jumps_at(curve, span);
        if (jump)
            spl_polyline_add_gap(line);
        double points[4 * 2];
        spl_bezier_piece(curve, span, points);
        for (size_t i = span == first || jump ? 0 : 1; i <= basis->degree; i++)
            spl_polyline_add(line, (spl_vertex){{points[2 * i], points[2 * i + 1], 0}});
    }
}

spl_status spl_sketch_tolerance(const spl_spline *curve, double share, double *tolerance,
                                spl_error *error)
{
    const spl_basis *basis = &curve->axes[0];
    spl_samples samples;
    spl_polyline rough = {0};
    spl_status status = spl_samples_fitting(basis, SIZE_SAMPLES, &samples, error);
    if (status == SPL_OK)
        status = spl_sketch_grid(curve, &samples, &rough, error);
    if (status == SPL_OK)
        status = spl_polyline_status(&rough, error);

    *tolerance = DBL_MIN;
    for (size_t k = 0; k < curve->dim; k++) {
        spl_range seen = spl_polyline_extent(&rough, curve->dim == 1 ? 1 : k);
        spl_range net = spl_extent(curve->coefs + k, basis->count, curve->dim);
        double rounding =
            128 * (double)(basis->degree + 1) * DBL_EPSILON * fmax(-net.low, net.high);
        /* The samples may miss a spike, but the control points do not lie arbitrarily far off. */
        double hidden =
            curve->weights ? 0 : ldexp(share * net.high - share * net.low, -(int)basis->degree - 1);
        *tolerance =
            fmax(fmax(*tolerance, share * seen.high - share * seen.low), fmax(rounding, hidden));
    }
    free(samples.at);
    spl_polyline_free(&rough);
    return status;
}

spl_status spl_sketch_corners(const spl_spline *curve, const spl_samples *corners,
                              spl_polyline *line, spl_error *error)
{
    const spl_basis *basis = &curve->axes[0];
    double *values = spl_alloc(corners->count, curve->dim * sizeof(double), error);
    if (!values)
        return SPL_NO_MEMORY;
    spl_status status = spl_eval(curve, NULL, corners->at, corners->count, values, error);
    for (size_t i = 0, span = spl_first_span(basis); i < corners->count && status == SPL_OK; i++) {
        size_t before = span;
        span = spl_basis_span_after(basis, span, corners->at[i]);
        if (span != before && jumps_at(curve, span))
            spl_polyline_add_gap(line);
        spl_polyline_add(line, spl_sketch_vertex(curve, corners->at + i, values + i * curve->dim));
    }
    free(values);
    return status;
}

/* Adds the points that cut a span into `parts`, but for its right end. */
static spl_status sample_span(const spl_spline *curve, const spl_evaluator *evaluator, size_t span,
                              size_t parts, spl_polyline *line, spl_error *error)
{
    const double *t = curve->axes[0].knots;
    double x[LINE_SAMPLES], values[3 * LINE_SAMPLES];
    x[0] = t[span];
    for (size_t i = 1; i < parts; i++)
        x[i] = fmin(spl_range_point((spl_range){t[span], t[span + 1]}, i, parts),
                    nextafter(t[span + 1], t[span]));
    spl_status status = spl_evaluator_run(evaluator, x, parts, values, error);
    for (size_t i = 0; i < parts && status == SPL_OK; i++)
        spl_polyline_add(line, spl_sketch_vertex(curve, x + i, values + i * curve->dim));
    return status;
}

static size_t parts_for(const spl_spline *curve, size_t span)
{
    const spl_basis *basis = &curve->axes[0];
    const double *t = basis->knots;
    if (spl_is_polygon(curve))
        return 1;
    double share = (t[span + 1] - t[span]) / (t[basis->count] - t[0]);
    return spl_max((size_t)(share * LINE_SAMPLES), (curve->dim == 1 ? 8 : 3) * basis->degree + 1);
}

spl_status spl_sketch_spans(const spl_spline *curve, spl_polyline *line, spl_error *error)
{
    const spl_basis *basis = &curve->axes[0];
    spl_evaluator *evaluator = NULL;
    spl_status status = spl_evaluator_new(curve, NULL, 8 * basis->count, &evaluator, error);
    size_t crowded = BATCH;
    for (size_t span = spl_first_span(basis), next; span < basis->count && status == SPL_OK;
         span = next) {
        status = sample_span(curve, evaluator, span, parts_for(curve, span), line, error);
        next = spl_next_span(basis, span);
        if (next == basis->count || jumps_at(curve, next))
            spl_polyline_add(line, spl_sketch_vertex(curve, basis->knots + span + 1,
                                                     curve->coefs + span * curve->dim));
        if (line->count > crowded) {
            (curve->dim == 1 ? spl_thin_graph : spl_thin_path)(line);
            crowded = 2 * line->count + BATCH;
        }
        if (next < basis->count && jumps_at(curve, next))
            spl_polyline_add_gap(line);
    }
    spl_evaluator_free(evaluator);
    return status;
}
