/* Writing dates. */
#include "io/date.h"

#include <math.h>
#include <stdlib.h>

#include "io/date/calendar.h"

/* Writes the decimals of the shortest form of a size > 0 that is not whole, and counts them. It may
 * scribble on SPL_MOST_DECIMALS bytes, and returns 0 if they are too few. */
static size_t put_decimals(double size, char *decimals)
{
    char number[2 * SPL_NUMBER_ROOM];
    char *end = spl_number_format(size, number);
    *end = '\0';
    const char *exponent = size < 1 ? strchr(number, 'e') : NULL;
    if (!exponent) {
        const char *first = strchr(number, '.') + 1;
        memcpy(decimals, first, SPL_MOST_DECIMALS);
        return (size_t)(end - first);
    }
    size_t count = (size_t)(-strtol(exponent + 1, NULL, 10) - 1);
    memset(decimals, '0', SPL_MOST_DECIMALS);
    for (const char *digit = number; digit < exponent; digit++) {
        if (count >= SPL_MOST_DECIMALS)
            return 0;
        if (*digit != '.')
            decimals[count++] = *digit;
    }
    return count;
}

static void put_two(int value, char *text)
{
    unsigned tens = (unsigned)value / 10;
    text[0] = (char)('0' + tens);
    text[1] = (char)('0' + (unsigned)value - 10 * tens);
}

static char *put_whole(const spl_civil *civil, char *text)
{
    static const char form[] = "YYYY-MM-DDThh:mm:ss";
    memcpy(text, form, sizeof form);
    put_two(civil->year / 100, text);
    put_two(civil->year % 100, text + 2);
    put_two(civil->month, text + 5);
    put_two(civil->day, text + 8);
    put_two(civil->hour, text + 11);
    put_two(civil->minute, text + 14);
    put_two(civil->second, text + 17);
    return text + sizeof form - 1;
}

char *spl_date_format(double seconds, char *text)
{
    double whole = floor(seconds);
    spl_civil civil;
    if (!spl_civil_of(whole, &civil))
        return spl_number_format(seconds, text);
    char *end = put_whole(&civil, text);
    if (whole != seconds) {
        *end++ = '.';
        size_t count = put_decimals(fabs(seconds), end);
        if (count == 0)
            return spl_number_format(seconds, text);
        if (seconds < 0)
            spl_complement_decimals(end, count);
        end += count;
    }
    *end++ = 'Z';
    return end;
}
