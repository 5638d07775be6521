/* Which item has each turn. Turns count on through the rounds of a loop, and back before the first.
 * A shuffle is worked out for each turn, so it takes no memory and can be walked both ways. */
#ifndef PANELD_PLAYLIST_ORDER_H
#define PANELD_PLAYLIST_ORDER_H

#include <stdbool.h>
#include <stdint.h>

struct order {
    int count;
    bool loops, shuffled;
    uint64_t seed;
};

static inline bool order_has_turn(const struct order *order, int64_t turn)
{
    return order->loops || (turn >= 0 && turn < order->count);
}

/* Each round has every item once, and no item has two turns in a row unless it is the only one. */
int order_item(const struct order *order, int64_t turn);

#endif
