#include "fit/surface.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "core/array.h"
#include "core/basis.h"
#include "core/error.h"
#include "core/memory.h"
#include "core/spline.h"
#include "fit/lambda.h"
#include "fit/lsq.h"
#include "fit/system.h"

/* A coefficient that magnifies errors in its column by more than this is set by rounding alone. */
static const double MAX_SENSITIVITY = 1e11;

/* In the logarithm of lambda: how far past the balance a fit can still change, and the steps in
 * which the search gives up a stretch that rounding has made singular. */
static const double SATURATION = 400, RETREAT = 4;

struct job {
    spl_system system;
    spl_plate plate;
    double *scales;     /* for each free coefficient and part, the largest entry of its column */
    double largest[2];  /* of those, for each part */
    double *solution;   /* as spl_system_solve writes it */
    double *residuals;  /* room for those of a row */
    double log_lambda;  /* of the latest fit */
    double misfit, df;  /* its norm of the weighted residuals, and its degrees of freedom */
    double misfit_unit; /* for the trials */
    size_t weakest;     /* its most sensitive coefficient */
};

static void measure_columns(struct job *job, const spl_box *box, const spl_cells *cells,
                            spl_part part)
{
    for (size_t h = 0; h < 2 && box->halves[h]; h++)
        measure_columns(job, box->halves[h], cells, part);
    for (size_t c = 0; box->cells && c < box->cell_count; c++) {
        for (size_t j = 0; j < cells->width; j++) {
            double largest = 0;
            for (size_t r = 0; r <= j; r++) {
                double size = fabs(spl_cell_row(cells, box->cells[c], r)[j - r]);
                largest = size > largest ? size : largest;
            }
            size_t coef = box->coefs[box->columns[c * cells->width + j]];
            job->scales[2 * coef + part] = fmax(job->scales[2 * coef + part], largest);
            job->largest[part] = fmax(job->largest[part], largest);
        }
    }
}

static spl_status start(struct job *job, const spl_cells *cells, bool smooth, spl_error *error)
{
    size_t count = spl_free_count(&cells->shape), dim = cells->shape.dim;
    job->system = (spl_system){
        .data = cells, .count = count, .level = spl_simd_level(), .threads = spl_thread_count()};
    job->scales = spl_alloc_zero(count, 2 * sizeof(double), error);
    job->solution = spl_alloc(count + SPL_MAX_VARS + 1, (dim + 1) * sizeof(double), error);
    job->residuals = spl_alloc(cells->width * dim + 1, sizeof(double), error);
    if (!job->scales || !job->solution || !job->residuals)
        return SPL_NO_MEMORY;
    spl_status status = spl_dissect(cells, &job->system.root, error);
    if (status == SPL_OK)
        measure_columns(job, job->system.root, cells, SPL_PART_DATA);
    if (status != SPL_OK || !smooth)
        return status;

    job->system.plate = &job->plate;
    status = spl_plate_new(&cells->shape, &job->plate, error);
    if (status == SPL_OK)
        measure_columns(job, job->system.root, &job->plate.rows, SPL_PART_PENALTY);
    return status;
}

/* The logarithm of the lambda at which the penalty's entries are as large as `size`. */
static double balance(const struct job *job, double size)
{
    return 2 * (log(size) - log(job->largest[SPL_PART_PENALTY])) - job->plate.log_unit;
}

static double column_scale(const struct job *job, size_t unknown)
{
    if (unknown >= job->system.count)
        return job->largest[SPL_PART_DATA];
    const double *scales = job->scales + 2 * unknown;
    return fmax(scales[SPL_PART_DATA], job->system.strength * scales[SPL_PART_PENALTY]);
}

static spl_status check_coverage(struct job *job, spl_error *error)
{
    size_t bare = 0;
    for (size_t i = 0; i < job->system.count; i++)
        if (column_scale(job, i) == 0 && bare++ == 0)
            job->weakest = i;
    if (bare > 0)
        return spl_fail(error, SPL_UNDETERMINED,
                        "%zu of the %zu coefficients %s undetermined: there are no points", bare,
                        job->system.count, bare == 1 ? "is" : "are");
    return SPL_OK;
}

static spl_status check_sensitivity(struct job *job, spl_error *error)
{
    size_t width = job->system.data->shape.dim + 1;
    double worst = 0;
    bool broken = false;
    for (size_t i = 0; i < job->system.count + job->system.planes; i++) {
        double sensitivity = fabs(job->solution[i * width + width - 1]) * column_scale(job, i);
        broken = broken || isnan(sensitivity);
        if (sensitivity > worst) {
            worst = sensitivity;
            job->weakest = i;
        }
    }
    if (broken || worst > MAX_SENSITIVITY)
        return spl_fail(error, SPL_UNDETERMINED,
                        "the fit is undetermined: the points are too few or too well aligned");
    return SPL_OK;
}

static void add_planes(struct job *job)
{
    size_t width = job->system.data->shape.dim + 1, planes = job->system.planes;
    const double *shares = job->solution + job->system.count * width;
    for (size_t i = 0; i < job->system.count; i++)
        for (size_t p = 0; p < planes; p++)
            for (size_t k = 0; k + 1 < width; k++)
                job->solution[i * width + k] +=
                    job->plate.planes[i * planes + p] * shares[p * width + k];
}

static void add_misfit(struct job *job, const spl_box *box)
{
    const spl_cells *cells = job->system.data;
    size_t width = cells->width, dim = cells->shape.dim;
    for (size_t h = 0; h < 2 && box->halves[h]; h++)
        add_misfit(job, box->halves[h]);
    for (size_t c = 0; box->cells && c < box->cell_count; c++) {
        const uint32_t *columns = box->columns + c * width;
        for (size_t r = 0; r < width; r++) {
            const double *row = spl_cell_row(cells, box->cells[c], r) - r;
            for (size_t k = 0; k < dim; k++) {
                double residual = row[width + k];
                for (size_t j = r; j < width; j++)
                    residual -= row[j] * job->solution[box->coefs[columns[j]] * (dim + 1) + k];
                job->residuals[r * dim + k] = residual;
            }
        }
        job->residuals[width * dim] = job->misfit;
        job->misfit = spl_distance(job->residuals, NULL, width * dim + 1);
    }
}

static spl_status solve(struct job *job, double log_lambda, spl_error *error)
{
    spl_system *system = &job->system;
    job->log_lambda = log_lambda;
    if (system->plate) {
        double even = balance(job, job->largest[SPL_PART_DATA]);
        system->strength = exp((fmin(log_lambda, even + SATURATION) + job->plate.log_unit) / 2);
        system->planes = log_lambda > even ? job->plate.plane_count : 0;
    }
    spl_status status = check_coverage(job, error);
    if (status == SPL_OK)
        status = spl_system_factor(system, error);
    if (status != SPL_OK)
        return status;
    spl_system_solve(system, job->solution);
    status = check_sensitivity(job, error);
    if (status != SPL_OK)
        return status;
    add_planes(job);
    job->misfit = system->data->misfit;
    add_misfit(job, system->root);
    return spl_system_df(system, &job->df, error);
}

/* Residuals at the level of rounding all count alike, so that exact data get the smoothest fit that
 * reproduces them. */
static spl_status run_trials(void *context, spl_trial *trials, size_t count, spl_error *error)
{
    struct job *job = context;
    spl_status status = SPL_OK;
    for (size_t i = 0; i < count && status == SPL_OK; i++) {
        status = solve(job, trials[i].log_lambda, error);
        double misfit = fmax(job->misfit / job->misfit_unit, 16 * DBL_EPSILON);
        trials[i].rss = misfit * misfit;
        trials[i].df = job->df;
    }
    return status;
}

/* The norm of the weighted values, or 1 if that is 0. */
static double values_norm(const spl_cells *cells)
{
    double norm = cells->misfit;
    for (size_t cell = 0; cell < cells->count; cell++)
        for (size_t r = 0; r < cells->width; r++)
            norm = hypot(norm, spl_distance(spl_cell_row(cells, cell, r) + cells->width - r, NULL,
                                            cells->shape.dim));
    return norm > 0 ? norm : 1;
}

/* From a penalty that the lightest cell of data hardly feels to one that leaves a plane. */
static spl_range useful_lambdas(const struct job *job)
{
    const spl_cells *cells = job->system.data;
    double lightest = job->largest[SPL_PART_DATA];
    for (size_t cell = 0; cell < cells->count; cell++) {
        double largest = 0;
        for (size_t r = 0; r < cells->width; r++)
            largest =
                fmax(largest, spl_distance(spl_cell_row(cells, cell, r), NULL, cells->width - r));
        lightest = largest > 0 ? fmin(lightest, largest) : lightest;
    }
    double high = job->plate.log_stiff + log(cells->weight);
    return (spl_range){fmin(balance(job, 1e-4 * lightest), high - RETREAT), high};
}

static spl_status choose_lambda(struct job *job, double *log_lambda, spl_error *error)
{
    job->misfit_unit = values_norm(job->system.data);
    spl_lambda_search search = {run_trials, job, 1, useful_lambdas(job), job->system.data->points};
    double even = balance(job, job->largest[SPL_PART_DATA]);
    spl_trial best = {0};
    spl_status status;
    do {
        status = spl_search_gcv(&search, &best, error);
        if (job->log_lambda > even)
            search.bounds.high = job->log_lambda - RETREAT;
        else
            search.bounds.low = job->log_lambda + RETREAT;
    } while (status == SPL_UNDETERMINED && search.bounds.low < search.bounds.high);
    *log_lambda = best.log_lambda;
    return status;
}

static void find_support(const spl_spline *shape, size_t unknown, spl_range *support)
{
    size_t indices[SPL_MAX_VARS];
    spl_free_indices(shape, unknown, indices);
    for (size_t a = 0; a < shape->vars; a++) {
        const spl_basis *basis = &shape->axes[a];
        const double *knots = basis->knots + indices[a];
        support[a] = spl_basis_domain(basis);
        if (unknown < spl_free_count(shape))
            support[a] = (spl_range){fmax(knots[0], support[a].low),
                                     fmin(knots[basis->degree + 1], support[a].high)};
    }
}

static spl_status make_spline(const struct job *job, spl_spline *out, spl_error *error)
{
    const spl_spline *shape = &job->system.data->shape;
    size_t dim = shape->dim;
    spl_status status = spl_spline_alloc(shape->vars, shape->axes, dim, out, error);
    for (size_t i = 0; status == SPL_OK && i < spl_spline_size(shape); i++) {
        size_t indices[SPL_MAX_VARS];
        for (size_t a = shape->vars, rest = i; a-- > 0; rest /= shape->axes[a].count)
            indices[a] = rest % shape->axes[a].count;
        memcpy(out->coefs + i * dim, job->solution + spl_free_index(shape, indices) * (dim + 1),
               dim * sizeof(double));
    }
    return spl_spline_finish(out, status, error);
}

static spl_report make_report(const struct job *job, double lambda)
{
    const spl_cells *cells = job->system.data;
    spl_report report = spl_report_new(cells->points);
    spl_lsq_report_misfit(&report, (long double)job->misfit * job->misfit, cells->weight);
    report.df = job->df;
    if (job->system.plate) {
        report.lambda = lambda > 0 ? lambda : NAN;
        report.gcv = spl_gcv(cells->points, report.rss, job->df);
    }
    return report;
}

spl_status spl_fit_surface(const spl_cells *cells, spl_surface_smoothing smoothing, spl_spline *out,
                           spl_report *report, spl_range *weak, spl_error *error)
{
    *out = (spl_spline){0};
    *report = (spl_report){0};
    if (cells->points == 0)
        return spl_fail(error, SPL_BAD_DATA, "there is no point of positive weight in the domain");
    size_t size = cells->count * cells->size;
    if (isinf(cells->weight) || spl_find_nonfinite(cells->factors, size) < size)
        return spl_fail(error, SPL_LIMIT,
                        "sums of the values or weights overflow a double; rescale the data");
    struct job job = {0};
    double lambda = smoothing.lambda, log_lambda = log(lambda);
    spl_status status = start(&job, cells, smoothing.gcv || lambda > 0, error);
    if (status == SPL_OK && smoothing.gcv) {
        status = choose_lambda(&job, &log_lambda, error);
        lambda = exp(log_lambda);
    }
    if (status == SPL_OK)
        status = solve(&job, isnormal(lambda) ? log(lambda) : log_lambda, error);
    if (status == SPL_OK)
        status = make_spline(&job, out, error);
    if (status == SPL_OK)
        *report = make_report(&job, lambda);
    if (status == SPL_UNDETERMINED)
        find_support(&cells->shape, job.weakest, weak);

    spl_box_free(job.system.root);
    spl_plate_free(&job.plate);
    free(job.scales);
    free(job.solution);
    free(job.residuals);
    return status;
}
