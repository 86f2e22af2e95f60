/* The vector kernels of evaluation, once for each instruction set. */
#ifndef SPL_EVAL_KERNELS_H
#define SPL_EVAL_KERNELS_H

#include "base/vector.h"
#include "eval/horner.h"
#include "eval/locate.h"
#include "eval/patches.h"
#include "eval/row.h"

enum { SPL_KERNEL_MAX_VARS = 3, SPL_KERNEL_MAX_DEGREE = 7, SPL_KERNEL_BATCH = 64 };

/* What a kernel evaluates: a spline without a short axis, and without weights except in
 * `about_origins`. The locators may be those of a spline of which it is a derivative. */
typedef struct {
    const spl_spline *spline;
    const spl_locator *locators;
    bool from_left;
    spl_horner pieces;   /* of a curve, or empty */
    spl_patches patches; /* of a surface, or empty */
} spl_plan;

typedef SPL_VECTOR(double, 2) pair;

/* Evaluates at `count` positions. Returns false if it left some values NaN or infinite for the
 * general path to compute: at or outside the ends of the domain, at a knot from the left, or by an
 * overflow. A result depends on its position alone, not on its place in the array. */
typedef bool spl_kernel(const spl_plan *plan, const double *x, size_t count, double *values);

/* The same bits for one position, in a known piece of a curve's table. It returns SPL_OK, so that
 * its caller can end in a jump to it. */
typedef spl_status spl_point_kernel(const spl_plan *plan, size_t piece, double x, double *values);

typedef struct {
    spl_kernel *by_pieces;  /* for a curve that has them */
    spl_kernel *by_patches; /* for a surface that has them */
    spl_kernel *by_basis;
    spl_point_kernel *cubic_at; /* for a cubic function */
    spl_point_kernel *curve_at;

    /* Derivative `orders` of the homogeneous form of a rational spline, whose plan this is, less an
     * origin for each position. Writes dim + 1 numbers for each, NaN where a kernel would. */
    void (*about_origins)(const spl_plan *plan, const size_t *orders, const double *x,
                          const double *origins, size_t count, double *terms);

    /* Finds the pieces of SPL_KERNEL_BATCH positions. Returns false if one is at or outside an end
     * of the domain; it gets a piece that exists, but perhaps not its own. */
    bool (*locate)(const spl_locator *locator, const double *x, uint32_t *pieces);

    /* Sums `length` columns of coefficients, whose rows lie `stride` apart, times a row of
     * B-splines. */
    void (*combine)(const spl_row *row, const double *coefs, size_t stride, size_t length,
                    double *out);

    /* Divides the first `dim` numbers of each row by the one after them. */
    void (*project)(const double *rows, size_t count, size_t dim, double *out);
} spl_kernels;

extern const spl_kernels spl_kernels_baseline, spl_kernels_avx2, spl_kernels_avx512;

/* Those that spl_simd_level() allows. */
const spl_kernels *spl_kernels_best(void);

static inline spl_kernel *spl_kernel_for(const spl_kernels *kernels, const spl_plan *plan)
{
    if (plan->pieces.records)
        return kernels->by_pieces;
    return plan->patches.block ? kernels->by_patches : kernels->by_basis;
}

#endif
