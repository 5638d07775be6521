/* One A* search over the grid, in eight directions and through vias. Fixed copper is a wall.
 * Another net's routed copper has a price, so that nets can negotiate for room. */
#ifndef ROUTER_SEARCH_H
#define ROUTER_SEARCH_H

#include "grid.h"

typedef struct Search Search;

typedef struct {
    int net, width, layers;
    int aim;       /* the cell to head for, or -1: then a new via into the net's plane is a goal */
    Box window;    /* in cells */
    int intrusion; /* the price of each step too near another net; a free step costs 10 */
} Quest;

Search *search_new(const Grid *grid);
void search_free(Search *search);

/* Begin, give the starts and goals, and run. The caller owns the path, which is empty if fixed
 * copper leaves no way. */
void search_begin(Search *search, const Quest *quest);
void search_add_start(Search *search, int node);
void search_add_goal(Search *search, int node);
Path search_run(Search *search);

/* Makes a node that nets have fought over, and its neighbours, dearer for all later searches. */
void search_remember(Search *search, int node);
void search_forget(Search *search);

#endif
