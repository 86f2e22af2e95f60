/* The vector kernel of mgs.h. */
#ifndef SPL_FIT_LSQ_MGS_KERNEL_H
#define SPL_FIT_LSQ_MGS_KERNEL_H

#include "fit/lsq/mgs.h"

/* Sums are taken in this many strands on every processor, so that their bits are the same. */
enum { SPL_MGS_STRANDS = 8 };

/* Up to SPL_MGS_ROWS rows in the span that starts at the knot t[0]. */
typedef struct {
    const double *t, *rows;
    size_t count;
    bool weighted; /* if not, the rows have no place for a weight */
    const spl_qr
        *above; /* NULL, or a triangle of at most SPL_MGS_STRANDS equations that go with them */
} spl_mgs_task;

/* Reduces the rows to the block's triangle and rests. Returns false if the numbers are too large or
 * too small for plain sums of products. The block is a copy, which the stores cannot alias. */
bool spl_mgs_reduce(spl_mgs block, spl_mgs_task task);
bool spl_mgs_reduce_avx512(spl_mgs block, spl_mgs_task task);

#endif
