/* A routing job, as layout/routing.py writes it: one record to a line, a word and then integers.
 * Lengths are micrometres from the board's top left corner. Nets count from 1, and pads from 0 in
 * the order of their records. "layers" is a mask: 1 for the top, 2 for the bottom.
 *
 *   board   width height clearance via_diameter via_spacing ground_net
 *   width   track_width                      narrowest first; a connection names one by its index
 *   box     net layers x0 y0 x1 y1 radius    fixed copper, grown by the radius; net 0 bars all
 *   line    net layers x0 y0 x1 y1 radius    a fixed track
 *   plane   net x0 y0 x1 y1                  where a via meets that rail; later records win
 *   toll    layers x0 y0 x1 y1 cost          an area that tracks should go around
 *   pad     net layers x y                   a pad with no layers stands for the net's plane
 *   joined  pad pad                          already connected by fixed copper
 *   connect pad pad width layers own_via     to be routed, in this order within its net
 *   stitch  x y                              a ground via near here, if there is room at the end
 */
#ifndef ROUTER_JOB_H
#define ROUTER_JOB_H

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

enum { MAX_WIDTHS = 5 };

typedef struct {
    int x0, y0, x1, y1;
} Box;

typedef struct {
    int net, layers;
    Box box;
    int radius;
    bool is_line;
} Obstacle;

typedef struct {
    int key; /* a plane's net, or a toll's layers */
    Box box;
    int cost;
} Area;

typedef struct {
    int net, layers, x, y;
} Pad;

typedef struct {
    int from, to, width, layers;
    bool own_via; /* to a plane: do not share a via that is already there */
    bool is_fixed;
} Connection;

typedef struct {
    int width, height, clearance, via_diameter, via_spacing, ground_net;
    int track_widths[MAX_WIDTHS], width_count, net_count;
    Obstacle *obstacles;
    Area *planes, *tolls;
    Pad *pads, *stitches;
    Connection *connections;
    int obstacle_count, plane_count, toll_count, pad_count, stitch_count, connection_count;
} Job;

/* Says which line is wrong and returns false. The job must be freed either way. */
bool job_read(Job *job, FILE *input);
void job_free(Job *job);

/* Zeroed and resized memory. The router is a batch tool: it exits when there is none. */
void *allocate(size_t count, size_t size);
void *make_room(void *items, int count, size_t size);

#define APPEND(items, count, ...)                                                                  \
    ((items) = make_room((items), (count), sizeof *(items)), (items)[(count)++] = __VA_ARGS__)

#endif
