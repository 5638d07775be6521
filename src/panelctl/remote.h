/* The commands that talk to a running paneld. A `socket` of NULL looks for the one that is there.
 */
#ifndef PANELD_PANELCTL_REMOTE_H
#define PANELD_PANELCTL_REMOTE_H

#include "base/error.h"

typedef bool remote_command(const char *socket, int argc, char **argv, struct error *error);

remote_command remote_status, remote_show, remote_set, remote_save, remote_stop;

#endif
