/* The optional members of a summary, which tell of the noise: each column's residual, the sample of
 * copies and the tally of runs. */
#ifndef SPL_IO_SUMMARY_NOISE_H
#define SPL_IO_SUMMARY_NOISE_H

#include "fit/lsq/summary.h"
#include "io/json/json.h"

/* Allocates their numbers, which must outlast the builder. */
double *spl_summary_noise_pack(const spl_summary *summary, spl_error *error);

void spl_summary_noise_add(spl_json_builder *builder, cJSON *partial, const spl_summary *summary,
                           const double *packed);

/* Completes a summary that has its factor. SPL_BAD_DATA, without a message, means damage. */
spl_status spl_summary_noise_take(const spl_json_object *object, const cJSON *partial,
                                  spl_summary *summary, spl_error *error);

#endif
