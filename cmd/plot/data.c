/* The layers of --data. A table is read as one parameter and values, or two for z(x, y). */
#include <stdint.h>
#include <string.h>

#include "plot/scene.h"

static double entry(const spl_table *table, size_t row, size_t column)
{
    return column < table->vars ? table->x[row * table->vars + column]
                                : table->y[row * table->dim + column - table->vars];
}

/* The table's column that has the name of one of the first spline's, or SIZE_MAX. */
static size_t namesake(const plot_scene *scene, const spl_table *table, size_t column)
{
    for (size_t i = 0; scene->names && table->names && i < table->vars + table->dim; i++)
        if (strcmp(table->names[i], scene->names[column]) == 0)
            return i;
    return SIZE_MAX;
}

/* Whether the names say where each column of the spline is, from number `first` on. */
static bool goes_by_name(const plot_scene *scene, const spl_table *table, size_t first)
{
    for (size_t i = first; i < scene->vars + scene->dim; i++) {
        size_t column = namesake(scene, table, i);
        if (column == SIZE_MAX || (i > first && column == namesake(scene, table, i - 1)))
            return false;
    }
    return true;
}

/* The series whose colour a set of points takes: that with the data set's key as its name, or that
 * in the same place. */
static size_t series_for(const plot_scene *scene, const spl_table *table, size_t place,
                         size_t count)
{
    const spl_figure *figure = &scene->figure;
    for (size_t i = 0; table->label && count == 1 && i < figure->layer_count; i++)
        if (figure->layers[i].name && strcmp(figure->layers[i].name, table->label) == 0)
            return figure->layers[i].series;
    size_t series = scene->data_sets * count + place;
    bool alone = count == 1 && !scene->several_data_sets;
    return alone || series >= figure->series_count ? SPL_NO_SERIES : series;
}

static spl_status add_points(plot_scene *scene, const spl_table *table, const size_t *columns,
                             size_t count, size_t series, spl_error *error)
{
    spl_layer layer = {.kind = SPL_LAYER_DATA, .series = series};
    for (size_t row = 0; row < table->rows; row++) {
        spl_vertex vertex = {{0}};
        for (size_t k = 0; k < count; k++)
            vertex.at[k] = entry(table, row, columns[k]);
        spl_polyline_add(&layer.line, vertex);
    }
    return plot_add_layer(scene, &layer, SPL_OK, error);
}

static spl_status add_values(plot_scene *scene, const spl_table *table, spl_error *error)
{
    bool by_name = goes_by_name(scene, table, 0);
    size_t columns[3] = {0}, vars = scene->vars, count = by_name ? scene->dim : table->dim;
    if (count > scene->figure.series_count)
        return spl_fail(error, SPL_BAD_DATA,
                        "the data have %zu columns of values, and the picture %zu function%s; "
                        "choose with --columns",
                        count, scene->figure.series_count, spl_plural(scene->figure.series_count));
    for (size_t a = 0; a < vars; a++)
        columns[a] = by_name ? namesake(scene, table, a) : a;
    spl_status status = SPL_OK;
    for (size_t k = 0; k < count && status == SPL_OK; k++) {
        columns[vars] = by_name ? namesake(scene, table, vars + k) : vars + k;
        status =
            add_points(scene, table, columns, vars + 1, series_for(scene, table, k, count), error);
    }
    return status;
}

static spl_status add_coordinates(plot_scene *scene, const spl_table *table, spl_error *error)
{
    bool by_name = goes_by_name(scene, table, scene->vars);
    size_t columns[3] = {0}, dim = scene->dim, width = table->vars + table->dim;
    if (!by_name && width != dim && width != scene->vars + dim)
        return spl_fail(error, SPL_BAD_DATA,
                        "the data have %zu columns, and need %zu, or %zu with the parameter%s in "
                        "front; choose with --columns",
                        width, dim, scene->vars + dim, spl_plural(scene->vars));
    for (size_t k = 0; k < dim; k++)
        columns[k] = by_name ? namesake(scene, table, scene->vars + k) : width - dim + k;
    return add_points(scene, table, columns, dim, series_for(scene, table, 0, 1), error);
}

spl_status plot_add_table(cli *run, spl_table *table, void *context, spl_error *error)
{
    (void)run;
    plot_scene *scene = context;
    spl_status status = (scene->graph ? add_values : add_coordinates)(scene, table, error);
    scene->data_sets++;
    return status;
}
