/* Messages, the exit status, and the end of a run. */
#include <errno.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "common/cli.h"
#include "common/progress.h"

struct cli_block {
    struct cli_block *next;
    max_align_t data[];
};

/* Writes a line in one piece, so that the commands of a pipeline do not garble each other's. Text
 * from the input must not steer the terminal. */
static void say(const cli *run, const char *file, size_t line, const char *kind, const char *text)
{
    char message[2048];
    if (file && line > 0)
        snprintf(message, sizeof message, "%s:%zu: %s%s%s", file, line, kind, run->subject, text);
    else if (file)
        snprintf(message, sizeof message, "%s: %s%s%s", file, kind, run->subject, text);
    else
        snprintf(message, sizeof message, "%s%s%s", kind, run->subject, text);
    for (char *c = message; *c; c++)
        if ((unsigned char)*c < ' ' || *c == '\177')
            *c = *c == '\t' ? ' ' : '?';
    if (run->trial) { /* glibc sets no error on a stream in memory that cannot grow */
        run->trial->spoiled |= fprintf(run->trial->warnings, "%s: %s\n", run->name, message) < 0;
        return;
    }
    cli_progress_clear();
    fprintf(stderr, "%s: %s\n", run->name, message);
}

SPL_PRINTF(5, 0)
static void say_formatted(const cli *run, const char *file, size_t line, const char *kind,
                          const char *format, va_list arguments)
{
    char text[1024];
    vsnprintf(text, sizeof text, format, arguments);
    say(run, file, line, kind, text);
}

void cli_usage(cli *run, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    say_formatted(run, NULL, 0, "", format, arguments);
    va_end(arguments);
    exit(CLI_USAGE);
}

void cli_bad_value(cli *run, const cli_option *option, const char *text, const char *expected)
{
    cli_usage(run, "--%s takes %s, not '%.200s'", option->name, expected, text);
}

void cli_die(cli *run, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    say_formatted(run, NULL, 0, "", format, arguments);
    va_end(arguments);
    exit(CLI_FAILED);
}

void cli_warn(const cli *run, size_t line, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    say_formatted(run, run->file, line, "warning: ", format, arguments);
    va_end(arguments);
}

bool cli_first_time(const cli *run, cli_topic topic)
{
    static atomic_bool given[CLI_ONCE_TOPICS];
    if (!run->trial)
        return !atomic_exchange(&given[topic], true);
    run->trial->spoiled |= !given[topic];
    return false;
}

void cli_report(cli *run, spl_status status, const spl_error *error)
{
    if (status == SPL_OK)
        return;
    if (run->trial) {
        run->trial->spoiled = true;
        return;
    }
    if (status == SPL_BAD_REQUEST)
        cli_usage(run, "%s", error->message);
    if (status == SPL_IO && ferror(stdout))
        cli_die(run, "%s", error->message);

    say(run, run->file, error->line, "", error->message);
    if (run->exit_status != CLI_FAILED)
        run->exit_status = status == SPL_MISSED ? CLI_MISSED : CLI_FAILED;
}

void *cli_alloc(cli *run, size_t count, size_t size)
{
    spl_error error;
    size_t units = spl_product(count, size) / sizeof(max_align_t) + 2;
    struct cli_block *block = spl_alloc_zero(units, sizeof(max_align_t), &error);
    if (!block)
        cli_die(run, "%s", error.message);
    block->next = run->blocks;
    run->blocks = block;
    return block->data;
}

int cli_finish(cli *run)
{
    while (run->blocks) {
        struct cli_block *block = run->blocks;
        run->blocks = block->next;
        free(block);
    }
    bool failed_before = ferror(stdout);
    if (fclose(stdout) != 0 || failed_before)
        cli_die(run, "cannot write the output: %s", strerror(errno));
    return run->exit_status;
}
