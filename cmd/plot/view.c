#include "plot/view.h"

#include "common/seconds.h"
#include "common/times.h"
#include "io/plot/sketch.h"
#include "splineutils.h"

static spl_status narrow_to_range(const spl_document *document, size_t axis, const cli_list *range,
                                  spl_range *window, spl_error *error)
{
    bool time = document->time[axis];
    const spl_range domain = *window;
    *window = cli_range_of(range);
    if (!document->spline.axes[axis].periodic)
        *window = (spl_range){fmax(window->low, domain.low), fmin(window->high, domain.high)};
    if (window->low < window->high)
        return SPL_OK;
    return spl_fail(error, SPL_BAD_DATA, "--range has no part of the domain [%s, %s]",
                    cli_show_position(domain.low, time).text,
                    cli_show_position(domain.high, time).text);
}

/* A logarithmic axis never reaches 0. It starts at the first positive knot, or spans two decades.
 */
static spl_status narrow_to_positive(const spl_document *document, spl_range *window,
                                     spl_error *error)
{
    const spl_basis *basis = document->spline.axes;
    if (document->time[0] || window->high <= 0)
        return spl_fail(error, SPL_BAD_DATA, "--log x needs a parameter that %s",
                        document->time[0] ? "is not a time" : "is positive somewhere");
    if (window->low > 0)
        return SPL_OK;
    size_t first = spl_count_up_to(basis->knots, spl_knot_count(basis), 0);
    window->low = window->high / 100;
    if (first < spl_knot_count(basis))
        window->low = fmin(window->low, basis->knots[first]);
    return SPL_OK;
}

spl_status plot_find_windows(const cli *run, const plot_scene *scene, const spl_document *document,
                             bool graph, spl_range *windows, spl_error *error)
{
    size_t vars = document->spline.vars;
    spl_status status = cli_check_per_axis("range", scene->range.count, vars, error);
    for (size_t a = 0; a < vars && status == SPL_OK; a++) {
        const cli_list *range = cli_list_for(&scene->range, a);
        windows[a] = spl_basis_domain(&document->spline.axes[a]);
        status = cli_check_positions(run, "range", range, cli_document_axis(document, a), error);
        if (status == SPL_OK && range)
            status = narrow_to_range(document, a, range, &windows[a], error);
    }
    if (status == SPL_OK && graph && scene->figure.log.x)
        return narrow_to_positive(document, windows, error);
    return status;
}

static spl_status replace(const spl_spline **spline, spl_spline *own, const spl_spline *made,
                          spl_status status)
{
    if (status == SPL_OK) {
        spl_spline_free(own);
        *own = *made;
        *spline = own;
    }
    return status;
}

spl_status plot_differentiate(const plot_scene *scene, const spl_spline **spline, spl_spline *own,
                              spl_error *error)
{
    size_t vars = (*spline)->vars;
    spl_status status = cli_check_per_axis("derivative", scene->derivative.count, vars, error);
    for (size_t a = 0; a < vars && status == SPL_OK; a++) {
        spl_spline made;
        size_t order = cli_count_for(&scene->derivative, a, 0);
        if (order > 0)
            status =
                replace(spline, own, &made, spl_sketch_derivative(*spline, a, order, &made, error));
    }
    return status;
}

spl_status plot_restrict(const spl_range *windows, const spl_spline **spline, spl_spline *own,
                         spl_error *error)
{
    spl_status status = SPL_OK;
    for (size_t a = 0; a < (*spline)->vars && status == SPL_OK; a++) {
        spl_spline made;
        spl_range domain = spl_basis_domain(&(*spline)->axes[a]);
        if (windows[a].low != domain.low || windows[a].high != domain.high)
            status =
                replace(spline, own, &made, spl_restrict(*spline, a, windows[a], &made, error));
        else if (!spl_basis_is_clamped(&(*spline)->axes[a]))
            status = replace(spline, own, &made, spl_clamp(*spline, a, &made, error));
    }
    return status;
}
