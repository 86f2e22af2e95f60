/* The sections of a DXF file, and its blocks. A block is read once, when it is first inserted; its
 * copies are made one curve at a time, as they are handed over. */
#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "io/exchange/dxf_entities.h"
#include "io/exchange/import.h"
#include "io/exchange/pen.h"

enum { DEEPEST = 100, LARGEST = 100000000 };
enum { EXTERNAL_BLOCK = 4 };

/* Copies of a block in rows and columns. */
struct insert {
    const struct block *block;
    spl_placement frame; /* in which they stand side by side */
    spl_placement first; /* of the block in that frame */
    size_t counts[2];
    double steps[2];
};

struct item {
    size_t line;
    bool is_insert;
    union {
        spl_spline curve;
        struct insert insert;
    };
};

struct block {
    const spl_dxf_group *head, *name; /* only while the file is read */
    enum { UNREAD, READING, READ } state;
    struct item *items;
    size_t count, capacity;
    size_t depth; /* of the inserts within it */
    double size;  /* as in the notes */
    spl_vertex base;
    bool external;
};

struct spl_dxf_drawing {
    struct block model, *blocks; /* sorted by name */
    size_t block_count, block_capacity;
    size_t most_points; /* of one curve */
};

struct reader {
    spl_dxf_drawing *drawing;
    spl_dxf_notes *notes;
    spl_error *error;
};

static void leave_out(spl_dxf_notes *notes, const spl_dxf_record *entity, const char *why)
{
    char what[sizeof notes->left_out[0].what];
    snprintf(what, sizeof what, "%.24s%s", spl_dxf_show(entity->head).text, why);
    size_t i = 0;
    while (i + 1 < SPL_DXF_KINDS && notes->left_out[i].count > 0 &&
           strcmp(notes->left_out[i].what, what) != 0)
        i++;
    snprintf(notes->left_out[i].what, sizeof what, "%s", i + 1 < SPL_DXF_KINDS ? what : "more");
    notes->left_out[i].count++;
}

static spl_status add_item(struct block *block, const struct item *item, double size,
                           spl_error *error)
{
    struct item *items =
        spl_grow(block->items, &block->capacity, block->count + 1, sizeof *items, error);
    if (!items)
        return SPL_NO_MEMORY;
    block->items = items;
    items[block->count++] = *item;
    block->size += size;
    return SPL_OK;
}

static spl_status read_curve(struct reader *reader, spl_dxf_record *entity, struct block *block)
{
    struct item item = {.line = entity->head->line};
    bool unclosed = false;
    spl_status status = spl_dxf_is(entity->head, "SPLINE")
                            ? spl_dxf_spline(entity, &item.curve, &unclosed)
                            : spl_dxf_curve(entity, &item.curve);
    if (status != SPL_OK)
        return status;
    if (!item.curve.coefs) {
        leave_out(reader->notes, entity, " of no length");
        return SPL_OK;
    }
    if (unclosed && reader->notes->unclosed_line == 0)
        reader->notes->unclosed_line = item.line;
    size_t points = item.curve.axes[0].count;
    reader->drawing->most_points = spl_max(reader->drawing->most_points, points);
    status = add_item(block, &item, (double)points, reader->error);
    if (status != SPL_OK)
        spl_spline_free(&item.curve);
    return status;
}

static struct insert place_block(spl_dxf_record *entity, const struct block *block)
{
    struct insert insert = {.block = block};
    spl_placement system = spl_dxf_object_system(entity), turned = SPL_IN_PLACE;
    turned.origin = spl_dxf_point(entity, 10, &turned.origin);
    turned.axes[0] = spl_direction(spl_dxf_number(entity, 50, 0));
    turned.axes[1] = (spl_vertex){{-turned.axes[0].at[1], turned.axes[0].at[0]}};
    insert.frame = spl_compose(&system, &turned);
    for (int k = 0; k < 3; k++) {
        double scale = spl_dxf_number(entity, 41 + k, 1);
        insert.first.axes[k].at[k] = scale;
        insert.first.origin.at[k] = -scale * block->base.at[k];
    }
    for (int k = 0; k < 2; k++) {
        size_t count = spl_dxf_whole(entity, 70 + k, 1);
        insert.steps[k] = spl_dxf_number(entity, 44 + k, 0);
        insert.counts[k] = insert.steps[k] == 0 ? 1 : spl_max(count, 1);
    }
    return insert;
}

static int compare_blocks(const void *a, const void *b)
{
    return spl_dxf_compare(((const struct block *)a)->name, ((const struct block *)b)->name);
}

static struct block *find_block(const spl_dxf_drawing *drawing, const spl_dxf_group *name)
{
    const struct block key = {.name = name};
    return drawing->block_count == 0
               ? NULL
               : bsearch(&key, drawing->blocks, drawing->block_count, sizeof key, compare_blocks);
}

static spl_status read_entities(struct reader *reader, const spl_dxf_group *head,
                                struct block *block, size_t depth);

static spl_status read_insert(struct reader *reader, spl_dxf_record *entity, struct block *outer,
                              size_t depth)
{
    const spl_dxf_group *name = spl_dxf_find(entity, 2);
    struct block *block = name ? find_block(reader->drawing, name) : NULL;
    if (!block || block->external) {
        leave_out(reader->notes, entity, " of a missing block");
        return SPL_OK;
    }
    if (block->state == READING)
        return spl_fail(reader->error, SPL_BAD_DATA, "block \"%s\" is inserted into itself",
                        spl_dxf_show(name).text);
    if (depth + block->depth >= DEEPEST)
        return spl_fail(reader->error, SPL_LIMIT, "blocks are nested past the limit of %d",
                        DEEPEST);
    spl_status status =
        block->state == READ ? SPL_OK : read_entities(reader, block->head, block, depth + 1);
    if (status != SPL_OK)
        return status;

    struct item item = {
        .line = entity->head->line, .is_insert = true, .insert = place_block(entity, block)};
    double size = (double)item.insert.counts[0] * (double)item.insert.counts[1] * (1 + block->size);
    outer->depth = spl_max(outer->depth, block->depth + 1);
    if (entity->status == SPL_OK && outer->size + size > LARGEST)
        return spl_fail(reader->error, SPL_LIMIT,
                        "with this INSERT the drawing grows past the limit of %d control points",
                        LARGEST);
    return entity->status == SPL_OK ? add_item(outer, &item, size, reader->error) : entity->status;
}

static spl_status read_entity(struct reader *reader, spl_dxf_record *entity, struct block *block,
                              size_t depth)
{
    const spl_dxf_group *type = entity->head;
    if (depth == 0 && spl_dxf_whole(entity, 67, 0) == 1)
        leave_out(reader->notes, entity, " in paper space");
    else if (spl_dxf_whole(entity, 60, 0) == 1)
        leave_out(reader->notes, entity, " made invisible");
    else if (spl_dxf_is(type, "INSERT"))
        return read_insert(reader, entity, block, depth);
    else if (spl_dxf_is(type, "SPLINE") || spl_dxf_is_curve(entity))
        return read_curve(reader, entity, block);
    else
        leave_out(reader->notes, entity, spl_dxf_is(type, "POLYLINE") ? " as a mesh" : "");
    return entity->status;
}

/* The record after this one and, for a POLYLINE, its vertices. */
static const spl_dxf_group *next_entity(const spl_dxf_group *head)
{
    bool polyline = spl_dxf_is(head, "POLYLINE");
    do
        head = spl_dxf_record_at(head, NULL).end;
    while (spl_dxf_is(head, "SEQEND") || (polyline && spl_dxf_is(head, "VERTEX")));
    return head;
}

/* Those that follow `head`, which starts a section or a block, up to the end of that. */
static spl_status read_entities(struct reader *reader, const spl_dxf_group *head,
                                struct block *block, size_t depth)
{
    const char *last = depth == 0 ? "ENDSEC" : "ENDBLK";
    block->state = READING;
    for (const spl_dxf_group *next = next_entity(head); !spl_dxf_is(next, last);
         next = next_entity(next)) {
        if (spl_dxf_is(next, "ENDSEC") || spl_dxf_is(next, "BLOCK"))
            return spl_fail_line(reader->error, SPL_BAD_DATA, next->line,
                                 "the %s of line %zu must end with %s before this",
                                 spl_dxf_show(head).text, head->line, last);
        spl_dxf_record entity = spl_dxf_record_at(next, reader->error);
        spl_status status = read_entity(reader, &entity, block, depth);
        if (status != SPL_OK && reader->error && reader->error->line == 0)
            reader->error->line = next->line;
        if (status != SPL_OK)
            return status;
    }
    block->state = READ;
    return SPL_OK;
}

static spl_status list_block(spl_dxf_drawing *drawing, spl_dxf_record *record)
{
    struct block block = {.head = record->head, .name = spl_dxf_find(record, 2)};
    block.base = spl_dxf_point(record, 10, &block.base);
    block.external = spl_dxf_whole(record, 70, 0) & EXTERNAL_BLOCK;
    if (record->status != SPL_OK || !block.name)
        return record->status;
    struct block *blocks = spl_grow(drawing->blocks, &drawing->block_capacity,
                                    drawing->block_count + 1, sizeof block, record->error);
    if (!blocks)
        return SPL_NO_MEMORY;
    drawing->blocks = blocks;
    blocks[drawing->block_count++] = block;
    return SPL_OK;
}

static bool is_section(const spl_dxf_group *head, const char *name)
{
    return spl_dxf_is(head, "SECTION") && head[1].code == 2 && spl_dxf_is(&head[1], name);
}

/* Sees that every section ends, and lists the blocks. */
static spl_status scan_sections(struct reader *reader, const spl_dxf_group *next)
{
    const spl_dxf_group *section = NULL;
    bool has_entities = false;
    while (!spl_dxf_is(next, "EOF") && !(section && spl_dxf_is(next, "SECTION"))) {
        spl_dxf_record record = spl_dxf_record_at(next, reader->error);
        if (!section && !spl_dxf_is(next, "SECTION"))
            return spl_fail_line(reader->error, SPL_BAD_DATA, next->line,
                                 "expected SECTION or EOF, but found \"%s\"",
                                 spl_dxf_show(next).text);
        if (!section || spl_dxf_is(next, "ENDSEC"))
            section = section ? NULL : next;
        has_entities = has_entities || is_section(next, "ENTITIES");
        if (section && is_section(section, "BLOCKS") && spl_dxf_is(next, "BLOCK")) {
            spl_status status = list_block(reader->drawing, &record);
            if (status != SPL_OK)
                return status;
        }
        next = record.end;
    }
    if (section)
        return spl_fail_line(reader->error, SPL_BAD_DATA, next->line,
                             "the SECTION of line %zu has no ENDSEC; the file may be cut short",
                             section->line);
    if (!has_entities)
        return spl_fail_line(reader->error, SPL_BAD_DATA, next->line,
                             "there is no section ENTITIES, in which a DXF file has its drawing");
    return SPL_OK;
}

spl_status spl_dxf_read(const char *text, size_t length, spl_dxf_drawing **drawing,
                        spl_dxf_notes *notes, spl_error *error)
{
    *notes = (spl_dxf_notes){0};
    spl_dxf_drawing *made = *drawing = spl_alloc_zero(1, sizeof *made, error);
    if (!made)
        return SPL_NO_MEMORY;
    struct reader reader = {made, notes, error};
    spl_dxf_group *groups;
    spl_status status = spl_dxf_split(text, length, &groups, &notes->trailing_line, error);
    if (status == SPL_OK)
        status = scan_sections(&reader, groups);
    if (status == SPL_OK && made->block_count > 0)
        qsort(made->blocks, made->block_count, sizeof *made->blocks, compare_blocks);
    for (const spl_dxf_group *next = groups; status == SPL_OK && !spl_dxf_is(next, "EOF");
         next = next_entity(next))
        if (is_section(next, "ENTITIES"))
            status = read_entities(&reader, next, &made->model, 0);
    free(groups);
    notes->size = made->model.size;
    if (status != SPL_OK) {
        spl_dxf_free(made);
        *drawing = NULL;
    }
    return status;
}

/* The drawing is gone through twice: first, without a handler, to check it and find `dim`. */
struct walk {
    spl_curve_handler *handler;
    void *context;
    size_t dim;
    double *points;
    spl_error *error;
};

static spl_status inspect(struct walk *walk, size_t count, size_t line)
{
    if (spl_find_nonfinite(walk->points, 3 * count) < 3 * count)
        return spl_fail_line(walk->error, SPL_LIMIT, line,
                             "in its place in the drawing, this is past the range of a double");
    spl_range all = spl_extent(walk->points, 3 * count, 1),
              z = spl_extent(walk->points + 2, count, 3);
    if (fmax(-z.low, z.high) > 4 * DBL_EPSILON * fmax(-all.low, all.high))
        walk->dim = 3;
    return SPL_OK;
}

static spl_status visit_curve(struct walk *walk, const struct item *item,
                              const spl_placement *placement)
{
    spl_spline curve = item->curve;
    size_t count = curve.axes[0].count;
    spl_place_points(placement, curve.coefs, count, walk->points);
    if (!walk->handler)
        return inspect(walk, count, item->line);
    for (size_t i = 0; i < 2 * count && walk->dim == 2; i++)
        walk->points[i] = walk->points[i + i / 2];
    curve.dim = walk->dim;
    curve.coefs = walk->points;
    return walk->handler(walk->context, &curve, walk->error);
}

static spl_status visit_block(struct walk *walk, const struct block *block,
                              const spl_placement *placement);

static spl_status visit_insert(struct walk *walk, const struct insert *insert,
                               const spl_placement *placement)
{
    spl_placement frame = spl_compose(placement, &insert->frame);
    spl_status status = SPL_OK;
    for (size_t row = 0; row < insert->counts[1] && status == SPL_OK; row++)
        for (size_t column = 0; column < insert->counts[0] && status == SPL_OK; column++) {
            spl_placement copy = insert->first;
            copy.origin.at[0] += (double)column * insert->steps[0];
            copy.origin.at[1] += (double)row * insert->steps[1];
            copy = spl_compose(&frame, &copy);
            status = visit_block(walk, insert->block, &copy);
        }
    return status;
}

static spl_status visit_block(struct walk *walk, const struct block *block,
                              const spl_placement *placement)
{
    spl_status status = SPL_OK;
    for (size_t i = 0; i < block->count && status == SPL_OK; i++) {
        const struct item *item = &block->items[i];
        status = item->is_insert ? visit_insert(walk, &item->insert, placement)
                                 : visit_curve(walk, item, placement);
    }
    return status;
}

spl_status spl_dxf_each_curve(const spl_dxf_drawing *drawing, spl_curve_handler *handler,
                              void *context, spl_error *error)
{
    struct walk walk = {.context = context, .dim = 2, .error = error};
    walk.points = spl_alloc(drawing->most_points, 3 * sizeof *walk.points, error);
    if (!walk.points)
        return SPL_NO_MEMORY;
    spl_status status = visit_block(&walk, &drawing->model, &SPL_IN_PLACE);
    walk.handler = handler;
    if (status == SPL_OK)
        status = visit_block(&walk, &drawing->model, &SPL_IN_PLACE);
    free(walk.points);
    return status;
}

static void free_block(struct block *block)
{
    for (size_t i = 0; i < block->count; i++)
        if (!block->items[i].is_insert)
            spl_spline_free(&block->items[i].curve);
    free(block->items);
}

void spl_dxf_free(spl_dxf_drawing *drawing)
{
    if (!drawing)
        return;
    free_block(&drawing->model);
    for (size_t i = 0; i < drawing->block_count; i++)
        free_block(&drawing->blocks[i]);
    free(drawing->blocks);
    free(drawing);
}
