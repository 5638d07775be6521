/* A keystone worked out in floating point, with none of the converter's code: where each dot lies
 * in the picture, and the picture resampled there in one step. */
#ifndef PANELD_TESTS_CONVERT_PROJECTION_H
#define PANELD_TESTS_CONVERT_PROJECTION_H

#include "convert/fixtures.h"

struct projection {
    struct dot_grid grid;
    double terms[8];
};

/* Fractions of the picture's width and height. */
struct place {
    double u, v;
};

struct projection projection_of(const struct convert_settings *settings);
struct place projection_place(const struct projection *projection, int row, int dot);
bool place_is_inside(struct place place, double margin);

/* The converter's default filter, or one that is nearer to the ideal. */
enum resampler { BY_CUBIC, BY_LANCZOS };

/* From the first plane, of bytes. The filter is as wide as the dot is, just there. */
double projection_resample(const struct projection *projection, const struct picture *picture,
                           enum resampler resampler, int row, int dot);

#endif
