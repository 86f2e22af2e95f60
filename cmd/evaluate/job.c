/* What bspline-eval prints at a position. */
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/memory.h"
#include "evaluate/job.h"
#include "splineutils.h"

static size_t field_at(const struct eval_settings *settings, size_t index)
{
    return (size_t)settings->print.values[index];
}

static bool prints(const struct eval_settings *settings, size_t field)
{
    for (size_t i = 0; i < settings->print.count; i++)
        if (field_at(settings, i) == field)
            return true;
    return false;
}

spl_status eval_job_open(struct eval_job *job, const cli *run, const struct eval_settings *settings,
                         const spl_document *document, spl_error *error)
{
    const spl_spline *spline = &document->spline;
    *job = (struct eval_job){run, settings, document, .options = settings->options};
    if (cli_check_per_axis("derivative", settings->derivative.count, spline->vars, error) != SPL_OK)
        return SPL_BAD_DATA;
    for (size_t a = 0; a < spline->vars; a++)
        job->options.derivative[a] = cli_count_for(&settings->derivative, a, 0);

    bool measured = settings->by_length || prints(settings, EVAL_LENGTH);
    return measured ? spl_arclength_new(spline, &job->arclength, error) : SPL_OK;
}

static spl_status check_blossom(const struct eval_job *job, spl_error *error)
{
    const spl_spline *spline = &job->document->spline;
    cli_list part = job->settings->blossom;
    size_t given = part.count, needed = 0;
    for (size_t a = 0; a < spline->vars; a++)
        needed += spline->axes[a].degree;
    if (given != needed)
        return spl_fail(
            error, SPL_BAD_DATA,
            "--blossom needs as many arguments as the degree on each axis, here %zu, not %zu",
            needed, given);
    spl_status status = SPL_OK;
    for (size_t a = 0; a < spline->vars && status == SPL_OK; a++) {
        part.count = spline->axes[a].degree;
        cli_axis axis = cli_document_axis(job->document, a);
        axis.lenient = true;
        status = cli_check_positions(job->run, "blossom", &part, axis, error);
        part.values += part.count;
        part.units += part.count;
    }
    return status;
}

static spl_status prepare_speed(struct eval_job *job, size_t expected, spl_error *error)
{
    const spl_spline *spline = &job->document->spline;
    if (spline->vars != 1)
        return spl_fail(error, SPL_BAD_DATA,
                        "speed needs a curve, but this spline has %zu parameters", spline->vars);
    const spl_eval_options first = {{1}, job->options.side, job->options.extrapolation};
    return spl_evaluator_new(spline, &first, expected, &job->velocities, error);
}

static spl_status prepare_field(struct eval_job *job, size_t field, size_t expected,
                                spl_error *error)
{
    const spl_spline *spline = &job->document->spline;
    size_t *width = &job->widths[field];
    *width = field == EVAL_VALUE || field == EVAL_BLOSSOM ? spline->dim : 1;
    switch (field) {
    case EVAL_VALUE:
        return spl_evaluator_new(spline, &job->options, expected, &job->evaluator, error);
    case EVAL_LENGTH:
        return SPL_OK;
    case EVAL_STDERR:
        return cli_check_covariance(job->document, error);
    case EVAL_SPEED:
        return prepare_speed(job, expected, error);
    case EVAL_FRAME:
        *width = 9;
        return spl_transport_new(spline, &job->options, &job->transport, error);
    case EVAL_BASIS:
        *width = spl_basis_row_width(spline, job->settings->sparse);
        return SPL_OK;
    case EVAL_BLOSSOM:
        return check_blossom(job, error);
    default:
        break;
    }
    spl_frame **frame = &job->frames[field];
    spl_status status =
        spl_frame_new(spline, (spl_quantity)field, &job->options, expected, frame, error);
    *width = *frame ? spl_frame_width(*frame) : 0;
    return status;
}

/* The heading of a derivative starts with its orders: d2_ or d1_0_. */
static void add_values(struct eval_job *job)
{
    spl_error prefix = {0};
    bool derived = false;
    for (size_t a = 0; a < job->document->spline.vars; a++)
        derived |= job->options.derivative[a] > 0;
    for (size_t a = 0; derived && a < job->document->spline.vars; a++)
        spl_error_append(&prefix, a == 0 ? "d%zu_" : "%zu_", job->options.derivative[a]);
    cli_layout_add_values(&job->columns, job->document, prefix.message);
}

static void add_columns(struct eval_job *job, size_t field)
{
    static const char *const names[] = {"tangent", "normal",   "curvature", "torsion", "gaussian",
                                        "mean",    "gradient", "slope",     "value",   "length",
                                        "stderr",  "speed",    "frame",     "B"};
    if (field == EVAL_VALUE || field == EVAL_BLOSSOM) {
        add_values(job);
        return;
    }
    size_t indices = field == EVAL_BASIS && job->settings->sparse ? job->document->spline.vars : 0;
    for (size_t a = 0; a < indices; a++)
        cli_layout_add(&job->columns, SPL_COLUMN_INDEX, indices > 1 ? "first%zu" : "first", a + 1);
    bool numbered =
        field <= SPL_NORMAL || field == SPL_GRADIENT || field == EVAL_FRAME || field == EVAL_BASIS;
    for (size_t k = 0; k < job->widths[field] - indices && !job->columns.failed; k++)
        cli_layout_add(&job->columns, SPL_COLUMN_NUMBER, numbered ? "%s%zu" : "%s", names[field],
                       k + 1);
}

spl_status eval_job_prepare(struct eval_job *job, size_t expected, spl_error *error)
{
    const struct eval_settings *settings = job->settings;
    if (settings->by_length && !settings->values_only)
        cli_layout_add(&job->columns, SPL_COLUMN_POSITION, "length");
    else if (!settings->values_only)
        cli_layout_add_parameters(&job->columns, job->document);

    for (size_t i = 0; i < settings->print.count; i++) {
        size_t field = field_at(settings, i);
        spl_status status =
            job->widths[field] ? SPL_OK : prepare_field(job, field, expected, error);
        if (status != SPL_OK)
            return status;
        add_columns(job, field);
    }
    return SPL_OK;
}

void eval_job_free(struct eval_job *job)
{
    cli_layout_free(&job->columns);
    for (size_t i = 0; i < EVAL_VALUE; i++)
        spl_frame_free(job->frames[i]);
    spl_evaluator_free(job->evaluator);
    spl_evaluator_free(job->velocities);
    spl_transport_free(job->transport);
    spl_arclength_free(job->arclength);
}

static spl_status compute_speeds(const struct eval_job *job, const double *x, size_t count,
                                 double *speeds, spl_error *error)
{
    size_t dim = job->document->spline.dim;
    double *velocities = spl_alloc(count, dim * sizeof *velocities, error);
    if (!velocities)
        return SPL_NO_MEMORY;
    spl_status status = spl_evaluator_run(job->velocities, x, count, velocities, error);
    for (size_t i = 0; i < count && status == SPL_OK; i++) {
        const double *velocity = velocities + i * dim;
        speeds[i] = isnan(*velocity) ? NAN : spl_distance(velocity, NULL, dim);
    }
    free(velocities);
    return status;
}

static spl_status compute(struct eval_job *job, size_t field, const double *x, size_t count,
                          double *values, spl_error *error)
{
    const spl_spline *spline = &job->document->spline;
    spl_status status = SPL_OK;
    bool irregular = false;
    switch (field) {
    case EVAL_VALUE:
        return spl_evaluator_run(job->evaluator, x, count, values, error);
    case EVAL_LENGTH:
        return spl_arclength_at(job->arclength, x, count, values, error);
    case EVAL_STDERR:
        return spl_standard_errors(spline, &job->document->fit, &job->options, x, count, values,
                                   error);
    case EVAL_BASIS:
        return spl_basis_rows(spline, &job->options, job->settings->sparse, x, count, values,
                              error);
    case EVAL_BLOSSOM:
        return spl_eval_blossoms(spline, &job->options, job->settings->blossom.values, x, count,
                                 values, error);
    case EVAL_SPEED:
        return compute_speeds(job, x, count, values, error);
    default:
        status = field == EVAL_FRAME
                     ? spl_transport_run(job->transport, x, count, values, &irregular, error)
                     : spl_frame_run(job->frames[field], x, count, values, &irregular, error);
        if (irregular)
            job->irregular = true;
        return status;
    }
}

/* Copies `count` rows of `width` numbers into the first columns of a wider table. */
static void place(const double *values, size_t count, size_t width, size_t stride, double *rows)
{
    if (width > 4)
        for (size_t i = 0; i < count; i++)
            memcpy(rows + i * stride, values + i * width, width * sizeof *rows);
    else
        for (size_t k = 0; k < width; k++)
            for (size_t i = 0; i < count; i++)
                rows[i * stride + k] = values[i * width + k];
}

spl_status eval_rows(struct eval_job *job, const double *positions, size_t count, double *rows,
                     spl_error *error)
{
    const struct eval_settings *settings = job->settings;
    size_t vars = job->document->spline.vars, stride = job->columns.layout.width;
    double *scratch = spl_alloc(count + 1, (stride + 1) * sizeof *scratch, error);
    if (!scratch)
        return SPL_NO_MEMORY;
    double *values = scratch + count;
    spl_status status = settings->by_length
                            ? spl_arclength_invert(job->arclength, positions, count, scratch, error)
                            : SPL_OK;

    if (!settings->values_only) {
        place(positions, count, vars, stride, rows);
        rows += vars;
    }
    for (size_t i = 0; i < settings->print.count && status == SPL_OK; i++) {
        size_t field = field_at(settings, i);
        status =
            compute(job, field, settings->by_length ? scratch : positions, count, values, error);
        if (status == SPL_OK)
            place(values, count, job->widths[field], stride, rows);
        rows += job->widths[field];
    }
    free(scratch);
    return status;
}
