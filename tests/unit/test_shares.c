/* The ledger of shares, against a count of every part of every share. */
#include <stdio.h>

#include "io/share_ledger.h"
#include "support.h"

enum { SHARES = 7, PARTS = 3, MOST_MARKS = 2 * SHARES * PARTS };

static void enter(spl_share_ledger *ledger, const spl_share_mark *mark)
{
    assert_ok(spl_share_ledger_enter(ledger, mark, (spl_share_origin){"file", 1}, &fault));
}

static void enter_whole(spl_share_ledger *ledger, size_t first, size_t last, size_t total)
{
    enter(ledger, &(spl_share_mark){{total, 1, &(spl_share_run){first, last}}, 1, true});
}

/* The message, or "". */
static const char *audit(spl_share_ledger *ledger, spl_share_fault kind)
{
    const char *file;
    return spl_share_ledger_audit(ledger, kind, &file, &fault) == SPL_OK ? "" : fault.message;
}

static bool is_named(spl_share_ledger *ledger, spl_share_fault kind, size_t share)
{
    char name[32];
    snprintf(name, sizeof name, "share %zu", share);
    return strstr(audit(ledger, kind), name);
}

/* Most parts occur once. */
static size_t random_copies(void)
{
    return random_below(3) > 0 ? 1 : random_below(5) / 3 * 2;
}

static void shuffle(spl_share_mark *marks, size_t count)
{
    for (; count > 1; count--) {
        size_t other = random_below(count);
        spl_share_mark kept = marks[other];
        marks[other] = marks[count - 1];
        marks[count - 1] = kept;
    }
}

TEST(lost_and_repeated_parts_are_found_in_any_order)
{
    seed(1);
    for (size_t trial = 0; trial < 2000; trial++) {
        spl_share_run runs[SHARES];
        spl_share_mark marks[MOST_MARKS];
        size_t count = 0, least[SHARES], most[SHARES];
        for (size_t s = 0; s < SHARES; s++) {
            runs[s] = (spl_share_run){s + 1, s + 1};
            least[s] = 2;
            most[s] = 0;
            for (size_t part = 1, parts = 1 + random_below(PARTS); part <= parts; part++) {
                size_t copies = s == trial % SHARES ? 1 : random_copies();
                least[s] = copies < least[s] ? copies : least[s];
                most[s] = copies > most[s] ? copies : most[s];
                while (copies-- > 0)
                    marks[count++] = (spl_share_mark){{SHARES, 1, &runs[s]}, part, part == parts};
            }
        }
        shuffle(marks, trial % 2 * count);
        spl_share_ledger ledger = {0};
        for (size_t i = 0; i < count; i++)
            enter(&ledger, &marks[i]);
        for (size_t s = 0; s < SHARES; s++) {
            assert_int_equal(is_named(&ledger, SPL_SHARE_MISSING, s + 1), most[s] == 0);
            assert_int_equal(is_named(&ledger, SPL_SHARE_TWICE, s + 1), most[s] == 2);
            assert_int_equal(is_named(&ledger, SPL_SHARE_INCOMPLETE, s + 1),
                             most[s] == 1 && least[s] == 0);
        }
        spl_share_ledger_free(&ledger);
    }
}

TEST(merged_shares_are_twice_there_only_where_they_overlap)
{
    spl_share_ledger ledger = {0};
    enter_whole(&ledger, 4, 7, 9);
    enter_whole(&ledger, 1, 5, 9);
    enter_whole(&ledger, 5, 5, 9);
    enter_whole(&ledger, 9, 9, 9);
    assert_non_null(strstr(audit(&ledger, SPL_SHARE_TWICE), "s, share 4 and share 5 are there"));
    assert_non_null(strstr(audit(&ledger, SPL_SHARE_MISSING), "s, share 8 is missing"));
    spl_share_set shares;
    assert_ok(spl_share_ledger_shares(&ledger, &shares, &fault));
    assert_int_equal(shares.count, 2);
    assert_memory_equal(shares.runs, ((spl_share_run[]){{1, 7}, {9, 9}}), 2 * sizeof *shares.runs);
    free(shares.runs);
    spl_share_ledger_free(&ledger);
}

TEST(neither_many_parts_nor_many_shares_take_room)
{
    spl_share_ledger ledger = {0};
    spl_share_run runs[] = {{1, 1}, {3, SPL_MAX_SHARES}};
    for (size_t part = 1; part <= 1000; part++)
        enter(&ledger, &(spl_share_mark){{SPL_MAX_SHARES, 2, runs}, part, part == 1000});
    assert_int_equal(ledger.count, 2);
    assert_string_equal(audit(&ledger, SPL_SHARE_INCOMPLETE), "");
    assert_non_null(strstr(audit(&ledger, SPL_SHARE_MISSING), "s, share 2 is missing"));
    spl_share_ledger_free(&ledger);
}

TEST(the_longest_message_keeps_its_advice)
{
    spl_share_ledger ledger = {0};
    for (size_t i = 0; i < 200; i++) {
        size_t last = SPL_MAX_SHARES - i / 2 * 100;
        enter_whole(&ledger, last - 50, last, SPL_MAX_SHARES);
    }
    assert_non_null(strstr(audit(&ledger, SPL_SHARE_TWICE), "and 4692 more are there twice"));
    assert_non_null(strstr(fault.message, "old one's output"));
    spl_share_ledger_free(&ledger);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lost_and_repeated_parts_are_found_in_any_order),
        cmocka_unit_test(merged_shares_are_twice_there_only_where_they_overlap),
        cmocka_unit_test(neither_many_parts_nor_many_shares_take_room),
        cmocka_unit_test(the_longest_message_keeps_its_advice),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
