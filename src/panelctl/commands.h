/* panelctl's commands. Each gets the words after its name, and prints to standard output. */
#ifndef PANELD_PANELCTL_COMMANDS_H
#define PANELD_PANELCTL_COMMANDS_H

#include "base/error.h"

bool command_check(int argc, char **argv, struct error *error);
bool command_calibrate(int argc, char **argv, struct error *error);
bool command_inspect(int argc, char **argv, struct error *error);

#endif
