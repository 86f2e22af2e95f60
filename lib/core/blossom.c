#include "core/blossom.h"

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
