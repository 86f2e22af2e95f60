/* The header: telling it from titles and units, and finding columns by name. */
#include <stdlib.h>
#include <string.h>

#include "core/memory.h"
#include "io/table_layout.h"

void spl_names_free(spl_names *names)
{
    for (size_t i = 0; names->names && i < names->count; i++)
        free(names->names[i]);
    free(names->names);
    *names = (spl_names){0};
}

/* Finding columns */

spl_slice spl_list_take(const char **list)
{
    spl_slice item = {*list, *list + strcspn(*list, ",")};
    *list = *item.end ? item.end + 1 : NULL;
    while (item.text < item.end && *item.text == ' ')
        item.text++;
    while (item.text < item.end && item.end[-1] == ' ')
        item.end--;
    return item;
}

static char lower(char c)
{
    return (char)(c >= 'A' && c <= 'Z' ? c | 0x20 : c);
}

static bool is_named(const char *name, spl_slice item, bool any_case)
{
    for (const char *at = item.text; at < item.end; at++, name++)
        if (!*name || (any_case ? lower(*name) != lower(*at) : *name != *at))
            return false;
    return *name == '\0';
}

/* Counts the columns of that name, or failing those, of that name in another case. */
static size_t count_named(const spl_names *names, spl_slice item, size_t *column)
{
    size_t count = 0;
    for (int any_case = 0; any_case <= 1 && count == 0; any_case++)
        for (size_t i = 0; i < names->count; i++)
            if (is_named(names->names[i], item, any_case) && count++ == 0)
                *column = i;
    return count;
}

/* The number that an item is, or 0. */
static size_t column_number(spl_slice item)
{
    size_t number = 0;
    for (const char *at = item.text; at < item.end; at++) {
        if (!spl_is_digit(*at))
            return 0;
        number = spl_min(10 * number + (size_t)(*at - '0'), SIZE_MAX / 16);
    }
    return number;
}

bool spl_names_asked_for(const spl_table_options *options, spl_slice name, size_t width)
{
    if (!options->columns && !options->weights && !options->group)
        return false;
    size_t number = column_number(name);
    bool found = (options->weights && is_named(options->weights, name, false)) ||
                 (options->group && is_named(options->group, name, false));
    for (const char *list = options->columns; list && !found;)
        found = spl_slice_equals(spl_list_take(&list), name);
    return found && (number == 0 || number > width);
}

static void append_names(const spl_names *names, spl_error *error)
{
    enum { MOST_SHOWN = 8 };
    if (!names->names) {
        spl_error_append(error, "; there is no header, so give its number");
        return;
    }
    spl_error_append(error, "; the header has");
    for (size_t i = 0; i < spl_min(names->count, MOST_SHOWN); i++) {
        const char *name = names->names[i];
        spl_field field = {spl_slice_of(name), false};
        spl_error_append(error, "%s '%s'", i > 0 ? "," : "", spl_field_show(field).text);
    }
    if (names->count > MOST_SHOWN)
        spl_error_append(error, " and %zu more", names->count - MOST_SHOWN);
}

spl_status spl_names_find(const spl_names *names, size_t width, spl_slice item, const char *option,
                          size_t *column, spl_error *error)
{
    size_t number = column_number(item);
    *column = number - 1;
    size_t count = number >= 1 && number <= width ? 1 : count_named(names, item, column);
    if (count == 1)
        return SPL_OK;
    spl_shown_field shown = spl_field_show((spl_field){item, false});
    if (count > 1)
        return spl_fail(error, SPL_BAD_DATA,
                        "%s: %zu columns are named '%s'; give the number of one", option, count,
                        shown.text);
    if (number > 0)
        return spl_fail(error, SPL_BAD_DATA,
                        "%s: there is no column %s; the table has %zu column%s", option, shown.text,
                        width, spl_plural(width));
    spl_error_set(error, 0, 0, "%s: no column is named '%s'", option, shown.text);
    append_names(names, error);
    return SPL_BAD_DATA;
}

/* Cutting a heading */

static bool is_empty(spl_field field)
{
    return field.slice.text == field.slice.end;
}

static bool is_bracketed(spl_field field)
{
    return !is_empty(field) && (*field.slice.text == '(' || *field.slice.text == '[');
}

/* Between blanks a name may be several words. */
typedef enum { SINGLE_WORDS, WITH_BRACKETS, WITH_SINGLE_SPACES, DATE_WITH_TIME, JOININGS } joining;

static bool joins(joining how, spl_field name, spl_field word)
{
    if (name.quoted || word.quoted)
        return false;
    if (how == DATE_WITH_TIME)
        return is_named("time", word.slice, true) || is_named("zeit", word.slice, true);
    if (how == WITH_SINGLE_SPACES)
        return word.slice.text - name.slice.end == 1 && *name.slice.end == ' ';
    return how == WITH_BRACKETS && is_bracketed(word);
}

/* Cuts a heading into `width` fields. Empty ones at the end may be too many or, if the rows have
 * them, too few. Returns the count up to the last that is not empty. */
static size_t cut_heading(spl_slice line, const spl_dialect *dialect, joining how, spl_field *names,
                          size_t width, size_t *count)
{
    size_t filled = 0;
    spl_field field;
    *count = 0;
    for (size_t i = 0; i < width; i++)
        names[i] = (spl_field){{line.end, line.end}, false};
    for (spl_fields fields = spl_fields_of(line, dialect); spl_fields_next(&fields, &field);) {
        if (*count > 0 && *count <= width && joins(how, names[*count - 1], field))
            names[*count - 1].slice.end = field.slice.end;
        else if ((*count)++ < width)
            names[*count - 1] = field;
        filled = is_empty(field) ? filled : *count;
    }
    return filled;
}

typedef struct {
    const spl_dialect *dialect;
    size_t width;
    size_t filled; /* the fields of the first row, up to the last that is not empty */
    spl_field *fields;
} header_search;

static bool fits(const header_search *search, spl_slice line, char separator, joining how)
{
    spl_dialect dialect = *search->dialect;
    dialect.separator = separator;
    size_t count, width = search->width;
    size_t filled = cut_heading(line, &dialect, how, search->fields, width, &count);
    bool padded_title = filled == 1 && search->filled > 1;
    return filled <= width && count >= search->filled && !padded_title;
}

/* Whether the line has a name for each column; if so, they are in search->fields. */
static bool cut_to_fit(const header_search *search, spl_slice line)
{
    char separator = search->dialect->separator;
    if (separator != ' ' && fits(search, line, separator, SINGLE_WORDS))
        return true;
    if (separator != ' ' && separator != '\t')
        return false;
    for (const char *other = "\t,;"; *other; other++)
        if (search->width > 1 && spl_slice_has(line, *other) &&
            fits(search, line, *other, SINGLE_WORDS))
            return true;
    for (joining how = SINGLE_WORDS; how < JOININGS; how++)
        if (fits(search, line, ' ', how))
            return true;
    return false;
}

/* Choosing the header */

static bool is_unit(spl_field field)
{
    static const char *const units[] = {
        "s",    "ms",  "us",  "ns",   "sec", "min", "h",  "d",   "days", "m",     "mm",   "cm",
        "km",   "um",  "nm",  "ft",   "in",  "g",   "mg", "kg",  "K",    "C",     "F",    "V",
        "mV",   "A",   "mA",  "W",    "kW",  "N",   "J",  "Hz",  "Pa",   "hPa",   "kPa",  "bar",
        "mmHg", "ppm", "deg", "degC", "rad", "dB",  "NA", "UTC", "unit", "units", "date", NULL};
    if (is_empty(field) || is_bracketed(field) || strchr("-=:%", *field.slice.text) ||
        spl_slice_has(field.slice, '/') || spl_slice_has(field.slice, '\xB0') ||
        spl_slice_has(field.slice, '\xB5'))
        return true;
    for (size_t i = 0; units[i]; i++)
        if (is_named(units[i], field.slice, false))
            return true;
    return false;
}

static bool is_unit_row(const header_search *search)
{
    size_t units = 0, named = 0;
    for (size_t i = 0; i < search->width; i++) {
        named += !is_empty(search->fields[i]);
        units += !is_empty(search->fields[i]) && is_unit(search->fields[i]);
    }
    return 2 * units > named || (2 * units == named && named < search->filled);
}

static spl_status copy_names(const header_search *search, spl_names *names, spl_error *error)
{
    names->names = spl_alloc_zero(search->width, sizeof *names->names, error);
    if (!names->names)
        return SPL_NO_MEMORY;
    for (; names->count < search->width; names->count++)
        if (!(names->names[names->count] = spl_field_text(search->fields[names->count], error)))
            return SPL_NO_MEMORY;
    return SPL_OK;
}

static bool has_all(const spl_names *names, const char *list, bool several)
{
    while (list) {
        size_t column;
        spl_slice item = several ? spl_list_take(&list) : spl_slice_of(list);
        if (column_number(item) == 0 && count_named(names, item, &column) == 0)
            return false;
        list = several ? list : NULL;
    }
    return true;
}

/* The nearest heading wins among those that have the names asked for, and are not units. The
 * header of an earlier block yields only to one that has those names. */
static spl_status choose_header(const header_search *search, const spl_head *head,
                                const spl_table_options *options, spl_names *best, spl_error *error)
{
    spl_status status = SPL_OK;
    int best_merit = best->names ? 1 : -1;
    for (size_t i = 0; status == SPL_OK && i < head->heading_count; i++) {
        if (!cut_to_fit(search, head->headings[i]))
            continue;
        spl_names names = {0};
        status = copy_names(search, &names, error);
        bool asked_for = has_all(&names, options->columns, true) &&
                         has_all(&names, options->weights, false) &&
                         has_all(&names, options->group, false);
        int merit = 2 * asked_for + !is_unit_row(search);
        if (status == SPL_OK && merit > best_merit) {
            spl_names_free(best);
            *best = names;
            best_merit = merit;
        } else {
            spl_names_free(&names);
        }
    }
    return status;
}

/* Too few names may mean that the separator is in the numbers too, or that the rows are numbered.
 */
static void warn_of_misfit(const header_search *search, const spl_head *head,
                           const spl_table_options *options)
{
    size_t count, filled = cut_heading(head->headings[0], search->dialect, SINGLE_WORDS,
                                       search->fields, search->width, &count);
    spl_slice line = head->headings[0];
    bool prose = !search->fields[0].quoted && spl_slice_has(line, ' ');
    if (filled > 1 && !prose)
        spl_table_warn(
            options, head->line,
            "the rows have %zu column%s but the line above has %zu names; it is taken for a title",
            search->width, spl_plural(search->width), filled);
}

spl_status spl_names_read(const spl_head *head, const spl_dialect *dialect,
                          const spl_table_options *options, spl_names *names, spl_error *error)
{
    if (names->count != head->width)
        spl_names_free(names);
    if (head->heading_count == 0)
        return SPL_OK;
    header_search search = {dialect, head->width, 0,
                            spl_alloc(head->width, sizeof(spl_field), error)};
    if (!search.fields)
        return SPL_NO_MEMORY;
    spl_slice rows = head->rows;
    size_t count;
    search.filled = spl_min(head->width, cut_heading(spl_line_take(&rows), dialect, SINGLE_WORDS,
                                                     search.fields, head->width, &count));
    spl_status status = choose_header(&search, head, options, names, error);
    if (status == SPL_OK && !names->names)
        warn_of_misfit(&search, head, options);
    free(search.fields);
    return status;
}
