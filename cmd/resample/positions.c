/* spline-resample: the positions, and writing their rows as the results become final. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/memory.h"
#include "base/sort.h"
#include "io/table/store.h"
#include "resample/job.h"

enum { DEFAULT_SAMPLES = 101 };

/* Lists */

static spl_status sort_list(resample_list *list, spl_error *error)
{
    if (spl_find_nonfinite(list->x, list->count) == list->count &&
        spl_is_sorted(list->x, list->count, 1))
        return SPL_OK;
    if (!(list->sorted = spl_alloc(list->count, sizeof *list->sorted, error)))
        return SPL_NO_MEMORY;
    for (size_t i = 0; i < list->count; i++)
        list->sorted[i] = isnan(list->x[i]) ? -INFINITY : list->x[i];
    spl_status status = spl_sort_order(list->sorted, list->count, 1, &list->order, error);
    for (size_t i = 0; i < list->count && status == SPL_OK; i++)
        list->sorted[i] = list->x[list->order[i]];
    return status;
}

/* The reader advises options, and those concern the data alone. */
static const char *way_out(const char *message)
{
    return strstr(message, " --") ? "; no such option reaches --at-file, so first pass this file "
                                    "through spline-resample --csv with it"
                                  : "";
}

static void warn_of_list(void *run, size_t line, const char *message)
{
    cli_warn(run, line, "%s%s", message, way_out(message));
}

static spl_status read_list(cli *run, spl_table_reader *reader, spl_table *table, void *context,
                            spl_error *error)
{
    (void)run;
    spl_status status = spl_table_read(reader, table, error);
    if (status != SPL_OK) {
        spl_error_append(error, "%s", way_out(error->message));
        return status;
    }
    resample_list *list = context;
    *list = (resample_list){table->rows, table->x, table->time[0], .table = *table};
    *table = (spl_table){0};
    return sort_list(list, error);
}

bool resample_list_load(cli *run, resample_settings *settings)
{
    const spl_table_options options = {SPL_TABLE_POSITIONS, 1, .cannot_group = true,
                                       .keeps_texts = settings->append, .warn = warn_of_list};
    if (settings->at_file)
        return cli_with_reader(run, settings->at_file, &options, read_list, &settings->list);
    settings->list = (resample_list){.count = settings->at.count, .x = settings->at.values};
    spl_error error;
    spl_status status = sort_list(&settings->list, &error);
    cli_report(run, status, &error);
    return status == SPL_OK;
}

void resample_list_free(resample_list *list)
{
    free(list->order);
    free(list->sorted);
    spl_table_free(&list->table);
}

/* Positions */

/* `count` positions: listed in x, or else in steps, or else evenly over the range. */
struct positions {
    const resample_job *job;
    size_t count;
    const double *x;
    const double *known; /* NULL, or the values at the listed ones */
    spl_steps steps;
    spl_range range;
    size_t first; /* the one that is written first */
};

static double logarithmic_position(const struct positions *positions, size_t i)
{
    const spl_range range = positions->range;
    size_t last = positions->count - 1;
    if (i == 0 || i == last)
        return i == 0 ? range.low : range.high;
    /* In base 10, whole decades are exact. */
    double x = pow(10, spl_range_point((spl_range){log10(range.low), log10(range.high)}, i, last));
    return fmin(fmax(x, range.low), range.high);
}

static void fill_positions(const struct positions *positions, size_t first, size_t count, double *x)
{
    if (positions->x)
        memcpy(x, positions->x + first, count * sizeof *x);
    else if (positions->steps.count > 0)
        spl_steps_fill(&positions->steps, first, count, x);
    else if (!positions->job->log_x)
        spl_range_points(positions->range, first, count, positions->count - 1, x);
    else
        for (size_t i = 0; i < count; i++)
            x[i] = logarithmic_position(positions, first + i);
}

/* How many lie below `settled`, if they rise; that is at least `least`. Missing ones count. */
static size_t count_settled(const struct positions *positions, size_t least, double settled)
{
    if (isinf(settled))
        return settled > 0 ? positions->count : least;
    size_t most = positions->count;
    while (least < most) {
        size_t middle = least + (most - least) / 2;
        double x;
        fill_positions(positions, middle, 1, &x);
        if (x >= settled)
            most = middle;
        else
            least = middle + 1;
    }
    return least;
}

/* Without a range, steps are laid as far as the rows have come, and -n waits for the last row. */
static spl_status lay_grid(const spl_resampler_state *state, struct positions *grid,
                           spl_error *error)
{
    const resample_settings *settings = grid->job->settings;
    const cli_list *range = cli_list_for(&settings->range, 0);
    grid->range = range ? cli_range_of(range) : state->extent;
    if (settings->step.count > 0) {
        spl_status status = (range ? spl_steps_over : spl_steps_aligned)(
            grid->range, cli_step_for(&settings->step, 0), &grid->steps, error);
        grid->count = grid->steps.count;
        return status;
    }
    grid->count = settings->samples > 0 ? settings->samples : DEFAULT_SAMPLES;
    if (grid->job->log_x && grid->range.low <= 0)
        return spl_fail(error, SPL_BAD_REQUEST, "with x among --log, --range must be positive");
    if ((double)grid->count > 0x1p53)
        return spl_fail(error, SPL_LIMIT, "the grid is past the limit of 2^53 points; lower -n");
    return SPL_OK;
}

/* Writing */

/* Puts each position in front of its values, which lie behind the room for all the positions. */
static void interleave(const double *x, size_t count, size_t dim, double *rows)
{
    const double *values = rows + count;
    for (size_t i = 0; i < count; i++) {
        *rows++ = x[i];
        for (size_t k = 0; k < dim; k++)
            *rows++ = *values++;
    }
}

static spl_status compute_rows(const void *context, size_t first, size_t count, double *rows,
                               spl_error *error)
{
    const struct positions *positions = context;
    const resample_job *job = positions->job;
    double *x = spl_alloc(count, sizeof *x, error);
    if (!x)
        return SPL_NO_MEMORY;
    first += positions->first;
    fill_positions(positions, first, count, x);
    bool bare = job->settings->append;
    double *values = bare ? rows : rows + count;
    const double *known = positions->known ? positions->known + first * job->dim : NULL;
    spl_status status = SPL_OK;
    if (job->results)
        memcpy(values, job->results + first * job->dim, count * job->dim * sizeof *values);
    else
        status = spl_resampler_run(job->resampler, x, known, count, values, error);
    if (status == SPL_OK && !bare)
        interleave(x, count, job->dim, rows);
    if (status == SPL_OUTSIDE)
        error->row += first;
    free(x);
    return status;
}

static spl_status write_rows(resample_job *job, struct positions positions, size_t first,
                             size_t end, bool last, spl_error *error)
{
    positions.first = first;
    if (end == first && !last) /* even no rows would bring out the header */
        return SPL_OK;
    return spl_rows_generate(cli_rows(job->run), end - first, compute_rows, &positions, error);
}

static spl_status write_waiting(resample_job *job, double settled, spl_error *error)
{
    spl_table *waiting = &job->waiting;
    const struct positions rows = {job, waiting->rows, waiting->x, .known = waiting->y};
    size_t ready = count_settled(&rows, 0, settled);
    spl_status status = write_rows(job, rows, 0, ready, settled == INFINITY, error);
    if (status == SPL_OUTSIDE)
        error->line = spl_table_line(waiting, error->row - 1);
    spl_store_drop(waiting, ready);
    return status;
}

static spl_status write_rising(resample_job *job, const struct positions *positions, double settled,
                               spl_error *error)
{
    size_t first = job->done;
    job->done = count_settled(positions, first, settled);
    return write_rows(job, *positions, first, job->done, settled == INFINITY, error);
}

/* A list that is out of order is answered in rising order, and written at the end. */
static spl_status write_shuffled(resample_job *job, double settled, spl_error *error)
{
    const resample_list *list = &job->settings->list;
    size_t first = job->done, dim = job->dim, size = dim * sizeof(double);
    job->done =
        count_settled(&(struct positions){job, list->count, .x = list->sorted}, first, settled);
    if (!job->results && !(job->results = spl_alloc(list->count, size, error)))
        return SPL_NO_MEMORY;
    double *values = spl_alloc(job->done - first, size, error);
    spl_status status = values ? spl_resampler_run(job->resampler, list->sorted + first, NULL,
                                                   job->done - first, values, error)
                               : SPL_NO_MEMORY;
    for (size_t i = first; i < job->done && status == SPL_OK; i++)
        memcpy(job->results + list->order[i] * dim, values + (i - first) * dim, size);
    free(values);
    if (status != SPL_OK || settled < INFINITY)
        return status;
    return write_rows(job, (struct positions){job, list->count, .x = list->x}, 0, list->count, true,
                      error);
}

static spl_status write_settled(resample_job *job, const spl_resampler_state *state,
                                spl_error *error)
{
    const resample_settings *settings = job->settings;
    if (settings->fills)
        return write_waiting(job, state->settled, error);
    if (settings->list.order)
        return write_shuffled(job, state->settled, error);
    struct positions positions = {job, settings->list.count, .x = settings->list.x};
    bool listed = settings->at_file || settings->at.count > 0;
    spl_status status = listed ? SPL_OK : lay_grid(state, &positions, error);
    return status == SPL_OK ? write_rising(job, &positions, state->settled, error) : status;
}

spl_status resample_write(resample_job *job, spl_error *error)
{
    const spl_resampler_state state = spl_resampler_state_of(job->resampler);
    bool needs_all = job->settings->samples > 0 && job->settings->range.count == 0;
    if (state.settled == -INFINITY || (needs_all && state.settled < INFINITY))
        return SPL_OK;
    spl_status status = write_settled(job, &state, error);
    if (status == SPL_OUTSIDE) {
        error->row = 0; /* it counts positions, not rows */
        spl_error_append(error, "; to go beyond it, choose another mode with --extrapolate");
    }
    if (state.settled < INFINITY)
        spl_resampler_forget(job->resampler, state.settled);
    return status;
}
