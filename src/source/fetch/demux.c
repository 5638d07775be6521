#include "source/fetch/demux.h"

#include <libavutil/avstring.h>
#include <libavutil/time.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/clock.h"
#include "source/common/ffmpeg.h"
#include "source/fetch/capture.h"
#include "source/fetch/kind.h"
#include "source/fetch/pipe.h"
#include "source/timing/timeline.h"

enum { MOST_BAD_READS = 100, RETRY_US = 2000, LIVE_PROBE_US = 500000 };

/* Probing cannot be limited by side, so it decodes no more than 4K of a stream of unknown size. */
enum { MOST_UNSEEN_PIXELS = 4096 * 2304 };

/* A format with no index seeks to any packet, so it must land a group of pictures early. */
#define BLIND_SEEK_MARGIN_NS (12 * NS_PER_SECOND)

struct demux {
    struct demux_facts facts;
    enum source_kind kind;
    AVIOInterruptCB interrupt;
    struct capture *capture; /* or else: */
    AVFormatContext *context;
    AVIOContext *pipe;
    AVStream *stream;
    AVPacket *ahead[2]; /* read to tell a still from an animation */
    int ahead_count, ahead_used;
    bool damaged_ahead;
};

static bool format_is(const struct demux *demux, const char *names)
{
    return av_match_name(demux->context->iformat->name, names);
}

static bool is_image_format(const struct demux *demux)
{
    return format_is(demux, "image2,image2pipe") || strstr(demux->context->iformat->name, "_pipe");
}

static bool is_device(const struct demux *demux)
{
    return demux->kind == KIND_V4L2 || demux->kind == KIND_FRAMEBUFFER ||
           demux->kind == KIND_DEVICE;
}

static bool explain_open_failure(const struct demux *demux, const struct settings *settings,
                                 int code, struct error *error)
{
    bool told_how = settings->format || settings->input_options;
    if (!check_refused_size(error))
        return false;
    if (code == AVERROR(ENOENT))
        return fail_run(error, is_device(demux) ? "no such device; check that it is plugged in"
                                                : "no such file; check the name");
    if (code == AVERROR(EACCES))
        return fail_run(error, "permission denied; %s",
                        is_device(demux) ? "add this user to the group 'video'"
                                         : "make it readable for this user");
    if (code == AVERROR_PROTOCOL_NOT_FOUND)
        return fail_run(error, "no such file, and no protocol that FFmpeg knows; check the name");
    if (settings->format && strcmp(settings->format->name, "rawvideo") == 0 &&
        !av_dict_get(settings->input_options, "video_size", NULL, 0))
        return fail_usage(error, "raw video has no size; add --input-option video_size=WxH");
    if (told_how && (code == AVERROR(EINVAL) || code == AVERROR(ERANGE)))
        return fail_usage(error, "%s; check --input-format and --input-option",
                          ffmpeg_reason(code));
    if (code == AVERROR_INVALIDDATA || code == AVERROR_EOF || code == AVERROR(EINVAL))
        return fail_run(error,
                        "not a video or picture that FFmpeg can read (%s); check that it is "
                        "complete, or name its format with --input-format",
                        ffmpeg_reason(code));
    if (demux->kind == KIND_NETWORK)
        return fail_run(error, "cannot connect (%s); check the address and the server",
                        av_err2str(code));
    return fail_run(error, "cannot be opened (%s); check the name", ffmpeg_reason(code));
}

static void add_default_options(const struct demux *demux, AVDictionary **options)
{
    if (demux->kind == KIND_FILE) /* a % in its name is only a % */
        av_dict_set(options, "pattern_type", "none", AV_DICT_DONT_OVERWRITE);
    if (demux->kind == KIND_NETWORK)
        av_dict_set(options, "overrun_nonfatal", "1", AV_DICT_DONT_OVERWRITE);
    /* Whatever is read for probing becomes delay. */
    if (demux->kind == KIND_NETWORK || demux->kind == KIND_PIPE)
        av_dict_set_int(options, "analyzeduration", LIVE_PROBE_US, AV_DICT_DONT_OVERWRITE);
}

static void keep_unused_options(struct demux *demux, const struct settings *settings,
                                const AVDictionary *left)
{
    const AVDictionaryEntry *entry = NULL;
    while ((entry = av_dict_get(left, "", entry, AV_DICT_IGNORE_SUFFIX))) {
        if (av_dict_get(settings->input_options, entry->key, NULL, 0))
            av_dict_set(&demux->facts.unused_options, entry->key, entry->value, 0);
    }
}

static const AVInputFormat *choose_format(const struct demux *demux,
                                          const struct settings *settings)
{
    if (demux->kind == KIND_V4L2)
        return av_find_input_format("v4l2");
    return demux->kind == KIND_FRAMEBUFFER ? av_find_input_format("fbdev") : settings->format;
}

/* Returns FFmpeg's code. */
static int open_demuxer(struct demux *demux, const struct settings *settings)
{
    const char *name = settings->options.name;
    int code = demux->kind == KIND_PIPE ? pipe_open(&demux->pipe, name, demux->interrupt) : 0;
    if (code < 0)
        return code;
    /* The prefix keeps a colon in a file's name from being read as a protocol. */
    char *url = demux->kind != KIND_FILE
                    ? av_strdup(demux->pipe ? "" : name)
                    : av_asprintf("file:%s", strcmp(name, "-") == 0 ? "/dev/stdin" : name);
    if (!url || !(demux->context = avformat_alloc_context())) {
        av_free(url);
        return AVERROR(ENOMEM);
    }
    demux->context->pb = demux->pipe;
    demux->context->interrupt_callback = demux->interrupt;
    if (demux->kind == KIND_V4L2)
        demux->context->flags |= AVFMT_FLAG_NONBLOCK;

    AVDictionary *options = NULL;
    av_dict_copy(&options, settings->input_options, 0);
    add_default_options(demux, &options);
    code = avformat_open_input(&demux->context, url, choose_format(demux, settings), &options);
    keep_unused_options(demux, settings, options);
    av_dict_free(&options);
    av_free(url);
    return code;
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
static bool probe(struct demux *demux, struct error *error)
{
    unsigned count = demux->context->nb_streams;
    AVDictionary **options = av_calloc(count + 1, sizeof(AVDictionary *));
    if (!options)
        return fail_memory(error);
    for (unsigned i = 0; i < count; i++) {
        bool sized = demux->context->streams[i]->codecpar->width > 0;
        av_dict_set_int(&options[i], "max_pixels", sized ? MOST_PIXELS : MOST_UNSEEN_PIXELS, 0);
    }
    ffmpeg_forget();
    avformat_find_stream_info(demux->context, options);
    /* A short file is read to its end here, and the demuxer complains only once. */
    demux->damaged_ahead = strstr(ffmpeg_complaint(), "ended prematurely");
    for (unsigned i = 0; i < count; i++)
        av_dict_free(&options[i]);
    av_free(options);
    return check_stream_size(best_stream(demux->context), error) && check_refused_size(error);
}

static bool choose_stream(struct demux *demux, const struct settings *settings, struct error *error)
{
    /* FFmpeg would play any text file as a scrolling terminal. */
    if (!settings->format && format_is(demux, "tty"))
        return fail_run(error, "this is text; give a video or a picture");
    /* Only probing lets FFmpeg find where a picture ends in a stream of unknown length. */
    bool sized_image = is_image_format(demux) && !demux->pipe && demux->kind != KIND_NETWORK;
    bool needs_probe = !is_device(demux) && !sized_image && !format_is(demux, "rawvideo");
    if (!check_stream_size(best_stream(demux->context), error) ||
        (needs_probe && !probe(demux, error)))
        return false;
    demux->stream = best_stream(demux->context);
    if (!demux->stream)
        return fail_run(error, "has no video; give a video or a picture");
    for (unsigned i = 0; i < demux->context->nb_streams; i++) {
        if (demux->context->streams[i] != demux->stream)
            demux->context->streams[i]->discard = AVDISCARD_ALL;
    }
    return check_stream_size(demux->stream, error);
}

static AVRational guess_rate(const struct demux *demux)
{
    AVRational rates[] = {av_guess_frame_rate(demux->context, demux->stream, NULL),
                          demux->stream->avg_frame_rate};
    for (size_t i = 0; i < COUNT_OF(rates); i++) {
        if (ratio_is_known(rates[i]) && av_q2d(rates[i]) < 500 && av_q2d(rates[i]) > 1e-4)
            return rates[i];
    }
    return (AVRational){0, 1};
}

static void choose_pace(struct demux *demux, const struct settings *settings)
{
    struct demux_facts *facts = &demux->facts;
    AVFormatContext *context = demux->context;
    bool playlist = format_is(demux, "hls,dash,sdp");
    facts->remote = demux->kind == KIND_NETWORK || format_is(demux, "sdp");
    if (is_device(demux)) {
        facts->pace = PACE_NEWEST;
        facts->endless = true;
    } else if (format_is(demux, "rawvideo") && (facts->remote || demux->pipe) &&
               !av_dict_get(settings->input_options, "framerate", NULL, 0)) {
        facts->pace = PACE_EACH;
        facts->rate = (AVRational){0, 1};
        facts->endless = facts->remote;
    } else if (facts->remote) {
        facts->endless =
            context->duration <= 0 && (playlist || !context->pb || avio_size(context->pb) <= 0);
        facts->pace = facts->endless ? PACE_NETWORK : PACE_PIPE;
    } else {
        facts->pace = demux->pipe ? PACE_PIPE : PACE_FILE;
    }
}

static void gather_facts(struct demux *demux, const struct settings *settings)
{
    struct demux_facts *facts = &demux->facts;
    const AVStream *stream = demux->stream;
    const AVDictionaryEntry *alpha = av_dict_get(stream->metadata, "alpha_mode", NULL, 0);
    facts->codec = stream->codecpar;
    facts->time_base = stream->time_base;
    facts->rate = guess_rate(demux);
    facts->pixel_aspect = stream->sample_aspect_ratio;
    facts->display_matrix = stream_display_matrix(stream);
    facts->origin_ns = stream->start_time == AV_NOPTS_VALUE
                           ? NO_STAMP
                           : av_rescale_q(stream->start_time, stream->time_base, NANOSECONDS);
    facts->may_jump = demux->context->iformat->flags & AVFMT_TS_DISCONT;
    facts->has_side_alpha = alpha && strcmp(alpha->value, "1") == 0;
    choose_pace(demux, settings);
}

static enum read_result read_packet(struct demux *demux, AVPacket *packet, bool *damaged,
                                    struct error *error)
{
    for (int bad_reads = 0;;) {
        ffmpeg_forget();
        int code = av_read_frame(demux->context, packet);
        /* An interrupted read may still give a packet, flushed out of the parser. */
        if (demux->interrupt.callback(demux->interrupt.opaque)) {
            av_packet_unref(packet);
            return (void)fail_run(error, "no picture came"), READ_FAILED;
        }
        *damaged |= ffmpeg_complaint()[0] || code == AVERROR_INVALIDDATA;
        if (code >= 0 && packet->stream_index == demux->stream->index && packet->size > 0) {
            *damaged |= packet->flags & AV_PKT_FLAG_CORRUPT;
            return READ_OK;
        }
        av_packet_unref(packet);
        if (code == AVERROR(EAGAIN))
            av_usleep(RETRY_US);
        if (code >= 0 || code == AVERROR(EAGAIN) ||
            (code == AVERROR_INVALIDDATA && ++bad_reads < MOST_BAD_READS))
            continue;
        /* Some demuxers report any failure to read as the end, and some the end as a failure. */
        int io_code = demux->context->pb ? demux->context->pb->error : 0;
        if (io_code >= 0 && (code == AVERROR_EOF || !(demux->facts.remote || is_device(demux)))) {
            *damaged |= code != AVERROR_EOF && !is_image_format(demux) && !format_is(demux, "gif");
            return READ_END;
        }
        error_set(error, FAILURE_RUN, "cannot be read (%s)",
                  av_err2str(io_code < 0 ? io_code : code));
        return READ_FAILED;
    }
}

static bool find_out_if_still(struct demux *demux, struct error *error)
{
    const AVDictionaryEntry *brand = av_dict_get(demux->context->metadata, "major_brand", NULL, 0);
    demux->facts.still = (demux->stream->disposition & AV_DISPOSITION_ATTACHED_PIC) ||
                         (brand && av_match_name(brand->value, "avif,heic,heix,mif1"));
    bool may_be_still = is_image_format(demux) || format_is(demux, "gif,apng,ico") ||
                        (format_is(demux, "rawvideo") && demux->facts.pace == PACE_FILE);
    while (may_be_still && demux->ahead_count < (int)COUNT_OF(demux->ahead)) {
        AVPacket *packet = demux->ahead[demux->ahead_count] = av_packet_alloc();
        if (!packet)
            return fail_memory(error);
        enum read_result result = read_packet(demux, packet, &demux->damaged_ahead, error);
        if (result != READ_OK) {
            demux->facts.still = demux->ahead_count == 1;
            return result == READ_END;
        }
        demux->ahead_count++;
    }
    return true;
}

static bool check_kind(const struct demux *demux, const struct settings *settings,
                       struct error *error)
{
    const char *name = settings->options.name;
    if (demux->kind == KIND_FOLDER)
        return fail_run(error, "this is a folder; give a video or a picture");
    if (demux->kind == KIND_DEVICE && !settings->format)
        return explain_open_failure(demux, settings, AVERROR(ENOENT), error);
    if ((demux->kind == KIND_V4L2 || demux->kind == KIND_FRAMEBUFFER) && settings->format &&
        settings->format != choose_format(demux, settings))
        return fail_usage(error,
                          "--input-format %s does not apply to this device; a camera's format is "
                          "set with --input-option input_format=NAME",
                          settings->format->name);
    if (demux->kind == KIND_PIPE && strcmp(name, "-") == 0 && isatty(STDIN_FILENO))
        return fail_usage(error, "this is a terminal; pipe a video in, or name a file");
    return true;
}

static bool open_any(struct demux *demux, const struct settings *settings, struct error *error)
{
    if (!check_kind(demux, settings, error))
        return false;
    if (demux->kind == KIND_V4L2 && capture_takes_options(settings->input_options)) {
        demux->capture =
            capture_open(settings->options.name, settings->input_options, &demux->facts, error);
        return demux->capture;
    }
    ffmpeg_forget();
    int code = open_demuxer(demux, settings);
    if (code < 0)
        return explain_open_failure(demux, settings, code, error);
    if (!choose_stream(demux, settings, error))
        return false;
    gather_facts(demux, settings);
    return find_out_if_still(demux, error);
}

struct demux *demux_open(const struct settings *settings, AVIOInterruptCB interrupt,
                         struct error *error)
{
    struct demux *demux = calloc(1, sizeof *demux);
    if (!demux)
        return (void)fail_memory(error), NULL;
    demux->kind = source_kind_of(settings);
    demux->interrupt = interrupt;
    if (!open_any(demux, settings, error)) {
        demux_close(demux);
        return NULL;
    }
    return demux;
}

void demux_close(struct demux *demux)
{
    if (!demux)
        return;
    for (size_t i = 0; i < COUNT_OF(demux->ahead); i++)
        av_packet_free(&demux->ahead[i]);
    capture_close(demux->capture);
    avformat_close_input(&demux->context);
    pipe_close(&demux->pipe);
    av_dict_free(&demux->facts.unused_options);
    free(demux);
}

const struct demux_facts *demux_facts(const struct demux *demux)
{
    return &demux->facts;
}

/* FFmpeg's screen grabbers stamp their packets by the calendar clock. */
static int64_t capture_time_ns(const struct demux *demux, const AVPacket *packet)
{
    int64_t now_us = av_gettime();
    int64_t stamp_us = av_rescale_q(packet->pts, demux->facts.time_base, AV_TIME_BASE_Q);
    bool recent = stamp_us <= now_us && stamp_us > now_us - AV_TIME_BASE;
    return clock_now_ns() - (recent ? (now_us - stamp_us) * 1000 : 0);
}

/* FFmpeg's v4l2 packets die with the device, and the last picture must outlive it. */
static bool copy_out_of_device(AVPacket *packet)
{
    AVBufferRef *mapped = packet->buf;
    packet->buf = NULL;
    int code = av_packet_make_refcounted(packet);
    av_buffer_unref(&mapped);
    return code >= 0;
}

enum read_result demux_read(struct demux *demux, AVPacket *packet, int64_t *captured_ns,
                            bool *damaged, struct error *error)
{
    *captured_ns = 0;
    *damaged |= demux->damaged_ahead;
    demux->damaged_ahead = false;
    if (demux->capture)
        return capture_read(demux->capture, packet, demux->interrupt, captured_ns, error)
                   ? READ_OK
                   : READ_FAILED;
    if (demux->ahead_used < demux->ahead_count) {
        av_packet_move_ref(packet, demux->ahead[demux->ahead_used++]);
        return READ_OK;
    }
    enum read_result result = read_packet(demux, packet, damaged, error);
    if (result == READ_OK && is_device(demux))
        *captured_ns = capture_time_ns(demux, packet);
    if (result == READ_OK && demux->kind == KIND_V4L2 && !copy_out_of_device(packet))
        return (void)fail_memory(error), READ_FAILED;
    return result;
}

bool demux_seek(struct demux *demux, int64_t position_ns)
{
    if (demux->capture || demux->pipe || demux->facts.origin_ns == NO_STAMP)
        return false;
    if (!format_is(demux, "mov,matroska,avi")) {
        position_ns -= BLIND_SEEK_MARGIN_NS;
        if (position_ns <= 0 || demux->ahead_count > 0 ||
            (demux->context->iformat->flags & AVFMT_NOTIMESTAMPS))
            return false;
    }
    int64_t target = av_rescale_q_rnd(av_sat_add64(demux->facts.origin_ns, position_ns),
                                      NANOSECONDS, demux->facts.time_base, AV_ROUND_DOWN);
    return av_seek_frame(demux->context, demux->stream->index, target, AVSEEK_FLAG_BACKWARD) >= 0;
}
