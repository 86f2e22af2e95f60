#include "io/share_mark.h"

#include <string.h>

#include "base/memory.h"
#include "io/json/hash.h"

static spl_shown check_of(const spl_share_mark *mark, uint64_t hash)
{
    const spl_share_set *shares = &mark->shares;
    for (const spl_share_run *run = shares->runs; run < shares->runs + shares->count; run++)
        spl_hash_mix(&hash, (double[]){(double)run->first, (double)run->last}, 2);
    spl_hash_mix(&hash, (double[]){(double)shares->total, (double)mark->part, mark->last}, 3);
    return spl_hash_show(hash);
}

void spl_share_mark_add(spl_json_builder *builder, cJSON *partial, const spl_share_mark *mark,
                        uint64_t check)
{
    const spl_share_set *shares = &mark->shares;
    if (shares->total == 0)
        return;
    cJSON *member = spl_json_add_object(builder, partial, "share");
    cJSON *numbers = spl_json_add_list(builder, member, "numbers");
    for (size_t i = 0; i < shares->count; i++) {
        cJSON *pair = spl_json_add_list(builder, numbers, NULL);
        spl_json_add_number(builder, pair, NULL, (double)shares->runs[i].first);
        spl_json_add_number(builder, pair, NULL, (double)shares->runs[i].last);
    }
    spl_json_add_number(builder, member, "of", (double)shares->total);
    spl_json_add_number(builder, member, "part", (double)mark->part);
    spl_json_add_flag(builder, member, "last", mark->last);
    spl_json_add_text(builder, member, "check", check_of(mark, check).text);
}

static bool read_number(const cJSON *item, size_t least, size_t most, size_t *number)
{
    return spl_json_whole(item, number) && least <= *number && *number <= most;
}

static bool is_list(const cJSON *item)
{
    return item && cJSON_IsArray(item) && item->child;
}

static spl_status read_runs(const cJSON *numbers, spl_share_set *shares, spl_error *error)
{
    if (!is_list(numbers))
        return SPL_BAD_DATA;
    shares->runs = spl_alloc((size_t)cJSON_GetArraySize(numbers), sizeof *shares->runs, error);
    if (!shares->runs)
        return SPL_NO_MEMORY;
    spl_share_run run = {0};
    for (const cJSON *pair = numbers->child; pair; pair = pair->next) {
        if (!is_list(pair) || cJSON_GetArraySize(pair) != 2 ||
            !read_number(pair->child, run.last + 1, shares->total, &run.first) ||
            !read_number(pair->child->next, run.first, shares->total, &run.last))
            return SPL_BAD_DATA;
        shares->runs[shares->count++] = run;
    }
    return SPL_OK;
}

spl_status spl_share_mark_read(const cJSON *partial, uint64_t check, spl_share_mark *mark,
                               spl_error *error)
{
    const cJSON *member = spl_json_get(partial, "share");
    *mark = (spl_share_mark){0};
    if (!member)
        return SPL_OK;
    const cJSON *last = spl_json_get(member, "last");
    const char *written = cJSON_GetStringValue(spl_json_get(member, "check"));
    if (!written || !cJSON_IsBool(last) ||
        !read_number(spl_json_get(member, "of"), 1, SPL_MAX_SHARES, &mark->shares.total) ||
        !read_number(spl_json_get(member, "part"), 1, SPL_MAX_SHARES, &mark->part))
        return SPL_BAD_DATA;
    mark->last = cJSON_IsTrue(last);
    spl_status status = read_runs(spl_json_get(member, "numbers"), &mark->shares, error);
    if (status != SPL_OK)
        return status;
    return strcmp(written, check_of(mark, check).text) == 0 ? SPL_OK : SPL_BAD_DATA;
}
