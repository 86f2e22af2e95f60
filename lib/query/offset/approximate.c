/* Greedy approximation: from one corner to the next, each cubic is made about as long as it can be,
 * across any number of the curve's pieces. The search looks at a few points only. The cubic that it
 * settles on is then checked along every stretch that it replaces.
 *
 * A place on the chain is given by the sum of the chords of the stretches before it. */
#include "query/offset/approximate.h"

#include <stdlib.h>

#include "base/array.h"
#include "base/error.h"
#include "base/memory.h"
#include "bspline/units.h"
#include "query/offset/assemble.h"

/* The check cuts a cubic into at least so many intervals. */
enum { CHECKS = 12 };

/* Shares of the tolerance: for the search, and for the check. The rest is for the other steps. */
static const double SEARCH_SHARE = 0.72, CHECK_SHARE = 0.85;

/* No cubic spans a corner with a smaller cosine. */
static const double CORNER = 0.995;

/* The search ends when it knows the greatest length to this share. A cubic is cut back to the end
 * of a piece if it keeps the second share of that length. */
static const double LENGTH_PRECISION = 0.1, LEAST_KEPT = 0.85;

struct fitter {
    const spl_raw_offset *raw;
    double tolerance, blur;
    bool closed;
    spl_stretch *stretches;
    double *places; /* where each starts, and the last ends */
    size_t count;
    double least;  /* a length that is surely within the tolerance */
    double stride; /* the length of the last curved cubic */

    /* The next cubic: its start, the stretch there, and the first one past the next corner. */
    double from;
    spl_offset_point start;
    size_t first, limit;

    spl_cubic *cubics;
    size_t cubic_count, capacity;
};

/* A cubic, and the place where it ends. */
struct candidate {
    double to;
    spl_cubic cubic;
    spl_xy shape; /* from which the next trial starts */
};

/* At the border of two, the earlier. */
static size_t stretch_at(const struct fitter *fitter, double place)
{
    size_t first = fitter->first;
    return first + spl_count_below(fitter->places + first + 1, fitter->limit - first - 1, place);
}

static spl_offset_point point_in(const struct fitter *fitter, size_t i, double place)
{
    const spl_stretch *stretch = &fitter->stretches[i];
    double share = (place - fitter->places[i]) / (fitter->places[i + 1] - fitter->places[i]);
    double u = (1 - share) * stretch->part.low + share * stretch->part.high;
    return spl_offset_at(stretch->section->piece, u, fitter->raw->units.distance);
}

static spl_offset_point end_at(const struct fitter *fitter, size_t i, double place)
{
    spl_offset_point end = point_in(fitter, i, place);
    if (fitter->closed && place == fitter->places[fitter->count])
        end.point = spl_stretch_end(fitter->raw, fitter->stretches[0], 0).point;
    return end;
}

/* Whether stretch i takes up the piece of the one before it where that ends. */
static bool goes_on(const struct fitter *fitter, size_t i)
{
    const spl_stretch *a = &fitter->stretches[i - 1], *b = a + 1;
    return a->section->piece == b->section->piece && a->part.high == b->part.low;
}

/* The check, as far as it has come. */
struct check {
    const struct fitter *fitter;
    const spl_cubic *cubic;
    double spacing;
    double place, u;
    spl_xy point;
    double error, slope; /* across the cubic, and its derivative by the length */
};

/* Goes on to a place in stretch i. On the way the error is taken as the cubic with its values and
 * slopes at both ends, which its Bézier coefficients bound. */
static bool check_up_to(struct check *check, size_t i, double place)
{
    const struct fitter *fitter = check->fitter;
    spl_offset_point here = point_in(fitter, i, place);
    double step = spl_xy_distance(here.point, check->point), middle = (check->place + place) / 2;
    if (step > 1.5 * check->spacing && check->place < middle && middle < place)
        return check_up_to(check, i, middle) && check_up_to(check, i, place);

    double guess = spl_lesser(1, check->u + step / (CHECKS * check->spacing));
    spl_cubic_foot foot = spl_cubic_project(check->cubic, here.point, guess, fitter->tolerance / 8);
    double slope = spl_xy_cross(foot.tangent, here.tangent);
    double outer = spl_greater(fabs(check->error), fabs(foot.across));
    double inner = spl_greater(fabs(check->error + step * check->slope / 3),
                               fabs(foot.across - step * slope / 3));
    *check = (struct check){fitter, check->cubic, check->spacing, place,
                            foot.u, here.point,   foot.across,    slope};
    return spl_greater(outer, (outer + 3 * inner) / 4) <= CHECK_SHARE * fitter->tolerance &&
           fabs(foot.along) <= fitter->tolerance / 4 + fitter->blur &&
           spl_xy_dot(foot.tangent, here.tangent) > 0;
}

static bool passes_check(const struct fitter *fitter, const struct candidate *candidate)
{
    const spl_xy *p = candidate->cubic.points;
    struct check check = {fitter, &candidate->cubic, spl_xy_distance(p[0], p[3]) / CHECKS,
                          .point = p[0]};
    for (size_t i = fitter->first; i < fitter->limit && fitter->places[i] < candidate->to; i++) {
        spl_range part = {spl_greater(fitter->places[i], fitter->from),
                          spl_lesser(fitter->places[i + 1], candidate->to)};
        /* A piece of high degree can wiggle more often. */
        double intervals = (double)fitter->stretches[i].section->piece->hodograph_degree + 1;
        if (intervals > 1 || !candidate->cubic.straight)
            intervals = spl_greater(intervals, (part.high - part.low) / check.spacing);
        size_t count = (size_t)ceil(spl_lesser(intervals, SPL_HODOGRAPH_ROOM));
        check.place = part.low;
        for (size_t j = i > fitter->first && goes_on(fitter, i); j <= count; j++)
            if (!check_up_to(&check, i, spl_range_point(part, j, count)))
                return false;
    }
    return true;
}

/* Replaces the candidate if a cubic reaches the place. */
static bool try_place(const struct fitter *fitter, double to, bool checked, struct candidate *best)
{
    size_t last = stretch_at(fitter, to);
    const spl_offset_point ends[] = {fitter->start, end_at(fitter, last, to)};
    spl_xy samples[SPL_CUBIC_SAMPLES];
    for (size_t j = 0, i = fitter->first; j < SPL_CUBIC_SAMPLES; j++) {
        double place =
            fitter->from + (to - fitter->from) * (double)(j + 1) / (SPL_CUBIC_SAMPLES + 1);
        if (i < last && fitter->places[i + 1] < place)
            i += spl_count_below(fitter->places + i + 1, last - i, place);
        samples[j] = point_in(fitter, i, place).point;
    }
    struct candidate trial = {.to = to, .shape = best->shape};
    if (!spl_cubic_fit(ends, samples, SEARCH_SHARE * fitter->tolerance,
                       fitter->raw->units.fine / 64, &trial.shape, &trial.cubic) ||
        (checked && !passes_check(fitter, &trial)))
        return false;
    *best = trial;
    return true;
}

/* So that lines and arcs end where they should. `failed` is a place that could not be reached. */
static void end_with_piece(const struct fitter *fitter, double failed, bool checked,
                           struct candidate *best)
{
    const size_t near[] = {stretch_at(fitter, failed), stretch_at(fitter, best->to)};
    for (size_t k = 0; k < 2 && (k == 0 || near[1] != near[0]); k++) {
        size_t i = near[k];
        if (fitter->places[i] == best->to)
            return;
        if (fitter->places[i] - fitter->from >= LEAST_KEPT * (best->to - fitter->from) &&
            fitter->stretches[i].section->piece != fitter->stretches[i - 1].section->piece &&
            try_place(fitter, fitter->places[i], checked, best))
            return;
    }
}

/* Gallops from a first guess, and then bisects. */
static bool find_longest(const struct fitter *fitter, double to, bool checked,
                         struct candidate *best)
{
    double from = fitter->from, limit = fitter->places[fitter->limit];
    double failed = INFINITY, growth = 1 + 2 * LENGTH_PRECISION;
    best->to = from;
    for (;;) {
        to = to + (to - from) * LENGTH_PRECISION < limit || failed <= limit ? to : limit;
        if (!try_place(fitter, to, checked, best))
            failed = to;
        double reached = best->to - from;
        if (best->to == limit)
            return true;
        if (failed - best->to <= spl_greater(LENGTH_PRECISION * reached, fitter->least))
            break;
        to = from + (isinf(failed)  ? reached * growth
                     : reached == 0 ? spl_greater((failed - from) / growth, fitter->least / 2)
                                    : sqrt(reached * (failed - from)));
        growth = spl_lesser(growth * growth, 16);
    }
    if (best->to > from)
        end_with_piece(fitter, failed, checked, best);
    return best->to > from;
}

static bool find_cubic(const struct fitter *fitter, struct candidate *best)
{
    double from = fitter->from;
    bool on_line = fitter->stretches[fitter->first].section->piece->degree == 1;
    double guess = on_line ? fitter->places[fitter->first + 1] : from + fitter->stride;
    if (find_longest(fitter, spl_greater(guess, from + fitter->least), false, best) &&
        (passes_check(fitter, best) ||
         find_longest(fitter, from + 0.9 * (best->to - from), true, best)))
        return true;

    /* What is left is a gap between two stretches, or a detail far below the tolerance. */
    best->to = spl_lesser(from + fitter->least, fitter->places[fitter->limit]);
    best->cubic = spl_straight_cubic(fitter->start.point,
                                     end_at(fitter, stretch_at(fitter, best->to), best->to).point);
    return spl_xy_distance(best->cubic.points[0], best->cubic.points[3]) <=
           fitter->tolerance / 2 + fitter->blur;
}

static size_t next_corner(const struct fitter *fitter)
{
    size_t i = fitter->first + 1;
    for (; i < fitter->count; i++) {
        const spl_stretch *a = &fitter->stretches[i - 1], *b = a + 1;
        if (!goes_on(fitter, i) && spl_xy_dot(spl_stretch_end(fitter->raw, *a, 1).tangent,
                                              spl_stretch_end(fitter->raw, *b, 0).tangent) < CORNER)
            break;
    }
    return i;
}

static spl_status fit_cubics(struct fitter *fitter, spl_error *error)
{
    const spl_offset_units *units = &fitter->raw->units;
    fitter->start = spl_stretch_end(fitter->raw, fitter->stretches[0], 0);
    while (fitter->first < fitter->count) {
        if (fitter->first == fitter->limit)
            fitter->limit = next_corner(fitter);
        fitter->start.tangent = point_in(fitter, fitter->first, fitter->from).tangent;
        struct candidate best = {0};
        if (!find_cubic(fitter, &best))
            return spl_fail(error, SPL_LIMIT,
                            "doubles cannot follow the offset within the tolerance near (%g, %g)",
                            units->origin.x + fitter->start.point.x / units->scale,
                            units->origin.y + fitter->start.point.y / units->scale);
        spl_cubic *cubics = spl_grow(fitter->cubics, &fitter->capacity, fitter->cubic_count + 1,
                                     sizeof *cubics, error);
        if (!cubics)
            return SPL_NO_MEMORY;
        fitter->cubics = cubics;
        cubics[fitter->cubic_count++] = best.cubic;
        fitter->stride = best.cubic.straight ? fitter->stride : best.to - fitter->from;
        fitter->from = best.to;
        fitter->start.point = best.cubic.points[3];
        while (fitter->first < fitter->count && fitter->places[fitter->first + 1] <= best.to)
            fitter->first++;
    }
    return SPL_OK;
}

/* Passes over slivers, whose tangents would only make corners. */
static void measure_chain(struct fitter *fitter, const spl_chain *chain)
{
    const spl_raw_offset *raw = fitter->raw;
    spl_xy reached = spl_stretch_end(raw, chain->stretches[0], 0).point;
    double place = fitter->places[0] = 0;
    for (size_t i = 0; i < chain->count; i++) {
        spl_xy end = spl_stretch_end(raw, chain->stretches[i], 1).point;
        double length = spl_xy_distance(end, reached);
        if (length <= raw->units.fine || place + length == place)
            continue;
        fitter->stretches[fitter->count++] = chain->stretches[i];
        fitter->places[fitter->count] = place += length;
        reached = end;
    }
    fitter->least = fmax(raw->units.fine, 64 * DBL_EPSILON * place);
    fitter->stride = place / (double)fitter->count;
}

spl_status spl_offset_approximate(const spl_raw_offset *raw, const spl_chain *chain, double blur,
                                  spl_spline *out, spl_error *error)
{
    *out = (spl_spline){0};
    struct fitter fitter = {raw,
                            raw->units.tolerance,
                            blur,
                            chain->closed,
                            .stretches = spl_alloc(chain->count, sizeof(spl_stretch), error),
                            .places = spl_alloc(chain->count + 1, sizeof(double), error)};
    spl_status status = fitter.stretches && fitter.places ? SPL_OK : SPL_NO_MEMORY;
    if (status == SPL_OK) {
        measure_chain(&fitter, chain);
        status = fit_cubics(&fitter, error);
    }
    if (status == SPL_OK)
        status = spl_offset_assemble(fitter.cubics, fitter.cubic_count, &raw->units, out, error);
    free(fitter.stretches);
    free(fitter.places);
    free(fitter.cubics);
    return status;
}
