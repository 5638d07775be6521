/* What the player's controls keep between one turn of the main loop and the next. */
#ifndef PANELD_DAEMON_CONTROLS_STATE_H
#define PANELD_DAEMON_CONTROLS_STATE_H

#include "control/server.h"
#include "pipeline/field_copy.h"

/* A client that waits for a move. A key has the ticket 0. */
struct move_waiter {
    uint64_t ticket, move, player;
};

struct controls {
    struct move_waiter movers[SERVER_CLIENTS + 1];
    uint64_t photographers[SERVER_CLIENTS];
    bool key_wants_snapshot, copying;
    struct field_copies copies;
};

#endif
