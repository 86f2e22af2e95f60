#include "io/share_ledger.h"

#include <stdlib.h>

#include "base/error.h"
#include "base/memory.h"

/* A message has at most this many items, and a longer run of shares is one item. */
enum { MOST_NAMED = 8 };

/* Successive parts of one output, for one run of its shares. */
typedef struct spl_share_entry {
    spl_share_run shares, parts;
    bool closed;             /* it ends with the output's last part */
    spl_share_origin origin; /* of its latest part */
} entry;

void spl_share_ledger_free(spl_share_ledger *ledger)
{
    free(ledger->entries);
    *ledger = (spl_share_ledger){0};
}

static bool same_run(spl_share_run a, spl_share_run b)
{
    return a.first == b.first && a.last == b.last;
}

/* Entering */

static spl_status check_kind(const spl_share_ledger *ledger, const spl_share_set *shares,
                             spl_error *error)
{
    if (ledger->unmarked && shares->total > 0)
        return spl_fail(error, SPL_BAD_DATA,
                        "this summary is marked as share %zu of %zu, but those before it are "
                        "unmarked; give --share to every --partial, or to none",
                        shares->runs->first, shares->total);
    if (ledger->count == 0 || shares->total == ledger->total)
        return SPL_OK;
    const entry *first = ledger->entries;
    if (shares->total == 0)
        return spl_fail(error, SPL_BAD_DATA,
                        "this summary is unmarked, but %.200s has share %zu of %zu; give --share "
                        "to every --partial, or to none",
                        first->origin.file, first->shares.first, ledger->total);
    return spl_fail(error, SPL_BAD_DATA,
                    "this is share %zu of %zu, but %.200s has share %zu of %zu; the shares of one "
                    "fit must not differ in the N of --share I/N",
                    shares->runs->first, shares->total, first->origin.file, first->shares.first,
                    ledger->total);
}

/* Whether the mark is the next part after the newest entries. */
static bool continues(const spl_share_ledger *ledger, const spl_share_mark *mark)
{
    if (ledger->count < mark->shares.count)
        return false;
    const entry *newest = ledger->entries + ledger->count - mark->shares.count;
    for (size_t i = 0; i < mark->shares.count; i++)
        if (!same_run(newest[i].shares, mark->shares.runs[i]) || newest[i].closed ||
            newest[i].parts.last + 1 != mark->part)
            return false;
    return true;
}

static spl_status record(spl_share_ledger *ledger, const spl_share_mark *mark,
                         spl_share_origin origin, spl_error *error)
{
    const spl_share_set *shares = &mark->shares;
    bool fresh = !continues(ledger, mark);
    size_t count = ledger->count + (fresh ? shares->count : 0);
    entry *entries = spl_grow(ledger->entries, &ledger->capacity, count, sizeof *entries, error);
    if (!entries)
        return SPL_NO_MEMORY;
    ledger->entries = entries;
    ledger->count = count;
    ledger->total = shares->total;

    entry *newest = entries + count - shares->count;
    for (size_t i = 0; i < shares->count; i++) {
        spl_share_run parts = {fresh ? mark->part : newest[i].parts.first, mark->part};
        newest[i] = (entry){shares->runs[i], parts, mark->last, origin};
    }
    return SPL_OK;
}

spl_status spl_share_ledger_enter(spl_share_ledger *ledger, const spl_share_mark *mark,
                                  spl_share_origin origin, spl_error *error)
{
    if (ledger->given_up)
        return SPL_OK;
    spl_status status = check_kind(ledger, &mark->shares, error);
    if (status == SPL_OK && mark->shares.total == 0)
        ledger->unmarked = true;
    else if (status == SPL_OK)
        status = record(ledger, mark, origin, error);
    ledger->given_up = status != SPL_OK;
    return status;
}

/* Auditing */

static int compare(size_t a, size_t b)
{
    return (a > b) - (a < b);
}

static int by_shares_and_parts(const void *left, const void *right)
{
    const entry *a = left, *b = right;
    int order = compare(a->shares.first, b->shares.first);
    order = order != 0 ? order : compare(a->shares.last, b->shares.last);
    order = order != 0 ? order : compare(a->parts.first, b->parts.first);
    return order != 0 ? order : compare(a->origin.line, b->origin.line);
}

static void sort_entries(spl_share_ledger *ledger)
{
    if (ledger->count > 0)
        qsort(ledger->entries, ledger->count, sizeof *ledger->entries, by_shares_and_parts);
}

/* The shares that have one fault, found in rising order. */
typedef struct {
    spl_share_fault fault;
    size_t count, reach; /* how many there are, and the greatest */
    size_t named, item_count;
    spl_share_run items[MOST_NAMED];
    spl_share_origin origin; /* of the first */
} findings;

static void note(findings *found, spl_share_fault fault, spl_share_run run, spl_share_origin origin)
{
    run.first = spl_max(run.first, found->reach + 1);
    if (fault != found->fault || run.first > run.last)
        return;
    if (found->count == 0)
        found->origin = origin;
    found->count += run.last - run.first + 1;
    found->reach = run.last;
    while (run.first <= run.last && found->item_count < MOST_NAMED) {
        size_t last = run.last - run.first >= MOST_NAMED ? run.last : run.first;
        found->items[found->item_count++] = (spl_share_run){run.first, last};
        found->named += last - run.first + 1;
        run.first = last + 1;
    }
}

/* Examines the entries from `first` on that have its shares, and returns the one after them. Their
 * parts must run from 1 to a last one, each once. */
static const entry *examine_parts(const entry *first, const entry *end, findings *found)
{
    const entry *next = first + 1, *repeat = NULL;
    bool gap = first->parts.first > 1;
    for (; next < end && same_run(next->shares, first->shares); next++) {
        const entry *before = next - 1;
        if (!repeat && (before->closed || next->parts.first <= before->parts.last))
            repeat = next;
        gap |= next->parts.first > before->parts.last + 1;
    }
    if (repeat)
        note(found, SPL_SHARE_TWICE, first->shares, repeat->origin);
    else if (gap || !next[-1].closed)
        note(found, SPL_SHARE_INCOMPLETE, first->shares, next[-1].origin);
    return next;
}

static void examine(const spl_share_ledger *ledger, findings *found)
{
    const spl_share_origin nowhere = {0};
    size_t reach = 0;
    for (const entry *at = ledger->entries, *end = at + ledger->count; at < end;) {
        const spl_share_run run = at->shares;
        note(found, SPL_SHARE_MISSING, (spl_share_run){reach + 1, run.first - 1}, nowhere);
        note(found, SPL_SHARE_TWICE, (spl_share_run){run.first, spl_min(run.last, reach)},
             at->origin);
        reach = spl_max(reach, run.last);
        at = examine_parts(at, end, found);
    }
    note(found, SPL_SHARE_MISSING, (spl_share_run){reach + 1, ledger->total}, nowhere);
}

static void name_shares(const findings *found, spl_error *error)
{
    size_t unnamed = found->count - found->named;
    for (size_t i = 0; i < found->item_count; i++) {
        const spl_share_run item = found->items[i];
        bool final = i + 1 == found->item_count && unnamed == 0;
        spl_error_append(error, "%sshare %zu", i == 0 ? "" : final ? " and " : ", ", item.first);
        if (item.last > item.first)
            spl_error_append(error, " to %zu", item.last);
    }
    if (unnamed > 0)
        spl_error_append(error, " and %zu more", unnamed);
}

static void explain(const spl_share_ledger *ledger, const findings *found, spl_error *error)
{
    const char *verb = found->count == 1 ? "is" : "are", *them = found->count == 1 ? "it" : "them";
    spl_error_set(error, 0, found->origin.line, "of %zu share%s, ", ledger->total,
                  spl_plural(ledger->total));
    name_shares(found, error);
    switch (found->fault) {
    case SPL_SHARE_TWICE:
        spl_error_append(error,
                         " %s there twice; give each once, and let a new run replace the "
                         "old one's output",
                         verb);
        break;
    case SPL_SHARE_INCOMPLETE:
        spl_error_append(error,
                         " %s incomplete, from a run that failed or an output that lost "
                         "lines; run %s again",
                         verb, them);
        break;
    case SPL_SHARE_MISSING:
        spl_error_append(error, " %s missing%s; run %s again", verb,
                         ledger->unread ? " or incomplete" : "", them);
        break;
    }
}

spl_status spl_share_ledger_audit(spl_share_ledger *ledger, spl_share_fault fault,
                                  const char **file, spl_error *error)
{
    findings found = {.fault = fault};
    if (ledger->count > 0 && !ledger->given_up) {
        sort_entries(ledger);
        examine(ledger, &found);
    }
    *file = found.origin.file;
    if (found.count == 0)
        return SPL_OK;
    explain(ledger, &found, error);
    return SPL_BAD_DATA;
}

spl_status spl_share_ledger_shares(spl_share_ledger *ledger, spl_share_set *shares,
                                   spl_error *error)
{
    *shares = (spl_share_set){0};
    if (ledger->count == 0)
        return SPL_OK;
    spl_share_run *runs = spl_alloc(ledger->count, sizeof *runs, error), *run = runs;
    if (!runs)
        return SPL_NO_MEMORY;
    sort_entries(ledger);
    *run = ledger->entries->shares;
    for (size_t i = 1; i < ledger->count; i++) {
        const spl_share_run next = ledger->entries[i].shares;
        if (next.first > run->last + 1)
            *++run = next;
        else
            run->last = spl_max(run->last, next.last);
    }
    *shares = (spl_share_set){ledger->total, (size_t)(run - runs) + 1, runs};
    return SPL_OK;
}
