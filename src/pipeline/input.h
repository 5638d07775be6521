/* What opens a source. It is plain data. */
#ifndef PANELD_PIPELINE_INPUT_H
#define PANELD_PIPELINE_INPUT_H

#include <limits.h>
#include <stdbool.h>
#include <stdint.h>

enum { MOST_INPUT_OPTIONS = 64 };

struct crop {
    int width, height, x, y;
};

struct input_options {
    int count;
    char text[MOST_INPUT_OPTIONS][2048];
};

struct input {
    char name[PATH_MAX];
    char format[64];
    struct input_options options;
    char filter[8192];
    int rotate;
    struct crop crop;
    int scan; /* enum source_scan */
    bool loop;
    int64_t start_ns;
    char programme[128], video_stream[64], audio_stream[64]; /* empty: the best */
    int pace;             /* auto, timestamps, newest */
    int64_t no_signal_ns; /* 0: the default; INT64_MAX: never */
    bool genlock, tls_verify;
};

#endif
