#include "convert/warp_table.h"

#include <math.h>
#include <stdlib.h>

#include "convert/whole.h"

enum { MOST_PLACE_ERROR = PLACE_UNITY / 16 };

struct placer {
    struct warp_table *table;
    const struct sheet_shape *sheet;
    struct perspective to_square;
    struct linear_form insides[4]; /* a point's distance inside each edge, in dots or rows */
    double *xs[2];                 /* the dots' centres, on the area's even and odd rows */
    bool *even[2];                 /* whether each block's dots follow one another a dot apart */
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

static bool add_loose_dot(struct warp_table *table, struct loose_dot dot)
{
    if (table->loose_count == table->loose_capacity) {
        table->loose_capacity = 2 * table->loose_capacity + 1024;
        struct loose_dot *grown =
            realloc(table->loose, (size_t)table->loose_capacity * sizeof *grown);
        if (!grown)
            return false;
        table->loose = grown;
    }
    table->loose[table->loose_count++] = dot;
    return true;
}

/* Of the first tap, at that share of the picture. Half a phase more rounds it to the nearest. */
static int32_t place_along(double share, int samples)
{
    double inside = share > 0 ? share < 1 ? share : 1 : 0;
    return (int32_t)((inside * samples + 0.5 + 0.5 / (double)WARP_PHASES) * (double)PLACE_UNITY);
}

ALWAYS_INLINE void find_place(const struct placer *placer, double x, double y, int32_t place[2])
{
    const struct perspective *map = &placer->to_square;
    double shrink = 1 / form_at(&map->w, x, y);
    place[0] = place_along(form_at(&map->x, x, y) * shrink, placer->sheet->width);
    place[1] = place_along(form_at(&map->y, x, y) * shrink, placer->sheet->height) +
               WARP_TAPS * PLACE_UNITY;
}

static bool loosen_block(const struct placer *placer, int row, int first, double y)
{
    for (int dot = first; dot < first + BLOCK_DOTS; dot++) {
        double x = placer->xs[row % 2][dot], share = coverage(placer, x, y);
        if (share == 0 || form_at(&placer->to_square.w, x, y) <= 0)
            continue;
        int32_t place[2];
        find_place(placer, x, y, place);
        const uint32_t across = (uint32_t)place[0], down = (uint32_t)place[1];
        const struct loose_dot loose = {
            row, dot, place_offset(across, down, (uint32_t)placer->sheet->stride),
            place_phase(across, down), (int)((share < 1 ? pow(share, 1 / GAMMA) : 1) * (1 << 15))};
        if (!add_loose_dot(placer->table, loose))
            return false;
    }
    return true;
}

/* The dots from xs[0] on are evenly spaced, and inside the picture. False if the perspective is so
 * strong that the middle of them is out of step. */
static bool fit_stretch(const struct placer *placer, const double *xs, double y,
                        struct warp_stretch *stretch)
{
    enum { LAST = BLOCK_DOTS - 1, MIDDLE = LAST / 2 };
    struct warp_stretch fit;
    int32_t middle[2], last[2];
    find_place(placer, xs[0], y, fit.first);
    find_place(placer, xs[MIDDLE], y, middle);
    find_place(placer, xs[LAST], y, last);
    for (int axis = 0; axis < 2; axis++) {
        fit.step[axis] = (last[axis] - fit.first[axis]) / LAST;
        if (abs(fit.first[axis] + MIDDLE * fit.step[axis] - middle[axis]) > MOST_PLACE_ERROR)
            return false;
    }
    *stretch = fit;
    return true;
}

/* The part of a row that is at least so far inside each edge. It is empty if left > right. */
struct reach {
    double left, right;
};

static struct reach find_reach(const struct placer *placer, double y, double depth)
{
    struct reach reach = {-INFINITY, INFINITY};
    for (int i = 0; i < 4; i++) {
        double slope = placer->insides[i].a, lack = depth - form_at(&placer->insides[i], 0, y);
        if (slope > 0)
            reach.left = fmax(reach.left, lack / slope);
        else if (slope < 0)
            reach.right = fmin(reach.right, lack / slope);
        else if (lack > 0)
            return (struct reach){INFINITY, -INFINITY};
    }
    return reach;
}

static bool place_row(const struct placer *placer, int row, double y)
{
    const struct warp_table *table = placer->table;
    const struct reach touched = find_reach(placer, y, -0.5), covered = find_reach(placer, y, 0.5);
    for (int block = 0; block < table->row_blocks; block++) {
        const double *xs = placer->xs[row % 2] + block * BLOCK_DOTS;
        const double left = xs[0], right = xs[BLOCK_DOTS - 1];
        const bool even = placer->even[row % 2][block];
        if (even && (right < touched.left || left > touched.right))
            continue;
        if (even && left >= covered.left && right <= covered.right &&
            fit_stretch(placer, xs, y, &table->stretches[row * table->row_blocks + block]))
            continue;
        if (!loosen_block(placer, row, block * BLOCK_DOTS, y))
            return false;
    }
    return true;
}

/* A delta grid's ragged ends do as the edge does. */
static bool find_centres(struct placer *placer, const struct band_request *request, int odd)
{
    const struct filter *filter = &request->filter;
    const struct area *area = &request->area;
    const int blocks = placer->table->row_blocks;
    double *xs = placer->xs[odd] = calloc((size_t)blocks, BLOCK_DOTS * sizeof *xs);
    bool *even = placer->even[odd] = calloc((size_t)blocks, sizeof *even);
    for (int dot = 0; xs && even && dot < blocks * BLOCK_DOTS; dot++) {
        double x = filter_dot_centre(filter, area->first_row + odd, area->first_dot + dot);
        xs[dot] = filter->grid.delta ? fmin(fmax(x, 0.5), filter->across.size - 0.5) : x;
        even[dot / BLOCK_DOTS] = dot % BLOCK_DOTS == 0 ||
                                 (even[dot / BLOCK_DOTS] && fabs(xs[dot] - xs[dot - 1] - 1) < 1e-6);
    }
    return xs && even;
}

bool warp_table_build(struct warp_table *table, const struct band_request *request,
                      const struct quad *shown, const struct sheet_shape *sheet)
{
    const struct area *area = &request->area;
    struct placer placer = {
        .table = table, .sheet = sheet, .to_square = perspective_to_square(shown)};
    find_edges(&placer);
    fill_weights(table->weights);
    table->row_blocks = round_up(area->dots, BAND_PADDING_DOTS) / BLOCK_DOTS;
    table->stretches =
        calloc((size_t)area->rows, (size_t)table->row_blocks * sizeof *table->stretches);
    bool done =
        table->stretches && find_centres(&placer, request, 0) && find_centres(&placer, request, 1);
    for (int row = 0; done && row < area->rows; row++)
        done = place_row(&placer, row, filter_row_centre(&request->filter, area->first_row + row));
    for (int odd = 0; odd < 2; odd++) {
        free(placer.xs[odd]);
        free(placer.even[odd]);
    }
    return done;
}

void warp_table_free(struct warp_table *table)
{
    free(table->stretches);
    free(table->loose);
}
