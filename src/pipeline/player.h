/* What is playing, be it a source, a pattern or a playlist, and how far it has got by the panel's
 * clock. One thread at a time may play it, while any other steers it. */
#ifndef PANELD_PIPELINE_PLAYER_H
#define PANELD_PIPELINE_PLAYER_H

#include "base/dot_grid.h"
#include "pipeline/request.h"
#include "source/source.h"

struct player;

/* Blocks until there is a picture, or until `*cancel`. */
struct player *player_open(const struct player_request *request, const atomic_bool *cancel,
                           struct error *error);
void player_close(struct player *player); /* takes NULL */

/* A playlist has its first item's rate, but no size or shape, and is never still. */
const struct source_info *player_info(const struct player *player);

/* Comes before the first pick, and again when the mode changes. Fails for an unknown pattern. */
bool player_set_canvas(struct player *player, const struct dot_grid *canvas, struct error *error);

/* As source_await(). */
void player_await(struct player *player, int64_t since_ns, int64_t until_ns);

/* The picture for the next field: the "no signal" card when that is the state. A field of 0 ticks
 * pauses. `wait` is as for source_pick(). */
struct source_pick player_pick(struct player *player, int field_ticks, const atomic_bool *wait,
                               struct error *error);

bool player_has_speaker(const struct player *player);
/* The field of the last pick starts on the glass at `at_ns`. The volume is in per cent. */
void player_cue_sound(struct player *player, int64_t at_ns, double volume);

/* For steering. A move is made once its picture has been opened, and until then the old one plays
 * on. Returns its number, or 0 if it is refused at once. */
uint64_t player_move(struct player *player, struct move move, struct error *error);
struct move_outcome player_outcome(struct player *player);
struct whereabouts player_whereabouts(struct player *player);

#endif
