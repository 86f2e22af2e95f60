#include "info/tables.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "splineutils.h"

static spl_status control_rows(const void *context, size_t first, size_t count, double *row,
                               spl_error *error)
{
    (void)error;
    const spl_spline *spline = context;
    for (size_t i = first; i < first + count; i++) {
        for (size_t a = spline->vars, rest = i; a-- > 0; rest /= spline->axes[a].count)
            row[a] = spl_knot_average(&spline->axes[a], rest % spline->axes[a].count);
        memcpy(row + spline->vars, spline->coefs + i * spline->dim, spline->dim * sizeof *row);
        row += spline->vars + spline->dim;
        if (spline->weights)
            *row++ = spline->weights[i];
    }
    return SPL_OK;
}

spl_status info_control_points(const spl_document *document, spl_rows *rows, spl_error *error)
{
    const spl_spline *spline = &document->spline;
    cli_layout layout = {.layout.scan =
                             spline->vars > 1 ? spline->axes[spline->vars - 1].count : 0};
    cli_layout_add_parameters(&layout, document);
    cli_layout_add_values(&layout, document, "");
    if (spline->weights)
        cli_layout_add(&layout, SPL_COLUMN_NUMBER, "weight");
    spl_status status = cli_layout_begin(&layout, document->label, rows, error);
    if (status == SPL_OK)
        status = spl_rows_generate(rows, spl_spline_size(spline), control_rows, spline, error);
    cli_layout_free(&layout);
    return status;
}

spl_status info_knots(const spl_document *document, spl_rows *rows, spl_error *error)
{
    spl_status status = SPL_OK;
    for (size_t a = 0; a < document->spline.vars && status == SPL_OK; a++) {
        const spl_basis *basis = &document->spline.axes[a];
        spl_shown spare;
        const spl_column column = {cli_column_name(document, a, &spare),
                                   document->time[a] ? SPL_COLUMN_TIME : SPL_COLUMN_POSITION};
        const spl_rows_layout layout = {.width = 1, .columns = &column, .label = document->label};
        status = cli_rows_begin(rows, &layout, error);
        if (status == SPL_OK)
            status = spl_rows_write(rows, basis->knots, spl_knot_count(basis), error);
    }
    return status;
}

spl_status info_hull(const spl_document *document, spl_rows *rows, spl_error *error)
{
    const spl_spline *spline = &document->spline;
    if (spline->vars > 1 || spline->dim > 2)
        return spl_fail(error, SPL_BAD_DATA,
                        "--hull is for plane curves and functions, but the spline has %zu "
                        "parameter%s and %zu component%s",
                        spline->vars, spl_plural(spline->vars), spline->dim,
                        spl_plural(spline->dim));
    cli_layout layout = {0};
    if (spline->dim == 1)
        cli_layout_add_parameters(&layout, document);
    cli_layout_add_values(&layout, document, "");
    double *corners;
    size_t count;
    spl_status status = spl_control_hull(spline, &corners, &count, error);
    if (status == SPL_OK)
        status = cli_layout_begin(&layout, document->label, rows, error);
    if (status == SPL_OK)
        status = spl_rows_write(rows, corners, count, error);
    free(corners);
    cli_layout_free(&layout);
    return status;
}

/* The entries go out in batches that are large enough for all cores to format. */
static spl_status write_band(const spl_basis *basis, const double *band, spl_rows *rows,
                             spl_error *error)
{
    enum { BATCH = 1 << 16 };
    size_t d = basis->degree, count = 0;
    double *entries = spl_alloc(BATCH + 2 * d, 3 * sizeof *entries, error);
    spl_status status = entries ? SPL_OK : SPL_NO_MEMORY;
    for (size_t i = 0; i < basis->count && status == SPL_OK; i++) {
        for (size_t j = i > d ? i - d : 0; j < spl_min(i + d + 1, basis->count); j++) {
            const double entry[] = {(double)(i + 1), (double)(j + 1),
                                    band[spl_min(i, j) * d + spl_max(i, j)]};
            if (entry[2] != 0)
                memcpy(entries + 3 * count++, entry, sizeof entry);
        }
        if (count >= BATCH || i + 1 == basis->count) {
            status = spl_rows_write(rows, entries, count, error);
            count = 0;
        }
    }
    free(entries);
    return status;
}

spl_status info_gram(const spl_document *document, size_t order, spl_rows *rows, spl_error *error)
{
    static const spl_column columns[] = {
        {"row", SPL_COLUMN_INDEX}, {"column", SPL_COLUMN_INDEX}, {"value", SPL_COLUMN_NUMBER}};
    const spl_rows_layout layout = {.width = 3, .columns = columns, .label = document->label};
    if (document->spline.vars > 1)
        return spl_fail(error, SPL_BAD_DATA,
                        "the spline has %zu parameters, and --gram needs one; fix the others with "
                        "spline-calc --slice",
                        document->spline.vars);
    double *band;
    spl_status status = spl_gram(&document->spline.axes[0], order, &band, error);
    if (status == SPL_OK)
        status = cli_rows_begin(rows, &layout, error);
    if (status == SPL_OK)
        status = write_band(&document->spline.axes[0], band, rows, error);
    free(band);
    return status;
}
