/* The outputs with no bridge behind them: a recording, and nothing at all. */
#ifndef PANELD_OUTPUT_RECORDING_H
#define PANELD_OUTPUT_RECORDING_H

#include <stdatomic.h>

#include "output/output.h"

/* `path` may be a pipe, or "-" for standard output. NULL throws the bytes away. A pipe that nobody
 * reads is given up soon after `*stopping` becomes true. */
struct output *recording_open(const char *path, const atomic_bool *stopping, struct error *error);

#endif
