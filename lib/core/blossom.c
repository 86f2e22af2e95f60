#include "core/blossom.h"

#include <math.h>

void spl_blend(const double *a, const double *b, size_t dim, double low, double high, double x,
               double *out)
{
    bool from_a = x - low <= high - x;
    const double *near = from_a ? a : b, *far = from_a ? b : a;
    double share = (from_a ? x - low : high - x) / (high - low);
    for (size_t k = 0; k < dim; k++) {
        double step = far[k] - near[k];
        if (share == 0)
            out[k] = near[k];
        else if (isfinite(step))
            out[k] = near[k] + share * step;
        else
            out[k] = (1 - share) * near[k] + share * far[k];
    }
}

void spl_blossom_in_place(const double *knots, size_t degree, const double *arguments,
                          double *points, size_t dim)
{
    for (size_t k = degree; k > 0; k--) {
        const double *t = knots + degree - k;
        for (size_t j = 0; j < k; j++) {
            double *point = points + j * dim;
            spl_blend(point, point + dim, dim, t[j], t[j + k], arguments[k - 1], point);
        }
    }
}
