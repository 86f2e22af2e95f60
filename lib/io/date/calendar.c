/* Days are counted from 1 March of the year -400, so that none is negative and a leap day is the
 * last of its year. From March on, every five months have 153 days. */
#include "io/date/calendar.h"

#include <stdlib.h>

#include "base/memory.h"
#include "io/number/number.h"
#include "io/number/powers.h"

enum { DAY = 86400, FOUR_YEARS = 1461, FOUR_CENTURIES = 146097, DAYS_BEFORE_1970 = 865565 };

/* Days from 1970 to the first of a month; month 13 is the next January. */
static inline int64_t month_start(int year, int month)
{
    unsigned years = (unsigned)(year + 400 - (month < 3));
    unsigned months = (unsigned)(month < 3 ? month + 9 : month - 3);
    unsigned days = FOUR_YEARS * years / 4 - years / 100 + years / 400 + (153 * months + 2) / 5;
    return (int64_t)days - DAYS_BEFORE_1970;
}

int spl_days_in_month(int year, int month)
{
    return (int)(month_start(year, month + 1) - month_start(year, month));
}

void spl_complement_decimals(char *decimals, size_t count)
{
    for (size_t i = 0; i < count; i++)
        decimals[i] = (char)('0' + '9' - decimals[i] + (i + 1 == count));
}

/* Goes through one decimal number, so that the sum is rounded once. */
static double add_many_decimals(int64_t whole, const char *decimals, size_t count)
{
    char text[2 * SPL_NUMBER_ROOM] = "";
    char *at = spl_number_format((double)(whole < 0 ? -(whole + 1) : whole), text);
    *at++ = '.';
    memcpy(at, decimals, count);
    if (whole < 0)
        spl_complement_decimals(at, count);
    at[count] = '\0';
    double size = 0;
    spl_number_parse(text, text + sizeof text, &size);
    return whole < 0 ? -size : size;
}

static double add_decimals(int64_t whole, const char *decimals, size_t count)
{
    count = spl_min(count, SPL_MOST_DECIMALS);
    while (count > 0 && decimals[count - 1] == '0')
        count--;
    if (count == 0)
        return (double)whole;
    if (count > SPL_SAFE_DECIMALS || llabs(whole) > 9000000000)
        return add_many_decimals(whole, decimals, count);

    /* So few digits are exact in a double. */
    for (size_t i = 0; i < count; i++)
        whole = 10 * whole + (decimals[i] - '0');
    return (double)whole / (double)spl_whole_powers[count];
}

bool spl_clock_seconds(int64_t start, const spl_civil *civil, double *seconds)
{
    bool midnight = civil->hour == 24 && civil->minute == 0 && civil->second == 0;
    if ((civil->hour >= 24 && !midnight) || civil->minute >= 60 || civil->second > 60)
        return false;
    int64_t minutes = (int64_t)civil->hour * 60 + civil->minute - civil->offset;
    *seconds = add_decimals(start + minutes * 60 + civil->second, civil->fraction, civil->decimals);
    return true;
}

bool spl_civil_seconds(const spl_civil *civil, double *seconds)
{
    if (civil->month < 1 || civil->month > 12 || civil->day < 1 ||
        (civil->day > 28 && civil->day > spl_days_in_month(civil->year, civil->month)))
        return false;
    int64_t days = month_start(civil->year, civil->month) + civil->day - 1;
    return spl_clock_seconds(days * DAY, civil, seconds);
}

bool spl_civil_of(double seconds, spl_civil *civil)
{
    if (!(seconds >= (double)(month_start(0, 1) * DAY) &&
          seconds < (double)(month_start(10000, 1) * DAY)))
        return false;
    uint64_t count = (uint64_t)((int64_t)seconds + (int64_t)DAYS_BEFORE_1970 * DAY);
    unsigned days = (unsigned)(count / DAY), clock = (unsigned)(count % DAY);
    unsigned centuries = (4 * days + 3) / FOUR_CENTURIES;
    days -= FOUR_CENTURIES * centuries / 4;
    unsigned years = (4 * days + 3) / FOUR_YEARS;
    days -= FOUR_YEARS * years / 4;
    unsigned months = (5 * days + 2) / 153;
    *civil = (spl_civil){.year = (int)(100 * centuries + years) - 400 + (months >= 10),
                         .month = (int)(months >= 10 ? months - 9 : months + 3),
                         .day = (int)(days - (153 * months + 2) / 5 + 1),
                         .hour = (int)(clock / 3600),
                         .minute = (int)(clock / 60 % 60),
                         .second = (int)(clock % 60)};
    return true;
}
