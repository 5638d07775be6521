/* What paneld's own board has beyond an FX2: a supply of its own, an FPGA to load, and chips on
 * I2C. On any other bridge, none of their pins is touched. */
#ifndef PANELD_FIRMWARE_BOARD_H
#define PANELD_FIRMWARE_BOARD_H

#include "fx2.h"

/* Comes first. False if the host only wanted to know which board this is, and has its answer. */
bool board_init(void);
bool board_is_ours(void);
/* A bridge that takes its power from the bus always has. */
bool board_has_vbus(void);

/* For a vendor request. False to refuse it. */
bool board_answer(void);

#endif
