/* Times in messages. */
#ifndef CLI_TIMES_H
#define CLI_TIMES_H

#include "core/error.h"

/* A position for a message: as a date, if it is a time. */
spl_shown cli_show_position(double x, bool time);

/* The library knows times only as seconds. In its message about data with a time axis, this puts
 * the date after each number that is of the size of one. */
void cli_add_dates(spl_status status, spl_error *error);

#endif
