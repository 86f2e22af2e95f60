#include "query/solve.h"

#include <stdlib.h>

#include "core/basis.h"
#include "core/memory.h"
#include "query/roots/piece_poly.h"
#include "query/roots/zeros.h"
#include "query/units.h"

struct problem {
    spl_component of;
    spl_question question;
};

struct mark {
    double x;
    spl_side side;
    spl_event event;
    bool at_level;
};

static void signed_piece(const void *context, size_t previous, size_t span, spl_signed_piece *piece)
{
    const struct problem *problem = context;
    spl_find find = problem->question.find;
    bool jumps_count = find == SPL_FIND_EXTREMA && previous != SIZE_MAX;
    piece->impulse = jumps_count ? spl_piece_jump(problem->of, previous, span) : 0;
    if (find == SPL_FIND_ROOTS) {
        piece->null = spl_piece_excess(problem->of, span, problem->question.level, &piece->poly);
        return;
    }
    if (problem->of.index == SPL_WHOLE_CURVE)
        spl_piece_curvature(problem->of.curve, span, &piece->poly);
    else
        spl_piece_derivative(problem->of, span, find == SPL_FIND_EXTREMA ? 1 : 2, &piece->poly);
    piece->null = spl_poly_is_null(&piece->poly);
}

static size_t mark_root(const spl_basis *basis, spl_zero zero, struct mark *marks)
{
    if (zero.kind != SPL_ZERO_STRETCH) {
        int rise = zero.after - zero.before;
        spl_event event = rise > 0 ? SPL_EVENT_UP : rise < 0 ? SPL_EVENT_DOWN : SPL_EVENT_TOUCH;
        marks[0] = (struct mark){spl_unseamed(basis, zero.x), zero.side, event,
                                 zero.kind == SPL_ZERO_POINT};
        return 1;
    }
    size_t count = 0;
    marks[count++] = (struct mark){zero.x, SPL_FROM_RIGHT, SPL_EVENT_START, true};
    if (zero.end <= zero.x) {
        spl_range domain = spl_basis_domain(basis);
        marks[count++] = (struct mark){domain.high, SPL_FROM_LEFT, SPL_EVENT_END, true};
        marks[count++] = (struct mark){domain.low, SPL_FROM_RIGHT, SPL_EVENT_START, true};
    }
    marks[count++] = (struct mark){zero.end, SPL_FROM_LEFT, SPL_EVENT_END, true};
    return count;
}

static double middle_of(const spl_basis *basis, spl_zero stretch)
{
    spl_range domain = spl_basis_domain(basis);
    double length = stretch.end - stretch.x;
    if (length <= 0)
        length += domain.high - domain.low;
    double middle = stretch.x + length / 2;
    /* A stretch one double wide has no middle, and its end belongs to the next piece. */
    return middle == stretch.end ? stretch.x : middle;
}

static size_t mark_sign_change(const spl_basis *basis, spl_zero zero, spl_find find,
                               struct mark *marks)
{
    if (zero.before * zero.after >= 0)
        return 0;
    double x = zero.kind == SPL_ZERO_STRETCH ? middle_of(basis, zero) : zero.x;
    spl_event rising = find == SPL_FIND_EXTREMA ? SPL_EVENT_MIN : SPL_EVENT_UP;
    spl_event falling = find == SPL_FIND_EXTREMA ? SPL_EVENT_MAX : SPL_EVENT_DOWN;
    marks[0] =
        (struct mark){spl_unseamed(basis, x), zero.side, zero.after > 0 ? rising : falling, false};
    return 1;
}

/* Where the marks of a periodic spline pass the seam; else 0. */
static size_t find_first(const struct mark *marks, size_t count)
{
    for (size_t i = 1; i < count; i++)
        if (marks[i].x < marks[i - 1].x)
            return i;
    return 0;
}

static spl_status fill_rows(const struct problem *problem, const struct mark *marks, size_t count,
                            double *rows, spl_error *error)
{
    const spl_spline *curve = problem->of.curve;
    spl_evaluator *from[2] = {NULL, NULL};
    spl_status status = SPL_OK;
    for (spl_side side = SPL_FROM_RIGHT; side <= SPL_FROM_LEFT && status == SPL_OK; side++)
        status = spl_evaluator_new(curve, &(spl_eval_options){.side = side}, 1, &from[side], error);

    size_t first = find_first(marks, count);
    for (size_t i = 0; i < count && status == SPL_OK; i++) {
        const struct mark *mark = &marks[(first + i) % count];
        double *row = rows + i * (curve->dim + 2);
        row[0] = mark->x;
        row[1 + curve->dim] = mark->event;
        if (curve->dim > 1 || !mark->at_level)
            status = spl_evaluator_run(from[mark->side], &mark->x, 1, row + 1, error);
        if (mark->at_level)
            row[1 + problem->of.index] = problem->question.level;
    }
    spl_evaluator_free(from[0]);
    spl_evaluator_free(from[1]);
    return status;
}

static spl_status tabulate(const struct problem *problem, const spl_zeros *zeros,
                           spl_events *events, spl_error *error)
{
    const spl_basis *basis = &problem->of.curve->axes[0];
    spl_find find = problem->question.find;
    struct mark *marks = spl_alloc(2 * zeros->count + 2, sizeof *marks, error);
    if (!marks)
        return SPL_NO_MEMORY;
    size_t count = 0;
    for (size_t i = 0; i < zeros->count; i++)
        count += find == SPL_FIND_ROOTS
                     ? mark_root(basis, zeros->items[i], marks + count)
                     : mark_sign_change(basis, zeros->items[i], find, marks + count);

    double *rows = spl_alloc(count, (problem->of.curve->dim + 2) * sizeof *rows, error);
    spl_status status = rows ? fill_rows(problem, marks, count, rows, error) : SPL_NO_MEMORY;
    free(marks);
    if (status == SPL_OK)
        *events = (spl_events){rows, count};
    else
        free(rows);
    return status;
}

spl_status spl_solve(const spl_spline *curve, spl_question question, spl_events *events,
                     spl_error *error)
{
    *events = (spl_events){0};
    const struct problem problem = {{curve, question.component, 0}, question};
    spl_zeros zeros;
    spl_status status = spl_find_zeros(&curve->axes[0], signed_piece, &problem, &zeros, error);
    if (status == SPL_OK)
        status = tabulate(&problem, &zeros, events, error);
    free(zeros.items);
    return status;
}
