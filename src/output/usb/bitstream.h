/* The gateware that paneld ships for its board, and its loading through the FX2's firmware. */
#ifndef PANELD_OUTPUT_USB_BITSTREAM_H
#define PANELD_OUTPUT_USB_BITSTREAM_H

#include <limits.h>

#include "output/usb/chip.h"

enum { BITSTREAM_MOST_BYTES = 256 * 1024 }; /* the largest iCE40 takes 135 KB */

struct bitstream {
    char path[PATH_MAX];
    uint32_t tag; /* never 0 */
    size_t size;
    uint8_t bytes[BITSTREAM_MOST_BYTES];
};

/* The caller frees it. */
struct bitstream *bitstream_read(struct error *error);

struct fpga_state {
    bool is_on_board; /* on any other bridge, the FPGA is not ours to load */
    bool is_loaded;
    uint32_t tag; /* of its bitstream, or 0 if the FX2 has been reset since */
};

bool fpga_ask(const struct chip *chip, struct fpga_state *state, struct error *error);
/* This cuts off a panel that has power. */
bool fpga_load(const struct chip *chip, struct bitstream *bitstream, struct error *error);

#endif
