/* Many small data sets on all cores, with the output and the messages of one after another.
 *
 * The data sets wait until there is a batch. Stretches of it are then tried at once, each with its
 * output and warnings held back, and these are released in order. A stretch in which anything
 * fails, or that depended on what those before it wrote, is done again in its turn. */
#ifndef CLI_BATCH_H
#define CLI_BATCH_H

#include "base/threads.h"
#include "common/cli.h"
#include "io/json/document.h"
#include "io/table/table.h"

/* One of the two is empty. */
typedef struct {
    spl_table table;
    spl_document document;
} cli_data_set;

/* Does and reports the work on a data set, as `run->independent` describes if that is set. */
typedef void cli_job(cli *run, cli_data_set *set, const void *context);

/* Set the first three members, and zero the rest. */
typedef struct {
    cli *run;
    cli_job *job;
    const void *context;

    size_t seen, threads;
    size_t pause; /* data sets that are not to wait, as too many had to be done again */
    cli_data_set *sets;
    size_t count, numbers, redone;
    cli before;    /* the run as it was when the batch began, */
    spl_rows rows; /* and its rows */
    struct cli_stretch *stretches[SPL_MAX_THREADS];
} cli_batch;

/* Takes over a data set, and works on it now or later. */
void cli_batch_add(cli_batch *batch, cli_data_set *set);

/* Finishes those that wait. That is needed before any other message or output. */
void cli_batch_drain(cli_batch *batch);

/* The same, and frees the batch. */
void cli_batch_end(cli_batch *batch);

#endif
