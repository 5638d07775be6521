/* The datasheets' timing tables, measured on every pulse. */
#ifndef PANELD_VIRTUAL_GLASS_TIMING_H
#define PANELD_VIRTUAL_GLASS_TIMING_H

#include "virtual/glass/state.h"

/* The levels are the pins XOR `inverted`. */
void timing_reset(struct glass_timing *timing);
void timing_follow(struct glass *glass, unsigned before, unsigned after);
void timing_check_sample(struct glass *glass);

#endif
