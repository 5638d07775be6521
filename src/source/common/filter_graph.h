/* An FFmpeg filter graph with one video input and one video output. */
#ifndef PANELD_SOURCE_COMMON_FILTER_GRAPH_H
#define PANELD_SOURCE_COMMON_FILTER_GRAPH_H

#include <libavfilter/avfilter.h>

#include "base/error.h"

/* MPEG's system clock, which leaves room for filters that halve the time base. */
#define GRAPH_TIME_BASE ((AVRational){1, 27000000})

/* A zeroed graph is closed. Frames go in with av_buffersrc_add_frame(), and come out with
 * av_buffersink_get_frame(). */
struct graph {
    AVFilterGraph *filters;
    AVFilterContext *in, *out;
};

/* Checks the user's --filter, and says whether it has a filter that works on fields. */
bool graph_check_text(const char *text, bool *handles_fields, struct error *error);

/* Runs our filters and then the user's, which may be NULL, on frames like `model`. Returns FFmpeg's
 * code, and is closed again after a failure. */
int graph_open(struct graph *graph, const char *ours, const char *users, const AVFrame *model,
               AVRational rate);
void graph_close(struct graph *graph);

/* Replaces `frame` by its result, in a graph that holds nothing back. Returns FFmpeg's code. */
int graph_apply(struct graph *graph, AVFrame *frame);

#endif
