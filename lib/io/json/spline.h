/* The members of a JSON object that make up a spline. */
#ifndef SPL_IO_JSON_SPLINE_H
#define SPL_IO_JSON_SPLINE_H

#include "io/json/json.h"

/* Reads a member that is true, false, or one of those for each of `vars` axes. Absent, it is false.
 */
spl_status spl_json_get_flags(const spl_json_object *object, const char *name, size_t vars,
                              bool *flags, spl_error *error);

/* Sets `vars` and the axes of an empty spline from "degree", "periodic" and "knots", which was read
 * as SPL_JSON_LISTS and is taken over. The bases are not checked, and their counts are 0 if there
 * are too few knots. The spline must be freed after a failure too. */
spl_status spl_json_take_bases(spl_json_object *object, spl_spline *spline, spl_error *error);

/* The same, and then "coefficients" and "weights", read as SPL_JSON_BLOCK. The spline is checked.
 */
spl_status spl_json_take_spline(spl_json_object *object, spl_spline *spline, spl_error *error);

#endif
