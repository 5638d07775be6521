/* Reads a bridge's reports, more strictly than a host: every byte must belong to one. */
#ifndef PANELD_SIMULATOR_REPORTS_H
#define PANELD_SIMULATOR_REPORTS_H

#include "wire/packet.h"

/* All zeros at first. */
struct reports {
    uint8_t bytes[WIRE_REPORT_BYTES];
    size_t held;
    unsigned count;
    struct wire_status latest;
};

/* False on a broken report. */
bool reports_take(struct reports *reports, const uint8_t *bytes, size_t size);

#endif
