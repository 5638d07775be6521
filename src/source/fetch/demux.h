/* The packets of one video stream, from FFmpeg's demuxers or from a capture device. */
#ifndef PANELD_SOURCE_FETCH_DEMUX_H
#define PANELD_SOURCE_FETCH_DEMUX_H

#include <libavcodec/avcodec.h>

#include "source/common/settings.h"

enum read_result {
    READ_OK,
    READ_END,
    READ_FAILED, /* with the error set */
};

struct demux_facts {
    enum pace pace;
    const AVCodecParameters *codec;
    AVDictionary *unused_options; /* the user's, which may be meant for the decoder */
    AVRational time_base;
    AVRational rate;               /* or 0 */
    AVRational pixel_aspect;       /* the container's, which overrules the codec's; or 0 */
    const int32_t *display_matrix; /* or NULL */
    int64_t origin_ns;             /* the first timestamp, or NO_STAMP */
    bool may_jump;                 /* a broadcast format, whose timestamps can restart */
    bool has_side_alpha;           /* WebM keeps alpha beside the stream */
    bool still;
    bool endless; /* its end is a loss of signal */
    bool remote;
};

struct demux;

/* Every wait in these calls `interrupt`, and gives up when that says so. */
struct demux *demux_open(const struct settings *settings, AVIOInterruptCB interrupt,
                         struct error *error);
void demux_close(struct demux *demux); /* takes NULL */

const struct demux_facts *demux_facts(const struct demux *demux);

/* `captured_ns` is 0 unless a device says when. `damaged` is only ever set. */
enum read_result demux_read(struct demux *demux, AVPacket *packet, int64_t *captured_ns,
                            bool *damaged, struct error *error);

/* Goes to a key frame at or before the position. False, with nothing changed, if it cannot be
 * trusted to. */
bool demux_seek(struct demux *demux, int64_t position_ns);

#endif
