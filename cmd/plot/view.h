/* What is drawn of a spline: its derivative, in a window. */
#ifndef PLOT_VIEW_H
#define PLOT_VIEW_H

#include "plot/scene.h"

/* Finds the part of each axis that is drawn. */
spl_status plot_find_windows(const cli *run, const plot_scene *scene, const spl_document *document,
                             bool graph, spl_range *windows, spl_error *error);

/* These two may point *spline to a changed copy in `own`, which starts empty and must be freed
 * after a failure too. The second clamps it, at the windows. */
spl_status plot_differentiate(const plot_scene *scene, const spl_spline **spline, spl_spline *own,
                              spl_error *error);
spl_status plot_restrict(const spl_range *windows, const spl_spline **spline, spl_spline *own,
                         spl_error *error);

#endif
