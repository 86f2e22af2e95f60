/* The option tables, over getopt_long, and the help that is made from them. */
#include <fcntl.h>
#include <getopt.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/cli.h"
#include "common/progress.h"

enum { FIRST_LONG = 256, VERSION = FIRST_LONG + CLI_MAX_OPTIONS, HELP_COLUMN = 28 };

/* The options of all groups, in getopt's terms. */
struct table {
    size_t count;
    const cli_option *options[CLI_MAX_OPTIONS];
    void *targets[CLI_MAX_OPTIONS];
    struct option longs[CLI_MAX_OPTIONS + 3];
    char letters[2 * CLI_MAX_OPTIONS + 3];
};

int cli_word_index(const char *words, const char *word, size_t length)
{
    for (int index = 0;; index++) {
        size_t span = strcspn(words, "|");
        if (span == length && strncmp(words, word, length) == 0)
            return index;
        if (words[span] == '\0')
            return -1;
        words += span + 1;
    }
}

static bool is_among(const char *names, const char *name)
{
    return names && cli_word_index(names, name, strlen(name)) >= 0;
}

static int argument_kind(const cli_option *option)
{
    if (!option->value)
        return no_argument;
    return option->value[0] == '[' ? optional_argument : required_argument;
}

static void add_option(struct table *table, const cli_option *option, void *settings)
{
    size_t i = table->count++;
    table->options[i] = option;
    table->targets[i] = (char *)settings + option->offset;
    table->longs[i] = (struct option){option->name, argument_kind(option), NULL,
                                      option->letter ? option->letter : FIRST_LONG + (int)i};
    if (option->letter) {
        char *end = strchr(table->letters, '\0');
        end[0] = option->letter;
        end[1] = argument_kind(option) == required_argument ? ':' : '\0';
    }
}

static void build_table(const cli *run, struct table *table)
{
    *table = (struct table){.letters = ":h"};
    for (size_t g = 0; g < CLI_MAX_GROUPS && run->groups[g].options; g++)
        for (const cli_option *option = run->groups[g].options; option->name; option++)
            if (!is_among(run->groups[g].without, option->name))
                add_option(table, option, run->groups[g].settings);
    table->longs[table->count] = (struct option){"help", no_argument, NULL, 'h'};
    table->longs[table->count + 1] = (struct option){"version", no_argument, NULL, VERSION};
}

static void print_option(const cli_option *option)
{
    int width = option->letter ? printf("  -%c, ", option->letter) : printf("      ");
    width += printf("--%s", option->name);
    if (argument_kind(option) == optional_argument)
        width += printf("[=%s", option->value + 1);
    else if (option->value)
        width += printf(" %s", option->value);
    if (width + 2 > HELP_COLUMN) {
        putchar('\n');
        width = 0;
    }
    printf("%*s%s\n", HELP_COLUMN - width, "", option->help);
}

static void print_help(const cli *run, const struct table *table)
{
    printf("usage: %s [options] [file ...]\n%s\n\n", run->name, run->summary);
    for (size_t i = 0; i < table->count; i++)
        print_option(table->options[i]);
    print_option(&(cli_option){.name = "help", .letter = 'h', .help = "print this help"});
    print_option(&(cli_option){.name = "version", .help = "print the version"});
    printf("\nSee %s(1). Example:\n  %s\n", run->name, run->example);
}

static size_t find_option(const struct table *table, int code)
{
    size_t i = 0;
    while (i < table->count && table->longs[i].val != code)
        i++;
    return i;
}

static _Noreturn void refuse_option(cli *run, const struct table *table, int code, const char *word)
{
    size_t i = find_option(table, optopt);
    if (i < table->count)
        cli_usage(run, "--%s %s; see %s --help", table->options[i]->name,
                  code == ':' ? "needs a value" : "takes no value", run->name);
    if (optopt > 0 && optopt < FIRST_LONG)
        cli_usage(run, "unknown option '-%c'; see %s --help", optopt, run->name);
    spl_error choices = {0};
    size_t count = 0, length = strcspn(word, "=");
    for (const struct option *known = table->longs; known->name && length > 2; known++)
        if (strncmp(known->name, word + 2, length - 2) == 0)
            spl_error_append(&choices, count++ > 0 ? " or --%s" : "--%s", known->name);
    if (count > 1)
        cli_usage(run, "'%.*s' may be %s; write more of it", (int)length, word, choices.message);
    cli_usage(run, "unknown option '%s'; see %s --help", word, run->name);
}

/* A standard stream that is closed gets a descriptor on which every use fails. So no file that is
 * opened later takes its place, and closing it is no fault of a command that never used it. */
static void fill_closed_streams(cli *run)
{
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++)
        if (fcntl(stream, F_GETFD) < 0 &&
            open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY) != stream)
            cli_die(run, "descriptor %d is closed, and /dev/null cannot stand in", stream);
}

void cli_start(cli *run, int argc, char **argv)
{
    fill_closed_streams(run);
    struct table table;
    build_table(run, &table);
    opterr = 0;
    for (int code; (code = getopt_long(argc, argv, table.letters, table.longs, NULL)) != -1;) {
        if (code == 'h')
            print_help(run, &table);
        if (code == VERSION)
            printf("%s (splineutils) %s\n", run->name, SPL_VERSION);
        if (code == 'h' || code == VERSION)
            exit(cli_finish(run));

        size_t i = find_option(&table, code);
        if (i == table.count)
            refuse_option(run, &table, code, argv[optind - 1]);
        const cli_option *option = table.options[i];
        option->parse(run, option, option->value ? optarg : NULL, table.targets[i]);
        if (!cli_given(run, option->name))
            run->given[run->given_count++] = option->name;
    }

    static char *const standard_input[] = {"-"};
    run->files = optind < argc ? argv + optind : standard_input;
    run->file_count = optind < argc ? (size_t)(argc - optind) : 1;
    cli_progress_start(run->name);
}

bool cli_offers(const cli *run, const char *name)
{
    for (size_t g = 0; g < CLI_MAX_GROUPS && run->groups[g].options; g++)
        for (const cli_option *option = run->groups[g].options; option->name; option++)
            if (strcmp(option->name, name) == 0 && !is_among(run->groups[g].without, name))
                return true;
    return false;
}

static const char *first_given(const cli *run, const char *names, const char *except)
{
    for (size_t i = 0; i < run->given_count; i++)
        if (is_among(names, run->given[i]) && !is_among(except, run->given[i]))
            return run->given[i];
    return NULL;
}

bool cli_given(const cli *run, const char *name)
{
    return first_given(run, name, NULL) != NULL;
}

void cli_conflict(cli *run, const char *name, const char *others)
{
    const char *one = first_given(run, name, NULL);
    const char *other = one ? first_given(run, others, one) : NULL;
    if (other)
        cli_usage(run, "--%s and --%s cannot be used together; leave out one", one, other);
}

void cli_require(cli *run, const char *name, const char *others)
{
    const char *one = first_given(run, name, NULL);
    if (!one || cli_given(run, others))
        return;
    spl_error needed = {0};
    for (const char *c = others; *c; c++)
        spl_error_append(&needed, *c == '|' ? " or --" : "%c", *c);
    cli_usage(run, "--%s needs --%s", one, needed.message);
}
