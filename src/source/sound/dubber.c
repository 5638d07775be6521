#include "source/sound/dubber.h"

#include <libswresample/swresample.h>
#include <stdlib.h>

#include "base/clock.h"
#include "base/log.h"
#include "source/common/ffmpeg.h"
#include "source/timing/timeline.h"

/* Sound is stretched to its stamps by up to 1 part in STRETCH_PARTS, beyond the rounding of
 * Matroska's milliseconds. Further out than a step, it is moved. */
enum { BLOCK_SAMPLES = 2048, STRETCH_PARTS = 200, ROUNDING_SAMPLES = TRACK_HZ * 3 / 1000 };
enum { STEP_SAMPLES = TRACK_HZ * 15 / 1000 };

/* A decoder needs some packets before the first that is heard. */
#define RUN_UP_NS (300 * NS_PER_MS)
/* For the picture's stamps to jump back as the sound's have. */
#define PATIENCE_NS (2 * NS_PER_SECOND)

struct dubber {
    struct track *track;
    const struct settings *settings;
    AVCodecContext *decoder;
    SwrContext *resampler;
    AVFrame *frame;
    struct {
        int rate, format;
        AVChannelLayout layout;
    } input;
    bool tried, told, has_cursor, stretching;

    unsigned run;
    int64_t run_index;         /* where it began; what lies before is the run before's */
    int64_t shift_ns;          /* from stamps to the track's times */
    int64_t from_ns, until_ns; /* the stamps that the last picture covers */
    int64_t decoded_ns;        /* the stamp of the last packet */
    int64_t cursor;
};

struct dubber *dubber_create(struct track *track, const struct settings *settings)
{
    struct dubber *dubber = calloc(1, sizeof *dubber);
    if (!dubber || !(dubber->frame = av_frame_alloc())) {
        free(dubber);
        return NULL;
    }
    dubber->track = track;
    dubber->settings = settings;
    dubber->told = settings->options.played_before;
    return dubber;
}

static void close_codec(struct dubber *dubber)
{
    avcodec_free_context(&dubber->decoder);
    swr_free(&dubber->resampler);
    av_channel_layout_uninit(&dubber->input.layout);
    dubber->tried = dubber->has_cursor = false;
}

void dubber_destroy(struct dubber *dubber)
{
    if (!dubber)
        return;
    close_codec(dubber);
    av_frame_free(&dubber->frame);
    free(dubber);
}

void dubber_note_picture(struct dubber *dubber, const struct frame_notes *notes, int64_t time_ns)
{
    int64_t shift_ns = time_ns - notes->stamp_ns;
    bool follows_on = notes->run == dubber->run && FFABS(shift_ns - dubber->shift_ns) < RUN_UP_NS;
    if (notes->run != dubber->run) {
        close_codec(dubber);
        dubber->run = notes->run;
        dubber->run_index = track_index_at(time_ns);
        track_write(dubber->track, FFMIN(dubber->cursor, dubber->run_index), NULL, 0);
    }
    dubber->from_ns = follows_on ? FFMIN(dubber->until_ns, notes->stamp_ns) : notes->stamp_ns;
    if (!follows_on)
        dubber->decoded_ns = notes->stamp_ns - PATIENCE_NS;
    dubber->until_ns = notes->stamp_ns + notes->duration_ns;
    dubber->shift_ns = shift_ns;
}

static void give_up(struct dubber *dubber, const AVStream *stream)
{
    if (!dubber->told)
        log_line(LEVEL_WARNING, "%s: its sound (%s) cannot be decoded; convert it to AAC",
                 dubber->settings->title, avcodec_get_name(stream->codecpar->codec_id));
    dubber->told = true;
    avcodec_free_context(&dubber->decoder);
}

static void open_decoder(struct dubber *dubber, const AVStream *stream)
{
    const AVCodec *codec = avcodec_find_decoder(stream->codecpar->codec_id);
    dubber->tried = true;
    dubber->decoder = codec ? avcodec_alloc_context3(codec) : NULL;
    if (!dubber->decoder || avcodec_parameters_to_context(dubber->decoder, stream->codecpar) < 0) {
        give_up(dubber, stream);
        return;
    }
    dubber->decoder->pkt_timebase = NANOSECONDS;
    if (avcodec_open2(dubber->decoder, codec, NULL) < 0)
        give_up(dubber, stream);
}

/* A broadcast changes between stereo and 5.1 at each break. */
static bool suit_resampler(struct dubber *dubber, AVFrame *frame)
{
    AVChannelLayout stereo = AV_CHANNEL_LAYOUT_STEREO;
    if (frame->ch_layout.order == AV_CHANNEL_ORDER_UNSPEC)
        av_channel_layout_default(&frame->ch_layout, frame->ch_layout.nb_channels);
    if (dubber->resampler && dubber->input.rate == frame->sample_rate &&
        dubber->input.format == frame->format &&
        av_channel_layout_compare(&dubber->input.layout, &frame->ch_layout) == 0)
        return true;
    swr_free(&dubber->resampler);
    dubber->input.rate = frame->sample_rate;
    dubber->input.format = frame->format;
    dubber->stretching = false;
    if (av_channel_layout_copy(&dubber->input.layout, &frame->ch_layout) < 0 ||
        swr_alloc_set_opts2(&dubber->resampler, &stereo, AV_SAMPLE_FMT_S16, TRACK_HZ,
                            &frame->ch_layout, frame->format, frame->sample_rate, 0, NULL) < 0 ||
        swr_init(dubber->resampler) < 0)
        swr_free(&dubber->resampler);
    return dubber->resampler;
}

static void keep_to_stamp(struct dubber *dubber, int64_t stamp_ns)
{
    int64_t index =
        track_index_at(stamp_ns + dubber->shift_ns) - swr_get_delay(dubber->resampler, TRACK_HZ);
    int64_t lacking = index - dubber->cursor;
    if (!dubber->has_cursor || FFABS(lacking) > STEP_SAMPLES) {
        dubber->cursor = index;
        lacking = 0;
    }
    dubber->has_cursor = true;
    dubber->stretching |= FFABS(lacking) > ROUNDING_SAMPLES;
    if (dubber->stretching)
        swr_set_compensation(
            dubber->resampler,
            (int)av_clip64(lacking, -TRACK_HZ / STRETCH_PARTS, TRACK_HZ / STRETCH_PARTS), TRACK_HZ);
}

static void write_frame(struct dubber *dubber, const AVFrame *frame)
{
    struct sample block[BLOCK_SAMPLES];
    uint8_t *out = (uint8_t *)block;
    for (int given = frame->nb_samples, count = BLOCK_SAMPLES; count == BLOCK_SAMPLES; given = 0) {
        count = swr_convert(dubber->resampler, &out, BLOCK_SAMPLES,
                            (const uint8_t **)frame->extended_data, given);
        int early = (int)av_clip64(dubber->run_index - dubber->cursor, 0, BLOCK_SAMPLES);
        if (count > early)
            track_write(dubber->track, dubber->cursor + early, block + early, count - early);
        dubber->cursor += FFMAX(count, 0);
    }
}

/* The decoder moves a stamp on past any samples that it trims. */
static void decode(struct dubber *dubber, const AVStream *stream, struct waiting_packet *waiting)
{
    AVFrame *frame = dubber->frame;
    if (!dubber->tried)
        open_decoder(dubber, stream);
    waiting->packet->pts = waiting->packet->dts = waiting->stamp_ns;
    waiting->packet->duration = 0;
    if (!dubber->decoder || avcodec_send_packet(dubber->decoder, waiting->packet) < 0)
        return;
    while (avcodec_receive_frame(dubber->decoder, frame) >= 0) {
        int64_t stamp_ns = stamp_to_ns(frame->pts, NANOSECONDS);
        if (suit_resampler(dubber, frame)) {
            if (stamp_ns != NO_STAMP || !dubber->has_cursor)
                keep_to_stamp(dubber, stamp_ns != NO_STAMP ? stamp_ns : waiting->stamp_ns);
            write_frame(dubber, frame);
        }
        av_frame_unref(frame);
    }
}

bool dubber_catch_up(struct dubber *dubber, struct extras *extras, bool all)
{
    struct packets *packets = &extras->sound.packets;
    /* After a jump back, the sound is there before the picture is, and waits for it. After that,
     * what is left from before the jump seems to lie far ahead. */
    for (; packets->first; packets_drop_first(packets)) {
        int64_t stamp_ns = packets->first->stamp_ns;
        bool is_early = stamp_ns < dubber->from_ns - RUN_UP_NS;
        bool is_ahead = stamp_ns > dubber->until_ns + extras->lead_ns && !all;
        if (is_ahead && packets->last->stamp_ns >= stamp_ns)
            break;
        if (stamp_ns < dubber->decoded_ns - RUN_UP_NS &&
            dubber->until_ns < dubber->decoded_ns + PATIENCE_NS)
            break;
        if (is_early || is_ahead)
            continue;
        if (!track_has_room(dubber->track,
                            track_index_at(stamp_ns + dubber->shift_ns) + TRACK_HZ / 2))
            return false;
        dubber->decoded_ns = stamp_ns;
        decode(dubber, extras->sound.stream, packets->first);
    }
    return true;
}
