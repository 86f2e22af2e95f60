/* A binary space partition (Fuchs, Kedem and Naylor 1980) by circles that follow the arcs, and
 * lines that cross them. An arc that reaches such a divider goes to both sides. Where none helps,
 * the arcs are halved; and if that comes to cost more than trying every pair would have, every pair
 * is tried. */
#include "query/intersect/partition.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/memory.h"
#include "bspline/pieces.h"
#include "bspline/units.h"
#include "query/patch/patch.h"

enum { FEW_ARCS = 8, SAMPLES = 24, MAX_CIRCLES = 8, MAX_HALVINGS = 40 };

/* A step is one look at an arc. Halving may take so many for each pair of a cell; to find that two
 * arcs may meet takes about so many. */
enum { STEPS_PER_PAIR = 4, STEPS_PER_FIND = 32 };

/* The shares of a cell's pairs that are left by a circle which ends the search for one, and by the
 * worst that is used. */
static const double GOOD_SHARE = 0.65, WORST_SHARE = 0.9;

enum side { BELOW, ABOVE, SIDES };

struct divider {
    spl_circle circle;
    double level;
    enum side side;
    const struct divider *outer;
};

/* The arcs of each curve that may reach the inside of some dividers. */
struct cell {
    const spl_boxed_arc **arcs[2];
    size_t counts[2];
    const struct divider *dividers;
    size_t halvings;
};

struct search {
    double margins[2];
    spl_piece_pairs *pairs;
    double steps_left; /* the steps left before halving is given up */
    uint64_t random;
    spl_error *error;
};

static spl_status search_cell(struct search *search, const struct cell *cell);

static double pair_count(const struct cell *cell)
{
    return (double)cell->counts[0] * (double)cell->counts[1];
}

/* Makes room for so many arcs of each curve, which is freed through arcs[0]. */
static spl_status alloc_cell(struct cell *cell, const size_t *counts, spl_error *error)
{
    cell->arcs[0] = spl_alloc(counts[0] + counts[1], sizeof(spl_boxed_arc *), error);
    cell->arcs[1] = cell->arcs[0] ? cell->arcs[0] + counts[0] : NULL;
    cell->counts[0] = cell->counts[1] = 0;
    return cell->arcs[0] ? SPL_OK : SPL_NO_MEMORY;
}

/* Arcs of `order` points each, in one block. */
static spl_boxed_arc *alloc_arcs(size_t count, size_t order, spl_error *error)
{
    spl_boxed_arc *arcs = spl_alloc(count, sizeof *arcs + 3 * order * sizeof(double), error);
    for (size_t i = 0; arcs && i < count; i++)
        arcs[i] =
            (spl_boxed_arc){.count = order, .points = (double *)(arcs + count) + 3 * order * i};
    return arcs;
}

static bool reaches(spl_range levels, double level, enum side side)
{
    return side == BELOW ? levels.low <= level : levels.high >= level;
}

/* Trying every pair */

static spl_status add_pair(struct search *search, size_t first, size_t second)
{
    spl_piece_pairs *pairs = search->pairs;
    spl_piece_pair *items =
        spl_grow(pairs->items, &pairs->capacity, pairs->count + 1, sizeof *items, search->error);
    if (!items)
        return SPL_NO_MEMORY;
    pairs->items = items;
    search->steps_left -= STEPS_PER_FIND;
    items[pairs->count++] = (spl_piece_pair){{first, second}};
    return SPL_OK;
}

static spl_status try_all_pairs(struct search *search, const struct cell *cell)
{
    const double *margins = search->margins;
    size_t few = cell->counts[1] < cell->counts[0];
    search->steps_left -= pair_count(cell);
    spl_status status = SPL_OK;
    for (size_t i = 0; i < cell->counts[few] && search->steps_left >= 0; i++) {
        const spl_boxed_arc *arc = cell->arcs[few][i];
        const spl_fat_arc fat = spl_fatten(arc, margins);
        for (size_t j = 0; j < cell->counts[!few] && status == SPL_OK; j++) {
            const spl_boxed_arc *other = cell->arcs[!few][j];
            if (spl_fat_arc_may_meet(&fat, other, margins))
                status = few ? add_pair(search, other->span, arc->span)
                             : add_pair(search, arc->span, other->span);
        }
    }
    return status;
}

/* Choosing a circle */

static const spl_boxed_arc *any_arc(struct search *search, const struct cell *cell, size_t curve)
{
    search->random = search->random * 6364136223846793005u + 1442695040888963407u;
    return cell->arcs[curve][(search->random >> 33) % cell->counts[curve]];
}

/* Sets the divider's level to the median of a sample. Returns the share of the pairs that it
 * leaves. */
static double rate_divider(struct search *search, const struct cell *cell, struct divider *divider)
{
    spl_range levels[SAMPLES];
    double middles[SAMPLES], inside[SIDES][2] = {{0}};
    for (size_t i = 0; i < SAMPLES; i++) {
        levels[i] =
            spl_circle_levels(&divider->circle, any_arc(search, cell, i % 2), search->margins);
        double middle = isfinite(levels[i].low) ? spl_middle(levels[i]) : 0;
        size_t place = i;
        for (; place > 0 && middles[place - 1] > middle; place--)
            middles[place] = middles[place - 1];
        middles[place] = middle;
    }
    divider->level = spl_middle((spl_range){middles[SAMPLES / 2 - 1], middles[SAMPLES / 2]});
    for (size_t i = 0; i < SAMPLES; i++)
        for (enum side side = BELOW; side < SIDES; side++)
            inside[side][i % 2] += reaches(levels[i], divider->level, side);
    return 4 * (inside[BELOW][0] * inside[BELOW][1] + inside[ABOVE][0] * inside[ABOVE][1]) /
           (SAMPLES * SAMPLES);
}

static struct divider choose_divider(struct search *search, const struct cell *cell)
{
    struct divider best = {0};
    double least = INFINITY;
    for (size_t i = 0; i < MAX_CIRCLES && least > GOOD_SHARE; i++) {
        const spl_boxed_arc *arc = any_arc(search, cell, i / 2 % 2);
        struct divider divider = {i % 2 ? spl_circle_across(arc) : spl_circle_along(arc),
                                  .outer = cell->dividers};
        double share = rate_divider(search, cell, &divider);
        search->steps_left -= SAMPLES;
        if (share < least) {
            least = share;
            best = divider;
        }
    }
    return best;
}

/* Searches on both sides of a circle, or clears *parted if none is worth it. */
static spl_status part_cell(struct search *search, const struct cell *cell, bool *parted)
{
    struct divider divider = choose_divider(search, cell);
    struct cell parts[SIDES] = {{.dividers = &divider, .halvings = cell->halvings},
                                {.dividers = &divider, .halvings = cell->halvings}};
    spl_status status = SPL_OK;
    for (enum side side = BELOW; side < SIDES && status == SPL_OK; side++)
        status = alloc_cell(&parts[side], cell->counts, search->error);
    for (size_t c = 0; c < 2 && status == SPL_OK; c++)
        for (size_t i = 0; i < cell->counts[c]; i++) {
            spl_range levels =
                spl_circle_levels(&divider.circle, cell->arcs[c][i], search->margins);
            for (enum side side = BELOW; side < SIDES; side++)
                if (reaches(levels, divider.level, side))
                    parts[side].arcs[c][parts[side].counts[c]++] = cell->arcs[c][i];
        }
    search->steps_left -= (double)(cell->counts[0] + cell->counts[1]);
    *parted =
        pair_count(&parts[BELOW]) + pair_count(&parts[ABOVE]) <= WORST_SHARE * pair_count(cell);
    for (enum side side = BELOW; side < SIDES; side++) {
        divider.side = side;
        if (status == SPL_OK && *parted)
            status = search_cell(search, &parts[side]);
        free(parts[side].arcs[0]);
    }
    return status;
}

/* Halving the arcs */

static double mean_size(const struct cell *cell)
{
    double sum = 0;
    for (size_t c = 0; c < 2; c++)
        for (size_t i = 0; i < cell->counts[c]; i++)
            sum += spl_boxed_arc_size(cell->arcs[c][i]);
    return sum / (double)(cell->counts[0] + cell->counts[1]);
}

static void add_if_inside(const struct search *search, const spl_boxed_arc *arc, size_t curve,
                          struct cell *cell)
{
    for (const struct divider *divider = cell->dividers; divider; divider = divider->outer)
        if (!reaches(spl_circle_levels(&divider->circle, arc, search->margins), divider->level,
                     divider->side))
            return;
    cell->arcs[curve][cell->counts[curve]++] = arc;
}

static spl_status search_halves(struct search *search, const struct cell *cell)
{
    const size_t room[] = {2 * cell->counts[0], 2 * cell->counts[1]};
    struct cell finer = {.dividers = cell->dividers, .halvings = cell->halvings + 1};
    spl_boxed_arc *halves[2] = {NULL, NULL};
    double small = mean_size(cell) / 2;
    spl_status status = alloc_cell(&finer, room, search->error);
    for (size_t c = 0; c < 2 && status == SPL_OK; c++) {
        halves[c] = alloc_arcs(room[c], cell->arcs[c][0]->count, search->error);
        status = halves[c] ? SPL_OK : SPL_NO_MEMORY;
        for (size_t i = 0; i < cell->counts[c] && status == SPL_OK; i++) {
            if (spl_boxed_arc_size(cell->arcs[c][i]) < small) {
                finer.arcs[c][finer.counts[c]++] = cell->arcs[c][i];
                continue;
            }
            spl_boxed_arc_halve(cell->arcs[c][i], halves[c] + 2 * i);
            add_if_inside(search, &halves[c][2 * i], c, &finer);
            add_if_inside(search, &halves[c][2 * i + 1], c, &finer);
        }
    }
    search->steps_left -= 4 * (double)(room[0] + room[1]);
    if (status == SPL_OK)
        status = search_cell(search, &finer);
    free(halves[0]);
    free(halves[1]);
    free(finer.arcs[0]);
    return status;
}

/* For a cell of whole pieces that no circle parts. */
static spl_status halve_or_try_all(struct search *search, const struct cell *cell)
{
    size_t found = search->pairs->count;
    search->steps_left = STEPS_PER_PAIR * pair_count(cell);
    spl_status status = search_halves(search, cell);
    bool given_up = search->steps_left < 0;
    search->steps_left = INFINITY;
    if (status != SPL_OK || !given_up)
        return status;
    search->pairs->count = found;
    return try_all_pairs(search, cell);
}

static spl_status search_cell(struct search *search, const struct cell *cell)
{
    if (search->steps_left < 0)
        return SPL_OK;
    if (spl_min(cell->counts[0], cell->counts[1]) <= FEW_ARCS)
        return try_all_pairs(search, cell);
    bool parted = false;
    spl_status status = part_cell(search, cell, &parted);
    if (status != SPL_OK || parted)
        return status;
    if (cell->halvings == 0)
        return halve_or_try_all(search, cell);
    bool worth_it = cell->halvings < MAX_HALVINGS &&
                    pair_count(cell) > FEW_ARCS * (double)(cell->counts[0] + cell->counts[1]);
    return worth_it ? search_halves(search, cell) : try_all_pairs(search, cell);
}

/* The whole curves */

/* Keeps circles round, unless the two coordinates seem to have different units. */
static void choose_scales(const spl_range *box, double *scales)
{
    for (size_t k = 0; k < 2; k++)
        scales[k] = spl_unit_scale(box[k].high / 2 - box[k].low / 2);
    if (scales[0] <= 16 * scales[1] && scales[1] <= 16 * scales[0])
        scales[1] = scales[0];
}

/* Allocates an arc for each piece of a curve, and adds them to the cell. */
static spl_status read_arcs(const spl_spline *const *curves, size_t c, const spl_range *box,
                            const double *scales, spl_boxed_arc **arcs, struct cell *cell,
                            spl_error *error)
{
    const spl_basis *basis = &curves[c]->axes[0];
    if (!(*arcs = alloc_arcs(basis->count - basis->degree, basis->degree + 1, error)))
        return SPL_NO_MEMORY;
    spl_patch_reader reader;
    spl_status status = spl_patch_reader_new(curves[c], &reader, error);
    for (size_t k = 0; k < 2 && status == SPL_OK; k++) {
        reader.origin[k] = spl_middle(box[k]);
        reader.scales[k] = scales[k];
    }
    for (size_t span = spl_first_span(basis); span < basis->count && status == SPL_OK;
         span = spl_next_span(basis, span)) {
        spl_boxed_arc *arc = *arcs + cell->counts[c];
        spl_read_plane_piece(&reader, span, arc->points);
        arc->span = span;
        spl_boxed_arc_measure(arc);
        cell->arcs[c][cell->counts[c]++] = arc;
    }
    spl_patch_reader_free(&reader);
    return status;
}

static int compare_pairs(const void *first, const void *second)
{
    const size_t *a = ((const spl_piece_pair *)first)->spans;
    const size_t *b = ((const spl_piece_pair *)second)->spans;
    size_t c = a[0] == b[0];
    return (a[c] > b[c]) - (a[c] < b[c]);
}

static void drop_repeats(spl_piece_pairs *pairs)
{
    if (pairs->count == 0)
        return;
    qsort(pairs->items, pairs->count, sizeof *pairs->items, compare_pairs);
    size_t kept = 1;
    for (size_t i = 1; i < pairs->count; i++)
        if (compare_pairs(&pairs->items[kept - 1], &pairs->items[i]) != 0)
            pairs->items[kept++] = pairs->items[i];
    pairs->count = kept;
}

spl_status spl_near_pieces(const spl_spline *const *curves, const spl_range *box,
                           const double *margins, spl_piece_pairs *pairs, spl_error *error)
{
    double scales[2];
    choose_scales(box, scales);
    struct search search = {
        {margins[0] * scales[0], margins[1] * scales[1]}, pairs, INFINITY, .error = error};
    struct cell whole = {0};
    spl_boxed_arc *arcs[2] = {NULL, NULL};
    spl_status status =
        alloc_cell(&whole, (size_t[]){curves[0]->axes[0].count, curves[1]->axes[0].count}, error);
    for (size_t c = 0; c < 2 && status == SPL_OK; c++)
        status = read_arcs(curves, c, box, scales, &arcs[c], &whole, error);
    if (status == SPL_OK)
        status = search_cell(&search, &whole);
    drop_repeats(pairs);
    free(arcs[0]);
    free(arcs[1]);
    free(whole.arcs[0]);
    return status;
}
