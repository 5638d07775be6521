#include "source/fetch/network.h"

#include <libavutil/avstring.h>

#include "base/clock.h"
#include "source/common/ffmpeg.h"

/* A film's sound may run on for this long after its last picture. */
#define LONGEST_TAIL_US AV_TIME_BASE

/* FFmpeg's playlists pass none of these on to their segments. */
static const char *const tls_keys[] = {"tls_verify", "ca_file", "cafile", "cert_file", "key_file"};

static void add_tls_options(const struct settings *settings, AVDictionary **options)
{
    av_dict_set_int(options, "tls_verify", settings->options.tls_verify, 0);
    for (size_t i = settings->options.tls_verify; i < COUNT_OF(tls_keys); i++) {
        const AVDictionaryEntry *entry = av_dict_get(settings->input_options, tls_keys[i], NULL, 0);
        if (entry)
            av_dict_set(options, entry->key, entry->value, 0);
    }
}

static void await_first_byte(struct network *network, AVIOContext *io)
{
    uint8_t byte = 0;
    if (avio_read(io, &byte, 1) == 1)
        avio_seek(io, -1, SEEK_CUR); /* within its buffer */
    network->first_byte_ns = clock_now_ns();
}

static int open_watched(AVFormatContext *context, AVIOContext **io, const char *url, int flags,
                        AVDictionary **options)
{
    struct network *network = context->opaque;
    AVDictionary *own = NULL;
    options = options ? options : &own;
    add_tls_options(network->settings, options);
    int code = network->open(context, io, url, flags, options);
    /* A playlist that comes in the clear leaves them unused, and they are for its segments. */
    for (size_t i = 0; i < COUNT_OF(tls_keys); i++)
        av_dict_set(options, tls_keys[i], NULL, 0);
    av_dict_free(&own);
    if (code >= 0 && !network->first_byte_ns)
        await_first_byte(network, *io);
    if (code == AVERROR_HTTP_NOT_FOUND || code == AVERROR(ENOENT))
        network->lacks_part = true;
    else if (code < 0 && !network->failure)
        network->failure = code;
    return code;
}

bool network_check(const struct settings *settings, struct error *error)
{
    if (settings->options.tls_verify && av_stristart(settings->options.name, "rtsps:", NULL))
        return fail_usage(error, "--tls-verify: not every FFmpeg can check an RTSP server's "
                                 "certificate; remove it, or connect through a tunnel that checks");
    return true;
}

void network_watch(struct network *network, AVFormatContext *context,
                   const struct settings *settings, AVDictionary **options)
{
    *network = (struct network){.settings = settings, .open = context->io_open};
    context->opaque = network;
    context->io_open = open_watched;
    add_tls_options(settings, options);
    av_dict_set(options, "overrun_nonfatal", "1", AV_DICT_DONT_OVERWRITE);
    /* A session description is a file, and FFmpeg lets a file open only other files. */
    if (av_match_name(avio_find_protocol_name(settings->options.name), "file"))
        av_dict_set(options, "protocol_whitelist", "file,udp,rtp,srtp", AV_DICT_DONT_OVERWRITE);
}

bool network_check_refusal(const struct network *network, int code, struct error *error)
{
    if (!network->settings)
        return true;
    if (network->settings->options.tls_verify && av_stristr(ffmpeg_complaint(), "certificate"))
        return fail_run(error,
                        "the server's certificate is not trusted (%s); check the host's name, or "
                        "name its authority with --input-option ca_file=FILE",
                        ffmpeg_complaint());
    if (code == AVERROR_HTTP_UNAUTHORIZED || code == AVERROR_HTTP_FORBIDDEN)
        return fail_run(error, "access is denied (%s); check the URL's user, password and tokens",
                        av_err2str(code));
    return true;
}

void network_note_packet(struct network *network, const AVFormatContext *context,
                         const AVPacket *packet)
{
    const AVStream *stream = context->streams[packet->stream_index];
    if (packet->pts == AV_NOPTS_VALUE || stream->start_time == AV_NOPTS_VALUE)
        return;
    int64_t end = av_sat_add64(av_sat_sub64(packet->pts, stream->start_time), packet->duration);
    network->reached_us = av_rescale_q(end, stream->time_base, AV_TIME_BASE_Q);
}

/* An HTTP reply that states no length ends by closing, which FFmpeg takes for a failure. */
bool network_has_ended(const struct network *network, const AVFormatContext *context)
{
    return network->settings && context->pb && context->pb->error == AVERROR(EIO) &&
           context->duration > 0 && network->reached_us >= context->duration - LONGEST_TAIL_US &&
           avio_size(context->pb) <= 0;
}
