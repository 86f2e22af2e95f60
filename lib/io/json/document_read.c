#include "io/json/document.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/memory.h"
#include "io/json/spline.h"

static const spl_json_member fit_arrays[] = {{"covariance", SPL_JSON_BLOCK, NULL}, {0}};

static const spl_json_member long_arrays[] = {{"knots", SPL_JSON_LISTS, NULL},
                                              {"coefficients", SPL_JSON_BLOCK, NULL},
                                              {"weights", SPL_JSON_BLOCK, NULL},
                                              {"fit", SPL_JSON_INSIDE, fit_arrays},
                                              {0}};

static const spl_json_format document_format = {
    .what = "a spline document",
    .advice = "if this is a table, make a spline of it with spline-interp",
    .version = SPL_DOCUMENT_VERSION,
    .members = long_arrays,
};

static const char *const known_members[] = {"version", "degree",   "knots", "coefficients",
                                            "weights", "periodic", "names", "time",
                                            "label",   "fit",      NULL};

/* JSON that may be taken for a document, by a member that gives it away. */
static const struct {
    const char *member, *what;
} other_formats[] = {
    {"partial", "the summary of a partial fit; finish the fit with spline-lsq --merge, or with "
                "surface-fit --merge for a surface"},
    {"shape", "perhaps geomdl's JSON; try spline-convert --from geomdl"},
    {"control_points", "perhaps tinyspline's JSON; try spline-convert --from tinyspline"},
};

void spl_document_free(spl_document *document)
{
    spl_spline_free(&document->spline);
    for (size_t i = 0; document->names && i < document->name_count; i++)
        free(document->names[i]);
    free(document->names);
    free(document->label);
    free(document->fit.covariance);
    cJSON_Delete(document->unknown);
    *document = (spl_document){0};
}

static spl_status refuse_other_formats(const spl_json_object *object, spl_error *error)
{
    if (spl_json_get(object->tree, "coefficients"))
        return SPL_OK;
    for (size_t i = 0; i < sizeof other_formats / sizeof *other_formats; i++)
        if (spl_json_get(object->tree, other_formats[i].member))
            return spl_fail_line(error, SPL_BAD_DATA, object->line,
                                 "this is no spline document, but %s", other_formats[i].what);
    return SPL_OK;
}

static spl_status copy_string(const spl_json_object *object, const cJSON *item, const char *name,
                              char **copy, spl_error *error)
{
    if (!cJSON_IsString(item))
        return spl_json_refuse(object, item, name, "a string", error);
    *copy = spl_duplicate_text(item->valuestring, strlen(item->valuestring), error);
    return *copy ? SPL_OK : SPL_NO_MEMORY;
}

static spl_status read_names(const spl_json_object *object, const cJSON *names,
                             spl_document *document, spl_error *error)
{
    if (!cJSON_IsArray(names))
        return spl_json_refuse(object, names, "names", "a list of strings", error);
    size_t count = (size_t)cJSON_GetArraySize(names);
    size_t vars = document->spline.vars, dim = document->spline.dim;
    if (count != vars + dim)
        return spl_fail_line(error, SPL_BAD_DATA, spl_json_line(object, names),
                             "\"names\" has %zu item%s, but the spline has %zu parameter%s and %zu "
                             "value%s; name each, parameters first",
                             count, spl_plural(count), vars, spl_plural(vars), dim,
                             spl_plural(dim));
    document->names = spl_alloc_zero(count, sizeof *document->names, error);
    spl_status status = document->names ? SPL_OK : SPL_NO_MEMORY;
    for (const cJSON *item = names->child; item && status == SPL_OK; item = item->next)
        status =
            copy_string(object, item, "names", &document->names[document->name_count++], error);
    return status;
}

static spl_status take_covariance(const spl_json_object *object, const cJSON *item,
                                  spl_document *document, spl_error *error)
{
    spl_json_array *array = spl_json_array_of(object, item);
    const spl_basis *basis = &document->spline.axes[0];
    if (!array)
        return spl_json_refuse(object, item, "covariance", "a list of lists of numbers", error);
    if (document->spline.vars > 1)
        return spl_fail_line(error, SPL_BAD_DATA, spl_json_line(object, item),
                             "\"covariance\" is for splines of one parameter; leave it out");
    if (array->rank != 2 || array->shape[0] != basis->count || array->shape[1] <= basis->degree)
        return spl_fail_line(error, SPL_BAD_DATA, spl_json_line(object, item),
                             "\"covariance\" must be %zu lists, one for each coefficient, of "
                             "degree + 1 = %zu numbers",
                             basis->count, basis->degree + 1);
    document->fit.covariance = array->values;
    document->fit.band = array->shape[1];
    array->values = NULL;
    return SPL_OK;
}

/* This and the next pass over what they do not know, as other writers may use these names. */
static void read_criterion(const cJSON *item, spl_report *report)
{
    static const char *const names[] = {SPL_CRITERION_NAMES};
    for (size_t i = 1; i < sizeof names / sizeof *names && cJSON_IsString(item); i++)
        if (strcmp(item->valuestring, names[i]) == 0)
            report->criterion = (spl_criterion)i;
}

static void read_aspect(const cJSON *list, size_t vars, spl_report *report)
{
    double aspect[SPL_MAX_VARS] = {0};
    const cJSON *item = cJSON_IsArray(list) ? list->child : NULL;
    for (size_t a = 0; a < vars; a++, item = item->next)
        if (!item || !spl_json_number(item, &aspect[a]) || aspect[a] <= 0)
            return;
    memcpy(report->aspect, aspect, sizeof aspect);
}

static spl_status read_fit(const spl_json_object *object, const cJSON *fit, spl_document *document,
                           spl_error *error)
{
    if (!cJSON_IsObject(fit))
        return spl_json_refuse(object, fit, "fit", "an object", error);
    spl_report *report = &document->fit;
    *report = spl_report_new(0);
    const cJSON *item = spl_json_get(fit, "points");
    if (!spl_json_whole(item, &report->points) || report->points == 0)
        return spl_json_refuse(object, item, "points", "a whole number from 1 up in \"fit\"",
                               error);

    const struct {
        const char *name;
        double *value;
    } figures[] = {{"rss", &report->rss},
                   {"rms", &report->rms},
                   {"max_error", &report->max_error},
                   {"lambda", &report->lambda},
                   {"df", &report->df},
                   {"gcv", &report->gcv},
                   {"correlation", &report->correlation}};
    for (size_t i = 0; i < sizeof figures / sizeof *figures; i++) {
        item = spl_json_get(fit, figures[i].name);
        if (item && !spl_json_number(item, figures[i].value))
            return spl_json_refuse(object, item, figures[i].name, "a finite number", error);
    }
    read_criterion(spl_json_get(fit, "criterion"), report);
    read_aspect(spl_json_get(fit, "aspect"), document->spline.vars, report);
    item = spl_json_get(fit, "covariance");
    return item ? take_covariance(object, item, document, error) : SPL_OK;
}

spl_status spl_json_get_descriptions(const spl_json_object *object, spl_document *document,
                                     spl_error *error)
{
    const cJSON *names = spl_json_get(object->tree, "names");
    const cJSON *label = spl_json_get(object->tree, "label");
    const cJSON *fit = spl_json_get(object->tree, "fit");
    spl_status status =
        spl_json_get_flags(object, "time", document->spline.vars, document->time, error);
    if (status == SPL_OK && names)
        status = read_names(object, names, document, error);
    if (status == SPL_OK && label)
        status = copy_string(object, label, "label", &document->label, error);
    if (status == SPL_OK && fit)
        status = read_fit(object, fit, document, error);
    return status;
}

static void take_unknown(spl_json_object *object, spl_document *document)
{
    for (cJSON *item = object->tree->child, *next; item; item = next) {
        const char *const *name = known_members;
        while (*name && !spl_json_is_named(item, *name))
            name++;
        next = item->next;
        if (*name)
            cJSON_Delete(cJSON_DetachItemViaPointer(object->tree, item));
    }
    if (object->tree->child) {
        document->unknown = object->tree;
        object->tree = NULL;
    }
}

spl_status spl_document_read(spl_json_reader *reader, spl_document *document, spl_error *error)
{
    return spl_document_read_mended(reader, NULL, document, error);
}

spl_status spl_document_read_mended(spl_json_reader *reader, spl_document_mender *mend,
                                    spl_document *document, spl_error *error)
{
    spl_json_object object;
    spl_status status = spl_json_read(reader, &document_format, &object, error);
    *document = (spl_document){.line = object.line};
    if (status == SPL_OK)
        status = refuse_other_formats(&object, error);
    if (status == SPL_OK && mend)
        status = mend(&object, error);
    if (status == SPL_OK)
        status = spl_json_take_spline(&object, &document->spline, error);
    if (status == SPL_OK)
        status = spl_json_get_descriptions(&object, document, error);
    if (status == SPL_OK)
        take_unknown(&object, document);
    else
        spl_document_free(document);
    spl_json_object_free(&object);
    return status;
}

spl_status spl_parse_json(const char *text, size_t length, spl_spline *out, spl_error *error)
{
    spl_input *input = NULL;
    spl_json_reader *reader = NULL;
    spl_document document = {0};
    spl_status status = spl_input_open_memory(text, length, &input, error);
    if (status == SPL_OK)
        status = spl_json_open(input, &reader, error);
    if (status == SPL_OK)
        status = spl_document_read(reader, &document, error);
    *out = document.spline;
    document.spline = (spl_spline){0};
    spl_document_free(&document);
    spl_json_close(reader);
    spl_input_close(input);
    return status;
}
