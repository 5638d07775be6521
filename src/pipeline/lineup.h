/* The items of a request in their playing order, and the opening of them. A lone source is a lineup
 * of one. One thread at a time may open and close acts; the rest only reads. */
#ifndef PANELD_PIPELINE_LINEUP_H
#define PANELD_PIPELINE_LINEUP_H

#include "pipeline/item.h"

/* An item that is open for one turn. */
struct act {
    struct item *item;
    int64_t turn;
    struct whereabouts where;
    bool failed; /* while it played; closing tells of it */
    struct error fault;
    struct act *link; /* for whoever holds it */
};

/* An item that cannot be opened is passed over, in the direction of `step`, unless that is 0. */
struct goal {
    int64_t turn;
    int step;
    int64_t start_ns;
};

struct lineup;

/* Borrows the speaker, or NULL, to take each act's sound from it before the act is closed. */
struct lineup *lineup_create(const struct player_request *request, struct speaker *speaker,
                             const atomic_bool *cancel, struct error *error);
void lineup_destroy(struct lineup *lineup); /* takes NULL */

bool lineup_is_list(const struct lineup *lineup);
bool lineup_loops(const struct lineup *lineup);
bool lineup_has_turn(const struct lineup *lineup, int64_t turn);

/* The first act, or the one at the request's bookmark. It has no canvas yet. */
struct act *lineup_open_first(struct lineup *lineup, const atomic_bool *cancel,
                              struct error *error);
/* Each item that is passed over is told of, the first time. */
struct act *lineup_open(struct lineup *lineup, struct goal goal, const struct dot_grid *canvas,
                        const atomic_bool *cancel, struct error *error);
void lineup_close(struct lineup *lineup, struct act *act); /* takes NULL */

#endif
