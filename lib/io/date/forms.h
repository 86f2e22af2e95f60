/* Dates as tables hold them: in the usual orders, with month names, or by a pattern. */
#ifndef SPL_IO_DATE_FORMS_H
#define SPL_IO_DATE_FORMS_H

#include "io/date/scan.h"
#include "splineutils.h"

/* Stands between the fields of a date that spans several. Any blank or punctuation of a pattern
 * matches it. */
enum { SPL_FIELD_JOINT = 0x1F };

typedef enum { SPL_ORDER_UNKNOWN, SPL_DAY_FIRST, SPL_MONTH_FIRST } spl_date_order;

typedef struct {
    spl_civil civil;
    bool either_order; /* read with the day first, but the month may be */
    bool short_year;   /* two digits, which tell neither the century nor which part is the year */
    bool has_date, has_clock; /* without a date, the hours may pass 24 */
    bool named_zone;          /* a pattern has met a zone's name, whose offset is not known */
} spl_written_date;

/* Reads a date, a time or both from the start of [text, end): by `pattern`, as strptime would, or
 * if that is NULL in any form that we recognise. Returns where it ends, or NULL. */
const char *spl_date_scan(const char *text, const char *end, const char *pattern,
                          spl_written_date *date);

/* The day that was read last, which saves the calendar's arithmetic. Zeroed, it is none. */
typedef struct {
    char text[sizeof "YYYY-MM-DD" - 1];
    bool known;
    int64_t start;
} spl_known_day;

/* A quick way for the forms that machines write, in which every digit has its place: a day like
 * 2024-01-31 or, if the order is known, 31.01.2024; and hh:mm[:ss[.decimals]][zone] after it, or at
 * `clock` unless that is NULL. It declines all else, and more than SPL_SAFE_DECIMALS. */
bool spl_date_read_fixed(const char *day, const char *day_end, const char *clock,
                         const char *clock_end, spl_date_order order, spl_known_day *known,
                         double *seconds);

spl_status spl_date_check_pattern(const char *pattern, spl_error *error);

#endif
