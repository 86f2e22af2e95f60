/* Curves as the SPLINE entities of a DXF R2000 drawing. */
#ifndef SPL_IO_EXCHANGE_DXF_H
#define SPL_IO_EXCHANGE_DXF_H

#include "splineutils.h"

/* Fails if DXF cannot hold a clamped spline. */
spl_status spl_dxf_check(const spl_spline *curve, spl_error *error);

/* Writes one drawing of curves that pass. A curve is cut where a knot occurs degree + 1 times. */
spl_status spl_write_dxf(FILE *stream, const spl_spline *curves, size_t count, spl_error *error);

#endif
