/* The table that filter_down() follows, for one plane: each row's taps as pairs of source rows. */
#ifndef PANELD_CONVERT_DOWN_TABLE_H
#define PANELD_CONVERT_DOWN_TABLE_H

#include "convert/band.h"

/* The rows of a band take equally many pairs, so that the processor foresees each loop's end. */
struct down_band {
    int first_pair, pairs_per_row;
    bool copies;            /* each of its rows is one source row */
    int first_row, end_row; /* the source rows that it reads */
};

struct down_table {
    struct row_pair *pairs;
    struct down_band *bands; /* and one more, which reads nothing */
};

/* False when out of memory; either way, free the table. `scratch` is only used during the call. */
bool down_table_build(struct down_table *table, const struct band_request *request,
                      const struct plane_map *plane, bool wide, struct taps *scratch);
void down_table_free(struct down_table *table);

#endif
