/* The equations of a stretch. */
#include "edit/remove/stretch.h"

static spl_place next_original(const spl_basis *basis, spl_place place)
{
    if (basis->periodic && place.node + 1 == basis->count)
        return (spl_place){(uint32_t)basis->degree, place.lap + 1};
    return (spl_place){place.node + 1, place.lap};
}

/* The original's `degree` knots after a place. They may be written into `spare`. */
static const double *knots_after(const spl_basis *basis, spl_place place, double *spare)
{
    if (!basis->periodic || (place.lap == 0 && place.node + basis->degree < basis->count))
        return basis->knots + place.node + 1;
    for (size_t j = 0; j < basis->degree; j++) {
        place = next_original(basis, place);
        spare[j] = spl_place_knot(basis, place);
    }
    return spare;
}

/* The reciprocals of the lengths in the B-spline matrices of the span that starts at t[0]. */
static void invert_lengths(const double *t, size_t degree, double *inverses)
{
    for (size_t k = 1; k <= degree; k++) {
        const double *low = t + 1 - k;
        for (size_t j = 0; j < k; j++)
            *inverses++ = 1 / (low[j + k] - low[j]);
    }
}

/* spl_basis_blossoms without its divisions, for the many rows of one span. */
static void find_shares(const double *t, size_t degree, const double *inverses,
                        const double *arguments, double *shares)
{
    shares[0] = 1;
    for (size_t k = 1; k <= degree; k++) {
        const double *low = t + 1 - k;
        double x = arguments[k - 1], carry = 0;
        for (size_t j = 0; j < k; j++) {
            double part = shares[j] * *inverses++;
            shares[j] = carry + (low[j + k] - x) * part;
            carry = (x - low[j]) * part;
        }
        shares[k] = carry;
    }
}

static void load_equations(const spl_stretch *stretch)
{
    const spl_basis *basis = &stretch->reducer->curve->axes[0];
    size_t d = stretch->degree, span = d, last = 2 * d + stretch->count - 1;
    double inverses[SPL_MAX_DEGREE * SPL_MAX_ORDER / 2], spare[SPL_MAX_DEGREE];
    spl_place place = stretch->places[d];
    for (size_t row = 0; row < stretch->rows; row++, place = next_original(basis, place)) {
        double x = spl_place_knot(basis, place);
        if (row == 0 || stretch->knots[span + 1] <= x) {
            while (span < last && stretch->knots[span + 1] <= x)
                span++;
            invert_lengths(stretch->knots + span, d, inverses);
        }
        stretch->equations[row] = (spl_equation){place.node, (uint32_t)(span - d)};
        find_shares(stretch->knots + span, d, inverses, knots_after(basis, place, spare),
                    stretch->shares + row * (d + 1));
    }
}

/* Past an end the last knot repeats, with coefficients of 0. */
void spl_stretch_load(const spl_stretch *stretch)
{
    const spl_reducer *reducer = stretch->reducer;
    const spl_basis *basis = &reducer->curve->axes[0];
    size_t dim = stretch->dim;
    for (size_t i = 0; i < spl_stretch_length(stretch); i++) {
        size_t node = stretch->places[i].node;
        bool padding =
            !basis->periodic &&
            (node >= basis->count || (i < stretch->degree && stretch->places[i + 1].node == 0));
        stretch->knots[i] = spl_place_knot(basis, stretch->places[i]);
        for (size_t k = 0; k < dim; k++)
            stretch->coefs[i * dim + k] = padding ? 0 : reducer->coefs[node * dim + k];
    }
    load_equations(stretch);
}
