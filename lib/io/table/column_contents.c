/* What the columns hold, as far as the first rows show. */
#include <stdlib.h>

#include "base/memory.h"
#include "io/table/chooser.h"

/* Returns how many columns have shown their first value. */
static size_t note_row(spl_chooser *choice, const spl_field *fields)
{
    size_t shown = 0;
    for (size_t i = 0; i < choice->layout->width; i++) {
        spl_column_content *column = &choice->contents[i];
        if (spl_cell_is_value(column->kind))
            continue;
        spl_cell_kind kind = spl_cell_classify(fields[i], choice->dialect);
        if (spl_cell_is_value(kind) || kind > column->kind)
            *column = (spl_column_content){kind, fields[i]};
        shown += spl_cell_is_value(kind);
    }
    choice->rows++;
    return shown;
}

/* A column of notes or names may have a number here and there. It counts as text if that is what
 * most of its first cells hold. */
static spl_status find_notes(spl_chooser *choice, spl_field *fields, spl_error *error)
{
    enum { ROWS = 100 };
    size_t width = choice->layout->width;
    int *surplus = spl_alloc_zero(width, sizeof *surplus, error);
    if (!surplus)
        return SPL_NO_MEMORY;
    spl_head rest = *choice->head;
    for (size_t row = 0;
         row < ROWS && spl_head_take_row(&rest, choice->dialect, choice->options, fields, width);
         row++)
        for (size_t i = 0; i < width; i++) {
            spl_cell_kind kind = spl_cell_classify(fields[i], choice->dialect);
            surplus[i] += (kind == SPL_CELL_TEXT) - spl_cell_is_value(kind);
        }
    for (size_t i = 1; i < width; i++)
        if (surplus[i] > 0)
            choice->contents[i].kind = SPL_CELL_TEXT;
    free(surplus);
    return SPL_OK;
}

spl_status spl_chooser_sample(spl_chooser *choice, spl_error *error)
{
    size_t width = choice->layout->width, open = width;
    for (size_t i = 0; choice->options->binary_columns > 0 && i < width; i++)
        choice->contents[i].kind = SPL_CELL_NUMBER;
    spl_field *fields = spl_alloc(width, sizeof *fields, error);
    if (!fields)
        return SPL_NO_MEMORY;
    for (spl_head rest = *choice->head;
         open > 0 && spl_head_take_row(&rest, choice->dialect, choice->options, fields, width);)
        open -= note_row(choice, fields);
    spl_status status = choice->options->expects_holes ? find_notes(choice, fields, error) : SPL_OK;
    free(fields);
    return status;
}

bool spl_chooser_reads_as(const spl_chooser *choice, size_t column, const char *pattern,
                          spl_written_date *date)
{
    spl_slice text = choice->contents[column].example.slice;
    return text.text && spl_date_scan(text.text, text.end, pattern, date) == text.end;
}

const char *spl_chooser_unit(const spl_chooser *choice, size_t column)
{
    const spl_field example = choice->contents[column].example;
    return example.slice.text ? spl_cell_amount(example, choice->dialect).unit : NULL;
}
