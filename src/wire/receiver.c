#include "wire/receiver.h"

#include <string.h>

static uint8_t *arriving_packet(struct receiver *receiver)
{
    return receiver->bytes + receiver->queued_end;
}

size_t receiver_fill(const struct receiver *receiver)
{
    size_t fill = receiver->queued_end - receiver->oldest + receiver->arriving;
    return fill < RECEIVER_BUFFER_BYTES ? fill : RECEIVER_BUFFER_BYTES;
}

static size_t hunt_for_marker(struct receiver *receiver, const uint8_t *bytes, size_t size)
{
    size_t used = 0;
    while (used < size && receiver->fill_run < WIRE_MARKER_BYTES)
        receiver->fill_run = bytes[used++] == WIRE_FILL ? receiver->fill_run + 1 : 0;
    receiver->in_step = receiver->fill_run == WIRE_MARKER_BYTES;
    return used;
}

static size_t skip_fill(const uint8_t *bytes, size_t size)
{
    size_t used = 0;
    while (used < size && bytes[used] == WIRE_FILL)
        used++;
    return used;
}

/* The bad packet may have swallowed the start of a marker. It began with another byte. */
static void lose_step(struct receiver *receiver)
{
    const uint8_t *packet = arriving_packet(receiver);
    receiver->fill_run = 0;
    while (packet[--receiver->arriving] == WIRE_FILL)
        receiver->fill_run++;
    receiver->arriving = 0;
    receiver->in_step = false;
    receiver->errors++;
}

static void make_room(struct receiver *receiver)
{
    if (receiver->oldest != receiver->queued_end &&
        receiver->queued_end + WIRE_PACKET_MAX_BYTES <= sizeof receiver->bytes)
        return;
    receiver->queued_end -= receiver->oldest;
    memmove(receiver->bytes, receiver->bytes + receiver->oldest, receiver->queued_end);
    receiver->oldest = 0;
}

static void judge(struct receiver *receiver)
{
    const uint8_t *packet = arriving_packet(receiver);
    struct wire_header header = wire_get_header(packet);
    bool possible = header.type >= WIRE_BEGIN && header.type <= WIRE_STOP &&
                    header.payload_bytes <= WIRE_PAYLOAD_MAX_BYTES;
    if (possible && receiver->arriving < header.payload_bytes + WIRE_PACKET_OVERHEAD)
        return;
    if (possible && wire_is_sound(packet)) {
        receiver->queued_end += WIRE_HEADER_BYTES + header.payload_bytes;
        receiver->arriving = 0;
    } else {
        lose_step(receiver);
    }
}

static size_t take_packet_bytes(struct receiver *receiver, const uint8_t *bytes, size_t size)
{
    if (receiver->arriving == 0)
        make_room(receiver);
    size_t goal = WIRE_HEADER_BYTES;
    if (receiver->arriving >= WIRE_HEADER_BYTES)
        goal = wire_get_header(arriving_packet(receiver)).payload_bytes + WIRE_PACKET_OVERHEAD;
    size_t count = goal - receiver->arriving;
    size_t room = RECEIVER_BUFFER_BYTES - receiver_fill(receiver);
    count = count < room ? count : room;
    count = count < size ? count : size;
    memcpy(arriving_packet(receiver) + receiver->arriving, bytes, count);
    receiver->arriving += count;
    if (receiver->arriving == goal)
        judge(receiver);
    return count;
}

size_t receiver_take(struct receiver *receiver, const uint8_t *bytes, size_t size)
{
    size_t used = 0;
    while (used < size && receiver_fill(receiver) < RECEIVER_BUFFER_BYTES) {
        if (!receiver->in_step)
            used += hunt_for_marker(receiver, bytes + used, size - used);
        else if (receiver->arriving == 0 && bytes[used] == WIRE_FILL)
            used += skip_fill(bytes + used, size - used);
        else
            used += take_packet_bytes(receiver, bytes + used, size - used);
    }
    return used;
}

bool receiver_peek(const struct receiver *receiver, struct wire_packet *packet)
{
    if (receiver->oldest == receiver->queued_end)
        return false;
    packet->header = wire_get_header(receiver->bytes + receiver->oldest);
    packet->payload = receiver->bytes + receiver->oldest + WIRE_HEADER_BYTES;
    return true;
}

void receiver_drop(struct receiver *receiver)
{
    receiver->oldest +=
        WIRE_HEADER_BYTES + wire_get_header(receiver->bytes + receiver->oldest).payload_bytes;
}

void wire_store(uint16_t memory[WIRE_MEMORY_WORDS], const struct wire_packet *packet,
                size_t lowest_address, size_t end_address)
{
    for (size_t i = 1; i < packet->header.payload_bytes / 2; i++) {
        size_t address = wire_word(packet->payload, 0) + i - 1;
        if (address >= lowest_address && address < end_address)
            memory[address] = wire_word(packet->payload, i);
    }
}
