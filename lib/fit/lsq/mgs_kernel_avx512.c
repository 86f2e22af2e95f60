/* The kernel of mgs.h for AVX-512. */
#include "fit/lsq/mgs_kernel.h"

#ifdef __x86_64__
#define LANES 8
#include "fit/lsq/mgs_kernel_body.h"

SPL_TARGET_AVX512 bool spl_mgs_reduce_avx512(spl_mgs block, spl_mgs_task task)
{
    return reduce(&block, &task);
}
#endif
