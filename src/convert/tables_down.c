/* Packs each panel row's taps into pairs of source rows. */
#include <stdlib.h>

#include "convert/tables.h"

struct row_tap {
    int row, weight;
};

struct pair_list {
    const struct plane_map *plane;
    bool wide;
    const struct filter *filter;
    struct taps *taps; /* of the row in hand */
    int *rows;         /* of those taps */
    struct row_pair *pairs;
    int count, capacity;
};

static bool append(struct pair_list *list, struct row_tap first, struct row_tap second)
{
    if (list->count == list->capacity) {
        list->capacity = 2 * list->capacity + 1024;
        struct row_pair *grown = realloc(list->pairs, (size_t)list->capacity * sizeof *grown);
        if (!grown)
            return false;
        list->pairs = grown;
    }
    struct row_pair *pair = &list->pairs[list->count++];
    const struct row_tap taps[] = {first, second};
    for (int i = 0; i < 2; i++) {
        pair->offsets[i] = list->plane->first_row_bytes + taps[i].row * list->plane->row_step_bytes;
        if (list->wide)
            pair->weights.wide[i] = (int16_t)taps[i].weight;
        else
            pair->weights.narrow[i] = pair->weights.narrow[i + 2] = (int8_t)taps[i].weight;
    }
    return true;
}

static struct row_tap take_half(struct row_tap *tap)
{
    struct row_tap half = {tap->row, tap->weight / 2};
    tap->weight -= half.weight;
    return half;
}

/* Weights too heavy for one pair of bytes are shared between two pairs. */
static bool append_fitting(struct pair_list *list, struct row_tap first, struct row_tap second)
{
    if (list->wide || (first.weight <= INT8_MAX && second.weight <= INT8_MAX &&
                       first.weight + second.weight <= DOWN_UNITY))
        return append(list, first, second);
    struct row_tap first_half = take_half(&first), second_half = take_half(&second);
    return append(list, first, second) && append(list, first_half, second_half);
}

/* Drops the taps of no weight, and returns how many are left. */
static int keep_weighty(struct taps *taps, int *rows)
{
    int count = 0;
    for (int i = 0; i < taps->count; i++)
        if (taps->weights[i] != 0) {
            rows[count] = taps->first + i;
            taps->weights[count++] = taps->weights[i];
        }
    return count;
}

/* Rows half a kernel apart make a pair, so that a heavy weight meets a light one. */
static bool append_row(struct pair_list *list, int row, int least_pairs)
{
    filter_row_taps(list->filter, &list->plane->down, row, list->taps);
    const int *weights = list->taps->weights, *rows = list->rows, end = list->count + least_pairs;
    int count = keep_weighty(list->taps, list->rows), apart = (count + 1) / 2;
    bool done = true;
    for (int i = 0, j = apart; done && i < apart; i++, j++) {
        struct row_tap tap = {rows[i], weights[i]};
        struct row_tap other = j < count ? (struct row_tap){rows[j], weights[j]} : take_half(&tap);
        done = append_fitting(list, tap, other);
    }
    while (done && list->count < end)
        done = append(list, (struct row_tap){rows[0], 0}, (struct row_tap){rows[0], 0});
    return done;
}

/* Makes each row once to find the longest, and then for good. */
static bool append_strip(struct pair_list *list, int first_row, int rows, struct strip_table *strip)
{
    bool done = true;
    strip->first_pair = list->count;
    for (int i = 0; done && i < rows; i++) {
        done = append_row(list, first_row + i, 0);
        strip->pairs_per_row = larger(strip->pairs_per_row, list->count - strip->first_pair);
        list->count = strip->first_pair;
    }
    for (int i = 0; done && i < rows; i++)
        done = append_row(list, first_row + i, strip->pairs_per_row);
    strip->end_row = list->taps->first + list->taps->count;
    return done;
}

bool tables_down(struct tables *tables, int plane, const struct filter *filter, struct taps *taps)
{
    const struct plane_map *map = &tables->map.planes[plane];
    struct pair_list list = {.plane = map,
                             .wide = tables->map.wide,
                             .filter = filter,
                             .taps = taps,
                             .rows = calloc((size_t)map->down.count, sizeof *list.rows)};
    struct strip_table *strips = calloc((size_t)tables->rows / STRIP_ROWS + 2, sizeof *strips);
    bool done = list.rows && strips;
    filter_row_taps(filter, &map->down, tables->first_row, taps);
    for (int i = 0, top = 0; done && top < tables->rows; i++, top += STRIP_ROWS) {
        strips[i].first_new_row = i ? strips[i - 1].end_row : taps->first;
        done = append_strip(&list, tables->first_row + top, smaller(tables->rows - top, STRIP_ROWS),
                            &strips[i]);
    }
    tables->planes[plane].strips = strips;
    tables->planes[plane].pairs = list.pairs;
    free(list.rows);
    return done;
}
