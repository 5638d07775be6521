/* The band source that scales light and not coded values. One scaler gives each pixel of the
 * picture its colours. Those become light, in a ring of rows, and a second scaler makes the dots
 * from that. */
#ifndef PANELD_CONVERT_LINEAR_LIGHT_H
#define PANELD_CONVERT_LINEAR_LIGHT_H

#include "convert/band.h"

band_source_maker linear_light_create;

#endif
