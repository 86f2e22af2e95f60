/* Points to be drawn, and thinning them to what a picture can show. */
#ifndef SPL_IO_POLYLINE_H
#define SPL_IO_POLYLINE_H

#include <math.h>

#include "core/array.h"

typedef struct {
    double at[3];
} spl_vertex;

/* Zeroed, it is empty. Adding never fails: a lack of memory shows in spl_polyline_status. */
typedef struct {
    spl_vertex *vertices;
    size_t count, capacity;
    bool failed;
} spl_polyline;

/* A gap stands between two vertices that are not to be joined. */
static inline bool spl_is_gap(const spl_vertex *vertex)
{
    return isnan(vertex->at[0]);
}

void spl_polyline_add(spl_polyline *line, spl_vertex vertex);
void spl_polyline_add_gap(spl_polyline *line);
spl_status spl_polyline_status(const spl_polyline *line, spl_error *error);
void spl_polyline_free(spl_polyline *line);

spl_range spl_polyline_extent(const spl_polyline *line, size_t coordinate);

/* Adds to `dots` a vertex for each run of a line that is far too short to be seen. */
void spl_polyline_find_dots(const spl_polyline *line, spl_polyline *dots);

/* The three ways of thinning work in place, and leave few vertices as they are. */

/* For a graph over rising x: each thin column keeps its first, lowest, highest and last vertex, and
 * its first two gaps. */
void spl_thin_graph(spl_polyline *line);

/* For any other line: a vertex goes if it is very near the last one kept. */
void spl_thin_path(spl_polyline *line);

/* For points that are not joined: each cell of a grid over the first 2 or 3 coordinates keeps one,
 * and the extremes of each coordinate stay. */
void spl_thin_cloud(spl_polyline *line, size_t coordinates);

#endif
