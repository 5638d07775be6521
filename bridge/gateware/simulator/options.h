/* The command line of simulate-bridge. */
#ifndef PANELD_SIMULATOR_OPTIONS_H
#define PANELD_SIMULATOR_OPTIONS_H

#include "base/error.h"
#include "usb_chip.h"

/* Ticks count from the rise of the panel's supply. UINT64_MAX is never. */
struct simulation_options {
    const struct chip_kind *chip;
    double bytes_per_second;
    bool with_power; /* trace the power-up and the power-down too */
    int adapter;     /* or -1 for the one that the stream suits */
    uint64_t pull_supply_tick, pull_usb_tick;
    const char *stream_path, *trace_path, *dacs_path; /* one of the last two is NULL */
    uint64_t from_tick, to_tick;
    int lines;
};

bool simulation_options_read(struct simulation_options *options, int argc, char **argv,
                             struct error *error);

#endif
