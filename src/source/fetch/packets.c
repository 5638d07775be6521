#include "source/fetch/packets.h"

#include <stdlib.h>

enum { KEEPING_BYTES = 256 };

bool packets_add(struct packets *packets, AVPacket *packet, int64_t stamp_ns)
{
    struct waiting_packet *entry = calloc(1, sizeof *entry);
    if (!entry || !(entry->packet = av_packet_alloc())) {
        free(entry);
        av_packet_unref(packet);
        return false;
    }
    av_packet_move_ref(entry->packet, packet);
    entry->stamp_ns = stamp_ns;
    entry->bytes = KEEPING_BYTES + (size_t)entry->packet->size;
    *(packets->first ? &packets->last->next : &packets->first) = entry;
    packets->last = entry;
    packets->bytes += entry->bytes;
    return true;
}

void packets_drop_first(struct packets *packets)
{
    struct waiting_packet *entry = packets->first;
    packets->first = entry->next;
    packets->bytes -= entry->bytes;
    av_packet_free(&entry->packet);
    free(entry);
}

void packets_clear(struct packets *packets)
{
    while (packets->first)
        packets_drop_first(packets);
}
