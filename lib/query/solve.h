/* Where a function, or a component of a curve, meets a level, turns, or changes its bend. */
#ifndef SPL_QUERY_SOLVE_H
#define SPL_QUERY_SOLVE_H

#include <stdint.h>

#include "splineutils.h"

typedef enum { SPL_FIND_ROOTS, SPL_FIND_EXTREMA, SPL_FIND_INFLECTIONS } spl_find;

/* In place of a component: the inflections are those of a plane curve. */
#define SPL_WHOLE_CURVE SIZE_MAX

typedef struct {
    spl_find find;
    size_t component;
    double level; /* for roots */
} spl_question;

typedef enum {
    SPL_EVENT_UP, /* of the value; at an inflection, of the second derivative or curvature */
    SPL_EVENT_DOWN,
    SPL_EVENT_TOUCH,
    SPL_EVENT_START,
    SPL_EVENT_END,
    SPL_EVENT_MIN,
    SPL_EVENT_MAX
} spl_event;

/* Rows of x, the curve's values there, and an spl_event. The holder frees `rows`. */
typedef struct {
    double *rows;
    size_t count;
} spl_events;

/* Finds all events in rising order, in linear time, by the rules of spline-solve(1). The spline has
 * one parameter and is not short, and the component is one of its own. */
spl_status spl_solve(const spl_spline *curve, spl_question question, spl_events *events,
                     spl_error *error);

#endif
