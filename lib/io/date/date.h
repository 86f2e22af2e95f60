/* Dates and times, as seconds since 1970-01-01 UTC. The time zone of the machine plays no part. */
#ifndef SPL_IO_DATE_DATE_H
#define SPL_IO_DATE_DATE_H

#include "io/number/number.h"

/* Reads all of [text, end) as an ISO 8601 date, perhaps with a time and a zone. */
bool spl_date_parse_iso(const char *text, const char *end, double *seconds);

/* Writes YYYY-MM-DDThh:mm:ssZ, with as few decimals of a second as read back exactly, in at most
 * SPL_NUMBER_ROOM bytes. What has no such form is written as a number. Returns the end, and writes
 * no terminator. */
char *spl_date_format(double seconds, char *text);

/* The day that was written last, which saves the calendar's arithmetic. Zeroed, it is none. */
typedef struct {
    double start, end;
    char text[16];
} spl_day_memo;

/* The same, given the shortest form of the number. */
char *spl_date_format_spelled(double seconds, const spl_spelled *number, spl_day_memo *day,
                              char *text);

#endif
