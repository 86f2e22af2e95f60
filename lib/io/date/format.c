/* Writing dates. */
#include "io/date/date.h"

#include <math.h>

#include "io/date/calendar.h"
#include "io/number/powers.h"

/* Writes the decimals of a number that is not whole, and counts them. It may scribble on
 * SPL_MOST_DECIMALS bytes, and returns 0 if they are too few. */
static size_t put_decimals(const spl_spelled *number, bool below_one, char *decimals)
{
    const char *digit = number->text, *end = digit + number->length;
    const char *exponent = below_one ? memchr(digit, 'e', number->length) : NULL;
    size_t count = 0;
    if (exponent) {
        double power = 0;
        spl_number_parse(exponent + 1, end, &power);
        count = (size_t)-power - 1;
        memset(decimals, '0', SPL_MOST_DECIMALS);
        end = exponent;
    } else {
        digit = memchr(digit, '.', sizeof number->text);
    }
    for (; digit < end; digit++) {
        if (count >= SPL_MOST_DECIMALS)
            return 0;
        decimals[count] = *digit;
        count += *digit != '.';
    }
    return count;
}

/* Three numbers below 100 as the word "aa?bb?cc", with `mark` between them. */
static uint64_t spell_three(unsigned a, unsigned b, unsigned c, char mark)
{
    uint64_t pairs = (uint64_t)a | (uint64_t)b << 24 | (uint64_t)c << 48;
    uint64_t tens = pairs * 103 >> 10 & UINT64_C(0x000F00000F00000F);
    uint64_t marks = (uint64_t)(mark ^ '0') * UINT64_C(0x0000010000010000);
    return (tens | (pairs - 10 * tens) << 8 | marks) ^ SPL_ZEROS;
}

/* Makes `day` the one that a time lies in. Fails outside the calendar's years. */
static bool find_day(double seconds, spl_day_memo *day)
{
    enum { DAY = 86400 };
    spl_civil civil;
    if (!spl_civil_of(floor(seconds), &civil))
        return false;
    day->start = floor(seconds) - (3600 * civil.hour + 60 * civil.minute + civil.second);
    day->end = day->start + DAY;
    unsigned year = (unsigned)civil.year;
    day->text[0] = (char)('0' + year / 1000);
    day->text[1] = (char)('0' + year / 100 % 10);
    spl_store_word(day->text + 2,
                   spell_three(year % 100, (unsigned)civil.month, (unsigned)civil.day, '-'));
    day->text[10] = 'T';
    return true;
}

char *spl_date_format_spelled(double seconds, const spl_spelled *number, spl_day_memo *day,
                              char *text)
{
    if (!(seconds >= day->start && seconds < day->end) && !find_day(seconds, day))
        return spl_spelled_put(number, text);
    int64_t whole = (int64_t)seconds;
    whole -= (double)whole > seconds;
    unsigned clock = (unsigned)(whole - (int64_t)day->start);
    memcpy(text, day->text, sizeof day->text);
    spl_store_word(text + 11, spell_three(clock / 3600, clock / 60 % 60, clock % 60, ':'));
    char *end = text + sizeof "YYYY-MM-DDThh:mm:ss" - 1;
    if ((double)whole != seconds) {
        *end++ = '.';
        size_t count = put_decimals(number, fabs(seconds) < 1, end);
        if (count == 0)
            return spl_spelled_put(number, text);
        if (seconds < 0)
            spl_complement_decimals(end, count);
        end += count;
    }
    *end++ = 'Z';
    return end;
}

char *spl_date_format(double seconds, char *text)
{
    spl_spelled number;
    spl_numbers_spell(&seconds, 1, 0, SPL_SIMD_BASELINE, &number);
    return spl_date_format_spelled(seconds, &number, &(spl_day_memo){0}, text);
}
