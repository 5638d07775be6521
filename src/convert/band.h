/* The converter works down the grid a band of rows at a time. A band source fills each band with
 * the picture's colours at the dots' centres. */
#ifndef PANELD_CONVERT_BAND_H
#define PANELD_CONVERT_BAND_H

#include "convert/filter.h"

enum { MAX_CHANNELS = 4, BAND_PADDING_DOTS = 2 * BLOCK_DOTS };

/* Part of a grid. It may reach beyond the ends of the rows. */
struct area {
    int first_row, rows;
    int first_dot, dots;
};

/* Each channel gives every dot one value: that of the colour which it names for the dot's lane. */
struct channels {
    int count;
    enum dot_colour colours[MAX_CHANNELS][GRID_MAX_LANES];
};

/* Each row takes the area's dots, rounded up to BAND_PADDING_DOTS. The last band may overhang. */
struct band {
    uint8_t *rows[MAX_CHANNELS][BAND_ROWS];
};

struct band_request {
    struct filter filter;
    struct area area;
    struct channels channels;
    const struct kernels *kernels;
};

/* It is made for pictures of one shape. For each picture, ask for its bands in order from top 0. */
struct band_source {
    void (*fill)(struct band_source *source, const uint8_t *const *planes, int top,
                 const struct band *band);
    void (*destroy)(struct band_source *source);
};

/* NULL when out of memory. */
typedef struct band_source *band_source_maker(const struct band_request *request,
                                              const struct sample_map *map);

static inline void band_source_destroy(struct band_source *source)
{
    if (source)
        source->destroy(source);
}

/* For all of a grid of one lane, with a channel for each colour that `request` has a use for. */
static inline struct band_request band_request_by_colour(const struct band_request *request,
                                                         struct filter filter)
{
    struct band_request plain = {.filter = filter,
                                 .area = {.rows = filter.grid.rows, .dots = filter.grid.width},
                                 .kernels = request->kernels};
    unsigned seen = 0;
    for (int i = 0; i < request->channels.count; i++)
        for (int lane = 0; lane < request->filter.grid.lanes; lane++)
            seen |= 1U << request->channels.colours[i][lane];
    for (int colour = DOT_RED; colour <= DOT_LUMA; colour++)
        if (seen >> colour & 1)
            plain.channels.colours[plain.channels.count++][0] = (enum dot_colour)colour;
    return plain;
}

#endif
