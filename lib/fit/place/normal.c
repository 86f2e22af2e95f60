#include "fit/place/normal.h"

#include <math.h>
#include <string.h>

#include "core/memory.h"

spl_status spl_normal_equations(const spl_draft *draft, const spl_basis *basis,
                                const double *weights, size_t width, spl_qr *equations,
                                spl_error *error)
{
    spl_status status = spl_qr_alloc(basis->count, width, draft->aims.dim, equations, error);
    spl_run run = {&draft->aims, .span = basis->degree, .level = draft->level};
    for (size_t i = 0; i <= draft->size && status == SPL_OK; i++, run.span++) {
        run.span += basis->knots[run.span] == basis->knots[run.span + 1];
        run.first = run.end;
        run.end = spl_draft_first_row(draft, i + 1);
        spl_run_add(&run, basis, weights ? weights[i] : 1, equations);
    }
    return status;
}

SPL_INLINE bool factor(spl_qr *equations, size_t width, size_t dim)
{
    size_t length = width + dim;
    bool sound = true;
    for (size_t i = 0; i < equations->size; i++) {
        double *row = equations->rows + i * length, diagonal = row[0];
#pragma GCC unroll 3
        for (size_t back = width - 1; back > 0; back--) {
            if (back > i)
                continue;
            const double *above = row - back * length;
            double share = above[back];
#pragma GCC unroll 3
            for (size_t j = back; j < width; j++)
                row[j - back] -= share * above[j];
            for (size_t k = width; k < length; k++)
                row[k] -= share * above[k];
        }
        sound &= row[0] > 1e-6 * diagonal;
        if (row[0] > 1e-13 * diagonal) {
            double scale = 1 / sqrt(row[0]);
#pragma GCC unroll 5
            for (size_t j = 0; j < length; j++)
                row[j] *= scale;
        } else {
            memset(row, 0, length * sizeof *row);
            row[0] = 1;
        }
    }
    return sound;
}

bool spl_normal_factor(spl_qr *equations)
{
    return equations->width == 4 && equations->dim == 1
               ? factor(equations, 4, 1)
               : factor(equations, equations->width, equations->dim);
}
