/* The fast path for rows that match the template: a column at a time. It declines any row that it
 * is not sure of, and so leaves all messages to the general path. */
#include <math.h>

#include "base/memory.h"
#include "io/table/carry.h"
#include "io/table/chunk.h"

/* The same field of every row. */
typedef struct {
    const char *text;
    const spl_token *first, *last; /* its tokens in the first row */
    size_t step;
    bool quoted;
} column;

static column column_of(const spl_chunk *chunk, const spl_batch *batch, size_t index)
{
    const spl_row_template *tmpl = &chunk->layout->row_template;
    const spl_template_field *field = &tmpl->fields[index];
    const spl_token *first = batch->tokens + field->first;
    return (column){chunk->lines.text, first, first + field->count - 1, tmpl->count, field->quoted};
}

static inline spl_field field_at(const column *from, size_t row)
{
    size_t i = row * from->step;
    return (spl_field){{from->text + from->first[i].start, from->text + from->last[i].end},
                       from->quoted};
}

/* Whether a row has the same text as the one above, as keys and other labels mostly do. */
static inline bool repeats(const column *from, size_t row)
{
    const spl_slice above = field_at(from, row - 1).slice, text = field_at(from, row).slice;
    size_t length = spl_slice_length(text);
    if (length != spl_slice_length(above))
        return false;
    if (length == 0 || length > sizeof(uint64_t))
        return spl_slice_equals(text, above);
    uint64_t differences = spl_load_word(text.text) ^ spl_load_word(above.text);
    return differences << 8 * (sizeof differences - length) == 0;
}

/* The bounds of fields */

/* Whether the general path would find just this field: no comment, no comma that may separate, and
 * nothing to trim. */
static inline bool is_simple(spl_slice text)
{
    char first = *text.text, last = text.end[-1];
    bool simple = first != ' ' && first != '%' && first != '>' && first != '\xC2' &&
                  first != '\xEF' && last != ' ' && last != ',' && last != '\xA0';
    for (const char *at = text.text; at < text.end; at++)
        if (*at <= ',' && (*at == '#' || *at == '!' || (*at == ',' && at[1] == ' ')))
            return false;
    return simple;
}

/* Between blanks, the words of a date make one field, and so only the general path can tell. */
static bool is_cut_alike(const spl_chunk *chunk, spl_field field)
{
    if (chunk->dialect.separator != ' ' || field.quoted)
        return true;
    spl_slice rest = {field.slice.text, chunk->lines.end};
    spl_fields fields = spl_fields_of(spl_line_take(&rest), &chunk->dialect);
    fields.dated = spl_slice_has(field.slice, ' ') || spl_slice_has(field.slice, '\t');
    spl_field found;
    return spl_fields_next(&fields, &found) && found.slice.end == field.slice.end;
}

/* Whether a word starts as a month, AM or PM, a time of day or a zone does. */
static inline bool may_continue_date(const char *word)
{
    if (*word == '+' || *word == '-')
        return spl_is_digit(word[1]) && spl_is_digit(word[2]) && word[3] != '.';
    return *word >= 'A' || word[1] == ':' || word[2] == ':';
}

/* Declines the rows in which a column between blanks makes a date with the next. */
static void check_apart(const spl_chunk *chunk, size_t index, const spl_batch *batch)
{
    const spl_role *roles = chunk->layout->roles + index;
    bool patterned = chunk->dialect.date_format, number = roles[0] == SPL_ROLE_NUMBER;
    if (!patterned && number && roles[1] == SPL_ROLE_NUMBER)
        return;
    const column from = column_of(chunk, batch, index);
    for (size_t row = 0; row < batch->rows; row++) {
        const spl_field field = field_at(&from, row);
        const char *next = from.text + from.last[row * from.step + 1].start;
        bool may_start = !number || spl_slice_length(field.slice) < sizeof "31.";
        if ((patterned || (may_start && may_continue_date(next))) && !is_cut_alike(chunk, field))
            batch->declined[row] = true;
    }
}

/* Columns that are not read */

static void check_unread(const spl_chunk *chunk, size_t index, const spl_batch *batch)
{
    const column from = column_of(chunk, batch, index);
    bool must_be_text = chunk->layout->roles[index] == SPL_ROLE_TEXT;
    bool sound = true;
    for (size_t row = 0; row < batch->rows; row++) {
        const spl_field field = field_at(&from, row);
        if (row == 0 || !repeats(&from, row))
            sound = is_simple(field.slice) &&
                    !(must_be_text && spl_cell_is_number(field, &chunk->dialect));
        if (!sound || (from.last > from.first && !is_cut_alike(chunk, field)))
            batch->declined[row] = true;
    }
}

/* Columns that are read */

/* Where a column goes: row i to values[i * stride], and to hashes[i] unless that is NULL. */
typedef struct {
    double *values;
    size_t stride;
    uint16_t *hashes;
    bool weights;
} target;

/* Reads `width` columns of numbers that stand side by side, in the table and in the target. */
static void read_numbers(const spl_chunk *chunk, size_t index, size_t width, target to,
                         const spl_batch *batch)
{
    const column from = column_of(chunk, batch, index);
    const spl_numerals numerals = {from.text, spl_slice_length(chunk->lines),
                                   spl_dialect_point(&chunk->dialect), false, chunk->simd};
    size_t rows = batch->rows;
    bool all = true;
    if (width > rows)
        for (size_t row = 0; row < rows; row++)
            all &= spl_numbers_parse(&numerals, from.first + row * from.step, 1, width,
                                     to.values + row * to.stride, 1);
    else
        for (size_t i = 0; i < width; i++)
            all &= spl_numbers_parse(&numerals, from.first + i, from.step, rows, to.values + i,
                                     to.stride);

    /* A comma at the end of a number may separate. */
    for (size_t row = 0; numerals.point == ',' && row < rows; row++)
        for (size_t i = 0; i < width; i++)
            batch->declined[row] |= from.text[from.first[row * from.step + i].end - 1] == ',';

    double missing = chunk->dialect.missing_number, nodata = chunk->dialect.nodata;
    double least = to.weights ? 0 : -INFINITY;
    for (size_t i = 0; (!all || !isnan(missing) || !isnan(nodata) || to.weights) && i < width; i++)
        for (size_t row = 0; row < rows; row++) {
            double value = to.values[row * to.stride + i];
            if (!(value >= least) || value == missing || value == nodata)
                batch->declined[row] = true;
        }
    for (size_t row = 0; to.hashes && row < rows; row++)
        to.hashes[row] = spl_cell_digit_hash(field_at(&from, row).slice);
}

static bool read_any_date(const spl_chunk *chunk, const column *days, const column *clocks,
                          spl_column_form form, size_t row, target to)
{
    const spl_field day = field_at(days, row), clock = field_at(clocks ? clocks : days, row);
    const spl_dialect *dialect = &chunk->dialect;
    uint16_t unwanted;
    return is_simple(day.slice) && (days->last == days->first || is_cut_alike(chunk, day)) &&
           !spl_cell_is_missing(day, dialect) && !spl_cell_is_missing(clock, dialect) &&
           spl_notation_date(day, clocks ? &clock : NULL, form, dialect,
                             &to.values[row * to.stride], to.hashes ? &to.hashes[row] : &unwanted,
                             NULL) == SPL_OK;
}

static void read_dates(const spl_chunk *chunk, size_t index, target to, const spl_batch *batch)
{
    const spl_dialect *dialect = &chunk->dialect;
    bool apart = chunk->layout->roles[index] == SPL_ROLE_DAY;
    const spl_column_form form = chunk->layout->forms[index];
    bool may_be_fixed = !dialect->date_format && !dialect->missing && !form.dateless;
    const column days = column_of(chunk, batch, index);
    const column clocks = column_of(chunk, batch, index + apart);
    spl_known_day known = {0};
    if (to.hashes)
        memset(to.hashes, 0, batch->rows * sizeof *to.hashes);
    for (size_t row = 0; row < batch->rows; row++) {
        spl_slice day = field_at(&days, row).slice, clock = field_at(&clocks, row).slice;
        if (may_be_fixed &&
            spl_date_read_fixed(day.text, day.end, apart ? clock.text : NULL, clock.end,
                                dialect->order, &known, &to.values[row * to.stride]))
            continue;
        if (!read_any_date(chunk, &days, apart ? &clocks : NULL, form, row, to))
            batch->declined[row] = true;
    }
}

/* Reads the first of `count` picks, and the numbers that follow it in the table as they do in the
 * picks. Returns how many that is. */
static size_t read_picks(const spl_chunk *chunk, const size_t *picks, size_t count, target to,
                         const spl_batch *batch)
{
    const spl_role *roles = chunk->layout->roles + *picks;
    size_t width = 0;
    while (width < count && picks[width] == *picks + width && roles[width] == SPL_ROLE_NUMBER)
        width++;
    if (width > 0)
        read_numbers(chunk, *picks, width, to, batch);
    else
        read_dates(chunk, *picks, to, batch);
    return spl_max(width, 1);
}

void spl_batch_read(const spl_chunk *chunk, const spl_batch *batch)
{
    const spl_table_layout *layout = chunk->layout;
    const spl_table *run = &chunk->run;
    size_t row = batch->place, vars = layout->counted ? 0 : run->vars, dim = run->dim;
    const size_t *picks = layout->picks;
    memset(batch->declined, false, batch->rows);

    for (size_t i = 0; i < vars;) {
        uint16_t *hashes = i == 0 && chunk->wants_hashes ? run->origin->digit_hashes + row : NULL;
        const target to = {run->x + row * vars + i, vars, hashes, false};
        i += read_picks(chunk, picks + i, vars - i, to, batch);
    }
    for (size_t i = 0; i < dim;) {
        const target to = {run->y + row * dim + i, dim, NULL, false};
        i += read_picks(chunk, picks + vars + i, dim - i, to, batch);
    }
    if (layout->weighted)
        read_picks(chunk, picks + vars + dim, 1, (target){run->w + row, 1, NULL, true}, batch);
    for (size_t i = 0; i < layout->width; i++)
        if (!spl_role_is_read(layout->roles[i]) && layout->row_template.fields[i].count > 0)
            check_unread(chunk, i, batch);
    for (size_t i = 0; chunk->dialect.separator == ' ' && i + 1 < layout->width; i++)
        if (layout->row_template.fields[i].count > 0 &&
            layout->row_template.fields[i + 1].count > 0)
            check_apart(chunk, i, batch);
}

spl_status spl_batch_keep_texts(spl_chunk *chunk, const spl_batch *batch, size_t first, size_t end,
                                spl_error *error)
{
    const spl_table_layout *layout = chunk->layout;
    const spl_field empty = {{chunk->lines.text, chunk->lines.text}, false};
    spl_status status = SPL_OK;
    for (size_t row = first; row < end && status == SPL_OK; row++) {
        for (size_t i = 0; i < layout->carried_count; i++) {
            size_t index = layout->carried[i].column;
            chunk->fields[index] = empty;
            if (index < layout->width && layout->row_template.fields[index].count > 0) {
                const column from = column_of(chunk, batch, index);
                chunk->fields[index] = field_at(&from, row);
            }
        }
        status = spl_chunk_keep_texts(chunk, error);
    }
    return status;
}

spl_status spl_batch_note_keys(spl_chunk *chunk, const spl_batch *batch, size_t first, size_t end,
                               spl_error *error)
{
    const column keys = column_of(chunk, batch, chunk->layout->key);
    spl_keyed_line *keyed = spl_chunk_more_keyed(chunk, end - first, error);
    if (!keyed)
        return SPL_NO_MEMORY;
    bool alone = chunk->layout->clock != SPL_NO_COLUMN; /* a message may need the line of each */
    for (size_t row = first, next; row < end; row = next) {
        for (next = row + 1; !alone && next < end && repeats(&keys, next);)
            next++;
        *keyed++ = (spl_keyed_line){field_at(&keys, row), .line = spl_batch_line(chunk, batch, row),
                                    .more = next - row - 1};
    }
    chunk->keyed_count = (size_t)(keyed - chunk->keyed);
    return SPL_OK;
}
