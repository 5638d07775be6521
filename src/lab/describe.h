/* What a program needs to know of the panel that it draws for. */
#ifndef PANELD_LAB_DESCRIBE_H
#define PANELD_LAB_DESCRIBE_H

#include <stdio.h>

#include "lab/jobs.h"

struct frame_shape describe_shape(const struct plan *plan, bool has_glass);

/* The JSON of the socket's `describe`. */
void describe_panel(const struct plan *plan, FILE *out);

#endif
