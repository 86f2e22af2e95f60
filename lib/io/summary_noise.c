#include "io/summary_noise.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "io/json/hash.h"

enum { RUN_NUMBERS = 6, SITE_NUMBERS = 4 };

/* A summary from before these members has none of them, and neither has one merged from such. */
static bool is_known(const spl_summary *summary)
{
    return summary->points > 0 && summary->copies.slots;
}

static int by_position(const void *a, const void *b)
{
    double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

/* The residuals, the runs and the sites follow each other. */
double *spl_summary_noise_pack(const spl_summary *summary, spl_error *error)
{
    const spl_copies *copies = &summary->copies;
    const spl_runs *runs = &summary->runs;
    size_t dim = summary->factor.dim;
    double *packed =
        spl_alloc(dim + RUN_NUMBERS + SITE_NUMBERS * copies->count, sizeof *packed, error);
    if (!packed || !is_known(summary))
        return packed;
    for (size_t k = 0; k < dim; k++)
        packed[k] = spl_squares_norm(summary->factor.rests[k]);
    const double tally[RUN_NUMBERS] = {runs->runs,       runs->stairs,
                                       runs->stair_rows, fmin(runs->step, 1e308),
                                       runs->steps,      runs->falls};
    memcpy(packed + dim, tally, sizeof tally);

    double *sites = packed + dim + RUN_NUMBERS, *next = sites;
    for (const spl_copies_site *site = copies->slots; site < copies->slots + copies->capacity;
         site++)
        if (site->rows > 0) {
            *next++ = (double)site->position;
            *next++ = (double)site->values;
            *next++ = (double)site->rows;
            *next++ = (double)site->copies;
        }
    qsort(sites, copies->count, SITE_NUMBERS * sizeof *sites, by_position);
    return packed;
}

void spl_summary_noise_add(spl_json_builder *builder, cJSON *partial, const spl_summary *summary,
                           const double *packed)
{
    if (!is_known(summary))
        return;
    size_t dim = summary->factor.dim, count = summary->copies.count;
    double level = (double)summary->copies.level;
    spl_json_add_array(builder, partial, "residuals", packed, 1, &dim);
    spl_json_add_array(builder, partial, "runs", packed + dim, 1, &(size_t){RUN_NUMBERS});
    if (count > 0)
        spl_json_add_array(builder, partial, "sample", packed + dim + RUN_NUMBERS, 2,
                           (size_t[]){count, SITE_NUMBERS});
    spl_json_add_number(builder, partial, "level", level);

    uint64_t hash = SPL_HASH_START;
    spl_hash_mix(&hash, packed, dim + RUN_NUMBERS + SITE_NUMBERS * count);
    spl_hash_mix(&hash, &level, 1);
    spl_json_add_text(builder, partial, "noise_check", spl_hash_show(hash).text);
}

static spl_status take_sample(const spl_json_array *sample, size_t level, spl_summary *summary,
                              spl_error *error)
{
    size_t coefs = 1;
    for (size_t a = 0; a < summary->vars; a++)
        coefs = spl_product(coefs, summary->axes[a].count);
    if (spl_copies_alloc(coefs, &summary->copies, error) != SPL_OK)
        return SPL_NO_MEMORY;
    spl_copies_thin(&summary->copies, level);

    double hashes = ldexp(1, SPL_COPIES_HASH_BITS), rows = (double)summary->points;
    for (size_t i = 0; i + SITE_NUMBERS <= sample->count; i += SITE_NUMBERS) {
        const double *site = sample->values + i;
        rows -= site[2];
        if (!(fmin(site[0], site[1]) >= 0 && fmax(site[0], site[1]) < hashes && site[3] >= 1 &&
              site[3] <= site[2] && rows >= 0))
            return SPL_BAD_DATA;
        spl_copies_add_site(&summary->copies,
                            (spl_copies_site){(uint64_t)site[0], (uint64_t)site[1], (size_t)site[2],
                                              (size_t)site[3]});
    }
    return SPL_OK;
}

static const spl_json_array *array_at(const spl_json_object *object, const cJSON *partial,
                                      const char *name, uint64_t *hash)
{
    static const spl_json_array none;
    const spl_json_array *array = spl_json_array_of(object, spl_json_get(partial, name));
    array = array ? array : &none;
    spl_hash_mix(hash, array->values, array->count);
    return array;
}

spl_status spl_summary_noise_take(const spl_json_object *object, const cJSON *partial,
                                  spl_summary *summary, spl_error *error)
{
    uint64_t hash = SPL_HASH_START;
    const spl_json_array *residuals = array_at(object, partial, "residuals", &hash);
    const spl_json_array *runs = array_at(object, partial, "runs", &hash);
    const spl_json_array *sample = array_at(object, partial, "sample", &hash);
    const char *check = cJSON_GetStringValue(spl_json_get(partial, "noise_check"));
    if (!check && residuals->count == 0)
        return SPL_OK;
    size_t level = 0;
    bool sound = spl_json_whole(spl_json_get(partial, "level"), &level) &&
                 level <= SPL_COPIES_HASH_BITS && residuals->count == summary->factor.dim &&
                 runs->count == RUN_NUMBERS;
    spl_hash_mix(&hash, &(double){(double)level}, 1);
    if (!sound || !check || strcmp(check, spl_hash_show(hash).text) != 0)
        return SPL_BAD_DATA;

    for (size_t k = 0; k < residuals->count; k++)
        summary->factor.rests[k] = spl_squares_of(residuals->values[k]);
    summary->pooled_rests = false;
    const double *tally = runs->values;
    summary->runs = (spl_runs){tally[0], tally[1], tally[2], tally[3], tally[4], tally[5]};
    return take_sample(sample, level, summary, error);
}
