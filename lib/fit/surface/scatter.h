/* Points in several parameters. */
#ifndef SPL_FIT_SURFACE_SCATTER_H
#define SPL_FIT_SURFACE_SCATTER_H

#include <stddef.h>

/* As spl_points, with `vars` parameters in each row of x. */
typedef struct {
    size_t count, vars, dim;
    const double *x, *y, *w;
} spl_scatter;

static inline spl_scatter spl_scatter_slice(const spl_scatter *points, size_t first, size_t count)
{
    spl_scatter slice = *points;
    slice.count = count;
    slice.x += first * points->vars;
    slice.y += first * points->dim;
    slice.w = points->w ? points->w + first : NULL;
    return slice;
}

#endif
