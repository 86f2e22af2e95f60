/* The account of the marks that a merge has read, in any order. Its size depends on what was read,
 * and not on the number of shares. */
#ifndef SPL_IO_SHARE_LEDGER_H
#define SPL_IO_SHARE_LEDGER_H

#include "io/share_mark.h"

/* Where a summary was read. The name must outlast the ledger. */
typedef struct {
    const char *file;
    size_t line;
} spl_share_origin;

/* Zeroed, it is empty. */
typedef struct {
    struct spl_share_entry *entries;
    size_t count, capacity;
    size_t total;  /* of the first mark */
    bool unmarked; /* the first summary had none */
    bool given_up; /* a summary was refused, so that no account can be given */
    bool unread;   /* for the caller to set: some input could not be read */
} spl_share_ledger;

void spl_share_ledger_free(spl_share_ledger *ledger);

/* Enters a summary's mark, or its lack of one. Refuses the first that is of another total than
 * those before it, or differs from them in having a mark. */
spl_status spl_share_ledger_enter(spl_share_ledger *ledger, const spl_share_mark *mark,
                                  spl_share_origin origin, spl_error *error);

typedef enum { SPL_SHARE_TWICE, SPL_SHARE_INCOMPLETE, SPL_SHARE_MISSING } spl_share_fault;

/* Fails if shares have this fault, and names the first few. `file` becomes that of the error's
 * line, or NULL. */
spl_status spl_share_ledger_audit(spl_share_ledger *ledger, spl_share_fault fault,
                                  const char **file, spl_error *error);

/* The shares that were entered; of unmarked summaries, none. The runs must be freed. */
spl_status spl_share_ledger_shares(spl_share_ledger *ledger, spl_share_set *shares,
                                   spl_error *error);

#endif
