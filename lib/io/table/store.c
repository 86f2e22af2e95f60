#include "io/table/store.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

void spl_table_free(spl_table *table)
{
    for (size_t i = 0; table->names && i < table->vars + table->dim; i++)
        free(table->names[i]);
    if (table->origin) {
        free(table->origin->spans);
        free(table->origin->digit_hashes);
    }
    spl_row_texts_free(&table->texts);
    free(table->origin);
    free(table->names);
    free(table->label);
    free(table->columns);
    free(table->x);
    free(table->y);
    free(table->w);
    *table = (spl_table){0};
}

/* The index of the span that holds a row. */
static size_t find_span(const spl_table_origin *origin, size_t row)
{
    size_t low = 0, high = origin->span_count;
    while (high - low > 1) {
        size_t middle = low + (high - low) / 2;
        *(origin->spans[middle].row <= row ? &low : &high) = middle;
    }
    return low;
}

static size_t line_in(const spl_line_span *span, size_t row)
{
    return span->line + (row - span->row) * span->step;
}

size_t spl_table_line(const spl_table *table, size_t row)
{
    if (!table->origin || table->origin->span_count == 0)
        return 0;
    return line_in(&table->origin->spans[find_span(table->origin, row)], row);
}

bool spl_table_lost_digits(const spl_table *table, size_t row, size_t other_row)
{
    const uint16_t *hashes = table->origin ? table->origin->digit_hashes : NULL;
    return hashes && row < table->rows && other_row < table->rows &&
           hashes[row] != hashes[other_row];
}

/* Gives an array of `had` rows of `width` numbers room for `rows`. */
static bool resize(double **array, size_t had, size_t rows, size_t width, spl_error *error)
{
    if (width == 0)
        return true;
    double *grown = spl_grow(*array, &had, rows, width * sizeof **array, error);
    if (grown)
        *array = grown;
    return grown != NULL;
}

static bool resize_hashes(spl_table *table, size_t rows, spl_error *error)
{
    spl_table_origin *origin = table->origin;
    size_t had = origin->digit_hashes ? origin->capacity : 0;
    uint16_t *grown = spl_grow(origin->digit_hashes, &had, rows, sizeof *grown, error);
    if (!grown)
        return false;
    if (!origin->digit_hashes)
        memset(grown, 0, table->rows * sizeof *grown);
    origin->digit_hashes = grown;
    return true;
}

spl_status spl_store_reserve(spl_table *table, size_t rows, bool weights, bool hashes,
                             spl_error *error)
{
    if (!table->origin && !(table->origin = spl_alloc_zero(1, sizeof *table->origin, error)))
        return SPL_NO_MEMORY;
    spl_table_origin *origin = table->origin;
    size_t had = origin->capacity;
    size_t capacity = rows <= had ? had : spl_max(rows, 2 * had);
    if (!resize(&table->x, table->x ? had : 0, capacity, table->vars, error) ||
        !resize(&table->y, table->y ? had : 0, capacity, table->dim, error) ||
        !resize(&table->w, table->w ? had : 0, capacity, weights, error) ||
        ((hashes || origin->digit_hashes) && !resize_hashes(table, capacity, error)))
        return SPL_NO_MEMORY;
    origin->capacity = capacity;
    return SPL_OK;
}

spl_status spl_store_note_lines(spl_table *table, spl_line_span span, spl_error *error)
{
    spl_table_origin *origin = table->origin;
    if (origin->span_count > 0) {
        spl_line_span *last = &origin->spans[origin->span_count - 1];
        if (last->step == 0)
            last->step = span.line - last->line;
        if (line_in(last, span.row) == span.line && (span.step == 0 || span.step == last->step))
            return SPL_OK;
    }
    spl_line_span *spans = spl_grow(origin->spans, &origin->span_capacity, origin->span_count + 1,
                                    sizeof *spans, error);
    if (!spans)
        return SPL_NO_MEMORY;
    origin->spans = spans;
    spans[origin->span_count++] = span;
    return SPL_OK;
}

static bool any_hash(const uint16_t *hashes, size_t count)
{
    unsigned any = 0;
    for (size_t i = 0; i < count; i++)
        any |= hashes[i];
    return any != 0;
}

static void copy_rows(double *to, size_t at, const double *from, size_t first, size_t count,
                      size_t width)
{
    if (count * width == 1)
        to[at] = from[first];
    else if (width > 0)
        memmove(to + at * width, from + first * width, count * width * sizeof *to);
}

void spl_store_move(spl_table *table, size_t to, size_t from, size_t count)
{
    if (to == from)
        return;
    uint16_t *hashes = table->origin->digit_hashes;
    copy_rows(table->x, to, table->x, from, count, table->vars);
    copy_rows(table->y, to, table->y, from, count, table->dim);
    copy_rows(table->w, to, table->w, from, count, table->w != NULL);
    if (hashes)
        memmove(hashes + to, hashes + from, count * sizeof *hashes);
}

spl_status spl_store_append_some(spl_table *table, const spl_table *from, size_t first,
                                 size_t count, spl_error *error)
{
    const spl_table_origin *source = from->origin;
    size_t at = table->rows;
    if (count == 0)
        return SPL_OK;
    bool hashes = source->digit_hashes && any_hash(source->digit_hashes + first, count);
    spl_status status = SPL_OK;
    if (!table->origin || at + count > table->origin->capacity || (from->w && !table->w) ||
        (hashes && !table->origin->digit_hashes))
        status = spl_store_reserve(table, at + count, from->w != NULL, hashes, error);
    if (status == SPL_OK && from->texts.rows > 0)
        status = spl_row_texts_append(&table->texts, &from->texts, first, count, error);
    for (size_t i = find_span(source, first);
         status == SPL_OK && i < source->span_count && source->spans[i].row < first + count; i++) {
        const spl_line_span *span = &source->spans[i];
        size_t row = spl_max(span->row, first);
        status = spl_store_note_lines(
            table,
            (spl_line_span){at + row - first, line_in(span, row), count > 1 ? span->step : 0},
            error);
    }
    if (status != SPL_OK)
        return status;

    copy_rows(table->x, at, from->x, first, count, table->vars);
    copy_rows(table->y, at, from->y, first, count, table->dim);
    copy_rows(table->w, at, from->w, first, count, from->w != NULL);
    if (hashes)
        memcpy(table->origin->digit_hashes + at, source->digit_hashes + first,
               count * sizeof *source->digit_hashes);
    else if (table->origin->digit_hashes)
        memset(table->origin->digit_hashes + at, 0, count * sizeof *source->digit_hashes);
    table->rows += count;
    return SPL_OK;
}

spl_status spl_store_append(spl_table *table, const spl_table *from, spl_error *error)
{
    return spl_store_append_some(table, from, 0, from->rows, error);
}

void spl_store_drop(spl_table *table, size_t count)
{
    if (count == 0)
        return;
    spl_table_origin *origin = table->origin;
    table->rows -= count;
    spl_store_move(table, 0, count, table->rows);
    spl_row_texts_drop(&table->texts, count);

    size_t first = table->rows > 0 ? find_span(origin, count) : origin->span_count;
    origin->span_count -= first;
    for (size_t i = 0; i < origin->span_count; i++) {
        const spl_line_span span = origin->spans[first + i];
        size_t row = spl_max(span.row, count);
        origin->spans[i] = (spl_line_span){row - count, line_in(&span, row), span.step};
    }
}
