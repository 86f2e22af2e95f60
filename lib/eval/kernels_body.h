/* The kernels of kernels.h, for one instruction set. The file that includes this one defines:
 *
 *   KERNELS       the name of the table to define
 *   TARGET        the attribute of every function
 *   vec, LANES    the vector type, and how many doubles it holds
 *   vec_fma, pair_fma, one_fma   a * b + c, rounded alike
 *   quad_fma      the same for a `quad`, if a register holds one
 *   quad_of_pairs in that case, a quad from two numbers at each of two addresses
 *   vec_of_pairs  a vector from two numbers of an array at every second of LANES indices
 *   even_lanes, odd_lanes   those lanes of two vectors, taken in turns
 *   quad_even_lanes, quad_odd_lanes   the same for quads
 *   lanes_within  how many lanes in a row, from the first, have low <= x < high
 *   nan_lanes     a bit for each lane that is NaN
 */
#include <math.h>
#include <string.h>

#include "base/array.h"
#include "base/memory.h"
#include "base/vector.h"
#include "eval/kernels.h"

#define KERNEL TARGET SPL_INLINE
#define PAIRED _Pragma("GCC unroll 2")
#define UNROLLED _Pragma("GCC unroll 8")

enum { BATCH = SPL_KERNEL_BATCH, ORDERS = SPL_KERNEL_MAX_DEGREE + 1 };

KERNEL vec load(const double *from)
{
    vec v;
    memcpy(&v, from, sizeof v);
    return v;
}

KERNEL void store(double *to, vec v)
{
    memcpy(to, &v, sizeof v);
}

KERNEL vec spread(double x)
{
    return x - (vec){0};
}

/* What comparing two vectors gives: all bits set in the lanes where it holds. */
typedef __typeof__((vec){0} < (vec){0}) mask;

KERNEL vec choose(mask where, vec then, vec otherwise)
{
    return (vec)(((mask)then & where) | ((mask)otherwise & ~where));
}

KERNEL void fetch_ahead(const double *array, size_t count)
{
    UNROLLED
    for (size_t i = 0; i < count; i += SPL_CACHE_LINE / sizeof *array)
        spl_fetch_ahead(array + i);
}

#include "eval/kernels_locate.h"

#include "eval/kernels_basis.h"
#include "eval/kernels_curve.h"
#include "eval/kernels_rational.h"

#ifdef quad_fma
#include "eval/kernels_patch.h"
#else
#define by_patches by_basis
#endif

#include "eval/kernels_rows.h"

const spl_kernels KERNELS = {by_pieces,     by_patches, by_basis, cubic_at, curve_at,
                             about_origins, locate,     combine,  project};
