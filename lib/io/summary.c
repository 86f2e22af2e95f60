#include "io/summary.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/error.h"
#include "base/memory.h"
#include "bspline/basis.h"
#include "fit/lsq/summary.h"
#include "io/json/hash.h"
#include "io/json/spline.h"
#include "io/summary_noise.h"

enum { VERSION = 1 };

static const spl_json_member partial_arrays[] = {{"factor", SPL_JSON_BLOCK, NULL},
                                                 {"sites", SPL_JSON_LIST, NULL},
                                                 {"ends", SPL_JSON_BLOCK, NULL},
                                                 {"residuals", SPL_JSON_LIST, NULL},
                                                 {"sample", SPL_JSON_BLOCK, NULL},
                                                 {"runs", SPL_JSON_LIST, NULL},
                                                 {0}};

static const spl_json_member long_arrays[] = {{"knots", SPL_JSON_LISTS, NULL},
                                              {"coefficients", SPL_JSON_BLOCK, NULL},
                                              {"partial", SPL_JSON_INSIDE, partial_arrays},
                                              {0}};

static const spl_json_format summary_format = {
    .what = "the summary of a partial fit",
    .advice = "if this is a table, summarise it with --partial first",
    .version = VERSION,
    .members = long_arrays,
};

void spl_summary_document_free(spl_summary_document *document)
{
    spl_summary_free(document->summary);
    spl_document_free(&document->about);
    free(document->mark.shares.runs);
    *document = (spl_summary_document){0};
}

static uint64_t check_of(const spl_summary_document *document, double residual)
{
    const spl_summary *summary = document->summary;
    const spl_qr *factor = &summary->factor;
    uint64_t hash = SPL_HASH_START;
    for (size_t a = 0; a < summary->vars; a++) {
        const spl_basis *basis = &summary->axes[a];
        spl_hash_mix(
            &hash, (double[]){(double)basis->degree, basis->periodic, document->about.time[a]}, 3);
        spl_hash_mix(&hash, basis->knots, spl_knot_count(basis));
    }
    spl_hash_mix(&hash, &(double){(double)summary->points}, 1);
    if (document->column > 0)
        spl_hash_mix(&hash, &(double){(double)document->column}, 1);
    if (summary->points > 0) {
        spl_hash_mix(&hash, (double[]){summary->weight, residual}, 2);
        spl_hash_mix(&hash, factor->rows, factor->size * (factor->width + factor->dim));
        spl_hash_mix(&hash, summary->sites, summary->site_count);
        spl_hash_mix(&hash, summary->ends, summary->vars == 1 ? 2 * (2 + factor->dim) : 0);
    }
    return hash;
}

/* Writing */

static cJSON *add_partial(spl_json_builder *builder, const spl_summary_document *document,
                          double residual)
{
    const spl_summary *summary = document->summary;
    const spl_qr *factor = &summary->factor;
    cJSON *partial = spl_json_add_object(builder, builder->tree, "partial");
    spl_json_add_number(builder, partial, "points", (double)summary->points);
    if (document->column > 0)
        spl_json_add_number(builder, partial, "column", (double)document->column);
    if (summary->points > 0) {
        spl_json_add_number(builder, partial, "weight", summary->weight);
        spl_json_add_number(builder, partial, "residual", residual);
        spl_json_add_array(builder, partial, "factor", factor->rows, 2,
                           (size_t[]){factor->size, factor->width + factor->dim});
    }
    if (summary->points > 0 && summary->vars == 1) {
        spl_json_add_array(builder, partial, "sites", summary->sites, 1, &summary->site_count);
        spl_json_add_array(builder, partial, "ends", summary->ends, 2,
                           (size_t[]){2, 2 + factor->dim});
    }
    uint64_t check = check_of(document, residual);
    spl_json_add_text(builder, partial, "check", spl_hash_show(check).text);
    spl_share_mark_add(builder, partial, &document->mark, check);
    return partial;
}

static double residual_of(const spl_summary *summary)
{
    return spl_squares_norm(spl_qr_rest(&summary->factor));
}

spl_status spl_summary_check_sums(const spl_summary *summary, spl_error *error)
{
    const spl_qr *factor = &summary->factor;
    size_t count = factor->size * (factor->width + factor->dim);
    if (!isfinite(residual_of(summary)) || !isfinite(summary->weight) ||
        spl_find_nonfinite(factor->rows, count) < count)
        return spl_fail(error, SPL_LIMIT,
                        "sums of the values or weights overflow a double; rescale the data");
    return SPL_OK;
}

spl_status spl_summary_document_write(FILE *stream, const spl_summary_document *document,
                                      spl_error *error)
{
    const spl_summary *summary = document->summary;
    if (spl_summary_check_sums(summary, error) != SPL_OK)
        return SPL_LIMIT;
    double *noise = spl_summary_noise_pack(summary, error);
    if (!noise)
        return SPL_NO_MEMORY;
    spl_document about = document->about;
    about.spline = spl_summary_shape(summary);
    about.names = summary->points > 0 ? about.names : NULL;
    spl_json_builder builder = spl_json_builder_new();
    spl_json_add_number(&builder, builder.tree, "version", VERSION);
    spl_json_add_bases(&builder, &about.spline);
    spl_json_add_descriptions(&builder, &about);
    spl_summary_noise_add(&builder, add_partial(&builder, document, residual_of(summary)), summary,
                          noise);
    spl_status status = spl_json_write(stream, &builder, error);
    free(noise);
    return status;
}

/* Reading */

static spl_status damaged(const char *fault, spl_error *error)
{
    return spl_fail(error, SPL_BAD_DATA, "the summary is damaged: %s; make it again with --partial",
                    fault);
}

static spl_status take_bases(spl_json_object *object, spl_summary *summary, spl_error *error)
{
    spl_spline space = {0};
    spl_status status = spl_json_take_bases(object, &space, error);
    summary->vars = space.vars;
    memcpy(summary->axes, space.axes, sizeof space.axes);
    for (size_t a = 0; a < summary->vars && status == SPL_OK; a++)
        status = spl_basis_check(&summary->axes[a], error);
    return status;
}

static double *take_values(spl_json_array *array)
{
    double *values = array->values;
    array->values = NULL;
    return values;
}

static spl_status take_positions(const spl_json_object *object, const cJSON *partial,
                                 spl_summary *summary, spl_error *error)
{
    spl_json_array *sites = spl_json_array_of(object, spl_json_get(partial, "sites"));
    spl_json_array *ends = spl_json_array_of(object, spl_json_get(partial, "ends"));
    size_t width = 2 + summary->factor.dim;
    if (!sites || sites->count == 0 || sites->count > summary->points || !ends || ends->rank != 2 ||
        ends->shape[0] != 2 || ends->shape[1] != width)
        return damaged("\"sites\" or \"ends\" is missing or has the wrong size", error);
    summary->site_count = sites->count;
    summary->sites = take_values(sites);
    summary->ends = take_values(ends);

    spl_range domain = spl_basis_domain(&summary->axes[0]);
    const double *first = summary->ends, *last = first + width;
    bool sound = first[1] > 0 && last[1] > 0 && domain.low <= *first && *last <= domain.high &&
                 *first <= summary->sites[0] && summary->sites[summary->site_count - 1] <= *last;
    for (size_t i = 1; i < summary->site_count; i++)
        sound &= summary->sites[i] > summary->sites[i - 1];
    return sound ? SPL_OK : damaged("\"sites\" and \"ends\" are out of order", error);
}

static spl_status take_rows(const spl_json_object *object, const cJSON *partial,
                            spl_summary *summary, double *residual, spl_error *error)
{
    if (!spl_json_number(spl_json_get(partial, "weight"), &summary->weight) ||
        summary->weight <= 0 || !spl_json_number(spl_json_get(partial, "residual"), residual) ||
        *residual < 0)
        return damaged("\"weight\" or \"residual\" is missing or out of range", error);

    size_t size = spl_summary_size(summary->vars, summary->axes);
    size_t width = spl_summary_width(summary->vars, summary->axes);
    spl_json_array *factor = spl_json_array_of(object, spl_json_get(partial, "factor"));
    if (!factor || factor->rank != 2 || factor->shape[0] != size || factor->shape[1] <= width)
        return damaged("\"factor\" is missing or does not suit the knots", error);
    size_t dim = factor->shape[1] - width;
    summary->factor = (spl_qr){size, width, dim, take_values(factor),
                               spl_alloc_zero(dim, sizeof *summary->factor.rests, error)};
    if (!summary->factor.rests)
        return SPL_NO_MEMORY;
    summary->factor.rests[0] = spl_squares_of(*residual);
    summary->pooled_rests = dim > 1;
    return summary->vars == 1 ? take_positions(object, partial, summary, error) : SPL_OK;
}

/* Compares the summary's `check` with the written one, and takes the members that have their own.
 */
static spl_status take_checked(const spl_json_object *object, const cJSON *partial,
                               spl_summary_document *document, uint64_t check, spl_error *error)
{
    const char *written = cJSON_GetStringValue(spl_json_get(partial, "check"));
    if (!written || strcmp(written, spl_hash_show(check).text) != 0)
        return damaged("its numbers do not match its \"check\"", error);
    spl_status status = spl_summary_noise_take(object, partial, document->summary, error);
    if (status == SPL_BAD_DATA)
        return damaged("its numbers do not match its \"noise_check\"", error);
    if (status == SPL_OK)
        status = spl_share_mark_read(partial, check, &document->mark, error);
    return status == SPL_BAD_DATA
               ? damaged("its \"share\" does not match the \"check\" there", error)
               : status;
}

static spl_status take_summary(spl_json_object *object, spl_summary_document *document,
                               spl_error *error)
{
    const cJSON *partial = spl_json_get(object->tree, "partial");
    if (!partial)
        return spl_fail(error, SPL_BAD_DATA, "this is %s; --merge reads what --partial writes",
                        spl_json_get(object->tree, "coefficients")
                            ? "a finished spline, not the summary of a partial fit"
                            : "not the summary of a partial fit");
    spl_summary *summary = document->summary = spl_alloc_zero(1, sizeof *summary, error);
    if (!summary)
        return SPL_NO_MEMORY;
    double residual = 0;
    spl_status status = take_bases(object, summary, error);
    if (status == SPL_OK && !spl_json_whole(spl_json_get(partial, "points"), &summary->points))
        status = damaged("\"points\" is missing or no whole number", error);
    const cJSON *column = spl_json_get(partial, "column");
    if (status == SPL_OK && column && !spl_json_whole(column, &document->column))
        status = damaged("\"column\" is no whole number", error);
    if (status == SPL_OK && summary->points > 0)
        status = take_rows(object, partial, summary, &residual, error);
    document->about.spline = (spl_spline){.vars = summary->vars, .dim = summary->factor.dim};
    if (status == SPL_OK)
        status = spl_json_get_descriptions(object, &document->about, error);
    if (status != SPL_OK)
        return status;

    return take_checked(object, partial, document, check_of(document, residual), error);
}

spl_status spl_summary_document_read(spl_json_reader *reader, spl_summary_document *document,
                                     spl_error *error)
{
    *document = (spl_summary_document){0};
    spl_json_object object = {0};
    spl_status status = spl_json_read(reader, &summary_format, &object, error);
    if (status == SPL_OK)
        status = take_summary(&object, document, error);
    document->about.line = object.line;
    if (status != SPL_OK && error && error->line == 0)
        error->line = object.line;
    if (status != SPL_OK)
        spl_summary_document_free(document);
    spl_json_object_free(&object);
    return status;
}

spl_status spl_summary_write(FILE *stream, const spl_summary *summary, spl_error *error)
{
    return spl_summary_document_write(
        stream, &(spl_summary_document){.summary = (spl_summary *)summary}, error);
}

spl_status spl_summary_parse(const char *text, size_t length, spl_summary **summary,
                             spl_error *error)
{
    spl_input *input = NULL;
    spl_json_reader *reader = NULL;
    spl_summary_document document = {0};
    spl_status status = spl_input_open_memory(text, length, &input, error);
    if (status == SPL_OK)
        status = spl_json_open(input, &reader, error);
    if (status == SPL_OK)
        status = spl_summary_document_read(reader, &document, error);
    spl_json_close(reader);
    spl_input_close(input);
    *summary = document.summary;
    document.summary = NULL;
    spl_summary_document_free(&document);
    return status;
}
