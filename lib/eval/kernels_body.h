/* The kernels of kernels.h, for one instruction set. The file that includes this one defines:
 *
 *   LANES    how many doubles a vector holds       TARGET   the attribute of every function
 *   KERNELS  the name of the table to define       vec      the vector type
 *   vec_fma, one_fma  a * b + c, rounded alike     all_set  whether a comparison held in every lane
 *   quad_fma  the same for a `quad`, if a register holds one
 */
#include <math.h>
#include <string.h>

#include "core/memory.h"
#include "core/simd.h"
#include "eval/kernels.h"

#define KERNEL TARGET SPL_INLINE
#define PAIRED _Pragma("GCC unroll 2")
#define UNROLLED _Pragma("GCC unroll 8")

enum { BATCH = 32, ORDERS = SPL_KERNEL_MAX_DEGREE + 1 };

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

KERNEL bool is_inside(const spl_locator *locator, double x)
{
    return x > locator->low && x < locator->high;
}

/* Writes the buckets of BATCH positions, if they are all inside the domain. */
KERNEL bool find_buckets(const spl_locator *locator, const double *x, int32_t *buckets)
{
    typedef int32_t indices __attribute__((vector_size(LANES * sizeof(int32_t))));
    for (size_t i = 0; i < BATCH; i += LANES) {
        vec at = load(x + i), low = spread(locator->low);
        if (!all_set((vec)((at > low) & (at < spread(locator->high)))))
            return false;
        indices found = __builtin_convertvector((at - low) * locator->scale, indices);
        memcpy(buckets + i, &found, sizeof found);
    }
    return true;
}

#include "eval/kernels_basis.h"
#include "eval/kernels_power.h"

#ifdef quad_fma
#include "eval/kernels_patch.h"
#else
#define by_patches by_basis
#endif

TARGET static void combine(const double *rows, size_t count, size_t length, const double *factors,
                           const double *origin, bool derivative, double *out)
{
    size_t i = 0;
    for (; i + LANES <= length; i += LANES) {
        vec from = load(origin + i), sum = {0};
        for (size_t j = 0; j < count; j++)
            sum = vec_fma(spread(factors[j]), load(rows + j * length + i) - from, sum);
        store(out + i, derivative ? sum : from + sum);
    }
    for (; i < length; i++) {
        double sum = 0;
        for (size_t j = 0; j < count; j++)
            sum = one_fma(factors[j], rows[j * length + i] - origin[i], sum);
        out[i] = derivative ? sum : origin[i] + sum;
    }
}

const spl_kernels KERNELS = {by_pieces, by_patches, by_basis, combine};
