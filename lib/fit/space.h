/* From a user's choice of degree, knots and range to a basis. */
#ifndef SPL_FIT_SPACE_H
#define SPL_FIT_SPACE_H

#include "splineutils.h"

typedef enum {
    SPL_KNOTS_OPEN, /* left to the method */
    SPL_KNOTS_UNIFORM,
    SPL_KNOTS_QUANTILE,
    SPL_KNOTS_INTERIOR,
    SPL_KNOTS_VECTOR
} spl_knot_choice;

/* The choice for one axis. A knot vector comes with its domain as the range. */
typedef struct {
    size_t degree;
    bool has_degree; /* false if `degree` is just the default */
    spl_knot_choice choice;
    size_t intervals;    /* uniform and quantile */
    const double *knots; /* interior and vector */
    size_t knot_count;
    bool has_range;
    spl_range range;
    bool periodic;
} spl_space;

/* Whether the basis depends on the data. */
bool spl_space_needs_data(const spl_space *space);

/* Its range, or else that of `count` parameters that lie `stride` apart. */
spl_status spl_space_range(const spl_space *space, const double *x, size_t count, size_t stride,
                           spl_range *range, spl_error *error);

/* The basis of a space whose knots are not open. The data's `count` parameters lie `stride` apart,
 * in any order, and are read only if needed. Quantiles are those of the distinct ones in the
 * range. */
spl_status spl_space_basis(const spl_space *space, const double *x, size_t count, size_t stride,
                           spl_basis *basis, spl_error *error);

#endif
