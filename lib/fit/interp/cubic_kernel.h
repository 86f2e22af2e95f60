/* The forward sweep over the rows of cubic.h. */
#ifndef SPL_FIT_INTERP_CUBIC_KERNEL_H
#define SPL_FIT_INTERP_CUBIC_KERNEL_H

#include "fit/interp/cubic.h"

/* Fills in `above` and `sides` from row `first` on, given those of the row before. */
void spl_cubic_sweep(const spl_cubic_rows *rows, size_t first);

#endif
