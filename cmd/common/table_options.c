/* The options for reading and writing tables. */
#include <string.h>

#include "common/inputs.h"
#include "common/outputs.h"
#include "common/values.h"

static void parse_delimiter(cli *run, const cli_option *option, const char *text, void *target)
{
    if (strcmp(text, "\\t") == 0 || strcmp(text, "tab") == 0)
        text = "\t";
    if (strlen(text) != 1 || strchr("0123456789\"\r\n", text[0]) || (unsigned char)text[0] > 127)
        cli_bad_value(run, option, text, "one ASCII character other than a digit or a quote");
    *(char *)target = text[0];
}

static void parse_decimal(cli *run, const cli_option *option, const char *text, void *target)
{
    int word = 0;
    cli_word(run, option, text, &word);
    *(spl_decimal *)target = word == 0 ? SPL_DECIMAL_POINT : SPL_DECIMAL_COMMA;
}

#define READ(member) offsetof(spl_table_options, member)

const cli_option cli_table_options[] = {
    {"columns", 'c', "LIST", cli_text, READ(columns), "the columns to read, by number or name"},
    {"weights", 'w', "COLUMN", cli_text, READ(weights), "the column of weights"},
    {"blocks", 0, NULL, cli_flag, READ(blocks), "empty lines separate data sets"},
    {"group", 0, "COLUMN", cli_text, READ(group), "a data set for each key in this column"},
    {"delimiter", 0, "C", parse_delimiter, READ(delimiter), "the character between fields"},
    {"decimal", 0, "point|comma", parse_decimal, READ(decimal), "the decimal mark"},
    {"skip", 0, "N", cli_count, READ(skip), "pass over the first N lines"},
    {"date-format", 0, "FORMAT", cli_text, READ(date_format), "how dates are written: %d/%m/%Y"},
    {"rollover", 0, NULL, cli_flag, READ(rollover), "a time of day that falls is on the next day"},
    {"missing", 0, "TEXT", cli_text, READ(missing), "another spelling of a missing value"},
    {"from-binary", 0, "N", cli_positive, READ(binary_columns), "read rows of N doubles"},
    {0},
};

static void parse_digits(cli *run, const cli_option *option, const char *text, void *target)
{
    cli_positive(run, option, text, target);
    if (*(size_t *)target > 17)
        cli_bad_value(run, option, text, "a number from 1 to 17");
}

#define WRITE(member) offsetof(spl_rows, options.member)

const cli_option cli_rows_options[] = {
    {"digits", 0, "N", parse_digits, WRITE(digits), "round to N significant digits"},
    {"header", 0, NULL, cli_flag, WRITE(header), "write the names of the columns"},
    {"csv", 0, NULL, cli_flag, WRITE(csv), "write CSV, with a header"},
    {"label", 0, NULL, cli_flag, WRITE(label), "write the data set's label first"},
    {"to-binary", 0, NULL, cli_flag, WRITE(binary), "write little-endian doubles"},
    {0},
};

void cli_warn_of_digits(const cli *run, size_t digits)
{
    cli_warn(run, 0,
             "--digits %zu makes distinct positions equal; give more digits, or leave it out",
             digits);
}

static void warn_of_collision(void *run, size_t digits)
{
    cli_warn_of_digits(run, digits);
}

void cli_rows_start(cli *run, spl_rows *rows)
{
    cli_conflict(run, "to-binary", "digits|header|csv|label");
    rows->stream = stdout;
    rows->on_collision = warn_of_collision;
    rows->context = run;
    run->rows = rows;
}

/* Files that are named on the command line are joined on purpose, as by cat. */
static void watch_label(cli *run, const char *label)
{
    if (run->file && strcmp(label, run->file) == 0)
        return;
    if (!run->first_label && run->trial)
        run->trial->spoiled = true;
    else if (!run->first_label)
        run->first_label = memcpy(cli_alloc(run, strlen(label) + 1, 1), label, strlen(label));
    else if (strcmp(label, run->first_label) != 0 && cli_first_time(run, CLI_ONCE_LABELS))
        cli_warn(
            run, 0,
            "the rows of '%.80s' follow those of '%.80s' with nothing to tell them apart; give "
            "--label",
            label, run->first_label);
}

spl_status cli_rows_begin(spl_rows *rows, const spl_rows_layout *layout, spl_error *error)
{
    if (layout->label && rows->options.csv && !rows->options.label)
        watch_label(rows->context, layout->label);
    return spl_rows_begin(rows, layout, error);
}
