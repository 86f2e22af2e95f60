/* The vector kernels of evaluation, once for each instruction set. */
#ifndef SPL_EVAL_KERNELS_H
#define SPL_EVAL_KERNELS_H

#include "eval/locate.h"
#include "eval/power.h"

enum { SPL_KERNEL_MAX_VARS = 3, SPL_KERNEL_MAX_DEGREE = 7 };

/* One derivative of a polynomial spline that has no short axis. */
typedef struct {
    const spl_spline *spline;
    const spl_locator *locators;
    size_t orders[SPL_KERNEL_MAX_VARS];
    bool from_left;
    spl_pieces pieces;
} spl_plan;

/* Evaluates at `count` positions. Returns false if it left some values NaN or infinite for the
 * general path to mend: at or outside the ends of the domain, at a knot from the left, or by an
 * overflow. A result depends on its position alone, not on its place in the array. */
typedef bool spl_kernel(const spl_plan *plan, const double *x, size_t count, double *values);

typedef struct {
    spl_kernel *by_pieces; /* for a plan that has them */
    spl_kernel *by_basis;

    /* out = base + the sum of factors[j] * (row j - origin), over `count` rows of `length` numbers
     * that follow each other. The base is the origin, or 0 for a derivative. */
    void (*combine)(const double *rows, size_t count, size_t length, const double *factors,
                    const double *origin, bool derivative, double *out);
} spl_kernels;

extern const spl_kernels spl_kernels_baseline, spl_kernels_avx2, spl_kernels_avx512;

/* Those that spl_simd_level() allows. */
const spl_kernels *spl_kernels_best(void);

#endif
