/* Sets a V4L2 device's input, standard and format, and says what it then delivers. */
#ifndef PANELD_SOURCE_FETCH_V4L2_H
#define PANELD_SOURCE_FETCH_V4L2_H

#include <libavcodec/avcodec.h>
#include <linux/videodev2.h>

#include "base/error.h"

struct v4l2_setup {
    enum v4l2_buf_type type;
    struct v4l2_pix_format pixels; /* as the driver settled it */
    enum AVCodecID codec;
    enum AVPixelFormat format;
    bool top_first;
    AVRational rate, pixel_aspect; /* each may be 0 */
    unsigned input;
    v4l2_std_id standard; /* or 0 */
    bool follows_standard, is_digital;
    struct v4l2_bt_timings sensed; /* at the set-up; zeros if there was no signal */
};

/* An ioctl that returns 0 or errno. */
int v4l2_call(int fd, unsigned long request, void *argument);

bool v4l2_set_up(int fd, const AVDictionary *options, struct v4l2_setup *setup,
                 struct error *error);

/* RGB or grey from 16 to 235, as HDMI has it. All that comes later takes these for full range. */
bool v4l2_needs_widening(const struct v4l2_setup *setup);

/* Fills in the size, format, field order and colour of whole frames. */
void v4l2_describe(const struct v4l2_setup *setup, AVCodecParameters *codec);

/* A grabber goes on delivering frames, blank or torn, in both of these cases. */
bool v4l2_has_signal(int fd, const struct v4l2_setup *setup);
bool v4l2_standard_has_changed(int fd, const struct v4l2_setup *setup);

/* Sets the error for a failed call, with the remedy, and is false. */
bool v4l2_fail(struct error *error, const char *doing, int code);

#endif
