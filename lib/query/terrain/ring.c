/* Walks round the place on ever larger squares, until the gradient is clear of rounding all the way
 * round and the heights show whether they lie above the centre, below it, or both. A level ridge or
 * valley through the place crosses every square, and is found as a minimum of the slope. */
#include "query/terrain/ring.h"

#include "base/array.h"
#include "query/terrain/gradient_zeros.h"
#include "query/terrain/heights.h"

enum { PER_SIDE = 8, SAMPLES = 4 * PER_SIDE, GOLDEN_STEPS = 72 };

typedef struct {
    double height, slope;
} sample;

/* `turn` counts the sides that have been passed. A failure gives NaNs, which decide nothing. */
static sample probe(const spl_ring *ring, double radius, double turn)
{
    double side = floor(turn), along = 2 * (turn - side) - 1, x[2], values[3];
    const double offsets[4][2] = {{along, -1}, {1, along}, {-along, 1}, {-1, -along}};
    for (size_t a = 0; a < 2; a++) {
        const spl_basis *basis = &ring->surface->axes[a];
        spl_range domain = spl_basis_domain(basis);
        x[a] = ring->centre[a] + radius * ring->units[a] * offsets[(size_t)(side + 4) % 4][a];
        if (!basis->periodic)
            x[a] = fmin(fmax(x[a], domain.low), domain.high);
    }
    for (size_t i = 0; i < 3; i++)
        if (spl_evaluator_run(ring->evaluators[i], x, 1, &values[i], NULL) != SPL_OK)
            return (sample){NAN, NAN};
    return (sample){values[2], fabs(values[0]) * ring->units[0] + fabs(values[1]) * ring->units[1]};
}

/* Golden-section search between the neighbours of a sample. */
static sample least_slope_near(const spl_ring *ring, double radius, size_t index, sample best)
{
    double turn = (double)index / PER_SIDE;
    double near = turn - 1.0 / PER_SIDE, far = turn + 1.0 / PER_SIDE;
    for (size_t step = 0; step < GOLDEN_STEPS; step++) {
        double next = turn + 0.3819660112501051 * (far - turn);
        sample tried = probe(ring, radius, next);
        if (tried.slope < best.slope) {
            near = turn;
            turn = next;
            best = tried;
        } else {
            far = near;
            near = next;
        }
    }
    return best;
}

static bool judge(spl_range rise, double noise, spl_stationary_kind *kind)
{
    *kind = rise.low > noise     ? SPL_STATIONARY_MIN
            : rise.high < -noise ? SPL_STATIONARY_MAX
                                 : SPL_STATIONARY_SADDLE;
    return *kind != SPL_STATIONARY_SADDLE || (rise.low < -noise && rise.high > noise);
}

static bool decides(const spl_ring *ring, double radius, double noise, spl_stationary_kind *kind)
{
    double centre = probe(ring, 0, 0).height;
    sample samples[SAMPLES];
    spl_range rise = spl_empty_range();
    for (size_t i = 0; i < SAMPLES; i++) {
        samples[i] = probe(ring, radius, (double)i / PER_SIDE);
        if (!(samples[i].slope > 16 * noise))
            return false;
        spl_range_include(&rise, samples[i].height - centre);
    }
    if (!judge(rise, noise, kind))
        return false;
    for (size_t i = 0; i < SAMPLES; i++) {
        if (samples[i].slope >= samples[(i + 1) % SAMPLES].slope ||
            samples[i].slope > samples[(i + SAMPLES - 1) % SAMPLES].slope)
            continue;
        sample least = least_slope_near(ring, radius, i, samples[i]);
        if (!(least.slope > 16 * noise))
            return false;
        spl_range_include(&rise, least.height - centre);
    }
    return judge(rise, noise, kind);
}

/* At a crease or a jump, the patch that found the place does not speak for the others. */
static bool is_level_all_round(const spl_ring *ring, double radius, double noise)
{
    double centre = probe(ring, 0, 0).height;
    double allowed = 1024 * (radius * spl_width(ring->heights) + noise);
    for (size_t corner = 0; corner < 4; corner++) {
        sample beside = probe(ring, radius, (double)corner);
        if (!(beside.slope <= allowed && fabs(beside.height - centre) <= allowed))
            return false;
    }
    return true;
}

bool spl_ring_classify(const spl_ring *ring, spl_stationary_kind *kind)
{
    double grain = 0; /* the spacing of doubles, in the ring's units */
    for (size_t a = 0; a < 2; a++)
        grain = fmax(grain, DBL_EPSILON * (fabs(ring->centre[a]) / ring->units[a] + 1));
    double noise = SPL_HEIGHT_NOISE * spl_magnitude(ring->heights);
    noise += grain * spl_width(ring->heights);
    double radius = 2 * (ring->error_bound + grain);
    if (!is_level_all_round(ring, radius, noise))
        return false;
    radius = fmax(2 * radius, 1e-6);
    while (radius < 1 && !decides(ring, radius, noise, kind))
        radius *= 4;
    return radius < 1;
}
