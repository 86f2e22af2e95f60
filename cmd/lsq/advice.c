#include "lsq/advice.h"

#include <math.h>

#include "base/memory.h"
#include "common/times.h"

static void warn_of_column(const cli *run, const spl_table *head, const spl_fit *fit)
{
    size_t column = fit->lone_column;
    bool flattened = fit->lone_df > fit->report.df;
    if (column > 0)
        cli_warn(run, 0,
                 "the lambda that the columns share %s value column %.60s, which alone would have "
                 "about %.0f degrees of freedom, not %.0f; give --each%s",
                 flattened ? "flattens" : "follows the noise of",
                 head->names ? head->names[column] : spl_show((double)column).text, fit->lone_df,
                 fit->report.df, cli_given(run, "merge") ? " to --partial" : "");
}

static void suggest(const cli *run, unsigned feature)
{
    if (feature == SPL_NOISE_CORRELATED)
        cli_warn(run, 0,
                 "neighbouring errors seem alike; if the fine detail of the fit is noise, give "
                 "--noise correlated");
    else if (feature == SPL_NOISE_VARYING)
        cli_warn(run, 0, "the size of the noise seems to vary along x; try --noise varying");
    else if (feature == SPL_ADAPTIVE)
        cli_warn(run, 0,
                 "the curve seems far sharper in some parts than in others; try --adaptive");
}

/* Whether the fit has all the degrees of freedom that its rows and knots allow. Open knots lie at
 * the rows, and leave degree - 1 coefficients to the penalty alone. A shape takes freedom away by
 * itself, so there lambda is held against h^(2 order - 1), which smooths over one interval h. */
static bool is_unsmoothed(const lsq_settings *settings, const spl_fit *fit)
{
    const spl_fit_options *options = &settings->fit;
    const spl_basis *basis = fit->spline.axes;
    bool open = options->space.choice == SPL_KNOTS_OPEN && !settings->merge;
    size_t most = spl_basis_freedom(basis);
    if (open && basis->degree > 1)
        most -= spl_min(basis->degree - 1, most);
    most = spl_min(most, fit->report.points);
    size_t order = options->has_penalty ? options->penalty : spl_min(basis->degree, 2);
    if (most <= order + 1)
        return false;
    if (!options->shapes || settings->table.weights)
        return fit->report.df > 0.999 * (double)most;
    double interval = cli_least_spacing(basis->knots, spl_knot_count(basis), 0);
    return options->amount < 1e-4 * pow(interval, 2 * (double)order - 1);
}

void lsq_warn(const cli *run, const lsq_settings *settings, const spl_table *head,
              const spl_fit *fit)
{
    const cli_smoothing *smoothing = &settings->smoothing;
    if (head->time[0] && smoothing->lambda > 0 && is_unsmoothed(settings, fit) &&
        cli_first_time(run, CLI_ONCE_LAMBDA))
        cli_warn(run, 0,
                 "--smooth %s smooths nothing here, as lambda is reckoned with time in seconds; "
                 "give --df, or --smooth auto, whose lambda shows the scale",
                 spl_show(smoothing->lambda).text);
    cli_warn_of_noise(run, fit, "--df");
    warn_of_column(run, head, fit);
    if (fit->overshoots)
        cli_warn(run, 0,
                 "between the rows the curve leaves their range by far, to %.3g near %s; smooth "
                 "more with --df, or fit on a logarithm of x if it spans decades",
                 fit->overshoot[1], cli_show_position(fit->overshoot[0], head->time[0]).text);
    if (fit->knots_limit)
        cli_warn(run, 0,
                 "the limit of 10,000 knots, and not the noise, bounds the detail; give more "
                 "--intervals with --smooth auto, or --noise correlated if the noise drifts");
    suggest(run, fit->suggested);
    if (fit->rounding > 1e-6)
        cli_warn(run, 0,
                 "where data are lacking, the coefficients may be off by %.0e of the largest; "
                 "smooth more, or use fewer knots there",
                 fit->rounding);
}

spl_status lsq_advise(const lsq_settings *settings, spl_status status, spl_error *error)
{
    if (status != SPL_UNDETERMINED)
        return status;
    const spl_fit_options *fit = &settings->fit;
    bool open = fit->space.choice == SPL_KNOTS_OPEN && !settings->merge;
    bool unsmoothed =
        fit->mode == SPL_FIT_DEFAULT || (fit->mode == SPL_FIT_LAMBDA && fit->amount == 0);
    if (fit->mode == SPL_FIT_TOLERANCE || fit->mode == SPL_FIT_RMS)
        spl_error_append(error, "; use a lower --degree");
    else if (open || !unsmoothed || settings->adaptive)
        spl_error_append(error, "; use a lower --penalty");
    else if (settings->merge)
        spl_error_append(error, "; add --smooth auto, or summarise again on fewer knots");
    else
        spl_error_append(error, "; use fewer knots there%s%s, or add --smooth auto",
                         fit->space.choice == SPL_KNOTS_UNIFORM ? ", --spacing quantile" : "",
                         fit->space.degree > 0 ? " or a lower --degree" : "");
    return status;
}
