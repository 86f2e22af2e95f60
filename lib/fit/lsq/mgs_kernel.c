/* The kernel of mgs.h for the baseline and for AVX2, and the choice among all three. */
#define LANES 4
#include "fit/lsq/mgs_kernel_body.h"

SPL_MULTIVERSION(bool, reduce_for, (spl_mgs block, spl_mgs_task task), return reduce(&block, &task))

bool spl_mgs_reduce(spl_mgs block, spl_mgs_task task)
{
#ifdef __x86_64__
    if (block.level >= SPL_SIMD_AVX512)
        return spl_mgs_reduce_avx512(block, task);
#endif
    return reduce_for(block.level)(block, task);
}
