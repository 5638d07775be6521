/* The board measures itself, with the panel's switches open. The limits are those of the circuit in
 * bridge/board, widened by what its own meter may be off by. */
#ifndef PANELD_SELFTEST_SELFTEST_H
#define PANELD_SELFTEST_SELFTEST_H

#include "selftest/trims.h"

enum { SELFTEST_RAILS = 7 };

/* A `fault` is NULL, or what is wrong and where to look. It holds no measured figure, so a fault
 * that lasts is always told in the same words. */
struct rail_result {
    const char *name, *fault;
    double volts, lowest_volts, highest_volts;
};

struct output_result {
    const char *name, *fault;
    double offset_volts; /* from the median of the seven that share the centre; COM's from ideal */
    double crookedness_volts; /* of the reading that is furthest from a straight line */
    bool is_far_off;          /* but still within what the parts allow */
    double moved_volts; /* since the trims that the board had; 0 unless it is more than drift */
    double dc_volts;    /* against COM, measured with the trims applied */
};

struct selftest {
    struct rail_result rails[SELFTEST_RAILS]; /* each before those that are made from it */
    bool has_outputs, has_dc;                 /* a stage is left out after a fault in an earlier */
    struct output_result outputs[WIRE_OUTPUTS];
    const char *shared_fault; /* of something that the outputs have in common */
    struct trims trims;
};

/* These are false only if they could not measure. The first needs no FPGA. */
bool selftest_rails(const struct board_access *board, struct selftest *test, struct error *error);
bool selftest_outputs(const struct board_access *board, struct selftest *test, struct error *error);
/* Both, and it stores the trims of a board that passes. */
bool selftest_run(const struct board_access *board, struct selftest *test, struct error *error);

/* If not, the error names the block that is to blame. */
bool selftest_passed(const struct selftest *test, const char *board_name, struct error *error);

#endif
