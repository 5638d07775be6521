/* What a picture's format means: where each component's samples are in memory and in the frame,
 * and how components add up to a dot's colour. */
#ifndef PANELD_CONVERT_SAMPLE_MAP_H
#define PANELD_CONVERT_SAMPLE_MAP_H

#include "base/dot_grid.h"
#include "base/picture.h"

enum { MAX_PLANES = 4, MAX_COMPONENTS = 4, MAX_PARTS = 7 };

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
    int ring_rows; /* unless 0, the plane holds only so many, and a new row replaces the oldest */
};

static inline ptrdiff_t plane_row_offset(const struct plane_map *plane, int row)
{
    return plane->first_row_bytes +
           (plane->ring_rows ? row % plane->ring_rows : row) * plane->row_step_bytes;
}

/* Part 0 of a plane's line is all of it. The even and the odd bytes of part n are parts 2n + 1 and
 * 2n + 2. That is how the components of a packed format come apart. */
static inline int part_pitch(int part)
{
    return part == 0 ? 1 : part < 3 ? 2 : 4;
}

struct component {
    int plane, part;
    struct axis across;

    double gain[DOT_LUMA + 1]; /* for each dot colour, from 8-bit steps to 8-bit steps */
};

struct sample_map {
    int wide_shift; /* the bits of fraction that samples have beyond 8; any makes them words */
    int plane_count, component_count;
    struct plane_map planes[MAX_PLANES];
    struct component components[MAX_COMPONENTS];
    bool rgb;
    double mid_grey; /* a dot's value when every component is at MID_SAMPLE */
    /* Unless NULL, each colour is one component, and this gives the dot for each 16-bit level. */
    const uint8_t *grey_of_level;
};

struct sample_map sample_map_of(const struct picture *picture);

#endif
