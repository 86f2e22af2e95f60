/* What the parts of spl_layout_choose share. */
#ifndef SPL_IO_TABLE_CHOOSER_H
#define SPL_IO_TABLE_CHOOSER_H

#include "io/table/layout.h"

/* A column holds numbers or dates if one row has one there; else text, if one row has text. */
typedef struct {
    spl_cell_kind kind;
    spl_field example;
} spl_column_content;

typedef struct {
    spl_table_layout *layout;
    const spl_head *head;
    const spl_dialect *dialect;
    const spl_table_options *options;
    spl_column_content *contents;
    size_t rows; /* looked at */
    size_t weight;
} spl_chooser;

static inline size_t spl_parameter_count(const spl_table_options *options)
{
    return !spl_table_has_parameters(options) ? 0 : options->vars > 0 ? options->vars : 1;
}

/* Fills in the contents. */
spl_status spl_chooser_sample(spl_chooser *choice, spl_error *error);

/* Whether a column's example is a date or a time, as spl_date_scan reads it. */
bool spl_chooser_reads_as(const spl_chooser *choice, size_t column, const char *pattern,
                          spl_written_date *date);

/* The currency or percent sign of its example, or NULL. */
const char *spl_chooser_unit(const spl_chooser *choice, size_t column);

/* For the picks of the parameters and values: refuses them, or warns of the columns left out. */
spl_status spl_chooser_check(const spl_chooser *choice, spl_error *error);
void spl_chooser_warn(const spl_chooser *choice);

#endif
