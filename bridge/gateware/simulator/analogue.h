/* The board between the FPGA and the panel: eight DACs, their amplifiers, the output switches and
 * the level shifters. Every part is ideal, and settles at once. */
#ifndef PANELD_SIMULATOR_ANALOGUE_H
#define PANELD_SIMULATOR_ANALOGUE_H

#include "fpga.h"
#include "virtual/pins.h"

/* All zeros is the board at power-up. */
struct analogue {
    uint16_t words[WIRE_OUTPUTS]; /* that the DACs hold at the end of the tick */
    struct {
        uint32_t frame;
        int bits;
        bool sclk;
    } dac8551;
    const char *fault; /* the first rule of a DAC's that the FPGA broke */
};

/* One tick, given the FPGA's pins in each half of it. Sets all of `pins` but the tick. The AD9744s
 * move in mid-tick: `pins` has the even channels from the tick after, and the rest from this. */
void analogue_tick(struct analogue *analogue, const struct fpga_board_pins *first,
                   const struct fpga_board_pins *second, struct pin_state *pins);

#endif
