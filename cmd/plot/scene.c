/* What kind of picture a document makes, and what its parts are called. */
#include "plot/scene.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/outputs.h"
#include "io/plot/sketch.h"
#include "io/text/utf8.h"
#include "plot/title.h"
#include "plot/view.h"
#include "splineutils.h"

enum { MOST_CONTROL_POINTS = 250000 };

const char *plot_keep_text(cli *run, const char *text)
{
    spl_error error;
    char *printable = spl_printable(text, &error);
    if (!printable)
        cli_die(run, "%s", error.message);
    size_t size = strlen(printable) + 1;
    const char *kept = memcpy(cli_alloc(run, size, 1), printable, size);
    free(printable);
    return kept;
}

static bool is_named(const spl_document *document, size_t column, const char *name)
{
    return strcasecmp(document->names[column], name) == 0;
}

/* Whether the values are functions of the parameters, rather than the coordinates of a point. */
static bool is_graph(const spl_document *document, plot_reading reading)
{
    size_t vars = document->spline.vars, dim = document->spline.dim;
    if (dim == 1 || reading != PLOT_AS_NAMED)
        return dim == 1 || reading == PLOT_AS_FUNCTIONS;
    if (dim > 3)
        return true;
    if (document->names && is_named(document, vars, "x") && is_named(document, vars + 1, "y"))
        return false;
    if (document->time[0] || !document->names)
        return document->time[0];
    return !is_named(document, 0, "t") && !is_named(document, 0, "u");
}

static spl_status check_options(const plot_scene *scene, const spl_document *document, bool graph,
                                spl_error *error)
{
    const spl_spline *spline = &document->spline;
    if (spline->vars > 2)
        return spl_fail(error, SPL_BAD_DATA,
                        "a spline of %zu parameters cannot be drawn; fix some with spline-calc "
                        "--slice",
                        spline->vars);
    if (!graph && spline->dim > 3)
        return spl_fail(error, SPL_BAD_DATA,
                        "points of %zu coordinates cannot be drawn; use --as functions",
                        spline->dim);
    if (scene->contour && (spline->vars != 2 || !graph))
        return spl_fail(error, SPL_BAD_DATA, "--contour needs a surface z(x, y), and this is a %s",
                        spline->vars == 2 ? "parametric one; see --as" : "spline of one parameter");
    if (scene->basis && spline->vars != 1)
        return spl_fail(error, SPL_BAD_DATA,
                        "--basis needs a spline of one parameter; take one from this surface with "
                        "spline-calc --slice");
    if (scene->band && (spline->vars != 1 || !graph))
        return spl_fail(error, SPL_BAD_DATA, "--band needs a function of one parameter, not a %s",
                        spline->vars == 1 ? "curve; see --as" : "surface");

    if (scene->panels && spline->vars != 1)
        return spl_fail(error, SPL_BAD_DATA, "--panels needs functions of one parameter");
    if ((scene->figure.log.x || scene->figure.log.y) &&
        (spline->vars != 1 || (!graph && spline->dim > 2)))
        return spl_fail(error, SPL_BAD_DATA,
                        "--log needs functions of one parameter, or a curve in the plane");
    if (scene->figure.log.x && scene->basis && !graph)
        return spl_fail(error, SPL_BAD_DATA, "--log x and --basis go together only for functions");

    if (scene->polygon && spline->vars == 2 && spl_spline_size(spline) > MOST_CONTROL_POINTS)
        return spl_fail(error, SPL_LIMIT,
                        "a net of %zu control points is past the limit of %d for a picture; leave "
                        "out --control-polygon",
                        spl_spline_size(spline), MOST_CONTROL_POINTS);
    return scene->band ? cli_check_covariance(document, error) : SPL_OK;
}

static spl_view view_for(const plot_scene *scene, const spl_spline *spline, bool graph)
{
    if (scene->contour)
        return SPL_VIEW_MAP;
    return spline->vars == 1 && (graph || spline->dim == 2) ? SPL_VIEW_FLAT : SPL_VIEW_SPACE;
}

/* `name`, which may be NULL, and what derivative of it is drawn. */
static const char *derived_name(cli *run, const plot_scene *scene, const char *name)
{
    spl_error text = {0};
    bool derived = false;
    spl_error_append(&text, "%.300s%sderivative", name ? name : "", name ? ", " : "");
    for (size_t a = 0; a < scene->vars && scene->derivative.count > 0; a++) {
        size_t order = cli_count_for(&scene->derivative, a, 0);
        spl_error_append(&text, a == 0 ? " %zu" : ",%zu", order);
        derived |= order > 0;
    }
    return derived ? plot_keep_text(run, text.message) : name;
}

static const char **keep_names(cli *run, const spl_document *document)
{
    size_t count = document->spline.vars + document->spline.dim;
    const char **names = cli_alloc(run, count, sizeof *names);
    spl_shown spare;
    for (size_t i = 0; i < count; i++)
        names[i] = plot_keep_text(run, cli_column_name(document, i, &spare));
    return names;
}

static void start_figure(cli *run, plot_scene *scene, const spl_document *document, bool graph)
{
    spl_figure *figure = &scene->figure;
    size_t vars = document->spline.vars, dim = document->spline.dim;
    const char **names = keep_names(run, document);
    scene->vars = vars;
    scene->dim = dim;
    scene->graph = graph;

    figure->view = view_for(scene, &document->spline, graph);
    figure->equal_scales = !graph && !figure->log.x && !figure->log.y;
    size_t named = graph ? vars + (dim == 1) : dim;
    for (size_t k = 0; k < SPL_AXIS_BASIS; k++) {
        figure->names[k] = k < named ? names[graph ? k : vars + k] : NULL;
        figure->time[k] = graph && k < vars && document->time[k];
    }
    for (size_t k = graph ? vars : 0; k < (graph ? vars + 1 : dim); k++)
        figure->names[k] = derived_name(run, scene, figure->names[k]);
    figure->names[SPL_AXIS_BASIS] = names[0];
    figure->time[SPL_AXIS_BASIS] = document->time[0];
    figure->basis_range = figure->window = spl_empty_range();
}

static spl_status join_figure(cli *run, plot_scene *scene, const spl_document *document, bool graph,
                              spl_error *error)
{
    spl_figure *figure = &scene->figure;
    const spl_spline *spline = &document->spline;
    if (view_for(scene, spline, graph) != figure->view)
        return spl_fail(error, SPL_BAD_DATA,
                        "this spline lies in %s and the first does not; draw them separately",
                        figure->view == SPL_VIEW_FLAT ? "space" : "the plane");
    for (size_t a = 0; a < 2; a++)
        if (figure->time[a] != (graph && a < spline->vars && document->time[a]))
            return spl_fail(error, SPL_BAD_DATA,
                            "axis %zu is a time in only one of this spline and the first; draw "
                            "them separately",
                            a + 1);

    figure->equal_scales |=
        !graph && figure->view == SPL_VIEW_FLAT && !figure->log.x && !figure->log.y;
    const char **value_name = &figure->names[spline->vars];
    if (graph && document->names && *value_name &&
        strcmp(*value_name,
               derived_name(run, scene, plot_keep_text(run, document->names[spline->vars]))) != 0)
        *value_name = derived_name(run, scene, NULL);
    return SPL_OK;
}

/* The label or the document's number, and the column's name if there are several. */
static const char *series_name(cli *run, const plot_scene *scene, const spl_document *document,
                               const char *column)
{
    char *name = NULL;
    const char *colon = column ? ": " : "";
    int length;
    if (document->label)
        length = asprintf(&name, "%s%s%s", document->label, colon, column ? column : "");
    else if (column && scene->documents == 0)
        length = asprintf(&name, "%s", column);
    else
        length =
            asprintf(&name, "spline %zu%s%s", scene->documents + 1, colon, column ? column : "");
    if (length < 0)
        cli_die(run, "not enough memory for the legend");
    const char *kept = plot_keep_text(run, name);
    free(name);
    return kept;
}

/* Finds the panel of this name, or adds it. */
static spl_status find_panel(cli *run, plot_scene *scene, const char *column, size_t *panel,
                             spl_error *error)
{
    spl_figure *figure = &scene->figure;
    const char *name = derived_name(run, scene, plot_keep_text(run, column));
    for (*panel = 0; *panel < figure->panel_count; ++*panel)
        if (strcmp(figure->panel_names[*panel], name) == 0)
            return SPL_OK;
    if (figure->panel_count == SPL_MAX_PANELS)
        return spl_fail(error, SPL_LIMIT, "a picture has at most %d panels; draw fewer columns",
                        SPL_MAX_PANELS);
    figure->panel_names[figure->panel_count++] = name;
    return SPL_OK;
}

static spl_status add_series(plot_scene *scene, plot_subject subject, spl_error *error)
{
    spl_spline own = {0};
    subject.clamped = subject.whole;
    spl_status status = plot_restrict(subject.windows, &subject.clamped, &own, error);
    if (status == SPL_OK)
        status =
            (subject.whole->vars == 1 ? plot_add_curve : plot_add_surface)(scene, &subject, error);
    spl_spline_free(&own);
    return status == SPL_OK && scene->polygon ? plot_add_polygon(scene, &subject, error) : status;
}

/* In panels, all the columns of a document are one series. */
static spl_status add_each_series(cli *run, plot_scene *scene, plot_subject subject, bool graph,
                                  spl_error *error)
{
    const spl_document *document = subject.document;
    const spl_spline *spline = subject.whole;
    size_t count = graph ? spline->dim : 1;
    spl_status status = SPL_OK;
    for (size_t k = 0; k < count && status == SPL_OK; k++) {
        spl_shown spare;
        const char *column = cli_column_name(document, spline->vars + k, &spare);
        if (k == 0 || !scene->panels) {
            subject.series = scene->figure.series_count++;
            subject.name =
                series_name(run, scene, document, count > 1 && !scene->panels ? column : NULL);
        }
        if (scene->panels)
            status =
                find_panel(run, scene, count == 1 && document->label ? document->label : column,
                           &subject.panel, error);
        spl_spline function = {0};
        if (status == SPL_OK && count > 1) {
            status = spl_sketch_component(spline, k, &function, error);
            subject.whole = &function;
        }
        if (status == SPL_OK)
            status = add_series(scene, subject, error);
        spl_spline_free(&function);
    }
    return status;
}

/* With --range, the x axis of functions is just that range, or what a logarithm leaves of it. */
static void include_window(plot_scene *scene, spl_range window, bool graph)
{
    spl_figure *figure = &scene->figure;
    const cli_list *range = cli_list_for(&scene->range, 0);
    spl_range_include(&figure->basis_range, window.low);
    spl_range_include(&figure->basis_range, window.high);
    figure->has_window =
        range && graph && scene->graph && figure->view == SPL_VIEW_FLAT && !figure->equal_scales;
    if (!figure->has_window)
        return;
    double low = figure->log.x && range->values[0] <= 0 ? window.low : range->values[0];
    spl_range_include(&figure->window, figure->log.x ? log10(low) : low);
    spl_range_include(&figure->window, figure->log.x ? log10(range->values[1]) : range->values[1]);
}

static spl_status add_document(cli *run, plot_scene *scene, const spl_document *document,
                               bool graph, spl_error *error)
{
    spl_range windows[2];
    spl_spline own = {0};
    plot_subject subject = {document, &document->spline, .windows = windows};
    spl_status status = check_options(scene, document, graph, error);
    if (status == SPL_OK)
        status = plot_find_windows(run, scene, document, graph, windows, error);
    if (status == SPL_OK)
        status = plot_differentiate(scene, &subject.whole, &own, error);
    if (status == SPL_OK && scene->documents == 0)
        start_figure(run, scene, document, graph);
    else if (status == SPL_OK)
        status = join_figure(run, scene, document, graph, error);

    if (status == SPL_OK && scene->basis)
        status = plot_add_basis(scene, subject.whole->axes, windows[0], error);
    if (status == SPL_OK)
        status = add_each_series(run, scene, subject, graph, error);
    if (status == SPL_OK) {
        include_window(scene, windows[0], graph);
        scene->clipped |= graph && scene->figure.log.x && scene->range.count == 0 &&
                          spl_basis_domain(document->spline.axes).low <= 0;
    }
    spl_spline_free(&own);
    return status;
}

spl_status plot_add_document(cli *run, spl_document *document, void *context, spl_error *error)
{
    plot_scene *scene = context;
    spl_figure *figure = &scene->figure;
    size_t layers = figure->layer_count, series = figure->series_count,
           panels = figure->panel_count;
    spl_document shown = *document;
    const char *title = plot_title_in_names(document, &(spl_error){0});
    shown.names = title ? NULL : document->names;
    spl_status status = add_document(run, scene, &shown,
                                     scene->panels || is_graph(document, scene->reading), error);
    if (status == SPL_OK && scene->documents == 0) {
        scene->names = document->names ? keep_names(run, document) : NULL;
        if (title && !figure->title)
            figure->title = plot_keep_text(run, title);
    }
    if (status == SPL_OK) {
        scene->documents++;
        return SPL_OK;
    }
    spl_figure_truncate(figure, layers);
    figure->series_count = series;
    figure->panel_count = panels;
    return status;
}
