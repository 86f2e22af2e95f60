#include "fit/surface/model.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "core/array.h"
#include "core/error.h"
#include "core/memory.h"
#include "core/threads.h"

/* A coefficient that magnifies errors in its column by more than this is set by rounding alone. */
static const double MAX_SENSITIVITY = 1e11;

/* So far past the balance, in the logarithm of lambda, a fit no longer changes. */
static const double SATURATION = 400;

/* The usual and the largest step of the difference for df. A step h leaves it wrong by at most
 * h^2 / 6 of the freedom used, or of that left over. */
static const double FINE_STEP = 0x1p-11, COARSE_STEP = 0x1p-4;

static void measure_columns(spl_surface_model *model, const spl_box *box, const spl_cells *cells,
                            spl_part part)
{
    for (size_t h = 0; h < 2 && box->halves[h]; h++)
        measure_columns(model, box->halves[h], cells, part);
    for (size_t c = 0; box->cells && c < box->cell_count; c++) {
        for (size_t j = 0; j < cells->width; j++) {
            double largest = 0;
            for (size_t r = 0; r <= j; r++) {
                double size = fabs(spl_cell_row(cells, box->cells[c], r)[j - r]);
                largest = size > largest ? size : largest;
            }
            size_t coef = box->coefs[box->columns[c * cells->width + j]];
            model->scales[2 * coef + part] = fmax(model->scales[2 * coef + part], largest);
            model->largest[part] = fmax(model->largest[part], largest);
        }
    }
}

/* Roughly how many numbers a fit needs: the cells, and a dozen triangles as wide as the first cut.
 */
static size_t room_needed(const spl_cells *cells, bool smooth)
{
    const spl_basis *longest = cells->shape.axes;
    for (size_t a = 1; a < cells->shape.vars; a++)
        longest = cells->shape.axes[a].count > longest->count ? &cells->shape.axes[a] : longest;
    size_t cut = spl_spline_size(&cells->shape) / longest->count * longest->degree;
    size_t fronts = spl_min(spl_product(12 * cut, cut), SIZE_MAX / 2);
    return (smooth ? 2 : 1) * cells->count * cells->size + fronts;
}

spl_status spl_surface_model_new(const spl_cells *cells, bool smooth, spl_surface_model *model,
                                 spl_error *error)
{
    *model = (spl_surface_model){0};
    if (!spl_memory_allows(room_needed(cells, smooth), sizeof(double), error))
        return SPL_NO_MEMORY;
    size_t size = cells->count * cells->size;
    if (isinf(cells->weight) || spl_find_nonfinite(cells->factors, size) < size)
        return spl_fail(error, SPL_LIMIT,
                        "sums of the values or weights overflow a double; rescale the data");
    size_t count = spl_free_count(&cells->shape), dim = cells->shape.dim;
    model->system = (spl_system){
        .data = cells, .count = count, .level = spl_simd_level(), .threads = spl_thread_count()};
    model->scales = spl_alloc_zero(count, 2 * sizeof(double), error);
    model->solution = spl_alloc(count + SPL_MAX_VARS + 1, (dim + 1) * sizeof(double), error);
    model->residuals = spl_alloc(cells->width * dim + 1, sizeof(double), error);
    for (size_t side = 0; side < 2; side++)
        model->diagonals[side] = spl_alloc(count + SPL_MAX_VARS + 1, sizeof(double), error);
    if (!model->diagonals[0] || !model->diagonals[1] || !model->scales || !model->solution ||
        !model->residuals)
        return SPL_NO_MEMORY;
    spl_status status = spl_dissect(cells, &model->system.root, error);
    if (status == SPL_OK)
        measure_columns(model, model->system.root, cells, SPL_PART_DATA);
    if (status != SPL_OK || !smooth)
        return status;

    model->system.plate = &model->plate;
    status = spl_plate_new(&cells->shape, &model->plate, error);
    if (status == SPL_OK)
        measure_columns(model, model->system.root, &model->plate.rows, SPL_PART_PENALTY);
    return status;
}

void spl_surface_model_free(spl_surface_model *model)
{
    spl_box_free(model->system.root);
    spl_plate_free(&model->plate);
    free(model->scales);
    free(model->solution);
    free(model->residuals);
    free(model->diagonals[0]);
    free(model->diagonals[1]);
}

double spl_surface_balance(const spl_surface_model *model, double size)
{
    return 2 * (log(size) - log(model->largest[SPL_PART_PENALTY])) - model->plate.log_unit;
}

static double column_scale(const spl_surface_model *model, size_t unknown)
{
    if (unknown >= model->system.count)
        return model->largest[SPL_PART_DATA];
    const double *scales = model->scales + 2 * unknown;
    return fmax(scales[SPL_PART_DATA], model->system.strength * scales[SPL_PART_PENALTY]);
}

static spl_status check_coverage(spl_surface_model *model, spl_error *error)
{
    size_t bare = 0;
    for (size_t i = 0; i < model->system.count; i++)
        if (column_scale(model, i) == 0 && bare++ == 0)
            model->weakest = i;
    if (bare > 0)
        return spl_fail(error, SPL_UNDETERMINED,
                        "%zu of the %zu coefficients %s undetermined: there are no points", bare,
                        model->system.count, bare == 1 ? "is" : "are");
    return SPL_OK;
}

static spl_status check_sensitivity(spl_surface_model *model, spl_error *error)
{
    size_t width = model->system.data->shape.dim + 1;
    double worst = 0, squares = 0;
    for (size_t i = 0; i < model->system.count + model->system.planes; i++) {
        double sensitivity = fabs(model->solution[i * width + width - 1]) * column_scale(model, i);
        squares += sensitivity * sensitivity;
        if (sensitivity > worst) {
            worst = sensitivity;
            model->weakest = i;
        }
    }
    model->sensitivity = sqrt(squares);
    if (isnan(squares) || worst > MAX_SENSITIVITY)
        return spl_fail(error, SPL_UNDETERMINED,
                        "the fit is undetermined: the points are too few or too well aligned");
    return SPL_OK;
}

static void add_planes(spl_surface_model *model)
{
    size_t width = model->system.data->shape.dim + 1, planes = model->system.planes;
    const double *shares = model->solution + model->system.count * width;
    for (size_t i = 0; i < model->system.count; i++)
        for (size_t p = 0; p < planes; p++)
            for (size_t k = 0; k + 1 < width; k++)
                model->solution[i * width + k] +=
                    model->plate.planes[i * planes + p] * shares[p * width + k];
}

static void add_misfit(spl_surface_model *model, const spl_box *box)
{
    const spl_cells *cells = model->system.data;
    size_t width = cells->width, dim = cells->shape.dim;
    for (size_t h = 0; h < 2 && box->halves[h]; h++)
        add_misfit(model, box->halves[h]);
    for (size_t c = 0; box->cells && c < box->cell_count; c++) {
        const uint32_t *columns = box->columns + c * width;
        for (size_t r = 0; r < width; r++) {
            const double *row = spl_cell_row(cells, box->cells[c], r) - r;
            for (size_t k = 0; k < dim; k++) {
                double residual = row[width + k];
                for (size_t j = r; j < width; j++)
                    residual -= row[j] * model->solution[box->coefs[columns[j]] * (dim + 1) + k];
                model->residuals[r * dim + k] = residual;
            }
        }
        model->residuals[width * dim] = model->misfit;
        model->misfit = spl_distance(model->residuals, NULL, width * dim + 1);
    }
}

/* Fits at a lambda that is `shift` further on in the logarithm, in the columns that suit the one
 * given. */
static spl_status solve_near(spl_surface_model *model, double log_lambda, double shift,
                             spl_error *error)
{
    spl_system *system = &model->system;
    if (system->plate) {
        double even = spl_surface_balance(model, model->largest[SPL_PART_DATA]);
        double log_strength = (fmin(log_lambda, even + SATURATION) + model->plate.log_unit) / 2;
        system->strength = exp(log_strength) * exp(shift / 2);
        system->planes = log_lambda > even ? model->plate.plane_count : 0;
    }
    spl_status status = check_coverage(model, error);
    if (status == SPL_OK)
        status = spl_system_factor(system, error);
    if (status != SPL_OK)
        return status;
    spl_system_solve(system, model->solution, model->diagonals[shift > 0]);
    status = check_sensitivity(model, error);
    if (status != SPL_OK)
        return status;
    add_planes(model);
    model->misfit = system->data->misfit;
    add_misfit(model, system->root);
    return SPL_OK;
}

spl_status spl_surface_solve(spl_surface_model *model, double log_lambda, spl_error *error)
{
    return solve_near(model, log_lambda, 0, error);
}

/* The freedom that the penalty takes away is the slope of log det(R'R) against log lambda. A trace
 * with the inverse of R'R would give it too, but with the condition squared, and axes in different
 * units are enough to leave no digit of that. */
static spl_status differentiate(spl_surface_model *model, double log_lambda, double step,
                                spl_error *error)
{
    spl_status status = solve_near(model, log_lambda, -step, error);
    double misfit = model->misfit;
    if (status == SPL_OK)
        status = solve_near(model, log_lambda, step, error);
    if (status != SPL_OK)
        return status;

    long double taken = 0;
    for (size_t i = 0; i < model->system.count + model->system.planes; i++)
        taken += log(fabs(model->diagonals[1][i] / model->diagonals[0][i])) / step;
    model->df = (double)((long double)model->system.count - taken);
    model->df_error = 2 * DBL_EPSILON * model->sensitivity / step;
    model->misfit = sqrt(misfit) * sqrt(model->misfit);
    return SPL_OK;
}

spl_status spl_surface_assess(spl_surface_model *model, double log_lambda, spl_error *error)
{
    spl_status status = differentiate(model, log_lambda, FINE_STEP, error);
    if (status != SPL_OK || model->df_error < 1e-4)
        return status;
    return differentiate(model, log_lambda, fmin(cbrt(model->df_error * FINE_STEP), COARSE_STEP),
                         error);
}
