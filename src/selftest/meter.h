/* The board's two ADS1115 converters. */
#ifndef PANELD_SELFTEST_METER_H
#define PANELD_SELFTEST_METER_H

#include "selftest/access.h"

/* An input, and the divider before it: volts = scale x the converter's volts + shift_volts. */
struct meter_input {
    unsigned address, channel;
    double scale, shift_volts;
};

bool meter_read(const struct board_access *board, const struct meter_input *input, double *volts,
                struct error *error);

#endif
