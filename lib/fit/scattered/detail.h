/* Surfaces on more knots than a direct search for lambda bears. */
#ifndef SPL_FIT_SCATTERED_DETAIL_H
#define SPL_FIT_SCATTERED_DETAIL_H

#include "fit/scattered/job.h"

/* Fits a surface whose `open` knots may be too few, or whose given ones are very many. Sample
 * windows choose the number of knots and lambda. */
spl_status spl_job_fit_in_detail(spl_surface_job *job, bool open, spl_fit *fit, spl_error *error);

#endif
