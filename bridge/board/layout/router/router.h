/* Negotiated congestion (McMurchie and Ebeling's PathFinder): every net takes its best way, even
 * through others. Then those in conflict are routed again and again, while intruding gets dearer
 * and contested places collect a grudge. Integers and a fixed order make the result repeatable. */
#ifndef ROUTER_ROUTER_H
#define ROUTER_ROUTER_H

#include "grid.h"

typedef struct Router Router;

Router *router_new(Grid *grid);
void router_free(Router *router);

/* Returns whether every connection was made, clear of all others. */
bool router_run(Router *router);

/* The path of one of the job's connections: empty if it needs none, or has none. */
const Path *router_path(const Router *router, int connection);

/* The cell where a connection is walled in or still in conflict, or -1. */
int router_fault(const Router *router, int connection);

#endif
