/* The main thread's state. daemon.c starts, watches and stops the run; changes.c alters it while
 * it goes on; requests.c answers the control socket. */
#ifndef PANELD_DAEMON_DAEMON_H
#define PANELD_DAEMON_DAEMON_H

#include "control/server.h"
#include "daemon/opener.h"
#include "daemon/report.h"
#include "daemon/rig.h"
#include "daemon/signals.h"

/* Options with the plan that follows from them. */
struct settings {
    struct options options;
    struct panel_content content; /* of the options' own source, which the mode was chosen for */
    struct plan plan;
};

/* A client that is answered once a player is on the glass or, for player 0, at exit. */
struct waiter {
    uint64_t ticket, player;
};

/* A source that is being opened, for a client or, without a ticket, for a reload. */
struct opening {
    struct opener *opener;
    struct player_request request;
    uint64_t ticket;
    bool waits_for_glass;
};

struct daemon {
    char **argv;
    struct signals signals;
    struct settings settings;
    struct settings trial;    /* a change, until it has been checked */
    struct settings reloaded; /* a reload, until its source has opened */
    struct input playing;
    struct opening opening;
    struct rig rig;
    struct pipeline *pipeline;
    struct server *server;
    struct waiter waiters[SERVER_CLIENTS];
};

bool daemon_run(char **argv, struct error *error);
struct report daemon_report(struct daemon *daemon);

/* Chooses the mode for the player's content, if one is given, and completes the plan. */
bool settings_settle(struct settings *settings, const struct rig *rig, struct player *player,
                     struct error *error);

/* Each leaves things as they were when it fails. */
bool change_setting(struct daemon *daemon, const char *name, const char *value,
                    struct error *error);
bool change_source(struct daemon *daemon, const char *name, uint64_t ticket, bool waits_for_glass,
                   struct error *error);
void change_by_reload(struct daemon *daemon);

/* While the first source is awaited: the player that a client has had opened instead, or NULL. */
struct player *changes_take_first(struct daemon *daemon);
/* Completes an opening that is done, and answers the clients whose wait is over. */
void changes_advance(struct daemon *daemon);
void changes_add_waiter(struct daemon *daemon, uint64_t ticket, uint64_t player);
/* At exit. */
void changes_abandon_opening(struct daemon *daemon);
void changes_release_waiters(struct daemon *daemon);

#endif
