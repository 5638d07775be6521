/* Studio levels, 16 to 235, made full range in place. */
#ifndef PANELD_SOURCE_FETCH_RANGE_H
#define PANELD_SOURCE_FETCH_RANGE_H

#include <libavutil/pixfmt.h>
#include <stddef.h>
#include <stdint.h>

/* For RGB565LE, GRAY16LE, and any format with a byte for each of R, G and B, or for grey. */
void range_widen(uint8_t *bytes, size_t size, enum AVPixelFormat format);

#endif
