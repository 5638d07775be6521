/* Where the stream goes. One thread at a time may use an output. For each field the caller
 * waits, writes the field in any number of pieces, and flushes. */
#ifndef PANELD_OUTPUT_OUTPUT_H
#define PANELD_OUTPUT_OUTPUT_H

#include <stddef.h>
#include <stdint.h>

#include "base/error.h"
#include "wire/load.h"
#include "wire/protocol.h"

enum output_state {
    OUTPUT_READY,  /* there is room for a field */
    OUTPUT_FRESH,  /* the same, but the bridge needs the set-up first; said once for each need */
    OUTPUT_FULL,   /* no room yet */
    OUTPUT_ABSENT, /* the bridge is gone, and is being looked for */
    OUTPUT_FAILED,
};

/* What the link and the bridge behind it can do. */
struct output_link {
    char name[96];           /* for messages: "the FT232H at 1-2" */
    double bytes_per_second; /* 0: no limit */
    int channels;
    size_t buffer_bytes;
};

bool link_check_load(const struct output_link *link, const struct wire_load *load,
                     struct error *error);

struct output_counts {
    uint64_t bytes_sent;
    uint64_t underruns, errors, cut_fields, reconnects;
    uint64_t rebalanced;        /* fields in which the bridge overruled a polarity */
    bool has_shown;             /* since the last set-up */
    uint16_t last_field;        /* the sequence number that the bridge last reported whole */
    int64_t shown_ns;           /* when that field ended; 0 if there is no bridge to say */
    bool has_phase, last_phase; /* that field's true phase, if the bridge tells it */
    int64_t queued_ns;          /* how long a byte written now would wait before it leaves */
    int64_t taken_ns;           /* when the bridge last took some of the queue; 0 if it never has */
};

struct output;

/* `link`, `start` and `counts` may be called while the bridge is absent. */
struct output_ops {
    bool paced_by_bridge; /* otherwise the caller keeps time */
    /* False while there is no bridge to describe. */
    bool (*link)(struct output *output, struct output_link *link);
    /* Comes before the first wait, and again when the mode changes. The next room is FRESH. */
    bool (*start)(struct output *output, const struct wire_load *load, struct error *error);
    enum output_state (*wait)(struct output *output, int timeout_ms, struct error *error);
    /* These two do not wait for a bridge, and losing one is no failure. */
    bool (*write)(struct output *output, const uint8_t *bytes, size_t size, struct error *error);
    bool (*flush)(struct output *output, struct error *error);
    void (*counts)(struct output *output, struct output_counts *counts);
    /* After STOP is flushed: waits up to 700 ms for the panel to be off, and keeps any files. */
    bool (*finish)(struct output *output, struct error *error);
    /* Without finish, it leaves existing files as they were. */
    void (*destroy)(struct output *output);
};

/* The first member of each kind of output. */
struct output {
    const struct output_ops *ops;
};

#endif
