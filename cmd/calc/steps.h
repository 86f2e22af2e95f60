/* The operations of spline-calc, and what they do to a document. */
#ifndef CALC_STEPS_H
#define CALC_STEPS_H

#include "common/fitted.h"
#include "common/values.h"
#include "io/json/document.h"

typedef enum {
    CALC_DERIVATIVE,
    CALC_ANTIDERIVATIVE,
    CALC_ELEVATE,
    CALC_RESTRICT,
    CALC_SPLIT,
    CALC_JOIN,
    CALC_REVERSE,
    CALC_DOMAIN,
    CALC_SLICE,
    CALC_GRAPH,
    CALC_SCALE,
    CALC_TRANSLATE,
    CALC_AFFINE,
    CALC_ADD,
    CALC_SUBTRACT,
    CALC_MULTIPLY,
    CALC_KINDS
} calc_kind;

typedef struct {
    calc_kind kind;
    const char *name; /* of the option */
    size_t axis;      /* from 0 */
    size_t count;
    cli_list list;
    const char *path; /* of the operand, or NULL */
    spl_document operand;
} calc_step;

/* Takes one step with all the splines that have come of a document. The document describes each of
 * them, and is kept up to date; its own spline and fit play no part. */
spl_status calc_apply(const cli *run, const calc_step *step, spl_document *about,
                      cli_chain *splines, spl_error *error);

/* The part of that which concerns the names and times, given the shape of the splines after the
 * step. */
spl_status calc_describe(const calc_step *step, size_t vars, size_t dim, spl_document *about,
                         spl_error *error);

/* Adds the splines of one more document to those that wait for a --join. The first document is
 * taken over as `joined_about`, which later loses a label or names that are not common to all. */
spl_status calc_gather(const calc_step *join, spl_document *about, cli_chain *splines,
                       spl_document *joined_about, cli_chain *joined, spl_error *error);

#endif
