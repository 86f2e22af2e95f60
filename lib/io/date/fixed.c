/* Dates and times in which every digit has its place. */
#include "io/date/forms.h"

/* Any other characters give a negative number, which stays so when it is joined to another. */
static inline int two_digits(const char *text)
{
    unsigned tens = (unsigned char)text[0] - (unsigned)'0';
    unsigned ones = (unsigned char)text[1] - (unsigned)'0';
    return tens > 9 || ones > 9 ? -10000 : (int)(10 * tens + ones);
}

static inline int four_digits(const char *text)
{
    return 100 * two_digits(text) + two_digits(text + 2);
}

static bool are_marks(char first, char second)
{
    return first == second && (first == '-' || first == '.' || first == '/');
}

static bool read_day(const char *text, spl_date_order order, spl_civil *civil)
{
    if (are_marks(text[4], text[7])) {
        civil->year = four_digits(text);
        civil->month = two_digits(text + 5);
        civil->day = two_digits(text + 8);
    } else if (order != SPL_ORDER_UNKNOWN && are_marks(text[2], text[5])) {
        civil->year = four_digits(text + 6);
        civil->month = two_digits(order == SPL_DAY_FIRST ? text + 3 : text);
        civil->day = two_digits(order == SPL_DAY_FIRST ? text : text + 3);
    } else {
        return false;
    }
    return (civil->year | civil->month | civil->day) >= 0;
}

static bool read_clock(const char *text, const char *end, spl_civil *civil)
{
    if (end - text < 5 || text[2] != ':')
        return false;
    civil->hour = two_digits(text);
    civil->minute = two_digits(text + 3);
    const char *at = text + 5;
    if (end - at >= 3 && *at == ':') {
        civil->second = two_digits(at + 1);
        at += 3;
        if (end - at >= 2 && *at == '.' && spl_is_digit(at[1])) {
            at++;
            spl_scan_decimals(&at, end, civil);
        }
    }
    if (at < end && *at == 'Z')
        at++;
    else if (at < end)
        spl_scan_zone(&at, end, civil);
    return at == end && (civil->hour | civil->minute | civil->second) >= 0;
}

static bool find_day(const char *text, spl_date_order order, spl_known_day *day)
{
    if (day->known && memcmp(text, day->text, sizeof day->text) == 0)
        return true;
    spl_civil civil = {0};
    double start;
    if (!read_day(text, order, &civil) || !spl_civil_seconds(&civil, &start))
        return false;
    *day = (spl_known_day){.known = true, .start = (int64_t)start};
    memcpy(day->text, text, sizeof day->text);
    return true;
}

bool spl_date_read_fixed(const char *day, const char *day_end, const char *clock,
                         const char *clock_end, spl_date_order order, spl_known_day *known,
                         double *seconds)
{
    enum { DAY_LENGTH = sizeof known->text };
    spl_civil civil = {0};
    if (day_end - day < DAY_LENGTH || !find_day(day, order, known))
        return false;
    if (day_end - day > DAY_LENGTH) {
        if (clock || (day[DAY_LENGTH] != 'T' && day[DAY_LENGTH] != ' '))
            return false;
        clock = day + DAY_LENGTH + 1;
        clock_end = day_end;
    }
    return (!clock || read_clock(clock, clock_end, &civil)) &&
           civil.decimals <= SPL_SAFE_DECIMALS && spl_clock_seconds(known->start, &civil, seconds);
}
