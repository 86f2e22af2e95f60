#include "common/batch.h"

#include <stdlib.h>

#include "base/memory.h"
#include "common/progress.h"
#include "io/text/output.h"

enum {
    MOST_SETS = 256,
    MOST_NUMBERS = 1 << 20, /* in a batch */
    SMALL = 1 << 16,        /* numbers; a larger data set has threads of its own */
    LONGEST_STRETCH = 16,   /* data sets */
    MOST_HELD = 4 << 20     /* bytes */
};

struct held_text {
    char *bytes;
    size_t length;
};

/* A worker's copy of the run, and what it holds back. */
struct cli_stretch {
    cli run;
    cli_trial trial;
    struct held_text output, warnings;
};

static void free_stretch(struct cli_stretch *stretch)
{
    if (!stretch)
        return;
    if (stretch->trial.output)
        fclose(stretch->trial.output);
    if (stretch->trial.warnings)
        fclose(stretch->trial.warnings);
    free(stretch->output.bytes);
    free(stretch->warnings.bytes);
    spl_rows_free(&stretch->trial.rows);
    free(stretch);
}

static struct cli_stretch *new_stretch(void)
{
    struct cli_stretch *stretch = spl_alloc_zero(1, sizeof *stretch, NULL);
    if (!stretch)
        return NULL;
    stretch->trial.output = open_memstream(&stretch->output.bytes, &stretch->output.length);
    stretch->trial.warnings = open_memstream(&stretch->warnings.bytes, &stretch->warnings.length);
    if (stretch->trial.output && stretch->trial.warnings)
        return stretch;
    free_stretch(stretch);
    return NULL;
}

/* Sets the length of a stream's text, or fails if some of it is lost. What the flush reports will
 * not do: musl keeps the last length if nothing was written, and glibc may drop a byte without a
 * word. */
static bool measure(FILE *stream, struct held_text *text)
{
    long written = ftell(stream);
    if (written < 0 || fflush(stream) != 0 || ferror(stream) || text->length < (size_t)written)
        return false;
    text->length = (size_t)written;
    return true;
}

static bool copy_numbers(double **numbers, size_t count)
{
    return !*numbers || (*numbers = spl_duplicate(*numbers, count, sizeof **numbers, NULL));
}

/* A job may move the numbers of its table, and these may be needed again. */
static void try_set(const cli_batch *batch, cli *run, cli_data_set *set)
{
    spl_table *table = &set->table;
    const spl_table kept = *table;
    bool x = copy_numbers(&table->x, kept.rows * kept.vars);
    bool y = copy_numbers(&table->y, kept.rows * kept.dim), w = copy_numbers(&table->w, kept.rows);
    if (x && y && w)
        batch->job(run, set, batch->context);
    else
        run->trial->spoiled = true;
    free(table->x);
    free(table->y);
    free(table->w);
    *table = kept;
}

/* A stretch that cannot be tried, for want of memory, is simply done in its turn. */
static spl_status try_stretch(void *context, size_t worker, size_t first, size_t count,
                              spl_error *error)
{
    (void)error;
    cli_batch *batch = context;
    if (!batch->stretches[worker] && !(batch->stretches[worker] = new_stretch()))
        return SPL_OK;
    struct cli_stretch *stretch = batch->stretches[worker];
    cli_trial *trial = &stretch->trial;
    stretch->run = batch->before;
    stretch->run.trial = trial;
    trial->spoiled = fseek(trial->output, 0, SEEK_SET) != 0 ||
                     fseek(trial->warnings, 0, SEEK_SET) != 0 ||
                     spl_rows_fork(&batch->rows, first, &trial->rows, NULL) != SPL_OK;
    trial->rows.stream = trial->output;
    trial->rows.context = &stretch->run;
    for (size_t i = first; i < first + count && !trial->spoiled; i++) {
        try_set(batch, &stretch->run, &batch->sets[i]);
        trial->spoiled |= ftell(trial->output) > MOST_HELD;
    }
    trial->spoiled |=
        !measure(trial->output, &stretch->output) || !measure(trial->warnings, &stretch->warnings);
    return SPL_OK;
}

static spl_status release_stretch(void *context, size_t worker, size_t first, size_t count,
                                  spl_error *error)
{
    cli_batch *batch = context;
    cli *run = batch->run;
    struct cli_stretch *stretch = batch->stretches[worker];
    if (!stretch || stretch->trial.spoiled ||
        (run->rows && !spl_rows_join(run->rows, &batch->rows, &stretch->trial.rows))) {
        for (size_t i = first; i < first + count; i++)
            batch->job(run, &batch->sets[i], batch->context);
        batch->redone += count;
        return SPL_OK;
    }
    if (stretch->warnings.length > 0) {
        cli_progress_clear();
        fwrite(stretch->warnings.bytes, 1, stretch->warnings.length, stderr);
    }
    cli_report(run, spl_write_bytes(stdout, stretch->output.bytes, stretch->output.length, error),
               error);
    return SPL_OK;
}

static void free_set(cli_data_set *set)
{
    spl_table_free(&set->table);
    spl_document_free(&set->document);
}

void cli_batch_drain(cli_batch *batch)
{
    cli *run = batch->run;
    size_t count = batch->count;
    if (count > 1 && (!run->rows || spl_rows_fork(run->rows, 0, &batch->rows, NULL) == SPL_OK)) {
        size_t stretch = spl_min(count / (4 * batch->threads) + 1, LONGEST_STRETCH);
        batch->before = *run;
        batch->redone = 0;
        spl_parallel_in_order(count, stretch, try_stretch, release_stretch, batch, NULL);
        batch->pause = batch->redone > count - count / 4 ? 4 * count : 0;
    } else {
        for (size_t i = 0; i < count; i++)
            batch->job(run, &batch->sets[i], batch->context);
    }
    for (size_t i = 0; i < count; i++)
        free_set(&batch->sets[i]);
    batch->count = batch->numbers = 0;
}

/* The first data set is most often the only one, and does not wait. */
static bool may_wait(cli_batch *batch, size_t numbers)
{
    if (batch->seen++ == 0 || !batch->run->independent || numbers > SMALL)
        return false;
    if (batch->pause > 0) {
        batch->pause--;
        return false;
    }
    if (batch->threads == 0)
        batch->threads = spl_thread_count();
    if (batch->threads > 1 && !batch->sets)
        batch->sets = spl_alloc(MOST_SETS, sizeof *batch->sets, NULL);
    return batch->sets != NULL;
}

void cli_batch_add(cli_batch *batch, cli_data_set *set)
{
    const spl_spline *spline = &set->document.spline;
    size_t numbers = spline->vars > 0 ? spl_spline_size(spline) * spline->dim
                                      : set->table.rows * (set->table.vars + set->table.dim);
    if (!may_wait(batch, numbers)) {
        cli_batch_drain(batch);
        batch->job(batch->run, set, batch->context);
        free_set(set);
        return;
    }
    batch->sets[batch->count++] = *set;
    batch->numbers += numbers;
    if (batch->count == MOST_SETS || batch->numbers >= MOST_NUMBERS)
        cli_batch_drain(batch);
}

void cli_batch_end(cli_batch *batch)
{
    cli_batch_drain(batch);
    for (size_t i = 0; i < SPL_MAX_THREADS; i++)
        free_stretch(batch->stretches[i]);
    spl_rows_free(&batch->rows);
    free(batch->sets);
}
