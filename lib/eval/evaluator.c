/* Evaluation at many positions: the kernels do what they can, and the general path the rest. */
#include <stdlib.h>
#include <string.h>

#include "core/array.h"
#include "core/basis.h"
#include "core/error.h"
#include "core/memory.h"
#include "core/spline.h"
#include "eval/kernels.h"
#include "eval/point.h"
#include "eval/quotient.h"

enum {
    FEW = 512,           /* positions that repay no preparation */
    PER_PIECE = 8,       /* positions that repay the power form of a span */
    BLOCK = 1024,        /* positions in one call of a kernel */
    MAX_PLANS = 16,      /* derivatives that the kernels compute for a rational spline */
    MAX_TERMS = 1 << 12, /* and that the general path does, in time that grows as their square */
};

struct spl_evaluator {
    const spl_spline *spline;
    spl_eval_options options;
    const spl_kernels *kernels;
    spl_spline lifted; /* the homogeneous form of a rational spline */
    double *planes;
    spl_locator locators[SPL_KERNEL_MAX_VARS];
    size_t plan_count; /* 0 if the kernels are not used */
    spl_plan plans[];
};

static size_t plans_wanted(const spl_spline *spline, const spl_eval_options *options,
                           size_t expected)
{
    if (expected < FEW || spline->vars > SPL_KERNEL_MAX_VARS)
        return 0;
    for (size_t a = 0; a < spline->vars; a++) {
        const spl_basis *basis = &spline->axes[a];
        /* The kernels divide by lengths of knot intervals, and the quotients must not underflow. */
        double length = basis->knots[spl_knot_count(basis) - 1] - basis->knots[0];
        if (spl_basis_is_short(basis) || basis->degree > SPL_KERNEL_MAX_DEGREE || length > 1e280)
            return 0;
    }
    size_t plans = spline->weights ? spl_quotient_terms(spline->vars, options->derivative) : 1;
    return plans <= MAX_PLANS ? plans : 0;
}

static double *planes_of(const spl_spline *surface, spl_error *error)
{
    size_t row = spl_plane_row(surface), plane = spl_plane_size(surface);
    double *planes = spl_alloc_zero(plane, surface->dim * sizeof *planes, error);
    const double *from = surface->coefs;
    for (size_t i = 0; planes && i < surface->axes[0].count; i++)
        for (size_t j = 0; j < surface->axes[1].count; j++)
            for (size_t k = 0; k < surface->dim; k++)
                planes[k * plane + i * row + j] = *from++;
    return planes;
}

static spl_status tabulate_surface(spl_evaluator *evaluator, spl_plan *plan, spl_error *error)
{
    const spl_spline *surface = plan->spline;
    if (!evaluator->planes)
        evaluator->planes = planes_of(surface, error);
    plan->planes = evaluator->planes;
    spl_status status = plan->planes ? SPL_OK : SPL_NO_MEMORY;
    for (size_t a = 0; a < 2 && status == SPL_OK; a++)
        status = spl_horner_of_basis(&plan->pieces[a], &surface->axes[a], plan->orders[a],
                                     4 * spl_quads_for(surface), error);
    return status;
}

static spl_status make_plan(spl_evaluator *evaluator, size_t index, size_t expected,
                            spl_error *error)
{
    const spl_spline *spline = evaluator->spline;
    const size_t *orders = evaluator->options.derivative;
    spl_plan *plan = &evaluator->plans[index];
    plan->spline = spline->weights ? &evaluator->lifted : spline;
    plan->locators = evaluator->locators;
    plan->from_left = evaluator->options.side == SPL_FROM_LEFT;
    if (spline->weights)
        spl_quotient_orders(spline->vars, orders, index, plan->orders);
    else
        for (size_t a = 0; a < spline->vars; a++)
            plan->orders[a] = spl_min(orders[a], SPL_MAX_ORDER);

    size_t spans = spline->axes[0].count + spline->axes[1].count * (spline->vars - 1);
    if (spline->vars > 2 || plan->from_left || expected / PER_PIECE < spans ||
        expected < spl_spline_size(spline))
        return SPL_OK;
    if (spline->vars == 2)
        return tabulate_surface(evaluator, plan, error);
    return spl_horner_of_curve(plan->pieces, plan->spline, plan->orders[0], error);
}

static spl_status prepare(spl_evaluator *evaluator, size_t expected, spl_error *error)
{
    const spl_spline *spline = evaluator->spline;
    evaluator->kernels = spl_kernels_best();
    spl_status status =
        spline->weights ? spl_homogeneous(spline, &evaluator->lifted, error) : SPL_OK;
    if (status == SPL_LIMIT) {
        evaluator->plan_count = 0;
        return SPL_OK;
    }
    for (size_t a = 0; a < spline->vars && status == SPL_OK; a++)
        status = spl_locator_init(&evaluator->locators[a], &spline->axes[a], expected, error);
    for (size_t i = 0; i < evaluator->plan_count && status == SPL_OK; i++)
        status = make_plan(evaluator, i, expected, error);
    return status;
}

spl_status spl_evaluator_new(const spl_spline *spline, const spl_eval_options *options,
                             size_t expected, spl_evaluator **evaluator, spl_error *error)
{
    const spl_eval_options chosen = options ? *options : (spl_eval_options){0};
    *evaluator = NULL;
    if (spline->weights && spl_quotient_terms(spline->vars, chosen.derivative) > MAX_TERMS)
        return spl_fail(error, SPL_LIMIT,
                        "this derivative of a rational spline needs more lower ones than the limit "
                        "of %d",
                        MAX_TERMS);

    size_t plans = plans_wanted(spline, &chosen, expected);
    spl_evaluator *made = spl_alloc_zero(1, sizeof *made + plans * sizeof(spl_plan), error);
    if (!made)
        return SPL_NO_MEMORY;
    made->spline = spline;
    made->options = chosen;
    made->plan_count = plans;
    spl_status status = plans > 0 ? prepare(made, expected, error) : SPL_OK;
    if (status == SPL_OK)
        *evaluator = made;
    else
        spl_evaluator_free(made);
    return status;
}

void spl_evaluator_free(spl_evaluator *evaluator)
{
    if (!evaluator)
        return;
    for (size_t i = 0; i < evaluator->plan_count; i++)
        for (size_t a = 0; a < 2; a++)
            free(evaluator->plans[i].pieces[a].records);
    free(evaluator->planes);
    for (size_t a = 0; a < SPL_KERNEL_MAX_VARS; a++)
        spl_locator_free(&evaluator->locators[a]);
    spl_spline_free(&evaluator->lifted);
    free(evaluator);
}

static bool run_plan(const spl_evaluator *evaluator, size_t index, const double *x, size_t count,
                     double *values)
{
    const spl_plan *plan = &evaluator->plans[index];
    return spl_kernel_for(evaluator->kernels, plan)(plan, x, count, values);
}

static bool run_rational(const spl_evaluator *evaluator, const double *x, size_t count,
                         double *terms, double *values)
{
    const spl_spline *spline = evaluator->spline;
    size_t dim = spline->dim, stride = count * (dim + 1);
    for (size_t i = 0; i < evaluator->plan_count; i++)
        run_plan(evaluator, i, x, count, terms + i * stride);
    if (evaluator->plan_count == 1)
        evaluator->kernels->project(terms, count, dim, values);
    for (size_t i = 0; i < count && evaluator->plan_count > 1; i++)
        spl_quotient(spline->vars, evaluator->options.derivative, dim, terms + i * (dim + 1),
                     stride, values + i * dim);
    return spl_find_nonfinite(values, count * dim) == count * dim;
}

static bool run_kernels(const spl_evaluator *evaluator, const double *x, size_t count,
                        double *scratch, double *values)
{
    return evaluator->spline->weights ? run_rational(evaluator, x, count, scratch, values)
                                      : run_plan(evaluator, 0, x, count, values);
}

/* If any positions lie outside a period, runs the kernels again with those moved into it. */
static bool run_wrapped(const spl_evaluator *evaluator, const double *x, size_t count,
                        double *scratch, double *values)
{
    const spl_spline *spline = evaluator->spline;
    double wrapped[BLOCK * SPL_KERNEL_MAX_VARS];
    size_t total = count * spline->vars, moved = 0;
    for (size_t a = 0; a < spline->vars; a++) {
        const spl_range period = spl_basis_domain(&spline->axes[a]);
        for (size_t i = a; i < total && spline->axes[a].periodic; i += spline->vars) {
            if (!(x[i] < period.low || x[i] > period.high))
                continue;
            if (moved++ == 0)
                memcpy(wrapped, x, total * sizeof *x);
            wrapped[i] = spl_wrap(period, x[i], evaluator->options.side);
        }
    }
    return moved > 0 && run_kernels(evaluator, wrapped, count, scratch, values);
}

/* Where a curve's end pieces are to go on and have been tabulated, fills in the values outside. */
static void continue_ends(const spl_evaluator *evaluator, const double *x, size_t count,
                          double *values)
{
    const spl_spline *curve = evaluator->spline;
    const spl_horner *pieces = evaluator->plans[0].pieces;
    const spl_locator *locator = evaluator->locators;
    if (evaluator->options.extrapolation != SPL_EXTRAPOLATE_POLYNOMIAL || curve->vars > 1 ||
        curve->weights || curve->axes[0].periodic || !pieces->records)
        return;
    for (size_t i = 0; i < count; i++)
        if ((x[i] < locator->low || x[i] > locator->high) && isfinite(x[i]))
            spl_horner_values(pieces, x[i] < locator->low ? 0 : locator->count - 1, curve->dim,
                              x[i], values + i * curve->dim);
}

static spl_status run_block(const spl_evaluator *evaluator, const double *x, size_t first,
                            size_t count, double *scratch, double *values, spl_error *error)
{
    const spl_spline *spline = evaluator->spline;
    size_t vars = spline->vars, dim = spline->dim;
    bool tried = evaluator->plan_count > 0;
    x += first * vars;
    values += first * dim;
    if (tried && (run_kernels(evaluator, x, count, scratch, values) ||
                  run_wrapped(evaluator, x, count, scratch, values)))
        return SPL_OK;
    if (tried)
        continue_ends(evaluator, x, count, values);

    spl_status status = SPL_OK;
    for (size_t i = 0; i < count && status == SPL_OK; i++)
        if (!tried || spl_find_nonfinite(values + i * dim, dim) < dim)
            status = spl_eval_point(spline, &evaluator->options, x + i * vars, first + i, scratch,
                                    values + i * dim, error);
    return status;
}

spl_status spl_evaluator_run(const spl_evaluator *evaluator, const double *x, size_t count,
                             double *values, spl_error *error)
{
    const spl_spline *spline = evaluator->spline;
    size_t needed = spl_point_scratch(spline, &evaluator->options);
    if (spline->weights)
        needed = spl_max(needed, evaluator->plan_count * spl_min(count, BLOCK) * (spline->dim + 1));
    double small[64];
    double *scratch = needed <= 64 ? small : spl_alloc(needed, sizeof *scratch, error);
    if (!scratch)
        return SPL_NO_MEMORY;

    spl_status status = SPL_OK;
    for (size_t first = 0; first < count && status == SPL_OK; first += BLOCK)
        status =
            run_block(evaluator, x, first, spl_min(BLOCK, count - first), scratch, values, error);
    if (scratch != small)
        free(scratch);
    return status;
}

spl_status spl_eval(const spl_spline *spline, const spl_eval_options *options, const double *x,
                    size_t count, double *values, spl_error *error)
{
    spl_evaluator *evaluator;
    spl_status status = spl_evaluator_new(spline, options, count, &evaluator, error);
    if (status == SPL_OK)
        status = spl_evaluator_run(evaluator, x, count, values, error);
    spl_evaluator_free(evaluator);
    return status;
}
