/* The normal equations of thin-plate smoothing in two parameters, free of units. */
#ifndef SPL_FIT_SCATTERED_NORMAL_H
#define SPL_FIT_SCATTERED_NORMAL_H

#include "fit/multigrid/stencil.h"
#include "fit/scattered/equations.h"

enum { SPL_NORMAL_MOST_DEGREE = 5 };

/* The weights are scaled to about 1 for each cell, and each value column to a mean of 0 and a
 * deviation of 1. */
typedef struct {
    const spl_equations *equations;
    spl_stencil matrix;
    double gain;           /* the factor of the weights' roots */
    double *means, *units; /* of each value column */
    double *sides; /* a vector for each, and then one for equations whose sides are random signs */
} spl_normal;

/* Those of the data alone. SPL_UNDETERMINED if they leave a spline without energy open, for a
 * penalty of this order. Free them after a failure too. */
spl_status spl_normal_new(const spl_equations *equations, size_t order, spl_normal *normal,
                          spl_error *error);
void spl_normal_free(spl_normal *normal);

/* Adds a multiple of the energy, with each parameter measured in its unit. */
spl_status spl_normal_add_energy(spl_normal *normal, size_t order, const double units[2],
                                 double multiple, spl_error *error);

#endif
