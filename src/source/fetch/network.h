/* Watches the connections that a demuxer makes, which for a playlist are many. */
#ifndef PANELD_SOURCE_FETCH_NETWORK_H
#define PANELD_SOURCE_FETCH_NETWORK_H

#include "source/common/settings.h"

/* It starts zeroed, and must not move or end before the context does. */
struct network {
    const struct settings *settings;
    int (*open)(AVFormatContext *, AVIOContext **, const char *, int, AVDictionary **);
    int64_t first_byte_ns; /* or 0 */
    int failure;           /* FFmpeg's code for a connection that may work later; or 0 */
    bool lacks_part;       /* the server has said that one does not exist */
    int64_t reached_us;    /* the end of the latest packet, from its stream's start */
};

/* False, with the error set, if the options ask for what the protocol cannot do. */
bool network_check(const struct settings *settings, struct error *error);

/* Comes before the context is opened, and adds to the options for that. */
void network_watch(struct network *network, AVFormatContext *context,
                   const struct settings *settings, AVDictionary **options);

/* False, with the error set, if the code with which opening failed has a remedy of its own. */
bool network_check_refusal(const struct network *network, int code, struct error *error);

void network_note_packet(struct network *network, const AVFormatContext *context,
                         const AVPacket *packet);
/* What FFmpeg calls a failure to read is only the end of a film. */
bool network_has_ended(const struct network *network, const AVFormatContext *context);

#endif
