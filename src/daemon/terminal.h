/* Keys from the terminal that paneld runs in. The terminal is put back as it was at exit, on
 * Ctrl-Z, and on any fatal signal that can be caught. A process has one terminal, and signal
 * handlers must reach it, so this module is no object. */
#ifndef PANELD_DAEMON_TERMINAL_H
#define PANELD_DAEMON_TERMINAL_H

#include "virtual/keys.h"

/* Takes standard input if it and standard error are a terminal that has paneld in its foreground.
 * Call it before each wait: it returns the descriptor to wait for, or -1. */
int terminal_claim(void);

/* It never blocks. */
enum screen_key terminal_next_key(void);

/* From any thread, any number of times. */
void terminal_release(void);

#endif
