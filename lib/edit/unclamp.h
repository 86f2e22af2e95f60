/* From clamped knots back to ones that go on outside the domain. */
#ifndef SPL_EDIT_UNCLAMP_H
#define SPL_EDIT_UNCLAMP_H

#include "splineutils.h"

/* What to add to the index of a B-spline for that of its counterpart on the clamped knots. */
ptrdiff_t spl_clamping_shift(const spl_basis *basis);

/* Undoes spl_clamp, in place, on each axis where `bases` is not NULL. The arguments are as
 * for spl_unclamp, but unchecked, and `loss` is not NULL. After a failure the spline is empty. */
spl_status spl_unclamp_axes(spl_spline *spline, const spl_basis *const *bases, double *loss,
                            spl_error *error);

#endif
