/* A table of a curve's pieces in power form: the fastest way to evaluate it at many positions. */
#ifndef SPL_EVAL_HORNER_H
#define SPL_EVAL_HORNER_H

#include "splineutils.h"

/* Above this, power form about the middle of a span loses more than convex combinations do. */
enum { SPL_HORNER_MAX_DEGREE = 5, SPL_HORNER_MAX_WIDTH = 8 };

/* The record of a nonempty span is its origin, and then for each power of x - origin, from the
 * highest down, the coefficients of all components. */
typedef struct {
    double *records;
    size_t degree;
} spl_horner;

/* The degree and `dim` are the table's own; a kernel passes them as constants. */
static inline const double *spl_record_of(const spl_horner *pieces, size_t piece, size_t degree,
                                          size_t dim)
{
    return pieces->records + piece * (1 + (degree + 1) * dim);
}

/* The `dim` values of one piece, at any x. */
void spl_horner_values(const spl_horner *pieces, size_t piece, size_t dim, double x,
                       double *values);

/* Tabulates derivative `order` of a polynomial curve that is not short. Leaves `records` NULL if
 * the degree is too high, or if the scales are such that powers might overflow or underflow. */
spl_status spl_horner_of_curve(spl_horner *pieces, const spl_spline *curve, size_t order,
                               spl_error *error);

/* The same for the B-splines that act on each span, as components, with zeros after them up to
 * `width`. */
spl_status spl_horner_of_basis(spl_horner *pieces, const spl_basis *basis, size_t order,
                               size_t width, spl_error *error);

#endif
