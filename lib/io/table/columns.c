/* Choosing the columns, by the options and by what the first rows hold. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "io/table/carry.h"
#include "io/table/chooser.h"

/* Dates in several columns */

/* Whether the column holds days, and the next one their times. */
static bool has_clock_beside(const spl_chooser *choice, size_t column)
{
    spl_written_date day, clock;
    return column + 1 < choice->layout->width && column + 1 != choice->layout->key &&
           spl_chooser_reads_as(choice, column + 1, NULL, &clock) && !clock.has_date &&
           clock.civil.hour < 100 &&
           (spl_chooser_reads_as(choice, column, NULL, &day) ||
            spl_chooser_reads_as(choice, column, choice->dialect->date_format, &day)) &&
           !day.has_clock;
}

/* How many columns from this one on make a date of the --date-format, or 0. */
static size_t count_date_parts(const spl_chooser *choice, size_t column)
{
    enum { MOST_PARTS = 8 };
    const spl_table_layout *layout = choice->layout;
    spl_field parts[MOST_PARTS];
    size_t found = 0;
    for (size_t count = 1, i = column; count <= MOST_PARTS && i < layout->width; count++, i++) {
        parts[count - 1] = choice->contents[i].example;
        if (!parts[count - 1].slice.text || i == layout->key || i == choice->weight ||
            layout->roles[i] != SPL_ROLE_UNUSED)
            break;
        spl_date_room room;
        spl_written_date date;
        if (spl_notation_scan_date(spl_notation_join(parts, count, SPL_FIELD_JOINT, &room).slice,
                                   choice->dialect->date_format, &date))
            found = count;
    }
    return found;
}

/* Picking */

static bool wants_parameter(const spl_chooser *choice)
{
    return choice->layout->pick_count < spl_parameter_count(choice->options);
}

/* The rest of a date that is picked already, the weight and the key are not picked again. */
static bool is_spoken_for(const spl_chooser *choice, size_t column)
{
    const spl_table_layout *layout = choice->layout;
    return column == choice->weight || column == layout->key ||
           layout->roles[column] == SPL_ROLE_DATE_PART ||
           (column > 0 && layout->roles[column - 1] == SPL_ROLE_DAY);
}

/* Also marks the other parts of a date that spans several columns. */
static spl_role parameter_role(spl_chooser *choice, size_t column)
{
    const char *pattern = choice->dialect->date_format;
    spl_written_date date;
    size_t parts = pattern ? count_date_parts(choice, column) : 0;
    if (parts <= 2 && has_clock_beside(choice, column))
        return SPL_ROLE_DAY;
    for (size_t i = 1; i < parts; i++)
        choice->layout->roles[column + i] = SPL_ROLE_DATE_PART;
    if (parts > 1)
        return SPL_ROLE_SPLIT_DATE;
    bool patterned = pattern && (spl_parameter_count(choice->options) == 1 ||
                                 spl_chooser_reads_as(choice, column, pattern, &date));
    return patterned || choice->contents[column].kind == SPL_CELL_DATE ? SPL_ROLE_DATE
                                                                       : SPL_ROLE_NUMBER;
}

static void note_date_form(spl_chooser *choice, size_t column)
{
    spl_table_layout *layout = choice->layout;
    const char *pattern = choice->dialect->date_format;
    spl_written_date date = {.has_date = true};
    bool read = spl_chooser_reads_as(choice, column, pattern, &date);
    layout->either_order |= read && date.either_order;
    layout->forms[column].dateless = (read || pattern) && !date.has_date;
    if (layout->forms[column].dateless && layout->clock == SPL_NO_COLUMN)
        layout->clock = layout->pick_count;
}

static void pick(spl_chooser *choice, size_t column)
{
    spl_table_layout *layout = choice->layout;
    if (layout->roles[column] == SPL_ROLE_UNUSED)
        layout->roles[column] =
            wants_parameter(choice) ? parameter_role(choice, column) : SPL_ROLE_NUMBER;
    if (layout->roles[column] == SPL_ROLE_NUMBER)
        layout->forms[column].unit = spl_chooser_unit(choice, column);
    else if (wants_parameter(choice))
        note_date_form(choice, column);
    layout->undecided[column] = choice->options->expects_holes && !wants_parameter(choice) &&
                                choice->contents[column].kind == SPL_CELL_EMPTY;
    layout->picks[layout->pick_count++] = column;
}

static bool passes_as_text(const spl_chooser *choice, size_t column)
{
    const spl_column_content *held = &choice->contents[column];
    return choice->options->carries && !wants_parameter(choice) && !is_spoken_for(choice, column) &&
           (held->kind == SPL_CELL_DATE ||
            (held->kind == SPL_CELL_TEXT && !spl_chooser_unit(choice, column)));
}

static spl_status pick_listed(spl_chooser *choice, spl_error *error)
{
    for (const char *list = choice->options->columns; list;) {
        size_t column;
        spl_status status = spl_names_find(&choice->layout->names, choice->layout->width,
                                           spl_list_take(&list), "--columns", &column, error);
        if (status != SPL_OK)
            return status;
        if (passes_as_text(choice, column))
            spl_layout_carry(choice->layout, column);
        else if (!is_spoken_for(choice, column) &&
                 (wants_parameter(choice) || choice->options->kind != SPL_TABLE_POSITIONS))
            pick(choice, column);
    }
    return SPL_OK;
}

/* Whether an empty column is only padding, and not values that are all missing. `filled` counts
 * the columns up to the last that is not empty. */
static bool is_padding(const spl_chooser *choice, size_t column, size_t filled)
{
    const spl_table_layout *layout = choice->layout;
    char separator = choice->dialect->separator;
    if (*spl_layout_name(layout, column) && layout->each && !choice->head->whole)
        return false; /* its values may start later */
    if (*spl_layout_name(layout, column))
        return !wants_parameter(choice) && choice->options->kind != SPL_TABLE_MATRIX &&
               (column >= filled || choice->options->kind == SPL_TABLE_DATA);
    if (choice->options->kind == SPL_TABLE_POSITIONS && choice->rows < 2)
        return false;
    if (column >= filled || layout->names.names)
        return true;
    return layout->pick_count == 0 ? separator == '\t' || separator == '|'
                                   : separator == '\t' && choice->options->kind != SPL_TABLE_MATRIX;
}

static void pick_all(spl_chooser *choice)
{
    spl_table_layout *layout = choice->layout;
    size_t filled = layout->width;
    while (filled > 0 && choice->contents[filled - 1].kind == SPL_CELL_EMPTY)
        filled--;
    for (size_t i = 0; i < layout->width; i++) {
        spl_cell_kind kind = choice->contents[i].kind;
        bool parameter = wants_parameter(choice);
        if (is_spoken_for(choice, i) ||
            (!parameter && choice->options->kind == SPL_TABLE_POSITIONS))
            continue;
        if (kind == SPL_CELL_EMPTY && is_padding(choice, i, filled))
            layout->roles[i] = SPL_ROLE_EMPTY;
        else if (layout->pick_count > 0 &&
                 (kind == SPL_CELL_TEXT || (kind == SPL_CELL_DATE && !parameter)))
            layout->roles[i] = SPL_ROLE_TEXT;
        else
            pick(choice, i);
    }
}

/* The layout */

/* Whether a row of this template has a field in each column that needs one, and none in padding. */
static bool suits_columns(const spl_row_template *tmpl, const void *context)
{
    const spl_table_layout *layout = context;
    for (size_t i = 0; i < layout->width; i++) {
        spl_role role = layout->roles[i];
        size_t tokens = tmpl->fields[i].count;
        bool needed = spl_role_is_read(role) || i == layout->key ||
                      (i > 0 && layout->roles[i - 1] == SPL_ROLE_DAY);
        if (role == SPL_ROLE_SPLIT_DATE || layout->forms[i].unit)
            return false; /* only the general path reads these */
        if (tokens == 0 ? needed
                        : role == SPL_ROLE_EMPTY || (role == SPL_ROLE_NUMBER && tokens > 1))
            return false;
    }
    return true;
}

static spl_status find_optional(const spl_table_layout *layout, const char *item,
                                const char *option, size_t *column, spl_error *error)
{
    *column = SPL_NO_COLUMN;
    return item ? spl_names_find(&layout->names, layout->width, spl_slice_of(item), option, column,
                                 error)
                : SPL_OK;
}

static spl_status find_key(const spl_chooser *choice, spl_error *error)
{
    spl_table_layout *layout = choice->layout;
    spl_status status =
        find_optional(layout, choice->options->group, "--group", &layout->key, error);
    spl_slice rows = choice->head->rows;
    if (status != SPL_OK && rows.text != rows.end && spl_slice_has(spl_line_take(&rows), '#'))
        spl_error_append(
            error, "; a key that starts with '#' is a comment, unless it is in double quotes");
    return status;
}

static spl_status pick_columns(spl_chooser *choice, spl_error *error)
{
    spl_table_layout *layout = choice->layout;
    const spl_table_options *options = choice->options;
    spl_status status =
        find_optional(layout, options->weights, "--weights", &choice->weight, error);
    if (status == SPL_OK)
        status = find_key(choice, error);
    if (status == SPL_OK && options->columns)
        status = pick_listed(choice, error);
    else if (status == SPL_OK)
        pick_all(choice);
    layout->vars = spl_parameter_count(options);
    layout->counted =
        options->kind == SPL_TABLE_DATA && layout->vars == 1 && layout->pick_count == 1;
    if (status == SPL_OK)
        status = spl_chooser_check(choice, error);
    if (status != SPL_OK)
        return status;

    spl_chooser_warn(choice);
    layout->dim = layout->pick_count + layout->counted - layout->vars;
    layout->weighted = options->weights != NULL;
    if (layout->weighted) {
        layout->roles[choice->weight] = SPL_ROLE_NUMBER;
        layout->forms[choice->weight].unit = spl_chooser_unit(choice, choice->weight);
        layout->picks[layout->pick_count++] = choice->weight;
    }
    spl_layout_carry_rest(layout, options, choice->weight);
    return SPL_OK;
}

spl_status spl_layout_choose(spl_table_layout *layout, const spl_head *head,
                             const spl_dialect *dialect, const spl_table_options *options,
                             spl_error *error)
{
    free(layout->roles);
    free(layout->forms);
    free(layout->picks);
    free(layout->carried);
    free(layout->undecided);
    spl_template_free(&layout->row_template);
    size_t most_picks = 1 + (options->columns ? strlen(options->columns) : head->width);
    *layout = (spl_table_layout){
        .width = head->width,
        .roles = spl_alloc_zero(head->width, sizeof *layout->roles, error),
        .forms = spl_alloc_zero(head->width, sizeof *layout->forms, error),
        .picks = spl_alloc(most_picks, sizeof *layout->picks, error),
        .keeps_missing = options->keeps_missing || options->kind == SPL_TABLE_MATRIX ||
                         options->kind == SPL_TABLE_POSITIONS,
        .carried = spl_alloc(head->width + 1, sizeof *layout->carried, error),
        .undecided = spl_alloc_zero(head->width, sizeof *layout->undecided, error),
        .each = options->each,
        .clock = SPL_NO_COLUMN,
        .first_line = head->line,
        .second_line = head->second_line,
        .count = head->count,
        .names = layout->names,
        .warned = layout->warned,
    };
    spl_chooser choice = {layout, head, dialect, options,
                          .contents =
                              spl_alloc_zero(head->width, sizeof(spl_column_content), error)};
    spl_status status = layout->roles && layout->forms && layout->picks && layout->carried &&
                                layout->undecided && choice.contents
                            ? SPL_OK
                            : SPL_NO_MEMORY;
    if (status == SPL_OK)
        status = spl_names_read(head, dialect, options, &layout->names, error);
    if (status == SPL_OK)
        status = spl_chooser_sample(&choice, error);
    if (status == SPL_OK)
        status = pick_columns(&choice, error);
    if (status == SPL_OK && !options->row_by_row)
        status = spl_template_find(head->rows, head->width, dialect, suits_columns, layout,
                                   &layout->row_template, error);
    if (status == SPL_BAD_DATA && error)
        error->line = head->line;
    free(choice.contents);
    return status;
}
