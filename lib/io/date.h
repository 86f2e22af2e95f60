/* Dates and times, as seconds since 1970-01-01 UTC. The time zone of the machine plays no part. */
#ifndef SPL_IO_DATE_H
#define SPL_IO_DATE_H

#include <stdbool.h>
#include <stddef.h>

#include "io/number.h"

/* Reads all of [text, end) as an ISO 8601 date, perhaps with a time and a zone. */
bool spl_date_parse_iso(const char *text, const char *end, double *seconds);

/* Writes YYYY-MM-DDThh:mm:ssZ, with as few decimals of a second as read back exactly, in at most
 * SPL_NUMBER_ROOM bytes. What has no such form is written as a number. Returns the end, and writes
 * no terminator. */
char *spl_date_format(double seconds, char *text);

/* A date and time as written, not yet checked. */
typedef struct {
    int year, month, day, hour, minute, second;
    const char *fraction; /* the decimals of the second */
    size_t decimals;
    int offset; /* minutes east of UTC */
} spl_civil;

int spl_days_in_month(int year, int month);

/* Fails if there is no such day or time. */
bool spl_civil_seconds(const spl_civil *civil, double *seconds);

/* Each reads from *at, and moves it on if it succeeds: `least` to `most` digits; a run of decimals;
 * Z, UTC, GMT or an offset; h:mm[:ss[.decimals]] [AM|PM] [zone]. */
bool spl_scan_count(const char **at, const char *end, size_t least, size_t most, int *value);
bool spl_scan_decimals(const char **at, const char *end, spl_civil *civil);
bool spl_scan_zone(const char **at, const char *end, spl_civil *civil);
bool spl_scan_clock(const char **at, const char *end, spl_civil *civil);

/* Reads AM or PM, and applies it to the hour. */
bool spl_scan_meridiem(const char **at, const char *end, spl_civil *civil);

#endif
