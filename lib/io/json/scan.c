/* JSON's grammar (RFC 8259), by recursive descent: from the input to a tree and its long arrays. */
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/memory.h"
#include "io/json/reader.h"
#include "io/text/utf8.h"

struct scan {
    spl_json_reader *reader;
    const spl_json_format *format;
    spl_json_object *object;
    spl_error *error;
};

static spl_status scan_value(const struct scan *scan, const spl_json_member *member, size_t depth,
                             cJSON *item);

static spl_status lack_memory(const struct scan *scan)
{
    return spl_fail_line(scan->error, SPL_NO_MEMORY, scan->object->line,
                         "not enough memory for the members of a JSON object");
}

/* Adds a null, for scan_value to turn into what it finds; or returns NULL if memory is short. */
static cJSON *add_item(cJSON *parent)
{
    cJSON *item = cJSON_CreateNull();
    return cJSON_AddItemToArray(parent, item) ? item : NULL;
}

static void add_to_token(spl_json_reader *reader, const char *text, size_t length)
{
    if (reader->trouble == SPL_OK)
        reader->trouble = spl_buffer_append(&reader->token, text, length, &reader->trouble_error);
}

/* Takes the next character, if it is `wanted`. */
static bool pass(spl_json_reader *reader, char wanted)
{
    bool found = spl_json_skip_space(reader) == wanted;
    reader->at += found;
    return found;
}

static spl_status unexpected(const struct scan *scan, const char *wanted)
{
    const spl_json_reader *reader = scan->reader;
    size_t line = reader->line - (reader->ended && reader->at[-1] == '\n');
    spl_json_expected(wanted, reader->at, reader->end, line, scan->error);
    return SPL_BAD_DATA;
}

static spl_status too_deep(const struct scan *scan)
{
    return spl_fail_line(scan->error, SPL_LIMIT, scan->reader->line,
                         "the JSON is nested deeper than the limit of %d", SPL_JSON_MAX_DEPTH);
}

/* The UTF-16 unit of an escape \uXXXX, or -1. */
static long escaped_unit(const char *text)
{
    if (strncmp(text, "\\u", 2) != 0 || strspn(text + 2, "0123456789abcdefABCDEF") < 4)
        return -1;
    const char digits[] = {text[2], text[3], text[4], text[5], '\0'};
    return strtol(digits, NULL, 16);
}

/* The length of the escape at `text`, or 0 unless it is one of a character that a C string holds.
 */
static size_t escape_length(const char *text)
{
    if (text[1] && strchr("\"\\/bfnrt", text[1]))
        return 2;
    long unit = escaped_unit(text);
    if (unit >= 0xD800 && unit < 0xDC00)
        return (escaped_unit(text + 6) & ~0x3FFL) == 0xDC00 ? 12 : 0;
    return unit > 0 && (unit < 0xDC00 || unit >= 0xE000) ? 6 : 0;
}

static spl_status check_string(const struct scan *scan, const char *text, size_t length)
{
    if (!spl_utf8_is_valid(text, length))
        return spl_fail_line(
            scan->error, SPL_BAD_DATA, scan->reader->line,
            "bad JSON: a string is not UTF-8; save the file as UTF-8, or convert it "
            "with iconv");
    for (size_t i = 0, step; i < length; i += step) {
        if ((unsigned char)text[i] < ' ')
            return spl_fail_line(scan->error, SPL_BAD_DATA, scan->reader->line,
                                 "bad JSON: a string holds the control character 0x%02X; write it "
                                 "as an escape, such as \\t",
                                 (unsigned char)text[i]);
        step = text[i] == '\\' ? escape_length(text + i) : 1;
        if (step == 0)
            return spl_fail_line(scan->error, SPL_BAD_DATA, scan->reader->line, "bad JSON: %s",
                                 escaped_unit(text + i) >= 0
                                     ? "a string holds \\u0000, or half of a surrogate pair"
                                     : "a string holds a bad escape; write a backslash as \\\\");
    }
    return SPL_OK;
}

/* Takes a string into the token, with its quotes and a terminator. Fails if the line ends first. */
static bool take_string(spl_json_reader *reader)
{
    bool closed = false, escaped = true; /* so that the opening quote does not close it */
    reader->token.length = 0;
    for (int c; !closed && (c = spl_json_peek(reader)) != EOF && c != '\n';) {
        const char *start = reader->at;
        for (; !closed && reader->at < reader->end && *reader->at != '\n'; reader->at++) {
            closed = *reader->at == '"' && !escaped;
            escaped = *reader->at == '\\' && !escaped;
        }
        add_to_token(reader, start, (size_t)(reader->at - start));
    }
    add_to_token(reader, "", 1);
    return closed;
}

/* Copies the inside of a checked string, which ends at `end`, with its escapes resolved. */
static void unescape(const char *text, const char *end, char *out)
{
    static const char letters[] = "\"\\/bfnrt", meanings[] = "\"\\/\b\f\n\r\t";
    for (size_t step; text < end; text += step) {
        step = *text == '\\' ? escape_length(text) : 1;
        if (step == 1) {
            *out++ = *text;
        } else if (step == 2) {
            *out++ = meanings[strchr(letters, text[1]) - letters];
        } else {
            uint32_t code = (uint32_t)escaped_unit(text);
            if (step == 12)
                code = spl_join_surrogates(code, (uint32_t)escaped_unit(text + 6));
            out = spl_utf8_put(code, out);
        }
    }
    *out = '\0';
}

static spl_status scan_string(const struct scan *scan, char **string)
{
    spl_json_reader *reader = scan->reader;
    if (!take_string(reader))
        return spl_fail_line(scan->error, SPL_BAD_DATA, reader->line,
                             "bad JSON: a string is not closed on its line; it may be cut off");
    if (reader->trouble != SPL_OK)
        return reader->trouble;
    size_t length = reader->token.length - 1;
    spl_status status = check_string(scan, reader->token.bytes, length);
    if (status != SPL_OK)
        return status;
    *string = cJSON_malloc(length);
    if (!*string)
        return lack_memory(scan);
    unescape(reader->token.bytes + 1, reader->token.bytes + length - 1, *string);
    return SPL_OK;
}

/* Scans a number, true, false or null. */
static spl_status scan_word(const struct scan *scan, cJSON *item)
{
    spl_json_reader *reader = scan->reader;
    reader->token.length = 0;
    while (spl_json_is_word(spl_json_peek(reader)))
        add_to_token(reader, reader->at++, 1);
    add_to_token(reader, "", 1);
    if (reader->trouble != SPL_OK)
        return reader->trouble;

    const char *word = reader->token.bytes, *end = word + reader->token.length - 1;
    if (spl_json_parse_number(word, end, &item->valuedouble)) {
        item->valuestring = cJSON_malloc(reader->token.length);
        if (!item->valuestring)
            return lack_memory(scan);
        memcpy(item->valuestring, word, reader->token.length);
        item->type = cJSON_Raw;
    } else if (strcmp(word, "true") == 0 || strcmp(word, "false") == 0) {
        item->type = *word == 't' ? cJSON_True : cJSON_False;
    } else if (strcmp(word, "null") != 0) {
        spl_json_expected("a value", word, end, reader->line, scan->error);
        return SPL_BAD_DATA;
    }
    return SPL_OK;
}

static spl_status scan_long_array(const struct scan *scan, const spl_json_member *member,
                                  size_t depth, cJSON *item)
{
    spl_json_reader *reader = scan->reader;
    size_t rank = 1;
    for (; member->kind == SPL_JSON_BLOCK && spl_json_skip_space(reader) == '['; reader->at++)
        if (depth + rank++ == SPL_JSON_MAX_DEPTH)
            return too_deep(scan);

    spl_json_object *object = scan->object;
    spl_json_array *arrays = spl_grow(object->arrays, &object->array_capacity,
                                      object->array_count + 1, sizeof *arrays, scan->error);
    if (!arrays)
        return SPL_NO_MEMORY;
    object->arrays = arrays;
    spl_json_array *array = &arrays[object->array_count++];
    *array = (spl_json_array){.rank = rank};
    item->valuedouble = (double)object->array_count;
    spl_status status = spl_json_scan_array(reader, array, scan->error);
    if (status == SPL_BAD_DATA)
        spl_error_prepend(scan->error, "in \"%s\": ", member->name);
    return status;
}

static spl_status scan_list(const struct scan *scan, const spl_json_member *member, size_t depth,
                            cJSON *list)
{
    spl_json_reader *reader = scan->reader;
    list->type = cJSON_Array;
    reader->at++;
    bool nested = spl_json_skip_space(reader) == '[';
    spl_json_member each;
    if (member && member->kind == SPL_JSON_LISTS && nested) {
        each = (spl_json_member){member->name, SPL_JSON_LIST, NULL};
        member = &each;
    } else if (member && member->kind != SPL_JSON_INSIDE) {
        return scan_long_array(scan, member, depth, list);
    }

    if (pass(reader, ']'))
        return SPL_OK;
    do {
        cJSON *item = add_item(list);
        spl_status status = item ? scan_value(scan, member, depth + 1, item) : lack_memory(scan);
        if (status != SPL_OK)
            return status;
    } while (pass(reader, ','));
    return pass(reader, ']') ? SPL_OK : unexpected(scan, "',' or ']'");
}

/* The version is checked as soon as it is met, since it may explain what follows. */
static spl_status scan_version(const struct scan *scan, cJSON *item)
{
    spl_json_reader *reader = scan->reader;
    spl_status status = scan_value(scan, NULL, 1, item);
    if (status != SPL_OK)
        return status;
    double version = cJSON_IsRaw(item) ? item->valuedouble : 0;
    if (version > (double)scan->format->version)
        return spl_fail_line(scan->error, SPL_BAD_DATA, reader->line,
                             "this is version %.40s of %s, but only up to version %zu can be read; "
                             "use a later release of splineutils",
                             item->valuestring, scan->format->what, scan->format->version);
    if (version < 1 || version != (double)(size_t)version)
        return spl_fail_line(scan->error, SPL_BAD_DATA, reader->line,
                             "\"version\" must be a whole number from 1 up, such as %zu",
                             scan->format->version);
    return SPL_OK;
}

static spl_status scan_member(const struct scan *scan, const spl_json_member *members, size_t depth,
                              cJSON *parent)
{
    spl_json_reader *reader = scan->reader;
    if (spl_json_skip_space(reader) != '"')
        return unexpected(scan, "a member's name in double quotes");
    cJSON *item = add_item(parent);
    spl_status status = item ? scan_string(scan, &item->string) : lack_memory(scan);
    if (status != SPL_OK)
        return status;
    if (!pass(reader, ':'))
        return unexpected(scan, "':'");
    if (depth == 1 && scan->format->version > 0 && spl_json_is_named(item, "version"))
        return scan_version(scan, item);
    while (members && members->name && !spl_json_is_named(item, members->name))
        members++;
    return scan_value(scan, members && members->name ? members : NULL, depth, item);
}

static spl_status scan_object(const struct scan *scan, const spl_json_member *members, size_t depth,
                              cJSON *object)
{
    spl_json_reader *reader = scan->reader;
    object->type = cJSON_Object;
    pass(reader, '{');
    reader->braces++;
    if (!pass(reader, '}')) {
        do {
            spl_status status = scan_member(scan, members, depth + 1, object);
            if (status != SPL_OK)
                return status;
        } while (pass(reader, ','));
        if (!pass(reader, '}'))
            return unexpected(scan, "',' or '}'");
    }
    reader->braces--;
    return SPL_OK;
}

/* Fills in `item`. `depth` counts the lists and objects around it. */
static spl_status scan_value(const struct scan *scan, const spl_json_member *member, size_t depth,
                             cJSON *item)
{
    int c = spl_json_skip_space(scan->reader);
    item->valueint = (int)spl_min(scan->reader->line - scan->object->line, INT_MAX);
    if ((c == '{' || c == '[') && depth == SPL_JSON_MAX_DEPTH)
        return too_deep(scan);
    if (c == '{')
        return scan_object(scan, member ? member->inside : NULL, depth, item);
    if (c == '[')
        return scan_list(scan, member, depth, item);
    if (c == '"') {
        item->type = cJSON_String;
        return scan_string(scan, &item->valuestring);
    }
    return spl_json_is_word(c) ? scan_word(scan, item) : unexpected(scan, "a value");
}

spl_status spl_json_scan(spl_json_reader *reader, const spl_json_format *format,
                         spl_json_object *object, spl_error *error)
{
    const struct scan scan = {reader, format, object, error};
    object->tree = cJSON_CreateNull();
    return object->tree ? scan_object(&scan, format->members, 0, object->tree) : lack_memory(&scan);
}
