/* The output of a command: one data set after another, each formatted in blocks on all cores. */
#include "io/table/rows.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/memory.h"
#include "base/threads.h"
#include "io/table/collisions.h"
#include "io/table/row_style.h"
#include "io/text/output.h"

/* The text of a block stays in a core's own cache. */
enum { BLOCK_NUMBERS = 16384 };

/* The most that a fork takes in one call. */
enum { FORK_NUMBERS = 1 << 17 };

struct block {
    spl_buffer text;
    spl_buffer numbers; /* rows that wait for their texts */
    double *values;
    size_t capacity; /* of `values` */
    size_t first, count;
    spl_fingerprints fingerprints; /* of the positions in the text */
};

struct spl_rows_state {
    spl_row_style style;
    spl_buffer header; /* of this data set */
    spl_buffer shown;  /* the header last written */
    size_t sets;       /* data sets begun */
    size_t position;   /* rows of this data set so far */
    bool opened;       /* this data set has written something */
    bool used;         /* some data set has */
    bool watches;      /* this data set's positions are rounded, and checked for collisions */
    bool collided;
    spl_fingerprint_cache *seen;
    struct block blocks[SPL_MAX_THREADS];

    bool forked;
    size_t sets_before; /* the fork */
    bool numbered;      /* since then, the number of a data set has made a label or a fingerprint */
};

void spl_rows_free(spl_rows *rows)
{
    struct spl_rows_state *state = rows->state;
    if (!state)
        return;
    for (size_t i = 0; i < SPL_MAX_THREADS; i++) {
        free(state->blocks[i].text.bytes);
        free(state->blocks[i].numbers.bytes);
        free(state->blocks[i].values);
        free(state->blocks[i].fingerprints.items);
    }
    free(state->seen);
    free(state->style.label.bytes);
    free(state->header.bytes);
    free(state->shown.bytes);
    free(state);
    rows->state = NULL;
}

static bool has_empty_lines(const spl_rows *rows)
{
    return !rows->options.csv && !rows->options.binary;
}

static spl_status start_watching(spl_rows *rows, spl_error *error)
{
    struct spl_rows_state *state = rows->state;
    bool wanted =
        rows->on_collision && rows->options.digits > 0 && !rows->options.binary && !state->collided;
    state->watches = false;
    for (size_t i = 0; wanted && i < state->style.layout.width; i++)
        state->watches |= state->style.layout.columns[i].kind == SPL_COLUMN_POSITION;
    if (state->watches && !state->seen)
        state->seen = spl_alloc_zero(1, sizeof *state->seen, error);
    return state->watches && !state->seen ? SPL_NO_MEMORY : SPL_OK;
}

static spl_status make_state(spl_rows *rows, spl_error *error)
{
    if (rows->state)
        return SPL_OK;
    if (!(rows->state = spl_alloc_zero(1, sizeof *rows->state, error)))
        return SPL_NO_MEMORY;
    rows->state->style.simd = spl_simd_level();
    return SPL_OK;
}

spl_status spl_rows_begin(spl_rows *rows, const spl_rows_layout *layout, spl_error *error)
{
    if (make_state(rows, error) != SPL_OK)
        return SPL_NO_MEMORY;
    struct spl_rows_state *state = rows->state;
    state->sets++;
    state->opened = false;
    state->position = 0;
    for (size_t i = 0; i < SPL_MAX_THREADS; i++)
        state->blocks[i].text.length = state->blocks[i].fingerprints.count = 0;

    spl_status status =
        spl_row_style_set(&state->style, rows->options, layout, state->sets, &state->header, error);
    if (status == SPL_OK)
        status = start_watching(rows, error);
    state->numbered |= state->watches || (rows->options.label && !layout->label);
    return status;
}

static spl_status format_into(const spl_rows *rows, struct block *block, const double *values,
                              size_t count, spl_buffer *text, spl_error *error)
{
    const struct spl_rows_state *state = rows->state;
    spl_status status = spl_row_style_numbers(&state->style, values, count, text, error);
    if (status == SPL_OK && state->watches)
        status = spl_fingerprint_rows(&state->style.layout, rows->options.digits, state->sets,
                                      values, count, &block->fingerprints, error);
    return status;
}

spl_status spl_rows_format(spl_rows *rows, size_t worker, const double *values, size_t count,
                           spl_error *error)
{
    struct block *block = &rows->state->blocks[worker];
    return format_into(rows, block, values, count, &block->text, error);
}

spl_status spl_rows_format_after(spl_rows *rows, size_t worker, const spl_row_texts *texts,
                                 size_t first, const double *values, size_t count, spl_error *error)
{
    struct block *block = &rows->state->blocks[worker];
    block->numbers.length = 0;
    spl_status status = format_into(rows, block, values, count, &block->numbers, error);
    const char *numbers = block->numbers.bytes;
    for (size_t i = 0; i < count && status == SPL_OK; i++)
        status = spl_row_style_weave(&rows->state->style, spl_row_texts_at(texts, first + i),
                                     values + i * rows->state->style.layout.width, &numbers,
                                     &block->text, error);
    return status;
}

/* Formats rows from row `position` of the data set on, with an empty line between scans. */
static spl_status format_scans(spl_rows *rows, size_t worker, size_t position, const double *values,
                               size_t count, spl_error *error)
{
    const spl_rows_layout *layout = &rows->state->style.layout;
    if (layout->texts)
        return spl_rows_format_after(rows, worker, layout->texts, position, values, count, error);
    size_t scan = layout->scan > 0 && has_empty_lines(rows) ? layout->scan : SIZE_MAX;
    spl_status status = SPL_OK;
    for (size_t done = 0, run; done < count && status == SPL_OK; done += run) {
        size_t into_scan = (position + done) % scan;
        run = spl_min(count - done, scan - into_scan);
        if (into_scan == 0 && position + done > 0)
            status = spl_buffer_append(&rows->state->blocks[worker].text, "\n", 1, error);
        if (status == SPL_OK)
            status = spl_rows_format(rows, worker, values + done * layout->width, run, error);
    }
    return status;
}

static bool are_equal(spl_buffer a, spl_buffer b)
{
    return a.length == b.length && (a.length == 0 || memcmp(a.bytes, b.bytes, a.length) == 0);
}

/* Writes the data set's header, unless it is the one last written. */
static spl_status show_header(spl_rows *rows, spl_error *error)
{
    struct spl_rows_state *state = rows->state;
    const spl_buffer header = state->header, shown = state->shown;
    if (header.length == 0 || are_equal(header, shown))
        return SPL_OK;
    state->header = shown;
    state->shown = header;
    return spl_write_bytes(rows->stream, header.bytes, header.length, error);
}

/* Writes what comes before a data set's first row. */
static spl_status open_set(spl_rows *rows, spl_error *error)
{
    struct spl_rows_state *state = rows->state;
    size_t empty_lines = state->used && has_empty_lines(rows) ? 2 : 0;
    state->opened = state->used = true;
    spl_status status = spl_write_bytes(rows->stream, "\n\n", empty_lines, error);
    return status == SPL_OK ? show_header(rows, error) : status;
}

static void check_fingerprints(spl_rows *rows, spl_fingerprints *fingerprints)
{
    struct spl_rows_state *state = rows->state;
    if (state->watches && !state->collided && spl_fingerprints_collide(state->seen, fingerprints)) {
        state->collided = true;
        rows->on_collision(rows->context, rows->options.digits);
    }
    fingerprints->count = 0;
}

spl_status spl_rows_emit(spl_rows *rows, size_t worker, spl_error *error)
{
    check_fingerprints(rows, &rows->state->blocks[worker].fingerprints);
    spl_buffer *text = &rows->state->blocks[worker].text;
    spl_status status = text->length > 0 && !rows->state->opened ? open_set(rows, error) : SPL_OK;
    if (status == SPL_OK)
        status = spl_write_bytes(rows->stream, text->bytes, text->length, error);
    text->length = 0;
    return status;
}

/* Rows on their way through the pipeline: `values`, or else those that `source` computes. */
struct job {
    spl_rows *rows;
    const double *values;
    spl_rows_source *source;
    const void *context;
    size_t total, next;
};

static spl_status take_block(void *context, size_t worker, bool *done, spl_error *error)
{
    (void)error;
    struct job *job = context;
    struct spl_rows_state *state = job->rows->state;
    struct block *block = &state->blocks[worker];
    size_t row_size =
        spl_max(state->style.layout.width + state->style.label.length / SPL_FIELD_ROOM, 1);
    block->first = job->next;
    block->count = spl_min(spl_max(BLOCK_NUMBERS / row_size, 1), job->total - job->next);
    job->next += block->count;
    *done = block->count == 0;
    return SPL_OK;
}

static spl_status compute_block(const struct job *job, struct block *block, spl_error *error)
{
    size_t needed = block->count * job->rows->state->style.layout.width;
    double *values = spl_grow(block->values, &block->capacity, needed, sizeof *values, error);
    if (!values)
        return SPL_NO_MEMORY;
    block->values = values;
    return job->source(job->context, block->first, block->count, values, error);
}

static spl_status format_block(void *context, size_t worker, spl_error *error)
{
    const struct job *job = context;
    struct spl_rows_state *state = job->rows->state;
    struct block *block = &state->blocks[worker];
    spl_status status = job->source ? compute_block(job, block, error) : SPL_OK;
    if (status != SPL_OK)
        return status;
    const double *values =
        job->source ? block->values : job->values + block->first * state->style.layout.width;
    block->text.length = block->fingerprints.count = 0;
    return format_scans(job->rows, worker, state->position + block->first, values, block->count,
                        error);
}

static spl_status emit_block(void *context, size_t worker, spl_error *error)
{
    const struct job *job = context;
    return spl_rows_emit(job->rows, worker, error);
}

static spl_status run_job(struct job *job, spl_error *error)
{
    static const spl_stages stages = {take_block, format_block, emit_block};
    if (job->total == 0 && job->rows->state->shown.length == 0)
        return show_header(job->rows, error);
    if (job->rows->state->forked &&
        spl_product(job->total, job->rows->state->style.layout.width) > FORK_NUMBERS)
        return spl_fail(error, SPL_LIMIT, "too many rows to hold back");
    /* One short table does not repay AVX-512; see io/number/kernels.h. */
    enum { SHORT_ROWS = 512 };
    struct spl_rows_state *state = job->rows->state;
    const spl_simd best = state->style.simd;
    if (state->sets == 1 && job->total < SHORT_ROWS && best > SPL_SIMD_AVX2)
        state->style.simd = SPL_SIMD_AVX2;
    spl_status status = spl_pipeline(&stages, job, error);
    state->style.simd = best;
    state->position += job->total;
    return status;
}

spl_status spl_rows_write(spl_rows *rows, const double *values, size_t count, spl_error *error)
{
    return run_job(&(struct job){.rows = rows, .values = values, .total = count}, error);
}

spl_status spl_rows_generate(spl_rows *rows, size_t total, spl_rows_source *source,
                             const void *context, spl_error *error)
{
    struct job job = {.rows = rows, .source = source, .context = context, .total = total};
    return run_job(&job, error);
}

spl_status spl_rows_fork(const spl_rows *rows, size_t skipped, spl_rows *fork, spl_error *error)
{
    static const struct spl_rows_state fresh;
    const struct spl_rows_state *from = rows->state ? rows->state : &fresh;
    if (make_state(fork, error) != SPL_OK)
        return SPL_NO_MEMORY;
    struct spl_rows_state *state = fork->state;
    *fork = *rows;
    fork->state = state;
    /* The cache tells data sets by their numbers, which must not come twice. */
    if (state->seen && state->sets > from->sets + skipped)
        memset(state->seen, 0, sizeof *state->seen);
    state->forked = true;
    state->numbered = false;
    state->sets = state->sets_before = from->sets + skipped;
    state->used = from->used;
    state->collided = from->collided;
    state->shown.length = 0;
    return spl_buffer_append(&state->shown, from->shown.bytes, from->shown.length, error);
}

bool spl_rows_join(spl_rows *rows, const spl_rows *origin, spl_rows *fork)
{
    if (make_state(rows, NULL) != SPL_OK)
        return false;
    struct spl_rows_state *state = rows->state, *end = fork->state;
    const struct spl_rows_state *start = origin->state;
    if ((end->numbered && state->sets != end->sets_before) || state->used != start->used ||
        state->collided != start->collided || !are_equal(state->shown, start->shown))
        return false;
    const spl_buffer shown = state->shown;
    state->shown = end->shown;
    end->shown = shown;
    state->sets += end->sets - end->sets_before;
    state->used = end->used;
    state->collided = end->collided;
    return true;
}
