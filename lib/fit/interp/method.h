/* The methods of interpolation, and their names. */
#ifndef SPL_FIT_INTERP_METHOD_H
#define SPL_FIT_INTERP_METHOD_H

#include "splineutils.h"

typedef enum {
    SPL_METHOD_SPLINE,
    SPL_METHOD_LINEAR,
    SPL_METHOD_STEP,
    SPL_METHOD_BESSEL,
    SPL_METHOD_CATMULL_ROM, /* another name for the last */
    SPL_METHOD_CARDINAL,
    SPL_METHOD_PCHIP,
    SPL_METHOD_AKIMA,
    SPL_METHOD_MAKIMA,
    SPL_METHOD_STEFFEN,
    SPL_METHOD_POLYNOMIAL,
    SPL_METHOD_HERMITE
} spl_method;

/* Their names in that order: of those that need values alone, and of all. */
#define SPL_VALUE_METHOD_WORDS \
    "spline|linear|step|bessel|catmull-rom|cardinal|pchip|akima|makima|steffen|polynomial"
#define SPL_METHOD_WORDS SPL_VALUE_METHOD_WORDS "|hermite"

/* Whether each row holds its values and then as many slopes. */
static inline bool spl_method_needs_slopes(spl_method method)
{
    return method == SPL_METHOD_HERMITE;
}

/* Whether the spline depends linearly on the values. If not, it matters in which order the axes of
 * a grid are taken. */
static inline bool spl_method_is_linear(spl_method method)
{
    return method < SPL_METHOD_PCHIP || method > SPL_METHOD_STEFFEN;
}

/* Whether each piece is a cubic with given or estimated slopes at its ends. */
static inline bool spl_method_is_hermite(spl_method method)
{
    return (method >= SPL_METHOD_BESSEL && method <= SPL_METHOD_STEFFEN) ||
           method == SPL_METHOD_HERMITE;
}

#endif
