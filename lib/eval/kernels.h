/* The vector kernels of evaluation, once for each instruction set. */
#ifndef SPL_EVAL_KERNELS_H
#define SPL_EVAL_KERNELS_H

#include "eval/horner.h"
#include "eval/locate.h"
#include "eval/row.h"

enum { SPL_KERNEL_MAX_VARS = 3, SPL_KERNEL_MAX_DEGREE = 7, SPL_KERNEL_BATCH = 64 };

/* One derivative of a polynomial spline that has no short axis. */
typedef struct {
    const spl_spline *spline;
    const spl_locator *locators;
    size_t orders[SPL_KERNEL_MAX_VARS];
    bool from_left;
    spl_horner pieces[2]; /* a curve's own, or those of a surface's B-splines on each axis */
    const double *planes; /* with the latter, the coefficients as below */
} spl_plan;

typedef double pair __attribute__((vector_size(2 * sizeof(double))));

/* Four of the B-splines on a span, or of the coefficients that they multiply. */
typedef double quad __attribute__((vector_size(4 * sizeof(double))));

/* How many quads hold the B-splines of a span, on both axes of a surface. */
static inline size_t spl_quads_for(const spl_spline *surface)
{
    return surface->axes[0].degree < 4 && surface->axes[1].degree < 4 ? 1 : 2;
}

/* The length of a row, and of a plane, in a copy of a surface's coefficients that has a plane for
 * each component, and zeros after each row and each plane, so that whole quads can be read
 * anywhere. */
static inline size_t spl_plane_row(const spl_spline *surface)
{
    return surface->axes[1].count + SPL_HORNER_MAX_WIDTH;
}

static inline size_t spl_plane_size(const spl_spline *surface)
{
    return (surface->axes[0].count + SPL_HORNER_MAX_WIDTH) * spl_plane_row(surface);
}

/* Evaluates at `count` positions. Returns false if it left some values NaN or infinite for the
 * general path to mend: at or outside the ends of the domain, at a knot from the left, or by an
 * overflow. A result depends on its position alone, not on its place in the array. */
typedef bool spl_kernel(const spl_plan *plan, const double *x, size_t count, double *values);

typedef struct {
    spl_kernel *by_pieces;  /* for a curve that has them */
    spl_kernel *by_patches; /* for a surface that has them */
    spl_kernel *by_basis;

    /* Finds the pieces of SPL_KERNEL_BATCH positions. Returns false if one is at or outside an end
     * of the domain; it gets a piece that exists, but perhaps not its own. */
    bool (*locate)(const spl_locator *locator, const double *x, uint32_t *pieces);

    /* Sums `length` columns of coefficients, whose rows lie `stride` apart, times a row of
     * B-splines or of their derivatives. */
    void (*combine)(const spl_row *row, const double *coefs, size_t stride, size_t length,
                    bool derivative, double *out);

    /* Divides the first `dim` numbers of each row by the one after them. */
    void (*project)(const double *rows, size_t count, size_t dim, double *out);
} spl_kernels;

extern const spl_kernels spl_kernels_baseline, spl_kernels_avx2, spl_kernels_avx512;

/* Those that spl_simd_level() allows. */
const spl_kernels *spl_kernels_best(void);

static inline spl_kernel *spl_kernel_for(const spl_kernels *kernels, const spl_plan *plan)
{
    if (plan->spline->vars == 1 && plan->pieces[0].records)
        return kernels->by_pieces;
    return plan->pieces[0].records && plan->pieces[1].records ? kernels->by_patches
                                                              : kernels->by_basis;
}

#endif
