#include "io/table/groups.h"

#include <stdlib.h>

#include "base/memory.h"
#include "io/table/rollover.h"

typedef struct spl_group {
    char *label;
    size_t length; /* of the label */
    uint64_t hash;
    size_t rows, missing;
    size_t first, last; /* of its stretches, if it has rows */
    size_t line;        /* its first bad one, or else its first */
    char *fault;        /* NULL, or what is wrong with its first bad line */
    spl_day_count days;
} group;

struct spl_stretch {
    size_t start; /* in the rows */
    size_t next;  /* stretch of the same group */
};

void spl_groups_free(spl_groups *groups)
{
    for (size_t i = 0; i < groups->count; i++) {
        free(groups->groups[i].label);
        free(groups->groups[i].fault);
    }
    free(groups->groups);
    free(groups->slots);
    free(groups->stretches);
    spl_table_free(&groups->rows);
    *groups = (spl_groups){0};
}

/* Keys */

static uint64_t hash_of(spl_slice label)
{
    uint64_t hash = 0xCBF29CE484222325u;
    for (const char *at = label.text; at < label.end; at++)
        hash = (hash ^ (unsigned char)*at) * 0x100000001B3u;
    return hash ^ hash >> 32;
}

static spl_slice label_of(const group *owner)
{
    return (spl_slice){owner->label, owner->label + owner->length};
}

/* The slot that has the label, or where it belongs. */
static size_t *find_slot(const spl_groups *groups, spl_slice label, uint64_t hash)
{
    for (size_t i = (size_t)hash;; i++) {
        size_t *slot = &groups->slots[i & (groups->slot_count - 1)];
        const group *found = *slot > 0 ? &groups->groups[*slot - 1] : NULL;
        if (!found || (found->hash == hash && spl_slice_equals(label_of(found), label)))
            return slot;
    }
}

/* Makes room for one group more, keeping the hash table at most half full. */
static spl_status reserve_group(spl_groups *groups, spl_error *error)
{
    group *grown =
        spl_grow(groups->groups, &groups->capacity, groups->count + 1, sizeof *grown, error);
    if (!grown)
        return SPL_NO_MEMORY;
    groups->groups = grown;
    if (2 * groups->count < groups->slot_count)
        return SPL_OK;
    size_t slot_count = spl_max(16, 4 * groups->slot_count);
    size_t *slots = spl_alloc_zero(slot_count, sizeof *slots, error);
    if (!slots)
        return SPL_NO_MEMORY;
    free(groups->slots);
    groups->slots = slots;
    groups->slot_count = slot_count;
    for (size_t i = 0; i < groups->count; i++)
        *find_slot(groups, label_of(&grown[i]), grown[i].hash) = i + 1;
    return SPL_OK;
}

static char *make_label(const spl_chunk *chunk, spl_field key, spl_error *error)
{
    if (chunk->options->binary_columns == 0 || spl_slice_length(key.slice) == 0)
        return spl_field_text(key, error);
    char text[SPL_NUMBER_ROOM];
    const char *end = spl_number_format(spl_binary_number(key.slice.text), text);
    return spl_duplicate_text(text, (size_t)(end - text), error);
}

static group *find_group(spl_groups *groups, const spl_chunk *chunk, const spl_keyed_line *line,
                         spl_error *error)
{
    /* A key of text that equals a label is its own label, unless quotes in it stand for fewer. */
    spl_slice key = line->key.slice;
    if (groups->count > 0 && chunk->options->binary_columns == 0 &&
        !(line->key.quoted && spl_slice_has(key, '"'))) {
        size_t known = *find_slot(groups, key, hash_of(key));
        if (known > 0)
            return &groups->groups[known - 1];
    }

    char *label =
        reserve_group(groups, error) == SPL_OK ? make_label(chunk, line->key, error) : NULL;
    if (!label)
        return NULL;
    group made = {label, strlen(label), hash_of(spl_slice_of(label)), .line = line->line};
    size_t *slot = find_slot(groups, label_of(&made), made.hash);
    if (*slot > 0) {
        free(label);
    } else {
        groups->groups[groups->count++] = made;
        *slot = groups->count;
    }
    return &groups->groups[*slot - 1];
}

static bool same_key(spl_field a, spl_field b)
{
    return a.quoted == b.quoted && spl_slice_equals(a.slice, b.slice);
}

/* Rows */

static spl_status keep_fault(group *owner, spl_chunk *chunk, const spl_keyed_line *line,
                             spl_error *error)
{
    if (owner->fault)
        return SPL_OK;
    spl_error fault = {0};
    spl_chunk_explain(chunk, line, &fault);
    owner->line = line->line;
    owner->fault = spl_duplicate_text(fault.message, strlen(fault.message), error);
    return owner->fault ? SPL_OK : SPL_NO_MEMORY;
}

static void assign_rows(spl_groups *groups, group *owner, size_t row, size_t count, bool counted)
{
    for (size_t i = 0; counted && i < count; i++)
        groups->rows.x[row + i] = (double)(owner->rows + owner->missing + i);
    if (owner->rows == 0 || owner->last + 1 < groups->stretch_count) {
        *(owner->rows == 0 ? &owner->first : &groups->stretches[owner->last].next) =
            groups->stretch_count;
        owner->last = groups->stretch_count++;
        groups->stretches[owner->last].start = row;
    }
    owner->rows += count;
}

static spl_status append_rows(spl_groups *groups, const spl_chunk *chunk, spl_error *error)
{
    const spl_table *run = &chunk->run;
    groups->rows.vars = run->vars;
    groups->rows.dim = run->dim;
    struct spl_stretch *stretches =
        spl_grow(groups->stretches, &groups->stretch_capacity,
                 groups->stretch_count + chunk->keyed_count, sizeof *stretches, error);
    if (!stretches)
        return SPL_NO_MEMORY;
    groups->stretches = stretches;
    return spl_store_append(&groups->rows, run, error);
}

/* Until the input ends, the lines of a footer count as bad rows too. One that a spreadsheet has
 * filled up with separators is a row of missing values, whose key is a phrase. */
static void follow_footer(spl_groups *groups, const spl_chunk *chunk, const spl_keyed_line *line)
{
    spl_footer *footer = &groups->footer;
    if (footer->count == 0)
        groups->count_above_footer = groups->count;
    bool may_be_text =
        line->fate == SPL_ROW_BAD || (line->fate == SPL_ROW_MISSING &&
                                      (footer->count > 0 || spl_slice_has(line->key.slice, ' ')));
    if (!may_be_text || groups->count_above_footer == 0 || chunk->options->binary_columns > 0 ||
        !spl_footer_add(footer, line->text, line->line, chunk->layout, &chunk->dialect))
        footer->count = 0;
}

static void follow_clock(spl_groups *groups, group *owner, const spl_chunk *chunk, size_t row,
                         size_t line)
{
    const spl_table_layout *layout = chunk->layout;
    double *time = &groups->rows.x[row * layout->vars + layout->clock];
    double rolled = spl_day_count_add(&owner->days, *time, line, layout->vars > 1);
    *time = chunk->options->rollover ? rolled : *time;
}

spl_status spl_groups_add(spl_groups *groups, spl_chunk *chunk, spl_error *error)
{
    size_t row = groups->rows.rows;
    spl_status status = append_rows(groups, chunk, error);
    group *owner = NULL;
    const spl_table_layout *layout = chunk->layout;
    bool clocked = layout->clock != SPL_NO_COLUMN;
    size_t dropped = 0;
    for (size_t i = 0; status == SPL_OK && i < chunk->keyed_count; i++) {
        const spl_keyed_line *line = &chunk->keyed[i];
        follow_footer(groups, chunk, line);
        dropped += line->fate == SPL_ROW_MISSING;
        if (line->fate == SPL_ROW_MISSING && spl_slice_length(line->key.slice) == 0) {
            owner = NULL;
            continue;
        }
        if (!owner || !same_key(line->key, line[-1].key))
            owner = find_group(groups, chunk, line, error);
        if (!owner) {
            status = SPL_NO_MEMORY;
        } else if (line->fate == SPL_ROW_BAD) {
            status = keep_fault(owner, chunk, line, error);
        } else if (line->fate == SPL_ROW_MISSING) {
            if (clocked)
                spl_day_count_add(&owner->days, chunk->dropped[dropped - 1].time, line->line,
                                  layout->vars > 1);
            owner->missing++;
        } else {
            if (clocked)
                follow_clock(groups, owner, chunk, row, line->line);
            assign_rows(groups, owner, row, line->more + 1, layout->counted);
            row += line->more + 1;
        }
    }
    return status;
}

void spl_groups_drop_footer(spl_groups *groups)
{
    if (groups->footer.count == 0)
        return;
    for (size_t i = 0; i < groups->count; i++) {
        group *owner = &groups->groups[i];
        if (owner->line >= groups->footer.line) {
            free(owner->fault);
            owner->fault = NULL;
        }
        if (i >= groups->count_above_footer)
            free(owner->label);
    }
    groups->count = groups->count_above_footer;
}

size_t spl_groups_midnight(const spl_groups *groups)
{
    size_t line = 0;
    for (size_t i = 0; i < groups->count && line == 0; i++)
        line = spl_day_count_midnight(&groups->groups[i].days);
    return line;
}

static spl_status refuse_group(const group *bad, spl_error *error)
{
    return spl_fail_line(error, SPL_BAD_DATA, bad->line, "group '%s': %s",
                         spl_field_show((spl_field){spl_slice_of(bad->label), false}).text,
                         bad->fault ? bad->fault : "every row has a missing value");
}

spl_status spl_groups_take(spl_groups *groups, bool share, spl_table *table, spl_error *error)
{
    group *taken = &groups->groups[groups->taken++];
    if (taken->fault || (taken->rows == 0 && !share))
        return refuse_group(taken, error);
    table->label = taken->label;
    taken->label = NULL;
    table->missing = taken->missing;
    if (taken->rows == 0)
        return SPL_OK;
    const spl_table *all = &groups->rows;
    spl_status status = spl_store_reserve(table, taken->rows, all->w != NULL,
                                          all->origin->digit_hashes != NULL, error);
    for (size_t i = taken->first; status == SPL_OK; i = groups->stretches[i].next) {
        size_t start = groups->stretches[i].start;
        size_t end = i + 1 < groups->stretch_count ? groups->stretches[i + 1].start : all->rows;
        status = spl_store_append_some(table, all, start, end - start, error);
        if (i == taken->last)
            break;
    }
    return status;
}
