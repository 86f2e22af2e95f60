/* The loops over a command's input. Each reports a failure, at its file and line, and goes on to
 * the next data set. */
#ifndef CLI_INPUTS_H
#define CLI_INPUTS_H

#include "common/cli.h"
#include "io/json/document.h"
#include "io/table/table.h"

/* The options for reading tables. Their settings are an spl_table_options. If those have a `warn`,
 * it is called in place of cli_warn, with the run as its context. */
extern const cli_option cli_table_options[];

/* Their names, for cli_given and its like. */
#define CLI_TABLE_OPTIONS \
    "columns|weights|blocks|group|delimiter|decimal|skip|date-format|rollover|missing|from-binary"

/* Handlers may change what they are given, which is freed afterwards. */
typedef spl_status cli_input_handler(cli *run, spl_input *input, void *context, spl_error *error);
typedef spl_status cli_document_handler(cli *run, spl_document *document, void *context,
                                        spl_error *error);
typedef spl_status cli_table_handler(cli *run, spl_table *table, void *context, spl_error *error);

/* Must read or stream exactly one data set into `table`, which the loop frees. */
typedef spl_status cli_reader_handler(cli *run, spl_table_reader *reader, spl_table *table,
                                      void *context, spl_error *error);

void cli_each_input(cli *run, cli_input_handler *handler, void *context);
void cli_each_document(cli *run, cli_document_handler *handler, void *context);
void cli_each_table(cli *run, const spl_table_options *options, cli_table_handler *handler,
                    void *context);
void cli_each_reader(cli *run, const spl_table_options *options, cli_reader_handler *handler,
                     void *context);

/* Takes each input as documents if it starts with a brace, and otherwise as a table. */
void cli_each_table_or_document(cli *run, const spl_table_options *options,
                                cli_table_handler *of_table, cli_document_handler *of_document,
                                void *context);

/* The same for one file, or "-", that an option names. They return false if anything failed. */
bool cli_with_input(cli *run, const char *path, cli_input_handler *handler, void *context);
bool cli_with_documents(cli *run, const char *path, cli_document_handler *handler, void *context);
bool cli_with_tables(cli *run, const char *path, const spl_table_options *options,
                     cli_table_handler *handler, void *context);
bool cli_with_reader(cli *run, const char *path, const spl_table_options *options,
                     cli_reader_handler *handler, void *context);

/* Takes over the table. Its context is the spl_table that receives it. */
cli_table_handler cli_keep_table;

/* cli_report for the work on a data set. An error that names a row is given its line, and any other
 * the data set's first line if that is one of several in its file. */
void cli_report_table(cli *run, const spl_table *table, bool one_of_several, spl_status status,
                      spl_error *error);

/* Reads the one document of such a file, or ends the command. */
void cli_load_document(cli *run, const char *path, spl_document *document);

/* Bad usage if `path`, the value of option `name`, and an operand are both standard input. */
void cli_check_stdin(cli *run, const char *name, const char *path);

/* A data set's key if it has one; else its file's name if there are several; else NULL. */
const char *cli_label(const cli *run, const char *key);

#endif
