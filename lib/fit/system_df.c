/* The degrees of freedom. With Z the inverse of R'R, they are the sum of r Z r' over the data's
 * rows r, and also the number of coefficients less that sum over the penalty's rows. Both need Z
 * only within each box, where Takahashi's recurrence gives it from the outside in. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/memory.h"
#include "fit/system.h"

/* Terms this much larger than the freedom used, or that left over, still give it to nine digits. */
static const double HARMLESS = 1e6;

/* Such a sum, and the size of the terms that cancel in it. */
struct trace {
    double sum, size;
};

/* Z in a box's columns, with two spare rows after it. */
struct inverse {
    const spl_system *system;
    spl_part part;
    const spl_box *box;
    size_t size, stride;
    double *entries;
    struct trace halves[2];
};

static void complete(const struct inverse *z)
{
    size_t stride = z->stride;
    double *sum = z->entries + z->size * stride;
    for (size_t r = spl_box_kept(z->system, z->box); r-- > 0;) {
        const double *row = z->box->rows + r * spl_box_stride(z->system, z->box);
        spl_combine_rows(z->system->level, z->entries + (r + 1) * stride, z->size - r - 1, stride,
                         row + r + 1, sum);
        double inverse = 1 / row[r], diagonal = inverse;
        for (size_t j = r + 1; j < z->size; j++) {
            double entry = -sum[j] * inverse;
            z->entries[r * stride + j] = z->entries[j * stride + r] = entry;
            diagonal -= row[j] * entry;
        }
        z->entries[r * stride + r] = diagonal * inverse;
    }
}

static struct trace trace_of_leaf(const struct inverse *z)
{
    const spl_cells *cells = spl_part_cells(z->system, z->part);
    size_t width = cells->width, stride = z->stride;
    double *sum = z->entries + z->size * stride, *row = sum + stride;
    struct trace trace = {0};
    for (size_t i = 0; i < z->box->cell_count * width; i++) {
        if (spl_cell_row(cells, z->box->cells[i / width], i % width)[0] == 0)
            continue;
        memset(row, 0, stride * sizeof *row);
        spl_leaf_row(z->system, z->box, i / width, z->part, i % width, row);
        spl_combine_rows(z->system->level, z->entries, z->size, stride, row, sum);
        for (size_t j = 0; j < z->size; j++) {
            trace.sum += row[j] * sum[j];
            trace.size += row[j] * z->entries[j * stride + j] * row[j];
        }
    }
    return trace;
}

/* The box around the root is NULL. */
static spl_status visit(void *context, size_t worker, size_t which, size_t count, spl_error *error)
{
    (void)worker, (void)count;
    struct inverse *outer = context;
    const spl_system *system = outer->system;
    const spl_box *box = outer->box ? outer->box->halves[which] : system->root;
    struct inverse z = {system, outer->part, box, .size = spl_box_pivots(system, box)};
    z.stride = spl_box_stride(system, box);
    z.entries = spl_alloc_zero(z.size + 2, z.stride * sizeof(double), error);
    if (!z.entries)
        return SPL_NO_MEMORY;
    for (size_t i = box->own; outer->box && i < z.size; i++) {
        const double *from = outer->entries + spl_box_place(box, outer->box, i) * outer->stride;
        for (size_t j = box->own; j < z.size; j++)
            z.entries[i * z.stride + j] = from[spl_box_place(box, outer->box, j)];
    }
    complete(&z);

    spl_status status = box->halves[0] ? spl_for_halves(system, box, visit, &z, error) : SPL_OK;
    struct trace both = {z.halves[0].sum + z.halves[1].sum, z.halves[0].size + z.halves[1].size};
    outer->halves[which] = box->halves[0] ? both : trace_of_leaf(&z);
    free(z.entries);
    return status;
}

spl_status spl_system_df(const spl_system *system, double *df, spl_error *error)
{
    *df = (double)system->count;
    if (!system->plate)
        return SPL_OK;
    struct inverse data = {.system = system, .part = SPL_PART_DATA};
    struct inverse penalty = {.system = system, .part = SPL_PART_PENALTY};
    spl_status status = visit(&data, 0, 0, 1, error);
    *df = data.halves[0].sum;
    if (status != SPL_OK ||
        data.halves[0].size <= HARMLESS * fmin(*df, (double)system->data->points - *df))
        return status;
    status = visit(&penalty, 0, 0, 1, error);
    if (!(data.halves[0].size <= penalty.halves[0].size))
        *df = (double)system->count - penalty.halves[0].sum;
    return status;
}
