/* knot-remove: the same spline, or nearly, on fewer knots. */
#include <stdlib.h>

#include "common/inputs.h"
#include "common/seconds.h"
#include "splineutils.h"

struct settings {
    double tolerance;
    cli_list at;
    size_t axis; /* from 1, or 0 */
};

#define AT(member) offsetof(struct settings, member)

static const cli_option options[] = {
    {"tolerance", 0, "E", cli_nonnegative, AT(tolerance),
     "let the spline move by at most E (default: rounding)"},
    {"at", 0, "LIST", cli_positions, AT(at), "remove just these knots, or fail"},
    {"axis", 0, "I", cli_positive, AT(axis), "the axis (default: 1 for --at, else all)"},
    {0},
};

static spl_status reduce(const cli *run, const spl_document *document,
                         const struct settings *settings, spl_spline *out, spl_error *error)
{
    const spl_remove_options removal = {
        .tolerance = settings->tolerance,
        .knots = settings->at.values,
        .count = settings->at.count,
        .has_axis = settings->axis > 0,
        .axis = settings->axis > 0 ? settings->axis - 1 : 0,
    };
    spl_status status = SPL_OK;
    if (removal.axis < document->spline.vars)
        status = cli_check_positions(run, "at", &settings->at,
                                     cli_document_axis(document, removal.axis), error);
    if (status == SPL_OK)
        status = spl_remove_knots(&document->spline, &removal, out, error);
    if (status == SPL_UNDETERMINED)
        spl_error_append(error, "; allow %s with --tolerance",
                         settings->tolerance > 0 ? "more" : "that");
    return status;
}

static spl_status remove_knots(cli *run, spl_document *document, void *context, spl_error *error)
{
    const struct settings *settings = context;
    size_t size = spl_spline_size(&document->spline);
    spl_spline reduced;
    spl_status status = reduce(run, document, settings, &reduced, error);
    if (status != SPL_OK)
        return status;
    spl_spline_free(&document->spline);
    document->spline = reduced;

    /* The covariance was that of the old coefficients, the residuals those of the old values. */
    if (spl_spline_size(&reduced) != size) {
        free(document->fit.covariance);
        document->fit.covariance = NULL;
        if (settings->tolerance > 0)
            document->fit = (spl_report){0};
    }
    return spl_document_write(stdout, document, error);
}

int main(int argc, char **argv)
{
    struct settings settings = {0};
    cli run = {
        .name = "knot-remove",
        .summary = "Write the same spline, or one within a tolerance of it, on fewer knots.",
        .example = "spline-interp data.txt | knot-remove --tolerance 1e-3",
        .groups = {{options, &settings, NULL}},
    };
    cli_start(&run, argc, argv);
    cli_each_document(&run, remove_knots, &settings);
    return cli_finish(&run);
}
