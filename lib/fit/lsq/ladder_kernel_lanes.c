/* The kernel of a ladder, with a fit in each lane. Its time goes in waiting for roots and
 * quotients, which wider vectors would only make slower. */
#include <stdlib.h>

#include "core/simd.h"
#include "fit/lsq/ladder.h"

#define LANES SPL_LADDER_LANES
#define LANE(x, l) (x)[l]

typedef double number __attribute__((vector_size(LANES * sizeof(double)), aligned(8), may_alias));

SPL_INLINE bool is_zero(const number *x)
{
    for (size_t l = 0; l < LANES; l++)
        if ((*x)[l] != 0)
            return false;
    return true;
}

#include "fit/lsq/ladder_kernel.h"

SPL_INLINE void fill_trials(struct front front, spl_ladder_trials *trials)
{
    sweep(&front, (const number *)trials->factors);
    *(number *)trials->rss = front.rss;
    *(number *)trials->df = front.df;
}

/* The usual shape, a cubic function with a penalty on its second derivative, has its own copy. */
SPL_INLINE void measure(struct front front, spl_ladder_trials *trials)
{
    struct front usual = {
        front.ladder, 4, 2, 4, 1, front.scales, front.sides, .rows = (number[5 * (6 + 5)]){{0}}};
    if (front.width == usual.width && front.depth == usual.depth &&
        front.unknowns == usual.unknowns && front.dim == usual.dim)
        fill_trials(usual, trials);
    else
        fill_trials(front, trials);
}

SPL_TARGET_AVX2 static void measure_avx2(const struct front *front, spl_ladder_trials *trials)
{
    measure(*front, trials);
}

spl_status spl_ladder_measure(const spl_ladder *ladder, const double *scales,
                              spl_ladder_trials *trials, spl_error *error)
{
    struct front front = front_of(ladder, scales, ladder->sides);
    front.rows = spl_alloc_zero(front_size(&front), sizeof(number), error);
    if (!front.rows)
        return SPL_NO_MEMORY;
    if (spl_simd_level() >= SPL_SIMD_AVX2)
        measure_avx2(&front, trials);
    else
        measure(front, trials);
    free(front.rows);
    return SPL_OK;
}
