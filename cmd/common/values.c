/* Option values other than LISTs. */
#include "common/values.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

#include "io/number/number.h"

bool cli_read_number(const char *text, const char *end, double *value)
{
    return text < end && spl_number_parse(text, end, value) == end && isfinite(*value);
}

void cli_flag(cli *run, const cli_option *option, const char *text, void *target)
{
    (void)run, (void)option, (void)text;
    *(bool *)target = true;
}

void cli_text(cli *run, const cli_option *option, const char *text, void *target)
{
    (void)run, (void)option;
    *(const char **)target = text;
}

/* Each reads the first `length` bytes of `item`, which lies in `text`. */
typedef size_t item_reader(cli *run, const cli_option *option, const char *text, const char *item,
                           size_t length);

static size_t read_word(cli *run, const cli_option *option, const char *text, const char *item,
                        size_t length)
{
    int index = cli_word_index(option->value, item, length);
    if (index < 0)
        cli_bad_value(run, option, text, option->value);
    return (size_t)index;
}

static size_t read_count(cli *run, const cli_option *option, const char *text, const char *item,
                         size_t length)
{
    double value;
    if (!cli_read_number(item, item + length, &value) || value < 0 || value != floor(value))
        cli_bad_value(run, option, text, "a whole number that is not negative");
    if (value > 0x1p53 || value > (double)(SIZE_MAX / 2))
        cli_die(run, "--%s %s is past the limit of 2^53 for a count", option->name, text);
    return (size_t)value;
}

static size_t read_positive(cli *run, const cli_option *option, const char *text, const char *item,
                            size_t length)
{
    double value;
    if (!cli_read_number(item, item + length, &value) || value < 1 || value != floor(value))
        cli_bad_value(run, option, text, "a whole number from 1 up");
    return read_count(run, option, text, item, length);
}

static void read_per_axis(cli *run, const cli_option *option, const char *text, item_reader *read,
                          cli_counts *counts)
{
    counts->count = 0;
    for (const char *item = text;; item++) {
        size_t length = strcspn(item, ",");
        if (counts->count == SPL_MAX_VARS)
            cli_die(run, "--%s has more values than the limit of %d parameters", option->name,
                    SPL_MAX_VARS);
        counts->values[counts->count++] = read(run, option, text, item, length);
        item += length;
        if (*item == '\0')
            return;
    }
}

void cli_word(cli *run, const cli_option *option, const char *text, void *target)
{
    int index = (int)read_word(run, option, text, text, strlen(text));
    memcpy(target, &index, sizeof index);
}

void cli_words(cli *run, const cli_option *option, const char *text, void *target)
{
    read_per_axis(run, option, text, read_word, target);
}

void cli_word_list(cli *run, const cli_option *option, const char *text, void *target)
{
    cli_list *list = target;
    *list = (cli_list){.values = cli_alloc(run, strlen(text) + 1, sizeof(double))};
    for (const char *item = text;; item++) {
        size_t length = strcspn(item, ",");
        list->values[list->count++] = (double)read_word(run, option, text, item, length);
        item += length;
        if (*item == '\0')
            return;
    }
}

void cli_count(cli *run, const cli_option *option, const char *text, void *target)
{
    *(size_t *)target = read_count(run, option, text, text, strlen(text));
}

void cli_positive(cli *run, const cli_option *option, const char *text, void *target)
{
    *(size_t *)target = read_positive(run, option, text, text, strlen(text));
}

void cli_axis_counts(cli *run, const cli_option *option, const char *text, void *target)
{
    read_per_axis(run, option, text, read_count, target);
}

void cli_axis_positives(cli *run, const cli_option *option, const char *text, void *target)
{
    read_per_axis(run, option, text, read_positive, target);
}

void cli_number(cli *run, const cli_option *option, const char *text, void *target)
{
    if (!cli_read_number(text, strchr(text, '\0'), target))
        cli_bad_value(run, option, text, "a finite number");
}

void cli_nonnegative(cli *run, const cli_option *option, const char *text, void *target)
{
    if (!cli_read_number(text, strchr(text, '\0'), target) || *(double *)target < 0)
        cli_bad_value(run, option, text, "a number that is not negative");
}

void cli_positive_number(cli *run, const cli_option *option, const char *text, void *target)
{
    if (!cli_read_number(text, strchr(text, '\0'), target) || *(double *)target <= 0)
        cli_bad_value(run, option, text, "a positive number");
}

spl_status cli_check_per_axis(const char *name, size_t count, size_t vars, spl_error *error)
{
    if (count <= 1 || count == vars)
        return SPL_OK;
    return spl_fail(error, SPL_BAD_DATA,
                    "--%s has %zu values for %zu parameter%s; give one, or one for each", name,
                    count, vars, spl_plural(vars));
}
