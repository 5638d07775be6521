/* The subtitles of one stream that are showing at a time. All zeros is closed. */
#ifndef PANELD_SOURCE_SUBTITLES_SHOWING_H
#define PANELD_SOURCE_SUBTITLES_SHOWING_H

#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <stdbool.h>

enum { MOST_SHOWING = 8, SHOWING_TEXT_BYTES = 2048 };

struct caption {
    AVSubtitle subtitle;
    int64_t start_ns, end_ns;
    bool shown;
};

struct showing {
    AVCodecContext *decoder;
    bool is_text;
    struct caption captions[MOST_SHOWING];
    int count;
    bool changed; /* for the caller to clear */
};

/* False if FFmpeg cannot decode the stream. */
bool showing_open(struct showing *showing, const AVStream *stream);
void showing_close(struct showing *showing);

/* Packets come in order, once their time has. One that cannot be decoded is left out. */
void showing_add(struct showing *showing, AVPacket *packet, int64_t stamp_ns);
void showing_advance(struct showing *showing, int64_t now_ns);

/* All that shows, as one line of ASS with no markup but breaks and italics; empty for none. */
void showing_text(const struct showing *showing, char text[SHOWING_TEXT_BYTES]);
/* The newest, or NULL. */
const AVSubtitle *showing_bitmap(const struct showing *showing);

#endif
