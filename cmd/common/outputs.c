#include "common/outputs.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "common/inputs.h"
#include "splineutils.h"

spl_status cli_heading_of(const cli *run, const spl_table *table, cli_heading *heading,
                          spl_error *error)
{
    const char *key = cli_label(run, table->label), *name = "";
    spl_shown number;
    *heading = (cli_heading){.names = table->names};
    if (table->column > 0) {
        number = spl_show((double)table->column);
        name = table->names ? table->names[1] : number.text;
    }
    if (table->column > 0 && table->names) {
        heading->of_column[0] = table->names[0];
        heading->of_column[1] = strcmp(table->names[0], "value") == 0 ? "y" : "value";
        heading->names = heading->of_column;
    }
    if (!key && !*name)
        return SPL_OK;
    if (!(heading->label = spl_alloc((key ? strlen(key) : 0) + strlen(name) + 2, 1, error)))
        return SPL_NO_MEMORY;
    stpcpy(stpcpy(stpcpy(heading->label, key ? key : ""), key && *name ? " " : ""), name);
    return SPL_OK;
}

spl_status cli_write_spline(const cli *run, const spl_spline *spline, const spl_table *table,
                            const spl_report *fit, spl_error *error)
{
    cli_heading heading;
    if (cli_heading_of(run, table, &heading, error) != SPL_OK)
        return SPL_NO_MEMORY;
    spl_document document = {.spline = *spline, .label = heading.label};
    memcpy(document.time, table->time, sizeof document.time);
    if (table->names && table->vars == spline->vars && table->dim == spline->dim) {
        document.names = heading.names;
        document.name_count = table->vars + table->dim;
    }
    if (fit)
        document.fit = *fit;
    spl_status status = spl_document_write(cli_output(run), &document, error);
    free(heading.label);
    return status;
}

void cli_layout_add(cli_layout *layout, spl_column_kind kind, const char *format, ...)
{
    size_t width = layout->layout.width;
    spl_column *columns =
        spl_grow(layout->columns, &layout->capacity, width + 1, sizeof *columns, NULL);
    if (columns)
        layout->columns = columns;

    char *name = NULL;
    va_list arguments;
    va_start(arguments, format);
    if (columns && vasprintf(&name, format, arguments) >= 0)
        columns[layout->layout.width++] = (spl_column){name, kind};
    else
        layout->failed = true;
    va_end(arguments);
}

const char *cli_column_name(const spl_document *document, size_t column, spl_shown *spare)
{
    static const char *const space[] = {"x", "y", "z", "w"}, *const patch[] = {"u", "v", "w"};
    size_t vars = document->spline.vars, dim = document->spline.dim;
    if (document->names)
        return document->names[column];
    if (dim == 1 && vars <= 3)
        return space[column];
    if (column < vars && vars <= 3)
        return vars == 1 ? "t" : patch[column];
    if (column >= vars && dim <= 3)
        return space[column - vars];

    snprintf(spare->text, sizeof spare->text, column < vars ? "u%zu" : "y%zu",
             column < vars ? column + 1 : column - vars + 1);
    return spare->text;
}

void cli_layout_add_parameters(cli_layout *layout, const spl_document *document)
{
    spl_shown spare;
    for (size_t a = 0; a < document->spline.vars; a++)
        cli_layout_add(layout, document->time[a] ? SPL_COLUMN_TIME : SPL_COLUMN_POSITION, "%s",
                       cli_column_name(document, a, &spare));
}

void cli_layout_add_values(cli_layout *layout, const spl_document *document, const char *prefix)
{
    spl_shown spare;
    for (size_t k = 0; k < document->spline.dim; k++)
        cli_layout_add(layout, SPL_COLUMN_NUMBER, "%s%s", prefix,
                       cli_column_name(document, document->spline.vars + k, &spare));
}

spl_status cli_layout_begin(cli_layout *layout, const char *label, spl_rows *rows, spl_error *error)
{
    if (layout->failed)
        return spl_fail(error, SPL_NO_MEMORY, "not enough memory for the names of the columns");
    layout->layout.columns = layout->columns;
    layout->layout.label = label;
    return (layout->keyed ? spl_rows_begin : cli_rows_begin)(rows, &layout->layout, error);
}

void cli_layout_free(cli_layout *layout)
{
    for (size_t i = 0; i < layout->layout.width; i++)
        free((char *)layout->columns[i].name);
    free(layout->columns);
    *layout = (cli_layout){0};
}

spl_status cli_check_covariance(const spl_document *document, spl_error *error)
{
    spl_status status =
        spl_standard_errors(&document->spline, &document->fit, NULL, NULL, 0, NULL, error);
    if (status != SPL_OK && document->spline.vars == 1)
        spl_error_append(error, "; make the spline with spline-lsq --covariance");
    return status;
}
