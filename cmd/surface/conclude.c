/* What surface-fit writes and says of a fit, in terms of its options and the lines of its input. */
#include <float.h>
#include <math.h>
#include <string.h>

#include "common/residuals.h"
#include "surface/job.h"

typedef struct {
    char text[SPL_MAX_VARS * 44];
} shown_point;

static shown_point show_point(const surface_job *job, const double *x)
{
    shown_point shown = {""};
    for (size_t a = 0, vars = job->table->vars; a < vars; a++) {
        size_t length = strlen(shown.text);
        snprintf(shown.text + length, sizeof shown.text - length, "%s%s%s", a == 0 ? "(" : ", ",
                 cli_show_position(x[a], job->table->time[a]).text, a + 1 == vars ? ")" : "");
    }
    return shown;
}

static size_t line_of(const surface_job *job, size_t point)
{
    return job->table->origin
               ? spl_table_line(job->table, job->origins ? job->origins[point] : point)
               : 0;
}

/* An end of a range, in no more digits than its length calls for. */
static spl_shown show_end(double x, spl_range range, bool time)
{
    spl_shown shown = cli_show_position(x, time);
    double digits = 4 + log10(fmax(fabs(x) / (range.high - range.low), 1));
    if (!time && digits < 16)
        snprintf(shown.text, sizeof shown.text, "%.*g", (int)ceil(digits), x);
    return shown;
}

static bool can_smooth(const surface_settings *settings)
{
    for (size_t a = 0; a < settings->vars; a++)
        if (settings->fit.axes[a].interp.space.degree == 0)
            return false;
    return !settings->needs_grid;
}

static void explain_undetermined(const surface_job *job, const spl_range *weak, spl_error *error)
{
    const surface_settings *settings = job->settings;
    size_t vars = job->table->vars;
    bool located = weak[0].low < weak[0].high;
    for (size_t a = 0; a < vars && located; a++)
        spl_error_append(error, " %s [%s, %s]", a == 0 ? "in" : "x",
                         show_end(weak[a].low, weak[a], job->table->time[a]).text,
                         show_end(weak[a].high, weak[a], job->table->time[a]).text);
    spl_fit_mode mode = settings->fit.mode;
    bool open = !cli_given(job->run, "intervals|knots|knot-vector|merge");
    bool smoothed = mode == SPL_FIT_LAMBDA ? settings->fit.amount > 0 : mode != SPL_FIT_DEFAULT;
    if (!located)
        spl_error_append(error, "; use fewer --intervals or other --knots%s",
                         can_smooth(settings) ? ", or --smooth auto" : "");
    else if (smoothed || (open && can_smooth(settings)))
        spl_error_append(error,
                         "; add points that do not all lie %s%s, or give --aspect for parameters "
                         "of very different sizes",
                         vars == 2 ? "on one line" : "in one plane",
                         mode <= SPL_FIT_AUTO ? "" : ", try --smooth auto");
    else if (settings->merge)
        spl_error_append(error, "; use --smooth auto, or summarise again on fewer knots");
    else
        spl_error_append(error, "; use %s",
                         can_smooth(settings)
                             ? "--smooth auto, fewer --intervals, other --knots or a lower --degree"
                             : "fewer --intervals or other --knots");
}

static void explain_layout(const surface_job *job, const spl_layout *layout, spl_error *error)
{
    size_t line = error->row > 0 ? line_of(job, error->row - 1) : 0;
    if (layout->kind == SPL_LAYOUT_REPEATS)
        spl_error_prepend(error, "lines %zu and %zu are both at %s, and ",
                          line_of(job, layout->rows[0]), line,
                          show_point(job, job->points.x + layout->rows[1] * job->points.vars).text);
    else if (layout->kind == SPL_LAYOUT_HOLES)
        spl_error_append(error, " at %s", show_point(job, layout->hole).text);
    spl_error_append(error, "; leave out --method and --ends to fit any points");
    error->row = 0;
    error->line = line;
}

const char *surface_hole_outcome(const surface_settings *settings)
{
    if (settings->needs_grid)
        return "; filling smoothly";
    return settings->fit.axes[0].method == SPL_AXIS_DEFAULT
               ? "; smoothing in place of interpolating (-m spline keeps every value)"
               : "";
}

static void warn_of_layout(const surface_job *job, const spl_layout *layout)
{
    bool unasked = job->settings->fit.axes[0].method == SPL_AXIS_DEFAULT;
    const char *outcome = surface_hole_outcome(job->settings);
    if (layout->kind == SPL_LAYOUT_HOLES && !job->holes_reported)
        cli_warn(job->run, 0, "the grid has %zu hole%s at %s%s", layout->holes,
                 layout->holes > 1 ? "s, the first" : "", show_point(job, layout->hole).text,
                 outcome);
    else if (layout->kind == SPL_LAYOUT_REPEATS && unasked)
        cli_warn(job->run, line_of(job, layout->rows[1]),
                 "this point of the grid is on line %zu too%s", line_of(job, layout->rows[0]),
                 "; smoothing in place of interpolating");
    else if (layout->kind == SPL_LAYOUT_FULL && layout->holes > 0 && (unasked || layout->filled) &&
             !job->holes_reported)
        cli_warn(job->run, line_of(job, layout->rows[0]),
                 "a weight of 0 makes a hole in the grid%s", outcome);
}

static double mean_interval(const spl_basis *basis)
{
    const spl_range domain = spl_basis_domain(basis);
    return (domain.high - domain.low) / (double)(basis->count - basis->degree);
}

/* Bending along an axis costs the inverse fourth power of its scale, so along one that is a
 * thousand times as coarse as another it is free. */
static void warn_of_seconds(const surface_job *job, const spl_spline *surface)
{
    double coarsest_time = 0, finest = INFINITY;
    for (size_t a = 0; a < surface->vars; a++) {
        double interval = mean_interval(&surface->axes[a]);
        coarsest_time = job->table->time[a] ? fmax(coarsest_time, interval) : coarsest_time;
        finest = fmin(finest, interval);
    }
    if (coarsest_time > 1000 * finest && cli_first_time(job->run, CLI_ONCE_LAMBDA))
        cli_warn(job->run, 0,
                 "--smooth reckons time in seconds, and so hardly smooths along it; give --aspect "
                 "with a unit for the time, such as 1d, or --smooth auto");
}

static spl_status write_fit(const surface_job *job, const spl_fit *fit, spl_error *error)
{
    if (job->settings->smoothing.lambda > 0 && job->settings->aspect.count == 0)
        warn_of_seconds(job, &fit->spline);
    cli_warn_of_noise(job->run, fit, "a larger --smooth");
    if (fit->knots_limit)
        cli_warn(job->run, 0,
                 "a limit on knots, and not the noise, bounds the detail; give more --intervals "
                 "with --smooth auto, or fit the domain in parts with --range");
    if (fit->rounding > 1e9 * DBL_EPSILON)
        cli_warn(job->run, 0,
                 "the surface's coefficients are %.1g times as large as the data, which "
                 "costs as much in accuracy; use a lower degree",
                 fit->rounding / DBL_EPSILON);
    if (job->settings->residuals)
        return cli_write_residuals(job->run, &fit->spline, job->table, &job->points, false,
                                   &job->settings->rows, error);
    return cli_write_spline(job->run, &fit->spline, job->table, &fit->report, error);
}

spl_status surface_conclude(const surface_job *job, spl_fit *fit, spl_status status,
                            spl_error *error)
{
    if (!job->settings->needs_grid || fit->layout.filled)
        warn_of_layout(job, &fit->layout);
    if (status == SPL_OK)
        status = write_fit(job, fit, error);
    else if (status == SPL_UNDETERMINED)
        explain_undetermined(job, fit->weak, error);
    else if (fit->layout.refused)
        explain_layout(job, &fit->layout, error);
    spl_fit_free(fit);
    return status;
}
