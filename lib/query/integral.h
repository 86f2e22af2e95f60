/* Integrals over the whole domain of a spline, none of whose axes is short. */
#ifndef SPL_QUERY_INTEGRAL_H
#define SPL_QUERY_INTEGRAL_H

#include "splineutils.h"

/* Writes one for each component. */
spl_status spl_integral(const spl_spline *spline, double *integrals, spl_error *error);

/* Of the squares of all second derivatives of all components, piece by piece: for a surface, the
 * thin-plate energy. */
spl_status spl_energy(const spl_spline *spline, double *energy, spl_error *error);

#endif
