/* HEVC codes interlaced video as one picture for each field. This pairs them into frames. */
#ifndef PANELD_SOURCE_DECODE_WEAVE_H
#define PANELD_SOURCE_DECODE_WEAVE_H

#include <libavcodec/avcodec.h>
#include <stdbool.h>

bool weave_is_field(const AVCodecContext *decoder, const AVFrame *frame);

/* Whether these two, in this order, make a frame. */
bool weave_can_pair(const AVFrame *first, const AVFrame *second);

/* Replaces `second` by the frame of both, with the first's time, and empties `first`. False if
 * there is no memory. */
bool weave_pair(AVFrame *first, AVFrame *second);

#endif
