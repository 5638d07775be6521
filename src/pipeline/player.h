/* What is playing, be it a source or a pattern, and how far it has got by the panel's clock. One
 * thread at a time may use it. */
#ifndef PANELD_PIPELINE_PLAYER_H
#define PANELD_PIPELINE_PLAYER_H

#include "base/dot_grid.h"
#include "pipeline/input.h"
#include "source/source.h"

struct player;

struct player_request {
    struct input input;
    bool wants_fields, patient;
};

/* Blocks until there is a picture, or until `*cancel`. */
struct player *player_open(const struct player_request *request, const atomic_bool *cancel,
                           struct error *error);
void player_close(struct player *player); /* takes NULL */

const struct source_info *player_info(const struct player *player);

/* Comes before the first pick, and again when the mode changes. Fails for an unknown pattern. */
bool player_set_canvas(struct player *player, const struct dot_grid *canvas, struct error *error);

/* As source_await(). */
void player_await(struct player *player, int64_t since_ns, int64_t until_ns);

/* The picture for the next field: the "no signal" card when that is the state. A field of 0 ticks
 * pauses. `wait` is as for source_pick(). */
struct source_pick player_pick(struct player *player, int field_ticks, const atomic_bool *wait,
                               struct error *error);

#endif
