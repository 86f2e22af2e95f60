/* What spline-lsq says of a fit, in terms of its options. */
#ifndef LSQ_ADVICE_H
#define LSQ_ADVICE_H

#include "lsq/settings.h"

void lsq_warn(const cli *run, const lsq_settings *settings, const spl_table *head,
              const spl_fit *fit);

/* Adds the way out to the message of an undetermined fit. */
spl_status lsq_advise(const lsq_settings *settings, spl_status status, spl_error *error);

#endif
