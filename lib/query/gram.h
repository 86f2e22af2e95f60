/* The integrals over the domain of products of B-splines, or of their derivatives. */
#ifndef SPL_QUERY_GRAM_H
#define SPL_QUERY_GRAM_H

#include "core/basis.h"

/* The B-splines near one of them, on knots that go on past the ends of a basis: periodically, or
 * by repetition. `basis` refers to `knots`. Its B-spline `degree` is the one in the middle, whose
 * spans all have a full set of B-splines. */
typedef struct {
    spl_basis basis;
    double knots[3 * SPL_MAX_ORDER];
} spl_vicinity;

/* The knots are measured from `origin`. The basis may be short. */
void spl_vicinity_of(const spl_basis *basis, size_t index, double origin, spl_vicinity *vicinity);

/* The vicinity in which a span, now span `degree`, runs from 0 to 1, whatever the units and the
 * offset of the parameter. Returns its true width. */
double spl_unit_span(const spl_basis *basis, size_t span, spl_vicinity *vicinity);

/* Allocates the upper half of the symmetric band: entry (i, i + j) is at i * (degree + 1) + j. The
 * basis may be short, and a periodic one counts as it is stored. */
spl_status spl_gram(const spl_basis *basis, size_t order, double **band, spl_error *error);

/* Entry (i, j), which lies within the band. */
static inline double spl_gram_entry(const double *band, size_t degree, size_t i, size_t j)
{
    return i <= j ? band[i * degree + j] : band[j * degree + i];
}

#endif
