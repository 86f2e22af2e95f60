/* The decimal mark and the order of day and month: the first field that tells settles each. */
#include "io/table/layout.h"

typedef struct {
    const spl_layout *layout;
    spl_dialect *dialect;
    size_t line;
    size_t point_line; /* of the first number like 1.234, which may be a whole one */
    bool comma_in_doubt, order_in_doubt;
} inquiry;

static void weigh_number(inquiry *asked, spl_field field)
{
    spl_dialect *dialect = asked->dialect;
    bool comma = spl_slice_has(field.slice, ',');
    if (dialect->decimal != SPL_DECIMAL_RECOGNISE || (!comma && !spl_slice_has(field.slice, '.')))
        return;
    double value;
    bool by_point = spl_cell_number(field, dialect, '.', &value);
    bool by_comma =
        (field.quoted || dialect->separator != ',') && spl_cell_number(field, dialect, ',', &value);
    if (by_point != by_comma) {
        dialect->decimal = by_point ? SPL_DECIMAL_POINT : SPL_DECIMAL_COMMA;
        dialect->decimal_line = asked->line;
    } else if (by_point && comma) {
        asked->comma_in_doubt = true;
    } else if (by_point && asked->point_line == 0) {
        asked->point_line = asked->line;
    }
}

static void weigh_date(inquiry *asked, spl_field field)
{
    spl_dialect *dialect = asked->dialect;
    spl_written_date date;
    if (dialect->order != SPL_ORDER_UNKNOWN ||
        !spl_date_scan(field.slice.text, field.slice.end, NULL, &date) || !date.either_order ||
        date.short_year)
        return;
    if ((date.civil.day > 12) != (date.civil.month > 12)) {
        dialect->order = date.civil.day > 12 ? SPL_DAY_FIRST : SPL_MONTH_FIRST;
        dialect->order_line = asked->line;
    } else if (date.civil.day != date.civil.month) {
        asked->order_in_doubt = true;
    }
}

static bool may_show_mark(const spl_dialect *dialect, spl_slice lines)
{
    return dialect->decimal == SPL_DECIMAL_RECOGNISE &&
           (spl_slice_has(lines, '.') ||
            spl_slice_has(lines, dialect->separator == ',' ? '"' : ','));
}

static bool may_show_order(const inquiry *asked)
{
    return asked->layout->either_order && asked->dialect->order == SPL_ORDER_UNKNOWN;
}

static void weigh_lines(inquiry *asked, spl_slice lines, const spl_table_options *options)
{
    const spl_layout *layout = asked->layout;
    const spl_dialect *dialect = asked->dialect;
    bool marks = asked->comma_in_doubt || asked->point_line > 0 || may_show_mark(dialect, lines);
    bool dates = may_show_order(asked);
    /* With no other separator in sight, a bare comma makes a ragged row, and settles nothing. */
    bool unseparated = layout->width == 1 && dialect->separator == ' ' && !options->delimiter;
    while (lines.text < lines.end && ((marks && dialect->decimal == SPL_DECIMAL_RECOGNISE) ||
                                      (dates && dialect->order == SPL_ORDER_UNKNOWN))) {
        spl_slice line = spl_line_take(&lines);
        spl_fields fields = spl_fields_of(line, dialect);
        bool content = spl_line_classify(line, options) == SPL_LINE_CONTENT;
        spl_field field;
        for (size_t i = 0; content && i < layout->width && spl_fields_next(&fields, &field); i++) {
            if (unseparated && !field.quoted && spl_slice_has(field.slice, ',') && !dates)
                continue;
            if (layout->roles[i] == SPL_ROLE_NUMBER && !spl_cell_is_missing(field, dialect))
                weigh_number(asked, field);
            else if (dates &&
                     (layout->roles[i] == SPL_ROLE_DATE || layout->roles[i] == SPL_ROLE_DAY))
                weigh_date(asked, field);
        }
        asked->line += spl_line_height(line);
    }
}

static bool is_ambiguous(const inquiry *asked)
{
    return (asked->comma_in_doubt && asked->dialect->decimal == SPL_DECIMAL_RECOGNISE) ||
           (asked->order_in_doubt && asked->dialect->order == SPL_ORDER_UNKNOWN);
}

/* Semicolons go with decimal commas, so between them 1.234 is worth a short look ahead. */
static bool is_worth_reading_on(const inquiry *asked, size_t offset, size_t reach)
{
    const spl_dialect *dialect = asked->dialect;
    bool suspect = asked->point_line > 0 && dialect->decimal == SPL_DECIMAL_RECOGNISE &&
                   dialect->separator == ';';
    return is_ambiguous(asked) ? offset < reach : suspect && offset < (size_t)16 * SPL_PIECE_BYTES;
}

spl_status spl_notation_settle(spl_text *text, size_t length, size_t reach,
                               const spl_layout *layout, spl_dialect *dialect, size_t *searched,
                               spl_error *error)
{
    inquiry asked = {.layout = layout, .dialect = dialect, .line = text->line};
    spl_text_view view;
    spl_status status = spl_text_peek(text, 0, length, false, &view, error);
    if (status != SPL_OK || (!may_show_mark(dialect, view.lines) && !may_show_order(&asked)))
        return status;
    weigh_lines(&asked, view.lines, text->options);
    bool fresh = asked.line >= *searched;
    for (size_t offset = length; fresh && is_worth_reading_on(&asked, offset, reach);
         offset += spl_slice_length(view.lines)) {
        status = spl_text_peek(text, offset, SPL_PIECE_BYTES, false, &view, error);
        if (status != SPL_OK || view.lines.text == view.lines.end)
            break;
        weigh_lines(&asked, view.lines, text->options);
        *searched = is_ambiguous(&asked) ? asked.line + 1 : 0;
    }
    if (dialect->decimal == SPL_DECIMAL_RECOGNISE && asked.point_line > 0 &&
        !asked.comma_in_doubt) {
        dialect->decimal = SPL_DECIMAL_POINT;
        dialect->decimal_line = asked.point_line;
    }
    return status;
}
