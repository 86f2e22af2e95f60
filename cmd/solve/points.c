#include "solve/points.h"

#include <stdlib.h>

#include "common/seconds.h"
#include "splineutils.h"

void solve_warn_of_weights(const cli *run, const spl_document *document)
{
    spl_error fault;
    if (spl_check_weight_ratios(&document->spline, &fault) != SPL_OK)
        cli_warn(run, document->line, "%s", fault.message);
}

/* The columns of a point. */
static void add_coordinates(cli_layout *layout, const spl_document *document)
{
    if (document->spline.dim == 1)
        cli_layout_add_parameters(layout, document);
    cli_layout_add_values(layout, document, "");
}

/* Those of a function's parameters come twice, and so need other names the first time. */
static void add_parameters(cli_layout *layout, const spl_document *document)
{
    spl_shown spare;
    size_t vars = document->spline.vars;
    for (size_t a = 0; a < vars; a++) {
        const char *plain = vars == 1 ? "t" : a == 0 ? "u" : "v";
        cli_layout_add(layout, document->time[a] ? SPL_COLUMN_TIME : SPL_COLUMN_POSITION, "%s",
                       document->spline.dim == 1 ? plain : cli_column_name(document, a, &spare));
    }
}

/* Only parameter columns can hold dates, so the points near a graph in time are read as such. */
static void load_targets(cli *run, const spl_document *document, solve_targets *targets)
{
    bool timed = document->spline.dim == 1 && (document->time[0] || document->time[1]);
    targets->options.kind = timed ? SPL_TABLE_POSITIONS : SPL_TABLE_MATRIX;
    targets->options.vars = timed ? document->spline.vars + 1 : 0;
    targets->loaded =
        cli_with_tables(run, targets->path, &targets->options, cli_keep_table, &targets->table);
}

static spl_status check_targets(const solve_targets *targets, const spl_document *document,
                                spl_error *error)
{
    const spl_spline *spline = &document->spline;
    const spl_table *table = &targets->table;
    size_t given = table->vars + table->dim;
    size_t wanted = spline->dim == 1 ? spline->vars + 1 : spline->dim;
    if (given != wanted)
        return spl_fail(error, SPL_BAD_DATA,
                        "the points of %s have %zu coordinate%s, but those of the %s have %zu%s",
                        targets->path, given, spl_plural(given),
                        spline->dim == 1 ? "spline's graph" : "spline", wanted,
                        given > wanted ? "; choose them with --columns" : "");
    for (size_t k = 0; k < table->vars; k++)
        if (table->time[k] && !(spline->dim == 1 && k < spline->vars && document->time[k]))
            return spl_fail(error, SPL_BAD_DATA,
                            "column %zu of %s holds dates, but that coordinate is not a time",
                            k + 1, targets->path);
    return SPL_OK;
}

struct nearest {
    spl_projector *projector;
    const double *targets;
    size_t coordinates;
};

static spl_status nearest_rows(const void *context, size_t first, size_t count, double *values,
                               spl_error *error)
{
    const struct nearest *job = context;
    return spl_projector_run(job->projector, job->targets + first * job->coordinates, count, values,
                             error);
}

spl_status solve_closest(cli *run, spl_document *document, solve_targets *targets, spl_rows *rows,
                         spl_error *error)
{
    const spl_spline *spline = &document->spline;
    if (spline->vars > 2)
        return spl_fail(error, SPL_BAD_DATA,
                        "--closest is for curves and surfaces, but the spline has %zu parameters; "
                        "fix some with spline-calc --slice",
                        spline->vars);
    if (!targets->tried)
        load_targets(run, document, targets);
    targets->tried = true;
    if (!targets->loaded)
        return SPL_OK;

    const spl_table *table = &targets->table;
    struct nearest job = {.targets = table->vars > 0 ? table->x : table->y,
                          .coordinates = table->vars + table->dim};
    cli_layout layout = {0};
    add_parameters(&layout, document);
    add_coordinates(&layout, document);
    cli_layout_add(&layout, SPL_COLUMN_NUMBER, "distance");
    spl_status status = check_targets(targets, document, error);
    for (size_t a = 0; a < spline->vars && status == SPL_OK; a++)
        cli_warn_of_column(run, "closest", table, cli_document_axis(document, a));
    if (status == SPL_OK)
        status = spl_projector_new(spline, table->rows, &job.projector, error);
    if (status == SPL_OK)
        status = cli_layout_begin(&layout, document->label, rows, error);
    if (status == SPL_OK)
        status = spl_rows_generate(rows, table->rows, nearest_rows, &job, error);
    spl_projector_free(job.projector);
    cli_layout_free(&layout);
    return status;
}

static spl_status check_plane(const spl_spline *spline, spl_error *error)
{
    if (spline->vars == 1 && spline->dim <= 2)
        return SPL_OK;
    return spl_fail(error, SPL_BAD_DATA,
                    "--intersect is for plane curves and functions, but the spline has %zu "
                    "parameter%s and %zu component%s",
                    spline->vars, spl_plural(spline->vars), spline->dim, spl_plural(spline->dim));
}

bool solve_load_partner(cli *run, solve_partner *partner)
{
    cli_load_document(run, partner->path, &partner->document);
    spl_error error = {0};
    spl_status status = check_plane(&partner->document.spline, &error);
    error.line = partner->document.line;
    run->file = partner->path;
    solve_warn_of_weights(run, &partner->document);
    cli_report(run, status, &error);
    run->file = NULL;
    return status == SPL_OK;
}

static void warn_of_overlaps(const cli *run, const spl_document *document, const char *subject,
                             const spl_intersections *found)
{
    bool time = document->time[0];
    cli_warn(run, document->line,
             "%s %zu stretch%s, %sfrom parameter %s to %s; only the ends are listed", subject,
             found->overlaps, found->overlaps > 1 ? "es" : "",
             found->overlaps > 1 ? "the first " : "",
             cli_show_position(found->first_overlap.low, time).text,
             cli_show_position(found->first_overlap.high, time).text);
}

static spl_status intersection_rows(const void *context, size_t first, size_t count, double *values,
                                    spl_error *error)
{
    (void)error;
    const spl_intersection *points = ((const spl_intersections *)context)->points + first;
    for (size_t i = 0; i < count; i++) {
        for (size_t k = 0; k < 2; k++) {
            values[4 * i + k] = points[i].at[k];
            values[4 * i + 2 + k] = points[i].point[k];
        }
    }
    return SPL_OK;
}

spl_status solve_intersect(cli *run, spl_document *document, const solve_partner *partner,
                           spl_rows *rows, spl_error *error)
{
    const spl_document *other = partner ? &partner->document : document;
    spl_status status = partner ? check_plane(&document->spline, error) : SPL_OK;
    if (status != SPL_OK)
        return status;
    cli_layout layout = {0};
    cli_layout_add(&layout, document->time[0] ? SPL_COLUMN_TIME : SPL_COLUMN_POSITION, "t1");
    cli_layout_add(&layout, other->time[0] ? SPL_COLUMN_TIME : SPL_COLUMN_POSITION, "t2");
    add_coordinates(&layout, document);

    spl_intersections found = {0};
    status = partner ? spl_intersect(&document->spline, &other->spline, &found, error)
                     : spl_self_intersect(&document->spline, &found, error);
    if (found.overlaps > 0)
        warn_of_overlaps(run, document, partner ? "the curves share" : "the curve retraces",
                         &found);
    if (status == SPL_OK)
        status = cli_layout_begin(&layout, document->label, rows, error);
    if (status == SPL_OK)
        status = spl_rows_generate(rows, found.count, intersection_rows, &found, error);
    free(found.points);
    cli_layout_free(&layout);
    return status;
}
