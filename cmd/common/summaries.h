/* What --partial, --share and --merge have in common between curves and surfaces. */
#ifndef CLI_SUMMARIES_H
#define CLI_SUMMARIES_H

#include "common/cli.h"
#include "io/share_writer.h"
#include "io/table/table.h"
#include "splineutils.h"

/* --share. Its target is an spl_share_writer. */
cli_parser cli_parse_share;

/* Writes the summary of the rows that an accumulator has taken, with the table's times, names and
 * group key. Set `share` in the table's options, so that input without rows is no error. */
spl_status cli_write_partial(spl_share_writer *writer, spl_accumulator *accumulator,
                             const spl_table *head, spl_error *error);

/* Ends the output after the last summary. It counts as complete if the run has not failed. */
void cli_end_partial(cli *run, spl_share_writer *writer);

/* `head` has no rows, and suits cli_write_spline. */
typedef spl_status cli_merged_handler(cli *run, const spl_summary *summary, const spl_table *head,
                                      void *context, spl_error *error);

/* Merges the summaries of all inputs, those of each group key and column apart, and hands on the
 * results; but none if any summary or share is at fault. `writer` is NULL without --partial, and
 * else gets each result that the handler has accepted. */
void cli_merge_summaries(cli *run, spl_share_writer *writer, cli_merged_handler *handler,
                         void *context);

#endif
