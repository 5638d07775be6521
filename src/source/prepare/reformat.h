/* Brings a frame to a format that the converter takes: alpha over black, palettes, deep formats
 * and high dynamic range. A frame that is in one already is left alone. */
#ifndef PANELD_SOURCE_PREPARE_REFORMAT_H
#define PANELD_SOURCE_PREPARE_REFORMAT_H

#include "source/common/filter_graph.h"
#include "source/common/pixels.h"
#include "source/prepare/tone_map.h"

/* All zeros is ready. */
struct reformat {
    struct graph graph;
    int width, height, format, range, matrix, target; /* what the graph was built for */
    struct tone_map *tone_map;
    uint8_t *recoded; /* for each 16-bit value of this transfer: */
    int transfer;
};

/* May replace the frame's buffers. The picture points into them. */
bool reformat_run(struct reformat *reformat, AVFrame *frame, struct siting siting,
                  struct picture *picture, struct error *error);

/* Replaces a frame whose matrix or transfer is unusual, such as YCgCo or linear light, by an
 * ordinary one. It comes before any filter, since libswscale either refuses these or ignores them.
 */
bool reformat_unusual_colour(struct reformat *reformat, AVFrame *frame, struct error *error);

void reformat_clear(struct reformat *reformat);

#endif
