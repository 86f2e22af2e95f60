#include "fit/scattered/knots.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/error.h"
#include "base/memory.h"
#include "base/threads.h"

enum { FED_INTERVALS = 20, MAX_ASPECT = 4, UNFELT_ASPECT = 100, FULL_LINE = 4, PILOT_SHARE = 4 };

/* The most cells that keep a search for lambda quick, for cubics. */
static const size_t CELL_BUDGETS[SPL_MAX_VARS + 1] = {0, 1000, 1600, 216, 16, 1, 1, 1, 1};

/* Positions are told apart to one part in so many of the range, which is finer than knots are set.
 */
enum { BINS = 1 << 16 };

/* The positions along one axis, rising, from one end of its range to the other. */
struct sites {
    double *x;
    size_t *below; /* how many points come before each */
    size_t count, intervals, most_intervals;
    spl_range range;
    double extent; /* its length, in the unit of the aspect */
};

static double length_of(const struct sites *axis)
{
    return axis->range.high - axis->range.low;
}

/* The least position in a bin stands for the others. */
static spl_status find_sites(const spl_scatter *points, size_t axis, const spl_space *space,
                             struct sites *sites, spl_error *error)
{
    double *least = sites->x = spl_alloc(BINS + 1, sizeof *least, error);
    size_t *tallies = sites->below = spl_alloc_zero(BINS + 1, sizeof *tallies, error);
    if (!least || !tallies)
        return SPL_NO_MEMORY;
    const double *x = points->x + axis;
    sites->range = space->has_range ? space->range : spl_extent(x, points->count, points->vars);
    for (size_t i = 0; i < points->count; i++, x += points->vars) {
        double part = (*x - sites->range.low) / length_of(sites);
        size_t bin = part < 1 ? (size_t)(part * BINS) : BINS;
        least[bin] = tallies[bin]++ > 0 && least[bin] < *x ? least[bin] : *x;
    }
    least[0] = sites->range.low;
    least[BINS] = sites->range.high;
    for (size_t bin = 0, total = 0; bin <= BINS; bin++) {
        size_t tally = spl_max(tallies[bin], bin == 0 || bin == BINS);
        if (tally == 0)
            continue;
        sites->x[sites->count] = least[bin];
        sites->below[sites->count++] = total;
        total += tally;
    }
    sites->intervals = 1;
    sites->most_intervals = sites->count - 1;
    return SPL_OK;
}

struct spl_survey {
    const spl_scatter *points;
    const spl_space *spaces; /* these two serve only while it is made */
    struct sites axes[SPL_MAX_VARS];
};

static spl_status survey_axes(void *context, size_t worker, size_t first, size_t count,
                              spl_error *error)
{
    (void)worker;
    spl_survey *survey = context;
    spl_status status = SPL_OK;
    for (size_t a = first; a < first + count && status == SPL_OK; a++)
        status = find_sites(survey->points, a, &survey->spaces[a], &survey->axes[a], error);
    return status;
}

spl_status spl_survey_new(const spl_scatter *points, const spl_space *spaces, spl_survey **survey,
                          spl_error *error)
{
    if (!(*survey = spl_alloc(1, sizeof **survey, error)))
        return SPL_NO_MEMORY;
    **survey = (spl_survey){.points = points, .spaces = spaces};
    spl_status status = spl_parallel(points->vars, points->count > BINS ? 1 : points->vars,
                                     survey_axes, *survey, error);
    if (status != SPL_OK) {
        spl_survey_free(*survey);
        *survey = NULL;
    }
    return status;
}

void spl_survey_free(spl_survey *survey)
{
    for (size_t a = 0; survey && a < SPL_MAX_VARS; a++) {
        free(survey->axes[a].x);
        free(survey->axes[a].below);
    }
    free(survey);
}

static size_t cell_budget(const spl_scatter *points, const spl_space *spaces)
{
    double budget = (double)CELL_BUDGETS[points->vars];
    for (size_t a = 0; a < points->vars; a++)
        budget *= fmin(1, pow(4 / ((double)spaces[a].degree + 1), 2));
    return spl_min((size_t)budget, spl_max(SPL_CELLS_PER_POINT * points->count, 64));
}

/* Along an axis far longer than another the penalty is hardly felt, and only a lack of knots keeps
 * the fit smooth. The lines of a grid hold enough points to stand on their own. */
static void restrain_long_axes(struct sites *axes, size_t vars, size_t points)
{
    double shortest = INFINITY;
    for (size_t a = 0; a < vars; a++)
        shortest = fmin(shortest, axes[a].extent);
    size_t most = (size_t)ceil(pow((double)points, 1 / (double)vars) / 2);
    for (struct sites *axis = axes; axis < axes + vars; axis++)
        if (axis->extent > UNFELT_ASPECT * shortest && axis->count * FULL_LINE > points)
            axis->most_intervals = spl_min(axis->most_intervals, most);
}

/* Keeps the cells near to square, as the penalty knows no direction. But a short axis may just be
 * in another unit, and so is not starved; and no axis gets more knots than it has sites. */
static void share_out(struct sites *axes, size_t vars, size_t budget)
{
    double longest = 0;
    for (size_t a = 0; a < vars; a++)
        longest = fmax(longest, axes[a].extent);
    for (size_t cells = 1;;) {
        struct sites *chosen = NULL;
        double widest = 0;
        for (struct sites *axis = axes; axis < axes + vars; axis++) {
            double length = fmax(axis->extent / longest,
                                 axis->intervals <= FED_INTERVALS ? 1.0 / MAX_ASPECT : 0);
            double width = length / (double)axis->intervals;
            if (axis->intervals < axis->most_intervals &&
                cells + cells / axis->intervals <= budget && width > widest * (1 + 1e-9)) {
                chosen = axis;
                widest = width;
            }
        }
        if (!chosen)
            return;
        cells += cells / chosen->intervals++;
    }
}

/* The mean of the shares of the range and of the points that lie below site `index`. */
static double share_below(const struct sites *sites, size_t index)
{
    double of_range = (sites->x[index] - sites->range.low) / length_of(sites);
    return (of_range + (double)sites->below[index] / (double)sites->below[sites->count - 1]) / 2;
}

/* Cuts that share evenly, so that clusters get more knots and gaps still get some; but if there
 * are knots enough, puts them on the sites. Knots that
 * nearly coincide would let the penalty of one thin cell swamp the others. */
static size_t place_knots(const struct sites *sites, double *knots)
{
    double least = length_of(sites) / (double)sites->intervals / 1000;
    size_t count = 0, i = 0;
    for (size_t j = 1; j < sites->intervals; j++) {
        double share = (double)j / (double)sites->intervals;
        while (share_below(sites, i + 1) <= share + 1e-12)
            i++;
        double low = share_below(sites, i),
               part = (share - low) / (share_below(sites, i + 1) - low);
        double knot = sites->x[i] + (part > 1e-9 ? part : 0) * (sites->x[i + 1] - sites->x[i]);
        knot = sites->intervals + 1 == sites->count ? sites->x[j] : knot;
        if (knot - (count > 0 ? knots[count - 1] : sites->range.low) > least &&
            sites->range.high - knot > least)
            knots[count++] = knot;
    }
    return count;
}

static spl_status basis_on_sites(spl_space space, const struct sites *sites, spl_basis *basis,
                                 spl_error *error)
{
    double *knots = spl_alloc(sites->intervals, sizeof *knots, error);
    if (!knots)
        return SPL_NO_MEMORY;
    space.choice = SPL_KNOTS_INTERIOR;
    space.knots = knots;
    space.knot_count = place_knots(sites, knots);
    spl_status status = spl_space_basis(&space, sites->x, sites->count, 1, basis, error);
    free(knots);
    return status;
}

spl_status spl_scatter_bases(const spl_scatter *points, const spl_space *spaces, spl_knot_plan plan,
                             spl_basis *bases, spl_error *error)
{
    struct sites sites[SPL_MAX_VARS] = {0};
    size_t vars = points->vars;
    bool open = spaces[0].choice == SPL_KNOTS_OPEN;
    spl_survey *own = NULL;
    spl_status status = open && !plan.survey ? spl_survey_new(points, spaces, &own, error) : SPL_OK;
    if (open && status == SPL_OK) {
        memcpy(sites, (own ? own : plan.survey)->axes, sizeof sites);
        for (size_t a = 0; a < vars; a++)
            sites[a].extent =
                plan.pilot ? 1 : length_of(&sites[a]) / (plan.aspect ? plan.aspect[a] : 1);
        if (plan.cells == 0)
            restrain_long_axes(sites, vars, points->count);
        share_out(sites, vars,
                  plan.cells > 0 ? plan.cells
                                 : cell_budget(points, spaces) / (plan.pilot ? PILOT_SHARE : 1));
    }
    for (size_t a = 0; a < vars && status == SPL_OK; a++) {
        status = open ? basis_on_sites(spaces[a], &sites[a], &bases[a], error)
                      : spl_space_basis(&spaces[a], points->count > 0 ? points->x + a : NULL,
                                        points->count, vars, &bases[a], error);
        if (status != SPL_OK)
            spl_error_prepend_axis(error, a);
    }
    spl_survey_free(own);
    return status;
}
