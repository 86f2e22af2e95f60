/* The kinds of value that options take. */
#ifndef CLI_VALUES_H
#define CLI_VALUES_H

#include "common/cli.h"
#include "io/steps.h"

/* Whole numbers, one for each axis or one for all. */
typedef struct {
    size_t count;
    size_t values[SPL_MAX_VARS];
} cli_counts;

/* How a value was written: as a bare number, or as a date or a duration that now counts these. */
typedef enum { CLI_BARE, CLI_SECONDS, CLI_MONTHS } cli_unit;

/* A LIST of finite numbers. */
typedef struct {
    size_t count;
    double *values;
    cli_unit *units; /* one for each value; NULL if all are bare */
    bool timed;      /* some are not */
} cli_list;

/* An option that is repeated, once for each axis, or given once for all. */
typedef struct {
    size_t count;
    cli_list lists[SPL_MAX_VARS];
} cli_lists;

/* The type of each parser's target is on its right. */
cli_parser cli_flag;            /* bool */
cli_parser cli_text;            /* const char * */
cli_parser cli_word;            /* an enum or int: the word's place in the option's `value` */
cli_parser cli_words;           /* cli_counts: such places, for each axis */
cli_parser cli_word_list;       /* cli_list: such places, as many as are given */
cli_parser cli_count;           /* size_t, from 0 */
cli_parser cli_positive;        /* size_t, from 1 */
cli_parser cli_axis_counts;     /* cli_counts, from 0 */
cli_parser cli_axis_positives;  /* cli_counts, from 1 */
cli_parser cli_number;          /* double */
cli_parser cli_nonnegative;     /* double */
cli_parser cli_positive_number; /* double */
cli_parser cli_numbers;         /* cli_list, without dates; a repeated option adds to it */
cli_parser cli_positions;       /* cli_list, with dates; a repeated option adds to it */
cli_parser cli_durations;       /* cli_list of positive numbers, which may have a unit of time */
cli_parser cli_periods;         /* the same, or mean years */
cli_parser cli_steps;           /* the same, or whole months and years of the calendar */
cli_parser cli_axis_positions;  /* cli_lists */
cli_parser cli_axis_ranges;     /* cli_lists of two rising positions each */

/* Reads all of [text, end) as a finite number. */
bool cli_read_number(const char *text, const char *end, double *value);

static inline size_t cli_count_for(const cli_counts *counts, size_t axis, size_t fallback)
{
    return counts->count == 0 ? fallback : counts->values[counts->count == 1 ? 0 : axis];
}

/* These two are for durations and steps, of which there is one, or one for each axis. */
static inline cli_unit cli_unit_for(const cli_list *list, size_t axis)
{
    return list->units[list->count == 1 ? 0 : axis];
}

static inline spl_step cli_step_for(const cli_list *list, size_t axis)
{
    return (spl_step){list->values[list->count == 1 ? 0 : axis],
                      cli_unit_for(list, axis) == CLI_MONTHS};
}

/* Of a list A,B. */
static inline spl_range cli_range_of(const cli_list *list)
{
    return (spl_range){list->values[0], list->values[1]};
}

/* NULL if the option was not given. */
static inline const cli_list *cli_list_for(const cli_lists *lists, size_t axis)
{
    return lists->count == 0 ? NULL : &lists->lists[lists->count == 1 ? 0 : axis];
}

/* Fails unless option `name` has no value, one, or one for each of `vars` axes. */
spl_status cli_check_per_axis(const char *name, size_t count, size_t vars, spl_error *error);

#endif
