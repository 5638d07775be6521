/* The stream for a real panel's mode, as paneld would send it. */
#ifndef PANELD_TESTS_GATEWARE_SHOW_H
#define PANELD_TESTS_GATEWARE_SHOW_H

#include "gateware/bench.h"
#include "wire/stream.h"

/* Its power-up, idle time and power-down are short. */
struct show {
    struct panel panel;
    struct panel_mode mode;
    struct wire_program program;
    struct wire_levels levels;
    struct wire_stream *stream;
    struct bytes bytes;
    bool elastic; /* as with --genlock */
};

/* The caller may change the mode between these two. The second adds the set-up to `bytes`. */
struct show *show_create(const char *panel, const char *mode);
void show_begin(struct show *show, bool mirror, bool flip);
/* Adds a field of noise, which the seed decides. */
void show_field(struct show *show, uint64_t seed);
void show_end(struct show *show);
void show_destroy(struct show *show);

/* One row of that field. */
void show_noise(uint8_t *samples, int count, uint64_t seed, int row);

#endif
