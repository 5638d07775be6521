#include "source/fetch/network.h"

#include <libavutil/avstring.h>

#include "base/clock.h"

/* FFmpeg's playlists pass none of these on to their segments. */
static void add_tls_options(const struct settings *settings, AVDictionary **options)
{
    static const char *const keys[] = {"tls_verify", "ca_file", "cafile", "cert_file", "key_file"};
    av_dict_set_int(options, "tls_verify", settings->options.tls_verify, 0);
    for (size_t i = settings->options.tls_verify; i < COUNT_OF(keys); i++) {
        const AVDictionaryEntry *entry = av_dict_get(settings->input_options, keys[i], NULL, 0);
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
