/* The quick way through a table must give just what the general way gives. */
#include "tables.h"

#define ANY(...) any((const char *const[]){__VA_ARGS__}, COUNT(((const char *[]){__VA_ARGS__})))

static const char *any(const char *const *choices, size_t count)
{
    return choices[random_below(count)];
}

enum { NUMBER, COMMA_NUMBER, WORD, DAY, CLOCK, DAY_AND_CLOCK, NOTHING, ODDITY, KINDS };

/* Many of these make a date with their neighbours. */
static const char *cell(size_t kind)
{
    switch (kind) {
    case NUMBER:
        return ANY("1", "31", "31.", "2024", "-0500", "+1000", "-05", "2.5", "-1e-3", "-9");
    case COMMA_NUMBER:
        return ANY("2,5", "-0,125", "31,", ",5", "7");
    case WORD:
        return ANY("a", "Jan", "PM", "UTC", "Z", "New York", "\xC3\xA9");
    case DAY:
        return ANY("2024-01-31", "31/01/2024", "2024-02", "2024-01-31T12:30", "2024-1-3");
    case CLOCK:
        return ANY("12:30", "1:30", "01:02:03.5", "12:30Z");
    case DAY_AND_CLOCK:
        return ANY("2024-01-31 12:30", "2024-01-31 12:30 -05:00", "2024-01-31 12:30 -05",
                   "2024-01-31 1:30 PM", "31 Jan 2024", "Jan 31 2024", "Jan 31, 2024");
    case NOTHING:
        return "";
    default:
        return ANY("NA", "1e999", "#N/A", "# c", "#c", "%", ">", "\"a\nb\"", "1, 2", "\"", "-05:00",
                   "2023-02-29", "\xC2\xA0", "\xEF\xBB\xBF", "\x1A", "\n", "\t");
    }
}

static void write_table(FILE *stream)
{
    enum { WIDEST = 5, ROWS = 24 };
    const char *separator = ANY(" ", " ", " ", "  ", "\t", ",", ", ", ";", " ; ", "|");
    const char *line_end = ANY("\n", "\n", "\r\n", " \n", "\n\n", "\r\r\n", "\n\n\n");
    size_t width = 1 + random_below(WIDEST), kinds[WIDEST];
    const char *usual[WIDEST], *quotes[WIDEST];
    for (size_t i = 0; i < width; i++) {
        kinds[i] = random_below(2) ? NUMBER : random_below(ODDITY);
        usual[i] = cell(kinds[i]);
        quotes[i] = random_below(10) ? "" : "\"";
    }
    for (size_t row = 0; row < ROWS; row++) {
        bool odd = row > 3 && random_below(4) == 0;
        for (size_t i = 0; i < width; i++) {
            const char *text = !odd || random_below(3) == 0 ? usual[i]
                               : random_below(4)            ? cell(kinds[i])
                                                            : cell(random_below(KINDS));
            const char *extra = odd && random_below(20) == 0 ? cell(ODDITY) : "";
            fprintf(stream, "%s%s%s%s%s", i > 0 ? separator : "", quotes[i], text, extra,
                    quotes[i]);
        }
        fputs(random_below(20) ? line_end : "\n", stream);
    }
}

static const char *seldom(const char *text)
{
    return random_below(6) ? NULL : text;
}

static spl_table_options choose_options(void)
{
    spl_table_options options = {.vars = 1};
    options.kind = random_below(2) ? SPL_TABLE_DATA : (spl_table_kind)random_below(4);
    options.columns = seldom(ANY("1", "2", "1,2", "2,1", "1,3"));
    options.weights = seldom(ANY("2", "3"));
    options.group = seldom(ANY("1", "2", "3"));
    options.missing = seldom(ANY("-9", "a", "2024-01-31"));
    options.date_format = seldom(ANY("%F", "%F %R", "%d %b %Y", "%Y %j", "%Y"));
    options.blocks = random_below(10) == 0;
    if (random_below(10) == 0)
        options.delimiter = *ANY(" ", "\t", ",", ":");
    return options;
}

TEST(the_ways_agree_on_dirty_tables)
{
    seed(1);
    for (size_t i = 0; i < 10000; i++) {
        char *bytes;
        size_t length;
        FILE *stream = open_memstream(&bytes, &length);
        write_table(stream);
        fclose(stream);
        spl_table_options options = choose_options();
        char *quick = transcript(bytes, length, options);
        options.row_by_row = true;
        char *general = transcript(bytes, length, options);
        if (strcmp(quick, general) != 0)
            fail_msg("table %zu:\n%s\n  quick: %s\ngeneral: %s", i, bytes, quick, general);
        free(quick);
        free(general);
        free(bytes);
    }
}

TEST(a_date_is_one_field_in_any_row)
{
    READS("1 a 12:30\n2 a 12:30\n3 a 12:30\n4 2024-01-31 12:30\n", "!4: ~2 fields~",
          .columns = "1");
    READS("2024-01-31T12:30 1\n2024-01-31T12:31 2\n2024-01-31T12:32 3\n2024-01-31T12:33 -0500\n",
          "!4: ~1 field~");
}

TEST(a_number_may_end_in_its_decimal_comma)
{
    READS("1;2,5\n2;88,\n3;\"89,\"\n", "1 2.5, 2 88, 3 89");
}

TEST(rows_between_empty_lines_know_their_own)
{
    READS("1 1\n\n2 2\n\n3 3\n\n4 NA\n\n5 5\n", "?7: 1 row~");
    READS("1 1\r\r\n2 2\r\r\n3 3\r\r\n4 4\n5 x\r\r\n", "!8: ~");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_ways_agree_on_dirty_tables),
        cmocka_unit_test(a_date_is_one_field_in_any_row),
        cmocka_unit_test(a_number_may_end_in_its_decimal_comma),
        cmocka_unit_test(rows_between_empty_lines_know_their_own),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
