/* The dots that show no picture, and are black. */
#ifndef PANELD_CONVERT_BARS_H
#define PANELD_CONVERT_BARS_H

#include "convert/band.h"

struct bars {
    int grid_rows, row_dots;
    struct area shown; /* the rest of the grid, in whole groups; it may be empty */
    /* The dots of that area that lie in a bar all the same, on even and odd rows. */
    int *hidden[2], hidden_count[2];
};

/* False when out of memory; either way, free them. */
bool bars_find(struct bars *bars, const struct filter *filter);
void bars_free(struct bars *bars);
/* Blackens what one row has of them. */
void bars_paint(const struct bars *bars, int row, uint8_t *dots);

#endif
