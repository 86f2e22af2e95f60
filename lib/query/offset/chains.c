/* Stretches that were neighbours in the raw offset stay so. Each other end is linked to a free
 * start, in rounds of a growing radius, so that the nearest are paired first. */
#include "query/offset/chains.h"

#include <stdlib.h>

#include "base/memory.h"

#define NONE SIZE_MAX

/* Starts are sorted along this unit vector, which no line of a drawing is likely to be across. */
static const spl_xy SWEEP = {0.8191725133961645, 0.5735472023261998};

struct link {
    size_t next, previous;
    bool listed;
};

struct start {
    double key;
    spl_xy point;
    size_t stretch;
    size_t skip; /* itself while it is free; then a later place, with none free between */
};

struct linker {
    const spl_raw_offset *raw;
    const spl_stretch *stretches;
    struct link *links;
    size_t count;
    struct start *starts; /* and one that stays free, past all others */
    size_t start_count;
    double near; /* ends that are no farther apart may be linked in any direction */
};

static spl_offset_point end_of(const struct linker *linker, size_t stretch, size_t end)
{
    return spl_stretch_end(linker->raw, linker->stretches[stretch], end);
}

static void join(struct link *links, size_t from, size_t to)
{
    links[from].next = to;
    links[to].previous = from;
}

static bool continues(const spl_raw_offset *raw, spl_stretch a, spl_stretch b)
{
    bool at_seam = b.section == raw->sections && a.section->turning.high == raw->period;
    bool adjacent = b.section == a.section + 1 && a.section->turning.high == b.section->turning.low;
    return (at_seam || adjacent) && a.part.high == a.section->part.high &&
           b.part.low == b.section->part.low;
}

static int compare_starts(const void *first, const void *second)
{
    const struct start *a = first, *b = second;
    if (a->key != b->key)
        return a->key < b->key ? -1 : 1;
    return (a->stretch > b->stretch) - (a->stretch < b->stretch);
}

static void list_starts(struct linker *linker)
{
    size_t count = 0;
    for (size_t i = 0; i < linker->count; i++) {
        if (linker->links[i].previous == NONE) {
            spl_xy point = end_of(linker, i, 0).point;
            linker->starts[count++] = (struct start){spl_xy_dot(SWEEP, point), point, i, 0};
        }
    }
    qsort(linker->starts, count, sizeof *linker->starts, compare_starts);
    linker->starts[count].key = INFINITY;
    for (size_t i = 0; i <= count; i++)
        linker->starts[i].skip = i;
    linker->start_count = count;
}

static size_t next_free(struct start *starts, size_t at)
{
    while (starts[at].skip != at)
        at = starts[at].skip = starts[starts[at].skip].skip;
    return at;
}

static void link_end(struct linker *linker, size_t from, double radius)
{
    struct start *starts = linker->starts;
    spl_offset_point end = end_of(linker, from, 1);
    double key = spl_xy_dot(SWEEP, end.point);
    size_t low = 0;
    for (size_t high = linker->start_count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (starts[middle].key < key - radius)
            low = middle + 1;
        else
            high = middle;
    }
    for (size_t at = next_free(starts, low); starts[at].key <= key + radius;
         at = next_free(starts, at + 1)) {
        spl_xy gap = spl_xy_minus(starts[at].point, end.point);
        if (starts[at].stretch != from && spl_xy_length(gap) <= radius &&
            fabs(spl_xy_cross(end.tangent, gap)) <= linker->near) {
            join(linker->links, from, starts[at].stretch);
            starts[at].skip = at + 1;
            return;
        }
    }
}

static void link_all(struct linker *linker, double widest)
{
    enum { ROUNDS = 12, BITS = 2 };
    struct link *links = linker->links;
    size_t count = linker->count;
    for (size_t i = 0; i < count; i++)
        links[i] = (struct link){NONE, NONE, false};
    for (size_t i = 0; i < count; i++)
        if (continues(linker->raw, linker->stretches[i], linker->stretches[(i + 1) % count]))
            join(links, i, (i + 1) % count);
    list_starts(linker);
    for (int round = ROUNDS; round >= 0; round--)
        for (size_t i = 0; i < count; i++)
            if (links[i].next == NONE)
                link_end(linker, i, ldexp(widest, -BITS * round));
}

/* Copies the chain that holds a stretch. Returns whether it gets farther than `least` from its
 * start. */
static bool walk(const struct linker *linker, size_t member, double least, spl_stretch *out,
                 spl_chain *chain)
{
    struct link *links = linker->links;
    size_t first = member;
    while (links[first].previous != NONE && links[first].previous != member)
        first = links[first].previous;
    *chain = (spl_chain){out, 0, links[first].previous == member};
    first = chain->closed ? member : first;
    spl_xy start = end_of(linker, first, 0).point;
    bool extended = false;
    for (size_t i = first; i != NONE && !links[i].listed; i = links[i].next) {
        links[i].listed = true;
        out[chain->count++] = linker->stretches[i];
        extended = extended || spl_xy_distance(end_of(linker, i, 1).point, start) > least;
    }
    return extended;
}

spl_status spl_offset_chains(const spl_raw_offset *raw, const spl_stretches *kept, double blur,
                             spl_chain_list *chains, spl_error *error)
{
    size_t count = kept->count;
    *chains = (spl_chain_list){.items = spl_alloc(count, sizeof *chains->items, error),
                               .stretches = spl_alloc(count, sizeof *chains->stretches, error)};
    struct linker linker = {raw,
                            kept->items,
                            .links = spl_alloc(count, sizeof *linker.links, error),
                            .count = count,
                            .starts = spl_alloc(count + 1, sizeof *linker.starts, error),
                            .near = 4 * raw->units.fine};
    bool ready = chains->items && chains->stretches && linker.links && linker.starts;
    double widest = fmax(blur, linker.near);
    if (ready)
        link_all(&linker, widest);
    for (size_t i = 0, used = 0; i < count && ready; i++) {
        spl_chain *chain = &chains->items[chains->count];
        if (!linker.links[i].listed && walk(&linker, i, widest, chains->stretches + used, chain)) {
            used += chain->count;
            chains->count++;
        }
    }
    free(linker.links);
    free(linker.starts);
    return ready ? SPL_OK : SPL_NO_MEMORY;
}

void spl_chain_list_free(spl_chain_list *chains)
{
    free(chains->items);
    free(chains->stretches);
    *chains = (spl_chain_list){0};
}
