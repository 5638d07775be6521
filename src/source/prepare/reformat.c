#include "source/prepare/reformat.h"

#include <libavutil/avstring.h>
#include <libavutil/intreadwrite.h>
#include <math.h>

#include "source/common/ffmpeg.h"
#include "source/prepare/light.h"

static bool graph_suits(const struct reformat *reformat, const AVFrame *frame,
                        enum AVPixelFormat target)
{
    return reformat->graph.in && reformat->width == frame->width &&
           reformat->height == frame->height && reformat->format == frame->format &&
           reformat->range == (int)frame->color_range &&
           reformat->matrix == (int)frame->colorspace && reformat->target == target;
}

static enum AVPixelFormat target_format(const AVFrame *frame)
{
    if (pixels_are_hdr(frame))
        return TONE_MAP_FORMAT;
    return pixels_have_alpha(frame->format) ? AV_PIX_FMT_BGRA
                                            : pixels_planar_format(frame->format, false);
}

static int open_graph(struct reformat *reformat, const AVFrame *frame, enum AVPixelFormat target)
{
    char text[512] = "";
    graph_close(&reformat->graph);
    reformat->width = frame->width;
    reformat->height = frame->height;
    reformat->format = frame->format;
    reformat->range = (int)frame->color_range;
    reformat->matrix = (int)frame->colorspace;
    reformat->target = target;
    pixels_add_conversion(text, sizeof text, frame, target);
    av_strlcat(text, "null", sizeof text);
    return graph_open(&reformat->graph, text, NULL, frame, (AVRational){0, 1});
}

static bool convert(struct reformat *reformat, AVFrame *frame, enum AVPixelFormat target,
                    struct error *error)
{
    const char *name = av_get_pix_fmt_name(frame->format);
    if (frame->format == target)
        return true;
    int code = graph_suits(reformat, frame, target) ? 0 : open_graph(reformat, frame, target);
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
    if (!reformat_unusual_colour(reformat, frame, error)) /* a user's filter may have made it so */
        return false;
    bool hdr = pixels_are_hdr(frame);
    if (!hdr && pixels_view(frame, siting, picture))
        return true;
    if (!convert(reformat, frame, target_format(frame), error) ||
        (frame->format == AV_PIX_FMT_BGRA && !lay_over_black(frame, error)) ||
        (hdr && !tone_map_apply(&reformat->tone_map, frame, error)))
        return false;
    return pixels_view(frame, siting, picture) ||
           fail_run(error, "cannot show %s pixels", av_get_pix_fmt_name(frame->format));
}

static bool prepare_recoding(struct reformat *reformat, enum AVColorTransferCharacteristic transfer)
{
    if (reformat->recoded && reformat->transfer == (int)transfer)
        return true;
    if (!reformat->recoded && !(reformat->recoded = av_malloc(UINT16_MAX + 1)))
        return false;
    reformat->transfer = (int)transfer;
    for (int value = 0; value <= UINT16_MAX; value++)
        reformat->recoded[value] =
            (uint8_t)lrintf(UINT8_MAX * light_recode(transfer, (float)value / UINT16_MAX));
    return true;
}

/* Narrows each row in place. Alpha has gone, and OpenEXR's colours are over black already. */
static bool recode(struct reformat *reformat, AVFrame *frame, struct error *error)
{
    if (!prepare_recoding(reformat, frame->color_trc) || av_frame_make_writable(frame) < 0)
        return fail_memory(error);
    for (int i = 0; i < 3 * frame->height; i++) {
        uint8_t *row = frame->data[i % 3] + (ptrdiff_t)(i / 3) * frame->linesize[i % 3];
        for (int x = 0; x < frame->width; x++)
            row[x] = reformat->recoded[AV_RN16(row + 2 * x)];
    }
    frame->format = AV_PIX_FMT_GBRP;
    frame->color_trc = AVCOL_TRC_IEC61966_2_1;
    return true;
}

bool reformat_unusual_colour(struct reformat *reformat, AVFrame *frame, struct error *error)
{
    enum AVColorSpace matrix = frame->colorspace;
    enum AVColorTransferCharacteristic transfer = frame->color_trc;
    bool yuv = !pixels_are_rgb(frame->format) && !pixels_are_grey(frame->format);
    if (!light_has_odd_transfer(transfer) && !(yuv && light_has_odd_matrix(matrix)))
        return true;
    /* Only the layout of the samples is to change. */
    frame->color_trc = AVCOL_TRC_UNSPECIFIED;
    frame->colorspace = pixels_are_rgb(frame->format) ? AVCOL_SPC_RGB : AVCOL_SPC_BT709;
    if (!convert(reformat, frame, yuv ? TONE_MAP_FORMAT : AV_PIX_FMT_GBRP16, error))
        return false;
    frame->color_trc = transfer;
    frame->colorspace = yuv ? matrix : AVCOL_SPC_RGB;
    return yuv ? tone_map_apply(&reformat->tone_map, frame, error) : recode(reformat, frame, error);
}

void reformat_clear(struct reformat *reformat)
{
    av_freep(&reformat->recoded);
    graph_close(&reformat->graph);
    tone_map_destroy(reformat->tone_map);
    reformat->tone_map = NULL;
}
