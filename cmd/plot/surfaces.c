/* The layers of a surface. */
#include <stdlib.h>

#include "io/plot/sketch.h"
#include "plot/scene.h"

enum { SHADED_SAMPLES = 60, MAP_SAMPLES = 180, TEXT_SAMPLES = 12, TEXT_MAP_SAMPLES = 60 };
enum { MOST_KNOT_LINES = 500 };

static spl_status choose_samples(const plot_scene *scene, const spl_basis *basis,
                                 spl_samples *samples, spl_error *error)
{
    spl_range domain = spl_basis_domain(basis);
    if (scene->contour)
        return spl_samples_even(domain, scene->coarse ? TEXT_MAP_SAMPLES : MAP_SAMPLES, samples,
                                error);
    if (scene->coarse)
        return spl_samples_even(domain, TEXT_SAMPLES, samples, error);
    return spl_samples_fitting(basis, SHADED_SAMPLES, samples, error);
}

/* The lines on the surface along which the parameter of `axis` is a knot. */
static spl_status sketch_knot_lines(const spl_spline *surface, const spl_samples *grid, size_t axis,
                                    spl_polyline *line, spl_error *error)
{
    spl_samples knots, samples[] = {grid[0], grid[1]};
    spl_status status = spl_samples_at_knots(&surface->axes[axis], &knots, error);
    if (status == SPL_OK && knots.count > MOST_KNOT_LINES)
        status = spl_fail(error, SPL_LIMIT,
                          "the %zu knots of axis %zu are past the limit of %d for a picture; leave "
                          "out --knots",
                          knots.count, axis + 1, MOST_KNOT_LINES);
    for (size_t i = 0; i < knots.count && status == SPL_OK; i++) {
        samples[axis] = (spl_samples){knots.at + i, 1};
        status = spl_sketch_grid(surface, samples, line, error);
        spl_polyline_add_gap(line);
    }
    free(knots.at);
    return status;
}

spl_status plot_add_surface(plot_scene *scene, const plot_subject *subject, spl_error *error)
{
    const spl_spline *surface = subject->clamped;
    spl_samples grid[2] = {0};
    spl_status status = SPL_OK;
    for (size_t a = 0; a < 2 && status == SPL_OK; a++)
        status = choose_samples(scene, &surface->axes[a], &grid[a], error);

    spl_layer shaded = {SPL_LAYER_SURFACE, subject->series, subject->name, .scan = grid[1].count};
    if (status == SPL_OK)
        status = spl_sketch_grid(surface, grid, &shaded.line, error);
    status = plot_add_layer(scene, &shaded, status, error);

    spl_layer lines = {.kind = SPL_LAYER_KNOT_LINES, .series = subject->series};
    for (size_t a = 0; a < 2 && scene->knots && status == SPL_OK; a++)
        status = sketch_knot_lines(surface, grid, a, &lines.line, error);
    free(grid[0].at);
    free(grid[1].at);
    return plot_add_layer(scene, &lines, status, error);
}
