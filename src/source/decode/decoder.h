/* An FFmpeg decoder, kept to the size limit and to as few threads as will do. */
#ifndef PANELD_SOURCE_DECODE_DECODER_H
#define PANELD_SOURCE_DECODE_DECODER_H

#include <stdatomic.h>

#include "source/fetch/demux.h"

/* A zeroed decoder is closed. It must not move while it is open. */
struct decoder {
    AVCodecContext *context;
    bool may_add_threads;
    atomic_int refused_width, refused_height;
};

bool decoder_open(struct decoder *decoder, const struct demux_facts *facts, bool every_core,
                  struct error *error);
void decoder_close(struct decoder *decoder);

/* False, with the error set, if a call that has just failed did so for a picture's size. */
bool decoder_check_size(const struct decoder *decoder, struct error *error);

#endif
