/* spline-info: facts about a spline, and tables of its parts. */
#include <stdlib.h>

#include "common/inputs.h"
#include "common/values.h"
#include "info/facts.h"
#include "info/tables.h"
#include "splineutils.h"

struct settings {
    int key;
    bool control_points, knots, hull;
    size_t gram_order;
    info_style style;
    spl_rows rows;
};

static void parse_key(cli *run, const cli_option *option, const char *text, void *target)
{
    cli_option with_keys = *option;
    with_keys.value = INFO_KEYS;
    cli_word(run, &with_keys, text, target);
}

#define AT(member) offsetof(struct settings, member)

static const cli_option options[] = {
    {"get", 0, "KEY", parse_key, AT(key), "one key: integral, bounds, length, area, rms, ..."},
    {"json", 0, NULL, cli_flag, AT(style.json), "write all keys as a JSON object"},
    {"control-points", 0, NULL, cli_flag, AT(control_points),
     "list knot averages and coefficients"},
    {"knots", 0, NULL, cli_flag, AT(knots), "list the knots"},
    {"hull", 0, NULL, cli_flag, AT(hull), "list the corners of the control polygon's convex hull"},
    {"gram", 0, "R", cli_count, AT(gram_order), "list the Gram matrix of derivative R"},
    {0},
};

/* Keys that do not apply are left out; so are those past a limit, with a warning. */
static spl_status find_all(const cli *run, const spl_document *document, info_fact *facts,
                           size_t *count, spl_error *error)
{
    for (size_t key = 0; key < INFO_KEY_COUNT; key++) {
        if (!info_is_listed(key))
            continue;
        spl_status status = info_find(document, key, false, &facts[*count], error);
        if (status == SPL_OK)
            ++*count;
        else if (status == SPL_LIMIT)
            cli_warn(run, document->line, "%s", error->message);
        else if (status != SPL_BAD_DATA)
            return status;
    }
    return SPL_OK;
}

static void warn_of_weights(const cli *run, const spl_document *document, const info_fact *facts,
                            size_t count)
{
    bool searched = false;
    for (size_t i = 0; i < count; i++)
        searched = searched || facts[i].searched;
    spl_error fault;
    if (searched && spl_check_weight_ratios(&document->spline, &fault) != SPL_OK)
        cli_warn(run, document->line, "%s", fault.message);
}

static spl_status write_facts(const cli *run, const spl_document *document,
                              struct settings *settings, spl_error *error)
{
    info_fact facts[INFO_KEY_COUNT];
    size_t count = 0;
    spl_status status = settings->style.bare ? info_find(document, (size_t)settings->key, true,
                                                         &facts[count++], error)
                                             : find_all(run, document, facts, &count, error);
    warn_of_weights(run, document, facts, count);
    if (status == SPL_OK && info_domain_collapses(facts, count, settings->style.options.digits))
        cli_warn_of_digits(run, settings->style.options.digits);
    settings->style.number++;
    if (status == SPL_OK)
        status = info_write(facts, count, document->label, &settings->style, error);
    for (size_t i = 0; i < count; i++)
        free(facts[i].values);
    return status;
}

static spl_status describe(cli *run, spl_document *document, void *context, spl_error *error)
{
    struct settings *settings = context;
    if (settings->control_points)
        return info_control_points(document, &settings->rows, error);
    if (settings->knots)
        return info_knots(document, &settings->rows, error);
    if (settings->hull)
        return info_hull(document, &settings->rows, error);
    if (cli_given(run, "gram"))
        return info_gram(document, settings->gram_order, &settings->rows, error);
    return write_facts(run, document, settings, error);
}

int main(int argc, char **argv)
{
    struct settings settings = {0};
    cli run = {
        .name = "spline-info",
        .summary = "Write facts about a spline, or a table of its parts.",
        .example = "spline-interp data.txt | spline-info --get integral",
        .groups = {{options, &settings, NULL}, {cli_rows_options, &settings.rows, NULL}},
    };
    cli_start(&run, argc, argv);
    cli_conflict(&run, "get", "json|control-points|knots|hull|gram");
    cli_conflict(&run, "json", "control-points|knots|hull|gram");
    cli_conflict(&run, "control-points", "knots|hull|gram");
    cli_conflict(&run, "knots", "hull|gram");
    cli_conflict(&run, "hull", "gram");
    cli_require(&run, "header|csv|to-binary", "control-points|knots|hull|gram");
    cli_rows_start(&run, &settings.rows);
    settings.style.options = settings.rows.options;
    settings.style.bare = cli_given(&run, "get");

    cli_each_document(&run, describe, &settings);
    spl_rows_free(&settings.rows);
    return cli_finish(&run);
}
