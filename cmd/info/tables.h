/* The tables of spline-info. */
#ifndef INFO_TABLES_H
#define INFO_TABLES_H

#include "common/outputs.h"

spl_status info_control_points(const spl_document *document, spl_rows *rows, spl_error *error);
spl_status info_knots(const spl_document *document, spl_rows *rows, spl_error *error);
spl_status info_hull(const spl_document *document, spl_rows *rows, spl_error *error);
spl_status info_gram(const spl_document *document, size_t order, spl_rows *rows, spl_error *error);

#endif
