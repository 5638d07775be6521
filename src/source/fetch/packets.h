/* Packets that wait their turn. All zeros is empty. */
#ifndef PANELD_SOURCE_FETCH_PACKETS_H
#define PANELD_SOURCE_FETCH_PACKETS_H

#include <libavcodec/packet.h>
#include <stdbool.h>

struct waiting_packet {
    AVPacket *packet;
    int64_t stamp_ns;
    size_t bytes;
    struct waiting_packet *next;
};

struct packets {
    struct waiting_packet *first, *last;
    size_t bytes; /* with what each costs to keep */
};

/* Takes the packet's data. False without memory. */
bool packets_add(struct packets *packets, AVPacket *packet, int64_t stamp_ns);
void packets_drop_first(struct packets *packets);
void packets_clear(struct packets *packets);

#endif
