#include "source/decode/weave.h"

#include <libavutil/imgutils.h>

#include "source/common/ffmpeg.h"

/* FFmpeg marks an HEVC picture as interlaced only if its pic_struct says that it is a field. */
bool weave_is_field(const AVCodecContext *decoder, const AVFrame *frame)
{
    return decoder->codec_id == AV_CODEC_ID_HEVC && frame_is_interlaced(frame);
}

bool weave_can_pair(const AVFrame *first, const AVFrame *second)
{
    return first->buf[0] && frame_is_top_first(first) != frame_is_top_first(second) &&
           first->width == second->width && first->height == second->height &&
           first->format == second->format;
}

static void copy_field(AVFrame *frame, const AVFrame *field)
{
    int shift = av_pix_fmt_desc_get(field->format)->log2_chroma_h;
    for (int plane = 0; plane < av_pix_fmt_count_planes(field->format); plane++) {
        int stride = frame->linesize[plane];
        av_image_copy_plane(frame->data[plane] + (frame_is_top_first(field) ? 0 : stride),
                            2 * stride, field->data[plane], field->linesize[plane],
                            av_image_get_linesize(field->format, field->width, plane),
                            plane == 1 || plane == 2 ? field->height >> shift : field->height);
    }
}

bool weave_pair(AVFrame *first, AVFrame *second)
{
    AVFrame *frame = av_frame_alloc();
    if (!frame)
        return false;
    frame->format = first->format;
    frame->width = first->width;
    frame->height = 2 * first->height;
    bool made = av_frame_get_buffer(frame, 0) >= 0 && av_frame_copy_props(frame, first) >= 0;
    if (made) {
        copy_field(frame, first);
        copy_field(frame, second);
        av_frame_unref(first);
        av_frame_unref(second);
        av_frame_move_ref(second, frame);
    }
    av_frame_free(&frame);
    return made;
}
