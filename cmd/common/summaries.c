#include "common/summaries.h"

#include <ctype.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "common/each.h"
#include "common/times.h"
#include "io/share_ledger.h"

/* The sum of the summaries with one group key, which may be NULL, and one column, which may be 0.
 */
struct total {
    char *key;
    size_t column;
    spl_summary_document sum;
    struct total *next;
};

/* A list in order of first appearance, and a search tree over it. */
struct totals {
    struct total *first, **end;
    void *tree;
    bool by_column, whole; /* there are rows summarised with --each, and without */
    spl_share_ledger ledger;
};

/* Reads the digits at *text, which must be followed by `end`, and passes both. 0 if it cannot. */
static size_t read_share_number(const char **text, char end)
{
    if (!isdigit((unsigned char)**text))
        return 0;
    char *stop;
    unsigned long long number = strtoull(*text, &stop, 10);
    if (*stop != end || number > SPL_MAX_SHARES)
        return 0;
    *text = stop + 1;
    return (size_t)number;
}

void cli_parse_share(cli *run, const cli_option *option, const char *text, void *target)
{
    const char *rest = text;
    size_t index = read_share_number(&rest, '/');
    size_t total = index > 0 ? read_share_number(&rest, '\0') : 0;
    if (index == 0 || index > total)
        cli_usage(run,
                  "--%s takes I/N, such as 1/8, with I from 1 to N and N at most %g, not '%.200s'",
                  option->name, (double)SPL_MAX_SHARES, text);
    spl_share_run *only = cli_alloc(run, 1, sizeof *only);
    *only = (spl_share_run){index, index};
    ((spl_share_writer *)target)->shares = (spl_share_set){total, 1, only};
}

/* Takes over the summary. */
static spl_status write_summary(spl_share_writer *writer, spl_summary *summary,
                                const spl_table *head, spl_error *error)
{
    spl_summary_document document = {
        summary, {.names = head->names, .label = head->label}, .column = head->column};
    document.about.name_count = head->vars + head->dim;
    memcpy(document.about.time, head->time, sizeof head->time);
    return spl_share_writer_put(writer, stdout, &document, error);
}

spl_status cli_write_partial(spl_share_writer *writer, spl_accumulator *accumulator,
                             const spl_table *head, spl_error *error)
{
    spl_summary *summary;
    spl_status status = spl_accumulator_summarise(accumulator, &summary, error);
    return status == SPL_OK ? write_summary(writer, summary, head, error) : status;
}

void cli_end_partial(cli *run, spl_share_writer *writer)
{
    spl_error error = {0};
    cli_report(run, spl_share_writer_end(writer, stdout, run->exit_status == 0, &error), &error);
}

static bool has_rows(const spl_summary_document *document)
{
    return document->summary && spl_summary_points(document->summary) > 0;
}

static int compare_keys(const void *left, const void *right)
{
    const struct total *a = left, *b = right;
    if (a->column != b->column)
        return a->column < b->column ? -1 : 1;
    return a->key && b->key ? strcmp(a->key, b->key) : !b->key - !a->key;
}

static spl_summary_document *total_for(struct totals *totals, const spl_summary_document *share,
                                       spl_error *error)
{
    char *key = share->about.label;
    struct total **found =
        tfind(&(struct total){key, .column = share->column}, &totals->tree, compare_keys);
    if (found)
        return &(*found)->sum;
    struct total *total = spl_alloc_zero(1, sizeof *total, error);
    if (!total)
        return NULL;
    total->column = total->sum.column = share->column;
    *totals->end = total;
    totals->end = &total->next;
    if ((key && !(total->key = strdup(key))) || !tsearch(total, &totals->tree, compare_keys)) {
        spl_error_set(error, 0, 0, "not enough memory for another group");
        return NULL;
    }
    return &total->sum;
}

/* Columns are matched by number, since often only one share has their names. */
static spl_status check_column(struct totals *totals, const spl_summary_document *total,
                               const spl_summary_document *share, spl_error *error)
{
    if (!has_rows(share))
        return SPL_OK;
    *(share->column > 0 ? &totals->by_column : &totals->whole) = true;
    if (totals->by_column && totals->whole)
        return spl_fail(error, SPL_BAD_DATA,
                        "only some summaries were made with --each; give every --partial the same "
                        "options");
    char *const *names = share->about.names, *const *before = total->about.names;
    if (share->column > 0 && names && before && strcmp(names[1], before[1]) != 0)
        return spl_fail(error, SPL_BAD_DATA,
                        "column %zu is '%.64s' here, but '%.64s' in an earlier summary; all shares "
                        "must have their columns in one order",
                        share->column, names[1], before[1]);
    return SPL_OK;
}

static spl_status absorb(struct totals *totals, spl_summary_document *share, spl_error *error)
{
    spl_summary_document *total = total_for(totals, share, error);
    if (!total)
        return SPL_NO_MEMORY;
    if (check_column(totals, total, share, error) != SPL_OK)
        return SPL_BAD_DATA;
    bool first = !has_rows(total), adds_rows = has_rows(share);
    size_t vars = spl_summary_shape(share->summary).vars;
    spl_status status = spl_summary_merge(&total->summary, share->summary, error);
    share->summary = NULL;
    if (status != SPL_OK) {
        spl_error_append(error, "; give every --partial the same options");
        cli_add_dates(status, share->about.time, vars, error);
        return status;
    }
    if (!first && adds_rows && memcmp(total->about.time, share->about.time, SPL_MAX_VARS) != 0)
        return spl_fail(error, SPL_BAD_DATA,
                        "of this summary and those before it, only one has dates for a parameter");

    /* Often only the first share has the header, and shares come in any order. */
    if (first || (adds_rows && !total->about.names)) {
        spl_document kept = total->about;
        total->about = share->about;
        share->about = kept;
    }
    return SPL_OK;
}

/* Reads a summary and enters its mark; and merges it, if it is `wanted`. */
static spl_status read_summary(const cli *run, spl_json_reader *reader, struct totals *totals,
                               bool wanted, spl_error *error)
{
    spl_summary_document share;
    spl_status status = spl_summary_document_read(reader, &share, error);
    totals->ledger.unread |= status != SPL_OK;
    if (status != SPL_OK)
        return status;
    const spl_share_origin origin = {run->file, share.about.line};
    status = spl_share_ledger_enter(&totals->ledger, &share.mark, origin, error);
    if (status == SPL_OK && wanted)
        status = absorb(totals, &share, error);
    error->line = status == SPL_OK ? 0 : origin.line;
    spl_summary_document_free(&share);
    return status;
}

/* After a file's first fault only its marks count, so that sound shares are not called missing. */
static spl_status read_summaries(cli *run, spl_input *input, void *context, spl_error *error)
{
    spl_json_reader *reader = NULL;
    spl_status status = spl_json_open(input, &reader, error);
    while (status == SPL_OK && spl_json_more(reader))
        status = read_summary(run, reader, context, true, error);
    while (status == SPL_BAD_DATA && spl_json_more(reader))
        read_summary(run, reader, context, false, &(spl_error){0});
    spl_json_close(reader);
    return status;
}

static void report_shares(cli *run, spl_share_ledger *ledger, spl_share_fault fault)
{
    spl_error error = {0};
    cli_report(run, spl_share_ledger_audit(ledger, fault, &run->file, &error), &error);
    run->file = NULL;
}

/* Returns the shares whose marks a writer without a --share of its own is to keep. Only such a
 * writer may get a part of them. */
static spl_share_set audit_shares(cli *run, spl_share_ledger *ledger,
                                  const spl_share_writer *writer)
{
    spl_share_set kept = {0};
    spl_error error = {0};
    report_shares(run, ledger, SPL_SHARE_TWICE);
    report_shares(run, ledger, SPL_SHARE_INCOMPLETE);
    if (writer && writer->shares.total == 0)
        cli_report(run, spl_share_ledger_shares(ledger, &kept, &error), &error);
    else
        report_shares(run, ledger, SPL_SHARE_MISSING);
    return kept;
}

static void hand_on(cli *run, spl_summary_document *total, spl_share_writer *writer,
                    cli_merged_handler *handler, void *context)
{
    spl_table head = {.vars = spl_summary_shape(total->summary).vars,
                      .dim = spl_summary_shape(total->summary).dim,
                      .names = total->about.names,
                      .label = total->about.label,
                      .column = total->column};
    memcpy(head.time, total->about.time, sizeof head.time);
    spl_error error = {0};
    cli_speak_of(run, &head);
    spl_status status = handler(run, total->summary, &head, context, &error);
    if (status == SPL_OK && writer) {
        status = write_summary(writer, total->summary, &head, &error);
        total->summary = NULL;
    }
    cli_report_table(run, &head, false, status, &error);
    cli_speak_of(run, NULL);
}

void cli_merge_summaries(cli *run, spl_share_writer *writer, cli_merged_handler *handler,
                         void *context)
{
    struct totals totals = {.end = &totals.first};
    cli_each_input(run, read_summaries, &totals);
    const spl_share_set kept = audit_shares(run, &totals.ledger, writer);
    spl_share_ledger_free(&totals.ledger);
    if (writer && kept.total > 0)
        writer->shares = kept;
    bool complete = run->exit_status == 0;

    /* The results are of no one file, and must not be labelled with any. */
    run->file_count = 1;
    bool alone = totals.first && !totals.first->next;
    for (struct total *total = totals.first, *next; total; total = next) {
        if (complete && (has_rows(&total->sum) || total->key || total->column > 0 || alone))
            hand_on(run, &total->sum, writer, handler, context);
        next = total->next;
        tdelete(total, &totals.tree, compare_keys);
        spl_summary_document_free(&total->sum);
        free(total->key);
        free(total);
    }
    if (writer) {
        cli_end_partial(run, writer);
        *writer = (spl_share_writer){0};
    }
    free(kept.runs);
}
