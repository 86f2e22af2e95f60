/* The rows of one data set: cut into chunks, parsed on all cores, and handed on in order. */
#include "base/memory.h"
#include "io/table/reader.h"
#include "io/table/rollover.h"

/* How far to read ahead for a field that resolves an ambiguous notation. A stream must stay small.
 */
enum { STREAM_REACH = 12 << 20, WHOLE_REACH = 512 << 20 };

typedef struct {
    spl_table_reader *reader;
    const spl_table_sink *sink;
    void *context;
    spl_table *table;

    bool exhausted; /* every chunk is taken */

    size_t rows, missing; /* finished */
    size_t missing_line;
    bool loses_values;
    size_t holes, hole_line;
    bool stray_seen;
    size_t end_mark_line; /* of the first */
    spl_day_count days;

    spl_footer footer;
    spl_error footer_fault; /* what is wrong with its first line, should rows follow */
} pipeline;

static spl_status hand_over(const pipeline *self, size_t length, spl_chunk *chunk, spl_error *error)
{
    spl_table_reader *reader = self->reader;
    chunk->wants_hashes = !self->sink && reader->layout.vars > 0 && !reader->layout.counted;
    chunk->options = reader->options;
    chunk->simd = reader->simd;
    chunk->layout = &reader->layout;
    chunk->dialect = reader->dialect;
    spl_dialect_read_missing(&chunk->dialect);
    chunk->line = reader->text.line;
    spl_status status =
        spl_text_hand_over(&reader->text, length, &chunk->buffer, &chunk->lines, error);
    chunk->line_count = reader->text.line - chunk->line;
    return status;
}

static spl_status take(void *context, size_t worker, bool *done, spl_error *error)
{
    pipeline *self = context;
    spl_table_reader *reader = self->reader;
    *done = true;
    if (self->exhausted)
        return SPL_OK;
    spl_text_view view;
    spl_status status =
        spl_text_peek(&reader->text, 0, SPL_CHUNK_BYTES, reader->options->blocks, &view, error);
    if (status != SPL_OK)
        return status;
    size_t length = spl_slice_length(view.lines);
    self->exhausted = view.last;
    *done = length == 0;
    if (*done)
        return SPL_OK;

    if (!reader->chunks[worker] &&
        !(reader->chunks[worker] = spl_alloc_zero(1, sizeof(spl_chunk), error)))
        return SPL_NO_MEMORY;
    if (reader->options->binary_columns == 0)
        status = spl_notation_infer(&reader->text, length, self->sink ? STREAM_REACH : WHOLE_REACH,
                                    &reader->layout, &reader->dialect, &reader->searched, error);
    return status == SPL_OK ? hand_over(self, length, reader->chunks[worker], error) : status;
}

spl_status spl_reader_locate(const spl_table *run, spl_status status, spl_error *error)
{
    if (status != SPL_OK && error && error->row > 0 && error->row <= run->rows && error->line == 0)
        error->line = spl_table_line(run, error->row - 1);
    return status;
}

typedef spl_status sink_stage(void *context, size_t worker, const spl_table *run, spl_error *error);

static spl_status call_sink(const pipeline *self, sink_stage *stage, size_t worker,
                            spl_error *error)
{
    spl_table run = self->reader->chunks[worker]->run;
    if (!stage || run.rows == 0)
        return SPL_OK;
    memcpy(run.time, self->table->time, sizeof run.time);
    run.names = self->table->names;
    return spl_reader_locate(&run, stage(self->context, worker, &run, error), error);
}

/* Whether the parameters of a chunk are known only once those before it are finished. */
static bool depends_on_order(const spl_table_reader *reader)
{
    return reader->layout.counted ||
           (reader->options->rollover && reader->layout.clock != SPL_NO_COLUMN);
}

static spl_status work(void *context, size_t worker, spl_error *error)
{
    const pipeline *self = context;
    spl_status status = spl_chunk_parse(self->reader->chunks[worker], error);
    if (status == SPL_OK && self->sink && !depends_on_order(self->reader))
        status = call_sink(self, self->sink->work, worker, error);
    return status;
}

static void follow_clock(pipeline *self, spl_chunk *chunk)
{
    const spl_table *run = &chunk->run;
    const spl_dropped_time *dropped = chunk->dropped;
    bool rollover = chunk->options->rollover, scans = run->vars > 1;
    for (size_t row = 0, done = 0; row <= run->rows; row++) {
        size_t line = row < run->rows ? spl_table_line(run, row) : SIZE_MAX;
        for (; done < run->missing && dropped[done].line < line; done++)
            spl_day_count_add(&self->days, dropped[done].time, dropped[done].line, scans);
        if (row == run->rows)
            break;
        double *time = &run->x[row * run->vars + chunk->layout->clock];
        double rolled = spl_day_count_add(&self->days, *time, line, scans);
        *time = rollover ? rolled : *time;
    }
    if (!rollover)
        spl_hint_at_line(&self->reader->hints, SPL_HINT_MIDNIGHT,
                         spl_day_count_midnight(&self->days));
}

static spl_status deliver(pipeline *self, size_t worker, spl_error *error)
{
    spl_table_reader *reader = self->reader;
    spl_chunk *chunk = reader->chunks[worker];
    spl_table *run = &chunk->run;
    if (reader->layout.key != SPL_NO_COLUMN)
        return spl_groups_add(&reader->groups, chunk, error);
    for (size_t i = 0; reader->layout.counted && i < run->rows; i++)
        run->x[i] += (double)(self->rows + self->missing);
    if (reader->layout.clock != SPL_NO_COLUMN)
        follow_clock(self, chunk);
    if (!self->sink)
        return spl_store_append(self->table, run, error);
    spl_status status =
        depends_on_order(reader) ? call_sink(self, self->sink->work, worker, error) : SPL_OK;
    return status == SPL_OK ? call_sink(self, self->sink->finish, worker, error) : status;
}

static void give_hints(pipeline *self, const spl_chunk *chunk)
{
    spl_hints *hints = &self->reader->hints;
    const size_t *lines = chunk->hint_lines;
    const spl_table *run = &chunk->run;
    spl_hint_at_line(hints, SPL_HINT_OVERFLOW, lines[SPL_HINT_OVERFLOW]);
    spl_hint_at_line(hints, SPL_HINT_HIDDEN_KEY, lines[SPL_HINT_HIDDEN_KEY]);
    if (self->end_mark_line == 0)
        self->end_mark_line = lines[SPL_HINT_END_MARK];
    if (run->rows > 0 && spl_table_line(run, run->rows - 1) > self->end_mark_line)
        spl_hint_at_line(hints, SPL_HINT_END_MARK, self->end_mark_line);
    if (lines[SPL_HINT_STRAY_TEXT] > 0 && !self->stray_seen) {
        spl_table_warn(chunk->options, lines[SPL_HINT_STRAY_TEXT], "%s holds text, and is left out",
                       spl_layout_show(chunk->layout, chunk->stray_column).text);
        self->stray_seen = true;
    }
}

/* Takes lines into the footer, and fails at its first line if one of them is like a row. */
static spl_status extend_footer(pipeline *self, const spl_chunk *chunk, spl_slice lines,
                                size_t line, spl_error *error)
{
    size_t row_line = spl_footer_add_lines(&self->footer, lines, line, chunk->layout,
                                           &chunk->dialect, chunk->options);
    if (row_line == 0)
        return SPL_OK;
    *error = self->footer_fault;
    if (self->footer.count > 0)
        spl_error_append(error, "; text is left out only below the rows, which go on at line %zu",
                         row_line);
    return SPL_BAD_DATA;
}

/* Whether --blocks would end a data set just above the bad line, and not after every row. */
static bool follows_block(const spl_chunk *chunk)
{
    spl_table_options blocks = *chunk->options;
    blocks.blocks = true;
    bool ended = true, adjacent = false;
    for (spl_slice rest = chunk->lines; rest.text < chunk->bad_line;) {
        spl_slice line = spl_line_take(&rest);
        spl_line_kind kind = spl_line_classify(line, &blocks);
        if (line.text >= chunk->bad_line || kind == SPL_LINE_COMMENT)
            continue;
        adjacent |= !ended && kind == SPL_LINE_CONTENT;
        ended = kind == SPL_LINE_EMPTY;
    }
    return ended && adjacent;
}

/* A bad line below some rows may start a footer. */
static spl_status meet_bad_line(pipeline *self, const spl_chunk *chunk, spl_error *error)
{
    const spl_table_options *options = chunk->options;
    if (self->rows + self->missing == 0 || options->binary_columns > 0) {
        *error = chunk->fault;
        return chunk->status;
    }
    self->footer_fault = chunk->fault;
    spl_status status = extend_footer(self, chunk, (spl_slice){chunk->bad_line, chunk->lines.end},
                                      chunk->fault.line, error);
    if (status != SPL_OK && self->footer.count > 0 && !options->blocks && !options->cannot_split &&
        follows_block(chunk))
        spl_error_append(error, "; if another table starts here, give --blocks");
    return status;
}

static spl_status finish(void *context, size_t worker, spl_error *error)
{
    pipeline *self = context;
    const spl_chunk *chunk = self->reader->chunks[worker];
    if (self->footer.count > 0)
        return extend_footer(self, chunk, chunk->lines, chunk->line, error);
    give_hints(self, chunk);
    spl_status status = deliver(self, worker, error);
    if (self->missing == 0)
        self->missing_line = chunk->missing_line;
    if (self->holes == 0)
        self->hole_line = chunk->hole_line;
    self->holes += chunk->holes;
    self->loses_values |= chunk->loses_values;
    self->rows += chunk->run.rows;
    self->missing += chunk->run.missing;
    return status != SPL_OK || chunk->status == SPL_OK ? status : meet_bad_line(self, chunk, error);
}

static spl_status check_row_count(const pipeline *self, spl_error *error)
{
    const spl_row_count *count = &self->reader->layout.count;
    spl_hints *hints = &self->reader->hints;
    size_t below = self->rows + self->missing - !count->left_out;
    if (count->line == 0)
        return SPL_OK;
    if (!spl_row_count_is(count, below))
        return !count->left_out
                   ? SPL_OK
                   : spl_fail_line(error, SPL_BAD_DATA, count->line,
                                   "this line is neither as wide as the %zu rows below nor their "
                                   "count; correct it, or give --skip %zu if it is a title",
                                   below, count->line);
    spl_hint_give(
        hints, SPL_HINT_ROW_COUNT, count->line,
        count->left_out
            ? "this line counts the %zu rows below, and is left out as by --skip %zu"
            : "this line is read as a row; if it only counts the %zu rows below, give --skip %zu",
        below, count->line);
    return SPL_OK;
}

static spl_status report_missing(const pipeline *self, spl_error *error)
{
    const spl_table_reader *reader = self->reader;
    const char *advice = self->loses_values ? reader->options->hole_advice : NULL;
    bool lacks_rows = self->rows == 0 && reader->groups.count == 0 && !reader->options->share;
    if (lacks_rows && self->missing > 0)
        return spl_fail_line(
            error, SPL_BAD_DATA, self->missing_line,
            "no data: every row has a missing value; leave out an empty column with --columns%s",
            advice ? advice : "");
    if (lacks_rows && reader->options->kind != SPL_TABLE_POSITIONS)
        return spl_fail(error, SPL_BAD_DATA, "no data: the input has no rows of numbers");
    if (self->missing > 0)
        spl_table_warn(reader->options, self->missing_line,
                       "%zu row%s with a missing value left out, the first on line %zu%s",
                       self->missing, spl_plural(self->missing), self->missing_line,
                       advice ? advice : "");
    if (self->holes > 0 && !reader->options->expects_holes)
        spl_table_warn(reader->options, self->hole_line,
                       "%zu missing value%s left out, the first on line %zu", self->holes,
                       spl_plural(self->holes), self->hole_line);
    return SPL_OK;
}

spl_status spl_reader_read_rows(spl_table_reader *reader, const spl_table_sink *sink, void *context,
                                spl_table *table, spl_error *error)
{
    static const spl_stages stages = {take, work, finish};
    pipeline self = {.reader = reader, .sink = sink, .context = context, .table = table};

    /* Live text is waited for outside the pipeline, where no fault can be held up by the wait. */
    spl_status status = spl_pipeline(&stages, &self, error);
    while (status == SPL_OK && !self.exhausted) {
        status = sink && sink->pause ? sink->pause(context, error) : SPL_OK;
        if (status == SPL_OK)
            status = spl_text_wait(&reader->text, error);
        if (status == SPL_OK)
            status = spl_pipeline(&stages, &self, error);
    }
    table->missing = self.missing;
    if (status != SPL_OK)
        return status;

    spl_groups *groups = &reader->groups;
    spl_groups_drop_footer(groups);
    spl_footer_warn(groups->count > 0 ? &groups->footer : &self.footer, reader->options);
    if (!reader->options->rollover)
        spl_hint_at_line(&reader->hints, SPL_HINT_MIDNIGHT, spl_groups_midnight(groups));
    status = check_row_count(&self, error);
    return status == SPL_OK ? report_missing(&self, error) : status;
}
