/* What the self-test found a board's outputs to be off by. The board keeps it in its own EEPROM, so
 * it holds for every user and on every machine. */
#ifndef PANELD_SELFTEST_TRIMS_H
#define PANELD_SELFTEST_TRIMS_H

#include "selftest/access.h"

enum { TRIMS_MIDDLE_CODE = 2048 };

#define VOLTS_PER_CODE (WIRE_CODE_MICROVOLTS / 1e6)

/* An output gives its code's volts + offset_volts + gain_error x those above the middle code. */
struct trim {
    double offset_volts, gain_error;
};

struct trims {
    struct trim outputs[WIRE_OUTPUTS];
};

/* The board's words that cancel them, for a panel with these DAC codes. The rest are 0. */
void trims_words(const struct trims *trims, unsigned centre_code, unsigned com_code,
                 uint16_t words[WIRE_BOARD_WORDS]);

/* `found` is false for a board that has none in a format that this version knows. */
bool trims_load(const struct board_access *board, struct trims *trims, bool *found,
                struct error *error);
/* If it is cut short, the earlier trims stay. */
bool trims_store(const struct board_access *board, const struct trims *trims, struct error *error);

#endif
