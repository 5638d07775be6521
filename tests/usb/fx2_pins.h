/* The FX2 model's ports and I2C master, and what paneld's board wires to them. */
#ifndef PANELD_TESTS_USB_FX2_PINS_H
#define PANELD_TESTS_USB_FX2_PINS_H

#include "usb/i2c_chips.h"
#include "usb/ice40_model.h"

/* These have the board's supply, and so outlast the FX2's resets. */
struct fx2_wiring {
    struct ice40_model fpga;
    struct i2c_chips chips;
    bool has_vbus;
};

/* A sound board from the factory. The seed chooses its parts, within their tolerances. */
void fx2_wiring_init(struct fx2_wiring *wiring, uint64_t seed);

struct fx2_i2c {
    uint8_t status, data;
    int64_t done_ns;
    uint64_t stopped_at; /* in instructions */
    bool is_open, is_reading, has_ended;
};

struct fx2_model;

uint8_t fx2_read_port_a(void *model);
/* After each instruction. */
void fx2_follow_ports(struct fx2_model *fx2);

enum { FX2_I2CS = 0xE678, FX2_I2DAT };
uint8_t fx2_read_i2c(struct fx2_model *fx2, unsigned address);
void fx2_write_i2c(struct fx2_model *fx2, unsigned address, uint8_t value);

#endif
