/* The degrees of freedom are the trace of the influence matrix, which one solution for random signs
 * estimates (Girard 1989; Hutchinson 1990). Its relative error is about the root of 2 / df. */
#include "fit/scattered/iterative.h"

#include <stdlib.h>

#include "base/array.h"
#include "base/error.h"
#include "base/memory.h"
#include "bspline/basis.h"
#include "bspline/spline.h"
#include "fit/lambda/search.h"
#include "fit/lsq/result.h"
#include "fit/multigrid/multigrid.h"
#include "fit/scattered/normal.h"

enum { MAX_TRIALS = 10 };

/* For the fit, in deviations of its values; for the trace; and for a fit that is only scored. */
static const spl_stopping_rule FOR_FIT = {1e-7, 0}, FOR_TRACE = {0, 2e-3}, FOR_TRIAL = {1e-4, 0};

bool spl_iterative_suits(size_t vars, const spl_basis *axes)
{
    for (size_t a = 0; a < vars; a++)
        if (axes[a].degree == 0 || axes[a].degree > SPL_NORMAL_MOST_DEGREE ||
            !spl_basis_is_clamped(&axes[a]) ||
            !spl_rises(axes[a].knots + axes[a].degree, spl_cells_along(&axes[a]) + 1))
            return false;
    return vars == 2;
}

static size_t order_of(const spl_basis *axes)
{
    return spl_min(spl_min(axes[0].degree, axes[1].degree), 2);
}

/* The side of a square as large as the mean cell, in the units of the aspect. */
static double cell_side(const spl_basis *axes, const double *aspect)
{
    double side = 1;
    for (size_t a = 0; a < 2; a++) {
        spl_range domain = spl_basis_domain(&axes[a]);
        side *= sqrt((domain.high - domain.low) / (aspect[0] > 0 ? aspect[a] : 1) /
                     (double)spl_cells_along(&axes[a]));
    }
    return side;
}

double spl_balanced_lambda(const spl_basis axes[2], const double *aspect, double weight)
{
    double cells = (double)spl_cells_along(&axes[0]) * (double)spl_cells_along(&axes[1]);
    return log(weight / cells) + (2 * (double)order_of(axes) - 2) * log(cell_side(axes, aspect));
}

spl_status spl_after_iteration(spl_status status, spl_error *error)
{
    if (status == SPL_LIMIT || status == SPL_NO_MEMORY)
        spl_error_prepend(error, "the iteration does not converge, and for a direct solution ");
    return status;
}

static spl_status solve_column(const spl_normal *normal, const spl_multigrid *solver, size_t column,
                               spl_stopping_rule tolerance, double *x, spl_spline *spline,
                               spl_error *error)
{
    const spl_stencil *matrix = &normal->matrix;
    spl_status status = spl_multigrid_solve(
        solver, normal->sides + column * spl_stencil_length(matrix), tolerance, x, error);
    for (size_t i = 0; i < matrix->rows && status == SPL_OK; i++)
        for (size_t j = 0; j < matrix->columns; j++)
            spline->coefs[(i * matrix->columns + j) * spline->dim + column] =
                normal->means[column] + normal->units[column] * x[spl_stencil_start(matrix, i) + j];
    return status;
}

static spl_status solve_all(const spl_normal *normal, const spl_multigrid *solver,
                            spl_stopping_rule tolerance, spl_fit *fit, spl_error *error)
{
    size_t size = spl_stencil_length(&normal->matrix), dim = fit->spline.dim;
    const double *probe = normal->sides + dim * size;
    double *x = spl_alloc(size, sizeof *x, error),
           *side = spl_duplicate(probe, size, sizeof *side, error);
    spl_status status =
        x && side ? spl_multigrid_solve(solver, side, FOR_TRACE, x, error) : SPL_NO_MEMORY;
    if (status == SPL_OK)
        fit->report.df = fmin(spl_dot(probe, x, size), (double)normal->equations->points);
    for (size_t k = 0; k < dim && status == SPL_OK; k++)
        status = solve_column(normal, solver, k, tolerance, x, &fit->spline, error);
    free(x);
    free(side);
    return status;
}

struct misfit {
    const spl_spline *spline;
    spl_squares *rows;
};

static void add_residuals(void *context, const spl_cell_block *block, void *scratch)
{
    (void)scratch;
    const struct misfit *misfit = context;
    const spl_basis *axes = misfit->spline->axes;
    size_t dim = misfit->spline->dim, width = (axes[0].degree + 1) * (axes[1].degree + 1);
    for (size_t k = 0; k < dim; k++) {
        double coefs[(SPL_NORMAL_MOST_DEGREE + 1) * (SPL_NORMAL_MOST_DEGREE + 1)], *next = coefs;
        for (size_t i = block->row; i <= block->row + axes[0].degree; i++)
            for (size_t j = block->column; j <= block->column + axes[1].degree; j++)
                *next++ = misfit->spline->coefs[(i * axes[1].count + j) * dim + k];
        for (size_t n = 0; n < block->count; n++) {
            const double *entries = block->numbers + n * (width + dim);
            spl_squares_add(&misfit->rows[block->row],
                            entries[width + k] - spl_dot(entries, coefs, width));
        }
    }
}

static spl_status report_misfit(const spl_equations *equations, spl_fit *fit, spl_error *error)
{
    size_t rows = equations->axes[0].count;
    struct misfit misfit = {&fit->spline, spl_alloc_zero(rows, sizeof *misfit.rows, error)};
    if (!misfit.rows)
        return SPL_NO_MEMORY;
    spl_status status = spl_equations_visit(equations, add_residuals, &misfit, error);
    spl_squares rss = {0};
    for (size_t i = 0; i < rows; i++)
        spl_squares_merge(&rss, misfit.rows[i]);
    for (size_t k = 0; equations->cells && k < equations->dim; k++)
        spl_squares_add(&rss, equations->cells->misfits[k]);
    free(misfit.rows);
    spl_lsq_report_misfit(&fit->report, rss, equations->weight);
    fit->report.gcv = spl_gcv((double)equations->points, fit->report.rss, fit->report.df);
    return status;
}

/* Fills in a fit that has room for its coefficients. `excess` is log lambda above the balanced one.
 */
static spl_status fit_at(const spl_equations *equations, const double *aspect, double excess,
                         spl_stopping_rule tolerance, spl_fit *fit, spl_error *error)
{
    const spl_basis *axes = equations->axes;
    double side = cell_side(axes, aspect);
    const double units[] = {side * (aspect[0] > 0 ? aspect[0] : 1),
                            side * (aspect[0] > 0 ? aspect[1] : 1)};
    spl_normal normal;
    spl_multigrid *solver = NULL;
    spl_status status = spl_normal_new(equations, order_of(axes), &normal, error);
    if (status == SPL_OK)
        status = spl_normal_add_energy(&normal, order_of(axes), units, exp(excess), error);
    if (status == SPL_OK)
        status = spl_multigrid_new(&normal.matrix, axes, units, &solver, error);
    if (status == SPL_OK)
        status = solve_all(&normal, solver, tolerance, fit, error);
    spl_multigrid_free(solver);
    spl_normal_free(&normal);
    return status == SPL_OK ? report_misfit(equations, fit, error) : status;
}

/* Walks downhill from the balanced lambda, and ends at the vertex of a parabola. Copies count once,
 * except for plain GCV. */
static spl_status choose_excess(const spl_equations *equations,
                                const spl_surface_smoothing *smoothing, double *excess,
                                spl_fit *fit, spl_error *error)
{
    const double step = 3.5;
    double points =
        smoothing->rule == SPL_FIT_GCV ? (double)equations->points : equations->distinct;
    double places[] = {-step, 0, step}, scores[] = {NAN, NAN, NAN};
    for (int trials = 0; trials < MAX_TRIALS; trials++) {
        size_t next = isnan(scores[0]) ? 0 : isnan(scores[1]) ? 1 : 2;
        spl_status status =
            fit_at(equations, smoothing->aspect, places[next], FOR_TRIAL, fit, error);
        if (status != SPL_OK)
            return status;
        scores[next] = log(fit->report.rms) + log(spl_gcv(points, 1, fit->report.df)) / 2;
        size_t to = scores[0] < scores[2] ? 0 : 2;
        if (trials < 2)
            continue;
        if (!(scores[to] < scores[1] - 1e-6) || fabs(places[to]) + step > SPL_ITERATIVE_HEAVIEST)
            break;
        for (size_t i = 0; i < 3; i++)
            places[i] += to == 0 ? -step : step;
        scores[2 - to] = scores[1];
        scores[1] = scores[to];
        scores[to] = NAN;
    }
    *excess = fmin(fmax(spl_parabola_vertex(places, scores), places[0]), places[2]);
    return SPL_OK;
}

spl_status spl_fit_iteratively(const spl_equations *equations,
                               const spl_surface_smoothing *smoothing, spl_fit *fit,
                               spl_error *error)
{
    double balanced = spl_balanced_lambda(equations->axes, smoothing->aspect, equations->weight);
    double lambda = smoothing->lambda, excess = 0;
    fit->report = spl_report_new(equations->points);
    spl_status status = spl_spline_alloc(2, equations->axes, equations->dim, &fit->spline, error);
    if (status == SPL_OK && smoothing->rule != SPL_FIT_LAMBDA) {
        status = choose_excess(equations, smoothing, &excess, fit, error);
        lambda = exp(balanced + excess);
        fit->report.criterion = SPL_CRITERION_GCV;
    }
    excess = isnormal(lambda) ? log(lambda) - balanced : excess;
    if (status == SPL_OK)
        status = fit_at(equations, smoothing->aspect, excess, FOR_FIT, fit, error);
    fit->report.lambda = lambda;
    for (size_t a = 0; a < 2; a++)
        fit->report.aspect[a] = smoothing->aspect[a];
    for (size_t a = 0; a < 2 && status == SPL_UNDETERMINED; a++)
        fit->weak[a] = spl_basis_domain(&equations->axes[a]);
    return spl_spline_finish(&fit->spline, status, error);
}
