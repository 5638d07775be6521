/* The band source that filters a picture's planes down and across, and mixes their components. */
#ifndef PANELD_CONVERT_SCALER_H
#define PANELD_CONVERT_SCALER_H

#include "convert/down_table.h"

band_source_maker scaler_create;

/* What the band at `top` reads of a scaler's first plane. */
const struct down_band *scaler_band(const struct band_source *source, int top);

#endif
