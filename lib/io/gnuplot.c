/* The canvas, the axes and the panels of a gnuplot script. */
#include "io/gnuplot.h"

#include <string.h>

#include "core/memory.h"
#include "io/print.h"
#include "io/ticks.h"

/* How many characters fit across a picture that is not text. */
enum { PICTURE_COLUMNS = 90 };

/* Between double quotes, gnuplot runs what is between backquotes and may expand a name after @. */
static void write_character(FILE *stream, char c)
{
    if (c == '`' || c == '@')
        fprintf(stream, "\\%o", (unsigned)c);
    else if (c == '\n' || c == '\r')
        fputs(c == '\n' ? "\\n" : "\\r", stream);
    else if (c == '"' || c == '\\')
        fprintf(stream, "\\%c", c);
    else
        fputc(c, stream);
}

/* gnuplot's SVG driver passes "&#x" and "]]>" on as they are. */
void spl_script_text(const spl_script *script, const char *before, const char *text)
{
    bool svg = script->canvas->medium == SPL_MEDIUM_SVG;
    fprintf(script->stream, "%s\"", before);
    for (const char *at = text; at && *at; at++)
        if (svg && (strncmp(at, "&#x", 3) == 0 || (*at == '>' && at > text && at[-1] == ']')))
            fprintf(script->stream, "&#x%x;", (unsigned)*at);
        else
            write_character(script->stream, *at);
    fputc('"', script->stream);
}

static void set_canvas(const spl_script *script, bool tall)
{
    FILE *stream = script->stream;
    const spl_canvas *canvas = script->canvas;
    int height = tall ? 640 : 500;
    fputs("set encoding utf8\nset terminal ", stream);
    if (canvas->medium == SPL_MEDIUM_SVG)
        fprintf(stream, "svg size 800,%d font \"sans-serif,13\" background \"white\" round",
                height);
    else if (canvas->medium == SPL_MEDIUM_PNG)
        fprintf(stream, "pngcairo size 1600,%d font \"sans,10\" fontscale 2 linewidth 2 %s",
                2 * height, "pointscale 2 round");
    else if (canvas->medium == SPL_MEDIUM_PDF)
        fprintf(stream, "pdfcairo size 8,%.1f font \"sans,13\" pointscale 0.7 round",
                height / 100.0);
    else
        fprintf(stream, "dumb nofeed size %zu,%zu", canvas->columns, canvas->rows);
    fputs(" noenhanced\n", stream);
    if (!canvas->path)
        return;
    /* A name that starts with | or ~ means something else to gnuplot. */
    fputs(canvas->path[0] == '/' ? "set output \"" : "set output \"./", stream);
    for (const char *at = canvas->path; *at; at++)
        write_character(stream, *at);
    fputs("\"\n", stream);
}

static void set_style(const spl_script *script)
{
    fputs("set key bmargin center horizontal Left reverse samplen 2 width 1\n", script->stream);
    if (spl_script_is_text(script)) {
        fputs("set tics nomirror scale 0\n", script->stream);
        return;
    }
    fputs("set border lc rgb \"#707070\"\n"
          "set tics out nomirror scale 0.6 textcolor rgb \"#404040\"\n"
          "set grid back lt 1 lw 0.6 lc rgb \"#e2e2e2\"\n"
          "set palette defined (0 \"#3b4a8f\", 1 \"#2a7f9e\", 2 \"#35ad8a\", 3 \"#9bd35c\", "
          "4 \"#fbe960\")\n",
          script->stream);
}

/* Sets the range, the ticks and the name of gnuplot's `axis`, and returns the ticks' width. */
static size_t set_axis(const spl_script *script, const char *axis, size_t source, double spacing)
{
    FILE *stream = script->stream;
    spl_range range = script->box.ranges[source];
    fprintf(stream, "set %srange [%.17e:%.17e]\nset %stics (", axis, range.low, range.high, axis);
    spl_ticks ticks;
    spl_ticks_spaced(range, script->figure->time[source], spacing, &ticks);
    for (size_t i = 0; i < ticks.count; i++) {
        spl_script_text(script, i > 0 ? ", " : "", ticks.text[i]);
        fprintf(stream, " %.17g%s", ticks.at[i], fabs(ticks.at[i]) < 1e9 ? "" : "*1.0");
    }
    fprintf(stream, ")\nset %slabel", axis);
    spl_script_text(script, " ", script->figure->names[source]);
    fputc('\n', stream);
    return ticks.width;
}

/* The spacing of at most `parts` ticks, on an axis that takes `share` of the canvas's width. */
static double spacing_for(const spl_script *script, size_t source, size_t parts, double share)
{
    size_t columns = spl_script_is_text(script) ? script->canvas->columns : PICTURE_COLUMNS;
    return spl_ticks_spacing(script->box.ranges[source], script->figure->time[source], parts,
                             (size_t)(share * (double)columns));
}

static size_t set_plane(const spl_script *script, bool shares_canvas)
{
    bool equal = script->box.equal_scales, small = spl_script_is_text(script) || shares_canvas;
    double across = spacing_for(script, SPL_AXIS_X, 11, equal ? 0.6 : 0.85);
    double up = spacing_for(script, SPL_AXIS_Y, small ? 7 : 9, 10);
    if (equal) {
        fputs("set size ratio -1\n", script->stream);
        across = up = fmax(across, up);
    }
    size_t width = set_axis(script, "x", SPL_AXIS_X, across);
    if (script->figure->view == SPL_VIEW_FLAT) /* room for half of the last tick's text */
        fprintf(script->stream, "set rmargin %zu\n", width / 2 + 2);
    fputs("set ylabel offset -0.7, 0\n", script->stream);
    return set_axis(script, "y", SPL_AXIS_Y, up);
}

/* A lone z(x, y) can be painted scan by scan, and the data that lie under it can then be seen. */
static void set_occlusion(const spl_script *script)
{
    const spl_figure *figure = script->figure;
    size_t surfaces = spl_figure_count(figure, SPL_LAYER_SURFACE);
    if (surfaces == 1 && !figure->equal_scales && spl_figure_count(figure, SPL_LAYER_DATA) > 0)
        return;
    fputs("set pm3d depthorder\n", script->stream);
    if (surfaces > 0 && surfaces < figure->layer_count)
        fputs("set hidden3d front\n", script->stream);
}

static void set_space(const spl_script *script)
{
    FILE *stream = script->stream;
    set_axis(script, "x", SPL_AXIS_X, spacing_for(script, SPL_AXIS_X, 7, 0.55));
    set_axis(script, "y", SPL_AXIS_Y, spacing_for(script, SPL_AXIS_Y, 7, 0.55));
    set_axis(script, "z", SPL_AXIS_Z,
             spacing_for(script, SPL_AXIS_Z, script->box.equal_scales ? 5 : 7, 10));
    fputs("set xyplane 0\nunset colorbox\n", stream);
    if (spl_script_is_text(script)) {
        fputs("set hidden3d offset 0\n", stream);
        return;
    }
    const spl_range *box = script->box.ranges;
    double tallness = (box[2].high - box[2].low) / (box[0].high - box[0].low);
    if (script->box.equal_scales)
        fprintf(stream, "set view 62, 35, %.2f\nset view equal xyz\n", 1.45 - 0.35 * tallness);
    else
        fputs("set view 58, 35, 1, 1\n", stream);
    fputs("set grid x y z vertical\n"
          "set xtics offset 0, -0.3\nset ytics left offset 0.3, -0.2\n"
          "set xlabel offset 0, -0.8 rotate parallel\nset ylabel offset 2, -0.6 rotate parallel\n"
          "set zlabel offset -1, 0 rotate parallel\n"
          "set pm3d lighting primary 0.4 specular 0.1 border retrace\nset style fill solid\n",
          stream);
    set_occlusion(script);
}

/* Has gnuplot trace the contours of each surface into a data block. */
static void set_contours(const spl_script *script)
{
    FILE *stream = script->stream;
    bool palette = spl_script_has_palette(script);
    spl_range heights = script->box.ranges[SPL_AXIS_Z];
    spl_ticks levels;
    spl_ticks_spaced(heights, false, (heights.high - heights.low) / (palette ? 20 : 8), &levels);
    fputs("set contour\nunset surface\nset format \"%.17g\"\n", stream);
    for (size_t i = 0; i < levels.count; i++)
        fprintf(stream, "%s%.17e", i > 0 ? ", " : "set cntrparam levels discrete ", levels.at[i]);
    for (size_t i = 0; i < script->figure->layer_count; i++)
        if (script->figure->layers[i].kind == SPL_LAYER_SURFACE)
            fprintf(stream, "\nset table $contours%zu\nsplot $layer%zu\nunset table", i, i);
    fputs("\nunset contour\nset surface\nunset grid\n", stream);
    set_axis(script, "cb", SPL_AXIS_Z, spacing_for(script, SPL_AXIS_Z, 10, 10));
}

static void draw_basis(const spl_script *script)
{
    fputs("unset title\nunset key\nset size noratio 1, 0.33\nset origin 0, 0\n", script->stream);
    set_axis(script, "x", SPL_AXIS_BASIS, spacing_for(script, SPL_AXIS_BASIS, 11, 0.85));
    fputs("set yrange [0:1.05]\nset ytics (\"0\" 0, \"1\" 1)\nset ylabel \"B-splines\"\n"
          "set xtics offset 0, 0\nset ytics right offset 0, 0\n"
          "set xlabel offset 0, 0 norotate\nset ylabel offset -0.7, 0 rotate by 90\n",
          script->stream);
    spl_script_plot(script, SPL_LAYER_BASIS, SPL_LAYER_BASIS);
    fputs("unset multiplot\n", script->stream);
}

static void draw(const spl_script *script, bool basis)
{
    FILE *stream = script->stream;
    const spl_figure *figure = script->figure;
    if (figure->view == SPL_VIEW_MAP)
        set_contours(script);
    if (basis)
        fputs("set multiplot\nset size 1, 0.67\nset origin 0, 0.33\n", stream);
    if (figure->view == SPL_VIEW_SPACE) {
        set_space(script);
    } else {
        size_t width = set_plane(script, basis);
        if (basis && !figure->equal_scales) /* the panels share x, and must line up */
            fprintf(stream, "set lmargin %zu\nunset xlabel\n", width + 7);
    }
    spl_script_plot(script, SPL_LAYER_SURFACE, SPL_LAYER_KNOTS);
    if (basis)
        draw_basis(script);
}

spl_status spl_write_gnuplot(FILE *stream, const spl_figure *figure, const spl_canvas *canvas,
                             spl_error *error)
{
    spl_script script = {.stream = stream, .figure = figure, .canvas = canvas};
    spl_status status = spl_figure_measure(figure, &script.box, error);
    if (status != SPL_OK)
        return status;

    bool basis = spl_figure_count(figure, SPL_LAYER_BASIS) > 0;
    set_canvas(&script, basis || figure->view != SPL_VIEW_FLAT || figure->equal_scales);
    spl_script_blocks(&script);
    set_style(&script);
    if (figure->title) {
        spl_script_text(&script, "set title ", figure->title);
        fputc('\n', stream);
    }
    draw(&script, basis);
    fputs("unset output\n", stream);
    return spl_print_status(stream, error);
}
