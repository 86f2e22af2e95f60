#include "io/share_writer.h"

#include <string.h>

#include "base/memory.h"

static bool copy_text(const char *text, char **copy, spl_error *error)
{
    *copy = spl_duplicate_text(text, strlen(text), error);
    return *copy;
}

/* A summary without rows is written without names. */
static spl_status copy_descriptions(const spl_summary_document *from, spl_document *to,
                                    spl_error *error)
{
    const spl_document *about = &from->about;
    memcpy(to->time, about->time, sizeof to->time);
    if (about->label && !copy_text(about->label, &to->label, error))
        return SPL_NO_MEMORY;
    if (!about->names || spl_summary_points(from->summary) == 0)
        return SPL_OK;
    if (!(to->names = spl_alloc_zero(about->name_count, sizeof *to->names, error)))
        return SPL_NO_MEMORY;
    to->name_count = about->name_count;
    for (size_t i = 0; i < about->name_count; i++)
        if (!copy_text(about->names[i], &to->names[i], error))
            return SPL_NO_MEMORY;
    return SPL_OK;
}

static spl_status release(spl_share_writer *writer, FILE *stream, bool last, spl_error *error)
{
    if (!writer->held.summary)
        return SPL_OK;
    spl_summary_document marked = writer->held;
    marked.mark = (spl_share_mark){writer->shares, writer->parts, last};
    spl_status status = spl_summary_document_write(stream, &marked, error);
    spl_summary_document_free(&writer->held);
    return status;
}

/* A summary that cannot be written is refused now, while the caller knows whose it is. */
static spl_status hold(spl_share_writer *writer, FILE *stream, const spl_summary_document *document,
                       spl_error *error)
{
    spl_summary_document next = {.summary = document->summary, .column = document->column};
    spl_status status = spl_summary_check_sums(next.summary, error);
    if (status == SPL_OK)
        status = copy_descriptions(document, &next.about, error);
    if (status == SPL_OK)
        status = release(writer, stream, false, error);
    if (status != SPL_OK) {
        spl_summary_document_free(&next);
        return status;
    }
    writer->held = next;
    writer->parts++;
    return SPL_OK;
}

spl_status spl_share_writer_put(spl_share_writer *writer, FILE *stream,
                                const spl_summary_document *document, spl_error *error)
{
    if (writer->shares.total > 0)
        return hold(writer, stream, document, error);
    spl_status status = spl_summary_document_write(stream, document, error);
    spl_summary_free(document->summary);
    return status;
}

spl_status spl_share_writer_end(spl_share_writer *writer, FILE *stream, bool complete,
                                spl_error *error)
{
    return release(writer, stream, complete, error);
}
