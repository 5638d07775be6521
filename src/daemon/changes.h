/* Alters a run while it goes on: a setting, another source, or a reload. */
#ifndef PANELD_DAEMON_CHANGES_H
#define PANELD_DAEMON_CHANGES_H

#include "daemon/state.h"

/* The run as it now stands. */
struct report daemon_report(struct daemon *daemon);

/* Chooses the mode for the player's content, if one is given, and completes the plan. */
bool settings_settle(struct settings *settings, const struct rig *rig, struct player *player,
                     struct error *error);

struct player_request changes_request(const struct settings *settings, const struct input *input);

/* Each leaves things as they were when it fails. */
bool change_setting(struct daemon *daemon, const char *name, const char *value,
                    struct error *error);
bool change_source(struct daemon *daemon, const char *name, uint64_t ticket, bool waits_for_glass,
                   struct error *error);
void change_by_reload(struct daemon *daemon, uint64_t ticket); /* 0 for no client */

/* While the first source is awaited: the player that a client has had opened instead, or NULL. */
struct player *changes_take_first(struct daemon *daemon);
/* Completes an opening that is done, and answers the clients whose wait is over. */
void changes_advance(struct daemon *daemon);
void changes_add_waiter(struct daemon *daemon, uint64_t ticket, uint64_t player);
/* At exit. */
void changes_stop_following(struct daemon *daemon); /* temperature sensors */
void changes_abandon_opening(struct daemon *daemon);
void changes_release_waiters(struct daemon *daemon);

#endif
