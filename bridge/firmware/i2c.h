/* The FX2's I2C master, at 100 kHz. Each call is one transaction, with its bytes in EP0BUF. */
#ifndef PANELD_FIRMWARE_I2C_H
#define PANELD_FIRMWARE_I2C_H

#include "fx2.h"

/* False unless the chip acknowledges. To write no bytes only asks whether it is there. */
bool i2c_write(uint8_t address, uint8_t size);
bool i2c_read(uint8_t address, uint8_t size);

#endif
