/* Pausing, seeking and moving through a playlist, by command or by key. */
#ifndef PANELD_DAEMON_CONTROLS_H
#define PANELD_DAEMON_CONTROLS_H

#include "daemon/state.h"

/* The terminal's descriptor, if its keys are to be waited for; or -1. */
int controls_terminal(struct daemon *daemon);

/* Obeys the keys that have been pressed, and answers the clients whose wait is over. */
void controls_advance(struct daemon *daemon);

/* Refuses the clients that still wait, and gives the terminal back. The pipeline has been joined.
 */
void controls_finish(struct daemon *daemon);

#endif
