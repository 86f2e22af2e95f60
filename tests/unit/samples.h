/* Seeded splines of every kind, for the tests of edits. */
#ifndef TESTS_SAMPLES_H
#define TESTS_SAMPLES_H

#include "support.h"

typedef struct {
    double x[SPL_MAX_VARS];
} position;

/* Any degree up to `highest`, any ends, and knots of any multiplicity. */
spl_basis sample_basis(size_t highest);

/* On such bases, with one or two components. */
spl_spline sample_spline(size_t vars, size_t highest, bool rational);

/* A clamped function on [0, 1] whose knot intervals differ by twelve powers of ten. */
spl_spline clustered_curve(size_t degree);

position sample_position(const spl_spline *spline);

/* The reference value, from the right. */
double value_at(const spl_spline *spline, position at, size_t component);

#endif
