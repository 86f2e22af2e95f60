/* The member "share" of a summary: which shares of a fit it stands for, and its place among the
 * summaries that were written for them. */
#ifndef SPL_IO_SHARE_MARK_H
#define SPL_IO_SHARE_MARK_H

#include <stdint.h>

#include "io/json/json.h"

/* A number up to this, and the one after it, are exact as a double and as a size_t. */
#define SPL_MAX_SHARES ((size_t)(SIZE_MAX > UINT32_MAX ? 1e15 : 4e9))

/* Both ends belong to it. */
typedef struct {
    size_t first, last;
} spl_share_run;

/* Some of the numbers from 1 to `total`, in rising runs that do not overlap. */
typedef struct {
    size_t total;
    size_t count;
    spl_share_run *runs;
} spl_share_set;

/* Zeroed, it is no mark. */
typedef struct {
    spl_share_set shares;
    size_t part; /* counts the summaries of one output from 1 */
    bool last;   /* it ends an output in which nothing failed */
} spl_share_mark;

/* Adds the member to "partial", unless there is no mark. `check` is the hash of the summary's own
 * numbers, which ties the mark to them. */
void spl_share_mark_add(spl_json_builder *builder, cJSON *partial, const spl_share_mark *mark,
                        uint64_t check);

/* Reads the member, if it is there. The runs must be freed, after a failure too. SPL_BAD_DATA,
 * without a message, means damage. */
spl_status spl_share_mark_read(const cJSON *partial, uint64_t check, spl_share_mark *mark,
                               spl_error *error);

#endif
