/* bspline-eval: a table of a spline's values. */
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "evaluate/job.h"

/* Positions from a pipe can be read only once. So the first document waits: if it is the only one,
 * they are streamed; if another comes, they are read whole. */
struct state {
    struct eval_settings settings;
    bool once, loaded;
    spl_document waiting;
    const char *waiting_file;
    spl_table positions;
};

static void parse_basis(cli *run, const cli_option *option, const char *text, void *target)
{
    if (text && strcmp(text, "sparse") != 0 && strcmp(text, "dense") != 0)
        cli_bad_value(run, option, text, "dense or sparse");
    *(bool *)target = text && strcmp(text, "sparse") == 0;
}

#define AT(member) offsetof(struct eval_settings, member)

static const cli_option options[] = {
    {"samples", 'n', "N", cli_axis_positives, AT(samples), "a grid of N points (default 101)"},
    {"step", 0, "H", cli_steps, AT(step), "a grid with this step: 0.1, 15m, 1mo"},
    {"align", 0, NULL, cli_flag, AT(align), "put that grid on the multiples of its step"},
    {"range", 0, "A,B", cli_axis_ranges, AT(range), "the grid's range (default: the domain)"},
    {"at", 0, "LIST", cli_positions, AT(at), "these positions"},
    {"at-file", 0, "FILE", cli_text, AT(at_file), "the positions in this table"},
    {"append", 0, NULL, cli_flag, AT(table.keeps_texts),
     "write its rows, and the values after them"},
    {"flatten", 0, "TOL", cli_positive_number, AT(flatten), "a polyline within TOL of the curve"},
    {"by-length", 0, NULL, cli_flag, AT(by_length), "positions are arc lengths"},
    {"derivative", 'd', "R", cli_axis_counts, AT(derivative), "the derivative of order R"},
    {"side", 0, "right|left", cli_word, AT(options.side), "the limit to take at a knot"},
    {"print", 0, EVAL_WORDS, cli_word_list, AT(print), "what to print, with commas between"},
    {"basis", 0, "[sparse]", parse_basis, AT(sparse), "print the B-splines instead"},
    {"blossom", 0, "LIST", cli_positions, AT(blossom), "print the blossom at LIST instead"},
    {"extrapolate", 0, "error|nan|constant|linear|polynomial|basis", cli_word,
     AT(options.extrapolation), "what to do outside the domain"},
    {"values-only", 0, NULL, cli_flag, AT(values_only), "leave out the positions"},
    {0},
};

static spl_status write_given(struct eval_job *job, spl_rows *rows, spl_error *error)
{
    const cli_list *at = &job->settings->at;
    size_t vars = job->document->spline.vars;
    if (at->count % vars != 0)
        return spl_fail(error, SPL_BAD_DATA,
                        "--at has %zu number%s, but each position of this spline takes %zu",
                        at->count, spl_plural(at->count), vars);
    for (size_t a = 0; a < vars; a++) {
        cli_axis axis = eval_axis(job, a);
        axis.lenient = vars > 1 && cli_has_time(job->document);
        if (cli_check_points(job->run, "at", at, axis, error) != SPL_OK)
            return SPL_BAD_DATA;
    }
    return eval_write_list(job, at->values, at->count / vars, rows, error);
}

static spl_status write_flattened(struct eval_job *job, spl_rows *rows, spl_error *error)
{
    const cli_list *range = cli_list_for(&job->settings->range, 0);
    spl_range part = range ? cli_range_of(range) : eval_domain(job, 0);
    double *x = NULL;
    size_t count = 0;
    spl_status status = cli_check_positions(job->run, "range", range, eval_axis(job, 0), error);
    if (status == SPL_OK)
        status =
            spl_flatten(&job->document->spline, &part, job->settings->flatten, &x, &count, error);
    if (status == SPL_OK)
        status = eval_write_list(job, x, count, rows, error);
    free(x);
    return status;
}

static spl_status write_loaded(struct eval_job *job, const spl_table *table, spl_rows *rows,
                               spl_error *error)
{
    if (table->vars != job->document->spline.vars)
        return spl_fail(error, SPL_BAD_DATA, "no positions of %zu parameter%s were read",
                        job->document->spline.vars, spl_plural(job->document->spline.vars));
    if (eval_check_dates(job, table, error) != SPL_OK)
        return SPL_BAD_DATA;
    eval_put_after(job, table);
    return eval_write_list(job, table->x, table->rows, rows, error);
}

static spl_status write_rows(cli *run, struct state *state, struct eval_job *job, spl_error *error)
{
    const struct eval_settings *settings = &state->settings;
    if (state->loaded)
        return write_loaded(job, &state->positions, cli_rows(run), error);
    if (settings->at_file)
        return eval_write_file(run, job, cli_rows(run), error);
    if (settings->at.count > 0)
        return write_given(job, cli_rows(run), error);
    return (settings->flatten > 0 ? write_flattened : eval_write_grid)(job, cli_rows(run), error);
}

static spl_status evaluate(cli *run, struct state *state, const spl_document *document,
                           spl_error *error)
{
    struct eval_job job;
    spl_status status = eval_job_open(&job, run, &state->settings, document, error);
    if (status == SPL_OK)
        status = write_rows(run, state, &job, error);
    if (job.irregular && cli_first_time(run, CLI_ONCE_IRREGULAR))
        cli_warn(run, document->line,
                 "printed nan where the spline is not regular and there is no limit: it stops, "
                 "turns back or folds there, or has no bend to give a normal");
    eval_job_free(&job);
    return status;
}

static void evaluate_waiting(cli *run, struct state *state)
{
    const char *file = run->file;
    run->file = state->waiting_file;
    spl_error error = {0};
    spl_status status = evaluate(run, state, &state->waiting, &error);
    error.line = state->waiting.line;
    cli_report(run, status, &error);
    spl_document_free(&state->waiting);
    run->file = file;
}

static spl_status handle(cli *run, spl_document *document, void *context, spl_error *error)
{
    struct state *state = context;
    if (state->once && !state->loaded && !state->waiting_file) {
        state->waiting = *document;
        state->waiting_file = run->file;
        *document = (spl_document){0};
        return SPL_OK;
    }
    if (state->once && !state->loaded) {
        spl_table_options table = state->settings.table;
        table.vars = state->waiting.spline.vars;
        cli_with_tables(run, state->settings.at_file, &table, cli_keep_table, &state->positions);
        state->loaded = true;
        evaluate_waiting(run, state);
    }
    return evaluate(run, state, document, error);
}

static void check_usage(cli *run, const struct eval_settings *settings)
{
    cli_conflict(run, "samples|step|at|at-file|flatten", "samples|step|at|at-file|flatten");
    cli_conflict(run, "range", "at|at-file");
    cli_conflict(run, "print|basis|blossom", "print|basis|blossom");
    cli_conflict(run, "flatten", "by-length|derivative");
    cli_conflict(run, "blossom", "derivative");
    cli_conflict(run, "append", "values-only|to-binary");
    cli_require(run, "align", "step");
    cli_require(run, "append", "at-file");
    cli_require(run, CLI_TABLE_OPTIONS, "at-file");
    cli_check_stdin(run, "at-file", settings->at_file);

    spl_extrapolation mode = settings->options.extrapolation;
    if (settings->by_length && mode > SPL_EXTRAPOLATE_LINEAR)
        cli_usage(
            run,
            "--by-length goes beyond the ends only with --extrapolate nan, constant or linear");
    if (cli_given(run, "blossom") &&
        (mode == SPL_EXTRAPOLATE_CONSTANT || mode == SPL_EXTRAPOLATE_LINEAR))
        cli_usage(run, "--blossom has no piece to use with --extrapolate constant or linear");

    bool derivable = settings->print.count == 0;
    for (size_t i = 0; i < settings->print.count; i++)
        derivable |=
            settings->print.values[i] == EVAL_VALUE || settings->print.values[i] == EVAL_STDERR;
    if (!derivable && cli_given(run, "derivative"))
        cli_usage(run, "--derivative applies to value and stderr, and --print names neither");
}

static bool is_read_once(const char *path)
{
    struct stat file;
    return path && (strcmp(path, "-") == 0 || (stat(path, &file) == 0 && !S_ISREG(file.st_mode)));
}

int main(int argc, char **argv)
{
    struct state state = {.settings = {.table = {.kind = SPL_TABLE_POSITIONS}}};
    struct eval_settings *settings = &state.settings;
    cli run = {
        .name = "bspline-eval",
        .summary = "Write a table of a spline's values, derivatives or geometry.",
        .example = "spline-interp data.txt | bspline-eval -n 500",
        .groups = {{options, settings, NULL},
                   {cli_rows_options, &settings->rows, NULL},
                   {cli_table_options, &settings->table, "weights|blocks|group"}},
    };
    cli_start(&run, argc, argv);
    check_usage(&run, settings);
    cli_rows_start(&run, &settings->rows);
    double field = cli_given(&run, "basis")     ? EVAL_BASIS
                   : cli_given(&run, "blossom") ? EVAL_BLOSSOM
                                                : EVAL_VALUE;
    if (settings->print.count == 0)
        settings->print = (cli_list){.count = 1, .values = &field};
    settings->values_only |= settings->table.keeps_texts;
    state.once = is_read_once(settings->at_file);
    run.independent = !settings->at_file;

    cli_each_document(&run, handle, &state);
    if (state.waiting_file && !state.loaded)
        evaluate_waiting(&run, &state);
    spl_table_free(&state.positions);
    spl_rows_free(&settings->rows);
    return cli_finish(&run);
}
