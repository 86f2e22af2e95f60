/* The cells of a leaf, reduced once to a triangle for each part of the problem. Every lambda starts
 * from these. They are packed, and have the leaf's columns; that of the data then has its values,
 * and its products with the planes of the penalty, if there is one. */
#ifndef SPL_FIT_SURFACE_LEAF_H
#define SPL_FIT_SURFACE_LEAF_H

#include "fit/surface/system.h"

spl_status spl_leaf_prepare(const spl_system *system, spl_box *leaf, spl_error *error);

/* Puts the leaf's equations, at the system's strength, into a new front. */
void spl_leaf_load(const spl_system *system, const spl_box *leaf, spl_front *front);

/* Raises the scale of each coefficient to the largest entry of its column in the leaf's cells. */
void spl_leaf_measure(const spl_cells *cells, const spl_box *leaf, double *scales);

/* The norm of the residuals of the leaf's data. */
double spl_leaf_misfit(const spl_system *system, const spl_box *leaf, const double *solution);

#endif
