#include "query/roots/zeros.h"

#include "core/basis.h"
#include "core/memory.h"
#include "edit/pieces.h"
#include "query/roots/isolate.h"
#include "query/units.h"

struct walk {
    const spl_basis *basis;
    spl_zeros *zeros;
    spl_error *error;
    spl_status status;
    int sign;  /* the last that was beyond doubt */
    bool open; /* `zero` has been growing since then */
    spl_zero zero;
    size_t rank;     /* the claim of zero.x to stand for it */
    bool second_lap; /* which ends at its first sign */
    bool done;
};

static void record(struct walk *walk, spl_zero zero, int after)
{
    spl_zeros *zeros = walk->zeros;
    spl_zero *items =
        spl_grow(zeros->items, &zeros->capacity, zeros->count + 1, sizeof *items, walk->error);
    if (!items) {
        walk->status = SPL_NO_MEMORY;
        walk->done = true;
        return;
    }
    zero.before = walk->sign;
    zero.after = after;
    zeros->items = items;
    items[zeros->count++] = zero;
}

static void meet_sign(struct walk *walk, int sign, double x, spl_side side)
{
    if (walk->done)
        return;
    walk->done = walk->second_lap;
    /* What comes before the first sign of a periodic spline is met again on the second lap. */
    if (walk->open && (walk->sign != 0 || !walk->basis->periodic))
        record(walk, walk->zero, sign);
    else if (sign == -walk->sign)
        record(walk, (spl_zero){.kind = SPL_ZERO_JUMP, .side = side, .x = x}, sign);
    walk->open = false;
    walk->sign = sign;
}

/* Of places that rounding cannot tell apart, the root of highest multiplicity is the true one; and
 * a knot is likelier than its neighbourhood. */
static void meet_zero(struct walk *walk, size_t span, struct spl_node node)
{
    double x = spl_span_point(walk->basis, span, node.u);
    size_t rank = 2 * node.multiplicity + (node.u == 0 || node.u == 1);
    spl_side side = node.u == 1 ? SPL_FROM_LEFT : SPL_FROM_RIGHT;
    if (!walk->open || (walk->zero.kind == SPL_ZERO_POINT && rank > walk->rank)) {
        walk->zero = (spl_zero){.kind = SPL_ZERO_POINT, .side = side, .x = x};
        walk->rank = rank;
    } else if (walk->zero.x == x && node.u == 0) {
        walk->zero.side = side;
    }
    walk->open = true;
}

static void meet_stretch(struct walk *walk, size_t span)
{
    const double *t = walk->basis->knots + span;
    if (!walk->open || walk->zero.kind != SPL_ZERO_STRETCH)
        walk->zero = (spl_zero){.kind = SPL_ZERO_STRETCH, .x = t[0]};
    walk->zero.end = t[1];
    walk->open = true;
}

static void follow_poly(struct walk *walk, size_t span, const spl_poly *poly)
{
    spl_nodes separators;
    spl_poly_separators(poly, &separators);
    int last = 0;
    for (size_t i = 0; i < separators.count && !walk->done; i++) {
        struct spl_node node = separators.nodes[i];
        int sign = spl_poly_sign(poly, node.u);
        if (sign * last < 0) {
            spl_range bracket = {separators.nodes[i - 1].u, node.u};
            meet_zero(walk, span, (struct spl_node){spl_poly_crossing(poly, bracket), 0});
        }
        if (sign == 0)
            meet_zero(walk, span, node);
        else
            meet_sign(walk, sign, walk->basis->knots[span], SPL_FROM_RIGHT);
        last = sign;
    }
}

static void run_lap(struct walk *walk, spl_sign_source *source, const void *context,
                    size_t previous)
{
    const spl_basis *basis = walk->basis;
    for (size_t span = spl_first_span(basis); span < basis->count && !walk->done;
         span = spl_next_span(basis, span)) {
        spl_signed_piece piece;
        source(context, previous, span, &piece);
        if (piece.impulse != 0)
            meet_sign(walk, piece.impulse, basis->knots[span], SPL_FROM_LEFT);
        if (piece.null)
            meet_stretch(walk, span);
        else
            follow_poly(walk, span, &piece.poly);
        previous = span;
    }
}

spl_status spl_find_zeros(const spl_basis *basis, spl_sign_source *source, const void *context,
                          spl_zeros *zeros, spl_error *error)
{
    *zeros = (spl_zeros){0};
    struct walk walk = {.basis = basis, .zeros = zeros, .error = error};
    size_t last = basis->periodic ? spl_basis_span(basis, basis->knots[basis->count], SPL_FROM_LEFT)
                                  : SIZE_MAX;
    run_lap(&walk, source, context, last);
    if (basis->periodic && walk.sign != 0) {
        walk.second_lap = true;
        run_lap(&walk, source, context, last);
    } else if (walk.open && !walk.done) {
        record(&walk, walk.zero, 0);
    }
    return walk.status;
}
