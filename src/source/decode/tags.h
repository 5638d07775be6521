/* The TIFF tags of a TIFF or PNG picture, which FFmpeg's decoders may pass over. */
#ifndef PANELD_SOURCE_DECODE_TAGS_H
#define PANELD_SOURCE_DECODE_TAGS_H

#include <libavcodec/avcodec.h>

#include "base/error.h"

/* Gives the packet a display matrix for its Orientation, which the decoder hands to the frame.
 * False, with the error set, if the tags say that the decoder would fail or be wrong. */
bool tags_apply(enum AVCodecID codec, AVPacket *packet, struct error *error);

#endif
