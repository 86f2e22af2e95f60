/* From the options to a method for each axis. */
#include "base/memory.h"
#include "surface/job.h"

/* The words of --method are lsq and then those of spl_method. */
enum { LSQ, FIRST_INTERPOLATION };

static spl_axis_options axis_for(cli *run, const surface_settings *settings, size_t axis)
{
    bool pinned = settings->ends.pinned[settings->ends.conditions.count > 1 ? axis : 0];
    size_t word = cli_count_for(&settings->methods, axis, LSQ);
    spl_axis_options own = {.interp.space = cli_space_for(&settings->space, axis)};
    cli_ends_for(&settings->ends.conditions, axis, &own.interp);
    if (pinned && word != LSQ)
        cli_usage(run, "axis %zu: --ends pinned is for --method lsq", axis + 1);
    if (pinned || settings->methods.count > 0)
        own.method = pinned        ? SPL_AXIS_PINNED
                     : word == LSQ ? SPL_AXIS_FITTED
                                   : SPL_AXIS_INTERPOLATED;
    if (word != LSQ)
        own.interp.method = (spl_method)(word - FIRST_INTERPOLATION);
    own.interp.tension = own.interp.method == SPL_METHOD_CARDINAL ? settings->tension : 0;
    /* The summaries bring their own knots. */
    if (settings->merge)
        own.interp.space = (spl_space){.choice = SPL_KNOTS_UNIFORM, .intervals = 1};
    return own;
}

/* With --merge the number of parameters is not known yet. */
static spl_surface_options options_of(cli *run, const surface_settings *settings)
{
    const cli_list *aspect = &settings->aspect;
    cli_require_per_axis(run, "aspect", aspect->count,
                         settings->merge ? spl_min(aspect->count, SPL_MAX_VARS) : settings->vars);
    spl_surface_options options = {.mode = settings->smoothing.mode,
                                   .amount = settings->smoothing.lambda};
    for (size_t a = 0; a < SPL_MAX_VARS && aspect->count > 0; a++)
        options.aspect[a] = aspect->values[spl_min(a, aspect->count - 1)];

    size_t free_degrees = 0;
    for (size_t a = 0; a < settings->vars; a++) {
        options.axes[a] = axis_for(run, settings, a);
        free_degrees += options.axes[a].interp.method == SPL_METHOD_SPLINE;
    }
    /* A lone degree is meant for the axes that have a choice. */
    for (size_t a = 0; a < settings->vars && free_degrees > 0; a++)
        if (options.axes[a].interp.method != SPL_METHOD_SPLINE && settings->space.degree.count == 1)
            options.axes[a].interp.space.has_degree = false;
    return options;
}

/* Refuses options that would have no effect. */
static void refuse_idle_options(cli *run, const surface_settings *settings)
{
    const spl_surface_options *fit = &settings->fit;
    bool knots = cli_given(run, "intervals|knots|knot-vector|merge");
    bool smooth = fit->mode == SPL_FIT_LAMBDA ? fit->amount > 0 : fit->mode != SPL_FIT_DEFAULT;
    size_t fitted = 0, cardinal = 0, constant = 0;
    for (const spl_axis_options *axis = fit->axes; axis < fit->axes + settings->vars; axis++) {
        if (axis->method >= SPL_AXIS_FITTED && settings->needs_grid && !knots && !smooth)
            cli_usage(
                run,
                "axis %td: when pinned or beside interpolation, lsq needs --intervals or knots",
                axis - fit->axes + 1);
        fitted += axis->method >= SPL_AXIS_FITTED;
        cardinal += axis->interp.method == SPL_METHOD_CARDINAL;
        constant += axis->interp.space.has_degree && axis->interp.space.degree == 0;
    }
    if (settings->needs_grid && smooth)
        cli_usage(run, "--smooth needs --method lsq on every axis, and none pinned");
    if (knots && fitted == 0)
        cli_usage(run, "--intervals and knots are for axes with --method lsq, and there is none");
    if (cli_given(run, "tension") && cardinal == 0)
        cli_usage(run, "--tension needs --method cardinal on some axis");
    if (settings->aspect.count > 0 && (settings->needs_grid || (knots && !smooth)))
        cli_usage(run, "--aspect is for smoothing; with knots or --merge give --smooth too, and no "
                       "method but lsq");
    if (constant > 0 && !settings->needs_grid && fitted > 0 &&
        (smooth || (!knots && fit->mode == SPL_FIT_DEFAULT)))
        cli_usage(run, "smoothing needs degree 1 or more; for degree 0 give --intervals or knots, "
                       "without --smooth");
}

static void choose_axes(cli *run, surface_settings *settings)
{
    const spl_surface_options options = options_of(run, settings);
    spl_error error = {0};
    spl_status status = spl_surface_resolve(settings->vars, &options, &settings->fit, &error);
    settings->streams = !settings->matrix && !settings->residuals;
    for (const spl_axis_options *axis = settings->fit.axes;
         axis < settings->fit.axes + settings->vars; axis++) {
        settings->needs_grid |=
            axis->method == SPL_AXIS_INTERPOLATED || axis->method == SPL_AXIS_PINNED;
        settings->streams &=
            axis->method == SPL_AXIS_FITTED && !spl_space_needs_data(&axis->interp.space);
    }
    refuse_idle_options(run, settings);
    if (status == SPL_LIMIT)
        cli_die(run, "%s", error.message);
    if (status != SPL_OK)
        cli_usage(run, "%s", error.message);
}

static void check_partial(cli *run, const surface_settings *settings)
{
    if (cli_given(run, "smooth|aspect"))
        cli_usage(
            run,
            "--partial only summarises the rows; give --smooth and --aspect to the last --merge");
    if (settings->vars == 1)
        cli_usage(run, "for one parameter, use spline-lsq --partial");
    if (settings->needs_grid)
        cli_usage(run, "--partial needs --method lsq on every axis, and none pinned");
    if (!settings->streams && !settings->merge)
        cli_usage(run, "--partial needs the same knots for every share: give --range with "
                       "uniform --intervals or --knots, or give --knot-vector");
}

void surface_settle(cli *run, surface_settings *settings)
{
    cli_conflict(run, "partial|merge", "matrix|residuals");
    cli_conflict(run, "merge",
                 "method|ends|degree|intervals|spacing|knots|knot-vector|range|" CLI_TABLE_OPTIONS);
    cli_conflict(run, "from-asc", "matrix|partial|merge|" CLI_TABLE_OPTIONS);
    if (settings->from_asc && settings->vars != 2)
        cli_usage(run, "--from-asc has 2 parameters, not --vars %zu", settings->vars);
    cli_conflict(run, "matrix", "weights|date-format|rollover");
    cli_require(run, "share", "partial");
    cli_require(run, "digits|header|csv|label|to-binary", "residuals");
    if (settings->matrix && settings->vars != 2)
        cli_usage(run, "--matrix has 2 parameters, not --vars %zu", settings->vars);
    cli_space_check(run, &settings->space, settings->vars);
    cli_ends_check(run, &settings->ends.conditions, settings->vars);
    cli_require_per_axis(run, "method", settings->methods.count, settings->vars);
    cli_rows_start(run, &settings->rows);

    choose_axes(run, settings);
    if (settings->partial)
        check_partial(run, settings);
    settings->table.share = settings->partial;
    settings->table.kind = settings->matrix ? SPL_TABLE_MATRIX : SPL_TABLE_DATA;
    settings->table.vars = settings->matrix ? 0 : settings->vars;
}
