/* Least-squares curves: plain, smoothed, constrained, robust, or on knots placed for a target. */
#ifndef SPL_FIT_LSQ_LSQ_H
#define SPL_FIT_LSQ_LSQ_H

#include "core/memory.h"
#include "core/report.h"
#include "fit/lsq/rank.h"
#include "fit/space.h"

typedef enum {
    SPL_LSQ_PLAIN,
    SPL_LSQ_LAMBDA,    /* `amount` is lambda >= 0 */
    SPL_LSQ_VANISHING, /* the limit as lambda falls to 0, which needs no data in every interval */
    SPL_LSQ_DF,        /* `amount` is the degrees of freedom */
    SPL_LSQ_GCV,
    SPL_LSQ_MAX_ERROR, /* this and the next place knots, until the error is at most `amount` */
    SPL_LSQ_RMS
} spl_lsq_mode;

typedef enum {
    SPL_LSQ_INCREASING = 1,
    SPL_LSQ_DECREASING = 2,
    SPL_LSQ_CONVEX = 4,
    SPL_LSQ_CONCAVE = 8,
    SPL_LSQ_NONNEGATIVE = 16
} spl_lsq_shape;

/* Zeroed, it asks for plain least squares. */
typedef struct {
    spl_lsq_mode mode;
    double amount;
    size_t penalty;  /* the derivative that is penalised; at most the degree */
    unsigned shapes; /* without opposites; if periodic, only nonnegative */
    bool pinned;     /* not if periodic */
    bool covariance; /* not with shapes */
    bool interim;    /* spares a penalised fit its df, gcv and doubt; not with covariance */
    bool robust;     /* not while placing knots */
    spl_position_shower *show;
} spl_lsq_spec;

typedef struct {
    spl_spline spline;
    spl_report report;
    double doubt; /* the relative error of the coefficients if it may be large, else 0 */
} spl_lsq_fit;

void spl_lsq_fit_free(spl_lsq_fit *fit);

static inline bool spl_lsq_places_knots(const spl_lsq_spec *spec)
{
    return spec->mode == SPL_LSQ_MAX_ERROR || spec->mode == SPL_LSQ_RMS;
}

static inline bool spl_lsq_is_penalised(const spl_lsq_spec *spec)
{
    return spec->mode == SPL_LSQ_LAMBDA
               ? spec->amount > 0
               : spec->mode != SPL_LSQ_PLAIN && !spl_lsq_places_knots(spec);
}

/* The rows that are left to judge a fit by: each pin uses one up. */
static inline size_t spl_lsq_free_points(const spl_digest *digest, const spl_lsq_spec *spec)
{
    return digest->points - (spec->pinned ? spl_min(digest->site_count, 2) : 0);
}

static inline double spl_weight_of(const spl_points *points, size_t row)
{
    return points->w ? points->w[row] : 1;
}

/* Finishes a fit from the digest of its rows. Robustness and targets need the rows themselves, and
 * are ignored. With shapes, lambda is chosen as it would be without them. */
spl_status spl_lsq_from_digest(const spl_digest *digest, const spl_lsq_spec *spec, spl_lsq_fit *fit,
                               spl_error *error);

/* The fit in a basis whose domain holds the points, unless it is periodic. */
spl_status spl_lsq_in_basis(const spl_points *points, const spl_basis *basis,
                            const spl_lsq_spec *spec, spl_lsq_fit *fit, spl_error *error);

/* Sets rss and rms from wide sums. An rss that overflows a double is left out. */
void spl_lsq_report_misfit(spl_report *report, long double rss, long double weight);

#endif
