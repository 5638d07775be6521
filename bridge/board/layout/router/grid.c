#include "grid.h"

#include <math.h>
#include <stdlib.h>

/* A track between two cells can pass this much nearer to a corner than either cell is. */
enum { SAG_UM = 12 };
/* The solder mask between a via and a pad of its own net, which keeps the solder on the pad. */
enum { MASK_DAM_UM = 120 };

static int radius_of(const Grid *grid, int shape)
{
    return (shape == VIA ? grid->job->via_diameter : grid->job->track_widths[shape]) / 2;
}

static int clamp(int value, int low, int high)
{
    return value < low ? low : value > high ? high : value;
}

/* The cells within reach of a box, whose corners may come in any order. */
static Box cells_around(const Grid *grid, Box box, int reach)
{
    int left = box.x0 < box.x1 ? box.x0 : box.x1, right = box.x0 + box.x1 - left;
    int top = box.y0 < box.y1 ? box.y0 : box.y1, bottom = box.y0 + box.y1 - top;
    return (Box){clamp((left - reach + PITCH_UM - 1) / PITCH_UM, 0, grid->columns - 1),
                 clamp((top - reach + PITCH_UM - 1) / PITCH_UM, 0, grid->rows - 1),
                 clamp((right + reach) / PITCH_UM, 0, grid->columns - 1),
                 clamp((bottom + reach) / PITCH_UM, 0, grid->rows - 1)};
}

static double distance_to(const Obstacle *obstacle, int x, int y)
{
    Box b = obstacle->box;
    double dx = x - clamp(x, b.x0, b.x1), dy = y - clamp(y, b.y0, b.y1);
    if (obstacle->is_line) {
        double run = b.x1 - b.x0, rise = b.y1 - b.y0;
        double along = ((x - b.x0) * run + (y - b.y0) * rise) / fmax(run * run + rise * rise, 1);
        along = fmin(fmax(along, 0), 1);
        dx = x - b.x0 - along * run;
        dy = y - b.y0 - along * rise;
    }
    return sqrt(dx * dx + dy * dy) - obstacle->radius;
}

static void claim(Slot *slot, int net)
{
    slot->fixed = (int16_t)(net && slot_allows(*slot, net) ? net : BARRED);
}

static void add_obstacle(Grid *grid, const Obstacle *obstacle, int shape)
{
    int reach = radius_of(grid, shape) + grid->job->clearance + SAG_UM;
    Box cells = cells_around(grid, obstacle->box, reach + obstacle->radius);
    for (int y = cells.y0; y <= cells.y1; y++) {
        for (int x = cells.x0; x <= cells.x1; x++) {
            double gap = distance_to(obstacle, x * PITCH_UM, y * PITCH_UM);
            Slot *top = &grid->slots[shape][y * grid->columns + x];
            if (gap >= reach)
                continue;
            if (shape == VIA) {
                bool on_pad = !obstacle->is_line && gap < radius_of(grid, VIA) + MASK_DAM_UM;
                claim(top, on_pad ? 0 : obstacle->net);
                continue;
            }
            if (obstacle->layers & 1)
                claim(top, obstacle->net);
            if (obstacle->layers & 2)
                claim(top + grid->cells, obstacle->net);
        }
    }
}

static void add_plane(Grid *grid, const Area *plane)
{
    Box cells = cells_around(grid, plane->box, 0);
    for (int y = cells.y0; y <= cells.y1; y++)
        for (int x = cells.x0; x <= cells.x1; x++)
            grid->rail[y * grid->columns + x] = (int16_t)plane->key;
}

static void add_toll(Grid *grid, const Area *toll)
{
    Box cells = cells_around(grid, toll->box, 0);
    for (int layer = 0; layer < 2; layer++)
        for (int y = cells.y0; y <= cells.y1 && toll->key >> layer & 1; y++)
            for (int x = cells.x0; x <= cells.x1; x++)
                grid->toll[layer * grid->cells + y * grid->columns + x] = (uint8_t)toll->cost;
}

void grid_init(Grid *grid, const Job *job)
{
    *grid = (Grid){job, job->width / PITCH_UM + 2, job->height / PITCH_UM + 2, .cells = 0};
    grid->cells = grid->columns * grid->rows;
    size_t cells = (size_t)grid->cells;
    grid->toll = allocate(2 * cells, sizeof *grid->toll);
    grid->drilled = allocate(cells, sizeof *grid->drilled);
    grid->rail = allocate(cells, sizeof *grid->rail);
    for (int shape = 0; shape < SHAPES; shape++) {
        if (shape != VIA && shape >= job->width_count)
            continue;
        grid->slots[shape] = allocate(shape == VIA ? cells : 2 * cells, sizeof(Slot));
        for (int i = 0; i < job->obstacle_count; i++)
            add_obstacle(grid, &job->obstacles[i], shape);
    }
    for (int i = 0; i < job->plane_count; i++)
        add_plane(grid, &job->planes[i]);
    for (int i = 0; i < job->toll_count; i++)
        add_toll(grid, &job->tolls[i]);
}

void grid_destroy(Grid *grid)
{
    for (int shape = 0; shape < SHAPES; shape++)
        free(grid->slots[shape]);
    free(grid->toll);
    free(grid->drilled);
    free(grid->rail);
}

/* The first and last cell of a disc's row, or an empty range. */
static void disc_row(const Grid *grid, int centre, int reach, int dy, int *first, int *last)
{
    int x = centre % grid->columns, y = centre / grid->columns + dy;
    int half = (int)sqrt(reach * reach - dy * dy * PITCH_UM * PITCH_UM - 1) / PITCH_UM;
    *first = y * grid->columns + clamp(x - half, 0, grid->columns - 1);
    *last = y * grid->columns + clamp(x + half, 0, grid->columns - 1);
    if (y < 0 || y >= grid->rows)
        *last = *first - 1;
}

static void mark_disc(Grid *grid, int node, int radius, int net, int sign)
{
    int cell = node % grid->cells, first, last;
    uint32_t hash = (uint32_t)sign * net_hash(net);
    for (int shape = 0; shape < SHAPES; shape++) {
        if (!grid->slots[shape])
            continue;
        Slot *slots = grid->slots[shape] + (shape == VIA ? 0 : node - cell);
        int reach = radius + grid->job->clearance + SAG_UM + radius_of(grid, shape);
        for (int rows = (reach - 1) / PITCH_UM, dy = -rows; dy <= rows; dy++) {
            for (disc_row(grid, cell, reach, dy, &first, &last); first <= last; first++) {
                slots[first].marks = (uint16_t)(slots[first].marks + sign);
                slots[first].signature += hash;
            }
        }
    }
}

static void mark_via(Grid *grid, int cell, int net, int sign)
{
    mark_disc(grid, cell, radius_of(grid, VIA), net, sign);
    mark_disc(grid, cell + grid->cells, radius_of(grid, VIA), net, sign);
    int reach = grid->job->via_spacing, first, last;
    for (int rows = (reach - 1) / PITCH_UM, dy = -rows; dy <= rows; dy++)
        for (disc_row(grid, cell, reach, dy, &first, &last); first <= last; first++)
            grid->drilled[first] = (uint8_t)(grid->drilled[first] + sign);
}

void grid_mark(Grid *grid, const Path *path, int net, int sign)
{
    for (int i = 0; i < path->length; i++) {
        Step step = path->steps[i];
        mark_disc(grid, step.node, radius_of(grid, step.width), net, sign);
        if (path_has_via_at(grid, path, i))
            mark_via(grid, step.node % grid->cells, net, sign);
    }
}
