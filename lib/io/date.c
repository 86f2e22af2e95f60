#include "io/date.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "core/memory.h"

enum { DAY = 86400, DAYS_BEFORE_1970 = 719528, MOST_DECIMALS = 26 };

/* The calendar */

static bool is_leap(int year)
{
    return year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
}

/* Days from 1970 to the first of a month; month 13 is the next January. */
static int64_t month_start(int year, int month)
{
    static const int before[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365};
    int leap_days = (year + 3) / 4 - (year + 99) / 100 + (year + 399) / 400;
    return 365 * year + leap_days + before[month - 1] + (month > 2 && is_leap(year)) -
           DAYS_BEFORE_1970;
}

int spl_days_in_month(int year, int month)
{
    return (int)(month_start(year, month + 1) - month_start(year, month));
}

static bool exists(const spl_civil *civil)
{
    if (civil->month < 1 || civil->month > 12 || civil->day < 1)
        return false;
    int days = spl_days_in_month(civil->year, civil->month);
    bool midnight = civil->hour == 24 && civil->minute == 0 && civil->second == 0;
    return civil->day <= days && (civil->hour < 24 || midnight) && civil->minute < 60 &&
           civil->second <= 60;
}

/* Turns the decimals of f, the last of which is not 0, into those of 1 - f. */
static void complement(char *decimals, size_t count)
{
    for (size_t i = 0; i < count; i++)
        decimals[i] = (char)('0' + '9' - decimals[i] + (i + 1 == count));
}

static char *put_digits(char *text, int64_t value, size_t count)
{
    for (size_t i = count; i-- > 0; value /= 10)
        text[i] = (char)('0' + value % 10);
    return text + count;
}

/* Goes through one decimal number, so that the sum is rounded once. */
static double add_decimals(int64_t whole, const char *decimals, size_t count)
{
    count = spl_min(count, MOST_DECIMALS);
    while (count > 0 && decimals[count - 1] == '0')
        count--;
    if (count == 0)
        return (double)whole;
    char text[SPL_NUMBER_ROOM];
    char *at = put_digits(text, whole < 0 ? -(whole + 1) : whole, 12);
    *at++ = '.';
    memcpy(at, decimals, count);
    if (whole < 0)
        complement(at, count);
    double size = 0;
    spl_number_parse(text + strspn(text, "0"), at + count, &size);
    return whole < 0 ? -size : size;
}

bool spl_civil_seconds(const spl_civil *civil, double *seconds)
{
    if (!exists(civil))
        return false;
    int64_t days = month_start(civil->year, civil->month) + civil->day - 1;
    int64_t minutes = (days * 24 + civil->hour) * 60 + civil->minute - civil->offset;
    *seconds = add_decimals(minutes * 60 + civil->second, civil->fraction, civil->decimals);
    return true;
}

/* Reading */

static bool at_digit(const char *at, const char *end)
{
    return at < end && *at >= '0' && *at <= '9';
}

/* `word` is in lower case, and matches either. */
static bool skip(const char **at, const char *end, const char *word)
{
    const char *next = *at;
    for (; *word; word++, next++)
        if (next == end || (*next != *word && !(*word >= 'a' && (*next | 0x20) == *word)))
            return false;
    *at = next;
    return true;
}

bool spl_scan_count(const char **at, const char *end, size_t least, size_t most, int *value)
{
    size_t count = 0;
    int sum = 0;
    for (; count < most && at_digit(*at + count, end); count++)
        sum = 10 * sum + (*at)[count] - '0';
    if (count < least)
        return false;
    *at += count;
    *value = sum;
    return true;
}

bool spl_scan_decimals(const char **at, const char *end, spl_civil *civil)
{
    civil->fraction = *at;
    while (at_digit(*at, end))
        ++*at;
    civil->decimals = (size_t)(*at - civil->fraction);
    return civil->decimals > 0;
}

bool spl_scan_zone(const char **at, const char *end, spl_civil *civil)
{
    const char *next = *at;
    bool named = skip(&next, end, "z") || skip(&next, end, "utc") || skip(&next, end, "gmt");
    int sign = skip(&next, end, "+") ? 1 : skip(&next, end, "-") ? -1 : 0;
    int hours = 0, minutes = 0;
    if (sign == 0 ? !named : !spl_scan_count(&next, end, 2, 2, &hours))
        return false;
    if (sign != 0 && (skip(&next, end, ":") || at_digit(next, end)) &&
        !spl_scan_count(&next, end, 2, 2, &minutes))
        return false;
    if (hours > 23 || minutes > 59)
        return false;
    civil->offset = sign * (60 * hours + minutes);
    *at = next;
    return true;
}

bool spl_scan_meridiem(const char **at, const char *end, spl_civil *civil)
{
    if (civil->hour > 12)
        return false;
    bool afternoon = skip(at, end, "pm") || skip(at, end, "p.m.");
    if (!afternoon && !skip(at, end, "am") && !skip(at, end, "a.m."))
        return false;
    civil->hour = civil->hour % 12 + (afternoon ? 12 : 0);
    return true;
}

/* What may follow the digits of a time, each part perhaps after a space. */
static void scan_suffixes(const char **at, const char *end, spl_civil *civil)
{
    if (end - *at >= 2 && (**at == '.' || **at == ',') && at_digit(*at + 1, end)) {
        ++*at;
        spl_scan_decimals(at, end, civil);
    }
    const char *next = *at;
    if (next == end)
        return;
    if (!skip(&next, end, " ") && !skip(&next, end, "\xC2\xA0"))
        skip(&next, end, "\xE2\x80\xAF");
    if (spl_scan_meridiem(&next, end, civil)) {
        *at = next;
        skip(&next, end, " ");
    }
    if (spl_scan_zone(&next, end, civil))
        *at = next;
}

bool spl_scan_clock(const char **at, const char *end, spl_civil *civil)
{
    const char *next = *at;
    if (!spl_scan_count(&next, end, 1, 2, &civil->hour) || !skip(&next, end, ":") ||
        !spl_scan_count(&next, end, 2, 2, &civil->minute))
        return false;
    bool seconds = skip(&next, end, ":");
    if (seconds && !spl_scan_count(&next, end, 2, 2, &civil->second))
        return false;
    scan_suffixes(&next, end, civil);
    if (!seconds && civil->decimals > 0)
        return false;
    *at = next;
    return true;
}

/* hh[mm[ss]], without colons. */
static bool scan_basic_clock(const char **at, const char *end, spl_civil *civil)
{
    if (!spl_scan_count(at, end, 2, 2, &civil->hour))
        return false;
    bool seconds = spl_scan_count(at, end, 2, 2, &civil->minute) &&
                   spl_scan_count(at, end, 2, 2, &civil->second);
    scan_suffixes(at, end, civil);
    return seconds || civil->decimals == 0;
}

bool spl_date_parse_iso(const char *text, const char *end, double *seconds)
{
    spl_civil civil = {.day = 1};
    if (!spl_scan_count(&text, end, 4, 4, &civil.year))
        return false;
    bool dashed = skip(&text, end, "-");
    if (!spl_scan_count(&text, end, 2, 2, &civil.month))
        return false;
    if (dashed && text == end)
        return spl_civil_seconds(&civil, seconds);
    if (dashed != skip(&text, end, "-") || !spl_scan_count(&text, end, 2, 2, &civil.day))
        return false;

    /* Eight digits alone are a number. */
    bool good = dashed;
    if (skip(&text, end, "t"))
        good = spl_scan_clock(&text, end, &civil) || scan_basic_clock(&text, end, &civil);
    else if (dashed && skip(&text, end, " "))
        good = spl_scan_clock(&text, end, &civil);
    else
        skip(&text, end, "z");
    return good && text == end && spl_civil_seconds(&civil, seconds);
}

/* Writing */

/* The decimals of the shortest form of a size >= 0 that is not whole; SIZE_MAX if too many. */
static size_t shortest_decimals(double size, char *decimals)
{
    char number[SPL_NUMBER_ROOM + 1];
    *spl_number_format(size, number) = '\0';
    const char *exponent = strchr(number, 'e');
    const char *digit = exponent ? number : strchr(number, '.');
    size_t count = exponent ? (size_t)(-strtol(exponent + 1, NULL, 10) - 1) : 0;
    memset(decimals, '0', MOST_DECIMALS);
    for (; digit && *digit && *digit != 'e'; digit++) {
        if (count >= MOST_DECIMALS)
            return SIZE_MAX;
        if (*digit != '.')
            decimals[count++] = *digit;
    }
    return count;
}

static char *put_part(char *text, int64_t value, size_t digits, char after)
{
    text = put_digits(text, value, digits);
    *text = after;
    return text + 1;
}

static char *put_whole(char *text, int64_t whole)
{
    int64_t clock = (whole % DAY + DAY) % DAY;
    int64_t days = (whole - clock) / DAY;
    int year = (int)((days + DAYS_BEFORE_1970) * 400 / 146097) + 1;
    while (month_start(year, 1) > days)
        year--;
    int month = (int)(days - month_start(year, 1)) / 31 + 1;
    if (month_start(year, month + 1) <= days)
        month++;
    text = put_part(text, year, 4, '-');
    text = put_part(text, month, 2, '-');
    text = put_part(text, days - month_start(year, month) + 1, 2, 'T');
    text = put_part(text, clock / 3600, 2, ':');
    text = put_part(text, clock / 60 % 60, 2, ':');
    return put_digits(text, clock % 60, 2);
}

char *spl_date_format(double seconds, char *text)
{
    if (!(seconds >= (double)(month_start(0, 1) * DAY) &&
          seconds < (double)(month_start(10000, 1) * DAY)))
        return spl_number_format(seconds, text);
    double whole = floor(seconds);
    char decimals[MOST_DECIMALS];
    size_t count = whole == seconds ? 0 : shortest_decimals(fabs(seconds), decimals);
    if (count == SIZE_MAX)
        return spl_number_format(seconds, text);

    text = put_whole(text, (int64_t)whole);
    if (count > 0) {
        if (seconds < 0)
            complement(decimals, count);
        *text++ = '.';
        text = (char *)memcpy(text, decimals, count) + count;
    }
    *text++ = 'Z';
    return text;
}
