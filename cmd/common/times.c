#include "common/times.h"

#include <math.h>

#include "io/date.h"

spl_shown cli_show_position(double x, bool time)
{
    char text[SPL_NUMBER_ROOM];
    const char *end = time ? spl_date_format(x, text) : spl_number_format(x, text);
    spl_shown shown;
    snprintf(shown.text, sizeof shown.text, "%.*s", (int)(end - text), text);
    return shown;
}

/* Numbers within three years of 1970 are more likely counts or values. */
static bool seems_a_time(double x)
{
    return fabs(x) >= 1e8 && fabs(x) < 1e10;
}

void cli_add_dates(spl_status status, spl_error *error)
{
    if (status != SPL_BAD_DATA && status != SPL_OUTSIDE && status != SPL_UNDETERMINED)
        return;
    spl_error dated = {.row = error->row, .line = error->line};
    for (const char *word = error->message, *end; *word; word = end + (*end != '\0')) {
        double x;
        end = word + strcspn(word, " ,;:()[]");
        spl_error_append(&dated, "%.*s", (int)(end - word), word);
        if (spl_number_parse(word, end, &x) == end && seems_a_time(x))
            spl_error_append(&dated, " (%s)", cli_show_position(x, true).text);
        spl_error_append(&dated, "%.1s", end);
    }
    *error = dated;
}
