/* The two endpoints, and the slave FIFO that joins them to the FPGA. Once they are set up, every
 * byte moves without the CPU. */
#ifndef PANELD_FIRMWARE_FIFO_H
#define PANELD_FIRMWARE_FIFO_H

#include "fx2.h"

enum { STREAM_ENDPOINT = 0x02, STATUS_ENDPOINT = 0x86 };

void fifo_init(void);
/* Without them, port B is a port again and IFCLK is not driven. The buffers stay as they are. */
void fifo_use_pins(bool used);
/* Empties both endpoints, and ends their halts. */
void fifo_restart(void);

/* These take one of the two endpoints. Ending a halt also resets the data toggle. */
bool fifo_is_halted(uint8_t endpoint);
void fifo_set_halt(uint8_t endpoint, bool halted);

#endif
