/* An 8051's instruction set, enough to run the firmware's real image: all but decimal adjustment,
 * with no timers, interrupts or parity. */
#ifndef PANELD_TESTS_USB_MCS51_H
#define PANELD_TESTS_USB_MCS51_H

#include <stdbool.h>
#include <stdint.h>

struct mcs51 {
    const uint8_t *code; /* 64 KB */
    void *context;
    uint8_t (*read)(void *context, uint16_t address);
    void (*write)(void *context, uint16_t address, uint8_t value);
    uint8_t (*read_port)(void *context); /* the pins of the port at 0x80, and not its latch */

    uint16_t pc;
    uint8_t ram[256];
    uint8_t sfr[256]; /* from 0x80 up */
    uint64_t steps, fetched_bytes;
};

void mcs51_reset(struct mcs51 *cpu);
/* Runs one instruction. False if it is not one that this model has. */
bool mcs51_step(struct mcs51 *cpu);

#endif
