/* LISTs: numbers, dates or durations, between commas or in the file named after an @. */
#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "common/values.h"
#include "io/date/date.h"
#include "io/text/buffer.h"
#include "io/text/input.h"

enum kind { NUMBERS, POSITIONS, DURATIONS, PERIODS, STEPS };

static const char *const expected[] = {
    [NUMBERS] = "numbers with commas between them, or @FILE",
    [POSITIONS] = "numbers or ISO dates with commas between them, or @FILE",
    [DURATIONS] = "positive numbers, or durations such as 90s, 15m, 6h, 7d and 2w (months and "
                  "years vary, so give them in days: 31d, 366d)",
    [PERIODS] = "positive numbers, or durations such as 90s, 15m, 6h, 7d, 2w and 1y (months vary; "
                "their mean is 30.436875d)",
    [STEPS] =
        "positive numbers, durations such as 90s, 15m, 6h and 7d, or 3mo and 1y in whole months",
};

enum { MEAN_YEAR = 31556952 }; /* seconds: the 365.2425 days of the Gregorian calendar */

static const struct unit {
    const char *names;
    uint64_t seconds, months; /* 0 if there is no fixed number of them */
    double parts;             /* that make up those seconds */
} units[] = {
    {"ms", 1, 0, 1000},
    {"s|sec|second|seconds", 1, 0, 1},
    {"m|min|minute|minutes", 60, 0, 1},
    {"h|H|hr|hour|hours", 3600, 0, 1},
    {"d|D|day|days", 86400, 0, 1},
    {"w|W|wk|week|weeks", 604800, 0, 1},
    {"mo|month|months", 0, 1, 1},
    {"y|Y|yr|year|years", MEAN_YEAR, 12, 1},
};

static const struct unit *find_unit(const char *name, const char *end)
{
    for (size_t i = 0; i < sizeof units / sizeof *units; i++)
        if (cli_word_index(units[i].names, name, (size_t)(end - name)) >= 0)
            return &units[i];
    return NULL;
}

static bool read_with_unit(enum kind kind, const char *text, const char *end, double *value,
                           cli_unit *written)
{
    const char *name = end;
    while (name > text && isalpha((unsigned char)name[-1]))
        name--;
    const struct unit *unit = find_unit(name, end);
    if (!unit || !cli_read_number(text, name, value) || *value <= 0 ||
        (unit->months > 0 && kind == DURATIONS))
        return false;
    bool by_calendar = unit->months > 0 && kind == STEPS;
    uint64_t factor = by_calendar ? unit->months : unit->seconds;
    *written = by_calendar ? CLI_MONTHS : CLI_SECONDS;
    *value = factor > 0 ? spl_exact_multiple(*value, factor) / unit->parts : 0;
    return *value > 0 && isfinite(*value) && (!by_calendar || *value == floor(*value));
}

static bool add_value(cli_list *list, enum kind kind, const char *text, const char *end)
{
    double *value = &list->values[list->count];
    cli_unit unit = cli_read_number(text, end, value) ? CLI_BARE : CLI_SECONDS;
    bool read = unit == CLI_BARE    ? kind < DURATIONS || *value > 0
                : kind >= DURATIONS ? read_with_unit(kind, text, end, value, &unit)
                                    : kind == POSITIONS && spl_date_parse_iso(text, end, value);
    if (read) {
        list->units[list->count++] = unit;
        list->timed |= unit != CLI_BARE;
    }
    return read;
}

static bool is_blank(char c)
{
    return c == ' ' || c == '\t';
}

/* Adds what stands between two commas. In a file that may be nothing, or several values. */
static bool add_item(cli_list *list, enum kind kind, const char *text, const char *end,
                     bool in_file)
{
    while (text < end && is_blank(*text))
        text++;
    while (text < end && is_blank(end[-1]))
        end--;
    if (add_value(list, kind, text, end))
        return true;
    while (in_file && text < end) {
        size_t length = 0;
        while (text + length < end && !is_blank(text[length]))
            length++;
        if (length > 0 && !add_value(list, kind, text, text + length))
            return false;
        text += length + 1;
    }
    return in_file;
}

/* Makes room for all the values that `length` bytes can hold. */
static void reserve(cli *run, cli_list *list, size_t length)
{
    const cli_list old = *list;
    size_t room = old.count + length / 2 + 2;
    list->values = cli_alloc(run, room, sizeof *list->values);
    list->units = cli_alloc(run, room, sizeof *list->units);
    for (size_t i = 0; i < old.count; i++) {
        list->values[i] = old.values[i];
        list->units[i] = old.units[i];
    }
}

static spl_status load(const char *path, spl_buffer *text, spl_error *error)
{
    int descriptor = open(path, O_RDONLY);
    if (descriptor < 0)
        return spl_fail(error, SPL_IO, "cannot open it: %s", strerror(errno));
    spl_input *input = NULL;
    spl_status status = spl_input_open(descriptor, &input, error);
    if (status == SPL_OK)
        status = spl_input_read_all(input, text, error);
    spl_input_close(input);
    close(descriptor);
    return status;
}

static spl_status add_text(const spl_buffer *text, const cli_option *option, enum kind kind,
                           cli_list *list, spl_error *error)
{
    size_t line = 1, before = list->count;
    for (const char *item = text->bytes, *end = item + text->length; item < end; item++) {
        size_t size = strcspn(item, ",#\r\n");
        if (!add_item(list, kind, item, item + size, true) || (item + size < end && !item[size]))
            return spl_fail_line(error, SPL_BAD_DATA, line,
                                 "--%s cannot use '%.*s'; the file must hold the values alone",
                                 option->name, (int)spl_min(size, 60), item);
        item += size;
        if (*item == '#')
            item += strcspn(item, "\r\n");
        line += *item == '\n' || (*item == '\r' && item[1] != '\n');
    }
    if (list->count == before)
        return spl_fail(error, SPL_BAD_DATA, "there are no values in it for --%s", option->name);
    return SPL_OK;
}

static void add_file(cli *run, const cli_option *option, const char *path, enum kind kind,
                     cli_list *list)
{
    spl_buffer text = {0};
    spl_error error;
    spl_status status = load(path, &text, &error);
    if (status == SPL_OK) {
        reserve(run, list, text.length);
        status = add_text(&text, option, kind, list, &error);
    }
    free(text.bytes);
    if (status != SPL_OK && error.line > 0)
        cli_die(run, "%s:%zu: %s", path, error.line, error.message);
    if (status != SPL_OK)
        cli_die(run, "%s: %s", path, error.message);
}

static void add_list(cli *run, const cli_option *option, const char *text, enum kind kind,
                     cli_list *list)
{
    if (text[0] == '@') {
        add_file(run, option, text + 1, kind, list);
        return;
    }
    reserve(run, list, strlen(text));
    for (const char *item = text;; item++) {
        const char *end = item + strcspn(item, ",");
        if (!add_item(list, kind, item, end, false))
            cli_bad_value(run, option, text, expected[kind]);
        item = end;
        if (*item == '\0')
            return;
    }
}

void cli_numbers(cli *run, const cli_option *option, const char *text, void *target)
{
    add_list(run, option, text, NUMBERS, target);
}

void cli_positions(cli *run, const cli_option *option, const char *text, void *target)
{
    add_list(run, option, text, POSITIONS, target);
}

void cli_durations(cli *run, const cli_option *option, const char *text, void *target)
{
    *(cli_list *)target = (cli_list){0};
    add_list(run, option, text, DURATIONS, target);
}

void cli_periods(cli *run, const cli_option *option, const char *text, void *target)
{
    *(cli_list *)target = (cli_list){0};
    add_list(run, option, text, PERIODS, target);
}

void cli_steps(cli *run, const cli_option *option, const char *text, void *target)
{
    *(cli_list *)target = (cli_list){0};
    add_list(run, option, text, STEPS, target);
}

void cli_axis_positions(cli *run, const cli_option *option, const char *text, void *target)
{
    cli_lists *lists = target;
    if (lists->count == SPL_MAX_VARS)
        cli_die(run, "--%s is given more often than the limit of %d parameters", option->name,
                SPL_MAX_VARS);
    cli_list *list = &lists->lists[lists->count++];
    if (text[0] != '\0')
        add_list(run, option, text, POSITIONS, list);
}

void cli_axis_ranges(cli *run, const cli_option *option, const char *text, void *target)
{
    cli_axis_positions(run, option, text, target);
    const cli_lists *lists = target;
    const cli_list *list = &lists->lists[lists->count - 1];
    if (list->count != 2 || list->values[0] >= list->values[1])
        cli_bad_value(run, option, text, "A,B with A below B, once for each axis");
}
