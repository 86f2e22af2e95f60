/* ESRI ASCII grids. */
#include "base/memory.h"
#include "common/seconds.h"
#include "convert/convert.h"
#include "splineutils.h"

static spl_status options_for(const cli *run, const convert_raster *raster,
                              const spl_document *document, spl_asc_options *options,
                              spl_error *error)
{
    spl_status status = SPL_OK;
    for (size_t a = 0; a < spl_min(document->spline.vars, 2) && status == SPL_OK; a++) {
        const cli_list *range = cli_list_for(&raster->ranges, a);
        const cli_axis axis = cli_document_axis(document, a);
        options->steps[a] = cli_step_for(&raster->steps, a).length;
        options->has_range[a] = range != NULL;
        options->ranges[a] =
            range ? cli_range_of(range) : spl_basis_domain(&document->spline.axes[a]);
        status = cli_check_step(run, &raster->steps, document, axis, options->ranges[a], error);
        if (status == SPL_OK)
            status = cli_check_positions(run, "range", range, axis, error);
    }
    return status;
}

spl_status convert_to_raster(cli *run, spl_document *document, void *context, spl_error *error)
{
    convert_raster *raster = context;
    if (raster->written)
        return spl_fail(error, SPL_BAD_DATA,
                        "an ESRI grid holds one surface, and that is written; convert each "
                        "document by itself");
    spl_asc_options options = {0};
    spl_status status = options_for(run, raster, document, &options, error);
    if (status == SPL_OK)
        status = spl_write_asc(stdout, &document->spline, &options, error);
    raster->written = status == SPL_OK;
    if (status == SPL_OUTSIDE)
        spl_error_append(error, "; give a --range within it");
    else if (status == SPL_BAD_DATA && document->spline.vars > 2)
        spl_error_append(error, "; use spline-calc --slice");
    else if (status == SPL_BAD_DATA && document->spline.vars == 2 && document->spline.dim > 1)
        spl_error_append(error, "; choose one with spline-calc --affine");
    return status;
}
