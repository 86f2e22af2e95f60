#include "io/print.h"

#include <errno.h>
#include <string.h>

#include "core/error.h"
#include "core/memory.h"
#include "io/number.h"
#include "io/utf8.h"

void spl_print_numbers(FILE *stream, const double *values, size_t count, const char *between,
                       const char *after)
{
    for (size_t i = 0; i < count; i++) {
        char text[SPL_NUMBER_ROOM];
        if (i > 0)
            fputs(between, stream);
        fwrite(text, 1, (size_t)(spl_number_format(values[i], text) - text), stream);
    }
    fputs(after, stream);
}

spl_status spl_print_status(FILE *stream, spl_error *error)
{
    if (ferror(stream))
        return spl_fail(error, SPL_IO, "cannot write the output: %s", strerror(errno));
    return SPL_OK;
}

/* The length of the character that starts valid UTF-8 text, if it is not printable; else 0. */
static size_t unprintable_length(const char *text)
{
    const unsigned char *c = (const unsigned char *)text;
    if (c[0] < ' ' || c[0] == 0x7f)
        return 1;
    if (c[0] == 0xc2 && c[1] < 0xa0)
        return 2;
    return c[0] == 0xef && c[1] == 0xbf && c[2] >= 0xbe ? 3 : 0;
}

char *spl_printable(const char *text, spl_error *error)
{
    size_t length = strlen(text);
    char *copy = spl_alloc(length + 1, 3, error);
    if (!copy)
        return NULL;
    const char *end = spl_utf8_from_any(text, length, copy);
    char *out = copy;
    for (const char *at = copy; at < end; out++) {
        size_t skipped = unprintable_length(at);
        *out = *(skipped > 0 ? " " : at);
        at += spl_max(skipped, 1);
    }
    *out = '\0';
    return copy;
}
