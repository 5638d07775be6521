#include "convert/prefetch.h"

#include <stdlib.h>

#include "convert/whole.h"

enum {
    SHARE_UNITY = 256,
    MOST_ACROSS_PERCENT = 60,
    /* The memory between the rows comes too: the other field's, or what is cropped. */
    MOST_STEP_ROWS = 3,
};

static struct lookahead take(struct prefetch *prefetch, int steps, int step_bytes)
{
    struct lookahead part = {prefetch->next, step_bytes};
    prefetch->next += (unsigned)(steps * step_bytes);
    return part;
}

struct lookahead prefetch_down(struct prefetch *prefetch, const struct plane_map *map,
                               const struct down_band *band, const uint8_t *plane)
{
    int first = larger(band[0].end_row, band[1].first_row), rows = band[1].end_row - first;
    ptrdiff_t step_bytes = labs(map->row_step_bytes);
    prefetch->next = (uintptr_t)plane;
    prefetch->across_share = 0;
    if (rows <= 0 || map->ring_rows || step_bytes >= MOST_STEP_ROWS * prefetch->used_bytes)
        return take(prefetch, 0, 0);

    int lowest = map->row_step_bytes < 0 ? first + rows - 1 : first;
    int bytes = rows * (int)step_bytes;
    int across = smaller(bytes / 100 * MOST_ACROSS_PERCENT, prefetch->across_bytes);
    int spans = BAND_ROWS * (round_up(prefetch->used_bytes, SPAN_BYTES) / SPAN_BYTES);
    prefetch->next += (uintptr_t)plane_row_offset(map, lowest);
    prefetch->across_share = (int)((int64_t)across * SHARE_UNITY / prefetch->across_bytes);
    return take(prefetch, spans, round_up((bytes - across) / spans, CACHE_LINE_BYTES));
}

struct lookahead prefetch_across(struct prefetch *prefetch, struct across_shape shape, int blocks)
{
    return take(prefetch, blocks,
                block_prefetch_bytes(shape) * prefetch->across_share / SHARE_UNITY);
}
