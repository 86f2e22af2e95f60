/* A Bézier piece of a plane curve with its hodograph, which gives the points of any offset. */
#ifndef SPL_QUERY_OFFSET_PIECE_H
#define SPL_QUERY_OFFSET_PIECE_H

#include "query/offset/plane.h"
#include "splineutils.h"

/* Room for the hodograph of a rational piece. */
enum { SPL_HODOGRAPH_ROOM = 2 * SPL_MAX_DEGREE };

/* A coefficient in Bernstein form: a vector, and a number that goes with it. */
typedef struct {
    spl_xy xy;
    double w;
} spl_xyw;

/* The piece runs from 0 to 1. One of degree 0 is a corner: it stays at `base` while its tangent
 * turns, and so its offset is an arc. */
typedef struct {
    spl_xy base;
    size_t degree, hodograph_degree;
    bool rational;
    /* First the homogeneous points, measured from the base. Then the hodograph: the derivative
     * times the square of the weight. Its `w` starts as the vectors' length, and so shows on any
     * part of the piece how much has cancelled. */
    const spl_xyw *coefs;
} spl_offset_piece;

static inline const spl_xyw *spl_hodograph(const spl_offset_piece *piece)
{
    return piece->coefs + piece->degree + 1;
}

/* Writes the coefficients of a part of a polynomial. */
void spl_xyw_restrict(const spl_xyw *coefs, size_t degree, spl_range part, spl_xyw *out);

/* An upper bound on the angle between any two of the vectors, zeros left out. It is close if that
 * is small, and infinite if they spread too far. */
double spl_cone_width(const spl_xyw *vectors, size_t degree);

typedef struct {
    spl_xy point;
    spl_xy tangent; /* the curve's, as a unit vector */
} spl_offset_point;

/* `distance` is to the left, and 0 gives the curve itself. */
spl_offset_point spl_offset_at(const spl_offset_piece *piece, double u, double distance);

/* For a part of an offset that has no cusp. */
spl_strip spl_offset_strip(const spl_offset_piece *piece, spl_range part, double distance);

#endif
