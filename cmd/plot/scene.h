/* From documents and tables to the layers of a figure. */
#ifndef PLOT_SCENE_H
#define PLOT_SCENE_H

#include "common/inputs.h"
#include "io/plot/figure.h"

typedef enum { PLOT_AS_CURVE, PLOT_AS_FUNCTIONS, PLOT_AS_NAMED } plot_reading;

typedef struct {
    bool polygon, knots, basis, band, contour;
    plot_reading reading;
    bool coarse; /* the picture is text */

    spl_figure figure;
    size_t documents;
    /* Of the first spline, which says how to read the data. */
    size_t vars, dim;
    bool graph;
    const char **names; /* NULL, or one for each column */
    bool several_data_sets;
    size_t data_sets;
} plot_scene;

/* Their context is a plot_scene. Tables come after the documents. */
cli_document_handler plot_add_document;
cli_table_handler plot_add_table;

/* A printable copy of `text` that lasts until cli_finish. */
const char *plot_keep_text(cli *run, const char *text);

/* One series of a document: a spline that is a graph or has two or three components. */
typedef struct {
    const spl_document *document;
    const spl_spline *clamped;
    size_t series;
    const char *name;
} plot_subject;

spl_status plot_add_curve(plot_scene *scene, const plot_subject *subject, spl_error *error);
spl_status plot_add_surface(plot_scene *scene, const plot_subject *subject, spl_error *error);
spl_status plot_add_basis(plot_scene *scene, const spl_basis *basis, spl_error *error);

/* Hands a layer to the figure if `status` is SPL_OK, and else frees its line. */
spl_status plot_add_layer(plot_scene *scene, spl_layer *layer, spl_status status, spl_error *error);

#endif
