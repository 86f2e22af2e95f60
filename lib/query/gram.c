#include "query/gram.h"

#include <stddef.h>
#include <stdlib.h>

#include "core/array.h"
#include "core/error.h"
#include "core/gauss.h"
#include "core/memory.h"

static double knot_at(const spl_basis *basis, ptrdiff_t index, double origin)
{
    ptrdiff_t last = (ptrdiff_t)spl_knot_count(basis) - 1;
    if (!basis->periodic || (index >= 0 && index <= last))
        return basis->knots[index < 0 ? 0 : index > last ? last : index] - origin;
    spl_range domain = spl_basis_domain(basis);
    ptrdiff_t cycle = (ptrdiff_t)spl_basis_freedom(basis), way = index < 0 ? -1 : 1;
    return knot_at(basis, index - way * cycle, origin) + (double)way * (domain.high - domain.low);
}

void spl_vicinity_of(const spl_basis *basis, size_t index, double origin, spl_vicinity *vicinity)
{
    size_t d = basis->degree;
    vicinity->basis = (spl_basis){.degree = d, .count = 2 * d + 1, .knots = vicinity->knots};
    for (size_t i = 0; i < spl_knot_count(&vicinity->basis); i++)
        vicinity->knots[i] = knot_at(basis, (ptrdiff_t)(index + i) - (ptrdiff_t)d, origin);
}

double spl_unit_span(const spl_basis *basis, size_t span, spl_vicinity *vicinity)
{
    double width = basis->knots[span + 1] - basis->knots[span];
    spl_vicinity_of(basis, span, basis->knots[span], vicinity);
    for (size_t i = 0; i < spl_knot_count(&vicinity->basis); i++)
        vicinity->knots[i] /= width;
    return width;
}

struct rule {
    size_t count;
    double nodes[SPL_MAX_ORDER], weights[SPL_MAX_ORDER];
};

static void add_span(const spl_basis *basis, size_t span, size_t order, const struct rule *rule,
                     double *band)
{
    size_t d = basis->degree;
    spl_vicinity near;
    double width = spl_unit_span(basis, span, &near);
    long double unit = width;
    for (size_t r = 0; r < 2 * order; r++)
        unit /= width;

    double values[SPL_MAX_ORDER][SPL_MAX_ORDER];
    for (size_t q = 0; q < rule->count; q++)
        spl_basis_values(&near.basis, d, rule->nodes[q], order, values[q]);
    for (size_t i = span < d ? d - span : 0; i <= d; i++) {
        for (size_t j = i; j <= d && span + j - d < basis->count; j++) {
            double sum = 0;
            for (size_t q = 0; q < rule->count; q++)
                sum += rule->weights[q] * values[q][i] * values[q][j];
            band[(span + i - d) * (d + 1) + j - i] += (double)(sum * unit);
        }
    }
}

spl_status spl_gram(const spl_basis *basis, size_t order, double **band, spl_error *error)
{
    size_t d = basis->degree, size = basis->count * (d + 1);
    *band = spl_alloc_zero(size, sizeof **band, error);
    if (!*band)
        return SPL_NO_MEMORY;
    if (order > d)
        return SPL_OK;
    struct rule rule = {.count = d - order + 1};
    spl_gauss(rule.count, rule.nodes, rule.weights);
    spl_range domain = spl_basis_domain(basis);
    const double *t = basis->knots;
    for (size_t span = 0; t[span] < domain.high; span++)
        if (t[span] >= domain.low && t[span] < t[span + 1])
            add_span(basis, span, order, &rule, *band);
    if (spl_find_nonfinite(*band, size) == size)
        return SPL_OK;
    free(*band);
    *band = NULL;
    return spl_fail(error, SPL_LIMIT,
                    "the Gram matrix is past the range of a double; rescale the parameter");
}
