/* A program with a real panel's field time and black level, but with one dot in each of a few long
 * lines, so that minutes of it are cheap. And its glass, which knows only the pins. */
#ifndef PANELD_TESTS_WIRE_TOY_H
#define PANELD_TESTS_WIRE_TOY_H

#include "support/support.h"
#include "virtual/bridge.h"

enum {
    TOY_LINES = 80,
    TOY_GIVE_PERCENT = 10, /* the most that a panel file may allow genlock */
    TOY_CENTRE = 2333,
    TOY_BLACK = 1500, /* 4.5 V, the LCX016AL's, which is the largest */
    TOY_SETUP_BYTES = 2 * WIRE_MARKER_BYTES,
    TOY_PACKET_BYTES = WIRE_PACKET_OVERHEAD + 2 * WIRE_FIELD_WORDS,
};

struct toy {
    int line_ticks, black_fields;
    unsigned named_adapter, channels, centre; /* 0 for the last two means 6 and TOY_CENTRE */
};

enum toy_length { TOY_USUAL, TOY_LONG, TOY_SHORT, TOY_LENGTHS };

/* Each returns the size of what it wrote. A line is black, in the polarity of its parity unless
 * `inverted`. */
size_t toy_setup(uint8_t bytes[TOY_SETUP_BYTES], const struct toy *toy);
size_t toy_field(uint8_t bytes[TOY_PACKET_BYTES], unsigned sequence, bool keep, unsigned marks);
size_t toy_line(uint8_t bytes[TOY_PACKET_BYTES], unsigned line, bool inverted,
                enum toy_length length);

/* All zeros at first. A sum is the ticks that a row has spent above the centre, less those below.
 */
struct toy_glass {
    struct {
        int side;
        uint64_t written, changed;
        int64_t sum, least, most;
    } rows[TOY_LINES];
    int row;
    unsigned logic;
    uint64_t longest_hold, repeats;
};

void toy_glass_see(struct toy_glass *glass, const struct pin_state *pins);
/* No row had a larger mean in any window of this length. */
double toy_glass_dc_mv(const struct toy_glass *glass, double seconds);

#endif
