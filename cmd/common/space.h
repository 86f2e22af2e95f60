/* The options that choose a spline space. */
#ifndef CLI_SPACE_H
#define CLI_SPACE_H

#include "common/seconds.h"
#include "splineutils.h"

typedef struct {
    cli_counts degree, intervals, spacing;
    cli_lists knots, knot_vector, range;
} cli_space;

/* Their settings are a cli_space. */
extern const cli_option cli_space_options[];

/* Refuses, after cli_start, what is wrong for `vars` axes whatever the data. */
void cli_space_check(cli *run, const cli_space *settings, size_t vars);

/* The choice for one axis, not periodic. It refers to the settings' knots. */
spl_space cli_space_for(const cli_space *settings, size_t axis);

/* Whether dates were given for an axis. */
bool cli_space_is_timed(const cli_space *settings, size_t axis);

/* cli_check_positions for the range and the knots of an axis. */
spl_status cli_space_check_time(const cli *run, const cli_space *settings, cli_axis axis,
                                spl_error *error);

/* Bad usage unless option `name` has no value, one, or one for each of `vars` axes. */
void cli_require_per_axis(cli *run, const char *name, size_t count, size_t vars);

#endif
