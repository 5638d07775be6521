/* What opens a source. It is plain data. */
#ifndef PANELD_PIPELINE_INPUT_H
#define PANELD_PIPELINE_INPUT_H

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { MOST_INPUT_OPTIONS = 64 };

struct crop {
    int width, height, x, y;
};

struct input_options {
    int count;
    char text[MOST_INPUT_OPTIONS][2048];
};

/* Names that each end in a NUL. There may be any number, so they are no part of an input. */
struct source_names {
    char *text;
    size_t size;
    int count;
};

struct input {
    char name[PATH_MAX];
    char format[64];
    struct input_options options;
    char filter[8192];
    int rotate;
    struct crop crop;
    int scan; /* enum source_scan */
    bool loop, shuffle;
    int64_t start_ns, still_ns; /* a still time of 0: the default */
    bool audio, subtitles;
    char audio_device[256], subtitle_stream[64], subtitle_file[PATH_MAX];
    char programme[128], video_stream[64], audio_stream[64]; /* empty: the best */
    int pace;                                                /* auto, timestamps, newest */
    int64_t no_signal_ns;                                    /* 0: the default; INT64_MAX: never */
    bool genlock, tls_verify;
};

#endif
