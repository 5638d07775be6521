/* What a picture's format means: where each component's samples are in memory and in the frame,
 * and how components add up to a dot's colour. */
#ifndef PANELD_CONVERT_SAMPLE_MAP_H
#define PANELD_CONVERT_SAMPLE_MAP_H

#include "base/dot_grid.h"
#include "base/picture.h"

enum { MAX_PLANES = 3, MAX_COMPONENTS = 3 };

/* Sample k has its centre at origin + k * pitch pixels from the frame's edge. */
struct axis {
    int count;
    double origin, pitch;
    int shift;   /* of its subsampling */
    bool coarse; /* subsampled chroma, which has little detail and makes do with a short filter */
};

struct plane_map {
    int samples;      /* in a row, of all its components */
    struct axis down; /* the rows that are shown: all, or one field's */
    ptrdiff_t first_row_bytes, row_step_bytes;
    const uint8_t *shuffle; /* for transpose() */
};

/* After transpose(), samples 2k and 2k + 1 are in the plane's column first_column + k * step. */
struct component {
    int plane, first_column, step;
    struct axis across;

    double gain[DOT_LUMA + 1]; /* for each dot colour, from 8-bit steps to 8-bit steps */
};

struct sample_map {
    bool wide; /* 10-bit samples, which count as 8-bit ones with two bits of fraction */
    int plane_count, component_count;
    struct plane_map planes[MAX_PLANES];
    struct component components[MAX_COMPONENTS];
    bool rgb;
    double mid_grey; /* a dot's value when every component is at MID_SAMPLE */
};

struct sample_map sample_map_of(const struct picture *picture);

#endif
