/* Talks to a running paneld. A socket's path of NULL looks for the one that is there. */
#ifndef PANELD_PANELCTL_REMOTE_H
#define PANELD_PANELCTL_REMOTE_H

#include "control/message.h"

enum { PROMPT_SECONDS = 10, NO_TIMEOUT = 0 };

/* Fails with the daemon's own reason and exit status if it refuses. */
bool remote_ask(const char *path, const char *const *words, int count, int timeout_seconds,
                struct message *reply, struct error *error);

/* Checks `argv`, which starts after the command's name, against its usage in the table. Then it
 * sends the request and prints the answer. */
bool remote_forward(const char *socket, const char *name, const char *usage_text, char **argv,
                    int timeout_seconds, struct error *error);

#endif
