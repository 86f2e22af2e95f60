/* Reading a table from a string, and writing down all that comes of it. */
#ifndef TESTS_TABLES_H
#define TESTS_TABLES_H

#include "io/table/table.h"
#include "support.h"

/* Everything that reading gives, as a string to free. Data sets are separated by " / ", and each is
 *     [<label>] [(names)] [T for each time axis] x y [*w], x y [*w], ...
 * or "!line: message". A warning comes before its data set, as "?line: message ". */
char *transcript(const char *bytes, size_t length, spl_table_options options);

/* A '~' in `want` stands for any text. */
void check_reads(const char *bytes, size_t length, spl_table_options options, const char *want,
                 const char *file, int line);

/* After the literal and what it should give come designated members of spl_table_options. */
#define READS(text, ...) READS_WITH(text, __VA_ARGS__, .warn = NULL)
#define READS_WITH(text, want, ...) \
    check_reads(text, sizeof(text) - 1, (spl_table_options){__VA_ARGS__}, want, __FILE__, __LINE__)

#endif
