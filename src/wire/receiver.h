/* Finds the sound packets in a stream of bytes and queues them, as a bridge's receiver does. */
#ifndef PANELD_WIRE_RECEIVER_H
#define PANELD_WIRE_RECEIVER_H

#include "wire/packet.h"

enum { RECEIVER_BUFFER_BYTES = 8192 };

/* All zeros is a receiver at reset. */
struct receiver {
    uint8_t bytes[4 * RECEIVER_BUFFER_BYTES];
    size_t oldest, queued_end; /* whole packets, without their CRCs */
    size_t arriving;           /* bytes of the packet after them */
    size_t fill_run;
    bool in_step;
    uint64_t errors;
};

struct wire_packet {
    struct wire_header header;
    const uint8_t *payload; /* valid until the receiver next takes bytes */
};

/* Takes what fits, and returns how much. */
size_t receiver_take(struct receiver *receiver, const uint8_t *bytes, size_t size);

/* The oldest packet, if there is one. */
bool receiver_peek(const struct receiver *receiver, struct wire_packet *packet);
void receiver_drop(struct receiver *receiver);

size_t receiver_fill(const struct receiver *receiver);

/* Carries out a SETUP or LEVELS packet, for the addresses from the first to just before the second.
 */
void wire_store(uint16_t memory[WIRE_MEMORY_WORDS], const struct wire_packet *packet,
                size_t lowest_address, size_t end_address);

#endif
