/* Refusing a choice of columns that cannot be read, and warning of those that it leaves out. */
#include "base/memory.h"
#include "io/table/chooser.h"

static bool is_left_out(const spl_table_layout *layout, size_t column)
{
    return layout->roles[column] == SPL_ROLE_TEXT ||
           (layout->roles[column] == SPL_ROLE_EMPTY && *spl_layout_name(layout, column));
}

static const char *holdings(spl_cell_kind kind)
{
    return kind == SPL_CELL_EMPTY  ? "has no values"
           : kind == SPL_CELL_DATE ? "holds dates"
                                   : "holds text";
}

static spl_status refuse_column(const spl_chooser *choice, size_t column, const char *advice,
                                spl_error *error)
{
    const spl_column_content *held = &choice->contents[column];
    spl_shown_field shown = spl_layout_show(choice->layout, column);
    if (held->kind == SPL_CELL_EMPTY)
        return spl_fail(error, SPL_BAD_DATA, "%s has no values; %s", shown.text, advice);
    return spl_fail(error, SPL_BAD_DATA, "%s %s ('%s'), not numbers; %s", shown.text,
                    holdings(held->kind), spl_field_show(held->example).text, advice);
}

static spl_status refuse_first_column(const spl_chooser *choice, size_t column, spl_error *error)
{
    const spl_table_options *options = choice->options;
    const spl_field example = choice->contents[column].example;
    if (spl_cell_names_zone(example, choice->dialect))
        return spl_notation_refuse_zone(example, error);
    spl_status status = refuse_column(choice, column, "choose others with --columns", error);
    if (!options->cannot_group && !options->group)
        spl_error_append(error, ", or use --group for keys");
    if (spl_table_has_parameters(options) && spl_slice_has_digit(example.slice))
        spl_error_append(error, ", or use --date-format for dates");
    return status;
}

static spl_status refuse_too_few(const spl_chooser *choice, size_t column, spl_error *error)
{
    const spl_table_layout *layout = choice->layout;
    const spl_column_content *held = &choice->contents[column];
    if (held->kind == SPL_CELL_TEXT && spl_cell_names_zone(held->example, choice->dialect))
        return spl_notation_refuse_zone(held->example, error);
    spl_status status = refuse_column(choice, column, "too few columns are left", error);
    if (held->kind == SPL_CELL_DATE && layout->vars > 0)
        spl_error_append(error, "; put it first with --columns");
    else if (layout->counted && layout->roles[layout->picks[0]] == SPL_ROLE_NUMBER)
        spl_error_append(error, "; to read column %zu alone, give --columns %zu",
                         layout->picks[0] + 1, layout->picks[0] + 1);
    return status;
}

/* A zone's name may be in the next column, which would be left out as text. And
 * 1990:01 or 2024:01:31 is hardly a count of hours. */
static spl_status check_times(const spl_chooser *choice, size_t column, spl_error *error)
{
    const spl_table_layout *layout = choice->layout;
    const char *pattern = choice->dialect->date_format;
    const spl_field example = choice->contents[column].example;
    spl_written_date date;
    if (!spl_chooser_reads_as(choice, column, pattern, &date))
        return SPL_OK;
    const spl_field *next = column + 1 < layout->width && layout->roles[column + 1] == SPL_ROLE_TEXT
                                ? &choice->contents[column + 1].example
                                : NULL;
    if (!date.has_clock)
        return next && spl_cell_names_zone(*next, choice->dialect)
                   ? spl_notation_refuse_zone(*next, error)
                   : SPL_OK;
    if (next && choice->dialect->separator == ' ' && spl_cell_is_zone(*next)) {
        spl_status status = spl_notation_refuse_zone(*next, error);
        spl_error_append(error, ", or leave it out with --columns to take the times as UTC");
        return status;
    }
    if (pattern || date.has_date || date.civil.hour < 1600 || date.civil.hour > 2200 ||
        date.civil.minute < 1 || date.civil.minute > 12)
        return SPL_OK;
    bool seconds = spl_slice_length(example.slice) > sizeof "2024:01";
    return spl_fail(error, SPL_BAD_DATA,
                    "'%s' may be a date or an elapsed time; give --date-format '%s' or '%s'",
                    spl_field_show(example).text, seconds ? "%Y:%m:%d" : "%Y:%m",
                    seconds ? "%T" : "%R");
}

/* A column that is picked but holds text cannot be read. If the text has a currency or percent
 * sign, refusing it here brings about a second try, in which amounts are numbers. */
static bool needs_amounts(const spl_chooser *choice, size_t column)
{
    const spl_column_content *held = &choice->contents[column];
    return !choice->dialect->amounts && held->kind == SPL_CELL_TEXT &&
           spl_text_has_unit(held->example.slice) &&
           !(choice->options->columns && choice->layout->forms[column].unit);
}

spl_status spl_chooser_check(const spl_chooser *choice, spl_error *error)
{
    const spl_table_layout *layout = choice->layout;
    size_t needed =
        spl_parameter_count(choice->options) + (choice->options->kind != SPL_TABLE_POSITIONS);
    size_t first = layout->pick_count > 0 ? layout->picks[0] : 0;
    bool text = choice->head->keyed && choice->contents[first].kind == SPL_CELL_TEXT &&
                !layout->forms[first].unit;
    bool dates = !spl_table_has_parameters(choice->options) && !choice->dialect->date_format &&
                 choice->contents[first].kind == SPL_CELL_DATE;
    if (layout->pick_count > 0 && layout->roles[first] == SPL_ROLE_NUMBER &&
        (text || dates || needs_amounts(choice, first)))
        return refuse_first_column(choice, first, error);
    for (size_t i = 0; i < spl_min(layout->vars, layout->pick_count); i++)
        if (check_times(choice, layout->picks[i], error) != SPL_OK)
            return SPL_BAD_DATA;
    if (layout->pick_count >= needed)
        return SPL_OK;
    for (size_t i = 0; i < layout->width; i++)
        if (is_left_out(layout, i))
            return refuse_too_few(choice, i, error);
    if (layout->counted && layout->roles[first] != SPL_ROLE_NUMBER)
        return spl_fail(error, SPL_BAD_DATA, "the dates in %s have no values beside them",
                        spl_layout_show(layout, first).text);
    if (layout->counted)
        return SPL_OK;
    return spl_fail(error, SPL_BAD_DATA,
                    "the table has %zu column%s of numbers to use, but needs %zu",
                    layout->pick_count, spl_plural(layout->pick_count), needed);
}

static const char *left_out_remark(const spl_chooser *choice, size_t column)
{
    if (choice->contents[column].kind != SPL_CELL_TEXT)
        return "";
    if (spl_chooser_unit(choice, column))
        return "; --columns reads it as numbers, without their sign";
    return spl_cell_is_zone(choice->contents[column].example)
               ? "; as a time zone it needs an offset"
               : "";
}

/* Blocks that are alike get one set of warnings. */
void spl_chooser_warn(const spl_chooser *choice)
{
    spl_table_layout *layout = choice->layout;
    const spl_table_options *options = choice->options;
    size_t hash = 1;
    for (size_t i = 0; i < layout->width; i++)
        hash = 31 * hash + is_left_out(layout, i);
    if (hash == layout->warned || options->carries)
        return;
    layout->warned = hash;

    for (size_t i = 0; i < layout->width; i++)
        if (is_left_out(layout, i))
            spl_table_warn(options, layout->first_line, "%s %s, and is left out%s",
                           spl_layout_show(layout, i).text, holdings(choice->contents[i].kind),
                           left_out_remark(choice, i));
}
