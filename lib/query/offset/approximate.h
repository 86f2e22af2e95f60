/* A spline on few knots in place of a chain of an offset. */
#ifndef SPL_QUERY_OFFSET_APPROXIMATE_H
#define SPL_QUERY_OFFSET_APPROXIMATE_H

#include "query/offset/chains.h"

/* `blur` is as for spl_offset_chains. */
spl_status spl_offset_approximate(const spl_raw_offset *raw, const spl_chain *chain, double blur,
                                  spl_spline *out, spl_error *error);

#endif
