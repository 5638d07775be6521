/* The liquid crystal, which lags behind the voltage across it. A dot looks as it would after
 * settling at some amplitude, and that amplitude nears the real one exponentially. */
#ifndef PANELD_VIRTUAL_CRYSTAL_H
#define PANELD_VIRTUAL_CRYSTAL_H

#include "virtual/glass.h"

struct crystal;

/* It starts settled on what the glass holds, and borrows the glass. NULL without memory. */
struct crystal *crystal_create(const struct glass *glass);
void crystal_destroy(struct crystal *crystal); /* takes NULL */

/* Every dot has had what the glass now holds for this long. */
void crystal_respond(struct crystal *crystal, double ms);

/* Those amplitudes, which have no sign. */
const struct glass_face *crystal_face(const struct crystal *crystal);

#endif
