/* Boxes are opened in the order of their distance from the target, until the next is farther than
 * the best point found. */
#include "query/closest.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "core/array.h"
#include "core/error.h"
#include "core/memory.h"
#include "query/patch/foot.h"
#include "query/units.h"

struct entry {
    double square; /* of a distance that nothing in the node is within */
    size_t node;
};

struct hunt {
    const spl_box_tree *tree;
    spl_foot_work work;
    spl_foot foot;
    struct entry *heap;
    size_t count, capacity;
};

static spl_status push(struct hunt *hunt, struct entry entry, spl_error *error)
{
    if (hunt->count == hunt->capacity) {
        struct entry *heap =
            spl_grow(hunt->heap, &hunt->capacity, hunt->count + 1, sizeof *heap, error);
        if (!heap)
            return SPL_NO_MEMORY;
        hunt->heap = heap;
    }
    size_t at = hunt->count++;
    for (; at > 0 && hunt->heap[(at - 1) / 2].square > entry.square; at = (at - 1) / 2)
        hunt->heap[at] = hunt->heap[(at - 1) / 2];
    hunt->heap[at] = entry;
    return SPL_OK;
}

static struct entry pop(struct hunt *hunt)
{
    struct entry *heap = hunt->heap, top = heap[0], last = heap[--hunt->count];
    size_t at = 0;
    for (size_t child; (child = 2 * at + 1) < hunt->count; at = child) {
        child += child + 1 < hunt->count && heap[child + 1].square < heap[child].square;
        if (heap[child].square >= last.square)
            break;
        heap[at] = heap[child];
    }
    heap[at] = last;
    return top;
}

static double square_to_box(const struct hunt *hunt, size_t node)
{
    const spl_range *sides = spl_box(hunt->tree, node);
    double square = 0, scale = hunt->foot.scale;
    for (size_t k = 0; k < hunt->tree->dim; k++) {
        double target = hunt->foot.target[k];
        double inside = target < sides[k].low ? sides[k].low : target;
        inside = inside > sides[k].high ? sides[k].high : inside;
        double gap = inside * scale - target * scale;
        square += gap * gap;
    }
    return square;
}

/* To the plane that faces the target and has a leaf's control points behind it. From afar, a box
 * errs by the size of the patch, and this plane only by the square of that. */
static double square_to_plane(const struct hunt *hunt, size_t node)
{
    const spl_patch_reader *reader = &hunt->work.reader;
    size_t dim = hunt->tree->dim;
    const double *coefs = reader->spline->coefs + hunt->tree->nodes[node].corner * dim;
    const double *target = hunt->foot.target;
    double *normal = hunt->work.offset, scale = hunt->foot.scale, length = 0, least = INFINITY;
    for (size_t k = 0; k < dim; k++) {
        normal[k] = spl_middle(spl_box(hunt->tree, node)[k]) * scale - target[k] * scale;
        length += normal[k] * normal[k];
    }
    for (size_t i = 0; i < reader->net.size; i++) {
        double along = 0;
        for (size_t k = 0; k < dim; k++)
            along += normal[k] * (coefs[reader->offsets[i] * dim + k] * scale - target[k] * scale);
        least = along < least ? along : least;
    }
    return least > 0 && length > DBL_MIN ? least / length * least : 0;
}

static bool is_within_reach(const struct hunt *hunt, double square)
{
    double reach = hunt->foot.distance + hunt->foot.slack;
    return square <= reach * reach;
}

static spl_status enqueue(struct hunt *hunt, size_t node, spl_error *error)
{
    double square = square_to_box(hunt, node);
    if (hunt->tree->nodes[node].second == 0 && is_within_reach(hunt, square))
        square = fmax(square, square_to_plane(hunt, node));
    return is_within_reach(hunt, square) ? push(hunt, (struct entry){square, node}, error) : SPL_OK;
}

static void aim(struct hunt *hunt, const double *target)
{
    const spl_range *sides = spl_box(hunt->tree, 0);
    double largest = 0;
    for (size_t k = 0; k < hunt->tree->dim; k++)
        largest = fmax(fmax(largest, fabs(target[k])), fmax(-sides[k].low, sides[k].high));
    hunt->foot =
        (spl_foot){.target = target, .scale = spl_unit_scale(largest), .distance = INFINITY};
    hunt->count = 0;
}

static spl_status find(struct hunt *hunt, const double *target, double *row, spl_error *error)
{
    aim(hunt, target);
    spl_status status = enqueue(hunt, 0, error);
    while (status == SPL_OK && hunt->count > 0 && is_within_reach(hunt, hunt->heap[0].square)) {
        size_t node = pop(hunt).node;
        const struct spl_box_node *links = &hunt->tree->nodes[node];
        if (links->second == 0)
            status = spl_foot_improve(&hunt->work, links->corner, &hunt->foot, error);
        else if ((status = enqueue(hunt, node + 1, error)) == SPL_OK)
            status = enqueue(hunt, links->second, error);
    }
    if (status == SPL_OK && isinf(hunt->foot.distance))
        return spl_fail(error, SPL_LIMIT, "the distances are past the range of a double");
    if (status == SPL_OK)
        spl_foot_write(&hunt->work, &hunt->foot, row);
    return status;
}

spl_status spl_closest(const spl_spline *spline, const spl_box_tree *tree, const double *targets,
                       size_t count, double *rows, spl_error *error)
{
    size_t dim = spline->dim, width = spline->vars + dim + 1;
    struct hunt hunt = {.tree = tree};
    spl_status status = spl_foot_work_new(spline, &hunt.work, error);
    for (size_t i = 0; i < count && status == SPL_OK; i++) {
        if (spl_find_nonfinite(targets + i * dim, dim) == dim)
            status = find(&hunt, targets + i * dim, rows + i * width, error);
        else
            for (size_t j = 0; j < width; j++)
                rows[i * width + j] = NAN;
    }
    spl_foot_work_free(&hunt.work);
    free(hunt.heap);
    return status;
}
