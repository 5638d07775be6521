/* The colour science of ITU-T H.273 and ITU-R BT.2100, one colour at a time. */
#ifndef PANELD_SOURCE_PREPARE_LIGHT_H
#define PANELD_SOURCE_PREPARE_LIGHT_H

#include <libavutil/pixfmt.h>
#include <stdbool.h>

/* ITU-R BT.2408's reference white, and BT.2100's reference display. */
#define WHITE_NITS 203.0F
#define USUAL_PEAK_NITS 1000.0F

struct signal {
    enum AVColorTransferCharacteristic transfer;
    enum AVColorPrimaries primaries;
    enum AVColorSpace matrix;
    enum AVColorRange range;
};

/* Linear or logarithmic, where the converter expects a display's gamma. */
bool light_has_odd_transfer(enum AVColorTransferCharacteristic transfer);
/* Not one of luma weights alone, which is all that the converter takes. */
bool light_has_odd_matrix(enum AVColorSpace matrix);
bool light_knows_matrix(const struct signal *signal);

/* A value of an odd transfer as sRGB would code it. Both are from 0 to 1. */
float light_recode(enum AVColorTransferCharacteristic transfer, float value);

/* Three 10-bit codes as R', G' and B' from 0 to 1, for an ordinary display. */
void light_show(const struct signal *signal, float peak_nits, const int codes[3], float rgb[3]);

#endif
