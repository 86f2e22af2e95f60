#include "io/table/texts.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

static spl_status add_end(spl_row_texts *texts, size_t end, spl_error *error)
{
    size_t *ends = spl_grow(texts->ends, &texts->capacity, texts->rows + 1, sizeof *ends, error);
    if (!ends)
        return SPL_NO_MEMORY;
    texts->ends = ends;
    ends[texts->rows++] = end;
    return SPL_OK;
}

spl_status spl_row_texts_describe(spl_row_texts *texts, const spl_row_texts *from, spl_error *error)
{
    if (from->width == 0)
        return SPL_OK;
    texts->width = from->width;
    texts->places = spl_duplicate(from->places, from->width, sizeof *from->places, error);
    return texts->places
               ? spl_buffer_append(&texts->names, from->names.bytes, from->names.length, error)
               : SPL_NO_MEMORY;
}

spl_status spl_row_texts_end_row(spl_row_texts *texts, spl_error *error)
{
    return add_end(texts, texts->cells.length, error);
}

spl_status spl_row_texts_append(spl_row_texts *texts, const spl_row_texts *from, size_t first,
                                size_t count, spl_error *error)
{
    size_t start = texts->cells.length, skipped = first > 0 ? from->ends[first - 1] : 0;
    spl_status status = spl_buffer_append(&texts->cells, from->cells.bytes + skipped,
                                          from->ends[first + count - 1] - skipped, error);
    for (size_t i = first; i < first + count && status == SPL_OK; i++)
        status = add_end(texts, start + from->ends[i] - skipped, error);
    return status;
}

void spl_row_texts_drop(spl_row_texts *texts, size_t count)
{
    if (count == 0 || texts->rows == 0)
        return;
    size_t start = texts->ends[count - 1];
    texts->cells.length -= start;
    memmove(texts->cells.bytes, texts->cells.bytes + start, texts->cells.length);
    texts->rows -= count;
    texts->dropped += count;
    for (size_t i = 0; i < texts->rows; i++)
        texts->ends[i] = texts->ends[count + i] - start;
}

void spl_row_texts_free(spl_row_texts *texts)
{
    free(texts->names.bytes);
    free(texts->cells.bytes);
    free(texts->ends);
    free(texts->places);
    *texts = (spl_row_texts){0};
}
