#include "convert/across_table.h"

#include <limits.h>

#include "convert/memory.h"
#include "convert/whole.h"

enum {
    FINE_SHIFT = 20,
    /* The sizes of a dot's weights add up to no more, so that its level fits 16 bits. That leaves
     * room for their rounding, and for the offset. */
    MOST_SWING = 246,
};

struct run {
    int first, count; /* samples */
    int *weights;
};

struct dot_taps {
    int sets, dots;
    struct run runs[]; /* [set][dot] */
};

static bool is_staggered(const struct dot_grid *grid)
{
    bool staggered = false;
    for (int lane = 0; lane < grid->lanes; lane++)
        staggered |= grid->lane_x[0][lane] != grid->lane_x[1][lane];
    return staggered;
}

struct dot_taps *dot_taps_find(const struct band_request *request, const struct axis *axis,
                               struct taps *scratch)
{
    const struct area *area = &request->area;
    int sets = 1 + is_staggered(&request->filter.grid);
    int dots = round_up(area->dots, BAND_PADDING_DOTS);
    struct dot_taps *taps = calloc(1, sizeof *taps + (size_t)(sets * dots) * sizeof *taps->runs);
    if (!taps)
        return NULL;
    *taps = (struct dot_taps){sets, dots};
    for (int i = 0; i < sets * dots; i++) {
        filter_dot_taps(&request->filter, axis, area->first_row + i / dots,
                        area->first_dot + i % dots, 1 << FINE_SHIFT, scratch);
        size_t bytes = (size_t)scratch->count * sizeof *scratch->weights;
        taps->runs[i] = (struct run){scratch->first, scratch->count, malloc(bytes)};
        if (!taps->runs[i].weights) {
            dot_taps_free(taps);
            return NULL;
        }
        memcpy(taps->runs[i].weights, scratch->weights, bytes);
    }
    return taps;
}

void dot_taps_free(struct dot_taps *taps)
{
    for (int i = 0; taps && i < taps->sets * taps->dots; i++)
        free(taps->runs[i].weights);
    free(taps);
}

/* Any two narrow weights that share a slot must fit a byte together. */
int dot_taps_highest_unity(const struct dot_taps *taps, bool wide)
{
    int most_swing = 1, most_slot = 1;
    for (const struct run *run = taps->runs; run < taps->runs + taps->sets * taps->dots; run++) {
        int swing = 0;
        for (int i = 0, before = 0; i < run->count; before = larger(run->weights[i++], 0)) {
            swing += abs(run->weights[i]);
            most_slot = larger(most_slot, before + run->weights[i]);
        }
        most_swing = larger(most_swing, swing);
    }
    if (wide)
        return DOWN_UNITY;
    return smaller((MOST_SWING << FINE_SHIFT) / most_swing, (INT8_MAX << FINE_SHIFT) / most_slot);
}

/* Rounds the running sum, as the filter does, and drops the ends that are left with no weight. */
static void round_run(struct run *run, int unity)
{
    int kept = 0, count = run->count;
    int64_t sum = 0;
    for (int i = 0, given = 0; i < count; i++) {
        sum += run->weights[i];
        int due = (int)((sum * unity + (1 << (FINE_SHIFT - 1))) >> FINE_SHIFT);
        if (kept == 0 && due == 0)
            run->first++;
        else
            run->weights[kept++] = due - given;
        if (due != given)
            run->count = kept;
        given = due;
    }
}

static int group_start(const struct run *runs, int dots)
{
    int start = INT_MAX;
    for (int dot = 0; dot < dots; dot++)
        start = smaller(start, runs[dot].first);
    return start;
}

/* How many steps find their samples in one window, in every group. */
static int count_window_steps(const struct dot_taps *taps, struct across_shape shape)
{
    int dots = group_dots(shape), furthest = 0;
    for (int i = 0; i < taps->sets * taps->dots; i += dots)
        for (int dot = 0, start = group_start(taps->runs + i, dots); dot < dots; dot++)
            furthest = larger(furthest, taps->runs[i + dot].first - start);
    return (WINDOW_BYTES - (furthest << shape.wide)) / step_bytes(shape);
}

/* The more dots share a window, the fewer slots go to waste, and the less there is to add up. */
static struct across_shape choose_shape(const struct dot_taps *taps, bool wide)
{
    struct across_shape shape = {.wide = wide};
    while ((shape.window_steps = count_window_steps(taps, shape)) < 1)
        shape.folds++;
    for (int i = 0, each = 2 << shape.folds; i < taps->sets * taps->dots; i++)
        shape.steps = larger(shape.steps, (taps->runs[i].count + each - 1) / each);
    shape.window_steps = smaller(smaller(shape.window_steps, shape.steps), MAX_WINDOW_STEPS);
    return shape;
}

static void fill_dot(struct across_shape shape, const struct run *run, int dot, int start,
                     union window *windows)
{
    const int each = 2 << shape.folds, size = 1 << shape.wide, dots = group_dots(shape);
    for (int tap = 0; tap < each; tap++) {
        int place = (tap / 2 * dots + dot) * 2 + tap % 2;
        for (int byte = 0; byte < size; byte++)
            windows->picks[place * size + byte] =
                (uint8_t)((run->first - start + tap) * size + byte);
        for (int step = 1, i = tap; i < run->count; step++, i += each)
            if (shape.wide)
                windows[step].wide[place] = (int16_t)run->weights[i];
            else
                windows[step].narrow[place] = (int8_t)run->weights[i];
    }
}

static bool fill_table(struct across_table *table, const struct run *runs, int count)
{
    const struct across_shape shape = table->shape;
    const int dots = group_dots(shape), groups = count / dots;
    table->starts = allocate_aligned(groups, sizeof *table->starts);
    table->windows = allocate_aligned(groups * (1 + shape.steps), sizeof *table->windows);
    if (!table->starts || !table->windows)
        return false;
    for (int group = 0; group < groups; group++, runs += dots) {
        int start = group_start(runs, dots);
        table->starts[group] = (uint16_t)(start << shape.wide);
        for (int dot = 0; dot < dots; dot++)
            fill_dot(shape, &runs[dot], dot, start, table->windows + group * (1 + shape.steps));
    }
    return true;
}

bool across_tables_build(struct across_tables *tables, struct dot_taps *taps, bool wide,
                         struct level_scale scale)
{
    *tables = (struct across_tables){.first_sample = INT_MAX};
    for (struct run *run = taps->runs; run < taps->runs + taps->sets * taps->dots; run++) {
        round_run(run, wide ? scale.unity << WIDE_WEIGHT_SHIFT : scale.unity);
        tables->first_sample = smaller(tables->first_sample, run->first);
        tables->end_sample = larger(tables->end_sample, run->first + run->count);
    }
    const struct across_table empty = {.shape = choose_shape(taps, wide),
                                       .unity = scale.unity,
                                       .bias = wide ? (2 * scale.offset + 1) *
                                                          (1 << (WIDE_ACROSS_SHIFT - 1))
                                                    : scale.offset - MID_SAMPLE * scale.unity};
    for (int set = 0; set < taps->sets; set++) {
        tables->sets[set] = empty;
        if (!fill_table(&tables->sets[set], taps->runs + set * taps->dots, taps->dots))
            return false;
    }
    tables->sets[1] = tables->sets[taps->sets - 1];
    return true;
}

void across_tables_free(struct across_tables *tables)
{
    for (int set = tables->sets[1].starts != tables->sets[0].starts; set >= 0; set--) {
        free(tables->sets[set].starts);
        free(tables->sets[set].windows);
    }
}
