#include "source/subtitles/sidecar.h"

#include <errno.h>
#include <libavutil/avstring.h>
#include <string.h>
#include <sys/stat.h>

#include "base/clock.h"
#include "source/common/ffmpeg.h"
#include "source/fetch/choice.h"
#include "source/fetch/extras.h"
#include "source/timing/timeline.h"

/* After a seek, nothing that started earlier than this is still showing. */
#define LONGEST_SHOWN_NS (120 * NS_PER_SECOND)

static bool is_file(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

void sidecar_find(struct source_options *options)
{
    static const char *const endings[] = {"srt", "SRT", "ass", "ssa", "vtt", "idx", "sup"};
    const char *name = options->name, *choice = options->subtitle_stream;
    const char *dot = strrchr(name, '.');
    char path[sizeof options->subtitle_file];
    if (!options->subtitles || options->subtitle_file[0] || !dot || strchr(dot, '/'))
        return;
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        snprintf(path, sizeof path, "%.*s.%s%s%s", (int)(dot - name), name, choice,
                 choice[0] ? "." : "", endings[i]);
        if (is_file(path)) {
            memcpy(options->subtitle_file, path, strlen(path) + 1);
            options->subtitle_stream[0] = '\0';
            options->subtitle_file_was_found = true;
            return;
        }
    }
}

static bool open_file(struct sidecar *sidecar, const struct source_options *options,
                      struct error *error)
{
    if (!is_file(options->subtitle_file))
        return fail_run(error, "no such file; check the name");
    /* The prefix keeps a colon in the name from being read as a protocol. */
    char *url = av_asprintf("file:%s", options->subtitle_file);
    ffmpeg_forget();
    int code = url ? avformat_open_input(&sidecar->context, url, NULL, NULL) : AVERROR(ENOMEM);
    av_free(url);
    if (code < 0)
        return fail_run(error, "not subtitles that FFmpeg can read (%s); give an .srt file",
                        ffmpeg_reason(code));
    if (!choice_of_subtitles(sidecar->context, options, NULL, &sidecar->stream, error))
        return false;
    if (!sidecar->stream)
        return fail_run(error, "has no subtitles; give an .srt file");
    for (unsigned i = 0; i < sidecar->context->nb_streams; i++)
        if (sidecar->context->streams[i] != sidecar->stream)
            sidecar->context->streams[i]->discard = AVDISCARD_ALL;
    return (sidecar->packet = av_packet_alloc()) || fail_memory(error);
}

bool sidecar_open(struct sidecar *sidecar, const struct source_options *options,
                  struct error *error)
{
    sidecar_close(sidecar);
    if (open_file(sidecar, options, error))
        return true;
    error_prefix(error, "subtitles %s", options->subtitle_file);
    return false;
}

void sidecar_close(struct sidecar *sidecar)
{
    av_packet_free(&sidecar->packet);
    avformat_close_input(&sidecar->context);
    sidecar->stream = NULL;
}

void sidecar_read_until(struct sidecar *sidecar, int64_t position_ns, struct showing *showing)
{
    AVPacket *packet = sidecar->packet;
    while (packet && (packet->data || av_read_frame(sidecar->context, packet) >= 0)) {
        bool is_ours = packet->stream_index == sidecar->stream->index && packet->size > 0;
        int64_t stamp_ns =
            is_ours ? stamp_to_ns(packet->pts, sidecar->stream->time_base) : NO_STAMP;
        if (stamp_ns > position_ns)
            return;
        if (stamp_ns > position_ns - LONGEST_SHOWN_NS)
            showing_add(showing, packet, stamp_ns);
        av_packet_unref(packet);
    }
}
