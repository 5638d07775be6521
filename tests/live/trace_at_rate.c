/* trace_at_rate LEAST_HZ MOST_HZ VCD: plays a stream from standard input on the bridge model, and
 * traces the pins for the first few fields in a row that have such a rate. paneld's own --trace
 * starts at once, before genlock has begun. */
#include <stdio.h>
#include <stdlib.h>

#include "base/log.h"
#include "virtual/bridge.h"
#include "virtual/vcd.h"

/* The run is this long before the trace starts, and in it. */
enum { FIELDS = 6 };

struct tracer {
    double least_hz, most_hz;
    const char *path;
    struct wire_label label;
    struct vcd *vcd; /* while it traces */
    uint64_t began_tick;
    int run;
    bool done;
    struct error error;
};

static void take_pins(void *context, const struct pin_state *states, size_t count)
{
    struct tracer *tracer = context;
    if (tracer->vcd)
        vcd_take(tracer->vcd, states, count);
}

static void begin_field(void *context, const struct bridge_field *field)
{
    struct tracer *tracer = context;
    tracer->began_tick = field->tick;
    if (tracer->run == FIELDS && !tracer->done &&
        (tracer->vcd = vcd_open(tracer->path, false, &tracer->error)))
        vcd_label(tracer->vcd, &tracer->label);
}

static void end_field(void *context, const struct bridge_field *field)
{
    struct tracer *tracer = context;
    double hz = (double)WIRE_TICK_HZ / (double)(field->tick - tracer->began_tick);
    bool fits = field->from_stream && hz >= tracer->least_hz && hz <= tracer->most_hz;
    tracer->run = fits ? tracer->run + 1 : 0;
    if (!tracer->vcd || (fits && tracer->run < 2 * FIELDS))
        return;
    if (fits)
        tracer->done = vcd_commit(tracer->vcd, field->tick, &tracer->error);
    else
        vcd_discard(tracer->vcd);
    tracer->vcd = NULL;
}

static void take_label(void *context, const struct wire_label *label)
{
    ((struct tracer *)context)->label = *label;
}

int main(int argc, char **argv)
{
    uint8_t bytes[65536];
    if (argc != 4)
        return FAILURE_USAGE;
    struct tracer tracer = {
        .least_hz = strtod(argv[1], NULL), .most_hz = strtod(argv[2], NULL), .path = argv[3]};
    error_set(&tracer.error, FAILURE_RUN, "the fields never kept that rate");
    struct bridge *bridge = bridge_create(&(struct bridge_observer){.context = &tracer,
                                                                    .pins = take_pins,
                                                                    .field_begins = begin_field,
                                                                    .field_ends = end_field,
                                                                    .labelled = take_label});
    size_t size = 0;
    while (bridge && !tracer.done && (size = fread(bytes, 1, sizeof bytes, stdin)) > 0)
        bridge_play(bridge, bytes, size);
    bridge_destroy(bridge);
    vcd_discard(tracer.vcd);
    return tracer.done ? EXIT_SUCCESS : log_failure(&tracer.error);
}
