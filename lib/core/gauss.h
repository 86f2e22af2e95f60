/* Gauss-Legendre quadrature. */
#ifndef SPL_CORE_GAUSS_H
#define SPL_CORE_GAUSS_H

#include <stddef.h>

/* The rule of `count` points on [0, 1], exact up to degree 2 * count - 1. The nodes rise. */
void spl_gauss(size_t count, double *nodes, double *weights);

#endif
