/* The Gregorian calendar, for the years 0 to 9999. */
#ifndef SPL_IO_DATE_CALENDAR_H
#define SPL_IO_DATE_CALENDAR_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    SPL_SAFE_DECIMALS = 6, /* of a second, that a double holds within 285 years of 1970 */
    SPL_MOST_DECIMALS = 26 /* that are read or written */
};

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

/* The same for the time of day alone, on the day that begins at `start`. */
bool spl_clock_seconds(int64_t start, const spl_civil *civil, double *seconds);

/* The way back, in UTC and for whole seconds. Fails outside the calendar's years. */
bool spl_civil_of(double seconds, spl_civil *civil);

/* Turns the decimals of f, the last of which is not 0, into those of 1 - f. */
void spl_complement_decimals(char *decimals, size_t count);

#endif
