/* Writing tables. */
#include "support.h"

#include "base/error.h"
#include "io/table/rows.h"

static const spl_column xy[] = {{"x", SPL_COLUMN_NUMBER}, {"y", SPL_COLUMN_NUMBER}};
static const spl_rows_layout pairs = {.width = 2, .columns = xy};
static const double numbers[] = {1, 2, 3, 4, 5, 6, 7, 8};

static spl_rows rows;
static char *text;
static size_t length;

static void start(spl_rows_options options)
{
    rows = (spl_rows){.stream = open_memstream(&text, &length), .options = options};
}

static void put_set(spl_rows_layout layout, const double *values, size_t count)
{
    assert_ok(spl_rows_begin(&rows, &layout, &fault));
    assert_ok(spl_rows_write(&rows, values, count, &fault));
}

static void assert_bytes(const char *wanted, size_t wanted_length)
{
    fclose(rows.stream);
    spl_rows_free(&rows);
    if (length != wanted_length || memcmp(text, wanted, length) != 0)
        fail_msg("wrote '%.200s', not '%.200s'", text, wanted);
    free(text);
}

static void assert_text(const char *wanted)
{
    assert_bytes(wanted, strlen(wanted));
}

TEST(empty_lines_part_data_sets_and_scans)
{
    start((spl_rows_options){0});
    put_set(pairs, numbers, 0);
    put_set((spl_rows_layout){2, xy, .scan = 2}, numbers, 1);
    assert_ok(spl_rows_write(&rows, numbers + 2, 3, &fault));
    put_set(pairs, numbers, 0);
    put_set((spl_rows_layout){2, xy, .scan = 1}, numbers, 2);
    assert_text("1\t2\n3\t4\n\n5\t6\n7\t8\n\n\n1\t2\n\n3\t4\n");
}

TEST(a_header_comes_again_only_when_it_changes)
{
    start((spl_rows_options){.header = true, .label = true});
    put_set(pairs, numbers, 1);
    put_set((spl_rows_layout){.width = 1, .columns = xy}, numbers, 0);
    put_set((spl_rows_layout){2, xy, .label = "b"}, numbers, 1);
    put_set((spl_rows_layout){.width = 1, .columns = xy}, numbers, 1);
    assert_text("label\tx\ty\n1\t1\t2\n\n\nb\t1\t2\n\n\nlabel\tx\n4\t1\n");
}

TEST(csv_has_a_header_and_no_empty_lines)
{
    start((spl_rows_options){.csv = true});
    put_set((spl_rows_layout){2, xy, .scan = 1}, numbers, 2);
    put_set(pairs, (double[]){-0.0, NAN}, 1);
    assert_text("x,y\n1,2\n3,4\n0,nan\n");
}

TEST(labels_stay_text)
{
    static const char *const cases[][3] = {
        {"a b", "a b", "a b"},
        {"", "", ""},
        {"a,\"b\"", "\"a,\"\"b\"\"\"", "a,\"b\""},
        {"a\tb\r\n", "\"a\tb\r\n\"", "a\\tb\\r\\n"},
        {"=1+1", "'=1+1", "=1+1"},
        {" @x", "\"' @x\"", " @x"},
        {"-A1,2", "\"'-A1,2\"", "-A1,2"},
        {"-5.5", "-5.5", "-5.5"},
        {"#1", "\"#1\"", "#1"},
        {"\x80\x80", "\xE2\x82\xAC\xE2\x82\xAC", "\xE2\x82\xAC\xE2\x82\xAC"}};
    for (size_t i = 0; i < 2 * COUNT(cases); i++) {
        bool csv = i % 2;
        start((spl_rows_options){.csv = csv, .label = true});
        put_set((spl_rows_layout){1, xy, .label = cases[i / 2][0]}, numbers, 1);
        char wanted[64];
        snprintf(wanted, sizeof wanted, csv ? "label,x\n%s,1\n" : "%s\t1\n", cases[i / 2][2 - csv]);
        assert_text(wanted);
    }
}

static const spl_column kinds[] = {{"t", SPL_COLUMN_TIME},
                                   {"i", SPL_COLUMN_INDEX},
                                   {"y", SPL_COLUMN_NUMBER},
                                   {"w", SPL_COLUMN_WORD}};
static const char *const words[] = {"down", "up"};

TEST(digits_round_numbers_alone)
{
    start((spl_rows_options){.digits = 2});
    put_set((spl_rows_layout){4, kinds, .words = words}, (double[]){86401, 1234, 1234, 1}, 1);
    assert_text("1970-01-02T00:00:01Z\t1234\t1200\tup\n");
}

TEST(binary_is_little_endian_numbers_alone)
{
    start((spl_rows_options){.binary = true});
    put_set((spl_rows_layout){1, kinds, .scan = 1}, (double[]){1, -0.0}, 2);
    put_set((spl_rows_layout){.width = 1, .columns = xy}, numbers + 1, 1);
    const spl_rows_layout worded = {.width = 4, .columns = kinds, .words = words};
    assert_int_equal(spl_rows_begin(&rows, &worded, &fault), SPL_BAD_REQUEST);
    rows.options.label = true;
    assert_int_equal(spl_rows_begin(&rows, &pairs, &fault), SPL_BAD_REQUEST);
    assert_bytes("\0\0\0\0\0\0\xF0\x3F\0\0\0\0\0\0\0\x80\0\0\0\0\0\0\0\x40", 24);
}

/* Rows of i and -i, which fail from the row that `context` points to. */
static spl_status count_up(const void *context, size_t first, size_t count, double *values,
                           spl_error *error)
{
    if (first + count > *(const size_t *)context)
        return spl_fail(error, SPL_OUTSIDE, "too far");
    for (size_t i = 0; i < count; i++) {
        values[2 * i] = (double)(first + i);
        values[2 * i + 1] = -(double)(first + i);
    }
    return SPL_OK;
}

TEST(threads_change_no_byte_even_when_the_source_fails)
{
    enum { TOTAL = 50000, SCAN = 1024 };
    char *wanted = malloc(16 * (size_t)TOTAL), *end = wanted;
    for (int i = 0; i < TOTAL; i++)
        end += sprintf(end, "%s%d\t%d\n", i > 0 && i % SCAN == 0 ? "\n" : "", i, -i);
    size_t partial = 0;
    for (size_t trial = 0; trial < 4; trial++) {
        setenv("SPLINEUTILS_THREADS", trial % 2 ? "5" : "1", 1);
        size_t limit = trial < 2 ? TOTAL : TOTAL / 2;
        start((spl_rows_options){0});
        assert_ok(spl_rows_begin(&rows, &(spl_rows_layout){2, xy, .scan = SCAN}, &fault));
        assert_int_equal(spl_rows_generate(&rows, TOTAL, count_up, &limit, &fault),
                         trial < 2 ? SPL_OK : SPL_OUTSIDE);
        if (trial == 2)
            partial = (size_t)ftell(rows.stream);
        assert_bytes(wanted, trial < 2 ? strlen(wanted) : partial);
    }
    free(wanted);
}

TEST(workers_emit_in_the_order_asked)
{
    start((spl_rows_options){.header = true});
    assert_ok(spl_rows_begin(&rows, &pairs, &fault));
    assert_ok(spl_rows_format(&rows, 0, numbers, 1, &fault));
    assert_ok(spl_rows_format(&rows, 3, numbers + 2, 1, &fault));
    assert_ok(spl_rows_format(&rows, 3, numbers + 4, 1, &fault));
    const size_t order[] = {1, 3, 0, 3};
    for (size_t i = 0; i < COUNT(order); i++)
        assert_ok(spl_rows_emit(&rows, order[i], &fault));
    assert_text("x\ty\n3\t4\n5\t6\n1\t2\n");
}

TEST(a_row_may_have_a_million_columns)
{
    const size_t width = 1000000;
    spl_column *columns = calloc(width, sizeof *columns);
    double *zeros = calloc(2 * width, sizeof *zeros);
    char *wanted = malloc(4 * width + 1), *end = wanted;
    for (size_t i = 1; i <= 2 * width; i++)
        end = stpcpy(end, i % width ? "0\t" : "0\n");
    start((spl_rows_options){0});
    put_set((spl_rows_layout){.width = width, .columns = columns}, zeros, 2);
    assert_text(wanted);
    free(columns);
    free(zeros);
    free(wanted);
}

/* Writes `sets` data sets to a fork of the rows as they are, and tries to join it. */
static bool joins(size_t skipped, size_t sets, const char *label)
{
    const spl_rows_layout layout = {2, xy, .label = label};
    spl_rows origin = {0}, fork = {0};
    assert_ok(spl_rows_fork(&rows, 0, &origin, &fault));
    assert_ok(spl_rows_fork(&origin, skipped, &fork, &fault));
    fork.stream = fopen("/dev/null", "w");
    assert_non_null(fork.stream);
    for (size_t i = 0; i < sets; i++) {
        assert_ok(spl_rows_begin(&fork, &layout, &fault));
        assert_ok(spl_rows_write(&fork, numbers, 1, &fault));
    }
    bool joined = spl_rows_join(&rows, &origin, &fork);
    fclose(fork.stream);
    spl_rows_free(&fork);
    spl_rows_free(&origin);
    return joined;
}

TEST(a_fork_joins_unless_a_wrong_number_shows)
{
    start((spl_rows_options){.label = true});
    assert_true(joins(0, 0, NULL));
    assert_true(joins(5, 0, NULL));
    put_set(pairs, numbers, 1);
    assert_true(joins(5, 2, "named"));
    assert_false(joins(5, 2, NULL));
    assert_true(joins(0, 2, NULL));
    put_set(pairs, numbers, 1);
    assert_text("1\t1\t2\n\n\n6\t1\t2\n");
}

TEST(a_failed_write_says_why)
{
    rows = (spl_rows){.stream = fopen("/dev/full", "w")};
    assert_non_null(rows.stream);
    setvbuf(rows.stream, NULL, _IONBF, 0);
    assert_ok(spl_rows_begin(&rows, &pairs, &fault));
    assert_int_equal(spl_rows_write(&rows, numbers, 1, &fault), SPL_IO);
    assert_non_null(strstr(fault.message, "No space"));
    fclose(rows.stream);
    spl_rows_free(&rows);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(empty_lines_part_data_sets_and_scans),
        cmocka_unit_test(a_header_comes_again_only_when_it_changes),
        cmocka_unit_test(csv_has_a_header_and_no_empty_lines),
        cmocka_unit_test(labels_stay_text),
        cmocka_unit_test(digits_round_numbers_alone),
        cmocka_unit_test(binary_is_little_endian_numbers_alone),
        cmocka_unit_test(threads_change_no_byte_even_when_the_source_fails),
        cmocka_unit_test(workers_emit_in_the_order_asked),
        cmocka_unit_test(a_row_may_have_a_million_columns),
        cmocka_unit_test(a_fork_joins_unless_a_wrong_number_shows),
        cmocka_unit_test(a_failed_write_says_why),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
