/* Starts, watches and stops a run. */
#ifndef PANELD_DAEMON_DAEMON_H
#define PANELD_DAEMON_DAEMON_H

#include "base/error.h"

bool daemon_run(char **argv, struct error *error);

#endif
