/* knot-insert: the same spline on more knots. */
#include <stdlib.h>

#include "base/memory.h"
#include "common/fitted.h"
#include "common/inputs.h"
#include "common/outputs.h"
#include "common/seconds.h"

enum algorithm { OSLO, BOEHM, FASTER };

static const spl_insertion algorithms[] = {SPL_INSERT_OSLO, SPL_INSERT_BOEHM, SPL_INSERT_FASTEST};

/* The entries of the matrix that are written at a time. */
enum { BATCH = 1 << 17 };

struct settings {
    cli_list at;
    cli_counts parts;
    size_t times, axis;
    bool bezier, clamp, matrix;
    enum algorithm algorithm;
    spl_rows rows;
};

#define AT(member) offsetof(struct settings, member)

static const cli_option options[] = {
    {"at", 0, "LIST", cli_positions, AT(at), "insert these knots"},
    {"times", 0, "K", cli_positive, AT(times), "insert each of them K times"},
    {"refine", 0, "K", cli_axis_positives, AT(parts), "cut every interval into K equal parts"},
    {"bezier", 0, NULL, cli_flag, AT(bezier), "make every interior knot occur degree times"},
    {"clamp", 0, NULL, cli_flag, AT(clamp), "make the ends occur degree + 1 times"},
    {"axis", 0, "I", cli_positive, AT(axis), "the axis (default: 1 for --at, else all)"},
    {"algorithm", 0, "oslo|boehm", cli_word, AT(algorithm), "the method (default: the faster)"},
    {"matrix", 0, NULL, cli_flag, AT(matrix), "write the knot insertion matrix instead"},
    {0},
};

/* Room for that many. */
struct batch {
    size_t columns[BATCH];
    double values[BATCH], entries[BATCH][3];
};

/* Lists the nonzero entries of `count` rows of `order` values. Returns how many those are. */
static size_t list_entries(struct batch *batch, size_t first, size_t count, size_t order)
{
    size_t listed = 0;
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < order; j++) {
            double *entry = batch->entries[listed];
            entry[0] = (double)(first + i + 1);
            entry[1] = (double)(batch->columns[i] + j + 1);
            entry[2] = batch->values[i * order + j];
            listed += entry[2] != 0;
        }
    return listed;
}

static spl_status write_matrix(const spl_basis *basis, const spl_basis *finer, const char *label,
                               spl_rows *rows, spl_error *error)
{
    static const spl_column columns[] = {
        {"row", SPL_COLUMN_INDEX}, {"column", SPL_COLUMN_INDEX}, {"value", SPL_COLUMN_NUMBER}};
    const spl_rows_layout layout = {.width = 3, .columns = columns, .label = label};
    size_t order = basis->degree + 1;
    struct batch *batch = spl_alloc(1, sizeof *batch, error);
    spl_status status = batch ? cli_rows_begin(rows, &layout, error) : SPL_NO_MEMORY;
    for (size_t first = 0; first < finer->count && status == SPL_OK; first += BATCH / order) {
        size_t count = spl_min(BATCH / order, finer->count - first);
        status =
            spl_insertion_matrix(basis, finer, first, count, batch->columns, batch->values, error);
        if (status == SPL_OK)
            status = spl_rows_write(rows, *batch->entries, list_entries(batch, first, count, order),
                                    error);
    }
    free(batch);
    return status;
}

/* Only the `chosen` axis gets the knots of --at. */
static spl_status refine_axis(const cli *run, spl_document *document, size_t axis, bool chosen,
                              struct settings *settings, spl_error *error)
{
    spl_spline *spline = &document->spline, refined;
    const spl_refine_options steps = {
        .clamp = settings->clamp,
        .knots = settings->at.values,
        .count = chosen ? settings->at.count : 0,
        .times = settings->times,
        .parts = axis < spline->vars ? cli_count_for(&settings->parts, axis, 1) : 1,
        .bezier = settings->bezier,
        .algorithm = algorithms[settings->algorithm],
    };
    spl_status status = SPL_OK;
    if (chosen && axis < spline->vars)
        status =
            cli_check_positions(run, "at", &settings->at, cli_document_axis(document, axis), error);
    if (status != SPL_OK)
        return status;
    if (!settings->matrix)
        return cli_refine_fitted(spline, &document->fit, axis, &steps, error);

    status = spl_refine(spline, axis, &steps, &refined, error);
    if (status == SPL_OK)
        status = write_matrix(&spline->axes[axis], &refined.axes[axis], document->label,
                              &settings->rows, error);
    spl_spline_free(&refined);
    return status;
}

static spl_status refine(cli *run, spl_document *document, void *context, spl_error *error)
{
    struct settings *settings = context;
    spl_spline *spline = &document->spline;
    size_t first = settings->axis > 0 ? settings->axis - 1 : 0;
    size_t end = settings->axis > 0 || settings->matrix ? first + 1 : spline->vars;
    spl_status status = cli_check_per_axis("refine", settings->parts.count, spline->vars, error);
    if (status == SPL_OK && !settings->matrix)
        status = cli_clamp_fitted(spline, &document->fit, error);
    for (size_t a = first; a < end && status == SPL_OK; a++)
        status = refine_axis(run, document, a, a == first, settings, error);
    if (status != SPL_OK || settings->matrix)
        return status;
    return spl_document_write(stdout, document, error);
}

int main(int argc, char **argv)
{
    struct settings settings = {.algorithm = FASTER};
    cli run = {
        .name = "knot-insert",
        .summary = "Write the same spline on more knots.",
        .example = "spline-interp data.txt | knot-insert --refine 2",
        .groups = {{options, &settings, NULL}, {cli_rows_options, &settings.rows, NULL}},
    };
    cli_start(&run, argc, argv);
    if (!cli_given(&run, "at|refine|bezier|clamp"))
        cli_usage(&run, "say which knots to insert: --at, --refine, --bezier or --clamp");
    cli_require(&run, "times", "at");
    cli_require(&run, "digits|header|csv|label|to-binary", "matrix");
    cli_rows_start(&run, &settings.rows);

    cli_each_document(&run, refine, &settings);
    spl_rows_free(&settings.rows);
    return cli_finish(&run);
}
