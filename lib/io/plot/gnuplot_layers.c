/* The data and the plot commands of a gnuplot script. */
#include <string.h>

#include "io/plot/gnuplot.h"
#include "io/text/output.h"

enum { COLOURS = 8, FEW_POINTS = 60, MANY_POINTS = 400, DENSE_LINE = 3000 };

/* The series whose colour stands out against the first, and against the palette. */
enum { STRIKING = 1 };

/* Mostly Okabe and Ito's colours, which the colour-blind can tell apart. */
static const char *colour_of(size_t series)
{
    static const char *const colours[COLOURS] = {"0072b2", "d55e00", "009e73", "cc79a7",
                                                 "e69f00", "56b4e9", "5d3a9b", "555555"};
    return colours[series % COLOURS];
}

/* A band whose lower edge has no place on a logarithmic axis reaches the bottom. */
static void write_vertex(const spl_script *script, const spl_layer *layer, spl_vertex vertex)
{
    bool flat = script->figure->view != SPL_VIEW_SPACE && layer->kind > SPL_LAYER_BAND;
    vertex.at[0] = spl_script_number(script, SPL_AXIS_X, vertex.at[0]);
    for (size_t k = 1; k < 3 && layer->kind != SPL_LAYER_BASIS; k++) {
        double y = isnan(vertex.at[k]) ? script->box.ranges[SPL_AXIS_Y].low : vertex.at[k];
        vertex.at[k] = spl_script_number(script, SPL_AXIS_Y, y);
    }
    spl_print_numbers(script->stream, vertex.at, flat ? 2 : 3, ' ', '\n');
}

static void write_block(const spl_script *script, size_t index)
{
    const spl_layer *layer = &script->figure->layers[index];
    fprintf(script->stream, "$layer%zu << END\n", index);
    for (size_t i = 0; i < layer->line.count; i++) {
        const spl_vertex *vertex = &layer->line.vertices[i];
        if (!spl_is_gap(vertex))
            write_vertex(script, layer, *vertex);
        else if (layer->scan > 0)
            fputs("NaN NaN NaN\n", script->stream);
        else /* in space, runs of one length with one empty line between them make a mesh */
            fputs(script->figure->view == SPL_VIEW_SPACE ? "\n\n" : "\n", script->stream);
        if (layer->scan > 0 && (i + 1) % layer->scan == 0)
            fputc('\n', script->stream);
    }
    fputs("END\n", script->stream);
}

void spl_script_blocks(const spl_script *script)
{
    for (size_t i = 0; i < script->figure->layer_count; i++)
        if (script->figure->layers[i].panel == script->panel)
            write_block(script, i);
}

/* Writes a colour and, for text, the line type that picks a character. `fade` is "" or two hex
 * digits. */
static void write_colour(const spl_script *script, size_t series, const char *fade)
{
    if (series == SPL_NO_SERIES)
        fprintf(script->stream, " lt -1 lc rgb \"#%s303030\"", fade);
    else
        fprintf(script->stream, " lt %zu lc rgb \"#%s%s\"", series + 1, fade, colour_of(series));
}

static void style_surface(const spl_script *script, size_t index)
{
    FILE *stream = script->stream;
    size_t series = script->figure->layers[index].series;
    bool map = script->figure->view == SPL_VIEW_MAP, palette = spl_script_has_palette(script);
    if (map && palette) {
        fprintf(stream, "with image notitle, \\\n    $contours%zu with lines", index);
        fputs(" lw 0.7 lc rgb \"#60000000\"", stream);
    } else if (map) {
        fputs("every ::0::0 with dots lt nodraw notitle, \\\n", stream);
        fprintf(stream, "    $contours%zu with lines", index);
        write_colour(script, series, "");
    } else if (spl_script_is_text(script)) {
        fprintf(stream, "with lines lt %zu", series + 1);
    } else if (palette) {
        fputs("with pm3d", stream);
    } else {
        fprintf(stream, "with @tinted rgb \"#%s\" notitle, keyentry with boxes", colour_of(series));
        write_colour(script, series, "");
    }
}

static void style_points(const spl_script *script, const spl_layer *layer, const char *character,
                         int type, double size)
{
    static const double scales[] = {
        [SPL_MEDIUM_SVG] = 0.62, [SPL_MEDIUM_PNG] = 1, [SPL_MEDIUM_PDF] = 0.62};
    size_t count = layer->line.count;
    if (spl_script_is_text(script))
        fprintf(script->stream, " pt \"%s\"", character);
    else
        fprintf(script->stream, " pt %d ps %.2f", type,
                size * scales[script->canvas->medium] *
                    (count > MANY_POINTS  ? 0.5
                     : count > FEW_POINTS ? 0.8
                                          : 1));
}

static void style_polygon(const spl_script *script, const spl_layer *layer, size_t own)
{
    bool marked = layer->line.count <= MANY_POINTS;
    fputs(marked ? "with linespoints" : "with lines", script->stream);
    if (spl_script_is_text(script))
        fputs(" lt 0", script->stream);
    else
        write_colour(script, own, "50");
    fputs(" lw 0.8", script->stream);
    if (marked)
        style_points(script, layer, "+", 4, 0.8);
}

static void style_band(const spl_script *script, size_t index)
{
    if (spl_script_is_text(script)) {
        fprintf(script->stream, "using 1:2 with lines lt 0 notitle, $layer%zu using 1:3", index);
        fputs(" with lines lt 0", script->stream);
    } else {
        fputs("using 1:2:3 with filledcurves fs transparent solid 0.22 noborder", script->stream);
        write_colour(script, script->figure->layers[index].series, "");
    }
}

/* Beside a lone spline, its data and its polygon are grey, and its knots stand out. */
static void style_layer(const spl_script *script, size_t index)
{
    FILE *stream = script->stream;
    const spl_layer *layer = &script->figure->layers[index];
    bool alone = script->figure->series_count == 1;
    switch (layer->kind) {
    case SPL_LAYER_SURFACE:
        style_surface(script, index);
        break;
    case SPL_LAYER_BAND:
        style_band(script, index);
        break;
    case SPL_LAYER_KNOT_LINES:
        fputs("with lines ", stream);
        fputs(spl_script_is_text(script) ? "lt 0" : "lw 0.8 lc rgb \"#30ffffff\"", stream);
        break;
    case SPL_LAYER_POLYGON:
        style_polygon(script, layer, alone ? SPL_NO_SERIES : layer->series);
        break;
    case SPL_LAYER_DATA:
        fputs("with points", stream);
        if (alone && spl_script_has_palette(script))
            write_colour(script, STRIKING, "");
        else
            write_colour(script, alone ? SPL_NO_SERIES : layer->series, "60");
        style_points(script, layer, "o", 7, 0.8);
        break;
    case SPL_LAYER_DOTS:
        fputs("with points", stream);
        write_colour(script, layer->series, "");
        style_points(script, layer, "*", 7, 0.8);
        break;
    case SPL_LAYER_KNOTS:
        fputs("with points", stream);
        write_colour(script, alone ? STRIKING : layer->series, "");
        style_points(script, layer, "|", 13, 1.2);
        break;
    default:
        fprintf(stream, "with lines lw %s",
                layer->kind == SPL_LAYER_CURVE && layer->line.count < DENSE_LINE ? "2" : "1.2");
        write_colour(script, layer->series, "");
        if (layer->kind == SPL_LAYER_CURVE && script->legend_rows > 0 && layer->series >= COLOURS)
            fprintf(stream, " dt %zu", layer->series / COLOURS + 1);
    }
}

/* Each contour that is long enough carries its level, a little way from its start. */
static void label_contours(const spl_script *script)
{
    const spl_figure *figure = script->figure;
    for (size_t i = 0; i < figure->layer_count; i++)
        if (figure->layers[i].kind == SPL_LAYER_SURFACE)
            fprintf(script->stream,
                    ", \\\n    $contours%zu every 200::%zu using 1:2:(sprintf(\"%%.14g\", $3)) "
                    "with labels %snotitle",
                    i, figure->layers[i].scan / 10,
                    spl_script_is_text(script) ? "" : "boxed font \",8\" ");
}

void spl_script_plot(const spl_script *script, spl_layer_kind first, spl_layer_kind last)
{
    const spl_figure *figure = script->figure;
    const char *lead =
        figure->view == SPL_VIEW_SPACE && first != SPL_LAYER_BASIS ? "splot" : "plot";
    for (spl_layer_kind kind = first; kind <= last; kind++)
        for (size_t i = 0; i < figure->layer_count; i++) {
            const spl_layer *layer = &figure->layers[i];
            if (layer->kind != kind || layer->panel != script->panel)
                continue;
            fprintf(script->stream, "%s $layer%zu ", lead, i);
            style_layer(script, i);
            if (layer->name && (script->legend_rows > 0 || kind == SPL_LAYER_BAND))
                spl_script_text(script, " title ", layer->name);
            else
                fputs(" notitle", script->stream);
            lead = ", \\\n   ";
        }
    if (*lead != ',') /* nothing has a place in the panel */
        fprintf(script->stream, "%s NaN notitle", lead);
    if (figure->view == SPL_VIEW_MAP)
        label_contours(script);
    fputc('\n', script->stream);
}
