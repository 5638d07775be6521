/* Picture to dots in one pass: colour matrix, scaling, and each colour sampled at its own dot's
 * centre. A converter belongs to one thread. */
#ifndef PANELD_CONVERT_CONVERT_H
#define PANELD_CONVERT_CONVERT_H

#include <stdint.h>

#include "base/dot_grid.h"
#include "base/error.h"
#include "base/picture.h"

enum fit { FIT_CONTAIN, FIT_COVER, FIT_STRETCH, FIT_NONE };

/* Every level gives the same bytes. */
enum simd { SIMD_AUTO, SIMD_C, SIMD_AVX2, SIMD_AVX512, SIMD_NEON };

const char *simd_name(enum simd simd); /* in lower case, such as "avx2" */
bool simd_available(enum simd simd);

#define SHARPNESS_MIN 0.0
#define SHARPNESS_DEFAULT 1.0
#define SHARPNESS_MAX 2.0
#define OVERSCAN_MAX_PERCENT 25.0

/* Where the picture's corners go, as fractions of the glass: x and y, clockwise from the top left.
 * All zero means none. */
struct keystone {
    double corners[4][2];
};

struct convert_settings {
    struct dot_grid grid;
    enum fit fit;
    double sharpness;
    enum simd simd;
    bool correct_gamut;
    double gamut[3][3]; /* linear source RGB to linear panel RGB */
    bool linear_light;
    double overscan_percent; /* of the picture's width and height, cut off each edge */
    struct keystone keystone;
};

/* Fails as converter_create() would, without making one. */
bool convert_settings_check(const struct convert_settings *settings, struct error *error);
bool convert_settings_match(const struct convert_settings *a, const struct convert_settings *b);

struct converter;

/* Fails if this processor lacks the SIMD level. */
struct converter *converter_create(const struct convert_settings *settings, struct error *error);
void converter_destroy(struct converter *converter); /* takes NULL */

/* The level in use; never SIMD_AUTO. */
enum simd converter_simd(const struct converter *converter);

/* Writes exactly groups * lanes samples, 0 for black to 255 for white, to each of the grid's
 * rows. It makes new tables, and allocates, only when the picture's geometry or colour changes. */
bool converter_run(struct converter *converter, const struct picture *picture, uint8_t *const *rows,
                   struct error *error);

#endif
