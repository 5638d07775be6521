/* The part of the bridge model that stands for the board around the FPGA: the panel's adapter, the
 * two cables, and the DACs in a self-test. */
#ifndef PANELD_VIRTUAL_BRIDGE_BOARD_H
#define PANELD_VIRTUAL_BRIDGE_BOARD_H

#include "wire/protocol.h"

struct bridge_board {
    unsigned adapter;  /* enum wire_adapter */
    bool supply_fault; /* the board's own supply has gone, and it runs on what it has stored */
    bool unplugged;    /* from USB */
};

/* Whether the program with these registers, whose BEGIN named this adapter, may be powered. */
bool bridge_board_suits(const struct bridge_board *board, unsigned named_adapter,
                        const uint16_t registers[WIRE_REGISTERS]);

/* What an output's DAC is given while WIRE_PROBE_DRIVE is set, trims and all. */
uint16_t bridge_board_test_code(const uint16_t words[WIRE_BOARD_WORDS], int output);

#endif
