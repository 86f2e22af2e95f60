/* Reading one object, and looking things up in its tree. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/memory.h"
#include "io/json/reader.h"

struct name {
    const char *text;
    size_t line;
};

static int compare_names(const void *left, const void *right)
{
    const struct name *a = left, *b = right;
    int order = *a->text != *b->text ? (unsigned char)*a->text - (unsigned char)*b->text
                                     : strcmp(a->text, b->text);
    return order != 0 ? order : (a->line > b->line) - (a->line < b->line);
}

static spl_status check_names(const spl_json_object *object, const cJSON *parent, spl_error *error)
{
    size_t count = 0;
    struct name *names = spl_alloc((size_t)cJSON_GetArraySize(parent), sizeof *names, error);
    if (!names)
        return SPL_NO_MEMORY;
    for (const cJSON *item = parent->child; item; item = item->next)
        names[count++] = (struct name){item->string, spl_json_line(object, item)};
    qsort(names, count, sizeof *names, compare_names);

    spl_status status = SPL_OK;
    for (size_t i = 1; i < count && status == SPL_OK; i++) {
        if (strcmp(names[i - 1].text, names[i].text) == 0)
            status = spl_fail_line(error, SPL_BAD_DATA, names[i].line,
                                   "the member \"%.100s\" is given twice; keep one", names[i].text);
    }
    free(names);
    return status;
}

/* No object within `parent`, nor that itself, may have two members of one name. */
static spl_status check_tree(const spl_json_object *object, const cJSON *parent, spl_error *error)
{
    for (const cJSON *item = parent->child; item; item = item->next) {
        spl_status status = item->child ? check_tree(object, item, error) : SPL_OK;
        if (status != SPL_OK)
            return status;
    }
    return cJSON_IsObject(parent) ? check_names(object, parent, error) : SPL_OK;
}

static spl_status refuse_start(const spl_json_reader *reader, const spl_json_format *format, int c,
                               spl_error *error)
{
    if (c == EOF)
        return spl_fail(error, SPL_BAD_DATA, "expected %s, but the input is empty", format->what);
    spl_error_set(error, 0, reader->line, "expected %s, which starts with '{', but found ",
                  format->what);
    if (c == '[')
        spl_error_append(error, "a JSON list; take its items out with jq '.[]'");
    else if (c == '/' || c == '`')
        spl_error_append(error, "'%c'; JSON has no comments or code fences", c);
    else if (reader->started && (c == ',' || c == '}' || c == ']'))
        spl_error_append(error, "'%c'; only white space may stand between two", c);
    else
        spl_error_append(error, "other text%s%s", format->advice ? "; " : "",
                         format->advice ? format->advice : "");
    return SPL_BAD_DATA;
}

spl_status spl_json_read(spl_json_reader *reader, const spl_json_format *format,
                         spl_json_object *object, spl_error *error)
{
    int c = spl_json_find_start(reader);
    *object = (spl_json_object){.line = reader->line};
    spl_status status = c == '{' ? spl_json_scan(reader, format, object, error)
                                 : refuse_start(reader, format, c, error);
    reader->started = true;
    reader->lost = status != SPL_OK;
    if (reader->trouble != SPL_OK) {
        status = spl_fail(error, reader->trouble, "%s", reader->trouble_error.message);
        reader->trouble = SPL_OK;
    }
    if (status == SPL_OK)
        status = check_tree(object, object->tree, error);
    if (status != SPL_OK)
        spl_json_object_free(object);
    return status;
}

void spl_json_object_free(spl_json_object *object)
{
    cJSON_Delete(object->tree);
    for (size_t i = 0; i < object->array_count; i++)
        free(object->arrays[i].values);
    free(object->arrays);
    *object = (spl_json_object){0};
}

const cJSON *spl_json_get(const cJSON *parent, const char *name)
{
    for (const cJSON *item = cJSON_IsObject(parent) ? parent->child : NULL; item; item = item->next)
        if (spl_json_is_named(item, name))
            return cJSON_IsNull(item) ? NULL : item;
    return NULL;
}

size_t spl_json_line(const spl_json_object *object, const cJSON *item)
{
    return object->line + (item ? (size_t)item->valueint : 0);
}

spl_json_array *spl_json_array_of(const spl_json_object *object, const cJSON *item)
{
    if (!item || !cJSON_IsArray(item) || item->valuedouble == 0)
        return NULL;
    return &object->arrays[(size_t)item->valuedouble - 1];
}

bool spl_json_number(const cJSON *item, double *value)
{
    if (!item || !cJSON_IsRaw(item) || !isfinite(item->valuedouble))
        return false;
    *value = item->valuedouble;
    return true;
}

bool spl_json_whole(const cJSON *item, size_t *value)
{
    double x;
    if (!spl_json_number(item, &x) || x < 0 || x >= (double)SIZE_MAX || x != floor(x))
        return false;
    *value = (size_t)x;
    return true;
}

static const char *describe(const cJSON *item)
{
    if (!item)
        return "missing";
    if (cJSON_IsRaw(item))
        return item->valuestring;
    if (cJSON_IsBool(item))
        return cJSON_IsTrue(item) ? "true" : "false";
    if (cJSON_IsString(item))
        return "a string";
    return cJSON_IsArray(item) ? "a list" : cJSON_IsObject(item) ? "an object" : "null";
}

void spl_json_explain(const spl_json_object *object, const cJSON *item, const char *name,
                      const char *wanted, spl_error *error)
{
    spl_error_set(error, 0, spl_json_line(object, item), "%s\"%s\" must be %s, but it is %.40s",
                  item && !item->string ? "an item of " : "", name, wanted, describe(item));
}
