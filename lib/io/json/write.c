/* Writing JSON. cJSON prints the tree with a mark for each long array, and the arrays are formatted
 * into the gaps, in blocks on all cores. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/error.h"
#include "base/memory.h"
#include "base/system.h"
#include "base/threads.h"
#include "io/json/json.h"
#include "io/number/number.h"
#include "io/number/powers.h"
#include "io/text/output.h"
#include "io/text/utf8.h"

/* cJSON escapes this character in strings, so it stands nowhere else. */
#define MARK "\001"

enum { BLOCK_NUMBERS = 8192, LONGEST_NUMBER = sizeof "-0.0000012345678901234567" - 1 };

struct spl_json_view {
    const double *values;
    size_t rank;
    size_t sizes[SPL_JSON_MAX_DEPTH]; /* the numbers in a list at each level */
};

/* With its point, negative zero is not taken for an integer, which would lose the sign. */
static inline char *put_number(double x, const spl_spelled *spelled, char *out)
{
    return spl_bits_of(x) == spl_bits_of(-0.0) ? stpcpy(out, "-0.0")
                                               : spl_spelled_put(spelled, out);
}

spl_json_builder spl_json_builder_new(void)
{
    cJSON *tree = cJSON_CreateObject();
    return (spl_json_builder){.tree = tree, .status = tree ? SPL_OK : SPL_NO_MEMORY};
}

static cJSON *add(spl_json_builder *builder, cJSON *parent, const char *name, cJSON *item)
{
    if (item && parent &&
        (name ? cJSON_AddItemToObjectCS(parent, name, item) : cJSON_AddItemToArray(parent, item)))
        return item;
    cJSON_Delete(item);
    builder->status = SPL_NO_MEMORY;
    return NULL;
}

cJSON *spl_json_add_object(spl_json_builder *builder, cJSON *parent, const char *name)
{
    return add(builder, parent, name, cJSON_CreateObject());
}

cJSON *spl_json_add_list(spl_json_builder *builder, cJSON *parent, const char *name)
{
    return add(builder, parent, name, cJSON_CreateArray());
}

void spl_json_add_flag(spl_json_builder *builder, cJSON *parent, const char *name, bool flag)
{
    add(builder, parent, name, cJSON_CreateBool(flag));
}

void spl_json_add_number(spl_json_builder *builder, cJSON *parent, const char *name, double x)
{
    char text[SPL_NUMBER_ROOM + 1];
    spl_spelled spelled;
    spl_numbers_spell(&x, 1, 0, SPL_SIMD_BASELINE, &spelled);
    *put_number(x, &spelled, text) = '\0';
    add(builder, parent, name, cJSON_CreateRaw(text));
    if (!isfinite(x))
        builder->status = SPL_LIMIT;
}

void spl_json_add_text(spl_json_builder *builder, cJSON *parent, const char *name, const char *text)
{
    size_t length = strlen(text);
    char *clean = spl_alloc(length + 1, 3, NULL);
    if (clean)
        *spl_utf8_from_any(text, length, clean) = '\0';
    add(builder, parent, name, clean ? cJSON_CreateString(clean) : NULL);
    free(clean);
}

void spl_json_add_borrowed(spl_json_builder *builder, cJSON *parent, const char *name, cJSON *item)
{
    cJSON *reference = cJSON_CreateNull();
    if (reference) {
        reference->type = (item->type & ~cJSON_StringIsConst) | cJSON_IsReference;
        reference->child = item->child;
        reference->valuestring = item->valuestring;
    }
    add(builder, parent, name, reference);
}

void spl_json_add_array(spl_json_builder *builder, cJSON *parent, const char *name,
                        const double *values, size_t rank, const size_t *shape)
{
    struct spl_json_view view = {.values = values, .rank = rank};
    for (size_t level = rank, size = 1; level-- > 0;)
        view.sizes[level] = size *= shape[level];
    if (view.sizes[0] == 0) {
        spl_json_add_list(builder, parent, name);
        return;
    }
    if (spl_find_nonfinite(values, view.sizes[0]) < view.sizes[0])
        builder->status = SPL_LIMIT;

    struct spl_json_view *views = spl_grow(builder->views, &builder->view_capacity,
                                           builder->view_count + 1, sizeof view, NULL);
    cJSON *item = add(builder, parent, name, views ? cJSON_CreateRaw(MARK) : NULL);
    builder->views = views ? views : builder->views;
    if (views && item) {
        item->valuedouble = (double)builder->view_count;
        views[builder->view_count++] = view;
    }
}

struct job {
    FILE *stream;
    spl_simd simd;
    const char *text; /* what is left of the printed tree */
    char *room;       /* `block_room` bytes for each worker */
    size_t block_room;
    const struct spl_json_view *view;
    size_t next;
    struct {
        size_t first, length;
    } blocks[SPL_MAX_THREADS];
};

static spl_status take_block(void *context, size_t worker, bool *done, spl_error *error)
{
    (void)error;
    struct job *job = context;
    *done = job->next >= job->view->sizes[0];
    job->blocks[worker].first = job->next;
    job->next += BLOCK_NUMBERS;
    return SPL_OK;
}

/* Writes a bracket for each list that starts or ends where an innermost one does, at `index`. */
static char *put_brackets(const struct spl_json_view *view, size_t index, char bracket, char *out)
{
    size_t level = view->rank - 1;
    *out++ = bracket;
    for (; level > 1 && index % view->sizes[level - 1] == 0; level--)
        *out++ = bracket;
    if (level == 1 && (index == 0 || index == view->sizes[0]))
        *out++ = bracket;
    return out;
}

/* Writes `count` numbers from number `index` on, each with its brackets and a comma. */
static char *put_batch(const struct job *job, size_t index, size_t count, char *out)
{
    const struct spl_json_view *view = job->view;
    const double *values = view->values + index;
    spl_spelled spelled[SPL_SPELLED_BATCH];
    spl_numbers_spell(values, count, 0, job->simd, spelled);
    size_t length = view->sizes[view->rank - 1];
    for (size_t i = 0, place = index % length; i < count; place = 0) {
        size_t end = i + spl_min(count - i, length - place);
        bool closes = place + end - i == length;
        if (place == 0)
            out = put_brackets(view, index + i, '[', out);
        for (; i < end; i++) {
            out = put_number(values[i], &spelled[i], out);
            *out++ = ',';
        }
        if (closes) {
            out = put_brackets(view, index + i, ']', out - 1);
            *out++ = ',';
        }
    }
    return out;
}

static spl_status format_block(void *context, size_t worker, spl_error *error)
{
    (void)error;
    struct job *job = context;
    size_t index = job->blocks[worker].first, total = job->view->sizes[0];
    size_t end = spl_min(index + BLOCK_NUMBERS, total);
    char *start = job->room + worker * job->block_room, *out = start;
    for (; index < end; index += SPL_SPELLED_BATCH)
        out = put_batch(job, index, spl_min(end - index, SPL_SPELLED_BATCH), out);
    job->blocks[worker].length = (size_t)(out - start) - (end == total);
    return SPL_OK;
}

static spl_status write_block(void *context, size_t worker, spl_error *error)
{
    const struct job *job = context;
    return spl_write_bytes(job->stream, job->room + worker * job->block_room,
                           job->blocks[worker].length, error);
}

/* Writes the text up to each long array under `parent`, and then that array. */
static spl_status write_arrays(struct job *job, const spl_json_builder *builder,
                               const cJSON *parent, spl_error *error)
{
    static const spl_stages stages = {take_block, format_block, write_block};
    spl_status status = SPL_OK;
    for (const cJSON *item = parent->child; item && status == SPL_OK; item = item->next) {
        if (item->child) {
            status = write_arrays(job, builder, item, error);
        } else if (cJSON_IsRaw(item) && item->valuestring[0] == MARK[0]) {
            size_t length = strcspn(job->text, MARK);
            status = spl_write_bytes(job->stream, job->text, length, error);
            job->text += length + 1;
            job->view = &builder->views[(size_t)item->valuedouble];
            job->next = 0;
            if (status == SPL_OK)
                status = spl_pipeline(&stages, job, error);
        }
    }
    return status;
}

/* All memory is claimed before the first byte goes out, so that its lack cuts no document short. */
static spl_status write_text(FILE *stream, const spl_json_builder *builder, const char *text,
                             spl_error *error)
{
    size_t count = 0, rank = 0;
    for (size_t i = 0; i < builder->view_count; i++) {
        count = spl_max(count, builder->views[i].sizes[0]);
        rank = spl_max(rank, builder->views[i].rank);
    }
    struct job job = {.stream = stream, .simd = spl_simd_level(), .text = text};
    job.block_room =
        spl_min(count, BLOCK_NUMBERS) * (LONGEST_NUMBER + 1 + 2 * rank) + SPL_NUMBER_ROOM;
    job.room = spl_alloc(count > BLOCK_NUMBERS ? SPL_MAX_THREADS : 1, job.block_room, error);
    if (!job.room)
        return SPL_NO_MEMORY;
    if (count > BLOCK_NUMBERS)
        spl_widen_pipe(fileno(stream));
    spl_status status = write_arrays(&job, builder, builder->tree, error);
    free(job.room);
    if (status == SPL_OK)
        status = spl_write_bytes(stream, job.text, strlen(job.text), error);
    return status == SPL_OK ? spl_write_bytes(stream, "\n", 1, error) : status;
}

spl_status spl_json_write(FILE *stream, spl_json_builder *builder, spl_error *error)
{
    char *text = builder->status == SPL_OK ? cJSON_PrintUnformatted(builder->tree) : NULL;
    spl_status status;
    if (text)
        status = write_text(stream, builder, text, error);
    else if (builder->status == SPL_LIMIT)
        status =
            spl_fail(error, SPL_LIMIT,
                     "the result holds an infinity or a NaN, which JSON cannot; rescale the data");
    else
        status = spl_fail(error, SPL_NO_MEMORY, "not enough memory to write a JSON object");
    cJSON_free(text);
    cJSON_Delete(builder->tree);
    free(builder->views);
    *builder = (spl_json_builder){0};
    return status;
}
