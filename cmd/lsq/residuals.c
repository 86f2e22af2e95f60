#include "lsq/residuals.h"

#include <string.h>

#include "common/inputs.h"

struct source {
    const spl_table *table;
    spl_evaluator *evaluator;
};

/* The fitted values are first packed at the end of `values`, clear of the rows that need them. */
static spl_status fill_rows(const void *context, size_t first, size_t count, double *values,
                            spl_error *error)
{
    const struct source *source = context;
    const spl_table *table = source->table;
    size_t dim = table->dim, width = 1 + 3 * dim;
    double *fitted = values + count * (width - dim);
    spl_status status =
        spl_evaluator_run(source->evaluator, table->x + first, count, fitted, error);
    for (size_t i = 0; i < count && status == SPL_OK; i++) {
        double *row = values + i * width, *y = row + 1;
        memmove(y + dim, fitted + i * dim, dim * sizeof *y);
        row[0] = table->x[first + i];
        for (size_t k = 0; k < dim; k++) {
            y[k] = table->y[(first + i) * dim + k];
            y[2 * dim + k] = y[k] - y[dim + k];
        }
    }
    return status;
}

static size_t keep_inside(spl_table *table, spl_range range)
{
    size_t kept = 0, dim = table->dim;
    for (size_t i = 0; i < table->rows; i++)
        if (table->x[i] >= range.low && table->x[i] <= range.high) {
            table->x[kept] = table->x[i];
            memmove(table->y + kept++ * dim, table->y + i * dim, dim * sizeof(double));
        }
    return kept;
}

spl_status lsq_write_residuals(const cli *run, spl_table *table, const spl_spline *spline,
                               const spl_range *range, spl_rows *rows, spl_error *error)
{
    const spl_document described = {*spline, {table->time[0]}, .names = table->names};
    cli_layout layout = {0};
    cli_layout_add_parameters(&layout, &described);
    cli_layout_add_values(&layout, &described, "");
    cli_layout_add_values(&layout, &described, "fitted_");
    cli_layout_add_values(&layout, &described, "residual_");

    size_t count = range ? keep_inside(table, *range) : table->rows;
    struct source source = {table, NULL};
    spl_status status = spl_evaluator_new(spline, NULL, count, &source.evaluator, error);
    if (status == SPL_OK)
        status = cli_layout_begin(&layout, cli_label(run, table->label), rows, error);
    if (status == SPL_OK)
        status = spl_rows_generate(rows, count, fill_rows, &source, error);
    spl_evaluator_free(source.evaluator);
    cli_layout_free(&layout);
    return status;
}
