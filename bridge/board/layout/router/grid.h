/* The board's two outer layers as a grid. For each shape that the router can lay down (a track of
 * each width, and a via) a map says whose copper is too near for that shape to be centred on a
 * cell. So the search never measures a distance.
 *
 * A node is a cell on a layer: layer * cells + y * columns + x. Via maps use the top's nodes. */
#ifndef ROUTER_GRID_H
#define ROUTER_GRID_H

#include "job.h"

#include <stdint.h>

enum { PITCH_UM = 100, VIA = MAX_WIDTHS, SHAPES, BARRED = -1 };

typedef struct {
    int16_t fixed; /* the one net whose fixed copper is near, or 0, or BARRED */
    uint16_t marks;
    uint32_t signature; /* the sum of the marking nets' hashes */
} Slot;

typedef struct {
    const Job *job;
    int columns, rows, cells;
    Slot *slots[SHAPES];
    uint8_t *toll;    /* by node */
    uint8_t *drilled; /* by cell: how many routed vias are too near for another */
    int16_t *rail;    /* by cell: the net that a via meets on the power layer */
} Grid;

typedef struct {
    int node, width;
} Step;

/* Neighbouring nodes. Two in a row on different layers are a via. */
typedef struct {
    Step *steps;
    int length;
} Path;

void grid_init(Grid *grid, const Job *job);
void grid_destroy(Grid *grid);

/* Lays a path down (sign 1) or takes it up again (-1). */
void grid_mark(Grid *grid, const Path *path, int net, int sign);

static inline int grid_cell_at(const Grid *grid, int x_um, int y_um)
{
    return (y_um + PITCH_UM / 2) / PITCH_UM * grid->columns + (x_um + PITCH_UM / 2) / PITCH_UM;
}

static inline bool path_has_via_at(const Grid *grid, const Path *path, int i)
{
    return i > 0 && (path->steps[i].node < grid->cells) != (path->steps[i - 1].node < grid->cells);
}

static inline bool grid_meets_plane(const Grid *grid, int cell, int net)
{
    return net == grid->job->ground_net || grid->rail[cell] == net;
}

static inline uint32_t net_hash(int net)
{
    uint32_t hash = (uint32_t)net * 0x9E3779B1U;
    return (hash ^ hash >> 15) * 0x85EBCA6BU;
}

static inline bool slot_allows(Slot slot, int net)
{
    return slot.fixed == 0 || slot.fixed == net;
}

/* Whether another net's routed copper is near: then the marks are not all this net's. */
static inline bool slot_is_contested(Slot slot, int net)
{
    return slot.signature != slot.marks * net_hash(net);
}

#endif
