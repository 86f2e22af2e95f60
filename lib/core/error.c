#include "core/error.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

void spl_error_set(spl_error *error, size_t row, size_t line, const char *format, ...)
{
    if (!error)
        return;
    error->row = row;
    error->line = line;

    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
}

void spl_error_append(spl_error *error, const char *format, ...)
{
    if (!error)
        return;
    size_t length = strlen(error->message);

    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message + length, sizeof error->message - length, format, arguments);
    va_end(arguments);
}

void spl_error_prepend(spl_error *error, const char *format, ...)
{
    if (!error)
        return;
    const spl_error before = *error;

    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    spl_error_append(error, "%s", before.message);
}

spl_shown spl_show(double x)
{
    spl_shown shown;
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(shown.text, sizeof shown.text, "%.*g", digits, x == 0 ? 0.0 : x);
        if (!isfinite(x) || strtod(shown.text, NULL) == x)
            break;
    }
    return shown;
}
