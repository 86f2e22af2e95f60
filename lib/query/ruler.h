/* From parameters to arc lengths, and back. */
#ifndef SPL_QUERY_RULER_H
#define SPL_QUERY_RULER_H

#include "splineutils.h"

/* Measures from the start of a curve, on any number of threads. It refers to
 * the curve, which is not short. */
typedef struct spl_ruler spl_ruler;

spl_status spl_ruler_new(const spl_spline *curve, spl_ruler **ruler, spl_error *error);
void spl_ruler_free(spl_ruler *ruler);
double spl_ruler_total(const spl_ruler *ruler);

/* Periodic curves go round and round. On others a position outside the domain gives NaN. */
spl_status spl_ruler_lengths(const spl_ruler *ruler, const double *x, size_t count, double *lengths,
                             spl_error *error);

/* A length that misses an end by less than this share of the total is that end. */
#define SPL_LENGTH_SLACK 1e-13

/* The inverse. Past an end that is not periodic, the parameter goes on at the speed there. */
spl_status spl_ruler_positions(const spl_ruler *ruler, const double *lengths, size_t count,
                               double *x, spl_error *error);

#endif
