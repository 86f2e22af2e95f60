/* Dense triangular factors that take in rows a block at a time, by Householder reflections. */
#ifndef SPL_FIT_SURFACE_FRONT_H
#define SPL_FIT_SURFACE_FRONT_H

#include "core/simd.h"
#include "splineutils.h"

enum { SPL_FRONT_BLOCK = 16, SPL_FRONT_TILE = 8 };

/* `pivots` rows of an upper triangle, with right-hand sides after it, and then room for a block of
 * new rows. All are `stride` long, and padded with zeros. */
typedef struct {
    size_t pivots, stride;
    double *rows, *block;
    size_t measured; /* how many right-hand sides count in the norm of what is left; at first 0 */
    spl_simd level;
    double *memory;
    struct spl_reflection *reflections;
} spl_front;

static inline size_t spl_front_stride(size_t columns)
{
    return (columns + SPL_FRONT_TILE - 1) / SPL_FRONT_TILE * SPL_FRONT_TILE;
}

/* All zeros. Free it after a failure too. */
spl_status spl_front_new(size_t pivots, size_t sides, spl_simd level, spl_front *front,
                         spl_error *error);
void spl_front_free(spl_front *front);

/* Takes in the block, which is zero before column `first`, and clears it. Returns the norm of what
 * was left of its right-hand sides. */
double spl_front_absorb(spl_front *front, size_t first);

#endif
