/* Doubles from and to decimal text: exact, quick, and deaf to the locale. */
#ifndef SPL_IO_NUMBER_H
#define SPL_IO_NUMBER_H

#include <stddef.h>

/* Room for any formatted number. Formatting may scribble on all of it. */
enum { SPL_NUMBER_ROOM = 48 };

/* Reads [+-]digits[.digits][(e|E)[+-]digits], where the digits on one side of the point may be
 * absent, from the start of [text, end), correctly rounded. Returns where the number ends, or NULL
 * if there is none. A number too large gives an infinity. */
const char *spl_number_parse(const char *text, const char *end, double *value);

/* The same, with `point` as the decimal mark. */
const char *spl_number_parse_with(const char *text, const char *end, char point, double *value);

/* Writes the shortest decimal that reads back as x, spelled as JavaScript does, or nan, inf or
 * -inf. Returns its end, and writes no terminator. */
char *spl_number_format(double x, char *text);

/* The same for x rounded to `digits` significant digits, 1 to 17. */
char *spl_number_format_digits(double x, size_t digits, char *text);

#endif
