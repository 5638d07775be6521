/* The quiet lines by which a field's length is varied. A bridge counts a field's lines and not its
 * ticks, so each of these lines is sent with either a short template or a long one. */
#ifndef PANELD_WIRE_SPRINGS_H
#define PANELD_WIRE_SPRINGS_H

#include <stdint.h>

#include "wire/protocol.h"

enum {
    SPRING_FINE_TICKS = 960,
    SPRING_COARSE_STEPS = 8,
    SPRING_FINE_LINES = SPRING_COARSE_STEPS - 1,
    SPRING_COARSE_TICKS = SPRING_COARSE_STEPS * SPRING_FINE_TICKS,
};

enum spring_state { SPRING_SHORT, SPRING_FINE, SPRING_COARSE, SPRING_STATES };

/* A field has the shortest length plus a whole number of fine steps. */
struct springs {
    int first_line, line_count; /* a count of 0: the length is fixed */
    int shortest_ticks, longest_ticks;
    uint8_t template_ids[SPRING_STATES];
};

static inline int spring_ticks(enum spring_state state)
{
    return WIRE_TEMPLATE_MIN_TICKS + (state == SPRING_FINE     ? SPRING_FINE_TICKS
                                      : state == SPRING_COARSE ? SPRING_COARSE_TICKS
                                                               : 0);
}

/* The nearest length that the field can have. */
static inline int springs_round(const struct springs *springs, int64_t ticks)
{
    if (ticks <= springs->shortest_ticks || ticks >= springs->longest_ticks)
        return ticks <= springs->shortest_ticks ? springs->shortest_ticks : springs->longest_ticks;
    int over = (int)ticks - springs->shortest_ticks + SPRING_FINE_TICKS / 2;
    return springs->shortest_ticks + over - over % SPRING_FINE_TICKS;
}

/* Of the spring line with this index, in a field of a length that springs_round() gave. */
static inline enum spring_state springs_state(const struct springs *springs, int index, int ticks)
{
    int steps = (ticks - springs->shortest_ticks) / SPRING_FINE_TICKS;
    if (index < SPRING_FINE_LINES)
        return index < steps % SPRING_COARSE_STEPS ? SPRING_FINE : SPRING_SHORT;
    return index - SPRING_FINE_LINES < steps / SPRING_COARSE_STEPS ? SPRING_COARSE : SPRING_SHORT;
}

#endif
