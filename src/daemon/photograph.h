/* Snapshots of a running panel. The field that is being sent is copied and played onto a glass
 * model of its own, so any output can be photographed, and the output thread pays only for the
 * copy. */
#ifndef PANELD_DAEMON_PHOTOGRAPH_H
#define PANELD_DAEMON_PHOTOGRAPH_H

#include "daemon/state.h"

/* A client's PNG goes beside the socket, the one place that a service and its client share. With
 * the ticket 0, a key's goes in the present folder. */
void photograph_ask(struct daemon *daemon, uint64_t ticket);
void photograph_advance(struct daemon *daemon);
void photograph_finish(struct daemon *daemon); /* once the pipeline has been joined */

#endif
