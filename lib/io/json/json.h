/* JSON objects with exact numbers, and with arrays too long for a tree.
 *
 * An object is a cJSON tree in which every number is a raw item that keeps its text. The long
 * arrays are empty in the tree; their numbers lie beside it, as flat doubles with a shape. */
#ifndef SPL_IO_JSON_JSON_H
#define SPL_IO_JSON_JSON_H

#include <cJSON.h>
#include <string.h>

#include "io/text/input.h"
#include "splineutils.h"

enum { SPL_JSON_MAX_DEPTH = 32 };

/* Lists of finite numbers nested `rank` deep, the outermost first in `shape`. */
typedef struct {
    double *values;
    size_t count;
    size_t rank;
    size_t shape[SPL_JSON_MAX_DEPTH];
} spl_json_array;

/* Reading */

/* A reader of JSON objects in a row. */
typedef struct spl_json_reader spl_json_reader;

/* The input must outlive the reader. */
spl_status spl_json_open(spl_input *input, spl_json_reader **reader, spl_error *error);
void spl_json_close(spl_json_reader *reader);

/* Has `hook` called, on any one thread, whenever the reader is about to wait for input. */
void spl_json_before_waiting(spl_json_reader *reader, void (*hook)(void *context), void *context);

/* Waits for the start of another object, or the end. Empty input has one object, which fails to be
 * read. After a bad object, reading goes on with the next one that can be found. */
bool spl_json_more(spl_json_reader *reader);

typedef enum {
    SPL_JSON_BLOCK, /* a long array of any rank, with lists of one length at each level */
    SPL_JSON_LIST,  /* a long array of rank 1 */
    SPL_JSON_LISTS, /* one of those, or an ordinary list of them */
    SPL_JSON_INSIDE /* an object, or a list of objects, with long arrays among its members */
} spl_json_kind;

/* Where long arrays are expected. A table of these ends with a NULL name. A member that is no list
 * goes into the tree like any other, for the caller to refuse. */
typedef struct spl_json_member {
    const char *name;
    spl_json_kind kind;
    const struct spl_json_member *inside;
} spl_json_member;

typedef struct {
    const char *what;   /* for messages: "a spline document" */
    const char *advice; /* for input that is no JSON at all */
    size_t version;     /* if not 0, a member "version" must be a whole number from 1 to this */
    const spl_json_member *members;
} spl_json_format;

/* Zeroed, it is empty. */
typedef struct {
    cJSON *tree;
    spl_json_array *arrays;
    size_t array_count, array_capacity;
    size_t line; /* where it began */
} spl_json_object;

/* Reads the next object, and waits for nothing beyond its closing brace. It is strict JSON without
 * duplicate members, and its strings are UTF-8. */
spl_status spl_json_read(spl_json_reader *reader, const spl_json_format *format,
                         spl_json_object *object, spl_error *error);
void spl_json_object_free(spl_json_object *object);

/* The first letters mostly tell, without a call. */
static inline bool spl_json_is_named(const cJSON *member, const char *name)
{
    return *member->string == *name && strcmp(member->string, name) == 0;
}

/* A member of `parent`; NULL if it is absent or null, or if `parent` is no object. */
const cJSON *spl_json_get(const cJSON *parent, const char *name);

/* The line on which an item began; for NULL, the object's. */
size_t spl_json_line(const spl_json_object *object, const cJSON *item);

/* The long array that an item stands for, or NULL. To keep its values, set them to NULL there. */
spl_json_array *spl_json_array_of(const spl_json_object *object, const cJSON *item);

/* Whether an item, which may be NULL, is a finite number; a whole number that a size_t holds. */
bool spl_json_number(const cJSON *item, double *value);
bool spl_json_whole(const cJSON *item, size_t *value);

/* Sets the message that member `name` must be `wanted`, but is `item`, or is missing. */
void spl_json_explain(const spl_json_object *object, const cJSON *item, const char *name,
                      const char *wanted, spl_error *error);

/* The same, with the value SPL_BAD_DATA. */
#define spl_json_refuse(...) (spl_json_explain(__VA_ARGS__), SPL_BAD_DATA)

/* Writing */

/* An object being put together. A fault is remembered until spl_json_write reports it, so the calls
 * between need no checks. */
typedef struct {
    cJSON *tree;
    struct spl_json_view *views;
    size_t view_count, view_capacity;
    spl_status status;
} spl_json_builder;

spl_json_builder spl_json_builder_new(void);

/* Each adds a member to an object in the builder's tree, or with a NULL name an item to a list.
 * Names, long arrays' values and borrowed items must last until spl_json_write. */
cJSON *spl_json_add_object(spl_json_builder *builder, cJSON *parent, const char *name);
cJSON *spl_json_add_list(spl_json_builder *builder, cJSON *parent, const char *name);
void spl_json_add_flag(spl_json_builder *builder, cJSON *parent, const char *name, bool flag);
void spl_json_add_number(spl_json_builder *builder, cJSON *parent, const char *name, double x);
void spl_json_add_text(spl_json_builder *builder, cJSON *parent, const char *name,
                       const char *text);
void spl_json_add_array(spl_json_builder *builder, cJSON *parent, const char *name,
                        const double *values, size_t rank, const size_t *shape);
void spl_json_add_borrowed(spl_json_builder *builder, cJSON *parent, const char *name, cJSON *item);

/* Writes the object on one line, and frees the builder. Nothing is written if memory is short, or
 * if a number is not finite. */
spl_status spl_json_write(FILE *stream, spl_json_builder *builder, spl_error *error);

#endif
