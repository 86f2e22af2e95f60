#include "calc/steps.h"

#include "base/error.h"
#include "common/outputs.h"
#include "common/seconds.h"
#include "splineutils.h"

static spl_status map_affinely(const cli_list *list, const spl_spline *spline, spl_spline *out,
                               spl_error *error)
{
    size_t columns = spline->dim + 1;
    if (list->count % columns != 0)
        return spl_fail(error, SPL_BAD_DATA,
                        "with %zu component%s a row of [A | b] has %zu numbers, but the list has "
                        "%zu; give whole rows",
                        spline->dim, spl_plural(spline->dim), columns, list->count);
    return spl_affine(spline, list->values, list->count / columns, out, error);
}

/* The steps that make one spline of one. */
static spl_status edit(const calc_step *step, const spl_spline *spline, spl_spline *out,
                       spl_error *error)
{
    const cli_list *list = &step->list;
    switch (step->kind) {
    case CALC_DERIVATIVE:
        return spl_derivative(spline, step->axis, step->count, out, error);
    case CALC_ANTIDERIVATIVE:
        return spl_antiderivative(spline, step->axis, step->count, out, error);
    case CALC_ELEVATE:
        return spl_elevate(spline, step->axis, step->count, out, error);
    case CALC_RESTRICT:
        return spl_restrict(spline, step->axis, cli_range_of(list), out, error);
    case CALC_REVERSE:
        return spl_reverse(spline, step->axis, out, error);
    case CALC_DOMAIN:
        return spl_move_domain(spline, step->axis, cli_range_of(list), out, error);
    case CALC_SLICE:
        return spl_slice_at(spline, step->axis, list->values[0], out, error);
    case CALC_GRAPH:
        return spl_graph(spline, out, error);
    case CALC_SCALE:
        return spl_scale(spline, list->values, list->count, out, error);
    case CALC_TRANSLATE:
        return spl_translate(spline, list->values, list->count, out, error);
    case CALC_AFFINE:
        return map_affinely(list, spline, out, error);
    case CALC_MULTIPLY:
        return spl_multiply(spline, &step->operand.spline, out, error);
    default:
        return spl_add(spline, step->kind == CALC_ADD ? 1 : -1, &step->operand.spline, out, error);
    }
}

static void advise(const calc_step *step, const spl_spline *spline, spl_status status,
                   spl_error *error)
{
    if (status != SPL_OK && !step->path)
        spl_error_set_axis(error, step->axis);
    if (status == SPL_OUTSIDE && step->path) {
        spl_error_append(error, "; make them equal with --restrict or --domain");
    } else if (status == SPL_BAD_DATA && step->kind == CALC_DERIVATIVE && spline->weights) {
        spl_error_append(error, "; bspline-eval --derivative gives its values");
    } else if (status == SPL_BAD_DATA && step->kind == CALC_SLICE && spline->vars == 1) {
        spl_error_append(error, "; bspline-eval --at gives the value");
    }
}

/* What a step does to the report of a fit; false if nothing of that survives it. */
static bool describe_edit(const calc_step *step, spl_edit *edit)
{
    switch (step->kind) {
    case CALC_ELEVATE:
        *edit = (spl_edit){.kind = SPL_EDIT_BASIS};
        return true;
    case CALC_DERIVATIVE:
        *edit = (spl_edit){.kind = SPL_EDIT_DERIVATIVE, .order = step->count};
        return true;
    case CALC_RESTRICT:
    case CALC_SPLIT:
        *edit = (spl_edit){.kind = SPL_EDIT_PART};
        return true;
    case CALC_DOMAIN:
    case CALC_TRANSLATE:
        *edit = (spl_edit){.kind = SPL_EDIT_SHIFT};
        return true;
    case CALC_SCALE:
        *edit = (spl_edit){.kind = SPL_EDIT_SCALE, .factor = step->list.values[0]};
        return step->list.count == 1;
    default:
        return false;
    }
}

static spl_status carry_fit(const calc_step *step, const spl_spline *spline, spl_report *fit,
                            const spl_spline *result, spl_report *out, spl_error *error)
{
    spl_edit change;
    if (step->kind <= CALC_ELEVATE && step->count == 0) {
        *out = *fit;
        *fit = (spl_report){0};
    } else if (describe_edit(step, &change)) {
        return spl_report_carry(fit, spline, &change, result, out, error);
    }
    return SPL_OK;
}

static spl_status add_results(const calc_step *step, const spl_spline *spline, spl_report *fit,
                              cli_chain *results, spl_error *error)
{
    bool splits = step->kind == CALC_SPLIT;
    size_t first = results->count, count = 1;
    spl_status status = cli_chain_reserve(results, splits ? step->list.count + 1 : 1, error);
    if (status == SPL_OK)
        status = splits ? spl_split(spline, step->axis, step->list.values, step->list.count,
                                    results->links + first, &count, error)
                        : edit(step, spline, results->links + first, error);
    advise(step, spline, status, error);
    while (status == SPL_OK && results->count < first + count)
        results->fits[results->count++] = (spl_report){0};
    for (size_t i = first; i < results->count && status == SPL_OK; i++)
        status = carry_fit(step, spline, fit, &results->links[i], &results->fits[i], error);
    return status;
}

static spl_status edit_each(const calc_step *step, cli_chain *splines, cli_chain *results,
                            spl_error *error)
{
    spl_status status = SPL_OK;
    for (size_t i = 0; i < splines->count && status == SPL_OK; i++) {
        status = add_results(step, &splines->links[i], &splines->fits[i], results, error);
        spl_spline_free(&splines->links[i]);
    }
    return status;
}

static spl_status join(size_t axis, const cli_chain *splines, cli_chain *results, spl_error *error)
{
    spl_spline joined;
    spl_status status = spl_join(splines->links, splines->count, axis, &joined, error);
    if (status == SPL_OK)
        status = cli_chain_add(results, &joined, NULL, error);
    spl_spline_free(&joined);
    return status;
}

/* The positions of --domain are on a new axis. A step refuses an axis that the spline lacks. */
static spl_status check_positions(const cli *run, const calc_step *step, const spl_document *about,
                                  const spl_spline *spline, spl_error *error)
{
    bool positions =
        step->kind == CALC_RESTRICT || step->kind == CALC_SPLIT || step->kind == CALC_SLICE;
    if (!positions || step->axis >= spline->vars)
        return SPL_OK;
    spl_document document = *about;
    document.spline = *spline;
    return cli_check_positions(run, step->name, &step->list,
                               cli_document_axis(&document, step->axis), error);
}

spl_status calc_apply(const cli *run, const calc_step *step, spl_document *about,
                      cli_chain *splines, spl_error *error)
{
    spl_status status = check_positions(run, step, about, splines->links, error);
    if (status != SPL_OK)
        return status;

    cli_chain results = {0};
    status = step->kind == CALC_JOIN ? join(step->axis, splines, &results, error)
                                     : edit_each(step, splines, &results, error);
    cli_chain_free(splines);
    *splines = results;
    if (status != SPL_OK)
        spl_error_prepend(error, "--%s: ", step->name);
    else if (results.links)
        status = calc_describe(step, results.links->vars, results.links->dim, about, error);
    return status;
}
