/* What every command is made of: a table of options, messages, and an exit status. */
#ifndef CLI_H
#define CLI_H

#include <stddef.h>

#include "base/error.h"
#include "io/table/rows.h"
#include "splineutils.h"

enum { CLI_FAILED = 1, CLI_USAGE = 2, CLI_MISSED = 3 };
enum { CLI_MAX_GROUPS = 6, CLI_MAX_OPTIONS = 64 };

typedef struct cli cli;
typedef struct cli_option cli_option;

/* Stores an option's value, or ends the command through cli_bad_value. `text` is NULL for an option
 * without a value. */
typedef void cli_parser(cli *run, const cli_option *option, const char *text, void *target);

/* One row drives parsing, --help and, through that, shell completion. */
struct cli_option {
    const char *name;
    char letter;       /* or 0 */
    const char *value; /* NULL, a placeholder, or words between bars; in brackets if optional */
    cli_parser *parse;
    size_t offset; /* of the target in the group's settings */
    const char *help;
};

typedef struct {
    const cli_option *options; /* ends with {0} */
    void *settings;
    const char *without; /* NULL, or the names, between bars, of options that the command lacks */
} cli_group;

/* Work whose results are held back; see batch.h. */
typedef struct {
    FILE *output, *warnings;
    spl_rows rows;
    bool spoiled; /* it must be done again, for real */
} cli_trial;

/* A run of a command. main sets the first four members, and perhaps the fifth. */
struct cli {
    const char *name;
    const char *summary;
    const char *example;
    cli_group groups[CLI_MAX_GROUPS];

    /* The handlers of whole tables or documents may be called on several threads, and twice. They
     * change nothing but their table's numbers, and write only to cli_output or cli_rows.
     * Set it after the files that options name have been read. */
    bool independent;

    char *const *files;
    size_t file_count;
    const char *file;  /* the one being read, as messages name it */
    char subject[208]; /* what messages say after that: the column at work, or "" */
    int exit_status;
    size_t given_count;
    const char *given[CLI_MAX_OPTIONS];
    struct cli_block *blocks;
    const struct spl_table_reader *reader; /* of the table being read, if it is one */
    spl_rows *rows;                        /* if the command writes tables */
    const char *first_label;               /* of the data sets in those rows */
    cli_trial *trial;                      /* or NULL */
};

/* Parses the command line into the groups' settings. --help, --version and bad usage exit. */
void cli_start(cli *run, int argc, char **argv);

/* Closes stdout, frees what the run holds, and returns the exit status. */
int cli_finish(cli *run);

/* Standard output and the command's rows, or what stands for them in a trial. */
static inline FILE *cli_output(const cli *run)
{
    return run->trial ? run->trial->output : stdout;
}

static inline spl_rows *cli_rows(const cli *run)
{
    return run->trial ? &run->trial->rows : run->rows;
}

/* Whether the command has an option, so that a message may advise it. */
bool cli_offers(const cli *run, const char *name);

/* In these three, several names between bars stand for any of them. */
bool cli_given(const cli *run, const char *name);

/* Bad usage if `name` was given along with one of the `others`. */
void cli_conflict(cli *run, const char *name, const char *others);

/* Bad usage if `name` was given without any of `others`. */
void cli_require(cli *run, const char *name, const char *others);

/* The place, from 0, of the `length` bytes at `word` among words between bars; or -1. */
int cli_word_index(const char *words, const char *word, size_t length);

/* Zeroed memory that lasts until cli_finish, for the settings. A failure ends the command. */
void *cli_alloc(cli *run, size_t count, size_t size);

/* Each prints a message and exits: with status 2, 2 and 1. */
_Noreturn void cli_usage(cli *run, const char *format, ...) SPL_PRINTF(2, 3);
_Noreturn void cli_bad_value(cli *run, const cli_option *option, const char *text,
                             const char *expected);
_Noreturn void cli_die(cli *run, const char *format, ...) SPL_PRINTF(2, 3);

/* A warning about the file being read. `line` may be 0. */
void cli_warn(const cli *run, size_t line, const char *format, ...) SPL_PRINTF(3, 4);

/* The warnings that a run gives once, however many data sets call for them. */
typedef enum {
    CLI_ONCE_POSITION,
    CLI_ONCE_DURATION,
    CLI_ONCE_NO_TIME,
    CLI_ONCE_LAMBDA,
    CLI_ONCE_LABELS,
    CLI_ONCE_IRREGULAR,
    CLI_ONCE_TOPICS
} cli_topic;

/* Whether such a warning is to be given now. A trial that would give it is spoiled instead. */
bool cli_first_time(const cli *run, cli_topic topic);

/* Unless `status` is SPL_OK, prints the error at the file being read and notes the exit status. A
 * failed write or a bad request would fail again, and so ends the command. */
void cli_report(cli *run, spl_status status, const spl_error *error);

#endif
