/* The tables that filter_across() follows, for one component on an area's even and odd rows. */
#ifndef PANELD_CONVERT_ACROSS_TABLE_H
#define PANELD_CONVERT_ACROSS_TABLE_H

#include "convert/band.h"

/* Every dot's taps, with weights finer than any table's. */
struct dot_taps;

/* NULL when out of memory. `scratch` is only used during the call. */
struct dot_taps *dot_taps_find(const struct band_request *request, const struct axis *axis,
                               struct taps *scratch);
void dot_taps_free(struct dot_taps *taps); /* takes NULL */

/* The highest sum of a dot's weights with which nothing overflows. The higher, the truer. */
int dot_taps_highest_unity(const struct dot_taps *taps, bool wide);

/* A level is (8-bit sample - MID_SAMPLE) * unity + offset. */
struct level_scale {
    int unity, offset;
};

struct across_tables {
    struct across_table sets[2];  /* they share their memory where the rows are not staggered */
    int first_sample, end_sample; /* those that have a weight */
};

/* This rounds the taps. False when out of memory; either way, free the tables. */
bool across_tables_build(struct across_tables *tables, struct dot_taps *taps, bool wide,
                         struct level_scale scale);
void across_tables_free(struct across_tables *tables);

#endif
