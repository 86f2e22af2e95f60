/* Small helpers for formats that are written straight to a stream. A failed write shows at the
 * end, in spl_print_status. */
#ifndef SPL_IO_PRINT_H
#define SPL_IO_PRINT_H

#include "splineutils.h"

/* Writes numbers that read back exactly, with `between` between them and `after` at the end. */
void spl_print_numbers(FILE *stream, const double *values, size_t count, const char *between,
                       const char *after);

spl_status spl_print_status(FILE *stream, spl_error *error);

/* A copy of any bytes as one line of UTF-8, with a space for each character that is a control or
 * is not allowed in XML. NULL if memory is lacking. */
char *spl_printable(const char *text, spl_error *error);

#endif
