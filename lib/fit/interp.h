/* Interpolation by any method. spl_interpolate and spl_interpolate_in are in the public header. */
#ifndef SPL_FIT_INTERP_H
#define SPL_FIT_INTERP_H

#include "fit/space.h"
#include "splineutils.h"

typedef enum { SPL_METHOD_SPLINE } spl_method;

/* How to interpolate along one axis. */
typedef struct {
    spl_method method;
    spl_space space;
    spl_end ends[2];
    size_t end_dims[2]; /* how many numbers each end's value has; they repeat over the components */
    double period;      /* if positive: periodic, for data without the closing row */
} spl_interp_spec;

/* Refuses, as SPL_BAD_REQUEST, what cannot work for any data. */
spl_status spl_interp_check(const spl_interp_spec *spec, spl_error *error);

/* The curve through points with strictly rising x. */
spl_status spl_interp(const spl_points *points, const spl_interp_spec *spec, spl_spline *out,
                      spl_error *error);

#endif
