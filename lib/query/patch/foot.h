/* The point of one patch that is nearest to a target. */
#ifndef SPL_QUERY_PATCH_FOOT_H
#define SPL_QUERY_PATCH_FOOT_H

#include "query/patch/minimum.h"
#include "query/patch/patch.h"

/* Lengths are in units of 1 / scale, in which their squares do not overflow. */
typedef struct {
    const double *target;
    double scale;

    /* The best so far. */
    double distance;
    double slack; /* the rounding error of that */
    size_t sides; /* the number of its parameters that are at an end of their span */
    spl_patch patch;
    double u[SPL_MAX_VARS];
} spl_foot;

/* The memory for one thread's work on a curve or surface. */
typedef struct {
    spl_patch_reader reader;
    double *offset;    /* of the target from the reader's origin */
    spl_net objective; /* these and the rest: for a surface */
    double *binomials; /* of the reader's points, and then of the objective's */
    double *terms;
    spl_search_room room;
} spl_foot_work;

/* The work must be freed after a failure too. */
spl_status spl_foot_work_new(const spl_spline *spline, spl_foot_work *work, spl_error *error);
void spl_foot_work_free(spl_foot_work *work);

/* Replaces the best so far if the patch has a better one. */
spl_status spl_foot_improve(spl_foot_work *work, size_t corner, spl_foot *foot, spl_error *error);

/* Writes the parameters, the point and the distance, in the spline's own units. */
void spl_foot_write(spl_foot_work *work, const spl_foot *foot, double *row);

#endif
