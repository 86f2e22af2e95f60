/* What a summary in the making keeps for each knot interval: a triangular factor, and apart from it
 * the degree + 1 heaviest distinct x, pooled with the rows that repeat them. That keeps the rank
 * exact: as equations of their own, repeats would leave rounding errors which outweigh light rows
 * or a light penalty. */
#ifndef SPL_FIT_LSQ_INTERVAL_QR_H
#define SPL_FIT_LSQ_INTERVAL_QR_H

#include <stdint.h>

#include "fit/lsq/mgs.h"
#include "fit/lsq/summary.h"

typedef struct {
    const spl_basis *basis;
    spl_summary *summary;
    size_t count, order, dim, stride;
    spl_mgs block;
    struct {
        uint8_t held;
        bool overflowed; /* the triangle is in use */
    } * states;
    double *held, *triangles;
} spl_interval_qr;

/* `padded` is the summary's basis after spl_basis_pad. Both must outlive the intervals, which are
 * to be freed even after a failure. */
spl_status spl_interval_qr_alloc(const spl_basis *padded, spl_summary *summary,
                                 spl_interval_qr *intervals, spl_error *error);
void spl_interval_qr_free(spl_interval_qr *intervals);

/* Adds rows of mgs.h, and spoils them. `weighted` says whether any weights differ. */
void spl_interval_qr_add(spl_interval_qr *intervals, size_t index, double *rows, size_t count,
                         bool weighted);

/* The same for the rows of spl_mgs_add_unweighted, and it declines as that does. */
bool spl_interval_qr_add_unweighted(spl_interval_qr *intervals, size_t index, const double *rows,
                                    size_t count);

/* Completes the summary's factor and sites. `offset` is that of the padding. */
spl_status spl_interval_qr_close(spl_interval_qr *intervals, size_t offset, spl_error *error);

#endif
