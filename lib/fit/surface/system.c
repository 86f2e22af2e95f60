/* Multifrontal QR: each box reduces the triangles of its halves, or the rows of its cells. */
#include "fit/surface/system.h"

#include <stdlib.h>

#include "core/memory.h"
#include "core/threads.h"

enum { BLOCK = SPL_FRONT_BLOCK, THREAD_WORTH = 30000 };

static const spl_cells *cells_of(const spl_system *system, spl_part part)
{
    return part == SPL_PART_DATA ? system->data : &system->plate->rows;
}

static size_t pivot_count(const spl_system *system, const spl_box *box)
{
    return box->size + system->planes;
}

/* The rows that a box keeps; the planes' are the root's. */
static size_t kept_count(const spl_system *system, const spl_box *box)
{
    return box == system->root ? pivot_count(system, box) : box->own;
}

/* Where a column of `half`, from its `own` on, lies in the box around it. */
static size_t place_in(const spl_box *half, const spl_box *box, size_t column)
{
    return column < half->size ? half->places[column] : box->size + column - half->size;
}

static bool is_pin(const spl_system *system, size_t coef)
{
    for (size_t k = 0; k < system->planes; k++)
        if (system->plate->pins[k] == coef)
            return true;
    return false;
}

/* Adds row `index` of a leaf's cell number `cell` to `row`, which has the leaf's columns. */
static void leaf_row(const spl_system *system, const spl_box *leaf, size_t cell, spl_part part,
                     size_t index, double *row)
{
    const spl_cells *cells = cells_of(system, part);
    const double *entries = spl_cell_row(cells, leaf->cells[cell], index) - index;
    const uint32_t *columns = leaf->columns + cell * cells->width;
    double factor = part == SPL_PART_DATA ? 1 : system->strength;
    for (size_t j = index; j < cells->width; j++)
        row[columns[j]] += factor * entries[j];
    for (size_t k = 0; k < cells->shape.dim; k++)
        row[pivot_count(system, leaf) + k] = entries[cells->width + k];

    for (size_t k = 0; system->plate && k < system->planes && part == SPL_PART_DATA; k++) {
        const double *plane = system->plate->planes + k;
        double sum = 0;
        for (size_t j = index; j < cells->width; j++)
            sum += entries[j] * plane[leaf->coefs[columns[j]] * system->planes];
        row[leaf->size + k] = sum;
    }
    for (size_t j = 0; j < leaf->size && system->planes > 0 && leaf->at_corner; j++)
        if (is_pin(system, leaf->coefs[j]))
            row[j] = 0;
}

static void reduce_leaf(const spl_system *system, const spl_box *leaf, spl_front *front)
{
    size_t width = system->data->width, filled = 0;
    for (int part = system->plate ? SPL_PART_PENALTY : SPL_PART_DATA; part >= 0; part--) {
        const spl_cells *cells = cells_of(system, (spl_part)part);
        for (size_t i = 0; i < leaf->cell_count * width; i++) {
            if (spl_cell_row(cells, leaf->cells[i / width], i % width)[0] == 0)
                continue;
            leaf_row(system, leaf, i / width, (spl_part)part, i % width,
                     front->block + filled++ % BLOCK * front->stride);
            if (filled % BLOCK == 0)
                spl_front_absorb(front, 0);
        }
    }
    if (filled % BLOCK > 0)
        spl_front_absorb(front, 0);
}

/* Writes a row that `half` hands on, in the columns of the box around it. */
static void hand_on(const spl_box *half, const spl_front *front, size_t index, const spl_box *box,
                    size_t dim, double *row)
{
    const double *from = front->rows + index * front->stride;
    for (size_t j = index; j < front->pivots + dim; j++)
        row[place_in(half, box, j)] = from[j];
}

/* The columns keep their order, so the rows of one half already form a triangle. */
static void join_halves(const spl_box *box, const spl_front *halves, size_t dim, spl_front *front)
{
    const spl_box *half = box->halves[1];
    for (size_t r = half->own; r < halves[1].pivots; r++)
        hand_on(half, &halves[1], r, box, dim,
                front->rows + place_in(half, box, r) * front->stride);

    half = box->halves[0];
    for (size_t r = half->own; r < halves[0].pivots; r += BLOCK) {
        for (size_t i = 0; i < spl_min(BLOCK, halves[0].pivots - r); i++)
            hand_on(half, &halves[0], r + i, box, dim, front->block + i * front->stride);
        spl_front_absorb(front, place_in(half, box, r));
    }
}

/* Runs `task` for the halves of a box: on two threads if it is large, and its share of the cells
 * entitles it to them. */
static spl_status for_halves(const spl_system *system, const spl_box *box, spl_task *task,
                             void *context, spl_error *error)
{
    size_t share = system->threads * box->cell_count / system->data->count;
    if (share >= 2 && box->cell_count * system->data->size >= THREAD_WORTH)
        return spl_parallel(2, 1, task, context, error);
    spl_status status = task(context, 0, 0, 1, error);
    return status == SPL_OK ? task(context, 0, 1, 1, error) : status;
}

/* A pin's column is empty, and a pivot of 1 makes it 0. */
static spl_status keep_rows(const spl_system *system, spl_box *box, spl_front *front,
                            spl_error *error)
{
    for (size_t r = 0; r < box->own; r++)
        if (is_pin(system, box->coefs[r]))
            front->rows[r * front->stride + r] = 1;
    free(box->rows);
    box->rows =
        spl_duplicate(front->rows, kept_count(system, box), front->stride * sizeof(double), error);
    return box->rows ? SPL_OK : SPL_NO_MEMORY;
}

struct reduction {
    const spl_system *system;
    spl_box *const *boxes;
    spl_front fronts[2];
};

static spl_status reduce(void *context, size_t worker, size_t which, size_t count, spl_error *error)
{
    (void)worker, (void)count;
    struct reduction *outer = context;
    const spl_system *system = outer->system;
    spl_box *box = outer->boxes[which];
    spl_front *front = &outer->fronts[which];
    size_t dim = system->data->shape.dim;

    struct reduction inner = {.system = system, .boxes = box->halves};
    spl_status status = box->halves[0] ? for_halves(system, box, reduce, &inner, error) : SPL_OK;
    if (status == SPL_OK)
        status = spl_front_new(pivot_count(system, box), dim, system->level, front, error);
    if (status == SPL_OK && box->halves[0])
        join_halves(box, inner.fronts, dim, front);
    else if (status == SPL_OK)
        reduce_leaf(system, box, front);
    spl_front_free(&inner.fronts[0]);
    spl_front_free(&inner.fronts[1]);
    return status == SPL_OK ? keep_rows(system, box, front, error) : status;
}

spl_status spl_system_factor(const spl_system *system, spl_error *error)
{
    struct reduction whole = {.system = system, .boxes = &system->root};
    spl_status status = reduce(&whole, 0, 0, 1, error);
    spl_front_free(&whole.fronts[0]);
    return status;
}

static size_t unknown_at(const spl_system *system, const spl_box *box, size_t column)
{
    return column < box->size ? box->coefs[column] : system->count + column - box->size;
}

/* A number of size 1/2 to 1 that follows no pattern which a null vector could share. */
static double probe(size_t unknown)
{
    uint64_t bits = (unknown + 1) * 0x9e3779b97f4a7c15u;
    bits = (bits ^ bits >> 29) * 0xbf58476d1ce4e5b9u;
    double size = 0.5 + (double)(bits >> 32 & 0xffff) / 0x20000;
    return bits >> 63 ? size : -size;
}

static void solve_box(const spl_system *system, const spl_box *box, double *solution,
                      double *diagonal)
{
    size_t dim = system->data->shape.dim, pivots = pivot_count(system, box);
    for (size_t r = kept_count(system, box); r-- > 0;) {
        const double *row = box->rows + r * spl_front_stride(pivots + dim);
        size_t unknown = unknown_at(system, box, r);
        diagonal[unknown] = row[r];
        for (size_t k = 0; k <= dim; k++) {
            double sum = k < dim ? row[pivots + k] : is_pin(system, unknown) ? 0 : probe(unknown);
            for (size_t j = r + 1; j < pivots; j++)
                if (row[j] != 0)
                    sum -= row[j] * solution[unknown_at(system, box, j) * (dim + 1) + k];
            solution[unknown * (dim + 1) + k] = sum / row[r];
        }
    }
    for (size_t h = 0; h < 2 && box->halves[h]; h++)
        solve_box(system, box->halves[h], solution, diagonal);
}

void spl_system_solve(const spl_system *system, double *solution, double *diagonal)
{
    solve_box(system, system->root, solution, diagonal);
}
