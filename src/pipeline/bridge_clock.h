/* When a bridge will start the next field that is sent to it. The lengths of the fields before say
 * that, but for the drift of its crystal; the times at which it takes bytes correct for that. It
 * reads no clock. */
#ifndef PANELD_PIPELINE_BRIDGE_CLOCK_H
#define PANELD_PIPELINE_BRIDGE_CLOCK_H

#include "output/output.h"
#include "wire/program.h"

struct bridge_clock {
    int64_t start_ns; /* 0 until it is known */
    int64_t nominal_ns;
    int64_t rows_ns; /* from a field's first row to the end of its last */
    int64_t tail_ns; /* from when the last row is taken to the end of a field of nominal length */
    bool tail_varies;
};

void bridge_clock_reset(struct bridge_clock *clock, const struct wire_program *program,
                        const struct output_link *link);

/* `length_ns` is that of the fields in the queue. */
void bridge_clock_correct(struct bridge_clock *clock, const struct output_counts *counts,
                          int64_t length_ns);
void bridge_clock_field_sent(struct bridge_clock *clock, int64_t length_ns, int64_t now_ns);

#endif
