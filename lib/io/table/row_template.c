#include "io/table/row_template.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/system.h"

enum {
    MOST_MODELS = 16, /* the rows that are tried as the template */
    REPEATS = 2,      /* one of the first half of them serves only if so many rows after it match */
    EXTRA_TOKENS = 32 /* beyond one for each field */
};

void spl_template_free(spl_row_template *tmpl)
{
    free(tmpl->gaps);
    free(tmpl->fields);
    *tmpl = (spl_row_template){0};
}

static bool is_padding(const spl_row_template *tmpl, char c)
{
    return tmpl->loose && spl_is_blank(c) && !(c == '\t' && tmpl->separator == '\t');
}

/* Learning */

static bool extend_gap(const spl_row_template *tmpl, spl_slice text, spl_template_gap *gap)
{
    bool squeezed = spl_slice_length(text) > sizeof gap->text / 2;
    for (const char *at = text.text; at < text.end; at++) {
        if (!spl_is_gap_byte(tmpl->gap_bytes, *at) || *at == SPL_QUOTED_LINE_END ||
            gap->length == sizeof gap->text)
            return false;
        if (!squeezed || !is_padding(tmpl, *at) || gap->length == 0)
            gap->text[gap->length++] = *at;
    }
    return true;
}

/* Makes the gap of two stretches of text, one after the other. */
static bool make_gap(const spl_row_template *tmpl, spl_slice first, spl_slice second,
                     spl_template_gap *gap)
{
    *gap = (spl_template_gap){0};
    memset(gap->text, ' ', sizeof gap->text);
    if (!extend_gap(tmpl, first, gap) || !extend_gap(tmpl, second, gap))
        return false;
    while (tmpl->loose && gap->length > 1 && gap->text[gap->length - 1] == ' ')
        gap->length--;
    return gap->length > 0;
}

/* A row whose template is being learnt. */
typedef struct {
    spl_row_template *tmpl;
    size_t most;      /* tokens */
    spl_slice tokens; /* from the first to the latest */
} model;

static bool add_token(model *row, spl_slice token)
{
    spl_row_template *tmpl = row->tmpl;
    const spl_slice gap = {row->tokens.end, token.text}, none = {token.text, token.text};
    if (tmpl->count == 0)
        row->tokens.text = token.text;
    else if (tmpl->count == row->most || !make_gap(tmpl, gap, none, &tmpl->gaps[tmpl->count]))
        return false;
    tmpl->count++;
    row->tokens.end = token.end;
    return true;
}

static bool add_field(model *row, spl_field field, spl_template_field *place)
{
    const spl_gap_bytes gaps = row->tmpl->gap_bytes;
    *place = (spl_template_field){.first = row->tmpl->count, .quoted = field.quoted};
    for (const char *at = field.slice.text; at < field.slice.end; place->count++) {
        const char *start = at;
        while (at < field.slice.end && !spl_is_gap_byte(gaps, *at))
            at++;
        if (at == start || !add_token(row, (spl_slice){start, at}))
            return false;
        while (at < field.slice.end && *at == ' ')
            at++;
    }
    return true;
}

/* `whole` is the lines of the row, with their ends. Spaces are in the gaps if `spaced`, and else in
 * the tokens. */
static bool learn(spl_slice whole, size_t width, const spl_dialect *dialect, bool spaced,
                  spl_row_template *tmpl)
{
    tmpl->count = 0;
    tmpl->gap_bytes = (spl_gap_bytes){spaced ? ' ' : ' ' - 1, {dialect->separator, '"', '"'}};
    tmpl->separator = dialect->separator;
    tmpl->loose = !spl_slice_has(whole, '"');

    model row = {.tmpl = tmpl, .most = width + EXTRA_TOKENS};
    spl_fields fields = spl_fields_of(spl_line_take(&(spl_slice){whole.text, whole.end}), dialect);
    spl_field field;
    for (size_t i = 0; i < width; i++)
        if (!spl_fields_next(&fields, &field) || !add_field(&row, field, &tmpl->fields[i]))
            return false;
    return !fields.at && tmpl->count > 0 &&
           make_gap(tmpl, (spl_slice){row.tokens.end, whole.end},
                    (spl_slice){whole.text, row.tokens.text}, &tmpl->gaps[0]);
}

/* Whether the next rows match the template too, as far as they are in sight. */
static bool is_repeated(const spl_row_template *tmpl, spl_slice rest, spl_token *tokens)
{
    size_t count = spl_tokens_find(rest.text, 0, spl_slice_length(rest), tmpl->gap_bytes,
                                   SPL_SIMD_BASELINE, tokens, REPEATS * tmpl->count);
    size_t offset = 0;
    return spl_template_match(tmpl, rest, tokens, count, &offset) * tmpl->count == count;
}

/* Takes a line and the empty ones after it, and counts them. */
static size_t take_row(spl_slice *rows)
{
    size_t height = 1;
    spl_line_take(rows);
    for (spl_slice rest = *rows; rest.text != rest.end; *rows = rest, height++)
        if (spl_slice_length(spl_line_take(&rest)) > 0)
            break;
    return height;
}

spl_status spl_template_find(spl_slice rows, size_t width, const spl_dialect *dialect,
                             spl_template_test *test, const void *context, spl_row_template *tmpl,
                             spl_error *error)
{
    *tmpl = (spl_row_template){.gaps = spl_alloc(width + EXTRA_TOKENS, sizeof *tmpl->gaps, error),
                               .fields = spl_alloc(width, sizeof *tmpl->fields, error)};
    spl_token *tokens =
        spl_alloc(REPEATS * (width + EXTRA_TOKENS) + SPL_TOKENS_SLACK, sizeof *tokens, error);
    spl_status status = tmpl->gaps && tmpl->fields && tokens ? SPL_OK : SPL_NO_MEMORY;
    bool found = false;
    for (size_t i = 0; status == SPL_OK && !found && i < MOST_MODELS && rows.text != rows.end;
         i++) {
        const char *start = rows.text;
        tmpl->height = take_row(&rows);
        const spl_slice whole = {start, rows.text};
        found = (learn(whole, width, dialect, false, tmpl) ||
                 learn(whole, width, dialect, true, tmpl)) &&
                test(tmpl, context) && (2 * i >= MOST_MODELS || is_repeated(tmpl, rows, tokens));
    }
    if (!found)
        tmpl->count = 0;
    free(tokens);
    return status;
}

/* Matching */

static const char *skip_padding(const spl_row_template *tmpl, const char *at, const char *end)
{
    while (at < end && is_padding(tmpl, *at))
        at++;
    return at;
}

static bool are_alike(const spl_row_template *tmpl, spl_slice a, spl_slice b)
{
    for (;; a.text++, b.text++) {
        a.text = skip_padding(tmpl, a.text, a.end);
        b.text = skip_padding(tmpl, b.text, b.end);
        if (a.text == a.end || b.text == b.end || *a.text != *b.text)
            return a.text == a.end && b.text == b.end;
    }
}

static spl_slice text_of(const spl_template_gap *gap)
{
    return (spl_slice){gap->text, gap->text + gap->length};
}

/* Counts the rows, up to `rows`, that have this gap after the token and every template->count-th.
 */
static size_t match_gap(const spl_row_template *tmpl, const spl_template_gap *gap, const char *text,
                        const spl_token *token, size_t rows)
{
    static const uint64_t first_bytes[] = {
        0,          0xFF,         0xFFFF,         0xFFFFFF,
        0xFFFFFFFF, 0xFFFFFFFFFF, 0xFFFFFFFFFFFF, 0xFFFFFFFFFFFFFF,
        UINT64_MAX};
    /* A gap of up to 8 bytes is compared as one word. The template's is filled up with spaces, so
     * more spaces at its end match too. */
    uint64_t word = spl_load_word(gap->text);
    size_t shortest = gap->length, step = tmpl->count;
    size_t lengths = shortest > 8 ? 0 : tmpl->loose ? 9 - shortest : 1;
    size_t left = rows;
    for (char byte = gap->text[0]; shortest == 1 && left > 0; left--, token += step)
        if (__builtin_expect(text[token->end] != byte || token[1].start != token->end + 1, 0))
            break;
    for (; left > 0; left--, token += step) {
        const char *start = text + token->end;
        size_t length = token[1].start - token->end;
        if (__builtin_expect(length - shortest < lengths, 1) &&
            __builtin_expect(!((spl_load_word(start) ^ word) & first_bytes[length]), 1))
            continue;
        if (!are_alike(tmpl, text_of(gap), (spl_slice){start, start + length}))
            return rows - left;
    }
    return rows;
}

/* Counts the rows, up to `rows`, with the right gap before each token but the very first. They are
 * looked at in growing stretches, so that little work is lost at a wrong one. */
static size_t match_gaps(const spl_row_template *tmpl, const char *text, const spl_token *tokens,
                         size_t rows)
{
    for (size_t done = 0; done < rows;) {
        size_t asked = spl_min(7 * done + 1, rows - done), count = asked;
        for (size_t i = done == 0; i < tmpl->count; i++)
            count =
                match_gap(tmpl, &tmpl->gaps[i], text, tokens + done * tmpl->count + i - 1, count);
        done += count;
        if (count < asked)
            return done;
    }
    return rows;
}

static const char *next_line(const char *at, const char *end)
{
    return (const char *)memchr(at, '\n', (size_t)(end - at)) + 1;
}

size_t spl_template_match(const spl_row_template *tmpl, spl_slice text, const spl_token *tokens,
                          size_t count, size_t *offset)
{
    const spl_slice around = text_of(&tmpl->gaps[0]);
    const spl_slice ending = {around.text, next_line(around.text, around.end)};
    const spl_slice lead = {spl_find_last_byte(around.text, '\n', spl_slice_length(around)) + 1,
                            around.end};
    if (count < tmpl->count ||
        !are_alike(tmpl, lead, (spl_slice){text.text + *offset, text.text + tokens->start}))
        return 0;

    /* Only the last row may end in the wrong way. */
    size_t rows = match_gaps(tmpl, text.text, tokens, count / tmpl->count);
    for (; rows > 0; rows--) {
        const char *end = text.text + tokens[rows * tmpl->count - 1].end;
        const char *next = next_line(end, text.end);
        if (are_alike(tmpl, ending, (spl_slice){end, next})) {
            *offset = (size_t)(next - text.text);
            break;
        }
    }
    return rows;
}
