/* Random tables, saved in random mixtures of the usual styles, must all read as they were made. */
#include "tables.h"

enum { MOST_ROWS = 8, MOST_COLUMNS = 4 };

typedef struct {
    const char *separator, *line_end, *missing;
    bool comma, quoted, trailing, title, header, units, comments, keyed, dated, noted;
} style;

#define ANY(array) (array)[random_below(COUNT(array))]

static bool chance(size_t one_in)
{
    return random_below(one_in) == 0;
}

static style random_style(void)
{
    static const char *const separators[] = {" ", "   ", "\t", ",", ", ", ";", "; ", "|", " | "};
    static const char *const line_ends[] = {"\n", "\r\n", "\r"};
    static const char *const missing[] = {"NA", "NaN", "null", ""};
    style made = {ANY(separators),     ANY(line_ends),        ANY(missing),
                  .quoted = chance(4), .trailing = chance(4), .title = chance(2),
                  .header = chance(2), .comments = chance(4), .keyed = chance(4),
                  .dated = chance(4),  .noted = chance(4)};
    made.comma = chance(2) && (made.quoted || made.separator[0] != ',');
    made.units = made.header && chance(3);
    if (strspn(made.separator, " ") == strlen(made.separator) && !made.quoted)
        made.missing = "NA";
    return made;
}

static void write_line(FILE *stream, const style *how, char (*fields)[40], size_t count)
{
    const char *quote = how->quoted ? "\"" : "";
    for (size_t i = 0; i < count; i++)
        fprintf(stream, "%s%s%s%s", quote, fields[i], quote,
                i + 1 < count || how->trailing ? how->separator : "");
    fputs(how->line_end, stream);
    if (how->comments && chance(2))
        fprintf(stream, "%s%s", chance(2) ? "# 1, 2; 3" : "", how->line_end);
}

static void write_headings(FILE *stream, const style *how, size_t width)
{
    static const char *const titles[] = {
        "Results of the test on the second day", "Run 7 of the tests of May 2024",
        "Exported: 2024-01-31 12:00", "Sample rate;100", "Operator,Smith"};
    for (size_t i = how->title ? 1 + random_below(3) : 0; i > 0; i--)
        fprintf(stream, "%s%s%s", ANY(titles), how->line_end, i == 1 ? how->line_end : "");
    char names[][40] = {"key", "t", "a", "b", "c", "note"},
         units[][40] = {"-", "s", "m/s", "(m)", "kg", "-"};
    size_t count = how->keyed + width + how->noted;
    style compact = *how;
    compact.comments = false;
    if (how->header)
        write_line(stream, &compact, names + !how->keyed, count);
    if (how->units)
        write_line(stream, how, units + !how->keyed, count);
}

static double spell_number(const style *how, char *field)
{
    static const int decimals[] = {0, 1, 2, 4, 9};
    sprintf(field, "%.*f", ANY(decimals), random_between(-1, 2) * pow(10, random_between(0, 4)));
    double value = strtod(field, NULL);
    if (how->comma && strchr(field, '.'))
        *strchr(field, '.') = ',';
    return value;
}

/* Returns whether no value is missing. */
static bool write_row(FILE *stream, const style *how, size_t width, bool may_miss, double *values)
{
    char fields[MOST_COLUMNS + 2][40] = {"k1"}, (*numbers)[40] = fields + how->keyed;
    for (size_t i = 0; i < width; i++)
        values[i] = spell_number(how, numbers[i]);
    if (how->dated) {
        sprintf(numbers[0], "1970-01-02 00:%02zu:00", (size_t)fabs(values[0]) % 60);
        values[0] = 86400 + 60 * fmod(floor(fabs(values[0])), 60);
    }
    bool misses = may_miss && chance(2);
    if (misses)
        sprintf(numbers[random_below(width)], "%s", how->missing);
    sprintf(numbers[width], "fine");
    write_line(stream, how, fields, how->keyed + width + how->noted);
    return !misses;
}

static bool reads_back(char *bytes, size_t length, const style *how, size_t rows, size_t width,
                       double (*want)[MOST_COLUMNS])
{
    spl_table_options options = {.group = how->keyed ? "1" : NULL};
    spl_input *input = NULL;
    spl_table_reader *reader = NULL;
    spl_table table;
    assert_ok(spl_input_open_memory(bytes, length, &input, &fault));
    assert_ok(spl_table_open(input, &options, &reader, &fault));
    bool good = spl_table_read(reader, &table, &fault) == SPL_OK && !spl_table_more(reader) &&
                table.rows == rows && table.dim == width - 1 &&
                (!how->header || (table.names && strcmp(table.names[0], "t") == 0));
    for (size_t i = 0; good && i < rows; i++)
        good = table.x[i] == want[i][0] &&
               memcmp(table.y + i * table.dim, want[i] + 1, table.dim * sizeof(double)) == 0;
    spl_table_free(&table);
    spl_table_close(reader);
    spl_input_close(input);
    if (!good)
        print_error("%s\nreads as %s\n\n", bytes, transcript(bytes, length, options));
    return good;
}

TEST(every_style_reads_back)
{
    seed(1);
    for (size_t trial = 0; trial < 5000; trial++) {
        style how = random_style();
        size_t width = 2 + random_below(MOST_COLUMNS - 1), total = 3 + random_below(MOST_ROWS - 2),
               rows = 0, length = 0;
        size_t gappy = random_below(total);
        double want[MOST_ROWS][MOST_COLUMNS] = {{0}};
        char *bytes = NULL;
        FILE *stream = open_memstream(&bytes, &length);
        write_headings(stream, &how, width);
        for (size_t i = 0; i < total; i++)
            rows += write_row(stream, &how, width, i == gappy, want[rows]);
        fclose(stream);
        assert_true(reads_back(bytes, length, &how, rows, width, want));
        free(bytes);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_style_reads_back)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
