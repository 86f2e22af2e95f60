/* spline-quasi: local approximation of a function that can be sampled, or of measured data. */
#include <math.h>

#include "quasi/settings.h"

#define AT(member) offsetof(quasi_settings, member)

static const cli_option options[] = {
    {"method", 'm', QUASI_METHOD_WORDS, cli_words, AT(method), "the method (default points)"},
    {"sites", 0, NULL, cli_flag, AT(sites), "read nothing, and print where to sample"},
    {"vars", 0, "K", cli_positive, AT(table.vars), "the number of parameters (default 1)"},
    {"every", 0, "K", cli_positive, AT(every), "with -m local: a knot at every K-th row"},
    {"follow", 0, NULL, cli_flag, AT(follow), "with -m local: write each piece when it is ready"},
    {0},
};

/* A greater relative loss on unclamped knots draws a warning. */
static const double MOST_LOSS = 1e-10;

static void choose_axes(const quasi_settings *settings, size_t vars, spl_quasi_axis *axes)
{
    for (size_t a = 0; a < vars; a++)
        axes[a] = (spl_quasi_axis){
            .method = (spl_quasi_method)cli_count_for(&settings->method, a, SPL_QUASI_POINTS),
            .space = cli_space_for(&settings->space, a)};
}

static spl_status fill_sites(const void *context, size_t first, size_t count, double *values,
                             spl_error *error)
{
    (void)error;
    const spl_sites *sites = context;
    for (size_t i = 0; i < count; i++)
        for (size_t a = sites->vars, rest = first + i; a-- > 0; rest /= sites->counts[a])
            values[i * sites->vars + a] = sites->x[a][rest % sites->counts[a]];
    return SPL_OK;
}

static spl_status write_sites(quasi_settings *settings, spl_error *error)
{
    size_t vars = settings->table.vars;
    spl_document shape = {.spline = {.vars = vars, .dim = 1}};
    for (size_t a = 0; a < vars; a++)
        shape.time[a] = cli_space_is_timed(&settings->space, a);
    cli_layout layout = {0};
    cli_layout_add_parameters(&layout, &shape);

    spl_quasi_axis axes[SPL_MAX_VARS];
    choose_axes(settings, vars, axes);
    spl_sites sites;
    spl_status status = spl_quasi_sites(vars, axes, &sites, error);
    if (status == SPL_OK)
        status = cli_layout_begin(&layout, NULL, &settings->rows, error);
    if (status == SPL_OK)
        status = spl_rows_generate(&settings->rows, sites.total, fill_sites, &sites, error);
    cli_layout_free(&layout);
    spl_sites_free(&sites);
    return status;
}

static void warn_of_loss(cli *run, double loss)
{
    if (loss > MOST_LOSS)
        cli_warn(run, 0,
                 "the outer knots lie so far from the domain that values keep only about %.0f "
                 "digits; clamp the knots, or use a lower degree",
                 fmax(-log10(loss), 0));
}

static spl_status from_table(cli *run, spl_table *table, void *context, spl_error *error)
{
    const quasi_settings *settings = context;
    size_t vars = table->vars;
    spl_quasi_axis axes[SPL_MAX_VARS];
    const spl_scatter samples = {table->rows, vars, table->dim, table->x, table->y, NULL};
    spl_spline spline = {0};
    double loss = 0;
    spl_status status = quasi_check_axes(settings, vars, error);
    for (size_t a = 0; a < vars && status == SPL_OK; a++)
        status = cli_space_check_time(run, &settings->space, cli_table_axis(table, a), error);
    if (status == SPL_OK) {
        choose_axes(settings, vars, axes);
        status = spl_quasi_of_samples(&samples, axes, &spline, &loss, error);
    }
    warn_of_loss(run, loss);
    if (status == SPL_UNDETERMINED)
        spl_error_append(error,
                         "; sample at what --sites prints, with all its digits, and give the same "
                         "options%s again, or use %s for measured data",
                         cli_given(run, "range|knot-vector") ? "" : " and --range",
                         vars == 1 ? "-m local, with --every in place of the knots,"
                                   : "surface-fit");
    if (status == SPL_OK) {
        spl_table head = *table; /* without the columns of derivatives */
        head.dim = spline.dim;
        status = cli_write_spline(run, &spline, &head, NULL, error);
    }
    spl_spline_free(&spline);
    return status;
}

static spl_status from_document(cli *run, spl_document *document, void *context, spl_error *error)
{
    const quasi_settings *settings = context;
    size_t vars = document->spline.vars;
    spl_quasi_axis axes[SPL_MAX_VARS];
    if (cli_given(run, "vars") && vars != settings->table.vars)
        return spl_fail(error, SPL_BAD_DATA, "the spline has %zu parameter%s, but --vars is %zu",
                        vars, spl_plural(vars), settings->table.vars);
    spl_document result = *document;
    result.spline = (spl_spline){0};
    result.fit = (spl_report){0};
    double loss = 0;
    spl_status status = quasi_check_axes(settings, vars, error);
    for (size_t a = 0; a < vars && status == SPL_OK; a++)
        status = cli_space_check_time(run, &settings->space, cli_document_axis(document, a), error);
    if (status == SPL_OK) {
        choose_axes(settings, vars, axes);
        status = spl_quasi_of_spline(&document->spline, axes, &result.spline, &loss, error);
    }
    warn_of_loss(run, loss);
    if (status == SPL_OK)
        status = spl_document_write(stdout, &result, error);
    spl_spline_free(&result.spline);
    return status;
}

int main(int argc, char **argv)
{
    quasi_settings settings = {.table = {.vars = 1}};
    cli run = {
        .name = "spline-quasi",
        .summary = "Approximate a sampled function, a spline or measured data by local rules.",
        .example = "q='spline-quasi --range 0,1 --intervals 5'; "
                   "$q --sites | awk -v OFMT=%.17g '{print $1, exp($1)}' | $q",
        .groups = {{options, &settings, NULL},
                   {cli_space_options, &settings.space, NULL},
                   {cli_table_options, &settings.table, NULL},
                   {cli_rows_options, &settings.rows, "label"}},
    };
    cli_start(&run, argc, argv);
    quasi_check(&run, &settings);
    cli_rows_start(&run, &settings.rows);

    spl_error error = {0};
    if (settings.sites)
        cli_report(&run, write_sites(&settings, &error), &error);
    else if (settings.every > 0)
        cli_each_reader(&run, &settings.table, quasi_stream, &settings);
    else if (cli_given(&run, CLI_TABLE_OPTIONS))
        cli_each_table(&run, &settings.table, from_table, &settings);
    else
        cli_each_table_or_document(&run, &settings.table, from_table, from_document, &settings);
    spl_rows_free(&settings.rows);
    return cli_finish(&run);
}
