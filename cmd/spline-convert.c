/* spline-convert: splines to and from the formats of other programs. */
#include <stdint.h>

#include "common/outputs.h"
#include "convert/convert.h"

/* In the order of the words of --to, and of --from. */
enum format { PP, GEOMDL, TINYSPLINE, BEZIER, SVG, DXF, OBJ, ASC, STEP, STL, C_SOURCE, DOCUMENT };
enum source {
    FROM_PP,
    FROM_GEOMDL,
    FROM_TINYSPLINE,
    FROM_DXF,
    FROM_SVG_PATH,
    FROM_TCK,
    FROM_DOCUMENT
};

struct settings {
    enum format to;
    enum source from;
    size_t degree;
    bool rational;
    convert_meshes meshes;
    convert_raster raster;
    convert_entities entities;
    convert_functions functions;
    spl_table_options table;
    spl_rows rows;
};

#define AT(member) offsetof(struct settings, member)

static const cli_option options[] = {
    {"to", 0, "pp|geomdl|tinyspline|bezier|svg|dxf|obj|asc|step|stl|c", cli_word, AT(to),
     "the format to write"},
    {"from", 0, "pp|geomdl|tinyspline|dxf|svg-path|tck", cli_word, AT(from), "the format to read"},
    {"degree", 'k', "D", cli_count, AT(degree), "of pp rows that hold several components"},
    {"rational", 0, NULL, cli_flag, AT(rational), "tinyspline's last coordinate is a weight"},
    {"samples", 'n', "N[,N]", cli_axis_positives, AT(meshes.samples),
     "the vertices of a mesh along each axis (default: 101)"},
    {"step", 0, "H[,H]", cli_durations, AT(raster.steps), "the size of an ESRI grid's cells"},
    {"range", 0, "A,B", cli_axis_ranges, AT(raster.ranges),
     "their centres (default: the multiples of H in the domain)"},
    {"cubic", 0, "TOL", cli_positive_number, AT(entities.cubic),
     "in DXF, write plain cubics that stay within this distance"},
    {"name", 0, "NAME", convert_parse_name, AT(functions.name),
     "of the C function (default: spline)"},
    {0},
};

static void check_options(cli *run, const struct settings *settings)
{
    if (!cli_given(run, "to|from"))
        cli_usage(run, "say which way to convert: --to FORMAT or --from FORMAT");
    cli_conflict(run, "to", "from");
    if (settings->rational && settings->from != FROM_TINYSPLINE)
        cli_usage(run, "--rational needs --from tinyspline");
    if (settings->from != FROM_PP)
        cli_require(run, "degree|" CLI_TABLE_OPTIONS, "from pp");
    if (settings->to != PP && settings->to != BEZIER)
        cli_require(run, "digits|header|csv|label|to-binary", "to pp|to bezier");
    if (settings->to != OBJ && settings->to != STL)
        cli_require(run, "samples", "to obj|to stl");
    if (settings->to != DXF)
        cli_require(run, "cubic", "to dxf");
    if (settings->to != C_SOURCE)
        cli_require(run, "name", "to c");
    if (settings->to != ASC)
        cli_require(run, "step|range", "to asc");
    else if (!cli_given(run, "step"))
        cli_usage(run, "--to asc needs --step, the size of the cells");
    if (settings->raster.steps.count > 2 || settings->raster.ranges.count > 2)
        cli_usage(run, "--step and --range are each for both axes, or one for each of the two");

    const cli_counts *samples = &settings->meshes.samples;
    if (samples->count > 2 || cli_count_for(samples, 0, 2) < 2 || cli_count_for(samples, 1, 2) < 2)
        cli_usage(run, "--samples takes one count or two, of at least 2 each");
}

/* For the formats that put all splines into one file. */
static spl_status gather_and_write(cli *run, struct settings *settings, spl_error *error)
{
    if (settings->to == SVG) {
        convert_paths paths = {0};
        cli_each_document(run, convert_gather_path, &paths);
        return convert_finish_svg(&paths, error);
    }
    if (settings->to == DXF) {
        cli_each_document(run, convert_gather_entity, &settings->entities);
        return convert_finish_dxf(&settings->entities.curves, error);
    }
    if (settings->to == STEP) {
        spl_step_file file = {0};
        cli_each_document(run, convert_to_step, &file);
        return spl_step_finish(stdout, &file, error);
    }
    convert_shapes shapes = {0};
    cli_each_document(run, convert_gather_shape, &shapes);
    return convert_finish_geomdl(&shapes, error);
}

static void convert(cli *run, struct settings *settings)
{
    spl_error error = {0};
    if (settings->from == FROM_PP)
        cli_each_table(run, &settings->table, convert_from_power, &settings->degree);
    else if (settings->from == FROM_GEOMDL)
        cli_each_input(run, convert_from_geomdl, NULL);
    else if (settings->from == FROM_TINYSPLINE)
        cli_each_input(run, convert_from_tinyspline, &settings->rational);
    else if (settings->from == FROM_DXF)
        cli_each_input(run, convert_from_dxf, NULL);
    else if (settings->from == FROM_SVG_PATH)
        cli_each_input(run, convert_from_svg_path, NULL);
    else if (settings->from == FROM_TCK)
        cli_each_input(run, convert_from_tck, NULL);
    else if (settings->to == PP)
        cli_each_document(run, convert_to_power, &settings->rows);
    else if (settings->to == BEZIER)
        cli_each_document(run, convert_to_bezier, &settings->rows);
    else if (settings->to == TINYSPLINE)
        cli_each_document(run, convert_to_tinyspline, NULL);
    else if (settings->to == ASC)
        cli_each_document(run, convert_to_raster, &settings->raster);
    else if (settings->to == OBJ)
        cli_each_document(run, convert_to_mesh, &settings->meshes);
    else if (settings->to == STL)
        cli_each_document(run, convert_to_stl, &settings->meshes);
    else if (settings->to == C_SOURCE)
        cli_each_document(run, convert_to_c, &settings->functions);
    else
        cli_report(run, gather_and_write(run, settings, &error), &error);
}

int main(int argc, char **argv)
{
    struct settings settings = {.to = DOCUMENT,
                                .from = FROM_DOCUMENT,
                                .functions.name = "spline",
                                .degree = SIZE_MAX,
                                .table.vars = 2};
    cli run = {
        .name = "spline-convert",
        .summary = "Convert splines to and from the formats of other programs.",
        .example = "spline-interp data.txt | spline-convert --to pp",
        .groups = {{options, &settings, NULL},
                   {cli_table_options, &settings.table, "weights"},
                   {cli_rows_options, &settings.rows, NULL}},
    };
    cli_start(&run, argc, argv);
    check_options(&run, &settings);
    cli_rows_start(&run, &settings.rows);

    convert(&run, &settings);
    spl_rows_free(&settings.rows);
    return cli_finish(&run);
}
