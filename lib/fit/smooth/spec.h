/* What is asked of a least-squares curve, with every default settled. */
#ifndef SPL_FIT_SMOOTH_SPEC_H
#define SPL_FIT_SMOOTH_SPEC_H

#include "base/memory.h"
#include "fit/lsq/result.h"
#include "fit/lsq/summary.h"

typedef enum {
    SPL_LSQ_PLAIN,
    SPL_LSQ_LAMBDA,    /* `amount` is lambda >= 0 */
    SPL_LSQ_VANISHING, /* the limit as lambda falls to 0, which needs no data in every interval */
    SPL_LSQ_DF,        /* `amount` is the degrees of freedom */
    SPL_LSQ_GCV,       /* this and the next three choose lambda: see fit/lambda/choice.h */
    SPL_LSQ_REML,
    SPL_LSQ_LIKELIEST, /* REML on the independent rows */
    SPL_LSQ_AUTO,
    SPL_LSQ_MAX_ERROR, /* this and the next place knots, until the error is at most `amount` */
    SPL_LSQ_RMS
} spl_lsq_mode;

/* Zeroed, it asks for plain least squares. */
typedef struct {
    spl_lsq_mode mode;
    double amount;
    size_t penalty;    /* the derivative that is penalised; at most the degree */
    unsigned shapes;   /* without opposites; if periodic, only nonnegative */
    bool pinned;       /* not if periodic */
    bool covariance;   /* not with shapes */
    bool interim;      /* a step on the way: no warnings or rounding, and df only if needed */
    bool robust;       /* not while placing knots */
    unsigned features; /* not while placing knots; adaptive only with a penalty */
    bool suggest;      /* has a fit whose lambda is chosen look for a feature that it lacks */
    const double *log_stiffness; /* NULL, or what log lambda gains at each B-spline of the
                                  * penalised derivative */
} spl_lsq_spec;

static inline bool spl_lsq_places_knots(const spl_lsq_spec *spec)
{
    return spec->mode == SPL_LSQ_MAX_ERROR || spec->mode == SPL_LSQ_RMS;
}

static inline bool spl_lsq_chooses_lambda(const spl_lsq_spec *spec)
{
    return spec->mode >= SPL_LSQ_GCV && spec->mode <= SPL_LSQ_AUTO;
}

static inline bool spl_lsq_is_penalised(const spl_lsq_spec *spec)
{
    return spec->mode == SPL_LSQ_LAMBDA
               ? spec->amount > 0
               : spec->mode != SPL_LSQ_PLAIN && !spl_lsq_places_knots(spec);
}

/* The rows that are left to judge a fit by: each pin uses one up. */
static inline size_t spl_lsq_free_points(const spl_summary *summary, const spl_lsq_spec *spec)
{
    return summary->points - (spec->pinned ? spl_min(summary->site_count, 2) : 0);
}

#endif
