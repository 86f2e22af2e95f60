/* The spline document of spline-json(5). */
#ifndef SPL_IO_DOCUMENT_H
#define SPL_IO_DOCUMENT_H

#include "core/report.h"
#include "io/input.h"
#include "splineutils.h"

/* A spline and what is said about it. Zeroed, it is empty. To change the spline and keep the rest,
 * write a shallow copy with another `spline`. */
typedef struct {
    spl_spline spline;
    bool time[SPL_MAX_VARS];
    char **names; /* NULL, or vars + dim column names */
    size_t name_count;
    char *label;
    spl_report fit;
    struct cJSON *unknown; /* the members that we only pass on */
    size_t line;           /* where it began in the input */
} spl_document;

/* Frees a document that was read. */
void spl_document_free(spl_document *document);

/* Writes one line; or nothing, if the spline holds a NaN or an infinity. */
spl_status spl_document_write(FILE *stream, const spl_document *document, spl_error *error);

/* A reader of JSON objects in a row. */
typedef struct spl_json_reader spl_json_reader;

/* The input must outlive the reader. */
spl_status spl_json_open(spl_input *input, spl_json_reader **reader, spl_error *error);
void spl_json_close(spl_json_reader *reader);

/* Waits for the start of another object, or the end. Empty input has one object, which fails to be
 * read. After a bad object, reading goes on with the next one that can be found. */
bool spl_json_more(spl_json_reader *reader);

/* Reads and checks the next document, and waits for nothing beyond its closing brace. */
spl_status spl_document_read(spl_json_reader *reader, spl_document *document, spl_error *error);

#endif
