/* The table that warp() follows: where each dot of an area lies on a sheet, which is the picture
 * before it is warped. */
#ifndef PANELD_CONVERT_WARP_TABLE_H
#define PANELD_CONVERT_WARP_TABLE_H

#include "convert/band.h"
#include "convert/perspective.h"

/* A sheet starts with WARP_TAPS black rows. Then comes the picture, with this margin all round. */
enum { SHEET_MARGIN = WARP_TAPS / 2 };

struct sheet_shape {
    int width, height; /* of the picture alone */
    int stride;
};

/* A dot of a block that no stretch describes: the picture's edge crosses it, or its dots are not
 * evenly spaced on the sheet. */
struct loose_dot {
    int row, dot;
    uint32_t offset, phase;
    int kept_q15; /* of its grey, by how much of it the picture covers */
};

struct warp_table {
    int row_blocks;                 /* the area's dots, rounded up to BAND_PADDING_DOTS */
    struct warp_stretch *stretches; /* [row][block]; all zero is black */
    struct loose_dot *loose;        /* in order of rows */
    int loose_count, loose_capacity;
    struct warp_weights weights[WARP_PHASES * WARP_PHASES];
};

/* `shown` is where the sheet's picture goes, in dots and rows. The table starts zeroed. False when
 * out of memory; either way, free it. */
bool warp_table_build(struct warp_table *table, const struct band_request *request,
                      const struct quad *shown, const struct sheet_shape *sheet);
void warp_table_free(struct warp_table *table);

#endif
