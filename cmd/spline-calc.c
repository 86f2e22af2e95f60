/* spline-calc: calculus, arithmetic and geometry on splines. */
#include "calc/steps.h"
#include "common/inputs.h"

struct settings {
    calc_step *steps;
    size_t count;
    size_t axis;     /* from 1 */
    size_t axis_set; /* how many steps came before the last --axis */
    size_t join;     /* the first --join, or `count` */
    spl_document joined_about;
    cli_chain joined;
};

static cli_parser add_step, set_axis;

static const cli_option options[] = {
    [CALC_DERIVATIVE] = {"derivative", 'd', "R", add_step, 0, "differentiate R times"},
    [CALC_ANTIDERIVATIVE] = {"antiderivative", 0, "R", add_step, 0,
                             "integrate R times from the left end"},
    [CALC_ELEVATE] = {"elevate", 0, "K", add_step, 0, "raise the degree by K"},
    [CALC_RESTRICT] = {"restrict", 0, "A,B", add_step, 0, "keep the part from A to B"},
    [CALC_SPLIT] = {"split", 0, "LIST", add_step, 0, "cut there, into several documents"},
    [CALC_JOIN] = {"join", 0, NULL, add_step, 0, "lay all the splines end to end"},
    [CALC_REVERSE] = {"reverse", 0, NULL, add_step, 0, "run backwards over the same domain"},
    [CALC_DOMAIN] = {"domain", 0, "A,B", add_step, 0, "shift and stretch the domain to A,B"},
    [CALC_SLICE] = {"slice", 0, "X", add_step, 0, "fix the parameter at X, leaving the others"},
    [CALC_GRAPH] = {"graph", 0, NULL, add_step, 0, "make the parameters the first coordinates"},
    [CALC_SCALE] = {"scale", 0, "LIST", add_step, 0, "multiply the values"},
    [CALC_TRANSLATE] = {"translate", 0, "LIST", add_step, 0, "add to the values"},
    [CALC_AFFINE] = {"affine", 0, "LIST", add_step, 0, "map y to A y + b; the rows of [A | b]"},
    [CALC_ADD] = {"add", 0, "FILE", add_step, 0, "add a spline on the same domain"},
    [CALC_SUBTRACT] = {"subtract", 0, "FILE", add_step, 0, "subtract one"},
    [CALC_MULTIPLY] = {"multiply", 0, "FILE", add_step, 0, "multiply by one"},
    [CALC_KINDS] = {"axis", 0, "I", set_axis, 0, "the axis of what follows (default: 1)"},
    {0},
};

static void set_axis(cli *run, const cli_option *option, const char *text, void *target)
{
    struct settings *settings = target;
    cli_positive(run, option, text, &settings->axis);
    settings->axis_set = settings->count;
}

static void read_value(cli *run, const cli_option *option, const char *text, calc_step *step)
{
    const cli_list *list = &step->list;
    if (step->kind <= CALC_ELEVATE)
        cli_count(run, option, text, &step->count);
    else if (step->kind <= CALC_SLICE)
        cli_positions(run, option, text, &step->list);
    else if (step->kind <= CALC_AFFINE)
        cli_numbers(run, option, text, &step->list);
    else
        step->path = text;

    if (step->kind == CALC_SLICE && list->count != 1)
        cli_bad_value(run, option, text, "one position");
    if ((step->kind == CALC_RESTRICT || step->kind == CALC_DOMAIN) &&
        (list->count != 2 || list->values[0] >= list->values[1]))
        cli_bad_value(run, option, text, "A,B with A below B");
}

static void add_step(cli *run, const cli_option *option, const char *text, void *target)
{
    struct settings *settings = target;
    calc_step *step = &settings->steps[settings->count++];
    step->kind = (calc_kind)(option - options);
    step->name = option->name;
    step->axis = settings->axis - 1;
    if (text)
        read_value(run, option, text, step);
}

static spl_status take_steps(const cli *run, const calc_step *steps, size_t count,
                             spl_document *about, cli_chain *splines, spl_error *error)
{
    spl_status status = SPL_OK;
    for (size_t i = 0; i < count && status == SPL_OK; i++)
        status = calc_apply(run, &steps[i], about, splines, error);
    return status;
}

static spl_status write_all(const spl_document *about, const cli_chain *splines, spl_error *error)
{
    spl_document document = *about;
    spl_status status = SPL_OK;
    for (size_t i = 0; i < splines->count && status == SPL_OK; i++) {
        document.spline = splines->links[i];
        document.fit = splines->fits[i];
        status = spl_document_write(stdout, &document, error);
    }
    return status;
}

static spl_status calculate(cli *run, spl_document *document, void *context, spl_error *error)
{
    struct settings *settings = context;
    cli_chain splines = {0};
    /* Short axes are clamped only after the first restrictions, which may cut off an end where a
     * rational spline has no value. */
    size_t cuts = 0;
    while (cuts < settings->join && settings->steps[cuts].kind == CALC_RESTRICT)
        cuts++;
    spl_status status = cli_chain_add(&splines, &document->spline, &document->fit, error);
    if (status == SPL_OK)
        status = take_steps(run, settings->steps, cuts, document, &splines, error);
    if (status == SPL_OK)
        status = cli_clamp_fitted(splines.links, splines.fits, error);
    if (status == SPL_OK)
        status = take_steps(run, settings->steps + cuts, settings->join - cuts, document, &splines,
                            error);
    if (status == SPL_OK && settings->join == settings->count)
        status = write_all(document, &splines, error);
    else if (status == SPL_OK)
        status = calc_gather(&settings->steps[settings->join], document, &splines,
                             &settings->joined_about, &settings->joined, error);
    cli_chain_free(&splines);
    return status;
}

static void finish_joining(cli *run, struct settings *settings)
{
    spl_error error = {0};
    spl_status status =
        take_steps(run, settings->steps + settings->join, settings->count - settings->join,
                   &settings->joined_about, &settings->joined, &error);
    if (status == SPL_OK)
        status = write_all(&settings->joined_about, &settings->joined, &error);
    cli_report(run, status, &error);
}

static void prepare_steps(cli *run, struct settings *settings)
{
    if (cli_given(run, "axis") && settings->axis_set == settings->count)
        cli_usage(run, "--axis concerns the operations after it, and there are none; put it first");
    for (size_t i = 0; i < settings->count; i++)
        cli_check_stdin(run, settings->steps[i].name, settings->steps[i].path);
    for (size_t i = 0; i < settings->count; i++)
        if (settings->steps[i].path)
            cli_load_document(run, settings->steps[i].path, &settings->steps[i].operand);
    while (settings->join < settings->count && settings->steps[settings->join].kind != CALC_JOIN)
        settings->join++;
}

int main(int argc, char **argv)
{
    struct settings settings = {.axis = 1};
    cli run = {
        .name = "spline-calc",
        .summary = "Differentiate, integrate, cut, join, map, add and multiply splines, in the "
                   "order given.",
        .example = "spline-interp data.txt | spline-calc --derivative 1 | bspline-eval",
        .groups = {{options, &settings, NULL}},
    };
    settings.steps = cli_alloc(&run, (size_t)argc, sizeof *settings.steps);
    cli_start(&run, argc, argv);
    prepare_steps(&run, &settings);

    cli_each_document(&run, calculate, &settings);
    if (settings.joined.count > 0 && run.exit_status == 0)
        finish_joining(&run, &settings);
    cli_chain_free(&settings.joined);
    spl_document_free(&settings.joined_about);
    for (size_t i = 0; i < settings.count; i++)
        spl_document_free(&settings.steps[i].operand);
    return cli_finish(&run);
}
