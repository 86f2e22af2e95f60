/* Reading a field in the notation that is settled, or saying why that cannot be done. */
#include <math.h>

#include "io/table/layout.h"

static spl_status refuse_number(spl_field field, const spl_dialect *dialect, spl_error *error)
{
    spl_shown_field shown = spl_field_show(field);
    const char *mark = dialect->decimal == SPL_DECIMAL_COMMA ? "comma" : "point";
    spl_cell_kind kind = spl_cell_classify(field, dialect);
    if (kind == SPL_CELL_DATE)
        return spl_fail(
            error, SPL_BAD_DATA,
            "'%s' is a date, where a number belongs; correct it, or choose other --columns",
            shown.text);
    if (kind != SPL_CELL_NUMBER)
        return spl_fail(error, SPL_BAD_DATA,
                        "'%s' is not a number; correct it, or name it with --missing, or choose "
                        "other --columns",
                        shown.text);
    if (dialect->decimal_line == 0)
        return spl_fail(error, SPL_BAD_DATA,
                        "'%s' is not a number with a decimal %s; check --decimal", shown.text,
                        mark);
    return spl_fail(
        error, SPL_BAD_DATA,
        "'%s' does not go with the decimal %s of line %zu; correct one of them, or give --decimal",
        shown.text, mark, dialect->decimal_line);
}

/* A field like "88," does not mark a column of numbers, but in such a column it is one. */
static bool read_with_last_comma(spl_slice text, const spl_dialect *dialect, double *value)
{
    return dialect->decimal == SPL_DECIMAL_COMMA &&
           spl_number_parse_with(text.text, text.end, ',', value) == text.end;
}

spl_status spl_notation_number(spl_field field, const spl_dialect *dialect, double *value,
                               spl_error *error)
{
    if (!spl_cell_number(field, dialect, spl_dialect_point(dialect), value) &&
        !read_with_last_comma(field.slice, dialect, value))
        return refuse_number(field, dialect, error);
    if (dialect->decimal == SPL_DECIMAL_RECOGNISE && spl_slice_has(field.slice, ','))
        return spl_fail(error, SPL_BAD_DATA,
                        "the comma in '%s' may mark decimals or thousands; give --decimal comma or "
                        "--decimal point",
                        spl_field_show(field).text);
    if (isinf(*value))
        return spl_fail(
            error, SPL_BAD_DATA,
            "'%s' is infinite, or too large for a double; correct it, or name it with --missing",
            spl_field_show(field).text);
    return SPL_OK;
}

static spl_status refuse_order(spl_field field, const spl_written_date *date, spl_error *error)
{
    char mark = field.slice.text[spl_is_digit(field.slice.text[1]) ? 2 : 1];
    const char *clock = date->has_clock ? ", with the time added" : "";
    spl_shown_field shown = spl_field_show(field);
    const char *order = !date->either_order ? "db" : date->civil.month > 12 ? "md" : "dm";
    if (date->short_year)
        return spl_fail(
            error, SPL_BAD_DATA,
            "'%s' has a year of two digits; give a --date-format such as '%%%c%c%%%c%c%%y'%s",
            shown.text, order[0], mark, order[1], mark, clock);
    return spl_fail(error, SPL_BAD_DATA,
                    "'%s' may have the day or the month first; give --date-format '%%d%c%%m%c%%Y' "
                    "or '%%m%c%%d%c%%Y'%s",
                    shown.text, mark, mark, mark, mark, clock);
}

static spl_status refuse_date(spl_field field, const spl_dialect *dialect,
                              const spl_written_date *date, spl_error *error)
{
    spl_shown_field shown = spl_field_show(field);
    if (dialect->date_format)
        return spl_fail(error, SPL_BAD_DATA, "'%s' is not a date of the --date-format '%.60s'",
                        shown.text, dialect->date_format);
    if (date->either_order && dialect->order_line > 0)
        return spl_fail(error, SPL_BAD_DATA,
                        "'%s' is not a date with the %s first, as on line %zu; correct it, or give "
                        "--date-format",
                        shown.text, dialect->order == SPL_DAY_FIRST ? "day" : "month",
                        dialect->order_line);
    return spl_fail(error, SPL_BAD_DATA,
                    "'%s' is not a valid date or time; correct it, or give --date-format",
                    shown.text);
}

/* A pattern for the day alone serves for a day with a time after it too. */
static bool scan_field(spl_slice slice, const char *pattern, spl_written_date *date)
{
    const char *at = spl_date_scan(slice.text, slice.end, pattern, date);
    if (at && at < slice.end && pattern && !date->has_clock && (*at == ' ' || *at == 'T')) {
        at++;
        date->has_clock = spl_scan_clock(&at, slice.end, &date->civil);
        return date->has_clock && at == slice.end;
    }
    return at == slice.end;
}

/* A day and its time as one field, in `room`. Too long a one is cut, and so refused. */
static spl_field join(spl_field day, spl_field clock, char *room, size_t size)
{
    int length = snprintf(room, size, "%.*s %.*s", (int)spl_slice_length(day.slice), day.slice.text,
                          (int)spl_slice_length(clock.slice), clock.slice.text);
    return (spl_field){{room, room + ((size_t)length < size ? (size_t)length : size)}, false};
}

spl_status spl_notation_date(spl_field field, const spl_field *clock, const spl_dialect *dialect,
                             double *seconds, uint16_t *tail, spl_error *error)
{
    char room[128];
    if (clock)
        field = join(field, *clock, room, sizeof room);
    spl_written_date date;
    if (!scan_field(field.slice, dialect->date_format, &date)) {
        bool iso =
            !dialect->date_format && spl_date_parse_iso(field.slice.text, field.slice.end, seconds);
        return iso ? SPL_OK : refuse_date(field, dialect, &date, error);
    }
    spl_civil civil = date.civil;
    bool in_doubt = date.either_order && dialect->order == SPL_ORDER_UNKNOWN &&
                    civil.day != civil.month && civil.day <= 12;
    if (date.short_year || in_doubt)
        return refuse_order(field, &date, error);
    if (date.either_order && dialect->order == SPL_MONTH_FIRST) {
        civil.day = date.civil.month;
        civil.month = date.civil.day;
    }
    if (civil.decimals > SPL_SAFE_DECIMALS)
        *tail = spl_cell_tail((spl_slice){field.slice.text, civil.fraction + civil.decimals});
    return spl_civil_seconds(&civil, seconds) ? SPL_OK : refuse_date(field, dialect, &date, error);
}
