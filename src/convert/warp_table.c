#include "convert/warp_table.h"

#include <math.h>
#include <stdlib.h>

#include "convert/whole.h"

struct placer {
    struct warp_table *table;
    const struct sheet_shape *sheet;
    struct perspective to_square;
    struct linear_form insides[4]; /* a point's distance inside each edge, in dots or rows */
};

/* Catmull and Rom's cubic. The running sum is rounded, so that the total is exact. */
static void weigh_phase(int phase, int weights[WARP_TAPS])
{
    const double t = phase / (double)WARP_PHASES, s = 1 - t;
    const double sums[] = {-t * s * s / 2, 1 - t * (1 + t * (3 - 2 * t)) / 2, 1 + t * t * s / 2, 1};
    for (int i = 0, given = 0; i < WARP_TAPS; given += weights[i++])
        weights[i] = (int)lrint(sums[i] * (1 << WARP_SHIFT / 2)) - given;
}

static void fill_weights(struct warp_weights *weights)
{
    int by_phase[WARP_PHASES][WARP_TAPS];
    for (int phase = 0; phase < WARP_PHASES; phase++)
        weigh_phase(phase, by_phase[phase]);
    for (int i = 0; i < WARP_PHASES * WARP_PHASES; i++)
        for (int y = 0; y < WARP_TAPS; y++)
            for (int x = 0; x < WARP_TAPS; x++)
                weights[i].taps[y][x] =
                    (int16_t)(by_phase[i / WARP_PHASES][y] * by_phase[i % WARP_PHASES][x]);
}

static struct linear_form distance_from(struct linear_form line)
{
    double slope = hypot(line.a, line.b);
    return (struct linear_form){line.a / slope, line.b / slope, line.c / slope};
}

static void find_edges(struct placer *placer)
{
    const struct linear_form w = placer->to_square.w;
    for (int axis = 0; axis < 2; axis++) {
        const struct linear_form near = axis ? placer->to_square.y : placer->to_square.x;
        placer->insides[2 * axis] = distance_from(near);
        placer->insides[2 * axis + 1] =
            distance_from((struct linear_form){w.a - near.a, w.b - near.b, w.c - near.c});
    }
}

/* The share of a dot that the picture covers. */
static double coverage(const struct placer *placer, double x, double y)
{
    double share = 1;
    UNROLL
    for (int i = 0; i < 4; i++) {
        double inside = form_at(&placer->insides[i], x, y) + 0.5;
        if (inside < 1)
            share *= inside > 0 ? inside : 0;
    }
    return share;
}

static bool add_edge_dot(struct warp_table *table, int row, int dot, double share)
{
    if (table->edge_count == table->edge_capacity) {
        table->edge_capacity = 2 * table->edge_capacity + 1024;
        struct edge_dot *grown =
            realloc(table->edges, (size_t)table->edge_capacity * sizeof *grown);
        if (!grown)
            return false;
        table->edges = grown;
    }
    table->edges[table->edge_count++] =
        (struct edge_dot){row, dot, (int)lrint(pow(share, 1 / GAMMA) * (1 << 15))};
    return true;
}

/* The first tap and the phase, in 1 / WARP_PHASES of a sample, at that share of the picture. */
static unsigned find_place(double share, int samples)
{
    double inside = share > 0 ? share < 1 ? share : 1 : 0;
    return (unsigned)((inside * samples + 0.5) * WARP_PHASES + 0.5);
}

/* A dot outside the picture keeps offset 0, where the sheet is black. */
static bool place_row(const struct placer *placer, int row, const double *xs, double y)
{
    struct warp_table *table = placer->table;
    const struct sheet_shape sheet = *placer->sheet;
    const struct perspective map = placer->to_square;
    for (int dot = 0, i = row * table->row_dots; dot < table->row_dots; dot++, i++) {
        double x = xs[dot], share = coverage(placer, x, y), w = form_at(&map.w, x, y);
        if (share == 0 || w <= 0)
            continue;
        double shrink = 1 / w;
        unsigned across = find_place(form_at(&map.x, x, y) * shrink, sheet.width);
        unsigned down = find_place(form_at(&map.y, x, y) * shrink, sheet.height);
        table->offsets[i] =
            (WARP_TAPS + down / WARP_PHASES) * (unsigned)sheet.stride + across / WARP_PHASES;
        table->phases[i] = (uint16_t)(down % WARP_PHASES * WARP_PHASES + across % WARP_PHASES);
        if (share < 1 && !add_edge_dot(table, row, dot, share))
            return false;
    }
    return true;
}

/* A delta grid's ragged ends do as the edge does. */
static void find_centres(const struct band_request *request, int row, int count, double *xs)
{
    const struct filter *filter = &request->filter;
    for (int dot = 0; dot < count; dot++) {
        double x = filter_dot_centre(filter, row, request->area.first_dot + dot);
        xs[dot] = filter->grid.delta ? fmin(fmax(x, 0.5), filter->across.size - 0.5) : x;
    }
}

bool warp_table_build(struct warp_table *table, const struct band_request *request,
                      const struct quad *shown, const struct sheet_shape *sheet)
{
    const struct area *area = &request->area;
    const int dots = table->row_dots = round_up(area->dots, BAND_PADDING_DOTS);
    struct placer placer = {
        .table = table, .sheet = sheet, .to_square = perspective_to_square(shown)};
    find_edges(&placer);
    fill_weights(table->weights);
    table->offsets = calloc((size_t)area->rows, (size_t)dots * sizeof *table->offsets);
    table->phases = calloc((size_t)area->rows, (size_t)dots * sizeof *table->phases);
    double *xs = calloc(2 * (size_t)dots, sizeof *xs);
    bool done = table->offsets && table->phases && xs;
    for (int odd = 0; done && odd < 2; odd++)
        find_centres(request, area->first_row + odd, dots, xs + odd * dots);
    for (int row = 0; done && row < area->rows; row++)
        done = place_row(&placer, row, xs + row % 2 * dots,
                         filter_row_centre(&request->filter, area->first_row + row));
    free(xs);
    return done;
}

void warp_table_free(struct warp_table *table)
{
    free(table->offsets);
    free(table->phases);
    free(table->edges);
}
