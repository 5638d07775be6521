/* Lays out each dot's taps, with the colour matrix folded in, as runs of columns. */
#include <limits.h>
#include <math.h>
#include <stdlib.h>

#include "convert/tables.h"

/* What one term reads for one colour of dot. */
struct term_source {
    const struct component *component; /* NULL if that colour needs no such term */

    int unity;
};

struct builder {
    struct tables *tables;
    const struct filter *filter;
    struct term_source sources[DOT_LUMA + 1][MAX_TERMS];
    int first_dot, dots; /* with the margins */
    struct taps *taps;   /* of the dot in hand, on even and odd rows */
};

/* The notch needs luma. Green stands in for that of an RGB source: grey detail is all in it, and it
 * costs one term and not three. */
static void choose_sources(struct builder *builder, enum dot_colour colour)
{
    const struct sample_map *map = &builder->tables->map;
    struct across_table *across = &builder->tables->across;
    struct term_source *sources = builder->sources[colour];
    int terms = 0, given = 0;
    if (across->luma_apart)
        sources[terms++] = (struct term_source){&map->components[DOT_GREEN], ACROSS_UNITY};
    double total_gain = 0;
    for (int i = 0; i < map->component_count; i++) {
        const struct component *component = &map->components[i];
        if (component->gain[colour] == 0)
            continue;
        total_gain += component->gain[colour];
        int due = (int)lrint(total_gain * ACROSS_UNITY);
        sources[terms++] = (struct term_source){component, due - given};
        given = due;
    }
    /* Components that can share a term have the same step. */
    for (int term = 0; term < terms; term++)
        across->step[term] = sources[term].component->step;
    across->terms = larger(across->terms, terms);
}

static const struct term_source *source_of(const struct builder *builder, int dot, int term)
{
    const struct filter *filter = builder->filter;
    return &builder->sources[filter->grid.lane_colour[filter_lane(filter, dot)]][term];
}

/* Pairs of samples, first to end - 1. */
struct run {
    int first, end;
};

/* Fills builder->taps. The run is empty if the dot takes nothing from this term. */
static struct run find_taps(const struct builder *builder, int dot, int term)
{
    const struct term_source *source = source_of(builder, dot, term);
    struct run run = {INT_MAX, 0};
    for (int odd = 0; source->component && odd < 2; odd++) {
        struct taps *taps = &builder->taps[odd];
        filter_dot_taps(builder->filter, &source->component->across,
                        builder->tables->first_row + odd, dot, source->unity, taps);
        run.first = smaller(run.first, taps->first / 2);
        run.end = larger(run.end, (taps->first + taps->count + 1) / 2);
    }
    return run;
}

static void note_use(struct tables *tables, const struct component *component, struct run run)
{
    struct plane_table *plane = &tables->planes[component->plane];
    int first = 2 * run.first * component->step / CACHE_LINE_BYTES * CACHE_LINE_BYTES;
    int end = smaller(round_up(2 * run.end * component->step, TRANSPOSE_SAMPLES),
                      tables->map.planes[component->plane].samples);
    plane->first_sample = plane->end_sample ? smaller(plane->first_sample, first) : first;
    plane->end_sample = larger(plane->end_sample, end);
}

static void measure_terms(const struct builder *builder)
{
    struct tables *tables = builder->tables;
    for (int term = 0; term < tables->across.terms; term++) {
        int length = 1;
        for (int dot = builder->first_dot; dot < builder->first_dot + builder->dots; dot++) {
            struct run run = find_taps(builder, dot, term);
            if (run.end == 0)
                continue;
            length = larger(length, run.end - run.first);
            note_use(tables, source_of(builder, dot, term)->component, run);
        }
        tables->across.length[term] = length;
        tables->across.total_length += length;
    }
}

/* Runs shorter than their term's go on with weights of 0, into the spare columns at the end. */
static void allot_columns(struct tables *tables)
{
    for (int i = 0; i < tables->map.plane_count; i++) {
        struct plane_table *plane = &tables->planes[i];
        plane->first_column = tables->columns - plane->first_sample / 2;
        tables->columns += round_up(plane->end_sample - plane->first_sample, TRANSPOSE_SAMPLES) / 2;
    }
    int spare = 0;
    for (int term = 0; term < tables->across.terms; term++)
        spare = larger(spare, tables->across.length[term] * tables->across.step[term]);
    tables->columns += spare;
}

static void fill_term(const struct builder *builder, int dot, int term, uint32_t *start,
                      struct column_weights *weights)
{
    struct run run = find_taps(builder, dot, term);
    if (run.end == 0)
        return;
    const struct component *component = source_of(builder, dot, term)->component;
    int column = builder->tables->planes[component->plane].first_column + component->first_column +
                 run.first * component->step;
    *start = (uint32_t)column * (uint32_t)sizeof(struct column);
    for (int odd = 0; odd < 2; odd++) {
        const struct taps *taps = &builder->taps[odd];
        for (int i = 0; i < taps->count; i++) {
            int sample = taps->first + i - 2 * run.first;
            weights[sample / 2 * QUAD_DOTS].parity[odd][sample % 2] = (int16_t)taps->weights[i];
        }
    }
}

static void fill_dot(const struct builder *builder, int index)
{
    const struct across_table *across = &builder->tables->across;
    int dot = builder->first_dot + index, place = index % QUAD_DOTS;
    uint32_t *starts = across->starts + (index - place) * across->terms + place;
    struct column_weights *weights =
        across->weights + (index - place) * across->total_length + place;
    for (int term = 0; term < across->terms; term++) {
        fill_term(builder, dot, term, &starts[term * QUAD_DOTS], weights);
        weights += across->length[term] * QUAD_DOTS;
    }
}

bool tables_across(struct tables *tables, const struct filter *filter, struct taps taps[2])
{
    struct builder builder = {.tables = tables,
                              .filter = filter,
                              .first_dot = tables->first_dot - tables->margin_dots,
                              .dots = tables->dots + 2 * tables->margin_dots,
                              .taps = taps};
    struct across_table *across = &tables->across;
    across->bias = (int32_t)lrint((tables->map.mid_grey + 0.5) * (1 << DOT_SHIFT));
    across->terms = 1;
    across->luma_apart = tables->notch && tables->map.rgb;
    for (int lane = 0; lane < filter->grid.lanes; lane++)
        choose_sources(&builder, filter->grid.lane_colour[lane]);
    measure_terms(&builder);
    allot_columns(tables);

    size_t dots = (size_t)round_up(builder.dots, BLOCK_DOTS);
    across->starts = calloc(dots * (size_t)across->terms, sizeof *across->starts);
    across->weights = calloc(dots * (size_t)across->total_length, sizeof *across->weights);
    if (!across->starts || !across->weights)
        return false;
    for (int index = 0; index < builder.dots; index++)
        fill_dot(&builder, index);
    return true;
}
