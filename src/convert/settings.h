/* What a converter is to do. */
#ifndef PANELD_CONVERT_SETTINGS_H
#define PANELD_CONVERT_SETTINGS_H

#include "base/dot_grid.h"
#include "convert/perspective.h"

enum fit { FIT_CONTAIN, FIT_COVER, FIT_STRETCH, FIT_NONE };

/* Every level gives the same bytes. */
enum simd { SIMD_AUTO, SIMD_C, SIMD_AVX2, SIMD_AVX512, SIMD_NEON };

#define SHARPNESS_MIN 0.0
#define SHARPNESS_DEFAULT 1.0
#define SHARPNESS_MAX 2.0
#define OVERSCAN_MAX_PERCENT 50.0

struct convert_settings {
    struct dot_grid grid;
    enum fit fit;
    double sharpness;
    enum simd simd;
    bool correct_gamut;
    double gamut[3][3]; /* linear source RGB to linear panel RGB */
    bool linear_light;
    double overscan_percent; /* of the picture's width and height is lost, half at each edge */
    bool correct_keystone;
    struct quad keystone; /* where the picture's corners go, as fractions of the glass */
};

#endif
