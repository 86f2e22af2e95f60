/* The bases for scattered points, with knots for smoothing where the user has given none. */
#ifndef SPL_FIT_SCATTERED_KNOTS_H
#define SPL_FIT_SCATTERED_KNOTS_H

#include "bspline/knot_space.h"
#include "bspline/scatter.h"

/* More cells than this add nothing. */
enum { SPL_CELLS_PER_POINT = 4 };

/* Where the points lie along each axis, so that many bases take only one pass over them. */
typedef struct spl_survey spl_survey;

spl_status spl_survey_new(const spl_scatter *points, const spl_space *spaces, spl_survey **survey,
                          spl_error *error);
void spl_survey_free(spl_survey *survey);

/* How open knots are chosen. */
typedef struct {
    const double *aspect; /* NULL, or the unit of each axis */
    bool pilot;           /* few, and as many along each axis, for a first look at the data */
    size_t cells;         /* at most so many; 0 for as many as a direct search for lambda bears */
    const spl_survey *survey; /* of the same points and ranges, or NULL */
} spl_knot_plan;

/* A basis for each axis of points that lie in the spaces' ranges. Knots are open on all axes or on
 * none; open ones are chosen for smoothing: more than the points can use, but few enough for a
 * quick fit. The caller frees the bases, which are zeroed at first, even after a failure. */
spl_status spl_scatter_bases(const spl_scatter *points, const spl_space *spaces, spl_knot_plan plan,
                             spl_basis *bases, spl_error *error);

#endif
