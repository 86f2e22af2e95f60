/* Putting rows in the order that interpolation needs. */
#ifndef SPL_FIT_INTERP_ARRANGE_H
#define SPL_FIT_INTERP_ARRANGE_H

#include "splineutils.h"

typedef enum {
    SPL_REPEATS_ERROR,
    SPL_REPEATS_MEAN,
    SPL_REPEATS_FIRST,
    SPL_REPEATS_LAST,
    SPL_REPEATS_DERIVATIVES /* they all stay, in their order */
} spl_repeats;

typedef struct {
    bool sort; /* otherwise x must rise or fall throughout */
    spl_repeats repeats;
    const spl_range *range; /* NULL, or where the rows to keep lie */
} spl_arrangement;

typedef struct {
    spl_points points; /* rising; the given arrays if they were in order already */
    size_t *rows;      /* NULL, or the given row that each point came from */
    double *storage;
    size_t outside;  /* how many rows were outside the range */
    size_t clash[2]; /* after SPL_BAD_DATA: two rows with equal x, or where x turns back */
} spl_arranged;

/* Rows of weight 0 are left out, and a mean is weighted. SPL_BAD_DATA comes without a message: the
 * caller knows more about the two rows. */
spl_status spl_arrange(const spl_points *given, const spl_arrangement *how, spl_arranged *out,
                       spl_error *error);

void spl_arranged_free(spl_arranged *arranged);

#endif
