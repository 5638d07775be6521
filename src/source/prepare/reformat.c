#include "source/prepare/reformat.h"

#include <libavutil/avstring.h>

#include "source/common/ffmpeg.h"

static bool graph_suits(const struct reformat *reformat, const AVFrame *frame)
{
    return reformat->graph.in && reformat->width == frame->width &&
           reformat->height == frame->height && reformat->format == frame->format &&
           reformat->range == (int)frame->color_range &&
           reformat->matrix == (int)frame->colorspace && reformat->hdr == pixels_are_hdr(frame);
}

static enum AVPixelFormat target_format(const AVFrame *frame)
{
    if (pixels_are_hdr(frame))
        return TONE_MAP_FORMAT;
    return pixels_have_alpha(frame->format) ? AV_PIX_FMT_BGRA
                                            : pixels_planar_format(frame->format, false);
}

static int open_graph(struct reformat *reformat, const AVFrame *frame)
{
    char text[512] = "";
    graph_close(&reformat->graph);
    reformat->width = frame->width;
    reformat->height = frame->height;
    reformat->format = frame->format;
    reformat->range = (int)frame->color_range;
    reformat->matrix = (int)frame->colorspace;
    reformat->hdr = pixels_are_hdr(frame);
    pixels_add_conversion(text, sizeof text, frame, target_format(frame));
    av_strlcat(text, "null", sizeof text);
    return graph_open(&reformat->graph, text, NULL, frame, (AVRational){0, 1});
}

static bool convert(struct reformat *reformat, AVFrame *frame, struct error *error)
{
    const char *name = av_get_pix_fmt_name(frame->format);
    int code = graph_suits(reformat, frame) ? 0 : open_graph(reformat, frame);
    frame->pts = 0;
    if (code >= 0)
        code = graph_apply(&reformat->graph, frame);
    if (code < 0)
        return fail_run(error, "cannot convert its %s pixels (%s); convert it to H.264 or PNG",
                        name, ffmpeg_reason(code));
    pixels_fill_in_tags(frame);
    return true;
}

/* FFmpeg's premultiply filter takes only planes, and libswscale's way to those changes levels. */
static bool lay_over_black(AVFrame *frame, struct error *error)
{
    if (av_frame_make_writable(frame) < 0)
        return fail_memory(error);
    for (int y = 0; y < frame->height; y++) {
        uint8_t *pixel = frame->data[0] + (ptrdiff_t)y * frame->linesize[0];
        for (const uint8_t *end = pixel + 4 * frame->width; pixel < end; pixel += 4) {
            for (int i = 0; i < 3 && pixel[3] != UINT8_MAX; i++)
                pixel[i] = (uint8_t)((pixel[i] * pixel[3] + UINT8_MAX / 2) / UINT8_MAX);
        }
    }
    frame->format = AV_PIX_FMT_BGR0;
    return true;
}

bool reformat_run(struct reformat *reformat, AVFrame *frame, struct siting siting,
                  struct picture *picture, struct error *error)
{
    bool hdr = pixels_are_hdr(frame);
    if (!hdr && pixels_view(frame, siting, picture))
        return true;
    if ((frame->format != target_format(frame) && !convert(reformat, frame, error)) ||
        (frame->format == AV_PIX_FMT_BGRA && !lay_over_black(frame, error)) ||
        (hdr && !tone_map_apply(&reformat->tone_map, frame, error)))
        return false;
    return pixels_view(frame, siting, picture) ||
           fail_run(error, "cannot show %s pixels", av_get_pix_fmt_name(frame->format));
}

void reformat_clear(struct reformat *reformat)
{
    graph_close(&reformat->graph);
    tone_map_destroy(reformat->tone_map);
    reformat->tone_map = NULL;
}
