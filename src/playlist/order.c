#include "playlist/order.h"

enum { FEISTEL_ROUNDS = 8, LEAST_HALF_BITS = 3 };

/* SplitMix64's finaliser. */
static uint64_t mix(uint64_t z)
{
    z = (z ^ z >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    z = (z ^ z >> 27) * UINT64_C(0x94D049BB133111EB);
    return z ^ z >> 31;
}

/* A Feistel network permutes a power of four, and is applied until it lands within the count. */
static int permute(const struct order *order, int64_t round, int place)
{
    int bits = LEAST_HALF_BITS;
    while (INT64_C(1) << 2 * bits < order->count)
        bits++;
    uint64_t key = mix(mix(order->seed) + (uint64_t)round), mask = (UINT64_C(1) << bits) - 1;
    uint64_t value = (uint64_t)place;
    do {
        for (uint64_t i = 0; i < FEISTEL_ROUNDS; i++)
            value = (value & mask) << bits |
                    ((value >> bits ^ mix(key + (i << 32) + (value & mask))) & mask);
    } while (value >= (uint64_t)order->count);
    return (int)value;
}

int order_item(const struct order *order, int64_t turn)
{
    int place = (int)((turn % order->count + order->count) % order->count);
    int64_t round = (turn - place) / order->count;
    if (!order->shuffled)
        return place;
    if (order->count <= 2)
        return permute(order, 0, place);
    if (place < 2 && permute(order, round, 0) == permute(order, round - 1, order->count - 1))
        place = 1 - place;
    return permute(order, round, place);
}
