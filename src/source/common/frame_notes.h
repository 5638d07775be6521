/* What travels beside a frame, from the decoder to the queue. */
#ifndef PANELD_SOURCE_COMMON_FRAME_NOTES_H
#define PANELD_SOURCE_COMMON_FRAME_NOTES_H

#include <libavutil/rational.h>
#include <stdint.h>

#include "source/common/orientation.h"

struct frame_notes {
    int64_t time_ns, duration_ns;
    int64_t position_ns, ready_ns; /* as in struct source_frame */
    AVRational rate;               /* nominal frames a second, or 0 */
    struct orientation orientation;
};

#endif
