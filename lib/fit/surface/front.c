/* The work goes a tile of columns at a time: a tile of the block stays in the cache while all the
 * reflections so far pass over it, and then gives rise to its own. */
#include "fit/surface/front.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/array.h"
#include "core/memory.h"

enum { BLOCK = SPL_FRONT_BLOCK, TILE = SPL_FRONT_TILE, ALIGNMENT = TILE * sizeof(double) };

typedef double half __attribute__((vector_size(ALIGNMENT / 2), aligned(sizeof(double)), may_alias));
typedef struct __attribute__((may_alias)) {
    half left, right;
} tile;

/* I - tau u u', where u is 1 in the pivot's row and v in the block. */
struct spl_reflection {
    double tau, v[BLOCK];
};

spl_status spl_front_new(size_t pivots, size_t sides, spl_simd level, spl_front *front,
                         spl_error *error)
{
    size_t stride = spl_front_stride(pivots + sides);
    *front = (spl_front){.pivots = pivots, .stride = stride, .level = level};
    front->reflections = spl_alloc(pivots, sizeof *front->reflections, error);
    front->memory = spl_alloc_zero(pivots + BLOCK + 1, stride * sizeof(double), error);
    if (!front->reflections || !front->memory)
        return SPL_NO_MEMORY;
    front->rows = front->memory + -(uintptr_t)front->memory % ALIGNMENT / sizeof(double);
    front->block = front->rows + pivots * stride;
    return SPL_OK;
}

void spl_front_free(spl_front *front)
{
    free(front->memory);
    free(front->reflections);
    *front = (spl_front){0};
}

/* The reflection that moves v into the pivot, given the norm of the two together. */
SPL_INLINE void aim(struct spl_reflection *reflection, double pivot, double norm)
{
    double image = -copysign(norm, pivot), scale = 1 / (pivot - image);
    reflection->tau = (image - pivot) / image;
    for (size_t i = 0; i < BLOCK; i++)
        reflection->v[i] *= scale;
}

/* The same where squares would overflow or vanish. */
static void aim_with_care(struct spl_reflection *reflection, double pivot)
{
    double largest = 0;
    for (size_t i = 0; i < BLOCK; i++)
        largest = fabs(reflection->v[i]) > largest ? fabs(reflection->v[i]) : largest;
    reflection->tau = 0;
    if (largest == 0)
        return;
    largest = fmax(largest, fabs(pivot));
    double squares = pivot / largest * (pivot / largest);
    for (size_t i = 0; i < BLOCK; i++) {
        reflection->v[i] /= largest;
        squares += reflection->v[i] * reflection->v[i];
    }
    aim(reflection, pivot / largest, sqrt(squares));
}

SPL_INLINE void make_reflection(const double *column, double pivot,
                                struct spl_reflection *reflection)
{
    double sums[4] = {0};
#pragma GCC unroll 16
    for (size_t i = 0; i < BLOCK; i++) {
        reflection->v[i] = column[i * TILE];
        sums[i % 4] += column[i * TILE] * column[i * TILE];
    }
    double squares = (sums[0] + sums[1]) + (sums[2] + sums[3]), total = squares + pivot * pivot;
    if (squares > 1e-250 && total < 1e250)
        aim(reflection, pivot, sqrt(total));
    else
        aim_with_care(reflection, pivot);
}

/* v' times the block. */
SPL_INLINE tile project(const double *v, const tile *block)
{
    half left = {0}, right = {0};
    for (size_t i = 0; i < BLOCK; i += 2) {
        left += v[i] * block[i].left + v[i + 1] * block[i + 1].left;
        right += v[i] * block[i].right + v[i + 1] * block[i + 1].right;
    }
    return (tile){left, right};
}

/* Applies a reflection to a tile of the block and of its pivot's row, where `mask` is 1. `sums` is
 * the block's projection on its v; that on `next`, if there is one, is found in the same pass. */
SPL_INLINE tile reflect(const struct spl_reflection *reflection, tile sums, const double *next,
                        const tile *mask, tile *restrict block, tile *row)
{
    const double *v = reflection->v;
    half left = (sums.left + row->left) * (reflection->tau * mask->left);
    half right = (sums.right + row->right) * (reflection->tau * mask->right);
    row->left -= left;
    row->right -= right;
    half next_left = {0}, next_right = {0};
    for (size_t i = 0; i < BLOCK; i += 2) {
        half a = block[i].left -= v[i] * left, b = block[i + 1].left -= v[i + 1] * left;
        half c = block[i].right -= v[i] * right, d = block[i + 1].right -= v[i + 1] * right;
        if (next) {
            next_left += next[i] * a + next[i + 1] * b;
            next_right += next[i] * c + next[i + 1] * d;
        }
    }
    return (tile){next_left, next_right};
}

/* The block's entries in the pivots' columns are left as they fall, since nothing reads them. */
SPL_INLINE void absorb_tile(const spl_front *front, size_t first, size_t start, tile *block)
{
    static const double steps[2 * TILE] = {[TILE] = 1, 1, 1, 1, 1, 1, 1, 1};
    const double *ones = steps + TILE;
    struct spl_reflection *reflections = front->reflections;
    size_t stride = front->stride, done = spl_min(start, front->pivots);
    for (size_t i = 0; i < BLOCK; i++) {
        tile *place = (tile *)(front->block + i * stride + start);
        block[i].left = place->left;
        block[i].right = place->right;
        place->left = place->right = (half){0};
    }
    tile sums = first < done ? project(reflections[first].v, block) : (tile){{0}, {0}};
    for (size_t j = first; j < done; j++)
        sums = reflect(&reflections[j], sums, reflections[j + (j + 1 < done)].v, (const tile *)ones,
                       block, (tile *)(front->rows + j * stride + start));

    for (size_t j = spl_max(first, start); j < spl_min(start + TILE, front->pivots); j++) {
        double *row = front->rows + j * stride;
        make_reflection((double *)block + (j - start), row[j], &reflections[j]);
        reflect(&reflections[j], project(reflections[j].v, block), NULL,
                (const tile *)(ones - (j - start)), block, (tile *)(row + start));
    }
}

SPL_INLINE double absorb(const spl_front *front, size_t first)
{
    double norm = 0;
    for (size_t start = first / TILE * TILE; start < front->stride; start += TILE) {
        _Alignas(ALIGNMENT) tile result[BLOCK];
        absorb_tile(front, first, start, result);
        for (size_t j = spl_max(start, front->pivots);
             j < spl_min(start + TILE, front->pivots + front->measured); j++) {
            double column[BLOCK + 1] = {[BLOCK] = norm};
            for (size_t i = 0; i < BLOCK; i++)
                column[i] = ((double *)result)[i * TILE + j - start];
            norm = spl_distance(column, NULL, BLOCK + 1);
        }
    }
    return norm;
}

SPL_TARGET_AVX2 static double absorb_avx2(const spl_front *front, size_t first)
{
    return absorb(front, first);
}

double spl_front_absorb(spl_front *front, size_t first)
{
    return front->level == SPL_SIMD_BASELINE ? absorb(front, first) : absorb_avx2(front, first);
}
