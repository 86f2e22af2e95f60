/* Writes the summaries of one output, with the marks of its shares. Each is held back until the
 * next comes, since only the end tells which is the last, and whether all went well. */
#ifndef SPL_IO_SHARE_WRITER_H
#define SPL_IO_SHARE_WRITER_H

#include "io/summary.h"

/* Zeroed, it marks nothing and holds nothing back. */
typedef struct {
    spl_share_set shares; /* borrowed; set it before the first summary */
    size_t parts;
    spl_summary_document held;
} spl_share_writer;

/* Takes over the document's summary, after a failure too, and copies the rest. */
spl_status spl_share_writer_put(spl_share_writer *writer, FILE *stream,
                                const spl_summary_document *document, spl_error *error);

/* Writes and frees what is held; as the last part if the output is `complete`. */
spl_status spl_share_writer_end(spl_share_writer *writer, FILE *stream, bool complete,
                                spl_error *error);

#endif
