#include "source/fetch/streams.h"

#include <libavutil/avstring.h>
#include <string.h>

#include "source/common/ffmpeg.h"
#include "source/timing/timeline.h"

/* Probing cannot be limited by side, so it decodes no more than 4K of a stream of unknown size. */
enum { MOST_UNSEEN_PIXELS = 4096 * 2304 };

bool format_is(const AVFormatContext *context, const char *names)
{
    return av_match_name(context->iformat->name, names);
}

bool format_is_image(const AVFormatContext *context)
{
    return format_is(context, "image2,image2pipe") || strstr(context->iformat->name, "_pipe");
}

void streams_add_options(enum source_kind kind, const struct settings *settings,
                         AVDictionary **options)
{
    (void)settings;
    if (kind == KIND_FILE) /* a % in its name is only a % */
        av_dict_set(options, "pattern_type", "none", AV_DICT_DONT_OVERWRITE);
}

/* Moving video before cover art, then the default stream, then the largest. */
static AVStream *best_stream(const AVFormatContext *context)
{
    AVStream *best = NULL;
    int64_t best_score = -1;
    for (unsigned i = 0; i < context->nb_streams; i++) {
        AVStream *stream = context->streams[i];
        int64_t score =
            av_clip64((int64_t)stream->codecpar->width * stream->codecpar->height, 0, INT32_MAX);
        score += (stream->disposition & AV_DISPOSITION_DEFAULT) ? INT64_C(1) << 32 : 0;
        score += (stream->disposition & AV_DISPOSITION_ATTACHED_PIC) ? 0 : INT64_C(1) << 33;
        if (stream->codecpar->codec_type == AVMEDIA_TYPE_VIDEO && score > best_score) {
            best = stream;
            best_score = score;
        }
    }
    return best;
}

static bool check_stream_size(const AVStream *stream, struct error *error)
{
    return !stream || check_picture_size(stream->codecpar->width, stream->codecpar->height, error);
}

/* Probing decodes, so it too is kept to the limit. Its failure is left for decoding to explain. */
static bool probe(struct streams *streams, struct error *error)
{
    unsigned count = streams->context->nb_streams;
    AVDictionary **options = av_calloc(count + 1, sizeof(AVDictionary *));
    if (!options)
        return fail_memory(error);
    for (unsigned i = 0; i < count; i++) {
        bool sized = streams->context->streams[i]->codecpar->width > 0;
        av_dict_set_int(&options[i], "max_pixels", sized ? MOST_PIXELS : MOST_UNSEEN_PIXELS, 0);
    }
    ffmpeg_forget();
    avformat_find_stream_info(streams->context, options);
    /* A short file is read to its end here, and the demuxer complains only once. */
    streams->cut_short = strstr(ffmpeg_complaint(), "ended prematurely");
    for (unsigned i = 0; i < count; i++)
        av_dict_free(&options[i]);
    av_free(options);
    return check_stream_size(best_stream(streams->context), error) && check_refused_size(error);
}

bool streams_choose(struct streams *streams, AVFormatContext *context, enum source_kind kind,
                    const struct settings *settings, struct error *error)
{
    streams->context = context;
    /* FFmpeg would play any text file as a scrolling terminal. */
    if (!settings->format && format_is(streams->context, "tty"))
        return fail_run(error, "this is text; give a video or a picture");
    /* Only probing lets FFmpeg find where a picture ends in a stream of unknown length. */
    bool sized_image =
        format_is_image(streams->context) && kind != KIND_PIPE && kind != KIND_NETWORK;
    bool needs_probe =
        !kind_is_device(kind) && !sized_image && !format_is(streams->context, "rawvideo");
    if (!check_stream_size(best_stream(streams->context), error) ||
        (needs_probe && !probe(streams, error)))
        return false;
    streams->video = best_stream(streams->context);
    if (!streams->video)
        return fail_run(error, "has no video; give a video or a picture");
    for (unsigned i = 0; i < streams->context->nb_streams; i++) {
        if (streams->context->streams[i] != streams->video)
            streams->context->streams[i]->discard = AVDISCARD_ALL;
    }
    return check_stream_size(streams->video, error);
}

static AVRational guess_rate(const struct streams *streams)
{
    AVRational rates[] = {av_guess_frame_rate(streams->context, streams->video, NULL),
                          streams->video->avg_frame_rate};
    for (size_t i = 0; i < COUNT_OF(rates); i++) {
        if (ratio_is_known(rates[i]) && av_q2d(rates[i]) < 500 && av_q2d(rates[i]) > 1e-4)
            return rates[i];
    }
    return (AVRational){0, 1};
}

void streams_describe(const struct streams *streams, struct demux_facts *facts)
{
    const AVStream *stream = streams->video;
    const AVDictionaryEntry *alpha = av_dict_get(stream->metadata, "alpha_mode", NULL, 0);
    facts->codec = stream->codecpar;
    facts->time_base = stream->time_base;
    facts->rate = guess_rate(streams);
    facts->pixel_aspect = stream->sample_aspect_ratio;
    facts->display_matrix = stream_display_matrix(stream);
    facts->origin_ns = stream->start_time == AV_NOPTS_VALUE
                           ? NO_STAMP
                           : av_rescale_q(stream->start_time, stream->time_base, NANOSECONDS);
    facts->may_jump = streams->context->iformat->flags & AVFMT_TS_DISCONT;
    facts->has_side_alpha = alpha && strcmp(alpha->value, "1") == 0;
    const AVDictionaryEntry *brand =
        av_dict_get(streams->context->metadata, "major_brand", NULL, 0);
    facts->still = (stream->disposition & AV_DISPOSITION_ATTACHED_PIC) ||
                   (brand && av_match_name(brand->value, "avif,heic,heix,mif1"));
}

bool streams_want(const struct streams *streams, const AVPacket *packet)
{
    return packet->stream_index == streams->video->index && packet->size > 0;
}

void streams_clear(struct streams *streams)
{
    *streams = (struct streams){0};
}
