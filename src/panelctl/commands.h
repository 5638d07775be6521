/* panelctl's side of the table of commands. Each gets the words after its name, and prints to
 * standard output. A `socket` of NULL looks for the one that is there. */
#ifndef PANELD_PANELCTL_COMMANDS_H
#define PANELD_PANELCTL_COMMANDS_H

#include "base/error.h"
#include "control/commands.h"

typedef bool lone_command(int argc, char **argv, struct error *error);
typedef bool client_command(const char *socket, int argc, char **argv, struct error *error);

#define DECLARE_ALONE(name) lone_command command_##name;
#define DECLARE_CLIENT(name) client_command client_##name;
#define DECLARE_PROMPT(name)
#define DECLARE_PATIENT(name)
#define DECLARE_SOCKET(name)
#define DECLARE_BY_KIND(kind, name, usage, help) DECLARE_##kind(name)
CONTROL_COMMANDS(DECLARE_BY_KIND)

#endif
