/* Loads the board's iCE40 as an SPI slave, in the order of Lattice's FPGA-TN-02001. SPI_SI and
 * SPI_SCK share their wires with FD0 and FD1, so the FIFO is off its pins meanwhile. */
#ifndef PANELD_FIRMWARE_FPGA_H
#define PANELD_FIRMWARE_FPGA_H

#include "fx2.h"

bool fpga_is_done(void);

/* Wipes it. False if CDONE stays high. */
bool fpga_begin(void);
void fpga_send(uint8_t size); /* 1 to 64 bytes from EP0BUF */
void fpga_end(void);

#endif
