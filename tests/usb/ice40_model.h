/* An iCE40's configuration as an SPI slave: the order and times of Lattice's FPGA-TN-02001, and the
 * commands and CRC of a bitstream as Project IceStorm documents them. */
#ifndef PANELD_TESTS_USB_ICE40_MODEL_H
#define PANELD_TESTS_USB_ICE40_MODEL_H

#include <stdbool.h>
#include <stdint.h>

#include "usb/complaint.h"

struct ice40_pins {
    bool reset_n, select_n, clock, data;
};

enum ice40_phase {
    ICE40_WAITING, /* for the bitstream's sync word, as it does from power-up */
    ICE40_RESET,
    ICE40_READING,
    ICE40_FAILED,
    ICE40_STARTING, /* counting the clocks that follow the bitstream */
    ICE40_RUNNING,
};

/* All zeros but for its pins is one that has had power for a while. */
struct ice40_model {
    enum ice40_phase phase;
    struct ice40_pins pins;
    int64_t reset_ns, ready_ns, clocked_ns;
    unsigned bits, clocks;
    uint32_t shifted;

    uint8_t command;
    unsigned payload_left, payload, data_left, width, height;
    uint16_t crc;
    bool is_crc_checked;
    unsigned loads;
    bool has_no_core_supply;
};

void ice40_take(struct ice40_model *fpga, struct ice40_pins pins, int64_t now_ns,
                struct complaint *complaint);
bool ice40_is_done(const struct ice40_model *fpga); /* CDONE */

/* A bitstream with the HX4K's commands, and banks of noise. Its real banks have 272 rows. */
void ice40_write_bitstream(const char *path, uint64_t seed, unsigned rows);

#endif
