/* Evaluation at many positions: the kernels do what they can, and the general path the rest. */
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/error.h"
#include "base/memory.h"
#include "bspline/basis.h"
#include "bspline/spline.h"
#include "eval/differences.h"
#include "eval/kernels.h"
#include "eval/point.h"
#include "eval/quotient.h"

enum {
    FEW = 32,            /* positions that repay no preparation */
    MANY = 512,          /* positions that repay AVX-512, which lowers some processors' clock */
    PER_PIECE = 8,       /* positions that repay the table of a span */
    PER_POSITION = 32,   /* coefficients that can be differenced in the time of one position */
    BLOCK = 1024,        /* positions in one call of a kernel */
    KERNEL_TERMS = 16,   /* derivatives that the kernels compute for a rational spline */
    MAX_TERMS = 1 << 12, /* and that the general path does, in time that grows as their square */
};

struct spl_evaluator {
    const spl_spline *spline;
    spl_eval_options options;
    const spl_kernels *kernels; /* NULL if they are not used */
    spl_point_kernel *at;       /* NULL if single positions have none */
    size_t hinted;              /* the number of pieces that `at` serves */
    spl_spline lifted;          /* the homogeneous form of a rational spline */
    spl_spline derived;         /* the derivative of any other; it borrows the knots */
    size_t terms;               /* the derivatives of the homogeneous form that are needed */
    bool flat;                  /* a rational spline may be constant on a piece */
    spl_locator locators[SPL_KERNEL_MAX_VARS];
    spl_plan plan; /* for one of those two, or else the spline itself */
};

static bool suits_kernels(const spl_spline *spline, const size_t *orders, size_t expected)
{
    if (expected < FEW || spline->vars > SPL_KERNEL_MAX_VARS)
        return false;
    for (size_t a = 0; a < spline->vars; a++) {
        const spl_basis *basis = &spline->axes[a];
        /* The kernels divide by lengths of knot intervals, and the quotients must not underflow. */
        double length = basis->knots[spl_knot_count(basis) - 1] - basis->knots[0];
        if (spl_basis_is_short(basis) || basis->degree > SPL_KERNEL_MAX_DEGREE || length > 1e100)
            return false;
    }
    if (spline->weights)
        return spl_quotient_terms(spline->vars, orders) <= KERNEL_TERMS;
    return !spl_is_derivative(spline, orders) || expected >= spl_spline_size(spline) / PER_POSITION;
}

/* Whether a piece starts at a control point, and a coordinate of that, other than 0, is repeated
 * along each edge of the piece's block that starts there. */
static bool starts_flat_piece(const spl_spline *spline, size_t point, size_t component)
{
    const double *coef = spline->coefs + point * spline->dim + component;
    for (size_t a = spline->vars, step = spline->dim; a-- > 0; step *= spline->axes[a].count) {
        const spl_basis *basis = &spline->axes[a];
        size_t span = point % basis->count + basis->degree;
        if (span >= basis->count || basis->knots[span] == basis->knots[span + 1])
            return false;
        for (size_t j = 1; j <= basis->degree; j++)
            if (coef[j * step] != *coef)
                return false;
        point /= basis->count;
    }
    return *coef != 0;
}

static bool may_be_flat(const spl_spline *spline)
{
    for (size_t point = spl_spline_size(spline); point-- > 0;)
        for (size_t k = 0; k < spline->dim; k++)
            if (starts_flat_piece(spline, point, k))
                return true;
    return false;
}

/* Chooses the polynomial spline that the kernels are to evaluate. */
static spl_status choose_spline(spl_evaluator *evaluator, spl_error *error)
{
    const spl_spline *spline = evaluator->spline;
    const size_t *orders = evaluator->options.derivative;
    if (spline->weights) {
        evaluator->terms = spl_quotient_terms(spline->vars, orders);
        evaluator->flat = may_be_flat(spline);
        evaluator->plan.spline = &evaluator->lifted;
        return spl_homogeneous(spline, &evaluator->lifted, error);
    }
    if (spl_is_derivative(spline, orders)) {
        evaluator->plan.spline = &evaluator->derived;
        return spl_differenced(spline, orders, &evaluator->derived, error);
    }
    evaluator->plan.spline = spline;
    return SPL_OK;
}

static spl_status tabulate(spl_plan *plan, size_t expected, spl_error *error)
{
    const spl_spline *spline = plan->spline;
    size_t spans = spline->axes[0].count + spline->axes[1].count * (spline->vars - 1);
    if (spline->vars > 2 || plan->from_left || expected / PER_PIECE < spans ||
        expected < spl_spline_size(spline))
        return SPL_OK;
    return spline->vars == 1 ? spl_horner_of_curve(&plan->pieces, spline, error)
                             : spl_patches_of_surface(&plan->patches, spline, error);
}

static spl_status prepare(spl_evaluator *evaluator, size_t expected, spl_error *error)
{
    const spl_spline *spline = evaluator->spline;
    spl_status status = choose_spline(evaluator, error);
    if (status == SPL_LIMIT)
        return SPL_OK;
    evaluator->kernels = spl_kernels_best();
#ifdef __x86_64__
    if (expected < MANY && evaluator->kernels == &spl_kernels_avx512)
        evaluator->kernels = &spl_kernels_avx2;
#endif
    evaluator->plan.locators = evaluator->locators;
    evaluator->plan.from_left = evaluator->options.side == SPL_FROM_LEFT;
    for (size_t a = 0; a < spline->vars && status == SPL_OK; a++)
        status = spl_locator_init(&evaluator->locators[a], &spline->axes[a], expected, error);
    if (status == SPL_OK)
        status = tabulate(&evaluator->plan, expected, error);
    const spl_horner *pieces = &evaluator->plan.pieces;
    if (pieces->records && !spline->weights) {
        evaluator->at = pieces->degree == 3 && spline->dim == 1 ? evaluator->kernels->cubic_at
                                                                : evaluator->kernels->curve_at;
        evaluator->hinted = pieces->count;
    }
    return status;
}

spl_status spl_evaluator_new(const spl_spline *spline, const spl_eval_options *options,
                             size_t expected, spl_evaluator **evaluator, spl_error *error)
{
    *evaluator = NULL;
    spl_eval_options chosen;
    if (spl_eval_options_resolve(options, &chosen, error) != SPL_OK)
        return SPL_BAD_REQUEST;
    if (spline->weights && spl_quotient_terms(spline->vars, chosen.derivative) > MAX_TERMS)
        return spl_fail(error, SPL_LIMIT,
                        "this derivative of a rational spline needs more lower ones than the limit "
                        "of %d",
                        MAX_TERMS);

    spl_evaluator *made = spl_alloc_zero(1, sizeof *made, error);
    if (!made)
        return SPL_NO_MEMORY;
    made->spline = spline;
    made->options = chosen;
    spl_status status = suits_kernels(spline, chosen.derivative, expected)
                            ? prepare(made, expected, error)
                            : SPL_OK;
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
    free(evaluator->plan.pieces.records);
    free(evaluator->plan.patches.block);
    free(evaluator->derived.coefs);
    for (size_t a = 0; a < SPL_KERNEL_MAX_VARS; a++)
        spl_locator_free(&evaluator->locators[a]);
    spl_spline_free(&evaluator->lifted);
    free(evaluator);
}

static bool run_plan(const spl_evaluator *evaluator, const double *x, size_t count, double *values)
{
    const spl_plan *plan = &evaluator->plan;
    return spl_kernel_for(evaluator->kernels, plan)(plan, x, count, values);
}

/* Writes the first few derivatives of the homogeneous form, measured from the values. */
static void measure_from(const spl_evaluator *evaluator, const double *x, const double *values,
                         size_t count, size_t derivatives, double *terms)
{
    spl_plan plan = evaluator->plan;
    const spl_spline *spline = plan.spline = evaluator->spline;
    for (size_t term = 0; term < derivatives; term++, terms += count * (spline->dim + 1)) {
        size_t orders[SPL_KERNEL_MAX_VARS];
        spl_quotient_orders(spline->vars, evaluator->options.derivative, term, orders);
        evaluator->kernels->about_origins(&plan, orders, x, values, count, terms);
    }
}

/* As on the general path, but the quotient is refined only if some piece may be constant. */
static bool run_rational(const spl_evaluator *evaluator, const double *x, size_t count,
                         double *terms, double *values)
{
    const spl_spline *spline = evaluator->spline;
    size_t dim = spline->dim, width = dim + 1;
    run_plan(evaluator, x, count, terms);
    evaluator->kernels->project(terms, count, dim, values);
    if (evaluator->flat) {
        measure_from(evaluator, x, values, count, 1, terms);
        for (size_t i = 0; i < count; i++)
            for (size_t k = 0; k < dim; k++)
                values[i * dim + k] += terms[i * width + k] / terms[i * width + dim];
    }
    if (evaluator->terms > 1) {
        measure_from(evaluator, x, values, count, evaluator->terms, terms);
        for (size_t i = 0; i < count; i++)
            spl_quotient(spline->vars, evaluator->options.derivative, dim, terms + i * width,
                         count * width, values + i * dim);
    }
    return spl_find_nonfinite(values, count * dim) == count * dim;
}

static bool run_kernels(const spl_evaluator *evaluator, const double *x, size_t count,
                        double *scratch, double *values)
{
    return evaluator->spline->weights ? run_rational(evaluator, x, count, scratch, values)
                                      : run_plan(evaluator, x, count, values);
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
    const spl_horner *pieces = &evaluator->plan.pieces;
    const spl_locator *locator = evaluator->locators;
    if (evaluator->options.extrapolation != SPL_EXTRAPOLATE_POLYNOMIAL || curve->weights ||
        curve->axes[0].periodic || !pieces->records)
        return;
    for (size_t i = 0; i < count; i++)
        if ((x[i] < locator->low || x[i] > locator->high) && isfinite(x[i]))
            spl_horner_beyond(pieces, curve->dim, x[i], values + i * curve->dim);
}

static spl_status run_block(const spl_evaluator *evaluator, const double *x, size_t first,
                            size_t count, double *scratch, double *values, spl_error *error)
{
    const spl_spline *spline = evaluator->spline;
    size_t vars = spline->vars, dim = spline->dim;
    bool tried = evaluator->kernels != NULL;
    x += first * vars;
    values += first * dim;
    if (tried && (run_kernels(evaluator, x, count, scratch, values) ||
                  run_wrapped(evaluator, x, count, scratch, values)))
        return SPL_OK;
    if (tried)
        continue_ends(evaluator, x, count, values);

    spl_status status = SPL_OK;
    for (size_t i = 0; i < count && status == SPL_OK; i++) {
        bool done = tried;
        for (size_t k = 0; done && k < dim; k++)
            done = isfinite(values[i * dim + k]);
        if (!done)
            status = spl_eval_point(spline, &evaluator->options, x + i * vars, first + i, scratch,
                                    values + i * dim, error);
    }
    return status;
}

spl_status spl_evaluator_run(const spl_evaluator *evaluator, const double *x, size_t count,
                             double *values, spl_error *error)
{
    const spl_spline *spline = evaluator->spline;
    size_t needed = spl_point_scratch(spline, &evaluator->options);
    if (evaluator->kernels)
        needed = spl_max(needed, evaluator->terms * spl_min(count, BLOCK) * (spline->dim + 1));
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

/* Kept out of line, so that a call whose hint is right saves no registers. */
__attribute__((noinline)) static spl_status search_and_evaluate(const spl_evaluator *evaluator,
                                                                const double *x, size_t *hint,
                                                                double *values, spl_error *error)
{
    const spl_locator *locator = evaluator->locators;
    if (!evaluator->at || !(*x > locator->low && *x < locator->high))
        return spl_evaluator_run(evaluator, x, 1, values, error);
    *hint = spl_piece_of(locator, *x);
    return evaluator->at(&evaluator->plan, *hint, *x, values);
}

spl_status spl_evaluator_at(const spl_evaluator *evaluator, const double *x, size_t *hint,
                            double *values, spl_error *error)
{
    const double *breaks = evaluator->locators->breaks;
    size_t piece = *hint;
    if (piece < evaluator->hinted && (*x > breaks[piece]) & (*x < breaks[piece + 1]))
        return evaluator->at(&evaluator->plan, piece, *x, values);
    return search_and_evaluate(evaluator, x, hint, values, error);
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
