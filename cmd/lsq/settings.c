#include "lsq/settings.h"

#include <float.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

static unsigned bits_of(const cli_list *words)
{
    unsigned bits = 0;
    for (size_t i = 0; i < words->count; i++)
        bits |= 1U << (unsigned)words->values[i];
    return bits;
}

static void parse_noise(cli *run, const cli_option *option, const char *text, void *target)
{
    cli_list words = {0};
    cli_word_list(run, option, text, &words);
    *(unsigned *)target |= bits_of(&words);
}

#define AT(member) offsetof(lsq_settings, member)

/* The words of --shape and --noise are in the order of their flags. */
const cli_option lsq_options[] = {
    {"smooth", 0, "LAMBDA", cli_parse_smoothing, AT(smoothing),
     "the weight of roughness; or auto, gcv or reml"},
    {"df", 0, "N", cli_positive_number, AT(fit.amount), "smooth to N degrees of freedom"},
    {"penalty", 0, "ORDER", cli_count, AT(fit.penalty), "the derivative that is rough (default 2)"},
    {"noise", 0, "correlated|varying", parse_noise, AT(fit.features),
     "estimate such noise; or both, with a comma"},
    {"adaptive", 0, NULL, cli_flag, AT(adaptive), "smooth less where the curve is sharp"},
    {"tolerance", 0, "E", cli_nonnegative, AT(fit.amount), "few knots, and no residual above E"},
    {"rms", 0, "E", cli_nonnegative, AT(fit.amount), "few knots, and an rms residual of E"},
    {"corners", 0, "DEGREES", cli_positive_number, AT(track.corners),
     "with those two: a corner at each sharper turn"},
    {"reparametrize", 0, NULL, cli_flag, AT(track.reparametrize),
     "move each parameter to its nearest point"},
    {"shape", 0, "increasing|decreasing|convex|concave|nonnegative", cli_word_list, AT(shapes),
     "keep these shapes, between commas"},
    {"robust", 0, NULL, cli_flag, AT(fit.robust), "resist outliers"},
    {"ends", 0, "periodic|pinned", cli_word, AT(ends), "closed, or through the outer points"},
    {"period", 0, "P", cli_periods, AT(period), "periodic, with x folded into one period"},
    {"covariance", 0, NULL, cli_flag, AT(fit.covariance), "keep what standard errors need"},
    {"residuals", 0, NULL, cli_flag, AT(residuals), "write x, y, fitted and y - fitted instead"},
    {"partial", 0, NULL, cli_flag, AT(partial), "write a summary of the rows instead"},
    {"share", 0, "I/N", cli_parse_share, AT(writer),
     "mark it as the I-th of N, for --merge to check"},
    {"merge", 0, NULL, cli_flag, AT(merge), "read summaries, and fit all their rows"},
    {0},
};

static void refuse_conflicts(cli *run, const lsq_settings *settings)
{
    static const char *const beside_target =
        "smooth|df|penalty|robust|noise|adaptive|intervals|knots|knot-vector";
    cli_conflict(run, "smooth", "df");
    cli_conflict(run, "tolerance", "rms");
    cli_conflict(run, "tolerance|rms", beside_target);
    cli_conflict(run, "covariance", "shape|residuals");
    cli_conflict(run, "partial|merge", "tolerance|rms|robust|residuals|noise|adaptive");
    cli_require(run, "share", "partial");
    cli_require(run, "digits|header|csv|label|to-binary", "residuals");
    if (cli_given(run, "intervals|knots|knot-vector|merge"))
        cli_require(run, "penalty", "smooth|df|adaptive");
    if (settings->ends == LSQ_PINNED && cli_given(run, "period"))
        cli_usage(run, "--ends pinned conflicts with --period: a periodic spline has no ends");

    if (settings->partial &&
        (cli_given(run, "smooth|df|shape|covariance") || settings->ends == LSQ_PINNED))
        cli_usage(run, "--partial makes no fit; give --smooth, --df, --shape, --covariance and "
                       "--ends pinned to the final --merge");
    if (settings->merge && settings->ends == LSQ_PERIODIC)
        cli_usage(run, "--merge takes the space from the summaries; give --ends periodic to "
                       "--partial");
    cli_conflict(run, "merge", "degree|intervals|spacing|knots|knot-vector|range|period");
    cli_conflict(run, "merge", CLI_TABLE_OPTIONS);
}

static spl_fit_mode mode_of(const cli *run, const lsq_settings *settings)
{
    if (cli_given(run, "tolerance|rms"))
        return cli_given(run, "rms") ? SPL_FIT_RMS : SPL_FIT_TOLERANCE;
    return cli_given(run, "df") ? SPL_FIT_DF : settings->smoothing.mode;
}

static void settle_period(cli *run, double period, spl_space *space)
{
    if (!space->has_range)
        space->range = (spl_range){0, period};
    space->has_range = true;
    spl_range range = space->range;
    double slack = 1e-12 * period + 4 * DBL_EPSILON * fmax(fabs(range.low), fabs(range.high));
    if (fabs(range.high - range.low - period) > slack)
        cli_usage(run,
                  "--period is %s, but the domain from --%s has the length %s; make them agree",
                  spl_show(period).text, cli_given(run, "range") ? "range" : "knot-vector",
                  spl_show(range.high - range.low).text);
}

spl_status lsq_check(const spl_fit_options *options, spl_error *error)
{
    const char *member = "";
    spl_status status = spl_fit_check(options, &member, error);
    const char *option = strcmp(member, "penalty") == 0     ? "--penalty"
                         : strcmp(member, "shapes") == 0    ? "--shape"
                         : strcmp(member, "pinned") == 0    ? "--ends pinned"
                         : strcmp(member, "features") != 0  ? NULL
                         : options->features & SPL_ADAPTIVE ? "--adaptive"
                                                            : "--noise";
    if (status != SPL_OK && option)
        spl_error_prepend(error, "%s%s: ", option,
                          options->shapes && options->space.degree == 0 ? " with --degree 0" : "");
    return status;
}

/* With --merge the space is not known yet, so the most lenient one stands in. Knots that do not
 * depend on the data are tried out now. */
static void check(cli *run, const lsq_settings *settings)
{
    spl_fit_options options = settings->fit;
    if (settings->merge)
        options.space = (spl_space){SPL_MAX_DEGREE, true, SPL_KNOTS_UNIFORM, .intervals = 1};
    spl_error error = {0};
    spl_basis basis = {0};
    spl_status status = lsq_check(&options, &error);
    if (status == SPL_OK && !spl_space_needs_data(&options.space))
        status = spl_basis_from_space(&options.space, NULL, 0, 1, &basis, &error);
    spl_basis_free(&basis);
    if (status == SPL_BAD_REQUEST || status == SPL_BAD_DATA)
        cli_usage(run, "%s", error.message);
    if (status != SPL_OK)
        cli_die(run, "%s", error.message);
}

void lsq_settle(cli *run, lsq_settings *settings)
{
    refuse_conflicts(run, settings);
    cli_space_check(run, &settings->space, 1);
    cli_require_per_axis(run, "period", settings->period.count, 1);
    cli_rows_start(run, &settings->rows);
    settings->table.share = settings->partial;

    spl_fit_options *fit = &settings->fit;
    fit->space = cli_space_for(&settings->space, 0);
    fit->fold = settings->period.count > 0;
    fit->space.periodic = fit->fold || settings->ends == LSQ_PERIODIC;
    if (fit->fold)
        settle_period(run, settings->period.values[0], &fit->space);
    fit->mode = mode_of(run, settings);
    fit->amount = cli_given(run, "smooth") ? settings->smoothing.lambda : fit->amount;
    fit->has_penalty = cli_given(run, "penalty");
    fit->shapes = bits_of(&settings->shapes);
    fit->features |= settings->adaptive ? SPL_ADAPTIVE : 0;
    fit->pinned = settings->ends == LSQ_PINNED;
    fit->suggest = isatty(STDERR_FILENO);
    if (settings->partial && !settings->merge && spl_space_needs_data(&fit->space))
        cli_usage(run, "--partial needs knots that all shares agree on: give --range with "
                       "--intervals (not by quantile) or --knots, or give --knot-vector");
    check(run, settings);
}
