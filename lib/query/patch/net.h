/* The coefficients of a polynomial in any number of parameters, and its values. */
#ifndef SPL_QUERY_PATCH_NET_H
#define SPL_QUERY_PATCH_NET_H

#include "splineutils.h"

/* `size` points of `width` numbers, counts[a] along axis a, the first axis outermost. */
typedef struct {
    size_t vars, width, size;
    size_t counts[SPL_MAX_VARS];
    double *values;
} spl_net;

/* How many numbers apart two neighbours along an axis are stored. */
size_t spl_net_stride(const spl_net *net, size_t axis);

/* Sums a net over its first axis: `count` layers of `length` numbers, each times its factor. */
static inline void spl_sum_layers(const double *layers, const double *factors, size_t count,
                                  size_t length, double *sum)
{
    for (size_t j = 0; j < length; j++) {
        double total = 0;
        for (size_t i = 0; i < count; i++)
            total += factors[i] * layers[i * length + j];
        sum[j] = total;
    }
}

/* Cuts a Bézier net in the middle of an axis. It becomes the upper half. */
void spl_net_halve(spl_net *net, size_t axis, double *lower);

/* A box within the unit cube, on which a Bézier net is defined. */
typedef struct {
    spl_range sides[SPL_MAX_VARS];
} spl_subcube;

/* Turns a Bézier net into that of a part. There is room for a product of two patches. */
void spl_net_restrict(spl_net *net, const spl_subcube *part);

/* The axis along which the last component, a weight, varies most; or SIZE_MAX if on no line of the
 * net it varies by more than `ratio`. */
size_t spl_net_roughest_axis(const spl_net *net, double ratio);

/* Derivatives 0 to 2, at some place, of the basis functions of each axis of a net. There is room
 * for a product of two patches. */
typedef struct {
    double of[SPL_MAX_VARS][3][2 * SPL_MAX_DEGREE + 1];
} spl_factors;

/* Those of the Bernstein polynomials at u, which has a number in [0, 1] for each axis. */
void spl_bernstein_factors(const spl_net *net, const double *u, spl_factors *factors);

typedef struct {
    double value;
    double gradient[SPL_MAX_VARS];
    double hessian[SPL_MAX_VARS][SPL_MAX_VARS];
} spl_jet;

/* Of one of the `width` components of a net. */
double spl_net_value(const spl_net *net, size_t component, const spl_factors *factors);
void spl_net_jet(const spl_net *net, size_t component, const spl_factors *factors, spl_jet *jet);

#endif
