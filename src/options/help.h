/* What paneld says of its options, to people and to the shell. */
#ifndef PANELD_OPTIONS_HELP_H
#define PANELD_OPTIONS_HELP_H

#include <stdbool.h>

/* One screen of the common options, or all of them. */
void help_print(bool all);

/* For the shell's completion, a word to a line. `topic` is "options", "settings" (those that can
 * be set while running), "panels", "patterns", or "--NAME". That last gives what the option's value
 * is called and then the words to offer, and nothing for a flag. */
void help_complete(const char *topic);

#endif
