/* Errors whose correlation falls exponentially with distance: an Ornstein-Uhlenbeck process, or
 * AR(1) in continuous time. Each row less its share of the row before is independent of all the
 * others (Prais and Winsten 1954), so the fit stays banded. The range of the correlation is chosen
 * with lambda, by REML (Wang 1998). */
#ifndef SPL_FIT_NOISE_CORRELATED_H
#define SPL_FIT_NOISE_CORRELATED_H

#include "fit/smooth/fit.h"

/* The rows at one position, which share their error, and so are pooled. */
typedef struct {
    size_t span;
    double distance; /* from the site before, in median spacings; infinite where the chain breaks */
} spl_site;

/* The sites in the order of their positions. */
typedef struct {
    size_t count, order, dim;
    size_t reach, width; /* how many spans a link can cross; the width of the factor */
    size_t offset;       /* see spl_basis_pad */
    spl_site *sites;
    size_t *by_span;
    double *rows; /* for each site `order` B-splines and `dim` values, times its weight's root */
} spl_markov;

/* `along` has the position of each point before it was folded into the domain. Free the chain after
 * a failure too. */
spl_status spl_markov_new(const spl_points *points, const double *along, const spl_basis *basis,
                          spl_markov *chain, spl_error *error);
void spl_markov_free(spl_markov *chain);

/* Makes the summary of the chain's points into that of their independent parts, for a correlation
 * of exp(-distance / range). `log_det` is that of the errors' correlation matrix. */
spl_status spl_markov_whiten(const spl_markov *chain, double range, spl_summary *summary,
                             double *log_det, spl_error *error);

/* Finds the likeliest range, and how much it lowers REML's score. The summary is left whitened. */
spl_status spl_markov_estimate(const spl_markov *chain, const spl_lsq_spec *spec,
                               spl_summary *summary, double *range, double *gain, spl_error *error);

/* The most knot intervals in a period that leave the rows linked, wherever they fold to. */
spl_status spl_markov_most_intervals(const double *along, size_t count, double period,
                                     size_t degree, size_t *most, spl_error *error);

#endif
