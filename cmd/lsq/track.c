#include "lsq/track.h"

#include "base/memory.h"

void lsq_check_track(cli *run, const lsq_settings *settings)
{
    cli_conflict(run, "reparametrize", "each|partial|merge");
    cli_require(run, "corners", "tolerance|rms");
    cli_conflict(run, "corners", "range|period|shape|covariance");
    if (settings->track.corners >= 180)
        cli_usage(run, "--corners takes an angle below 180 degrees, such as 30");
    if (settings->track.corners > 0 && settings->ends == LSQ_PERIODIC)
        cli_usage(run, "--corners conflicts with --ends periodic; without it the curve passes "
                       "through the first and the last point, so a closed outline stays closed");
}

static void warn_of_rows(const cli *run, const spl_points *points, const spl_fit *fit)
{
    spl_rows_kind kind = spl_diagnose_rows(points);
    /* A lambda that is misled by the chords all but interpolates, as far as the knots allow. */
    bool misled = fit->report.criterion != SPL_CRITERION_NONE &&
                  (fit->report.df > (double)fit->report.points / 2 || fit->knots_limit);
    if (kind == SPL_ROWS_NOISY_CHORDS && misled)
        cli_warn(run, 0,
                 "the parameter is the length along points that zigzag with noise, so the curve "
                 "may follow the noise and be far too long; give --reparametrize");
    if (kind == SPL_ROWS_TURN_BACK && !fit->spline.axes[0].periodic)
        cli_warn(run, 0,
                 "x turns back with other values, as along an outline, and a function can only run "
                 "between the branches; for a curve, use curve-param | spline-lsq --reparametrize");
}

spl_status lsq_fit_rows(const cli *run, const lsq_settings *settings, spl_scatter *rows,
                        double **moved, spl_fit *fit, spl_error *error)
{
    const spl_points points = {rows->count, rows->dim, rows->x, rows->y, rows->w};
    const spl_track_options *track = &settings->track;
    *moved = NULL;
    if (track->reparametrize) {
        *moved = spl_alloc(points.count, sizeof **moved, error);
        if (!*moved)
            return SPL_NO_MEMORY;
        rows->x = *moved;
    }
    spl_status status = track->reparametrize || track->corners > 0
                            ? spl_fit_track(&points, &settings->fit, track, fit, *moved, error)
                            : spl_fit_curve(&points, &settings->fit, fit, error);
    if (!track->reparametrize && (status == SPL_OK || status == SPL_MISSED))
        warn_of_rows(run, &points, fit);
    if (track->reparametrize && status == SPL_BAD_DATA && points.dim == 1)
        spl_error_append(error, "; pass the points through curve-param first");
    return status;
}
