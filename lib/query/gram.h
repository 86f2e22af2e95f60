/* The integrals over the domain of products of B-splines, or of their derivatives. */
#ifndef SPL_QUERY_GRAM_H
#define SPL_QUERY_GRAM_H

#include "splineutils.h"

/* Allocates the upper half of the symmetric band: entry (i, i + j) is at i * (degree + 1) + j. The
 * basis may be short, and a periodic one counts as it is stored. */
spl_status spl_gram(const spl_basis *basis, size_t order, double **band, spl_error *error);

/* Entry (i, j), which lies within the band. */
static inline double spl_gram_entry(const double *band, size_t degree, size_t i, size_t j)
{
    return i <= j ? band[i * degree + j] : band[j * degree + i];
}

#endif
