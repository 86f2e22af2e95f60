/* The summary of a partial fit, of spline-json(5). */
#ifndef SPL_IO_SUMMARY_H
#define SPL_IO_SUMMARY_H

#include "io/json/document.h"
#include "io/share_mark.h"
#include "splineutils.h"

/* Zeroed, it is empty. */
typedef struct {
    spl_summary *summary;
    spl_document about; /* the times, names, label and line; it has no spline */
    size_t column;      /* 0, or the number of the one value column that it stands for */
    spl_share_mark mark;
} spl_summary_document;

/* Frees a summary that was read. */
void spl_summary_document_free(spl_summary_document *document);

/* Fails if a sum has overflowed. */
spl_status spl_summary_check_sums(const spl_summary *summary, spl_error *error);

/* Writes one line; or nothing, if a sum has overflowed. */
spl_status spl_summary_document_write(FILE *stream, const spl_summary_document *document,
                                      spl_error *error);

/* Reads and checks the next summary. */
spl_status spl_summary_document_read(spl_json_reader *reader, spl_summary_document *document,
                                     spl_error *error);

#endif
