/* What one mode asks of a link and of the bridge behind it. */
#ifndef PANELD_WIRE_LOAD_H
#define PANELD_WIRE_LOAD_H

#include <stddef.h>

struct wire_load {
    double bytes_per_second; /* while rows are being written */
    size_t row_bytes;
    int channels;
    size_t line_bytes;  /* the longest packet */
    size_t field_bytes; /* the most that comes between two flushes, set-up included */
    double field_hz;
    size_t usual_field_bytes;
    unsigned adapter;               /* enum wire_adapter */
    unsigned centre_code, com_code; /* where the board's trims must be right */
};

#endif
