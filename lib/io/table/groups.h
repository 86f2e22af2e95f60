/* Sorting rows into data sets by their key, in linear time. */
#ifndef SPL_IO_TABLE_GROUPS_H
#define SPL_IO_TABLE_GROUPS_H

#include "io/table/chunk.h"
#include "io/table/footer.h"

/* Zeroed, it is empty. */
typedef struct {
    struct spl_group *groups; /* in order of first appearance */
    size_t count, capacity;
    size_t taken;
    size_t *slots; /* a hash table of group numbers from 1 */
    size_t slot_count;
    spl_table rows; /* of all groups, in the order read */

    /* The rows come in stretches of one group, each of which ends where the next starts. */
    struct spl_stretch *stretches;
    size_t stretch_count, stretch_capacity;
    spl_footer footer;
    size_t count_above_footer; /* the later groups have only its lines */
} spl_groups;

void spl_groups_free(spl_groups *groups);

/* Adds the lines of a parsed chunk. A bad one is kept as the fault of its group. */
spl_status spl_groups_add(spl_groups *groups, spl_chunk *chunk, spl_error *error);

/* Takes back the groups and the faults that the lines of the footer have made. */
void spl_groups_drop_footer(spl_groups *groups);

/* The first line on which the times of a group seem to pass midnight, or 0. */
size_t spl_groups_midnight(const spl_groups *groups);

/* Puts the next group's rows and label in a table that is described, or gives its fault. In a
 * `share` of the data, a group may have no complete row. */
spl_status spl_groups_take(spl_groups *groups, bool share, spl_table *table, spl_error *error);

#endif
