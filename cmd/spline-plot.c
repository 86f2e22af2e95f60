/* spline-plot: a picture of splines, drawn by gnuplot. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/memory.h"
#include "common/values.h"
#include "io/text/output.h"
#include "plot/render.h"
#include "plot/scene.h"

struct settings {
    const char *output, *data, *title;
    bool script;
    enum { LOG_X, LOG_Y, LOG_XY, LOG_NONE } log;
    plot_scene scene;
    spl_table_options table;
};

#define AT(member) offsetof(struct settings, member)

static const cli_option options[] = {
    {"output", 'o', "FILE", cli_text, AT(output), "write a .svg, .png or .pdf file"},
    {"data", 0, "FILE", cli_text, AT(data), "draw the points of this table too"},
    {"range", 0, "A,B", cli_axis_ranges, AT(scene.range), "draw this part of the parameter"},
    {"derivative", 'd', "R", cli_axis_counts, AT(scene.derivative),
     "draw the derivative of order R"},
    {"log", 0, "x|y|xy", cli_word, AT(log), "make these axes logarithmic"},
    {"panels", 0, NULL, cli_flag, AT(scene.panels), "give each value column a panel"},
    {"control-polygon", 0, NULL, cli_flag, AT(scene.polygon), "draw the control polygon or net"},
    {"knots", 0, NULL, cli_flag, AT(scene.knots), "mark the knots"},
    {"basis", 0, NULL, cli_flag, AT(scene.basis), "draw the B-splines underneath"},
    {"band", 0, NULL, cli_flag, AT(scene.band), "shade two standard errors on each side"},
    {"contour", 0, NULL, cli_flag, AT(scene.contour), "draw a surface as a contour map"},
    {"as", 0, "curve|functions", cli_word, AT(scene.reading),
     "how to take several values (default: by their names)"},
    {"title", 0, "TEXT", cli_text, AT(title), "the title"},
    {"script", 0, NULL, cli_flag, AT(script), "write the gnuplot script instead"},
    {0},
};

static spl_medium medium_named_by(cli *run, const char *path)
{
    static const char *const endings[] = {
        [SPL_MEDIUM_SVG] = ".svg", [SPL_MEDIUM_PNG] = ".png", [SPL_MEDIUM_PDF] = ".pdf"};
    const char *dot = strrchr(path, '.');
    for (spl_medium medium = SPL_MEDIUM_SVG; dot && medium <= SPL_MEDIUM_PDF; medium++)
        if (strcasecmp(dot, endings[medium]) == 0)
            return medium;
    cli_bad_value(run, &options[0], path, "a name that ends in .svg, .png or .pdf");
}

static spl_canvas choose_canvas(cli *run, const struct settings *settings)
{
    if (settings->output)
        return (spl_canvas){.medium = medium_named_by(run, settings->output),
                            .path = settings->script ? settings->output : NULL};
    if (settings->script || !isatty(STDOUT_FILENO))
        return (spl_canvas){.medium = SPL_MEDIUM_SVG};
    struct winsize size;
    if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) != 0 || size.ws_col < 20 || size.ws_row < 10)
        size = (struct winsize){.ws_row = 24, .ws_col = 80};
    return (spl_canvas){.medium = SPL_MEDIUM_TEXT,
                        .columns = spl_min(size.ws_col - 1U, 160),
                        .rows = spl_min(size.ws_row - 1U, 50)};
}

static bool add_data(cli *run, struct settings *settings)
{
    plot_scene *scene = &settings->scene;
    settings->table.vars = scene->graph ? scene->vars : 1;
    settings->table.keeps_missing = true;
    scene->several_data_sets = settings->table.blocks || settings->table.group;
    return cli_with_tables(run, settings->data, &settings->table, plot_add_table, scene);
}

static spl_status draw(const struct settings *settings, const spl_canvas *canvas, spl_error *error)
{
    if (settings->script)
        return spl_write_gnuplot(stdout, &settings->scene.figure, canvas, error);
    spl_buffer picture = {0};
    spl_status status = plot_render(&settings->scene.figure, canvas, &picture, error);
    if (status == SPL_OK)
        status = settings->output ? plot_save(settings->output, &picture, error)
                                  : spl_write_bytes(stdout, picture.bytes, picture.length, error);
    free(picture.bytes);
    return status;
}

int main(int argc, char **argv)
{
    struct settings settings = {.log = LOG_NONE, .scene.reading = PLOT_AS_NAMED};
    cli run = {
        .name = "spline-plot",
        .summary = "Draw splines in the terminal, or as SVG, PNG or PDF.",
        .example = "spline-lsq data.csv | spline-plot --data data.csv -o fit.png",
        .groups = {{options, &settings, NULL}, {cli_table_options, &settings.table, NULL}},
    };
    cli_start(&run, argc, argv);
    cli_conflict(&run, "contour", "basis|band|log|panels");
    if (settings.scene.panels && settings.scene.reading == PLOT_AS_CURVE)
        cli_usage(&run, "--panels draws functions, and conflicts with --as curve");
    cli_require(&run, CLI_TABLE_OPTIONS, "data");
    cli_check_stdin(&run, "data", settings.data);
    const spl_canvas canvas = choose_canvas(&run, &settings);
    plot_scene *scene = &settings.scene;
    scene->figure.log = (spl_log_axes){settings.log == LOG_X || settings.log == LOG_XY,
                                       settings.log == LOG_Y || settings.log == LOG_XY};
    scene->coarse = canvas.medium == SPL_MEDIUM_TEXT;
    scene->figure.title = settings.title ? plot_keep_text(&run, settings.title) : NULL;

    cli_each_document(&run, plot_add_document, scene);
    if (scene->documents > 0 && (!settings.data || add_data(&run, &settings))) {
        if (scene->clipped)
            cli_warn(&run, 0,
                     "what lies at 0 or below has no place on a logarithmic axis, and is left out");
        spl_error error = {0};
        cli_report(&run, draw(&settings, &canvas, &error), &error);
    }
    spl_figure_free(&scene->figure);
    return cli_finish(&run);
}
