#include "common/inputs.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "common/batch.h"
#include "common/progress.h"
#include "common/times.h"
#include "io/text/output.h"

static bool is_stdin(const char *path)
{
    return strcmp(path, "-") == 0;
}

static spl_status handle_descriptor(cli *run, int descriptor, cli_input_handler *handler,
                                    void *context, spl_error *error)
{
    if (descriptor < 0)
        return spl_fail(error, SPL_IO, "cannot open it: %s", strerror(errno));
    if (isatty(descriptor))
        fprintf(stderr, "%s: reading from the terminal; end with Ctrl-D, or see %s --help\n",
                run->name, run->name);
    int outer = cli_progress_watch(descriptor);
    spl_input *input = NULL;
    spl_status status = spl_input_open(descriptor, &input, error);
    if (status == SPL_OK)
        status = handler(run, input, context, error);
    spl_input_close(input);
    cli_progress_watch(outer);
    return status;
}

bool cli_with_input(cli *run, const char *path, cli_input_handler *handler, void *context)
{
    const char *outer_file = run->file;
    int outer_status = run->exit_status;
    run->file = is_stdin(path) ? "stdin" : path;
    run->exit_status = 0;

    spl_error error = {0};
    int descriptor = is_stdin(path) ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
    cli_report(run, handle_descriptor(run, descriptor, handler, context, &error), &error);
    if (descriptor >= 0 && !is_stdin(path))
        close(descriptor);

    bool succeeded = run->exit_status != CLI_FAILED;
    if (succeeded && outer_status != 0)
        run->exit_status = outer_status;
    run->file = outer_file;
    return succeeded;
}

void cli_each_input(cli *run, cli_input_handler *handler, void *context)
{
    for (size_t i = 0; i < run->file_count; i++)
        cli_with_input(run, run->files[i], handler, context);
}

const char *cli_label(const cli *run, const char *key)
{
    return key || run->file_count == 1 ? key : run->file;
}

void cli_check_stdin(cli *run, const char *name, const char *path)
{
    for (size_t i = 0; path && is_stdin(path) && i < run->file_count; i++)
        if (is_stdin(run->files[i]))
            cli_usage(run,
                      "--%s - takes standard input, so the other input must be named as a file",
                      name);
}

/* What is finished must not sit in our buffer while we wait for more input. */
static void flush_output(void *context)
{
    cli_batch *batch = context;
    cli_batch_drain(batch);
    spl_error error;
    cli_report(batch->run, spl_flush(stdout, &error), &error);
}

struct documents {
    cli_document_handler *handler;
    void *context;
};

static spl_status handle_document(cli *run, const struct documents *loop, spl_document *document,
                                  spl_error *error)
{
    const char *label = cli_label(run, document->label);
    if (label && !document->label) {
        document->label = spl_duplicate_text(label, strlen(label), error);
        if (!document->label)
            return SPL_NO_MEMORY;
    }
    const spl_document before = *document; /* the handler may take it over */
    spl_status status = loop->handler(run, document, loop->context, error);
    if (error->line == 0)
        error->line = before.line;
    cli_add_dates(status, before.time, before.spline.vars, error);
    return status;
}

static void work_on_document(cli *run, cli_data_set *set, const void *context)
{
    spl_error fault = {0};
    cli_report(run, handle_document(run, context, &set->document, &fault), &fault);
}

static spl_status read_documents(cli *run, spl_input *input, void *context, spl_error *error)
{
    cli_batch batch = {.run = run, .job = work_on_document, .context = context};
    spl_json_reader *reader = NULL;
    spl_status opened = spl_json_open(input, &reader, error);
    if (opened == SPL_OK)
        spl_json_before_waiting(reader, flush_output, &batch);
    while (opened == SPL_OK && spl_json_more(reader)) {
        cli_data_set set = {0};
        spl_error fault = {0};
        spl_status status = spl_document_read(reader, &set.document, &fault);
        if (status == SPL_OK) {
            cli_batch_add(&batch, &set);
        } else {
            cli_batch_drain(&batch);
            cli_report(run, status, &fault);
        }
    }
    cli_batch_end(&batch);
    spl_json_close(reader);
    return opened;
}

bool cli_with_documents(cli *run, const char *path, cli_document_handler *handler, void *context)
{
    return cli_with_input(run, path, read_documents, &(struct documents){handler, context});
}

void cli_each_document(cli *run, cli_document_handler *handler, void *context)
{
    cli_each_input(run, read_documents, &(struct documents){handler, context});
}

static spl_status keep_document(cli *run, spl_document *document, void *context, spl_error *error)
{
    (void)run;
    spl_document *kept = context;
    if (kept->spline.vars > 0)
        return spl_fail(error, SPL_BAD_DATA, "a second document; this file must hold just one");
    *kept = *document;
    *document = (spl_document){0};
    return SPL_OK;
}

void cli_load_document(cli *run, const char *path, spl_document *document)
{
    *document = (spl_document){0};
    if (cli_with_documents(run, path, keep_document, document))
        return;
    spl_document_free(document);
    exit(cli_finish(run));
}

/* It has one of the two handlers. */
struct data_sets {
    const spl_table_options *options;
    cli_reader_handler *of_reader;
    cli_table_handler *of_table;
    void *context;
};

static void warn_of_table(void *context, size_t line, const char *message)
{
    cli_batch *batch = context;
    cli_batch_drain(batch);
    const struct data_sets *loop = batch->context;
    if (loop->options->warn)
        loop->options->warn(batch->run, line, message);
    else
        cli_warn(batch->run, line, "%s", message);
}

static void locate(const spl_table *table, bool one_of_several, spl_error *error)
{
    if (error->line == 0 && error->row > 0 && error->row <= table->rows)
        error->line = spl_table_line(table, error->row - 1);
    if (error->line == 0 && table->rows > 0 && one_of_several)
        error->line = spl_table_line(table, 0);
    if (table->label && table->column == 0)
        spl_error_prepend(error, "group '%.80s': ", table->label);
}

void cli_report_table(cli *run, const spl_table *table, bool one_of_several, spl_status status,
                      spl_error *error)
{
    if (status != SPL_OK && status != SPL_BAD_REQUEST && !ferror(stdout))
        locate(table, one_of_several, error);
    cli_add_dates(status, table->time, table->vars, error);
    cli_report(run, status, error);
}

static bool has_several(const struct data_sets *loop)
{
    return loop->options->blocks || loop->options->group;
}

static void work_on_table(cli *run, cli_data_set *set, const void *context)
{
    const struct data_sets *loop = context;
    spl_error fault = {0};
    spl_status status = loop->of_table(run, &set->table, loop->context, &fault);
    cli_report_table(run, &set->table, has_several(loop), status, &fault);
}

static void read_data_set(cli_batch *batch, spl_table_reader *reader)
{
    const struct data_sets *loop = batch->context;
    cli_data_set set = {0};
    spl_error fault = {0};
    spl_status status = loop->of_reader
                            ? loop->of_reader(batch->run, reader, &set.table, loop->context, &fault)
                            : spl_table_read(reader, &set.table, &fault);
    if (status == SPL_OK && !loop->of_reader) {
        cli_batch_add(batch, &set);
        return;
    }
    cli_batch_drain(batch);
    cli_report_table(batch->run, &set.table, has_several(loop), status, &fault);
    spl_table_free(&set.table);
}

static spl_status read_data_sets(cli *run, spl_input *input, void *context, spl_error *error)
{
    const struct data_sets *loop = context;
    cli_batch batch = {.run = run, .job = work_on_table, .context = loop};
    spl_table_options options = *loop->options;
    options.warn = warn_of_table;
    options.warn_context = &batch;
    options.cannot_group |= !cli_offers(run, "group");
    options.cannot_split |= !cli_offers(run, "blocks");
    options.heights = cli_given(run, "matrix");

    spl_table_reader *reader = NULL;
    spl_status opened = spl_table_open(input, &options, &reader, error);
    const spl_table_reader *outer = run->reader;
    run->reader = reader;
    while (opened == SPL_OK && spl_table_more(reader)) {
        read_data_set(&batch, reader);
        if (spl_input_would_wait(input))
            flush_output(&batch);
    }
    cli_batch_end(&batch);
    run->reader = outer;
    spl_table_close(reader);
    return opened;
}

static bool with_data_sets(cli *run, const char *path, struct data_sets loop)
{
    cli_conflict(run, "from-binary", "blocks|delimiter|decimal|date-format|rollover|missing");
    return cli_with_input(run, path, read_data_sets, &loop);
}

bool cli_with_reader(cli *run, const char *path, const spl_table_options *options,
                     cli_reader_handler *handler, void *context)
{
    return with_data_sets(run, path, (struct data_sets){options, handler, NULL, context});
}

void cli_each_reader(cli *run, const spl_table_options *options, cli_reader_handler *handler,
                     void *context)
{
    for (size_t i = 0; i < run->file_count; i++)
        cli_with_reader(run, run->files[i], options, handler, context);
}

bool cli_with_tables(cli *run, const char *path, const spl_table_options *options,
                     cli_table_handler *handler, void *context)
{
    return with_data_sets(run, path, (struct data_sets){options, NULL, handler, context});
}

void cli_each_table(cli *run, const spl_table_options *options, cli_table_handler *handler,
                    void *context)
{
    for (size_t i = 0; i < run->file_count; i++)
        cli_with_tables(run, run->files[i], options, handler, context);
}

spl_status cli_keep_table(cli *run, spl_table *table, void *context, spl_error *error)
{
    (void)run, (void)error;
    *(spl_table *)context = *table;
    *table = (spl_table){0};
    return SPL_OK;
}

struct either {
    struct data_sets data_sets;
    struct documents documents;
};

static spl_status read_either(cli *run, spl_input *input, void *context, spl_error *error)
{
    struct either *loops = context;
    int first = EOF;
    spl_status status = spl_input_peek(input, &first, error);
    if (status != SPL_OK)
        return status;
    return first == '{' ? read_documents(run, input, &loops->documents, error)
                        : read_data_sets(run, input, &loops->data_sets, error);
}

void cli_each_table_or_document(cli *run, const spl_table_options *options,
                                cli_table_handler *of_table, cli_document_handler *of_document,
                                void *context)
{
    struct either loops = {{options, NULL, of_table, context}, {of_document, context}};
    cli_each_input(run, read_either, &loops);
}
