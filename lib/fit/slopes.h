/* The rules by which local methods estimate a slope from the secants near a point. */
#ifndef SPL_FIT_SLOPES_H
#define SPL_FIT_SLOPES_H

#include "fit/method.h"

/* Values are divided by this before secants are taken, which leaves room for every rule's sums. */
enum { SPL_SLOPE_HEADROOM = 64 };

/* Four intervals in a row, with the point between the second and the third. Only those from `first`
 * to `stop` - 1 are set. The secants may be in any unit; a rule's result is in the same. */
typedef struct {
    size_t first, stop;
    double widths[4];
    double secants[4];
} spl_stencil;

/* How many intervals a method needs on each side of a point that is not an end. At an end all
 * methods take two. */
static inline size_t spl_slope_reach(spl_method method)
{
    return method == SPL_METHOD_AKIMA || method == SPL_METHOD_MAKIMA ? 2 : 1;
}

/* The slope by one of the methods from SPL_METHOD_BESSEL to SPL_METHOD_STEFFEN. */
double spl_slope(spl_method method, double tension, const spl_stencil *stencil);

#endif
