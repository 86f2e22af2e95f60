/* Reading a long array. It is cut into chunks at commas, the chunks are parsed on all cores, and
 * their numbers are joined in order while the lengths of the lists are checked. */
#include <math.h>
#include <string.h>

#include "base/error.h"
#include "base/memory.h"
#include "io/json/reader.h"
#include "io/number/number.h"

enum { CHUNK_BYTES = 1 << 17, MOST_TOKEN_BYTES = 2 * CHUNK_BYTES };

/* In bytes: whole vectors, and few enough to count in a byte. */
enum { SHORT_STRIDE = 16, LONG_STRIDE = 240 };

static const spl_gap_bytes GAPS = {' ', {',', '[', ']'}};

struct job {
    spl_json_reader *reader;
    spl_json_array *array;
    size_t rank;

    /* Cutting */
    size_t depth;
    bool ended;

    /* Joining; the arrays are indexed by the number of lists around a list */
    size_t capacity;
    size_t items[SPL_JSON_MAX_DEPTH]; /* in the open list */
    size_t list_start;                /* the numbers before the innermost one */
};

/* No array of numbers holds these. Stopping at them keeps a bad array from swallowing the next
 * document. */
static bool is_foreign(char c)
{
    return (c == '"') + (c == '{') + (c == '}');
}

/* Passes `stride` bytes, if counting shows that the array does not end among them. After a nested
 * array comes a quote or a brace, so the net count of brackets will do; a flat array may be
 * followed at once by another, so there any closing bracket stops it. */
SPL_INLINE bool pass_stride(struct job *job, const char *text, size_t stride)
{
    unsigned char opens = 0, closes = 0, lines = 0, foreign = 0;
    for (size_t i = 0; i < stride; i++) {
        opens = (unsigned char)(opens + (text[i] == '['));
        closes = (unsigned char)(closes + (text[i] == ']'));
        lines = (unsigned char)(lines + (text[i] == '\n'));
        foreign |= (unsigned char)((text[i] == '"') + (text[i] == '{') + (text[i] == '}'));
    }
    if (foreign || closes >= (job->rank > 1 ? job->depth + opens : 1))
        return false;
    job->depth = job->depth + opens - closes;
    job->reader->line += lines;
    return true;
}

/* In a flat array on one line, the first closing bracket is the end. Returns that, or `stop`; or
 * `at`, if the text is not so simple. */
static const char *pass_flat(const char *at, const char *stop)
{
    const char *end = memchr(at, ']', (size_t)(stop - at));
    size_t length = (size_t)((end ? end : stop) - at);
    for (const char *other = "\n[\"{}"; *other; other++)
        if (memchr(at, *other, length))
            return at;
    return at + length;
}

/* Passes the text up to `stop` or to the end of the array, and returns how far it came. */
static const char *pass_text(struct job *job, const char *at, const char *stop)
{
    const char *flat = job->rank == 1 ? pass_flat(at, stop) : at;
    bool counts = flat == at;
    at = flat;
    while (counts && stop - at >= LONG_STRIDE && pass_stride(job, at, LONG_STRIDE))
        at += LONG_STRIDE;
    while (counts && stop - at >= SHORT_STRIDE && pass_stride(job, at, SHORT_STRIDE))
        at += SHORT_STRIDE;
    for (; at < stop && job->depth > 0 && !is_foreign(*at); at++) {
        job->depth += *at == '[';
        job->depth -= *at == ']';
        job->reader->line += *at == '\n';
    }
    return at;
}

/* The end of what the window can give to a chunk that has `length` bytes so far. */
static const char *find_cut(const spl_json_reader *reader, size_t length)
{
    size_t held = (size_t)(reader->end - reader->at);
    if (length < CHUNK_BYTES)
        return reader->at + spl_min(held, CHUNK_BYTES - length);
    const char *comma = memchr(reader->at, ',', held);
    return comma ? comma + 1 : reader->end;
}

static spl_status cut_chunk(void *context, size_t worker, bool *done, spl_error *error)
{
    struct job *job = context;
    spl_json_reader *reader = job->reader;
    spl_json_chunk *chunk = &reader->chunks[worker];
    spl_buffer *text = &chunk->text;
    *done = job->ended;
    text->length = 0;
    chunk->line = reader->line;
    chunk->depth = job->depth;
    while (!job->ended && (text->length < CHUNK_BYTES || reader->at[-1] != ',')) {
        chunk->next = spl_json_peek(reader);
        const char *start = reader->at;
        reader->at = pass_text(job, start, find_cut(reader, text->length));
        job->ended = job->depth == 0 || reader->at == start;
        if (spl_buffer_append(text, start, (size_t)(reader->at - start), error) != SPL_OK)
            return SPL_NO_MEMORY;
    }
    chunk->last = job->ended;
    return SPL_OK;
}

static size_t line_at(const spl_json_chunk *chunk, size_t offset)
{
    size_t line = chunk->line;
    for (size_t i = 0; i < offset; i++)
        line += chunk->text.bytes[i] == '\n';
    return line;
}

/* A place in a chunk, whose text is followed by zeros. */
struct cursor {
    spl_json_chunk *chunk;
    const char *at, *end;
    size_t depth, count;
};

static size_t offset_of(const struct cursor *cursor)
{
    return (size_t)(cursor->at - cursor->chunk->text.bytes);
}

static spl_status unexpected(struct cursor cursor, const char *wanted, spl_error *error)
{
    size_t offset = offset_of(&cursor), line = line_at(cursor.chunk, offset);
    const char next = (char)cursor.chunk->next;
    if (cursor.at < cursor.end)
        spl_json_expected(wanted, cursor.at, cursor.end, line, error);
    else if (cursor.chunk->next != EOF)
        spl_json_expected(wanted, &next, &next + 1, line, error);
    else
        spl_json_expected(wanted, NULL, NULL, line - (offset > 0 && cursor.at[-1] == '\n'), error);
    return SPL_BAD_DATA;
}

/* Reads a number that spl_numbers_parse declined. Returns its end, or NULL after explaining the
 * fault. */
static const char *read_rare_number(struct cursor cursor, size_t rank, double *value,
                                    spl_error *error)
{
    const char *stop = spl_json_parse_number(cursor.at, cursor.end, value);
    if (stop && cursor.depth == rank && isfinite(*value))
        return stop;
    if (!stop) {
        unexpected(cursor, "a number", error);
        return NULL;
    }
    int shown = (int)spl_min((size_t)(stop - cursor.at), 40);
    size_t line = line_at(cursor.chunk, offset_of(&cursor));
    if (cursor.depth != rank)
        spl_error_set(error, 0, line,
                      "%.*s is nested %zu deep, where %zu is expected; all numbers must be nested "
                      "alike",
                      shown, cursor.at, cursor.depth, rank);
    else
        spl_error_set(error, 0, line, "%.*s is too large for a double", shown, cursor.at);
    return NULL;
}

static inline void open_lists(struct cursor *cursor)
{
    for (; *cursor->at == '[' || spl_json_is_space(*cursor->at); cursor->at++)
        cursor->depth += *cursor->at == '[';
}

static inline spl_status close_lists(struct cursor *cursor, spl_error *error)
{
    size_t depth = cursor->depth;
    spl_json_closing closing = {.count = cursor->count};
    for (; cursor->depth > 0 && (*cursor->at == ']' || spl_json_is_space(*cursor->at));
         cursor->at++) {
        if (cursor->depth == depth)
            closing.offset = offset_of(cursor);
        cursor->depth -= *cursor->at == ']';
    }
    if (cursor->depth == depth)
        return SPL_OK;
    closing.depth = cursor->depth;
    spl_json_chunk *chunk = cursor->chunk;
    if (chunk->closing_count == chunk->closing_capacity) {
        spl_json_closing *closings = spl_grow(chunk->closings, &chunk->closing_capacity,
                                              chunk->closing_count + 1, sizeof closing, error);
        if (!closings)
            return SPL_NO_MEMORY;
        chunk->closings = closings;
    }
    chunk->closings[chunk->closing_count++] = closing;
    return SPL_OK;
}

/* Whether the next token starts at the cursor, and is a number. */
static inline bool at_number(const struct cursor *cursor)
{
    const spl_json_chunk *chunk = cursor->chunk;
    return cursor->count < chunk->token_count &&
           chunk->tokens[cursor->count].start == offset_of(cursor) &&
           !isnan(chunk->values[cursor->count]);
}

/* Passes the numbers that have only a comma between them and the next. */
static inline void pass_numbers(struct cursor *cursor)
{
    const spl_json_chunk *chunk = cursor->chunk;
    const char *text = chunk->text.bytes;
    size_t i = cursor->count;
    while (i + 1 < chunk->token_count && text[chunk->tokens[i].end] == ',' &&
           chunk->tokens[i].end + 1 == chunk->tokens[i + 1].start && !isnan(chunk->values[i + 1]))
        i++;
    cursor->count = i;
    cursor->at = text + chunk->tokens[i].start;
}

/* Checks the grammar around the numbers, which have been read, and notes where lists end. */
static spl_status parse_text(spl_json_chunk *chunk, size_t rank, spl_error *error)
{
    const char *text = chunk->text.bytes;
    struct cursor cursor = {chunk, text, text + chunk->text.length, chunk->depth, 0};
    do {
        if (*cursor.at < '-' || *cursor.at > '9')
            open_lists(&cursor);
        const char *stop = NULL;
        if (cursor.depth == rank && at_number(&cursor)) {
            pass_numbers(&cursor);
            stop = text + chunk->tokens[cursor.count].end;
        }
        if (!stop || (*stop != ',' && *stop != ']'))
            stop = read_rare_number(cursor, rank, &chunk->values[cursor.count], error);
        cursor.count++;
        if (!stop)
            return SPL_BAD_DATA;
        cursor.at = stop;
        if (*cursor.at != ',' && close_lists(&cursor, error) != SPL_OK)
            return SPL_NO_MEMORY;
        if (cursor.depth == 0 && cursor.at == cursor.end)
            break;
        if (cursor.depth == 0 || *cursor.at != ',')
            return unexpected(cursor, cursor.depth ? "',' or ']'" : "the next member", error);
    } while (++cursor.at < cursor.end || chunk->last);
    chunk->count = cursor.count;
    return SPL_OK;
}

static spl_status parse_chunk(void *context, size_t worker, spl_error *error)
{
    const struct job *job = context;
    spl_json_chunk *chunk = &job->reader->chunks[worker];
    char *padding = spl_buffer_reserve(&chunk->text, SPL_TEXT_SLACK, error);
    if (!padding)
        return SPL_NO_MEMORY;
    memset(padding, 0, SPL_TEXT_SLACK);
    size_t most = spl_min(chunk->text.length, CHUNK_BYTES) / 2 + 2;
    double *values = spl_grow(chunk->values, &chunk->capacity, most, sizeof *values, error);
    if (!values)
        return SPL_NO_MEMORY;
    chunk->values = values;
    spl_token *tokens = spl_grow(chunk->tokens, &chunk->token_capacity, most + SPL_TOKENS_SLACK,
                                 sizeof *tokens, error);
    if (!tokens)
        return SPL_NO_MEMORY;
    chunk->tokens = tokens;

    /* Only a last number of absurd length is cut short here, and that is read again. */
    const spl_numerals numerals = {chunk->text.bytes, spl_min(chunk->text.length, MOST_TOKEN_BYTES),
                                   '.', true, job->reader->simd};
    chunk->token_count =
        spl_tokens_find(numerals.text, 0, numerals.length, GAPS, numerals.simd, tokens, most);
    spl_numbers_parse(&numerals, tokens, 1, chunk->token_count, values, 1);
    chunk->closing_count = 0;
    return parse_text(chunk, job->rank, error);
}

/* The first list at each level sets the length of the others. */
static spl_status check_closing(struct job *job, const spl_json_chunk *chunk,
                                const spl_json_closing *closing, spl_error *error)
{
    size_t *shape = job->array->shape, count = job->array->count + closing->count;
    job->items[job->rank - 1] = count - job->list_start;
    job->list_start = count;
    for (size_t level = job->rank; level-- > closing->depth;) {
        size_t length = job->items[level];
        if (shape[level] != 0 && shape[level] != length)
            return spl_fail_line(error, SPL_BAD_DATA, line_at(chunk, closing->offset),
                                 "the list that ends with number %zu has %zu item%s, but the first "
                                 "at its level has %zu; they must be equally long",
                                 count, length, spl_plural(length), shape[level]);
        shape[level] = length;
        job->items[level] = 0;
        if (level > 0)
            job->items[level - 1]++;
    }
    return SPL_OK;
}

static spl_status join_chunk(void *context, size_t worker, spl_error *error)
{
    struct job *job = context;
    const spl_json_chunk *chunk = &job->reader->chunks[worker];
    for (size_t i = 0; i < chunk->closing_count; i++) {
        spl_status status = check_closing(job, chunk, &chunk->closings[i], error);
        if (status != SPL_OK)
            return status;
    }
    spl_json_array *array = job->array;
    double *values =
        spl_grow(array->values, &job->capacity, array->count + chunk->count, sizeof *values, error);
    if (!values)
        return SPL_NO_MEMORY;
    memcpy(values + array->count, chunk->values, chunk->count * sizeof *values);
    array->values = values;
    array->count += chunk->count;
    return SPL_OK;
}

spl_status spl_json_scan_array(spl_json_reader *reader, spl_json_array *array, spl_error *error)
{
    static const spl_stages stages = {cut_chunk, parse_chunk, join_chunk};
    if (array->rank == 1 && spl_json_skip_space(reader) == ']') {
        reader->at++;
        return SPL_OK;
    }
    struct job job = {.reader = reader, .array = array, .rank = array->rank, .depth = array->rank};
    return spl_pipeline(&stages, &job, error);
}
