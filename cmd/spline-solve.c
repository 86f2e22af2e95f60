/* spline-solve: roots, contours, extrema, peaks, inflections, nearest points and intersections. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "common/values.h"
#include "solve/points.h"
#include "solve/terrain.h"
#include "splineutils.h"

struct settings {
    cli_list levels;
    double prominence, flatten;
    size_t component;
    bool extrema, peaks, inflections, self_intersect;
    solve_targets targets;
    solve_partner partner;
    spl_rows rows;
};

#define AT(member) offsetof(struct settings, member)

static const cli_option options[] = {
    {"level", 0, "LIST", cli_numbers, AT(levels),
     "find where the value is each of these (default: 0); contours of z(x, y)"},
    {"flatten", 0, "TOL", cli_positive_number, AT(flatten), "keep chords within TOL of a contour"},
    {"component", 0, "I", cli_positive, AT(component), "the component to look at"},
    {"extrema", 0, NULL, cli_flag, AT(extrema), "find the interior minima, maxima and saddles"},
    {"peaks", 0, NULL, cli_flag, AT(peaks), "find the maxima, with prominences and widths"},
    {"prominence", 0, "P", cli_nonnegative, AT(prominence), "only peaks of prominence P or more"},
    {"inflections", 0, NULL, cli_flag, AT(inflections), "find where the bend changes sides"},
    {"closest", 0, "FILE", cli_text, AT(targets.path), "find the point nearest to each in FILE"},
    {"intersect", 0, "FILE", cli_text, AT(partner.path), "find where the curve in FILE is met"},
    {"self-intersect", 0, NULL, cli_flag, AT(self_intersect), "find where the curve meets itself"},
    {0},
};

static bool is_terrain(const spl_spline *spline, const struct settings *settings)
{
    return spline->vars == 2 && (settings->levels.count > 0 || settings->extrema);
}

static spl_status choose_component(const spl_spline *spline, const struct settings *settings,
                                   size_t *component, spl_error *error)
{
    *component = settings->component > 0 ? settings->component - 1 : 0;
    if (settings->component > 0 || spline->dim == 1 ||
        (spline->vars > 1 && !is_terrain(spline, settings)))
        return SPL_OK;
    *component = SPL_WHOLE_CURVE;
    if (spline->dim == 2 && settings->inflections)
        return SPL_OK;
    return spl_fail(error, SPL_BAD_DATA,
                    "the spline has %zu components; choose one with --component", spline->dim);
}

struct listing {
    spl_events events;
    size_t dim;
};

static spl_status event_rows(const void *context, size_t first, size_t count, double *row,
                             spl_error *error)
{
    (void)error;
    const struct listing *listing = context;
    size_t dim = listing->dim;
    for (size_t i = first; i < first + count; i++, row += dim + 2) {
        row[0] = listing->events.x[i];
        memcpy(row + 1, listing->events.values + i * dim, dim * sizeof *row);
        row[1 + dim] = listing->events.kinds[i];
    }
    return SPL_OK;
}

static spl_status write_events(const spl_document *document, struct settings *settings,
                               size_t component, spl_error *error)
{
    static const char *const words[] = {
        [SPL_EVENT_UP] = "up",       [SPL_EVENT_DOWN] = "down", [SPL_EVENT_TOUCH] = "touch",
        [SPL_EVENT_START] = "start", [SPL_EVENT_END] = "end",   [SPL_EVENT_MIN] = "min",
        [SPL_EVENT_MAX] = "max",
    };
    cli_layout layout = {.layout.words = words};
    cli_layout_add_parameters(&layout, document);
    cli_layout_add_values(&layout, document, "");
    cli_layout_add(&layout, SPL_COLUMN_WORD, "kind");

    spl_solve_options search = {.find = settings->extrema       ? SPL_FIND_EXTREMA
                                        : settings->inflections ? SPL_FIND_INFLECTIONS
                                                                : SPL_FIND_ROOTS,
                                .component = component};
    spl_status status = SPL_OK;
    for (size_t i = 0; i < spl_max(settings->levels.count, 1) && status == SPL_OK; i++) {
        struct listing listing = {.dim = document->spline.dim};
        search.level = settings->levels.count > 0 ? settings->levels.values[i] : 0;
        status = spl_solve(&document->spline, &search, &listing.events, error);
        if (status == SPL_OK && i == 0)
            status = cli_layout_begin(&layout, document->label, &settings->rows, error);
        if (status == SPL_OK)
            status = spl_rows_generate(&settings->rows, listing.events.count, event_rows, &listing,
                                       error);
        spl_events_free(&listing.events);
    }
    cli_layout_free(&layout);
    return status;
}

static spl_status peak_rows(const void *context, size_t first, size_t count, double *rows,
                            spl_error *error)
{
    (void)error;
    const spl_peak *peak = (const spl_peak *)context + first;
    for (size_t i = 0; i < count; i++, peak++) {
        const double row[] = {peak->x, peak->height, peak->prominence, peak->left, peak->right};
        memcpy(rows + i * (sizeof row / sizeof *row), row, sizeof row);
    }
    return SPL_OK;
}

static spl_status write_peaks(const spl_document *document, struct settings *settings,
                              size_t component, spl_error *error)
{
    const spl_peak_options wanted = {component, .prominence = settings->prominence};
    spl_peak *peaks;
    size_t count;
    spl_status status = spl_find_peaks(&document->spline, &wanted, &peaks, &count, error);
    if (status != SPL_OK)
        return status;
    spl_shown spare;
    cli_layout layout = {0};
    spl_column_kind edge = document->time[0] ? SPL_COLUMN_TIME : SPL_COLUMN_NUMBER;
    cli_layout_add_parameters(&layout, document);
    cli_layout_add(&layout, SPL_COLUMN_NUMBER, "%s",
                   cli_column_name(document, 1 + component, &spare));
    cli_layout_add(&layout, SPL_COLUMN_NUMBER, "prominence");
    cli_layout_add(&layout, edge, "left");
    cli_layout_add(&layout, edge, "right");
    status = cli_layout_begin(&layout, document->label, &settings->rows, error);
    if (status == SPL_OK)
        status = spl_rows_generate(&settings->rows, count, peak_rows, peaks, error);
    free(peaks);
    cli_layout_free(&layout);
    return status;
}

static spl_status search_terrain(const spl_document *document, struct settings *settings,
                                 size_t component, spl_error *error)
{
    const spl_contour_options wanted = {component, .tolerance = settings->flatten};
    return settings->extrema
               ? solve_stationary(document, component, &settings->rows, error)
               : solve_contours(document, &wanted, &settings->levels, &settings->rows, error);
}

static spl_status solve(cli *run, spl_document *document, void *context, spl_error *error)
{
    struct settings *settings = context;
    solve_warn_of_weights(run, document);
    if (settings->targets.path)
        return solve_closest(run, document, &settings->targets, &settings->rows, error);
    if (settings->partner.path)
        return solve_intersect(run, document, &settings->partner, &settings->rows, error);
    if (settings->self_intersect)
        return solve_intersect(run, document, NULL, &settings->rows, error);

    size_t component;
    spl_status status = choose_component(&document->spline, settings, &component, error);
    if (status != SPL_OK)
        return status;
    if (is_terrain(&document->spline, settings))
        return search_terrain(document, settings, component, error);
    if (settings->flatten > 0 && document->spline.vars == 1)
        return spl_fail(
            error, SPL_BAD_DATA,
            "--flatten is for contours, but this spline has one parameter; leave it out");
    status = (settings->peaks ? write_peaks : write_events)(document, settings, component, error);
    if (status == SPL_BAD_DATA && document->spline.vars > 1)
        spl_error_append(error, "; fix the others with spline-calc --slice");
    if (status == SPL_BAD_DATA && document->spline.vars == 2)
        spl_error_append(error, ", or give --level or --extrema");
    return status;
}

static void check_options(cli *run, const struct settings *settings)
{
    cli_conflict(run, "level", "extrema|inflections|closest|intersect");
    cli_conflict(run, "extrema", "inflections|closest|intersect");
    cli_conflict(run, "inflections", "closest|intersect");
    cli_conflict(run, "closest", "intersect");
    cli_conflict(run, "peaks", "level|extrema|inflections|closest|intersect");
    cli_require(run, "flatten", "level");
    cli_require(run, "prominence", "peaks");
    cli_conflict(run, "component", "closest|intersect");
    cli_conflict(run, "self-intersect",
                 "level|component|extrema|peaks|inflections|closest|intersect");
    cli_require(run, CLI_TABLE_OPTIONS, "closest");
    cli_require(run, "to-binary", "closest|intersect|self-intersect|peaks");
    cli_check_stdin(run, "closest", settings->targets.path);
    cli_check_stdin(run, "intersect", settings->partner.path);
}

int main(int argc, char **argv)
{
    struct settings settings = {0};
    cli run = {
        .name = "spline-solve",
        .summary =
            "Find roots, contours, extrema, peaks, inflections, nearest points or intersections.",
        .example = "spline-interp data.txt | spline-solve --level 100",
        .groups = {{options, &settings, NULL},
                   {cli_table_options, &settings.targets.options, "weights|blocks|group"},
                   {cli_rows_options, &settings.rows, NULL}},
    };
    cli_start(&run, argc, argv);
    check_options(&run, &settings);
    cli_rows_start(&run, &settings.rows);

    if (!settings.partner.path || solve_load_partner(&run, &settings.partner))
        cli_each_document(&run, solve, &settings);
    spl_document_free(&settings.partner.document);
    spl_table_free(&settings.targets.table);
    spl_rows_free(&settings.rows);
    return cli_finish(&run);
}
