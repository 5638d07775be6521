/* A trace gives each analogue pin the level that it is heading for, from the tick on which it sets
 * out. This turns each of PSIG's ramps into such a step, by holding states back until it ends. */
#ifndef PANELD_SIMULATOR_UNRAMP_H
#define PANELD_SIMULATOR_UNRAMP_H

#include "virtual/vcd.h"

enum { UNRAMP_MOST_STATES = 256 };

/* All zeros to start with. */
struct unramp {
    struct pin_state held[UNRAMP_MOST_STATES];
    size_t count;
    uint16_t psig;
    uint64_t moved_tick;
};

void unramp_take(struct unramp *unramp, const struct pin_state *pins, struct vcd *trace);
void unramp_flush(struct unramp *unramp, struct vcd *trace);

#endif
