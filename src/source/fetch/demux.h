/* The packets of one video stream, from FFmpeg's demuxers or from a capture device. */
#ifndef PANELD_SOURCE_FETCH_DEMUX_H
#define PANELD_SOURCE_FETCH_DEMUX_H

#include "source/common/settings.h"
#include "source/fetch/extras.h"

enum read_result {
    READ_OK,
    READ_END,
    READ_FAILED, /* with the error set */
};

struct demux;

/* Every wait in these calls `interrupt`, and gives up when that says so. */
struct demux *demux_open(const struct settings *settings, AVIOInterruptCB interrupt,
                         struct error *error);
void demux_close(struct demux *demux); /* takes NULL */

const struct demux_facts *demux_facts(const struct demux *demux);
struct extras *demux_extras(struct demux *demux);

/* `captured_ns` is 0 unless a device says when. `damaged` is only ever set. */
enum read_result demux_read(struct demux *demux, AVPacket *packet, int64_t *captured_ns,
                            bool *damaged, struct error *error);

/* Reads on into the extras, once a song's cover has been shown. False at the end. */
bool demux_read_sound(struct demux *demux);

/* Goes to a key frame at or before the position. False, with nothing changed, if it cannot be
 * trusted to. */
bool demux_seek(struct demux *demux, int64_t position_ns);

#endif
