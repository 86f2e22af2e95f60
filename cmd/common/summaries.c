#include "common/summaries.h"

#include <stdlib.h>
#include <string.h>

#include "common/inputs.h"
#include "core/memory.h"
#include "io/summary.h"

/* A total for each group key, in order of first appearance. */
struct totals {
    spl_summary *items;
    size_t count, capacity, latest;
};

spl_status cli_write_summary(const spl_digest *digest, const spl_table *head, spl_error *error)
{
    spl_summary summary = {*digest, {.names = head->names, .label = head->label}};
    summary.about.name_count = head->vars + head->dim;
    memcpy(summary.about.time, head->time, sizeof head->time);
    return spl_summary_write(stdout, &summary, error);
}

/* Shares tend to list their keys in the same order, so the search starts at the latest. */
static spl_summary *total_for(struct totals *totals, const char *key, spl_error *error)
{
    for (size_t i = 0; i < totals->count; i++) {
        size_t index = (totals->latest + i) % totals->count;
        const char *label = totals->items[index].about.label;
        if (label && key ? strcmp(label, key) == 0 : label == key)
            return &totals->items[totals->latest = index];
    }
    spl_summary *items =
        spl_grow(totals->items, &totals->capacity, totals->count + 1, sizeof *items, error);
    if (!items)
        return NULL;
    totals->items = items;
    items[totals->count] = (spl_summary){0};
    return &items[totals->count++];
}

static spl_status absorb(struct totals *totals, spl_summary *share, spl_error *error)
{
    spl_summary *total = total_for(totals, share->about.label, error);
    if (!total)
        return SPL_NO_MEMORY;
    bool first = total->digest.points == 0, has_rows = share->digest.points > 0;
    spl_status status = spl_digest_merge(&total->digest, &share->digest, error);
    if (status != SPL_OK) {
        spl_error_append(error, "; give every --partial the same options");
        return status;
    }
    if (!first && has_rows && memcmp(total->about.time, share->about.time, SPL_MAX_VARS) != 0)
        return spl_fail(error, SPL_BAD_DATA,
                        "of this summary and those before it, only one has dates for a parameter");

    /* Often only the first share has the header, and shares come in any order. */
    if (first || (has_rows && !total->about.names)) {
        spl_document kept = total->about;
        total->about = share->about;
        share->about = kept;
    }
    return SPL_OK;
}

static spl_status read_summaries(cli *run, spl_input *input, void *context, spl_error *error)
{
    (void)run;
    spl_json_reader *reader = NULL;
    spl_status status = spl_json_open(input, &reader, error);
    while (status == SPL_OK && spl_json_more(reader)) {
        spl_summary share;
        status = spl_summary_read(reader, &share, error);
        if (status == SPL_OK) {
            size_t line = share.about.line;
            status = absorb(context, &share, error);
            error->line = status == SPL_OK ? 0 : line;
        }
        spl_summary_free(&share);
    }
    spl_json_close(reader);
    return status;
}

static void hand_on(cli *run, spl_summary *total, cli_merged_handler *handler, void *context)
{
    spl_table head = {.vars = total->digest.vars,
                      .dim = total->digest.factor.dim,
                      .names = total->about.names,
                      .label = total->about.label};
    memcpy(head.time, total->about.time, sizeof head.time);
    spl_error error = {0};
    spl_status status = handler(run, &total->digest, &head, context, &error);
    if (status != SPL_OK && head.label)
        spl_error_prepend(&error, "group '%.80s': ", head.label);
    cli_report(run, status, &error);
}

void cli_merge_summaries(cli *run, cli_merged_handler *handler, void *context)
{
    struct totals totals = {0};
    cli_each_input(run, read_summaries, &totals);
    bool complete = run->exit_status == 0;

    /* The results are of no one file, and must not be labelled with any. */
    run->file_count = 1;
    for (size_t i = 0; i < totals.count; i++) {
        spl_summary *total = &totals.items[i];
        if (complete && (total->digest.points > 0 || total->about.label || totals.count == 1))
            hand_on(run, total, handler, context);
        spl_summary_free(total);
    }
    free(totals.items);
}
